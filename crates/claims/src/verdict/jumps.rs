//! Jumps that come in numbers: those of `floor`, those of a law at its atoms and ends, and the
//! breakpoints of each term of a sum or product. A claim may fail only just beside one of them.

use rug::{Integer, Rational};
use ruincheck_numeric::decimal::power_of_ten;
use ruincheck_syntax::builtin::{Binder, Builtin, Function, LawName, LawQuantity};
use ruincheck_syntax::{Operator, Symbol, Term, TermKind};

use super::breakpoints::levels_of;
use super::cost::Cost;
use super::lines::{Lines, is_few};
use super::proposition::{Arguments, closed};
use crate::sample::{Pick, Recipe, Sample, rounded};

/// For the points beside the jumps, in operations on numbers.
pub(super) const MOST_WORK: u64 = 2_000_000;
/// The most points for a claim whose work is not all counted.
const MOST_COSTLY_POINTS: usize = 16;
const MOST_TERMS: usize = 400;
const MOST_LEVELS: usize = 1_200;
const MOST_JUMPS: usize = 400;
const MOST_COORDINATES: usize = 4;
const STEPS: usize = 16;
/// A point beside a jump agrees with it to so many digits.
const DIGITS: i32 = 9;

struct Collector<'a> {
    lines: &'a Lines<'a>,
    /// Those that change with a parameter. A jump is where one is zero.
    levels: Vec<Term>,
    /// Arguments of `floor`.
    floors: Vec<Term>,
    /// The terms of sums that may still be visited.
    terms_left: usize,
}

fn is_floor(term: &Term) -> bool {
    matches!(term.kind, TermKind::Call(Builtin::Function(Function::Floor), _))
}

fn is_distribution(term: &Term) -> bool {
    matches!(
        term.kind,
        TermKind::Call(Builtin::OfLaw(LawQuantity::Cdf | LawQuantity::Survival | LawQuantity::Density), _)
    )
}

/// A power is smooth at the zero of its base.
fn breakpoints(term: &Term) -> Vec<Term> {
    if matches!(term.kind, TermKind::Binary(Operator::Power, ..)) { Vec::new() } else { levels_of(term) }
}

fn may_jump(term: &Term) -> bool {
    term.any(&|part| is_floor(part) || is_distribution(part) || !breakpoints(part).is_empty())
}

/// So many of the whole numbers from `low` to `high`, evenly spread.
fn whole_numbers(low: Integer, high: Integer, most: usize) -> impl Iterator<Item = Integer> {
    let stride: Integer = (high.clone() - &low) / most as u64 + 1;
    std::iter::successors(Some(low), move |k| Some(k.clone() + &stride)).take(most).take_while(move |k| *k <= high)
}

