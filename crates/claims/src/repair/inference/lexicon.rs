//! Short formulas, looked up by their values.
//!
//! The shortest are listed, one for each set of values. A longer one is found from both ends: for each
//! very short formula s and each operation, the value that the other operand would need is looked up.

use std::collections::HashSet;
use std::iter::once;

use ruincheck_syntax::Expr;
use ruincheck_syntax::Operator::{self, Add, Divide, Multiply, Power, Subtract};

use super::solve::Rough;
use crate::repair::shape::{PRODUCT, SUM, extended, is_number, one, with_leading_minus};

pub(super) const POINTS: usize = 3;
pub(super) type Values = [f64; POINTS];

/// How long a formula is to write. A name counts 2, and an operator nothing.
pub(super) type Length = u32;
const LONGEST_LISTED: Length = 6;
const MOST_LISTED: usize = 60_000;
/// Of the operand that is tried in turn.
const LONGEST_TRIED: Length = 4;
const MOST_TRIED: usize = 1_000;
/// Formulas in whole numbers often agree at one point.
const MOST_MATCHES: usize = 200;
/// A value that is known to fewer digits matches too much.
const LEAST_DIGITS: f64 = 4.0;

pub(super) struct Word {
    pub(super) expr: Expr,
    pub(super) length: Length,
    pub(super) values: Values,
}

#[derive(Clone, Copy, PartialEq)]
enum Unary {
    Plain,
    Negated,
    Reciprocal,
    Exp,
    Decay,
    Root,
}

/// With the indices of a word, or of listed entries.
#[derive(Clone, Copy)]
enum Form {
    Word(usize),
    Unary(Unary, usize),
    Binary(Operator, usize, usize),
}

#[derive(Clone, Copy)]
struct Entry {
    form: Form,
    length: Length,
    values: Values,
}

pub(super) struct Lexicon {
    words: Vec<Word>,
    /// The shortest first.
    entries: Vec<Entry>,
    /// The value of each entry at the first point, and its index, in ascending order.
    by_value: Vec<(f64, usize)>,
}

impl Unary {
    fn length(self) -> Length {
        match self {
            Self::Plain => 0,
            Self::Negated | Self::Reciprocal => 1,
            Self::Exp | Self::Decay | Self::Root => 2,
        }
    }

    fn apply(self, x: f64) -> f64 {
        match self {
            Self::Plain => x,
            Self::Negated => -x,
            Self::Reciprocal => x.recip(),
            Self::Exp => x.exp(),
            Self::Decay => (-x).exp(),
            Self::Root => x.sqrt(),
        }
    }

    fn undo(self, y: f64) -> f64 {
        match self {
            Self::Exp => y.ln(),
            Self::Decay => -y.ln(),
            Self::Root => y * y,
            _ => self.apply(y),
        }
    }

    fn write(self, x: Expr) -> Expr {
        let span = x.span;
        match self {
            Self::Plain => x,
            Self::Negated => with_leading_minus(&x),
            Self::Reciprocal => one(Divide, &x),
            Self::Exp => Expr::call("exp", [x], span),
            Self::Decay => Expr::call("exp", [with_leading_minus(&x)], span),
            Self::Root => Expr::call("sqrt", [x], span),
        }
    }
}

fn operate(operator: Operator, a: f64, b: f64) -> f64 {
    match operator {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Divide => a / b,
        _ => a.powf(b),
    }
}

/// An operation, whether the known operand s is its left one, and the other operand from the result y.
type Inverse = (Operator, bool, fn(f64, f64) -> f64);
const INVERSES: [Inverse; 8] = [
    (Add, true, |y, s| y - s),
    (Subtract, true, |y, s| s - y),
    (Subtract, false, |y, s| y + s),
    (Multiply, true, |y, s| y / s),
    (Divide, true, |y, s| s / y),
    (Divide, false, |y, s| y * s),
    (Power, true, |y, s| y.ln() / s.ln()),
    (Power, false, |y, s| y.powf(s.recip())),
];

impl Lexicon {
    /// Of words with the same values, the first of the shortest is kept.
    pub(super) fn new(words: Vec<Word>) -> Self {
        let mut lexicon = Self { words, entries: Vec::new(), by_value: Vec::new() };
        let mut seen = HashSet::new();
        for length in 1..=LONGEST_LISTED {
            // The last bits differ between two ways of writing one thing.
            let is_new = |entry: &Entry| {
                entry.values.iter().all(|value| value.is_normal())
                    && seen.insert(entry.values.map(|value| value.to_bits().wrapping_add(1 << 15) >> 16))
            };
            let room = MOST_LISTED - lexicon.entries.len();
            let new: Vec<_> = lexicon.of_length(length).filter(is_new).take(room).collect();
            lexicon.entries.extend(new);
        }
        lexicon.by_value = lexicon.entries.iter().map(|entry| entry.values[0]).zip(0..).collect();
        lexicon.by_value.sort_by(|a, b| a.0.total_cmp(&b.0));
        lexicon
    }

