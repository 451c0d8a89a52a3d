//! Sums of fractions times exponentials, their quotients, and the four operations on them.

use std::collections::BTreeMap;

use rug::Rational;

use super::Algebra;
use super::atom::AtomId;
use super::elementary::ExponentId;
use super::fraction::Fraction;

/// Σ cᵢ·exp(Eᵢ), with distinct exponents and no zero coefficient. Each term keeps its own
/// denominator, which spares multiplying out the gaps between all pairs of rates.
pub(super) type Sum = BTreeMap<ExponentId, Fraction>;

/// `==` compares forms. [`Algebra::same`] compares values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Formula {
    pub(super) numerator: Sum,
    /// Present only when it has several terms.
    pub(super) denominator: Option<Sum>,
}

impl From<Sum> for Formula {
    fn from(numerator: Sum) -> Self {
        Self { numerator, denominator: None }
    }
}

impl From<Fraction> for Formula {
    fn from(fraction: Fraction) -> Self {
        Self::term(ExponentId::ZERO, fraction)
    }
}

impl Formula {
    pub fn constant(value: impl Into<Rational>) -> Self {
        Fraction::constant(value).into()
    }

    pub(super) fn term(exponent: ExponentId, coefficient: Fraction) -> Self {
        if coefficient.is_zero() { Self::default() } else { Sum::from([(exponent, coefficient)]).into() }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.numerator.is_empty()
    }

    pub(super) fn as_sum(&self) -> Option<&Sum> {
        self.denominator.is_none().then_some(&self.numerator)
    }

    pub(super) fn as_term(&self) -> Option<(ExponentId, &Fraction)> {
        let (exponent, coefficient) = self.as_sum().filter(|sum| sum.len() == 1)?.first_key_value()?;
        Some((*exponent, coefficient))
    }

    pub(super) fn as_fraction(&self) -> Option<&Fraction> {
        self.as_term().filter(|term| term.0 == ExponentId::ZERO).map(|term| term.1)
    }

    pub fn as_constant(&self) -> Option<Rational> {
        let constant = self.as_fraction().filter(|fraction| fraction.powers.is_empty());
        constant.map(|fraction| fraction.coefficient.clone()).or_else(|| self.is_zero().then(Rational::new))
    }

    pub(super) fn as_integer(&self) -> Option<i32> {
        self.as_constant().filter(Rational::is_integer)?.numer().to_i32()
    }

    pub(super) fn negated(&self) -> Self {
        let numerator = self.numerator.iter().map(|(exponent, fraction)| (*exponent, fraction.negated())).collect();
        Self { numerator, denominator: self.denominator.clone() }
    }

    /// The numerator and the denominator.
    pub(super) fn sides(&self) -> (Self, Self) {
        (self.numerator.clone().into(), self.denominator.clone().map_or_else(|| Self::constant(1), Self::from))
    }
}

