//! A deal's integrals by parts in `f64`, by the `quadrature` crate.
//!
//! That crate is good for a smooth, bounded integrand of size 1, and its own estimate is not to be
//! trusted otherwise. So it gets the distribution function times a monotone factor, rescaled, on
//! panels that end at every kink and bulk point, and each panel is held against its two halves.

use quadrature::double_exponential::integrate;
use rug::Rational;
use ruincheck_crosscheck::{MethodAbout, Pace};
use ruincheck_law::{FastLaw, Law};
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Magnitude, Outcome};

use super::integrator::{at_least, below};
use super::{BY_PARTS, Need, Route, Variable, rising_in_f64, uncovered};

pub(in crate::lundberg) const TANH_SINH: Route = Route {
    about: MethodAbout {
        name: "tanh-sinh quadrature in f64",
        derivation: BY_PARTS.about.derivation,
        covers: "deals with any default law",
        reach: 8,
        pace: Pace::Slow,
    },
    basis: Basis::Estimated,
    spare_digits: 0,
    is_costly: false,
    covers: |_, need| matches!(need, Need::Lead(_)),
    lead: |law, time, _| Ok(Box::new(Lead::new(law, time))),
    whole: |_, _| Err(uncovered()),
};

const LARGEST_EXPONENT: f64 = 200.0;
/// The exponent changes by at most this over a panel.
const EXPONENT_OF_A_PANEL: f64 = 4.0;
/// Relative to a bound on the integrand. It covers the law's own error, and the ends that the rule leaves out.
const NOISE: f64 = 1e-12;

/// Time is counted in units of the end t.
struct Lead {
    law: FastLaw,
    time: Ball,
    breaks: Vec<f64>,
    mass: Ball,
    missing: Ball,
}

impl Lead {
    fn new(law: &Law, time: &Rational) -> Self {
        let fast = law.fast();
        let breaks =
            fast.bulk_points().iter().map(|place| place / time.to_f64()).filter(|&place| place < 1.0).collect();
        Self {
            law: fast,
            time: Ball::new(time, 64),
            breaks,
            mass: below(law, time, 64),
            missing: at_least(law, time, 64),
        }
    }

    /// The value and the error of ∫ slope(1 − x)·F(x) dx between two breaks.
    fn panel(&self, slope: &dyn Fn(f64) -> f64, from: f64, to: f64) -> (f64, f64) {
        let (time, width) = (self.time.to_f64(), to - from);
        let height = slope(1.0 - from).max(slope(1.0 - to)) * self.law.cdf(to * time * (1.0 + 1e-15)).max(1e-200);
        let scaled = |share: f64| {
            let x = from + share * width;
            slope(1.0 - x) * self.law.cdf(x * time) / height
        };
        let [whole, left, right] =
            [(0.0, 1.0), (0.0, 0.5), (0.5, 1.0)].map(|(a, b)| integrate(scaled, a, b, NOISE / 100.0));
        let halves = left.integral + right.integral;
        let error = 10.0 * (whole.integral - halves).abs() + left.error_estimate + right.error_estimate;
        // The rounding of a place counts on the scale of the place, however narrow the panel.
        (halves * height * width, (error * width + NOISE * to) * height)
    }

    fn integral(&self, slope: &dyn Fn(f64) -> f64, exponent: f64) -> Outcome<Ball> {
        if exponent.abs() > LARGEST_EXPONENT
            || !(1e-100..1e100).contains(&self.time.to_f64())
            || self.law.cdf(self.time.to_f64()).is_nan()
        {
            return Err(Failure::unreached("the integrand is out of the range of f64"));
        }
        let panels = (exponent.abs() / EXPONENT_OF_A_PANEL) as u32 + 1;
        let mut ends: Vec<_> =
            (0..=panels).map(|k| f64::from(k) / f64::from(panels)).chain(self.breaks.iter().copied()).collect();
        ends.sort_by(f64::total_cmp);
        let parts = ends.windows(2).map(|pair| self.panel(slope, pair[0], pair[1]));
        Ok(parts.fold(Ball::zero(64), |sum, (value, error)| sum + Ball::new(value, 64).widened(Magnitude::of(error))))
    }
}

impl Variable for Lead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        Ok(Estimate::estimated(match k {
            0 => self.mass.clone(),
            1 => self.integral(&|_| 1.0, 0.0)? * &self.time,
            _ => self.integral(&|lead| 2.0 * lead.max(f64::EPSILON), 0.0)? * self.time.square(),
        }))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        let exponent = z * &self.time;
        let integral = rising_in_f64(&exponent, |growth| self.integral(&|lead| (growth * lead).exp(), growth))?;
        Ok(integral * exponent + &self.mass)
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(self.missing.clone())
    }
}