    fn of_length(&self, length: Length) -> impl Iterator<Item = Entry> {
        let listed = |length: Length| {
            let end = |length| self.entries.partition_point(|entry| entry.length < length);
            end(length)..end(length + 1)
        };
        let words = self.words.iter().enumerate().filter(move |word| word.1.length == length);
        let words = words.map(move |(index, word)| Entry { form: Form::Word(index), length, values: word.values });
        let functions = [Unary::Exp, Unary::Decay, Unary::Root].into_iter().flat_map(move |unary| {
            listed(length.saturating_sub(unary.length())).map(move |index| Entry {
                form: Form::Unary(unary, index),
                length,
                values: self.entries[index].values.map(|value| unary.apply(value)),
            })
        });
        let pairs = (1..=length / 2)
            .flat_map(move |short| listed(length - short).flat_map(move |b| listed(short).map(move |a| (a, b))));
        let operations = pairs.flat_map(move |(a, b)| {
            INVERSES.iter().filter_map(move |&(operator, is_left, _)| self.joined(operator, a, b, is_left))
        });
        words.chain(functions).chain(operations)
    }

    /// Two numbers make only a fraction, and `x + x` is left to `2*x`.
    fn joined(&self, operator: Operator, a: usize, b: usize, is_in_order: bool) -> Option<Entry> {
        let (a, b) = if is_in_order { (a, b) } else { (b, a) };
        let (left, right) = (&self.entries[a], &self.entries[b]);
        let is_literal = |entry: &Entry| matches!(entry.form, Form::Word(index) if is_number(&self.words[index].expr));
        let is_apt =
            if is_literal(left) && is_literal(right) { operator == Divide } else { a != b || operator == Power };
        is_apt.then(|| Entry {
            form: Form::Binary(operator, a, b),
            length: left.length + right.length,
            values: std::array::from_fn(|point| operate(operator, left.values[point], right.values[point])),
        })
    }

    /// The entries whose first value lies between these, if they are close together.
    fn between(&self, [a, b]: [f64; 2]) -> impl Iterator<Item = usize> {
        let is_narrow = (a - b).abs() < a.abs() * 10_f64.powf(-LEAST_DIGITS);
        let first =
            if is_narrow { self.by_value.partition_point(|entry| entry.0 < a.min(b)) } else { self.by_value.len() };
        self.by_value[first..]
            .iter()
            .take(MOST_MATCHES)
            .take_while(move |entry| entry.0 <= a.max(b))
            .map(|entry| entry.1)
    }

    /// The shortest formula that has the `wanted` value at the first point, and whose values `fit`.
    pub(super) fn identify(&self, wanted: Rough, fit: impl Fn(&Values) -> bool) -> Option<(Length, Expr)> {
        let sign = if wanted.value < 0.0 { Unary::Negated } else { Unary::Plain };
        let outer = [Unary::Plain, Unary::Reciprocal, Unary::Exp, Unary::Decay, Unary::Root].map(|unary| [sign, unary]);
        let mut best: Option<(Length, [Unary; 2], Form)> = None;
        for [sign, unary] in once([Unary::Plain; 2]).filter(|_| sign != Unary::Plain).chain(outer) {
            let range = [-1.0, 1.0].map(|side| unary.undo(sign.undo(wanted.value + side * wanted.error)));
            let added = sign.length() + unary.length();
            let room = best.map_or(Length::MAX, |best| best.0.saturating_sub(added));
            let fits = |entry: &Entry| fit(&entry.values.map(|value| sign.apply(unary.apply(value))));
            best = self
                .shortest(range, room, fits)
                .map(|entry| (entry.length + added, [sign, unary], entry.form))
                .or(best);
        }
        best.map(|(length, [sign, unary], form)| (length, sign.write(unary.write(self.write(form)))))
    }

    /// Among those that are shorter than `room`.
    fn shortest(&self, range: [f64; 2], mut room: Length, fits: impl Fn(&Entry) -> bool) -> Option<Entry> {
        let listed = self.between(range).map(|index| self.entries[index]);
        let mut best = listed.filter(|entry| entry.length < room && fits(entry)).min_by_key(|entry| entry.length);
        for (index, tried) in self.entries.iter().enumerate().take(MOST_TRIED) {
            room = best.map_or(room, |best| best.length);
            if tried.length > LONGEST_TRIED || 2 * tried.length >= room {
                break;
            }
            let matches = INVERSES.iter().flat_map(|&(operator, is_left, inverse)| {
                let others = self.between(range.map(|result| inverse(result, tried.values[0])));
                others.filter_map(move |other| self.joined(operator, index, other, is_left))
            });
            best = matches.filter(|entry| entry.length < room && fits(entry)).min_by_key(|entry| entry.length).or(best);
        }
        best
    }

    fn write(&self, form: Form) -> Expr {
        let entry = |index: usize| self.write(self.entries[index].form);
        match form {
            Form::Word(index) => self.words[index].expr.clone(),
            Form::Unary(unary, inner) => unary.write(entry(inner)),
            Form::Binary(operator, left, right) => match (operator, entry(left), entry(right)) {
                (Multiply, factor, number) if is_number(&number) => extended(PRODUCT, &number, &factor),
                (Multiply, left, right) => extended(PRODUCT, &left, &right),
                (Add, number, term) if is_number(&number) => extended(SUM, &term, &number),
                (Add, left, right) => extended(SUM, &left, &right),
                (_, left, right) => Expr::binary(operator, left, right),
            },
        }
    }
}
