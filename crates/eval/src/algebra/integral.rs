//! Integrals of polynomials times exponentials, piece by piece.
//!
//! p(x)·e^(kx) has the antiderivative q(x)·e^(kx) with q′ + k·q = p. An infinite end needs the sign
//! of k from the domain. A real power of x is allowed from 0 to ∞, where it gives Γ.

use ruincheck_syntax::Operator;

use super::atom::{AtomId, Limit, Variable};
use super::elementary::ExponentId;
use super::fraction::Fraction;
use super::signs::Signs;
use super::value::Body;
use super::{Algebra, Formula, Symbolic};

impl Algebra<'_> {
    pub(super) fn integral(&self, body: Body, from: &Symbolic, to: &Symbolic) -> Option<Symbolic> {
        let is_ordered = self.are_in_order(from, to);
        if !is_ordered && self.are_in_order(to, from) {
            return self.integral(body, to, from)?.map(&|value| Some(value.negated()));
        }
        // The ends have no weight, so the variable may be taken to lie strictly between them.
        let limit = |end: &Symbolic| Some(Limit { at: end.number().filter(|_| is_ordered)?.clone(), open: true });
        let x = self.new_variable(Variable { low: limit(from), high: limit(to), near: None })?;
        let noted = self.undecided.borrow().len();
        let integrand = body(self.of_atom(x));
        let gaps = self.undecided.borrow()[noted..].to_vec();
        if let Some(kink) = gaps.iter().find_map(|gap| self.zero_between(gap, x, from, to)) {
            return self.operate(Operator::Add, &self.integral(body, from, &kink)?, &self.integral(body, &kink, to)?);
        }
        integrand?.map(&|integrand| {
            let (top, bottom) = integrand.sides();
            let terms =
                top.numerator.iter().map(|(exponent, weight)| self.term_integral(*exponent, weight, x, from, to));
            if self.depends(&bottom, x) { None } else { self.divide(&self.sum(terms)?, &bottom) }
        })
    }

    fn are_in_order(&self, a: &Symbolic, b: &Symbolic) -> bool {
        match (a, b) {
            (Symbolic::Number(a), Symbolic::Number(b)) => self.is_at_most(a, b),
            (Symbolic::Infinite { negative: true }, _) | (_, Symbolic::Infinite { negative: false }) => true,
            _ => false,
        }
    }

    /// Where a quantity that is linear in x changes its sign, if that is always in the range.
    fn zero_between(&self, gap: &Formula, x: AtomId, from: &Symbolic, to: &Symbolic) -> Option<Symbolic> {
        let (offset, slope) = self.linear(gap, x).filter(|line| self.signs(&line.1).is_strict())?;
        let zero = self.divide(&offset.negated(), &slope)?.into();
        let is_new = !self.equal(&zero, from) && !self.equal(&zero, to);
        (is_new && self.are_in_order(from, &zero) && self.are_in_order(&zero, to)).then_some(zero)
    }

    /// The coefficients of a polynomial in x.
    fn polynomial(&self, formula: &Formula, x: AtomId) -> Option<Vec<Formula>> {
        self.by_powers(formula, x).filter(|coefficients| coefficients.iter().all(|it| !self.depends(it, x)))
    }

    fn linear(&self, formula: &Formula, x: AtomId) -> Option<(Formula, Formula)> {
        let mut coefficients = self.polynomial(formula, x).filter(|all| all.len() <= 2)?.into_iter();
        Some((coefficients.next()?, coefficients.next().unwrap_or_default()))
    }

    fn term_integral(
        &self,
        exponent: ExponentId,
        weight: &Fraction,
        x: AtomId,
        from: &Symbolic,
        to: &Symbolic,
    ) -> Option<Formula> {
        let exponent = self.exponent(exponent);
        let Some((offset, rate)) = self.linear(&exponent, x) else {
            let is_half_line = from.number()?.is_zero() && matches!(to, Symbolic::Infinite { negative: false });
            return if is_half_line { self.gamma_integral(&exponent, weight, x) } else { None };
        };
        let primitive = self.antiderivative(self.polynomial(&weight.clone().into(), x)?, &rate)?;
        let at = |end: &Symbolic| match end {
            Symbolic::Infinite { negative } => {
                self.is(&rate, if *negative { Signs::POSITIVE } else { Signs::NEGATIVE }).then(Formula::default)
            }
            _ => {
                let growth = self.exp(&self.add(&offset, &self.multiply(&rate, end.number()?)?)?)?;
                self.multiply(&self.horner(&primitive, end.number()?)?, &growth)
            }
        };
        self.subtract(&at(to)?, &at(from)?)
    }

    /// The q with q′ + rate·q = p.
    fn antiderivative(&self, mut p: Vec<Formula>, rate: &Formula) -> Option<Vec<Formula>> {
        if rate.is_zero() {
            let raised = p.iter().zip(1..).map(|(coefficient, power)| self.scaled(coefficient, (1, power)));
            return [Some(Formula::default())].into_iter().chain(raised).collect();
        }
        let mut carried = Formula::default();
        for (power, coefficient) in p.iter_mut().enumerate().rev() {
            *coefficient = self.divide(&self.subtract(coefficient, &carried)?, rate)?;
            carried = self.scaled(coefficient, power)?;
        }
        Some(p)
    }

    /// ∫₀^∞ xᵃ⁻¹ e^(−kx) dx = Γ(a) / kᵃ, for positive a and k.
    fn gamma_integral(&self, exponent: &Formula, weight: &Fraction, x: AtomId) -> Option<Formula> {
        let log = self.as_atom(&self.log_abs(&self.of_atom(x))?)?;
        let [rest, power] = <[Formula; 2]>::try_from(self.by_powers(exponent, log)?).ok()?;
        let (offset, rate) = self.linear(&rest, x).filter(|line| self.is(&line.1, Signs::NEGATIVE))?;
        let lowest = weight.power_of(self.atom_factor(x));
        let (_, weight) = weight.parted(|id, _| id == self.atom_factor(x));
        let coefficients = self.polynomial(&weight.into(), x).filter(|_| !self.depends(&power, x))?;
        let terms = coefficients.iter().zip(lowest + 1..).map(|(coefficient, whole)| {
            let shape = self.shifted(&power, whole).filter(|shape| self.is(shape, Signs::POSITIVE))?;
            self.divide(&self.multiply(coefficient, &self.gamma(&shape)?)?, &self.power(&rate.negated(), &shape)?)
        });
        self.multiply(&self.sum(terms)?, &self.exp(&offset)?)
    }
}