impl Collector<'_> {
    fn usable(&self, term: &Term, arguments: Arguments) -> Option<Term> {
        let term = closed(term, arguments);
        (Cost::of(&[&term]) == Cost::Light && self.lines.base.gives_values_to(&term)).then_some(term)
    }

    fn collect(&mut self, term: &Term, arguments: Arguments, is_in_sum: bool) {
        let mut levels = if is_in_sum { breakpoints(term) } else { Vec::new() };
        match &term.kind {
            TermKind::Call(_, parts) if is_distribution(term) => {
                levels.extend(self.kinks(&parts[0], arguments).into_iter().map(|kink| parts[1].clone() - kink));
            }
            TermKind::Call(_, parts) if is_floor(term) => self.floors.extend(self.usable(&parts[0], arguments)),
            TermKind::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.collect(&binding.1, arguments, is_in_sum));
                return self.collect(body, &[arguments, &[bindings]].concat(), is_in_sum);
            }
            TermKind::Bind { binder: Binder::Sum | Binder::Prod, body, variables, arguments: ends } => {
                ends.iter().for_each(|end| self.collect(end, arguments, is_in_sum));
                return self.collect_terms(body, &variables[0], ends, arguments);
            }
            _ => {}
        }
        let room = MOST_LEVELS - self.levels.len();
        let moving = levels.iter().filter_map(|level| self.usable(level, arguments));
        let moving: Vec<_> = moving.filter(|level| !self.lines.moving(level).is_empty()).take(room).collect();
        self.levels.extend(moving);
        term.children().into_iter().for_each(|child| self.collect(child, arguments, is_in_sum));
    }

    fn collect_terms(&mut self, body: &Term, index: &Symbol, ends: &[Term], arguments: Arguments) {
        if !may_jump(body) {
            return;
        }
        let end = |end: &Term| self.lines.height(&self.usable(end, arguments)?, &self.lines.base);
        let span = MOST_TERMS as u32 - 1;
        let (low, high) = match [&ends[0], &ends[1]].map(|term| Some(end(term)?.floor().into_numer_denom().0)) {
            [Some(low), Some(high)] => (low, high),
            [Some(low), None] => (low.clone(), low + span),
            [None, Some(high)] => (high.clone() - span, high),
            [None, None] => (-Integer::from(span / 2), Integer::from(span / 2)),
        };
        for value in whole_numbers(low, high, MOST_TERMS) {
            let Some(left) = self.terms_left.checked_sub(1) else { return };
            self.terms_left = left;
            self.collect(body, &[arguments, &[&[(index.clone(), body.constant(value))]]].concat(), true);
        }
    }

    /// Those that are written in the law, which may move with the parameters, or else those of its value.
    fn kinks(&self, law: &Term, arguments: Arguments) -> Vec<Term> {
        let (mut written, mut pending) = (Vec::new(), vec![law]);
        while let Some(part) = pending.pop() {
            match &part.kind {
                TermKind::Call(Builtin::Law(LawName::Deterministic | LawName::Uniform), ends) => {
                    written.extend(ends.clone())
                }
                _ => pending.extend(part.children()),
            }
        }
        if written.is_empty()
            && let Some(value) = self.usable(law, arguments).and_then(|law| self.lines.value(&law, &self.lines.base))
        {
            written.extend(value.law().iter().flat_map(|law| law.kinks()).map(|kink| law.constant(kink)));
        }
        written
    }

    /// A level for each whole number that an argument of `floor` passes along a line.
    fn floor_levels(&self, points: &[(Rational, Sample)]) -> Vec<Term> {
        let most = (MOST_JUMPS / self.floors.len().max(1)).max(2);
        let levels = self.floors.iter().take(MOST_JUMPS).flat_map(|inner| {
            let heights: Vec<_> = points.iter().filter_map(|point| self.lines.height(inner, &point.1)).collect();
            let range = heights.iter().min().zip(heights.iter().max()).filter(|(low, high)| low < high);
            let range = range.map(|(low, high)| (Integer::from(low.ceil_ref()), Integer::from(high.floor_ref())));
            let wholes = range.into_iter().flat_map(move |(low, high)| whole_numbers(low, high, most));
            wholes.map(|whole| inner.clone() - inner.constant(whole))
        });
        levels.collect()
    }

    fn jumps_along(&self, pick: &Pick, most: usize) -> Vec<[Rational; 2]> {
        let points = self.lines.along(pick, STEPS);
        let moves = |level: &&Term| self.lines.moving(level).iter().any(|other| other.slot == pick.slot);
        let floors = self.floor_levels(&points);
        let levels = scattered(self.levels.iter().chain(&floors).filter(moves).collect());
        let mut jumps: Vec<_> = levels
            .into_iter()
            .flat_map(|level| self.lines.zeros(|sample| self.lines.height(level, sample), pick, &points))
            .take(most)
            .collect();
        jumps.sort();
        jumps.dedup();
        jumps
    }
}

/// In an order of which every start is evenly spread, since a budget may end anywhere.
fn scattered<T>(items: Vec<T>) -> Vec<T> {
    let mut numbered: Vec<_> = items.into_iter().enumerate().collect();
    numbered.sort_by_key(|item| item.0.reverse_bits());
    numbered.into_iter().map(|item| item.1).collect()
}

/// The places on either side of a jump, and the jump itself if a fraction hits it.
fn beside(pick: &Pick, [low, high]: [Rational; 2]) -> Vec<Rational> {
    if pick.stretch.is_whole() {
        return vec![low.clone() - 1, low, high.clone(), high + 1];
    }
    let step = Pick { value: low.clone(), ..pick.clone() }.scale() * power_of_ten(-DIGITS);
    let sides = [low.clone() - &step, high.clone() + &step].map(|side| rounded(&side, DIGITS + 6));
    sides.into_iter().chain((low == high).then_some(low)).collect()
}

pub(super) fn recipes(lines: &Lines) -> Vec<Recipe> {
    let mut found = Collector { lines, levels: Vec::new(), floors: Vec::new(), terms_left: 3 * MOST_TERMS };
    lines.sampler.proposition.terms().into_iter().for_each(|side| found.collect(side, &[], false));
    if found.levels.is_empty() && found.floors.is_empty() {
        return Vec::new();
    }
    let is_heavy = lines.sampler.checker.cost == Cost::Heavy;
    let (most_jumps, most_points) =
        if is_heavy { (MOST_COSTLY_POINTS, MOST_COSTLY_POINTS) } else { (MOST_JUMPS, usize::MAX) };
    let picks = lines.base.picks.iter().filter(|pick| !is_few(pick)).take(MOST_COORDINATES);
    let jumps = picks.flat_map(|pick| found.jumps_along(pick, most_jumps).into_iter().map(move |ends| (pick, ends)));
    let places = scattered(jumps.collect())
        .into_iter()
        .flat_map(|(pick, ends)| beside(pick, ends).into_iter().map(move |place| lines.on_line(pick, place)));
    places.take(most_points).collect()
}
