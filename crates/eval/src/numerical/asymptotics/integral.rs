//! The integral of an expansion from t to ∞.
//!
//! Where t·f falls at least like a power of t, l'Hôpital's rule gives ∫ f ~ −f/(log(t·f))′.

use super::expansion::{Expansion, Truncated};
use super::monomial::Monomial;

impl Truncated {
    pub(super) fn tail_integral(self, f: &Expansion) -> Option<Expansion> {
        let t = Monomial::under_logarithms(0);
        let slope = self.logarithmic_slope(&f.scale.times(&t, self.precision)?)?;
        if !slope.sign()?.is_lt() || slope.scale.compare(&t.reciprocal())?.is_lt() {
            return None;
        }
        let leading = self.quotient(f, &slope.negated())?;
        let coefficient = Expansion::constant(self.eventually(leading.leading_coefficient()?));
        Some(Expansion { scale: leading.scale, ..coefficient })
    }

    /// (log m)′.
    fn logarithmic_slope(self, monomial: &Monomial) -> Option<Expansion> {
        monomial.logarithm().into_iter().try_fold(Expansion::default(), |total, (weight, logarithm)| {
            let slope = match logarithm.depth_of_logarithm() {
                Some(depth) => Monomial::logarithms_multiplied(depth).reciprocal().into(),
                None => self.product(&self.logarithmic_slope(&logarithm)?, &logarithm.into())?,
            };
            self.sum(&total, &self.product(&slope, &Expansion::constant(weight))?)
        })
    }
}
