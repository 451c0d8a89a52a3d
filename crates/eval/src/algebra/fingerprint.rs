//! Values modulo a prime at one scattered point. They tell most unequal formulas apart without any
//! expansion, and never count as evidence of equality.

use rug::Integer;

use super::formula::Sum;
use super::fraction::Fraction;
use super::polynomial::{Monomial, Polynomial};
use super::{Algebra, Formula};

const PRIME: u32 = 4_294_967_291;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Residue(u64);

impl Residue {
    fn of_integer(value: &Integer) -> Self {
        Self(value.mod_u(PRIME).into())
    }

    /// The value that stands for the atom or exponential with this number.
    fn scattered(number: usize) -> Self {
        Self(2_718_281_829).pow(number as u64 * number as u64 + 1).plus(Self(number as u64))
    }

    fn plus(self, other: Self) -> Self {
        Self((self.0 + other.0) % u64::from(PRIME))
    }

    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0 % u64::from(PRIME))
    }

    fn pow(self, exponent: u64) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self(1), |power, bit| {
            let square = power.times(power);
            if exponent >> bit & 1 == 1 { square.times(self) } else { square }
        })
    }

    pub(super) fn of_polynomial(polynomial: &Polynomial) -> Self {
        let atoms = polynomial.atoms().last().map_or(0, |last| last.0 + 1);
        let point: Vec<Self> = (0..atoms).map(|atom| Self::scattered(2 * atom)).collect();
        let term = |(monomial, coefficient): (&Monomial, &Integer)| {
            let powers = monomial.powers().map(|(atom, power)| point[atom.0].pow(power.into()));
            powers.fold(Self::of_integer(coefficient), Self::times)
        };
        polynomial.terms().iter().map(term).fold(Self(0), Self::plus)
    }
}

impl Algebra<'_> {
    /// `None` for a quotient of sums, whose equal forms need not share one.
    pub(super) fn fingerprint(&self, formula: &Formula) -> Option<Residue> {
        let terms: &Sum = formula.as_sum()?;
        let term = |(exponent, fraction): (_, &Fraction)| {
            self.fraction_residue(fraction).times(Residue::scattered(2 * exponent + 1))
        };
        Some(terms.iter().map(|(exponent, fraction)| term((exponent.0, fraction))).fold(Residue(0), Residue::plus))
    }

    fn fraction_residue(&self, fraction: &Fraction) -> Residue {
        let mut sides = [fraction.coefficient.numer(), fraction.coefficient.denom()].map(Residue::of_integer);
        for (&id, &power) in &fraction.powers {
            let side = &mut sides[usize::from(power < 0)];
            *side = side.times(self.factor(id).residue.pow(power.unsigned_abs().into()));
        }
        sides[0].times(sides[1].pow(u64::from(PRIME) - 2))
    }

    /// Whether two formulas are the same function of the atoms.
    pub(super) fn same(&self, a: &Formula, b: &Formula) -> bool {
        let may_agree = || self.fingerprint(a).zip(self.fingerprint(b)).is_none_or(|(a, b)| a == b);
        a == b || (may_agree() && self.subtract(a, b).is_some_and(|difference| difference.is_zero()))
    }
}
