//! Infinite sums and products.
//!
//! Terms are added until the rest is negligible, which bounds and probes must confirm (`remainder`).
//! Where they fall too slowly for that, the rest is fitted (`tail`). Either way the error is an
//! estimate, and a series that cannot be seen to converge has no value.

mod far_terms;
mod remainder;
mod sweep;
mod tail;
mod terms;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use remainder::{Gap, Remainder};
use rug::Integer;
use ruincheck_numeric::{Ball, Basis, Failure, Magnitude};
use ruincheck_syntax::{Operator, TermKind};
use terms::Terms;

use super::curve::entrywise;
use super::finite::Bound;
use super::{At, Body, Evaluated, Number, Operand, Stop};

/// The fewest terms between two looks at the rest.
const WINDOW: u64 = 12;
/// The counts of terms after which a fit of the rest is first, and last, tried.
const FIRST_FIT: u64 = 128;
const LAST_FIT: u64 = 2048;
const LATEST_CONSTANT: u32 = 10_000;
/// Terms that matter beyond this many are not added one by one.
const MOST_TERMS: u64 = 200_000;
/// So many more terms are cheaper than a fit.
const CHEAP_TERMS: u64 = 2500;
/// Fewer negligible terms in a row than this are added like any others.
const SHORTEST_GAP: u32 = 200;

/// At least one bound is infinite.
pub(super) fn evaluate(body: &Body, operator: Operator, first: Bound, last: Bound) -> Evaluated<Operand> {
    // Each half runs over k = direction·n, for n from its start upwards.
    let halves = match (first, last) {
        (Bound::Whole(first), Bound::Infinite { negative: false }) => vec![(1, first)],
        (Bound::Infinite { negative: true }, Bound::Whole(last)) => vec![(-1, -last)],
        (Bound::Infinite { negative: true }, Bound::Infinite { negative: false }) => {
            vec![(1, 0.into()), (-1, 1.into())]
        }
        _ => return Ok(Number::exact(u8::from(operator == Operator::Multiply)).into()),
    };
    entrywise(body, &|curve| {
        let half = |(direction, first): &(i32, Integer)| match operator {
            Operator::Multiply => product(Terms::new(curve, *direction, first.clone())?),
            _ => sum(&Terms::new(curve, *direction, first.clone())?),
        };
        body.combine(operator, halves.iter().map(|it| half(it).map(Operand::from)))
    })
}

/// The first factors, which may have any sign, times the exponential of a sum of logarithms.
fn product(mut terms: Terms) -> Evaluated<Number> {
    let (body, precision) = (terms.curve.body, terms.curve.body.evaluator.precision);
    if !terms.curve.is_whole() {
        return Err(body.unreached("the factors of an infinite product must be numbers"));
    }

    let (mut head, mut positive_run) = (Number::exact(1), 0);
    for _ in 0..LAST_FIT {
        let factor = terms.at(&terms.first, body.digits())?.value;
        positive_run = if factor.ball(64).is_positive() { positive_run + 1 } else { 0 };
        head = head.times(&factor, precision);
        terms.first += 1;
        if head.is_zero() {
            return require_terms(&terms).map(|()| head);
        }
        if positive_run == WINDOW {
            break;
        }
    }
    terms.is_logarithm = true;
    if terms.divergence().is_some_and(Ordering::is_lt) {
        terms.is_logarithm = false;
        return require_terms(&terms).map(|()| Number::exact(0).resting_on(Basis::Estimated, precision));
    }
    let logarithm = sum(&terms).map_err(|stop| match stop.failure {
        Failure::Undefined(_) => body.unreached("the factors of this product do not stay positive"),
        _ => stop,
    })?;
    let rest = Number::enclosed(logarithm.ball(precision.bits).exp(), logarithm.basis());
    head.times(&rest, precision).bounded().at(body.span)
}

/// Looks for a term without a value, where the size of the terms does not matter.
fn require_terms(terms: &Terms) -> Evaluated<()> {
    let mut partial = Partial::new(terms);
    partial.extend(terms, WINDOW)?;
    remainder::beyond(terms, &partial.next, Magnitude::INFINITE).map(drop)
}

/// The terms added so far.
struct Partial {
    total: Number,
    count: u64,
    next: Integer,
    /// A bound on the terms that were passed over. It stays apart, or it would raise the tolerance for the next.
    passed: Magnitude,
}

impl Partial {
    fn new(terms: &Terms) -> Self {
        Self { total: Number::exact(0), count: 0, next: terms.first.clone(), passed: Magnitude::ZERO }
    }

    /// What the count will be at `place`.
    fn count_at(&self, place: &Integer) -> Option<u64> {
        (Integer::from(place - &self.next) + self.count).to_u64()
    }

    fn pass_over(&mut self, gap: Gap) {
        (self.next, self.passed) = (gap.end, self.passed + gap.mass);
    }

