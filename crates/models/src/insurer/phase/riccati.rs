//! The Riccati equation sα + SX + XT + XtβX = 0 of claims (α, T, t) and waits (β, S, s).
//!
//! In its least solution, Xᵢⱼ is the probability that from phase i of a wait the loss ever passes
//! its starting level, and does so in phase j of a claim. The doubling algorithm of Guo, Lin and Xu
//! finds it at a quadratic rate, and Smith's doubling solves the equation of a Newton step.

use rug::Rational;
use ruincheck_law::PhaseType;
use ruincheck_numeric::matrix::Entry;
use ruincheck_numeric::{Deadline, Failure, Magnitude, Matrix, Outcome};

use super::Phases;

/// A phase-type law in some arithmetic.
#[derive(Clone)]
pub(super) struct Chain<T> {
    pub(super) initial: Vec<T>,
    pub(super) generator: Matrix<T>,
    pub(super) exits: Vec<T>,
}

impl<T> Chain<T> {
    pub(super) fn of(law: &PhaseType, round: &dyn Fn(&Rational) -> T) -> Self {
        Self {
            initial: law.initial.iter().map(round).collect(),
            generator: law.generator.map(round),
            exits: law.exit_rates().iter().map(round).collect(),
        }
    }
}

impl<T: Entry> Chain<T> {
    /// The generator of the chain that starts again, in these phases, whenever it ends.
    pub(super) fn restarted(&self, phases: &[T]) -> Matrix<T> {
        self.generator.plus(&outer(&self.exits, phases))
    }
}

#[derive(Clone)]
pub(super) struct Riccati<T> {
    pub(super) claims: Chain<T>,
    pub(super) waits: Chain<T>,
    /// The pole of the Cayley transform, which no rate exceeds.
    pole: T,
    bits: u32,
    deadline: Deadline,
}

fn outer<T: Entry>(column: &[T], row: &[T]) -> Matrix<T> {
    Matrix::from_fn(column.len(), row.len(), |i, j| column[i].clone() * &row[j])
}

fn size<T: Entry>(matrix: &Matrix<T>) -> Magnitude {
    matrix.entries().iter().fold(Magnitude::ZERO, |sum, entry| sum + entry.least_magnitude())
}

pub(super) fn unsolved() -> Failure {
    Failure::unreached("the equation of the ladder heights is too close to singular")
}

impl<T: Entry> Riccati<T> {
    /// `round` gives numbers of `bits` bits.
    pub(super) fn new(phases: &Phases, round: &dyn Fn(&Rational) -> T, bits: u32, deadline: Deadline) -> Self {
        let pole = round(&phases.waits.fastest_rate().max(1.into()));
        Self { claims: Chain::of(&phases.claims, round), waits: Chain::of(&phases.waits, round), pole, bits, deadline }
    }

    /// The equation for E e^(−qτ), where `size` is |q|.
    pub(super) fn discounted(&self, q: &T, size: &T) -> Self {
        let waits = Chain { generator: self.waits.generator.shifted(&-q.clone()), ..self.waits.clone() };
        Self { waits, pole: self.pole.clone() + size, ..self.clone() }
    }

    pub(super) fn residual(&self, x: &Matrix<T>) -> Matrix<T> {
        let Self { claims, waits, .. } = self;
        let linear = waits.generator.times(x).plus(&x.times(&claims.generator));
        let quadratic = outer(&x.times_column(&claims.exits), &x.after_row(&waits.initial));
        linear.plus(&quadratic).plus(&outer(&waits.exits, &claims.initial))
    }

    /// pole·I − generator.
    fn pencil(&self, generator: &Matrix<T>) -> Matrix<T> {
        generator.map(|entry| -entry.clone()).shifted(&self.pole)
    }

    fn twice_pole(&self) -> T {
        self.pole.clone() + &self.pole
    }

    /// The Cayley transform, from the inverse of the pencil.
    fn cayley(&self, resolvent: &Matrix<T>) -> Matrix<T> {
        resolvent.scaled(&self.twice_pole()).shifted(&self.pole.integer(-1))
    }

    /// Whether these two powers leave nothing to add.
    fn is_spent(&self, left: &Matrix<T>, right: &Matrix<T>) -> Outcome<bool> {
        self.deadline.check()?;
        Ok(size(left) * size(right) < Magnitude::power_of_two(-i64::from(self.bits)))
    }

    pub(super) fn least_solution(&self) -> Outcome<Matrix<T>> {
        let Self { claims, waits, pole, .. } = self;
        let invert = |matrix: Matrix<T>| matrix.inverse().ok_or_else(unsolved);
        let (arrival, ending) = (outer(&waits.exits, &claims.initial), outer(&claims.exits, &waits.initial));
        let claim_resolvent = invert(self.pencil(&claims.generator))?;
        let (up, down) = (arrival.times(&claim_resolvent), claim_resolvent.times(&ending));
        let wait_resolvent = invert(self.pencil(&waits.generator).minus(&up.times(&ending)))?;
        // The dual equation, with claims and waits exchanged, is solved along the way.
        let (mut x, mut dual) = (wait_resolvent.times(&up), down.times(&wait_resolvent));
        let mut right = self.cayley(&claim_resolvent.plus(&down.times(&x)));
        let mut left = self.cayley(&wait_resolvent);
        (x, dual) = (x.scaled(&self.twice_pole()), dual.scaled(&self.twice_pole()));
        for _ in 0..self.bits {
            if self.is_spent(&left, &right)? {
                return Ok(x);
            }
            let returns = invert(Matrix::identity(x.rows(), pole).minus(&x.times(&dual)))?;
            let (ahead, onward) = (left.times(&returns), x.times(&right));
            let back = right.times(&dual).times(&returns);
            (x, dual) = (x.plus(&ahead.times(&onward)), dual.plus(&back.times(&left)));
            (left, right) = (ahead.times(&left), right.times(&right).plus(&back.times(&onward)));
        }
        Err(unsolved())
    }

    pub(super) fn linearised(&self, x: &Matrix<T>) -> Outcome<Linearised<T>> {
        let Self { claims, waits, .. } = self;
        let resolvent = |generator: Matrix<T>| self.pencil(&generator).inverse().ok_or_else(unsolved);
        let left = resolvent(waits.generator.plus(&outer(&x.times_column(&claims.exits), &waits.initial)))?;
        let right = resolvent(claims.restarted(&x.after_row(&waits.initial)))?;
        let (mut powers, mut next) = (Vec::new(), (self.cayley(&left), self.cayley(&right)));
        for _ in 0..self.bits {
            if self.is_spent(&next.0, &next.1)? {
                return Ok(Linearised { left: left.scaled(&self.twice_pole()), right, powers });
            }
            let squares = (next.0.times(&next.0), next.1.times(&next.1));
            powers.push(std::mem::replace(&mut next, squares));
        }
        Err(unsolved())
    }
}

/// The equation near a solution.
pub(super) struct Linearised<T> {
    left: Matrix<T>,
    right: Matrix<T>,
    powers: Vec<(Matrix<T>, Matrix<T>)>,
}

impl<T: Entry> Linearised<T> {
    /// The change of X that lowers the residual by so much.
    pub(super) fn step(&self, residual: &Matrix<T>) -> Matrix<T> {
        let first = self.left.times(residual).times(&self.right);
        self.powers.iter().fold(first, |sum, (left, right)| sum.plus(&left.times(&sum).times(right)))
    }
}
