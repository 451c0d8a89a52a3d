//! Polynomials, and arithmetic modulo one whose leading coefficient is 1.

use ruincheck_numeric::Matrix;
use ruincheck_numeric::matrix::Entry;

/// The coefficients, from the constant upwards. There is at least one.
#[derive(Clone, Debug)]
pub(super) struct Polynomial<T>(pub(super) Vec<T>);

impl<T: Entry> Polynomial<T> {
    /// det(zI − A), by the recurrence of Faddeev and LeVerrier.
    pub(super) fn characteristic(matrix: &Matrix<T>) -> Self {
        let one = matrix[(0, 0)].integer(1);
        let (mut adjugate, mut coefficients) = (Matrix::identity(matrix.rows(), &one), vec![one.clone()]);
        for k in 1..=matrix.rows() {
            let product = matrix.times(&adjugate);
            let trace = (0..matrix.rows()).fold(one.integer(0), |sum, i| sum + &product[(i, i)]);
            let coefficient = -trace / &one.integer(k as i64);
            adjugate = product.shifted(&coefficient);
            coefficients.insert(0, coefficient);
        }
        Self(coefficients)
    }

    pub(super) fn degree(&self) -> usize {
        self.0.len() - 1
    }

    fn zero(&self) -> T {
        self.0[0].integer(0)
    }

    pub(super) fn scaled(&self, factor: &T) -> Self {
        Self(self.0.iter().map(|coefficient| coefficient.clone() * factor).collect())
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        let mut difference = self.0.clone();
        difference.resize(self.0.len().max(other.0.len()), self.zero());
        for (own, other) in difference.iter_mut().zip(&other.0) {
            *own += &-other.clone();
        }
        Self(difference)
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let mut product = vec![self.zero(); self.0.len() + other.degree()];
        for (i, own) in self.0.iter().enumerate() {
            product[i..].iter_mut().zip(&other.0).for_each(|(sum, other)| sum.add_product(own, other));
        }
        Self(product)
    }

    /// p(origin − z).
    pub(super) fn reflected(&self, origin: &T) -> Self {
        let line = Self(vec![origin.clone(), origin.integer(-1)]);
        let horner = |sum: Self, coefficient: &T| {
            let mut sum = sum.times(&line);
            sum.0[0] += coefficient;
            sum
        };
        self.0.iter().rev().skip(1).fold(Self(vec![self.0[self.degree()].clone()]), horner)
    }

    /// The quotient, and a remainder with as many coefficients as the modulus has degrees.
    pub(super) fn divided(self, modulus: &Self) -> (Self, Self) {
        let (order, zero, mut rest) = (modulus.degree(), self.zero(), self.0);
        rest.resize(rest.len().max(order + 1), zero);
        for top in (order..rest.len()).rev() {
            let factor = -rest[top].clone();
            rest[top - order..top].iter_mut().zip(&modulus.0).for_each(|(sum, term)| sum.add_product(&factor, term));
        }
        (Self(rest.split_off(order)), Self(rest))
    }

    pub(super) fn modulo(self, modulus: &Self) -> Self {
        self.divided(modulus).1
    }

    fn times_z(mut self, modulus: &Self) -> Self {
        self.0.insert(0, self.zero());
        self.modulo(modulus)
    }

    /// The x with divisor·x ≡ self, unless the divisor shares a root with the modulus.
    pub(super) fn over(&self, divisor: &Self, modulus: &Self) -> Option<Self> {
        let first = divisor.clone().modulo(modulus);
        let multiples = std::iter::successors(Some(first), |last| Some(last.clone().times_z(modulus)));
        let rows = multiples.take(modulus.degree()).map(|multiple| multiple.0).collect();
        Matrix::from_rows(rows)?.transpose().solve_column(&self.clone().modulo(modulus).0).map(Self)
    }

    /// e^(2ᵏ·step·z) modulo this polynomial, from so many terms of the series of e^(step·z).
    pub(super) fn exponential(&self, step: &T, terms: usize, squarings: u32) -> Self {
        let one = step.integer(1);
        let horner = |sum: Self, k: usize| {
            let mut sum = sum.times_z(self).scaled(&(step.clone() / &one.integer(k as i64)));
            sum.0[0] += &one;
            sum
        };
        let series = (1..=terms).rev().fold(Self(vec![one.clone()]), horner);
        (0..squarings).fold(series, |power, _| power.times(&power).modulo(self))
    }
}
