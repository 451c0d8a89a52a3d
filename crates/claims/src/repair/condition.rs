//! The condition that a claim has forgotten, where a side diverges or does not exist.
//!
//! Points are marked by whether the claim holds at them, close to the border too. The condition is the
//! shortest comparison of the claim's own parts that keeps all the good points and drops the others.

use std::collections::BTreeSet;

use rug::Rational;
use ruincheck_crosscheck::{Coverage, Effort};
use ruincheck_eval::Value;
use ruincheck_numeric::{Estimate, Failure};
use ruincheck_syntax::builtin::Builtin;
use ruincheck_syntax::{Expr, ExprKind, Relation, Term, TermKind};
use serde_json::{Map, json};

use super::shape::all_parts;
use crate::finding::{Counterexample, Repair};
use crate::sample::{Choice, Recipe, Sample, design, round_middle};
use crate::subject::{Claim, Reading};
use crate::verdict::{self, Cost, Existence, Proposition, Sampler};

const MOST_CONDITIONS: usize = 3;
const MOST_OPERANDS: usize = 60;
/// The parts of one side of a comparison.
const LARGEST_OPERAND: usize = 15;
/// What a bound that is found by bisection adds to the length of a condition.
const FITTED_LENGTH: usize = 12;
const RELATIONS: [Relation; 4] = [Relation::Greater, Relation::Less, Relation::AtLeast, Relation::AtMost];

struct Marked {
    sample: Sample,
    is_good: bool,
}

struct Marker<'a> {
    sampler: Sampler<'a>,
    /// The cheap test, if it sees what is wrong.
    existence: Option<Existence>,
}

/// One side of a condition, with its value at each marked point.
struct Operand {
    expr: Expr,
    length: usize,
    /// Infinite where it diverges, and `None` where it does not exist.
    values: Vec<Option<Value>>,
}

impl Marker<'_> {
    fn mark(&self, recipe: &Recipe) -> Option<Marked> {
        let sample = self.sampler.admit(recipe).ok()?;
        if let Some(existence) = &self.existence {
            return Some(Marked { is_good: !existence.fails_at(&sample, &self.sampler.checker.effort), sample });
        }
        let trial = self.sampler.check(sample);
        let verdict = &trial.checked.verdict;
        (verdict.holds() || verdict.is_undefined()).then(|| Marked { is_good: verdict.holds(), sample: trial.sample })
    }

    /// Points on the way from a bad one to a good one, ever closer to the border.
    fn towards_border(&self, bad: &Sample, good: &Sample, halvings: usize) -> Vec<Marked> {
        let (mut ends, mut marked) = ([bad.clone(), good.clone()], Vec::new());
        for _ in 0..halvings {
            let mut recipe = ends[0].recipe();
            for (one, other) in ends[0].picks.iter().zip(&ends[1].picks).filter(|(a, b)| a.value != b.value) {
                let middle = round_middle(&one.value, &other.value);
                recipe = recipe
                    .with(one.slot, Choice::Exactly(if one.stretch.is_whole() { middle.floor() } else { middle }));
            }
            let Some(middle) = self.mark(&recipe) else { break };
            ends[usize::from(middle.is_good)] = middle.sample.clone();
            marked.push(middle);
        }
        marked
    }

    fn points(&self, found: &Recipe) -> Vec<Marked> {
        let is_cheap = self.existence.is_some() || self.sampler.checker.cost == Cost::Light;
        let (fill, borders, halvings) = if is_cheap { (48, 6, 24) } else { (8, 1, 8) };
        let mut marked: Vec<_> = self.mark(found).into_iter().collect();
        let dimensions = marked.first().map_or(0, |first| first.sample.picks.len());
        let corners = design::corners(dimensions, fill, self.sampler.checker.effort.session.seed);
        marked.extend((0..fill).map(Recipe::fill).chain(corners).filter_map(|recipe| self.mark(&recipe)));
        let (good, bad): (Vec<_>, Vec<_>) = marked.iter().partition(|point| point.is_good);
        let pairs = design::thinned(bad, borders).into_iter().cycle().zip(design::thinned(good, borders));
        let near: Vec<_> =
            pairs.flat_map(|(bad, good)| self.towards_border(&bad.sample, &good.sample, halvings)).collect();
        marked.extend(near);
        marked
    }
}