impl Algebra<'_> {
    fn add_term(&self, sum: &mut Sum, exponent: ExponentId, coefficient: &Fraction) -> Option<()> {
        let total = self.fraction_sum(&sum.remove(&exponent).unwrap_or_default(), coefficient)?;
        if !total.is_zero() {
            sum.insert(exponent, total);
        }
        Some(())
    }

    fn sum_product(&self, a: &Sum, b: &Sum) -> Option<Sum> {
        let mut product = Sum::new();
        for (left, x) in a {
            for (right, y) in b {
                let (exponent, released) = self.exponent_sum(*left, *right)?;
                self.add_term(&mut product, exponent, &x.times(y)?.times(&released)?)?;
            }
        }
        Some(product)
    }

    fn quotient(&self, numerator: Sum, denominator: Sum) -> Option<Formula> {
        let (exponent, coefficient) = denominator.first_key_value()?;
        if numerator.is_empty() {
            return Some(Formula::default());
        }
        if denominator.len() > 1 {
            return Some(Formula { numerator, denominator: Some(denominator) });
        }
        let inverse = self.exp(&self.exponent(*exponent).negated())?;
        let scaled = self.sum_product(&numerator, &Formula::from(coefficient.pow(-1)?).numerator)?;
        self.sum_product(&scaled, &inverse.numerator).map(Formula::from)
    }

    pub fn add(&self, a: &Formula, b: &Formula) -> Option<Formula> {
        if a.is_zero() || b.is_zero() {
            return Some(if a.is_zero() { b } else { a }.clone());
        }
        if a.denominator != b.denominator {
            let ((a_top, a_bottom), (b_top, b_bottom)) = (a.sides(), b.sides());
            let top = self.add(&self.multiply(&a_top, &b_bottom)?, &self.multiply(&b_top, &a_bottom)?)?;
            return self.quotient(top.numerator, self.multiply(&a_bottom, &b_bottom)?.numerator);
        }
        self.budget.spend(a.numerator.len())?;
        let mut numerator = a.numerator.clone();
        for (exponent, coefficient) in &b.numerator {
            self.add_term(&mut numerator, *exponent, coefficient)?;
        }
        let denominator = a.denominator.clone().filter(|_| !numerator.is_empty());
        Some(Formula { numerator, denominator })
    }

    pub fn subtract(&self, a: &Formula, b: &Formula) -> Option<Formula> {
        self.add(a, &b.negated())
    }

    pub(super) fn multiply(&self, a: &Formula, b: &Formula) -> Option<Formula> {
        let numerator = self.sum_product(&a.numerator, &b.numerator)?;
        match (&a.denominator, &b.denominator) {
            (None, None) => Some(numerator.into()),
            (Some(only), None) | (None, Some(only)) => self.quotient(numerator, only.clone()),
            (Some(first), Some(second)) => self.quotient(numerator, self.sum_product(first, second)?),
        }
    }

    pub(super) fn divide(&self, a: &Formula, b: &Formula) -> Option<Formula> {
        let (top, bottom) = b.sides();
        self.multiply(a, &self.quotient(bottom.numerator, top.numerator)?)
    }

    pub(super) fn scaled(&self, formula: &Formula, factor: impl Into<Rational>) -> Option<Formula> {
        self.multiply(formula, &Formula::constant(factor))
    }

    pub(super) fn shifted(&self, formula: &Formula, shift: impl Into<Rational>) -> Option<Formula> {
        self.add(formula, &Formula::constant(shift))
    }

    /// 1 − `formula`.
    pub(super) fn complement(&self, formula: &Formula) -> Option<Formula> {
        self.shifted(&formula.negated(), 1)
    }

    pub(super) fn sum(&self, terms: impl IntoIterator<Item = Option<Formula>>) -> Option<Formula> {
        terms.into_iter().try_fold(Formula::default(), |total, term| self.add(&total, &term?))
    }

    pub(super) fn product(&self, factors: impl IntoIterator<Item = Option<Formula>>) -> Option<Formula> {
        factors.into_iter().try_fold(Formula::constant(1), |total, factor| self.multiply(&total, &factor?))
    }

    /// 0⁰ is 1.
    pub(super) fn integer_power(&self, base: &Formula, exponent: i32) -> Option<Formula> {
        if let Some((inner, coefficient)) = base.as_term() {
            let exponential = self.exp(&self.scaled(&self.exponent(inner), exponent)?)?;
            return self.multiply(&coefficient.pow(exponent)?.into(), &exponential);
        }
        let factors = (0..exponent.unsigned_abs()).map(|_| self.budget.spend(1).map(|()| base.clone()));
        let power = self.product(factors)?;
        if exponent < 0 { self.divide(&Formula::constant(1), &power) } else { Some(power) }
    }

    /// The coefficients of the powers of an atom, from the constant up. Exponentials, the other
    /// atoms and a denominator of several terms all count as constants.
    pub(super) fn by_powers(&self, formula: &Formula, atom: AtomId) -> Option<Vec<Formula>> {
        let mut sums = vec![Sum::new()];
        for (exponent, fraction) in &formula.numerator {
            let coefficients = self.fraction_by_powers(fraction, atom)?;
            sums.resize(sums.len().max(coefficients.len()), Sum::new());
            for (sum, coefficient) in sums.iter_mut().zip(coefficients).filter(|pair| !pair.1.is_zero()) {
                sum.insert(*exponent, coefficient);
            }
        }
        let over = |sum: Sum| match &formula.denominator {
            Some(denominator) => self.quotient(sum, denominator.clone()),
            None => Some(sum.into()),
        };
        sums.into_iter().map(over).collect()
    }

    /// Σ cₖ·xᵏ.
    pub(super) fn horner(&self, coefficients: &[Formula], x: &Formula) -> Option<Formula> {
        coefficients.iter().rev().try_fold(Formula::default(), |total, next| self.add(&self.multiply(&total, x)?, next))
    }
}
