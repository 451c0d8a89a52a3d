//! Integrals of real functions.
//!
//! The range is cut at its breaks into panels. Each gets a Clenshaw–Curtis rule, whose order is
//! doubled while that pays, and is halved otherwise. Towards a singular end and towards infinity
//! the panels are laid on a log scale. The error is an estimate from samples: it covers kinks and
//! jumps anywhere, but a peak that no node touches must be named as a break.

mod adaptive;
mod gauss;
mod layout;
mod panel;
mod place;
mod rules;
#[cfg(test)]
mod tests;

pub use gauss::{gauss_legendre, gauss_legendre_f64};
use layout::End;
use panel::Sampler;

use super::{Ball, Deadline, Failure, Magnitude, Outcome, bits_for};
use crate::fault::{Routine, spoiled};

/// Where to integrate.
#[derive(Clone, Debug)]
pub struct Range {
    /// `None` is −∞.
    pub from: Option<Ball>,
    /// `None` is +∞.
    pub to: Option<Ball>,
    /// Known kinks, jumps and peaks, in any order. Those outside the range are ignored.
    pub breaks: Vec<Ball>,
}

/// An integral, and the size of what cancels in it.
#[derive(Clone, Debug)]
pub struct Integral {
    pub value: Ball,
    /// Roughly ∫|f|.
    pub mass: Magnitude,
}

/// The integral with an estimated error, to `digits` digits of ∫|f| where the budget allows.
/// It copes with end singularities, and fails when refinement does not converge.
///
/// `f` should work at the precision of its argument. A singular end other than 0 is approached only
/// as far as its own radius allows, so it is best given exactly, or with bits to spare.
pub fn integrate(f: &dyn Fn(&Ball) -> Outcome<Ball>, range: &Range, digits: u32, deadline: Deadline) -> Outcome<Ball> {
    let budget = 10_000 + 1_000 * digits as usize;
    Ok(integrate_entries(&|x| Ok(vec![f(x)?]), range, digits, budget, deadline)?.remove(0).value)
}

/// The same for a function with several entries, each to its own relative error, within about
/// `budget` evaluations.
pub fn integrate_entries(
    f: &dyn Fn(&Ball) -> Outcome<Vec<Ball>>,
    range: &Range,
    digits: u32,
    budget: usize,
    deadline: Deadline,
) -> Outcome<Vec<Integral>> {
    let reversed = matches!((&range.from, &range.to), (Some(from), Some(to)) if from.mid() > to.mid());
    let (from, to) = if reversed { (&range.to, &range.from) } else { (&range.from, &range.to) };
    let bits = bits_for(digits.max(9));
    let sampler = Sampler::new(f, bits, Magnitude::power_of_ten(-(digits as i32)), budget, deadline);
    let sums = adaptive::integrate(&sampler, layout::cover(&sampler, &ends(from, to, &range.breaks, bits)?)?)?;
    let integral = |sum: panel::Sum| {
        let value = spoiled(Routine::Quadrature, sum.value.centre()).widened(sum.error());
        Integral { value: if reversed { -value } else { value }, mass: sum.mass }
    };
    Ok(sums.into_iter().map(integral).collect())
}

/// The ends of the pieces, in increasing order. Breaks that cannot be told apart are merged.
fn ends(from: &Option<Ball>, to: &Option<Ball>, breaks: &[Ball], bits: u32) -> Outcome<Vec<Option<End>>> {
    if from.iter().chain(to).any(|end| !end.is_bounded()) {
        return Err(Failure::imprecise("an end of the integral is not known"));
    }
    let inside = |x: &&Ball| {
        x.is_bounded()
            && from.as_ref().is_none_or(|from| (*x - from).is_positive())
            && to.as_ref().is_none_or(|to| (to - *x).is_positive())
    };
    let mut inner: Vec<Ball> = breaks.iter().filter(inside).cloned().collect();
    inner.sort_by(|a, b| a.mid().total_cmp(b.mid()));
    inner.dedup_by(|next, kept| next.overlaps(kept));
    if inner.is_empty() && from.is_none() && to.is_none() {
        inner.push(Ball::zero(bits));
    }
    let points = std::iter::once(from.clone()).chain(inner.into_iter().map(Some)).chain([to.clone()]);
    Ok(points.map(|point| point.map(|x| End { at: x.centre(), blur: x.radius() })).collect())
}
