//! The phase-type law: the time until a Markov chain is absorbed.
//!
//! With the initial row α, the generator T and the exit rates t = −T·1, the density is α·e^(Tx)·t.

mod structure;

use rug::Rational;
use ruincheck_numeric::matrix::dot;
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Failure, Matrix, Outcome};

use super::FastLaw;
use super::family::{Family, Tail, infinite_mgf};
use crate::facts::Facts;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PhaseType {
    pub initial: Vec<Rational>,
    pub generator: Matrix<Rational>,
}

impl PhaseType {
    /// Whether the chain cannot be left within its first `k` jumps.
    pub(crate) fn needs_jumps(&self, k: u32) -> bool {
        let exits = self.exit_rates();
        let rows = std::iter::successors(Some(self.initial.clone()), |row| Some(self.generator.after_row(row)));
        rows.take(k as usize).all(|row| ruincheck_numeric::matrix::dot(&row, &exits) == 0)
    }

    pub fn order(&self) -> usize {
        self.initial.len()
    }

    /// The rate of absorption from each phase.
    pub fn exit_rates(&self) -> Vec<Rational> {
        (0..self.order()).map(|i| -self.generator.row(i).iter().sum::<Rational>()).collect()
    }

    /// The greatest rate at which a phase is left.
    pub fn fastest_rate(&self) -> Rational {
        (0..self.order()).map(|i| -self.generator[(i, i)].clone()).max().unwrap_or_default()
    }

    /// The generator of the whole chain, whose last state is the absorbing one.
    pub fn absorbing_generator(&self) -> Matrix<Rational> {
        let (order, exits) = (self.order(), self.exit_rates());
        Matrix::from_fn(order + 1, order + 1, |i, j| match (i < order, j < order) {
            (true, true) => self.generator[(i, j)].clone(),
            (true, false) => exits[i].clone(),
            (false, _) => Rational::new(),
        })
    }

    /// The probability of each phase at time x, and last that of having been absorbed.
    pub fn occupation(&self, x: &Ball) -> Vec<Ball> {
        // Rounding a diagonal entry leaks mass at the pace of the fastest rate.
        let stiffness = (x * &self.fastest_rate()).magnitude().log2().clamp(0.0, 8192.0);
        let bits = x.bits() + stiffness as u32 + 4;
        let start: Vec<_> = self.initial.iter().map(|p| Ball::new(p, bits)).chain([Ball::zero(bits)]).collect();
        self.absorbing_generator().enclose(bits).scaled(x).exp_after_row(&start)
    }

    /// Whether the uncertainty of x, entered into each rate apart, would cost many digits.
    fn is_stiff_at(&self, x: &Ball) -> bool {
        !x.is_point() && x.to_f64() * self.fastest_rate().to_f64() > 1024.0
    }

    /// (−T − sI)⁻¹·column, if it is positive. For a column of ones, that is so just when the mgf is finite at s.
    fn resolve(&self, s: &Rational, column: &[Rational]) -> Option<Vec<Rational>> {
        let solution = self.generator.shifted(s).map(|entry| -entry.clone()).solve_column(column)?;
        solution.iter().all(|entry| *entry > 0).then_some(solution)
    }

    fn ones(&self) -> Vec<Rational> {
        vec![Rational::from(1); self.order()]
    }
}

/// The rate at which an irreducible block of a generator loses mass.
fn decay_rate(block: &Matrix<Rational>, bits: u32) -> Estimate {
    let leak = |i| -block.row(i).iter().sum::<Rational>();
    if (1..block.rows()).all(|i| leak(i) == leak(0)) {
        return Estimate::Exact(leak(0));
    }
    let mut working = bits + 32;
    loop {
        // In a stiff block the rate is far below the norm.
        let rate = -block.enclose(working).leading_eigenvalue();
        if rate.digits() > f64::from(bits) * std::f64::consts::LOG10_2 || working > 8 * bits + 4096 {
            return Estimate::proven(rate);
        }
        working *= 2;
    }
}

impl Family for PhaseType {
    fn facts(&self) -> Facts {
        Facts { mgf_diverges_at_abscissa: true, has_all_moments: true, ..Facts::default() }
    }

    fn tail(&self, tail: Tail, x: &Ball) -> Ball {
        if self.is_stiff_at(x) {
            return x.monotone(|end, _| self.tail(tail, &Ball::point(end.clone())));
        }
        let occupation = self.occupation(x);
        let (transient, absorbed) = occupation.split_at(self.order());
        let states = if tail == Tail::Lower { absorbed } else { transient };
        states.iter().fold(Ball::zero(x.bits()), |sum, probability| sum + probability).with_bits(x.bits())
    }

    fn density(&self, x: &Ball) -> Ball {
        let flows = self.occupation(x).into_iter().zip(self.exit_rates()).filter(|(_, rate)| *rate > 0);
        flows.fold(Ball::zero(x.bits()), |sum, (probability, rate)| sum + probability * &rate).with_bits(x.bits())
    }

    fn moment(&self, k: u32, _: u32) -> Outcome<Estimate> {
        let next = |column: Vec<Rational>, i| {
            Some(self.resolve(&Rational::new(), &column)?.into_iter().map(|entry| entry * i).collect())
        };
        let column =
            (1..=k).try_fold(self.ones(), next).ok_or_else(|| Failure::invalid("the generator never absorbs"))?;
        Ok(Estimate::Exact(dot(&self.initial, &column)))
    }

    fn mgf(&self, s: &Rational, _: u32) -> Outcome<Estimate> {
        let column = self.resolve(s, &self.ones()).ok_or_else(|| infinite_mgf(s))?;
        Ok(Estimate::Exact(dot(&self.initial, &column) * s + 1))
    }

    fn mgf_abscissa(&self, bits: u32) -> Option<Estimate> {
        self.classes().iter().map(|class| decay_rate(&self.block(class), bits)).reduce(super::mixture::least)
    }

    fn laplace(&self, s: &ComplexBall) -> Option<ComplexBall> {
        let enclose = |entry: &Rational| ComplexBall::from(Ball::new(entry, s.bits()));
        let enclose_all = |entries: &[Rational]| entries.iter().map(enclose).collect::<Vec<_>>();
        let column =
            self.generator.map(|entry| -enclose(entry)).shifted(s).solve_column(&enclose_all(&self.exit_rates()));
        Some(
            column.map_or_else(|| ComplexBall::unbounded(s.bits()), |column| dot(&enclose_all(&self.initial), &column)),
        )
    }

    fn phase_type(&self) -> Option<PhaseType> {
        Some(self.reachable_part())
    }

    fn fast(&self) -> FastLaw {
        let rates: Vec<_> = (0..self.order()).map(|i| -self.generator[(i, i)].clone()).collect();
        let jumps = self.resolve(&Rational::new(), &rates).map(|column| dot(&self.initial, &column).to_f64());
        FastLaw::phase_type(self, jumps.unwrap_or(f64::INFINITY))
    }
}