/// The parts of the claim, and what decides whether a quantity of its laws and models exists.
fn parts(claim: &Claim) -> Vec<Expr> {
    let formulas = claim.readings().into_iter().map(|reading| &reading.expr);
    let definitions = formulas.clone().flat_map(|formula| claim.scope.definitions_used(formula)).map(|it| &it.body);
    let mut parts = Vec::new();
    for part in formulas.chain(definitions).flat_map(all_parts) {
        let of_part = |name| Expr::call(name, [part.clone()], part.span);
        match claim.scope.resolve(part).map(|term| term.kind) {
            Ok(TermKind::Call(Builtin::Model(_), _)) => parts.push(of_part("step_mean")),
            Ok(TermKind::Call(Builtin::Law(_), _)) => parts.push(of_part("mean")),
            Ok(TermKind::Variable(_)) => parts.extend([part.clone(), of_part("abs")]),
            Ok(_) if !matches!(part.kind, ExprKind::Chain(..)) => parts.push(part.clone()),
            _ => {}
        }
    }
    parts.sort_by_key(Expr::size);
    parts
}

impl Operand {
    fn constant(expr: Expr, value: Value, length: usize, points: &[Marked]) -> Self {
        Self { expr, length, values: vec![Some(value); points.len()] }
    }

    fn of(expr: Expr, term: &Term, points: &[Marked], effort: &Effort) -> Self {
        let value = |point: &Marked| match point.sample.evaluate(term, effort) {
            Ok(evaluation) => Some(evaluation.value),
            // It exists, and that is all that a comparison with `inf` needs.
            Err(stop) if matches!(stop.failure, Failure::Unreached(_)) && effort.coverage == Coverage::Existence => {
                Some(Value::Number(Estimate::from_f64(0.0, f64::MAX, ruincheck_numeric::Basis::Estimated)))
            }
            Err(stop) => stop.failure.divergence().map(|it| Value::Infinite { negative: it.negative }),
        };
        Self { length: expr.size(), expr, values: points.iter().map(value).collect() }
    }

    /// Whether it stands in this relation to `other` at one point.
    fn is(&self, relation: Relation, other: &Self, index: usize) -> bool {
        let rank = |value: &Value| match value {
            Value::Infinite { negative } => Some(1 - 2 * i32::from(*negative)),
            _ => value.as_number().map(|_| 0),
        };
        let order = self.values[index].as_ref().zip(other.values[index].as_ref()).and_then(|pair| match pair {
            (Value::Number(a), Value::Number(b)) => a.compare(b),
            (a, b) => Some(rank(a)?.cmp(&rank(b)?)),
        });
        order.is_some_and(|order| match relation {
            Relation::Greater => order.is_gt(),
            Relation::Less => order.is_lt(),
            Relation::AtLeast => order.is_ge(),
            _ => order.is_le(),
        })
    }
}

/// Those that vary, and the constants that they may be held against.
fn operands(claim: &Claim, points: &[Marked], effort: &Effort) -> [Vec<Operand>; 2] {
    let span = claim.readings()[0].expr.span;
    let mut seen = std::collections::HashSet::new();
    let (mut varying, mut numbers) = (Vec::new(), BTreeSet::from([0, 1, 2, -1].map(Rational::from)));
    let names = points[0].sample.at.iter().map(|entry| Expr::name(&*entry.0, span));
    for expr in names.chain(parts(claim)).filter(|expr| seen.insert(expr.clone())) {
        let Ok(term) = claim.scope.resolve(&expr) else { continue };
        let scope = match &term.kind {
            TermKind::Number(number) => {
                numbers.insert(number.clone());
                continue;
            }
            _ if varying.len() == MOST_OPERANDS || expr.size() > LARGEST_OPERAND => continue,
            TermKind::Call(Builtin::Quantity("step_mean"), _) => Coverage::OneCheapMethod,
            TermKind::Call(Builtin::Quantity(_), _) => Coverage::Existence,
            _ if Cost::of(&[&term]) == Cost::Light => Coverage::Existence,
            _ => continue,
        };
        if !term.free_variables().is_empty() && points[0].sample.gives_values_to(&term) {
            varying.push(Operand::of(expr, &term, points, &effort.with_coverage(scope).with_digits(15)));
        }
    }
    let number = |value: Rational, length| {
        Operand::constant(Expr::number(value.clone(), span), Value::exact(value), length, points)
    };
    let mut constants: Vec<_> = numbers.into_iter().map(|value| number(value, 0)).collect();
    constants.push(Operand::constant(Expr::name("inf", span), Value::Infinite { negative: false }, 3, points));
    // The ends of the good points along each coordinate, for a border that the claim does not name.
    for axis in 0..points[0].sample.picks.len().min(8) {
        let good = || points.iter().filter(|point| point.is_good).filter_map(|point| point.sample.picks.get(axis));
        let ends = [good().map(|pick| &pick.value).min(), good().map(|pick| &pick.value).max()];
        let bad = || points.iter().filter(|point| !point.is_good).filter_map(|point| point.sample.picks.get(axis));
        let beyond = [
            bad().map(|pick| &pick.value).filter(|&value| Some(value) < ends[0]).max(),
            bad().map(|pick| &pick.value).filter(|&value| Some(value) > ends[1]).min(),
        ];
        let fitted = ends.into_iter().chain(beyond).flatten();
        constants
            .extend(fitted.map(|end| number(end.clone(), FITTED_LENGTH + end.denom().significant_bits() as usize)));
    }
    [varying, constants]
}

