//! The matrix forms in `f64`, by the `nalgebra` crate.
//!
//! Its exponential is good in norm only, and only for a moderate norm, so the error is stated in
//! norm and a large one is refused. A lead's mgf and moments are entries of the exponential of the
//! generator with states added after absorption. The error of a solve rests on the condition number.

use nalgebra::{DMatrix, DVector, SMatrix};
use rug::Rational;
use ruincheck_crosscheck::{MethodAbout, Pace};
use ruincheck_law::{Law, PhaseType};
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Magnitude, Matrix, Outcome};

use super::{MATRIX, Need, Route, Variable, phases, rising_in_f64};

pub(in crate::lundberg) const NALGEBRA: Route = Route {
    about: MethodAbout {
        name: "matrix exponential in f64",
        derivation: MATRIX.about.derivation,
        covers: "phase-type laws of up to 9 phases; in a deal, with rates of up to 50 in a maturity",
        reach: 9,
        pace: Pace::Slow,
    },
    basis: Basis::Estimated,
    spare_digits: 0,
    is_costly: false,
    covers,
    lead: |law, time, _| Ok(Box::new(Lead::new(&phases(law)?, time))),
    whole: |law, _| Ok(Box::new(Whole::new(&phases(law)?))),
};

/// A fixed size keeps the crate from choosing its kernel by the processor.
const SIZE: usize = 12;
const ADDED_STATES: usize = 3;
const LARGEST_NORM: f64 = 100.0;
/// Per phase and per unit of norm or condition.
const ROUNDING: f64 = 2e-15;

fn covers(law: &Law, need: Need) -> bool {
    let is_moderate = |law: PhaseType, time: &Rational| 2.0 * (law.fastest_rate() * time).to_f64() <= LARGEST_NORM;
    let small = phases(law).ok().filter(|law| law.order() + ADDED_STATES <= SIZE);
    small.is_some_and(|law| if let Need::Lead(time) = need { is_moderate(law, time) } else { true })
}

/// Values too close to underflow count as unknown.
fn enclosure(value: f64, error: f64) -> Ball {
    Ball::new(value, 64).widened(Magnitude::of(error + 1e-290))
}

struct Lead {
    initial: Vec<f64>,
    /// The absorbing generator, times the time.
    exponent: Matrix<f64>,
    time: Ball,
}

impl Lead {
    fn new(law: &PhaseType, time: &Rational) -> Self {
        let exponent = law.absorbing_generator().scaled(time).map(Rational::to_f64);
        Self { initial: law.initial.iter().map(Rational::to_f64).collect(), exponent, time: Ball::new(time, 64) }
    }

    /// Roughly the chance, from each state, of being absorbed before a clock of this rate rings.
    /// A rare default is a tiny entry of the exponential; on these scales it is as large as the norm.
    fn scales(&self, rate: f64) -> Vec<f64> {
        let order = self.initial.len();
        let mut scales: Vec<f64> = (0..=order).map(|i| f64::from(i == order)).collect();
        for i in (0..order).rev().cycle().take(2 * order * order) {
            let onward: f64 = (0..=order).filter(|j| *j != i).map(|j| self.exponent[(i, j)] * scales[j]).sum();
            scales[i] = onward / (rate - self.exponent[(i, i)]);
        }
        scales
    }

    /// The mass that stands `integrations` states after absorption, when that grows by e^growth over the time.
    fn entry(&self, growth: f64, integrations: usize) -> Outcome<Ball> {
        if growth.abs() > LARGEST_NORM {
            return Err(Failure::unreached("the norm is too large for an exponential in f64"));
        }
        let order = self.initial.len();
        let scales = self.scales(growth.max(order as f64 / 2.0));
        let exponent = SMatrix::<f64, SIZE, SIZE>::from_fn(|i, j| match (i, j) {
            _ if i < order && j <= order => self.exponent[(i, j)] * scales[j] / scales[i],
            _ if i == order && j == order => growth,
            _ => f64::from(j == i + 1 && (order..order + integrations).contains(&i)),
        });
        // The denominator of Padé's quotient cancels at a positive eigenvalue, so that is taken out.
        let shift = growth.max(0.0);
        let exponent = exponent - SMatrix::from_diagonal_element(shift);
        let power = exponent.exp();
        let start = || self.initial.iter().zip(&scales).map(|(p, scale)| p * scale);
        let value = start().enumerate().map(|(i, p)| p * power[(i, order + integrations)]).sum();
        let error = ROUNDING * SIZE as f64 * (1.0 + exponent.amax()) * power.amax() * start().sum::<f64>();
        Ok(enclosure(value, error) * Ball::new(shift, 64).exp())
    }
}

impl Variable for Lead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        Ok(Estimate::estimated(
            (1..=i64::from(k)).fold(self.entry(0.0, k as usize)?, |moment, i| moment * &self.time * i),
        ))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        rising_in_f64(&(z * &self.time), |growth| self.entry(growth, 0))
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(1 - self.entry(0.0, 0)?)
    }
}

/// Time is counted in units of the fastest rate.
struct Whole {
    initial: DVector<f64>,
    outflow: DMatrix<f64>,
    exits: DVector<f64>,
    rate: Ball,
}

impl Whole {
    fn new(law: &PhaseType) -> Self {
        let (order, rate, exits) = (law.order(), law.fastest_rate(), law.exit_rates());
        let relative = |entry: &Rational| (entry.clone() / &rate).to_f64();
        Self {
            initial: DVector::from_fn(order, |i, _| law.initial[i].to_f64()),
            outflow: DMatrix::from_fn(order, order, |i, j| -relative(&law.generator[(i, j)])),
            exits: DVector::from_fn(order, |i, _| relative(&exits[i])),
            rate: Ball::new(&rate, 64),
        }
    }

    /// α·(−T − zI)⁻ᵏ·τ.
    fn resolved(&self, z: f64, k: u32) -> Outcome<Ball> {
        let order = self.initial.len();
        let inverse = (&self.outflow - DMatrix::from_diagonal_element(order, order, z)).lu().try_inverse();
        let error = |inverse: &DMatrix<f64>| ROUNDING * (order * order) as f64 * (2.0 + z.abs()) * inverse.amax();
        let inverse = inverse.filter(|inverse| error(inverse) < 1e-3);
        let inverse = inverse.ok_or_else(|| Failure::unreached("the generator is too ill-conditioned for f64"))?;
        let column = (0..k).fold(self.exits.clone(), |column, _| &inverse * column);
        Ok(enclosure(self.initial.dot(&column), f64::from(k) * error(&inverse) * column.amax()))
    }
}

impl Variable for Whole {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        Ok(Estimate::estimated(
            (1..=i64::from(k)).fold(self.resolved(0.0, k + 1)?, |moment, i| moment * i / &self.rate),
        ))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        rising_in_f64(&(z / &self.rate), |z| self.resolved(z, 1))
    }
}
