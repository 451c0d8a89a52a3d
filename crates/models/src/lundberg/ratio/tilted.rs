//! E[e^(zX); X > y] and E[e^(zX); X < y] as functions of y, for the inside of a quadrature.
//!
//! Where there is no closed or matrix form, each value is a known neighbour's plus a short integral.

use std::cell::RefCell;
use std::collections::BTreeMap;

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::{Gamma, Law, PhaseType, Uniform};
use ruincheck_numeric::matrix::dot;
use ruincheck_numeric::special::{gamma_p, gamma_q};
use ruincheck_numeric::{Ball, Outcome};

use crate::lundberg::route::{Integrator, Resolvent, enclosed, phases};

/// A Weibull tail whose cumulative hazard is greater is only bounded.
const LARGEST_HAZARD: f64 = 5000.0;

enum Part {
    Gamma(Gamma),
    Fixed(Rational),
    Uniform(Uniform),
    /// With the mgf from each phase.
    Phases(PhaseType, Vec<Ball>),
    Integrated(Integrator, RefCell<BTreeMap<Rational, Ball>>),
}

pub(super) struct TiltedTail {
    parts: Vec<(Rational, Part)>,
    z: Ball,
    is_upper: bool,
}

impl TiltedTail {
    /// For a positive z at which the mgf is finite.
    pub(super) fn above(law: &Law, z: &Ball, effort: &Effort) -> Outcome<Self> {
        let mut parts = Vec::new();
        for (weight, law) in law.parts() {
            if let Some(terms) = law.gamma_terms() {
                parts.extend(terms.into_iter().map(|(share, law)| (share * &weight, Part::Gamma(law))));
                continue;
            }
            let part = match law {
                Law::Deterministic(law) => Part::Fixed(law.value.clone()),
                Law::Uniform(law) => Part::Uniform(law.clone()),
                Law::Coxian(_) | Law::PhaseType(_) => {
                    let law = phases(law)?;
                    let mgfs = Resolvent::new(&law, 4 * effort.bits()).transforms(&-z)?;
                    Part::Phases(law, mgfs)
                }
                _ => Part::Integrated(Integrator::new(law, effort), RefCell::default()),
            };
            parts.push((weight, part));
        }
        Ok(Self { parts, z: z.with_bits(z.bits().max(effort.bits())), is_upper: true })
    }

    /// For a negative z.
    pub(super) fn below(law: &Law, z: &Ball, effort: &Effort) -> Outcome<Self> {
        Ok(Self { is_upper: false, ..Self::above(law, z, effort)? })
    }

    pub(super) fn at(&self, y: &Rational) -> Outcome<Ball> {
        self.parts
            .iter()
            .try_fold(Ball::zero(self.z.bits()), |sum, (weight, part)| Ok(sum + self.of_part(part, y)? * weight))
    }

    fn of_part(&self, part: &Part, level: &Rational) -> Outcome<Ball> {
        let (z, bits, origin) = (&self.z, self.z.bits(), Rational::new());
        let y = level.max(&origin);
        Ok(match part {
            Part::Fixed(value) if value != level && (value > level) == self.is_upper => (z * value).exp(),
            Part::Fixed(_) => Ball::zero(bits),
            Part::Gamma(law) => {
                let (shape, rate) = (Ball::new(&law.shape, bits), -z + &law.rate);
                let tail = if self.is_upper { gamma_q } else { gamma_p };
                tail(&shape, &(&rate * y)) * (rate / &law.rate).pow(&-&shape)
            }
            Part::Uniform(law) => {
                let y = y.clamp(&law.low, &law.high);
                let (from, to) = if self.is_upper { (y, &law.high) } else { (&law.low, y) };
                (z * from).exp() * (z * &(to.clone() - from)).exp_m1() / z / &law.width()
            }
            Part::Phases(law, mgfs) => {
                let upper = dot(&law.occupation(&Ball::new(y, bits)), mgfs) * (z * y).exp();
                if self.is_upper { upper } else { dot(&enclosed(&law.initial, bits), mgfs) - upper }
            }
            Part::Integrated(integrator, known) => self.integrated(integrator, &mut known.borrow_mut(), y)?,
        })
    }

    /// Where the hazard rate rises and is at least 2z, the upper tail is at most 2·e^(zy)·P(X > y).
    fn far_bound(&self, law: &Law, y: &Rational) -> Option<Ball> {
        let Law::Weibull(weibull) = law else { return None };
        let hazard = (y.clone() / &weibull.scale).to_f64().powf(weibull.shape.to_f64());
        let exponent = &self.z * y;
        (self.is_upper && hazard > LARGEST_HAZARD.max(2.1 * exponent.to_f64())).then(|| {
            let least = exponent.exp() * law.survival(&Ball::new(y, self.z.bits()));
            least.hull(&(&least * 2))
        })
    }

    fn integrated(&self, integrator: &Integrator, known: &mut BTreeMap<Rational, Ball>, y: &Rational) -> Outcome<Ball> {
        if let Some(value) = known.get(y).cloned().or_else(|| self.far_bound(&integrator.law, y)) {
            return Ok(value);
        }
        let (bits, origin) = (self.z.bits(), Rational::new());
        let neighbour = if self.is_upper { known.range(y..).next() } else { known.range(..y).next_back() };
        let place = neighbour.map(|(place, _)| place);
        let (from, to) = if self.is_upper { (y, place) } else { (place.unwrap_or(&origin), Some(y)) };
        let stretch = to.map(|to| (Ball::new(from, bits).hull(&Ball::new(to, bits)), to.clone() - from));
        let between = match stretch.filter(|(places, gap)| *gap > 0 && places.digits() > f64::from(bits) / 6.0) {
            Some((places, gap)) => (&self.z * &places).exp() * integrator.law.density(&places) * &gap,
            None => integrator
                .smooth_mean(&|x| Ok(vec![(x * &self.z).exp()]), from, to, &[])?
                .pop()
                .unwrap_or_else(|| Ball::zero(bits)),
        };
        let value = neighbour.iter().fold(between, |between, (_, value)| between + *value);
        known.insert(y.clone(), value.clone());
        Ok(value)
    }
}
