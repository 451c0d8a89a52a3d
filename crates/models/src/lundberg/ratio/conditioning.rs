//! An insurer's tails by quadrature of their definition, for any laws.
//!
//! Y = X − cW passes x when X > x + cW. One method conditions on the wait and needs the upper tails
//! of the claim. The other conditions on the claim and needs the lower tails of the wait. Errors
//! are estimated from refinement.

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::{Ball, Failure, Outcome};

use super::profile::{TailMethod, Tails};
use super::tilted::TiltedTail;
use crate::Insurer;
use crate::lundberg::route::{self, Integrator, below};

pub(super) const ON_THE_CLAIM: TailMethod =
    TailMethod { route: &route::DENSITY, covers: "every law", covers_insurer: |_| true, tails: on_the_claim };
pub(super) const ON_THE_WAIT: TailMethod = TailMethod { route: &route::BY_PARTS, tails: on_the_wait, ..ON_THE_CLAIM };

/// A node whose binary exponent is larger is too long to write as a fraction.
const LARGEST_EXPONENT: u32 = 1 << 15;

/// E g(X) for a g with `entries` entries that is 0 outside `range`. It gets exact points, which
/// settles on which side of an atom they lie.
pub(super) fn mean_over(
    integrator: &Integrator,
    g: &dyn Fn(&Rational) -> Outcome<Vec<Ball>>,
    entries: usize,
    (from, to): (&Rational, Option<&Rational>),
    breaks: &[Rational],
) -> Outcome<Vec<Ball>> {
    let at_node = |node: &Ball| {
        let moderate = node.mid().get_exp().is_none_or(|exponent| exponent.unsigned_abs() < LARGEST_EXPONENT);
        g(&moderate
            .then(|| node.mid().to_rational())
            .flatten()
            .ok_or_else(|| Failure::unreached("a node is out of range"))?)
    };
    let mut sums = integrator.smooth_mean(&at_node, from, to, breaks)?;
    sums.resize(entries, Ball::zero(integrator.bits()));
    for (place, probability) in integrator.law.atoms().iter().filter(|(place, _)| place >= from) {
        sums.iter_mut().zip(g(place)?).for_each(|(sum, entry)| *sum += entry * probability);
    }
    Ok(sums)
}

fn pair(entries: Vec<Ball>) -> [Ball; 2] {
    [entries[0].clone(), entries[1].clone()]
}

fn on_the_wait(insurer: &Insurer, coefficient: &Ball, effort: &Effort) -> Outcome<Tails> {
    let (Insurer { premium, waits, claims }, coefficient, bits) = (insurer.clone(), coefficient.clone(), effort.bits());
    let (over, bulk_points) = (Integrator::new(&waits, effort), Integrator::new(&claims, effort).bulk_points);
    let tilted = TiltedTail::above(&claims, &coefficient, effort)?;
    Ok(Box::new(move |x| {
        let given = |wait: &Rational| {
            let level = wait.clone() * &premium + x;
            Ok(vec![claims.survival_at(&level, bits).ball(bits), tilted.at(&level)? * (-(&coefficient * &level)).exp()])
        };
        let wait_for = |claim: &Rational| (claim.clone() - x) / &premium;
        let breaks: Vec<_> = bulk_points.iter().chain([&Rational::new()]).map(wait_for).collect();
        mean_over(&over, &given, 2, (&Rational::new(), claims.support().1.as_ref().map(wait_for).as_ref()), &breaks)
            .map(pair)
    }))
}

fn on_the_claim(insurer: &Insurer, coefficient: &Ball, effort: &Effort) -> Outcome<Tails> {
    let (Insurer { premium, waits, claims }, coefficient, bits) = (insurer.clone(), coefficient.clone(), effort.bits());
    let (over, bulk_points) = (Integrator::new(&claims, effort), Integrator::new(&waits, effort).bulk_points);
    let tilted = TiltedTail::below(&waits, &-(&coefficient * &premium), effort)?;
    Ok(Box::new(move |x| {
        let given = |claim: &Rational| {
            let excess = claim.clone() - x;
            let wait = excess.clone() / &premium;
            Ok(vec![below(&waits, &wait, bits), tilted.at(&wait)? * (&coefficient * &excess).exp()])
        };
        let claim_for = |wait: &Rational| wait.clone() * &premium + x;
        let breaks: Vec<_> = bulk_points.iter().map(claim_for).collect();
        mean_over(&over, &given, 2, (&claim_for(&waits.support().0), None), &breaks).map(pair)
    }))
}
