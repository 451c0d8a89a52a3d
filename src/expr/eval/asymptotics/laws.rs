//! The tails, densities and moment generating functions of constant laws, and of a deal's loss.

use rug::Rational;

use super::expansion::{Expansion, Truncated};
use crate::expr::builtin::{Function, LawQuantity};
use crate::expr::eval::Number;
use crate::law::{Gamma, Law};
use crate::model::Book;

impl Truncated {
    pub(super) fn of_law(self, quantity: LawQuantity, law: &Law, x: &Expansion) -> Option<Expansion> {
        if quantity != LawQuantity::Mgf && !x.sign()?.is_gt() {
            return None;
        }
        self.mixed(law.parts(), |part| match part.gamma_terms() {
            Some(terms) => self.mixed(terms, |gamma| self.of_gamma(quantity, &gamma, x)),
            None => match quantity {
                LawQuantity::Mgf => self.extreme_mgf(part.support(), x),
                LawQuantity::Cdf => self.complement(&self.survival(part, x)?),
                LawQuantity::Survival => self.survival(part, x),
                _ => self.density(part, x),
            },
        })
    }

    fn mixed<T>(self, parts: Vec<(Rational, T)>, value: impl Fn(T) -> Option<Expansion>) -> Option<Expansion> {
        let add = |total, (weight, part)| self.sum(&total, &self.scaled(&value(part)?, weight)?);
        parts.into_iter().try_fold(Expansion::default(), add)
    }

    fn of_gamma(self, quantity: LawQuantity, Gamma { shape, rate }: &Gamma, x: &Expansion) -> Option<Expansion> {
        let tail = |function| self.special(function, &[Expansion::exact(shape), self.scaled(x, rate)?]);
        match quantity {
            LawQuantity::Cdf => tail(Function::GammaP),
            LawQuantity::Survival => tail(Function::GammaQ),
            LawQuantity::Mgf => {
                let base = self.complement(&self.scaled(x, rate.clone().recip())?)?;
                base.sign()?.is_gt().then(|| self.raised(&base, &Number::exact(shape).negated()))?
            }
            _ => self.scaled(&self.gamma_density(&Number::exact(shape), &self.scaled(x, rate)?)?, rate),
        }
    }

    fn survival(self, law: &Law, x: &Expansion) -> Option<Expansion> {
        let over = |scale: &Rational| self.scaled(x, scale.clone().recip());
        match law {
            Law::Weibull(law) => self.exp(&self.raised(&over(&law.scale)?, &Number::exact(&law.shape))?.negated()),
            Law::Lomax(law) => self.raised(&self.shifted(&over(&law.scale)?, 1)?, &Number::exact(&law.shape).negated()),
            Law::Lognormal(law) => {
                self.special(Function::NormalCdf, &[self.standard_log(x, &law.mu, &law.sigma)?.negated()])
            }
            _ => self.light_tail(law, x),
        }
    }

    fn density(self, law: &Law, x: &Expansion) -> Option<Expansion> {
        let with_hazard = |hazard: Option<Expansion>| self.product(&hazard?, &self.survival(law, x)?);
        match law {
            Law::Weibull(weibull) => {
                let shape = Number::exact(&weibull.shape);
                let total = self.raised(&self.scaled(x, weibull.scale.clone().recip())?, &shape)?;
                with_hazard(self.quotient(&self.scaled(&total, &weibull.shape)?, x))
            }
            Law::Lomax(law) => with_hazard(self.quotient(&Expansion::exact(&law.shape), &self.shifted(x, &law.scale)?)),
            Law::Lognormal(law) => {
                let z = self.standard_log(x, &law.mu, &law.sigma)?;
                let bell = self.exp(&self.scaled(&self.product(&z, &z)?, (-1, 2))?)?;
                self.quotient(&bell, &self.product(&self.scaled(x, &law.sigma)?, &self.root_of_pi_times(2)?)?)
            }
            _ => self.light_tail(law, x),
        }
    }

    /// (log x − μ)/σ.
    fn standard_log(self, x: &Expansion, mu: &Rational, sigma: &Rational) -> Option<Expansion> {
        self.scaled(&self.shifted(&self.log(x)?, -mu.clone())?, sigma.clone().recip())
    }

    /// Far out, a bounded law has ended, and one of phases falls at the rate where its mgf ends.
    fn light_tail(self, law: &Law, x: &Expansion) -> Option<Expansion> {
        match x.is_large().then(|| law.mgf_abscissa(self.precision.bits))? {
            None => Some(Expansion::default()),
            Some(rate) => self.roughly_exp(&self.product(&x.negated(), &Expansion::constant(rate.into()))?),
        }
    }

    /// As s → ±∞, log E e^(sY) is like s times that end of the range of Y.
    fn extreme_mgf(self, (least, greatest): (Rational, Option<Rational>), s: &Expansion) -> Option<Expansion> {
        self.roughly_exp(&self.scaled(s, if s.sign()?.is_gt() { greatest? } else { least })?)
    }

    pub(super) fn step_mgf(self, book: &Book, s: &Expansion) -> Option<Expansion> {
        let ends = book.deals.iter().filter(|(weight, _)| *weight > 0).flat_map(|(_, deal)| {
            let (first, last) = deal.default.support();
            [Some(first), last].map(|time| deal.loss_at(time.as_ref().unwrap_or(&deal.maturity)))
        });
        self.extreme_mgf((ends.clone().min()?, ends.max()), s)
    }
}
