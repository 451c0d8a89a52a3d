//! Matrix forms for a phase-type law (α, T) with exit rates τ.
//!
//! With p = α·e^(Tt), u = (zI − T)⁻¹τ and U = (−T)⁻¹:
//!
//! ```text
//! E[e^(zV); D < t] = e^(zt)·αu − pu     E V = t − (α − p)U1     E V² = t² − 2t·αU1 + 2(α − p)U²1
//! ```
//!
//! Only u depends on z, so the exponential is computed once. A negative z may be an eigenvalue of T,
//! so there the absorbing state is given the rate z, inside the exponential. All is in enclosures.

use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, MethodAbout, Pace};
use ruincheck_law::{Law, PhaseType};
use ruincheck_numeric::matrix::dot;
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Matrix, Outcome};

use super::{Need, Route, Variable, enclosed, phases, total};

pub(in crate::lundberg) const MATRIX: Route = Route {
    about: MethodAbout {
        name: "matrix exponential",
        derivation: "matrix form",
        covers: "phase-type laws",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    basis: Basis::Proven,
    spare_digits: 1500,
    is_costly: false,
    covers,
    lead: |law, time, effort| Ok(Box::new(Lead::new(phases(law)?, time, effort.bits()))),
    whole: |law, effort| {
        let law = phases(law)?;
        Ok(Box::new(Whole { resolvent: Resolvent::new(&law, effort.bits()), law }))
    },
};

/// The matrix forms of a longer Erlang law would take too long to run at every point.
const LARGEST_SHAPE: u32 = 64;

fn covers(law: &Law, _: Need) -> bool {
    let is_long = law.gamma_terms().is_some_and(|terms| terms[0].1.shape > LARGEST_SHAPE);
    !is_long && law.as_phase_type().is_some()
}

/// Solves with zI − T.
pub(in crate::lundberg) struct Resolvent {
    pub(in crate::lundberg) initial: Vec<Ball>,
    generator: Matrix<Ball>,
    exits: Vec<Ball>,
    is_triangular: bool,
}

impl Resolvent {
    pub(in crate::lundberg) fn new(law: &PhaseType, bits: u32) -> Self {
        Self {
            initial: enclosed(&law.initial, bits),
            generator: law.generator.enclose(bits),
            exits: enclosed(&law.exit_rates(), bits),
            is_triangular: (0..law.order()).all(|i| law.generator.row(i)[..i].iter().all(Rational::is_zero)),
        }
    }

    fn solve(&self, z: &Ball, column: &[Ball]) -> Outcome<Vec<Ball>> {
        if !self.is_triangular {
            let solution = self.generator.map(|entry| -entry).shifted(z).solve_column(column);
            return solution.ok_or_else(|| Failure::imprecise("the generator is too close to singular"));
        }
        let mut solution = column.to_vec();
        for i in (0..column.len()).rev() {
            let (row, (unknown, known)) = (self.generator.row(i), solution.split_at_mut(i + 1));
            for (rate, value) in row[i + 1..].iter().zip(&*known).filter(|(rate, _)| !rate.is_zero()) {
                unknown[i].add_product(rate, value);
            }
            unknown[i] /= z - &row[i];
        }
        Ok(solution)
    }

    /// E e^(−zX) from each phase.
    pub(in crate::lundberg) fn transforms(&self, z: &Ball) -> Outcome<Vec<Ball>> {
        self.solve(z, &self.exits)
    }
}

struct Whole {
    law: PhaseType,
    resolvent: Resolvent,
}

impl Variable for Whole {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        Law::PhaseType(self.law.clone()).moment(k, 64)
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        Ok(dot(&self.resolvent.initial, &self.resolvent.transforms(&-z)?))
    }
}

struct Lead {
    law: PhaseType,
    resolvent: Resolvent,
    time: Ball,
    /// p.
    alive: Vec<Ball>,
    missing: Ball,
    absorbed: Ball,
}

impl Lead {
    fn new(law: PhaseType, time: &Rational, bits: u32) -> Self {
        let time = Ball::new(time, bits);
        let mut alive = law.occupation(&time);
        let absorbed = alive.remove(law.order());
        Self { resolvent: Resolvent::new(&law, bits), law, time, missing: total(&alive), alive, absorbed }
    }

    fn mgf_inside_exponential(&self, z: &Ball) -> Ball {
        let (order, bits) = (self.law.order(), self.time.bits());
        let mut generator = self.law.absorbing_generator().enclose(bits);
        generator[(order, order)] = z.clone();
        let start = [self.resolvent.initial.clone(), vec![Ball::zero(bits)]].concat();
        generator.scaled(&self.time).exp_after_row(&start).remove(order)
    }
}

impl Variable for Lead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        if k == 0 {
            return Ok(Estimate::proven(self.absorbed.clone()));
        }
        let (t, zero, initial) = (&self.time, Ball::zero(self.time.bits()), &self.resolvent.initial);
        let spent = |column: &[Ball]| dot(initial, column) - dot(&self.alive, column);
        let means = self.resolvent.solve(&zero, &vec![&zero + 1; initial.len()])?;
        Ok(Estimate::proven(match k {
            1 => t - spent(&means),
            _ => t.square() - dot(initial, &means) * t * 2 + spent(&self.resolvent.solve(&zero, &means)?) * 2,
        }))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        if !z.is_positive() {
            return Ok(self.mgf_inside_exponential(z));
        }
        let transforms = self.resolvent.transforms(z)?;
        Ok((z * &self.time).exp() * dot(&self.resolvent.initial, &transforms) - dot(&self.alive, &transforms))
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(self.missing.clone())
    }
}
