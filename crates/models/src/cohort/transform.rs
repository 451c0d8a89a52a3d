//! The transform of the cash when the losses are exponential with rate α:
//!
//!   E e^(−sU) = f(s)·exp(−α·I(s)),  I(s) = ∫₀ˢ (1 − f(v))/v dv,
//!
//! where f is the transform of the waits. I is elementary for mixtures of Erlang laws. Otherwise it
//! is carried from one node of an inversion to the next by Gauss rules, whose order grows with the
//! precision, so that the inversion's own comparison of two rules covers their error.

use std::cell::{LazyCell, RefCell};

use rug::Rational;
use ruincheck_law::Law;
use ruincheck_numeric::quadrature::gauss_legendre;
use ruincheck_numeric::{Ball, ComplexBall, Failure, Outcome};

use super::laws;

/// Beyond this shape, quadrature is cheaper than the elementary form.
const LARGEST_SHAPE: u32 = 500;
const MOST_STEPS: usize = 2000;

struct ErlangPart {
    weight: Rational,
    shape: u32,
    /// 1/rate.
    mean_phase: Rational,
}

pub(super) struct CashTransform<'a> {
    waits: &'a Law,
    loss_rate: &'a Rational,
    erlang_parts: Option<Vec<ErlangPart>>,
    decay_rate: f64,
    /// The longest wait among the parts that have one.
    longest: f64,
    /// The highest order of a singularity of f.
    steepness: f64,
    /// The last point and I there.
    reached: RefCell<Option<(ComplexBall, ComplexBall)>>,
}

fn erlang_parts(law: &Law) -> Option<Vec<ErlangPart>> {
    let mut parts = Vec::new();
    for (weight, part) in law.parts() {
        if let Law::Hyperexponential(mixed) = part {
            let each = mixed.weights.iter().zip(&mixed.rates);
            parts.extend(each.map(|(share, rate)| ErlangPart {
                weight: weight.clone() * share,
                shape: 1,
                mean_phase: rate.clone().recip(),
            }));
        } else {
            let (shape, rate) = laws::gamma_parameters(part)?;
            let shape = shape.numer().to_u32().filter(|&whole| shape.is_integer() && whole <= LARGEST_SHAPE)?;
            parts.push(ErlangPart { weight, shape, mean_phase: rate.clone().recip() });
        }
    }
    Some(parts)
}

impl ErlangPart {
    /// −ln z + Σ (1 − zʲ)/j over 0 < j < shape, where z = 1/base.
    fn integral(&self, base: &ComplexBall) -> ComplexBall {
        let z = LazyCell::new(|| base.recip());
        // Powers by squaring, since a chain of complex products widens a ball geometrically.
        (1..i64::from(self.shape)).fold(base.ln(), |sum, j| sum - (z.powi(j) - 1) / j)
    }

    /// 1 + s/rate.
    fn base(&self, s: &ComplexBall) -> ComplexBall {
        s * &Ball::new(&self.mean_phase, s.bits()) + 1
    }
}

impl<'a> CashTransform<'a> {
    pub(super) fn new(waits: &'a Law, loss_rate: &'a Rational) -> Self {
        let largest = |size: fn(&Law) -> Option<f64>| {
            waits.parts().into_iter().filter_map(|(_, part)| size(part)).fold(0.0, f64::max)
        };
        Self {
            waits,
            loss_rate,
            erlang_parts: erlang_parts(waits),
            decay_rate: laws::decay_rate(waits),
            longest: largest(|part| Some(part.support().1?.to_f64())),
            steepness: largest(|part| match laws::gamma_parameters(part) {
                Some((shape, _)) => Some(shape.to_f64()),
                None => Some(part.as_phase_type()?.order() as f64),
            }),
            reached: RefCell::default(),
        }
    }

    /// E e^(−sU), for s right of the singularities, or on a contour that is visited upwards around them.
    pub(super) fn at(&self, s: &ComplexBall) -> Outcome<ComplexBall> {
        let loss_rate = -Ball::new(self.loss_rate, s.bits());
        let integral = match self.erlang_parts.as_deref() {
            // With one phase, f = e^(−I).
            Some([only @ ErlangPart { shape: 1, .. }]) => return Ok((only.base(s).ln() * &(loss_rate - 1)).exp()),
            Some(parts) => parts.iter().fold(Ball::zero(s.bits()).into(), |sum: ComplexBall, part| {
                sum + part.integral(&part.base(s)) * &Ball::new(&part.weight, s.bits())
            }),
            None => self.carry_to(s)?,
        };
        Ok(laws::transform(self.waits, s)? * (integral * &loss_rate).exp())
    }

    /// The mean of the cash under the weight e^(−sU): α·(1 − f(s))/s − f′(s)/f(s).
    pub(super) fn tilted_mean(&self, s: f64) -> f64 {
        const STEP: f64 = 1e-9;
        let f = |s: Ball| self.waits.laplace(&s.into()).map_or(Ball::unbounded(128), |value| value.re);
        let s = Ball::new(s, 128);
        let (here, step) = (f(s.clone()), &s * Ball::new(STEP, 128));
        let mean = (1 - &here) / &s * self.loss_rate - (f(&s + &step) / here).ln() / step;
        if mean.is_bounded() { mean.to_f64() } else { f64::NAN }
    }

    fn carry_to(&self, s: &ComplexBall) -> Outcome<ComplexBall> {
        let zero = ComplexBall::from(Ball::zero(s.bits()));
        let below = self.reached.take().filter(|(last, _)| last.im.mid() < s.im.mid() && last.bits() == s.bits());
        let (mut from, mut sum) = below.unwrap_or((zero.clone(), zero));
        for _ in 0..MOST_STEPS {
            let (rest, room) = (s - &from, self.room(&from));
            let length = rest.to_f64().norm();
            if length <= room / 2.0 {
                sum += self.segment(&from, s, room / length)?;
                self.reached.replace(Some((s.clone(), sum.clone())));
                return Ok(sum);
            }
            let to = (rest * &Ball::new(room / (2.0 * length), s.bits()) + &from).centre();
            sum += self.segment(&from, &to, 2.0)?;
            from = to;
        }
        Err(Failure::unreached("the integral in the transform needs too many steps"))
    }

    /// The radius of a disc around `v` on which f is analytic and tame.
    fn room(&self, v: &ComplexBall) -> f64 {
        let v = v.to_f64();
        let right = v.re + self.decay_rate;
        // Only Talbot's contour passes left of the singularities, which then lie on the real axis.
        let distance = if right > 0.0 { right.max(v.im / (1.0 + self.steepness)) } else { v.im };
        (distance / (1.0 + self.steepness / 10.0)).min(v.re.max(8.0 / self.longest))
    }

    /// The integral along a segment that fits `clearance` times into the room around its start.
    fn segment(&self, from: &ComplexBall, to: &ComplexBall, clearance: f64) -> Outcome<ComplexBall> {
        let bits = to.bits();
        let order = (0.35 * f64::from(bits) / (2.2 * clearance).ln()) as usize + 2;
        let (middle, half) = ((from + to) / 2, (to - from) / 2);
        let mut sum = ComplexBall::from(Ball::zero(bits));
        for (node, weight) in gauss_legendre(order.next_multiple_of(4), bits.next_multiple_of(64)).iter() {
            let v = &half * node + &middle;
            sum -= (laws::transform(self.waits, &v)? - 1) / v * weight;
        }
        Ok(sum * half)
    }
}