/// Up to a few comparisons that together drop every bad point and no good one.
fn conditions([varying, constants]: &[Vec<Operand>; 2], points: &[Marked]) -> Option<Vec<Expr>> {
    let (good, mut bad): (Vec<_>, Vec<_>) = (0..points.len()).partition(|&index| points[index].is_good);
    let pairs =
        varying.iter().enumerate().flat_map(|(i, a)| constants.iter().chain(&varying[i + 1..]).map(move |b| (a, b)));
    let all = pairs.flat_map(|(a, b)| RELATIONS.map(|relation| (a, relation, b)));
    let harmless: Vec<_> = all.filter(|(a, relation, b)| good.iter().all(|&index| a.is(*relation, b, index))).collect();
    let mut chosen = Vec::new();
    while !bad.is_empty() && !good.is_empty() && chosen.len() < MOST_CONDITIONS {
        // A condition that has no value at a bad point would only move the fault into `assume`.
        let drops = |(a, relation, b): &(&Operand, Relation, &Operand), index: usize| {
            a.values[index].is_some() && b.values[index].is_some() && !a.is(*relation, b, index)
        };
        let kept = |candidate| bad.iter().filter(|&&index| !drops(candidate, index)).count();
        let best =
            harmless.iter().min_by_key(|candidate| (kept(candidate), candidate.0.length + candidate.2.length))?;
        bad.retain(|&index| !drops(best, index));
        chosen.push(Expr::chain(best.0.expr.clone(), vec![(best.1, best.2.expr.clone())]));
    }
    Some(chosen).filter(|_| bad.is_empty())
}

/// `step` is the index of the broken step, in a derivation.
pub(super) fn missing(claim: &Claim, step: usize, found: &Counterexample, effort: &Effort) -> Option<Repair> {
    let (assertion, found) = (claim.assertion(step)?, found.recipe.as_ref()?);
    let (proposition, domain) = (Proposition::of(&assertion), claim.domain_of(&[&assertion]).ok()?);
    let sampler = Sampler::new(&proposition, &domain, &claim.tolerance, effort).with_coverage(Coverage::OneMethod);
    let sample = sampler.admit(found).ok()?;
    let existence = Some(Existence::of(&sampler)).filter(|existence| existence.fails_at(&sample, effort));
    let points = Some(Marker { sampler, existence }.points(found)).filter(|points| !points.is_empty())?;
    let conditions = conditions(&operands(claim, &points, effort), &points)?;
    let mut mended = claim.clone();
    for condition in &conditions {
        mended.assumptions.push(Reading::new(condition.clone(), false, &claim.scope).ok()?);
    }
    let written: Vec<_> = conditions.iter().map(|condition| format!("`{condition}`")).collect();
    let assumed: Vec<_> = mended.assumptions.iter().map(|assumption| assumption.expr.to_string()).collect();
    verdict::holds_afresh(&mended, &assertion, effort).then(|| Repair {
        change: format!("assume {}", written.join(" and ")),
        becomes: Map::from_iter([("assume".into(), json!(assumed))]),
        spans: Vec::new(),
    })
}