    /// Adds terms until there are `count`, and gives the largest among the last of them.
    fn extend(&mut self, terms: &Terms, count: u64) -> Evaluated<Magnitude> {
        let body = terms.curve.body;
        let watched_from = count - (count / 8).max(WINDOW);
        let mut largest = Magnitude::ZERO;
        while self.count < count {
            let term = terms.at(&self.next, body.digits())?.value;
            if self.count >= watched_from {
                largest = largest.max(term.ball(64).least_magnitude());
            }
            self.total = self.total.plus(&term, body.evaluator.precision).bounded().at(body.span)?;
            self.count += 1;
            self.next += 1;
        }
        Ok(largest)
    }

    /// What may be left out without costing digits.
    fn tolerance(&self, terms: &Terms) -> Magnitude {
        let size = if terms.is_logarithm { Magnitude::ONE } else { self.total.size() };
        (size * Magnitude::power_of_ten(-(terms.curve.body.digits() as i32) - 3)).max(self.total.estimate.error())
    }

    fn with_rest(&self, rest: &Ball) -> Number {
        let ball = self.total.ball(rest.bits()).widened(self.passed) + rest;
        Number::enclosed(ball, self.total.basis().max(Basis::Estimated)).with_scale(self.total.scale)
    }
}

/// Terms follow one law only well beyond their constants, so a fit waits for those within reach.
fn last_fit(terms: &Terms) -> u64 {
    let reach = terms.first.clone() + LATEST_CONSTANT;
    let within_reach = terms.body_constants(&terms.first, &reach).into_iter().filter(|place| *place <= reach);
    let latest = within_reach.max().and_then(|place| (place - &terms.first).to_u64());
    LAST_FIT.max(8 * latest.unwrap_or(0))
}

fn diverging(terms: &Terms, sign: Ordering) -> Stop {
    const CAUSE: &str = "the terms do not fall fast enough, so the series diverges";
    let body = terms.curve.body;
    // One entry of a list may diverge while another does not, and a late factor may be 0.
    if terms.is_logarithm || matches!(body.term.kind, TermKind::List(_)) {
        return body.unreached(CAUSE);
    }
    match require_terms(terms) {
        Err(stop) if !stop.is_imprecise() && !stop.is_unreached() => stop,
        _ => Stop::new(Failure::infinite(sign.is_lt(), CAUSE), body.span),
    }
}

fn sum(terms: &Terms) -> Evaluated<Number> {
    let body = terms.curve.body;
    if let Some(sign) = terms.divergence() {
        return Err(diverging(terms, sign));
    }
    if terms.turns_late() {
        return Err(body.unreached("the terms turn too far out to be followed"));
    }
    let last_fit = last_fit(terms);
    let mut partial = Partial::new(terms);
    let (mut goal, mut next_fit) = (WINDOW, FIRST_FIT);
    let mut best_fit: Option<Number> = None;
    loop {
        let recent_mass = partial.extend(terms, goal)? * Magnitude::of(goal as f64);
        let (count, tolerance) = (partial.count, partial.tolerance(terms));
        goal = count + (count / 4).max(WINDOW);
        if recent_mass > tolerance && count < next_fit {
            continue;
        }
        let next = partial.next.clone();
        let (remainder, gap) = remainder::beyond(terms, &next, tolerance)?;
        // Terms that only rise slowly towards a wide bulk are left to a fit.
        let is_worth_passing = |gap: &Gap| {
            let is_narrow = matches!(&remainder, Remainder::LastsTo(last) if last.clone() - &gap.end < MOST_TERMS);
            gap.end.clone() - &next >= SHORTEST_GAP && (recent_mass <= tolerance || is_narrow)
        };
        if let Some(gap) = gap.filter(|gap| is_worth_passing(gap) && count < MOST_TERMS) {
            partial.pass_over(gap);
            best_fit = None;
            continue;
        }
        let end = match remainder {
            Remainder::Negligible(mass) if recent_mass <= tolerance => {
                return Ok(
                    partial.with_rest(&Ball::zero(body.bits()).widened((mass + recent_mass).times_power_of_two(2)))
                );
            }
            Remainder::Negligible(_) => Some(count),
            Remainder::LastsTo(ref place) => partial.count_at(place).filter(|&end| end < MOST_TERMS),
            Remainder::Endless => None,
        };
        let is_near = end.is_some_and(|end| end <= count + CHEAP_TERMS);
        if !is_near && next_fit <= last_fit.max(end.unwrap_or(0) / 8) && count >= next_fit {
            let fit = tail::fit(terms, &next, &remainder, tolerance)?.map(|rest| partial.with_rest(&rest));
            best_fit = best_fit
                .into_iter()
                .chain(fit)
                .reduce(|a, b| if a.estimate.error() < b.estimate.error() { a } else { b });
            if let Some(fit) = best_fit.take_if(|fit| fit.estimate.error() <= tolerance.times_power_of_two(8)) {
                return Ok(fit);
            }
        }
        if count >= next_fit {
            next_fit = 4 * count;
        }
        goal = match end {
            Some(end) if is_near => goal.max(end + WINDOW),
            _ if count < MOST_TERMS && (end.is_some() || count < last_fit) => next_fit.max(goal),
            _ => u64::MAX,
        };
        if goal > 4 * MOST_TERMS {
            return best_fit.ok_or_else(|| body.unreached("the series cannot be shown to converge to a value"));
        }
    }
}
