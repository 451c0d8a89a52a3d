//! Numerical inversion of Laplace transforms of real functions, with estimated errors.
//!
//! Both algorithms at any precision are rules f(t) ≈ e^(σt)/t · Σ Re(wₖ F(σ + zₖ/t)), where σ is the
//! abscissa. Rules of rising order are applied until two agree. Their errors are absolute on the scale
//! of e^(σt), so a far tail is reached either by an abscissa on its rate of decay, or by more digits.

mod bromwich;
mod euler;
mod rule;
mod talbot;
#[cfg(test)]
mod tests;

pub use euler::{EulerInversion, binomial_average};
use rule::{Contour, Rule, Shape};

use super::{Ball, ComplexBall, Deadline, Failure, Magnitude, Outcome};
use crate::fault::{Routine, spoiled};

/// Enough spare digits for a tail of 1e-100 that the abscissa does not reveal.
pub const TAIL_DIGITS: u32 = 200;
/// Past this many radians of oscillation, a rule would need too many nodes.
const MOST_RADIANS: f64 = 2000.0;
/// Agreement to fewer digits could be chance.
const LEAST_DIGITS: u32 = 8;
/// The error in units of the gap between two rules. It covers convergence as slow as 1/√order.
const SAFETY: f64 = 16.0;

/// A transform, and what is known of its singularities.
#[derive(Clone)]
pub struct Inversion<'a> {
    /// Works at the precision of its argument. Each rule visits its nodes upwards from the real axis.
    pub transform: &'a dyn Fn(&ComplexBall) -> Outcome<ComplexBall>,
    /// No singularity has a greater real part. Only its midpoint is used.
    pub abscissa: Ball,
    /// No singularity has a greater imaginary part. One that has goes unnoticed.
    pub frequency: f64,
    pub digits: u32,
    /// The order of the rules may exceed `digits` by this much, for tails and slow convergence.
    pub spare_digits: u32,
    pub deadline: Deadline,
}

impl Inversion<'_> {
    /// On Talbot's contour. The transform must continue analytically to the left, with cuts along the
    /// negative axis only, and vanish at infinity there, which one with a delay e^(−sτ) does not.
    pub fn talbot(&self, time: &Ball) -> Outcome<Ball> {
        self.refine(Contour::Talbot, time)
    }

    /// On a line right of the abscissa. Delays are allowed, but convergence is slow near a kink of
    /// the function, and at a jump the limit is the mean of both sides.
    pub fn bromwich(&self, time: &Ball) -> Outcome<Ball> {
        self.refine(Contour::Bromwich, time)
    }

    fn refine(&self, contour: Contour, time: &Ball) -> Outcome<Ball> {
        if !time.is_positive() {
            return Err(Failure::unreached("a transform can only be inverted at a positive point"));
        }
        let radians = if self.frequency == 0.0 { 0.0 } else { self.frequency * time.to_f64() };
        if !(0.0..=MOST_RADIANS).contains(&radians) {
            return Err(Failure::unreached("the function oscillates too fast for its transform to be inverted"));
        }
        let first = (self.digits.max(LEAST_DIGITS) + 3).next_multiple_of(2);
        let radians = if radians == 0.0 { 0 } else { (radians.ceil() as u32).next_power_of_two() };
        let mut shape = Shape { contour, order: first, stretch: 1, radians };
        let mut coarse = (self.apply(shape, time)?, first);
        // The last gap, and the order of the rule whose error it measured.
        let (mut last, mut best) = (None::<(Magnitude, u32)>, None::<Ball>);
        shape.order += first / 5 + 1;
        loop {
            let fine = self.apply(shape, time)?;
            let gap = (fine.centre() - coarse.0.centre()).magnitude();
            let value = fine.clone().widened(gap * Magnitude::of(SAFETY));
            if value.digits() >= f64::from(self.digits.max(LEAST_DIGITS)) {
                return Ok(value);
            }
            let noisy = fine.is_bounded() && fine.radius() >= coarse.0.radius().max(gap);
            // Short of the aim, one small gap may be luck: the one before it counts too.
            let cover = if noisy { Some(gap) } else { last.map(|last| last.0).filter(|last| gap < *last) };
            let candidate = cover.map(|cover| value.clone().widened(cover));
            // A gap that fails to shrink shows that the earlier rules had not converged either.
            let earlier = best.filter(|best| best.overlaps(&value));
            let earlier = earlier.map(|best| if cover.is_some() { best } else { best.hull(&value) });
            let candidates = earlier.into_iter().chain(candidate);
            best = candidates.reduce(|best, next| if next.radius() < best.radius() { next } else { best });
            if noisy || shape.exhausts(first + self.spare_digits) {
                let settled = best.filter(Ball::is_bounded);
                return settled.ok_or_else(|| Failure::unreached("the inversion of the transform does not converge"));
            }
            let lagging =
                last.is_some_and(|(last, order)| last.log10() - gap.log10() < f64::from(coarse.1 - order) / 2.0);
            (last, coarse) = (Some((gap, coarse.1)), (fine, shape.order));
            shape = shape.next(lagging);
        }
    }

    fn apply(&self, shape: Shape, time: &Ball) -> Outcome<Ball> {
        let rule = Rule::shared(shape);
        let (shift, time) = (self.abscissa.with_bits(rule.bits).centre(), time.with_bits(rule.bits));
        let scale = time.recip();
        let (mut real, mut imaginary) = (Ball::zero(rule.bits), Ball::zero(rule.bits));
        for (node, weight) in &rule.terms {
            self.deadline.check()?;
            let value = (self.transform)(&(node * &scale + &shift))?;
            real += value.re * &weight.re;
            imaginary += value.im * &weight.im;
        }
        Ok(spoiled(Routine::Inversion, (real - imaginary) * scale * (shift * time).exp()))
    }
}
