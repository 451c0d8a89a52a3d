//! What a lost part is likely to be made of: the claim's own names, numbers, parts and functions.

use std::collections::HashSet;

use ruincheck_crosscheck::Effort;
use ruincheck_syntax::{Expr, ExprKind, Operator, Span};

use super::lexicon::{Length, Word};
use super::probe::Probe;
use crate::repair::manuscript::Manuscript;
use crate::repair::shape::{SUM, all_parts, factorial, is_a, is_leaf, is_number};
use crate::verdict::Cost;

const MOST_NAMES: usize = 14;
const MOST_PHRASES: usize = 96;
const PHRASE_PARTS: usize = 25;
const MOST_CALLS: usize = 96;

fn numbers(span: Span) -> impl Iterator<Item = (Expr, Length)> {
    let length = |number| [2, 4, 12].into_iter().fold(2, |length, step| length + Length::from(number > step));
    (1..=120).map(move |number| (Expr::number(number, span), length(number))).chain([(Expr::name("pi", span), 3)])
}

/// Each function of one argument among the `parts`, of names, of sums among the parts, and of sums of two names.
fn calls(parts: &[&Expr], names: &[Word]) -> Vec<(Expr, Length)> {
    let mut arguments: Vec<_> = names.iter().map(|name| (name.expr.clone(), 3)).collect();
    arguments.extend(parts.iter().filter(|part| is_a(SUM, part) && part.size() <= 5).map(|&sum| (sum.clone(), 4)));
    for (index, name) in names.iter().map(|name| &name.expr).enumerate() {
        let others = names[index + 1..].iter().map(|other| other.expr.clone()).chain([Expr::number(1, name.span)]);
        arguments.extend(others.map(|other| (Expr::binary(Operator::Add, name.clone(), other), 5)));
    }
    let called = |function: &Expr, argument: &Expr| match &function.kind {
        ExprKind::Call(name, old) if old.len() == 1 && &**name != "exp" && &**name != "sqrt" => {
            Some(Expr::call(name, [argument.clone()], argument.span))
        }
        ExprKind::Factorial(_) => Some(factorial(argument)),
        _ => None,
    };
    let mut seen = HashSet::new();
    let calls = arguments
        .iter()
        .flat_map(|(argument, length)| parts.iter().filter_map(move |part| Some((called(part, argument)?, *length))));
    calls.filter(|call| seen.insert(call.0.clone())).take(MOST_CALLS).collect()
}

pub(super) fn words(manuscript: &Manuscript, probes: &[Probe], effort: &Effort) -> Vec<Word> {
    let (scope, sides) = (&manuscript.claim.scope, manuscript.sides());
    let word = |(expr, length): (Expr, Length)| {
        let term = scope.resolve(&expr).ok()?;
        // With a whole side for a word, any claim could be made to say `a == a`.
        if sides.contains(&&expr) && !term.children().is_empty() {
            return None;
        }
        let value = |probe: &Probe| {
            let term = Some(probe.memo.shortened(term.clone())).filter(|term| Cost::of(&[term]) == Cost::Light)?;
            Some(probe.memo.sample.evaluate(&term, effort).ok()?.value.as_number()?.to_f64())
        };
        let values = probes.iter().map(value).collect::<Option<Vec<_>>>()?;
        Some(Word { expr, length, values: std::array::from_fn(|point| values[point % values.len()]) })
    };
    let definitions = sides.iter().flat_map(|side| scope.definitions_used(side)).map(|definition| &definition.body);
    let mut seen = HashSet::new();
    let parts: Vec<_> =
        sides.iter().copied().chain(definitions).flat_map(all_parts).filter(|it| seen.insert(*it)).collect();
    let names = parts.iter().filter(|part| is_leaf(part) && !is_number(part));
    let mut words: Vec<_> = names.filter_map(|&name| word((name.clone(), 2))).take(MOST_NAMES).collect();
    let calls = calls(&parts, &words);
    words.extend(numbers(sides[0].span).filter_map(word));
    let phrases = parts.iter().filter(|part| !matches!(part.kind, ExprKind::Name(_)) && part.size() <= PHRASE_PARTS);
    let phrases = phrases.map(|&phrase| (phrase.clone(), if phrase.size() <= 7 { 3 } else { 4 }));
    words.extend(phrases.filter_map(word).take(MOST_PHRASES));
    words.extend(calls.into_iter().filter_map(word));
    words
}
