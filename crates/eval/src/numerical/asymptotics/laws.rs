//! The tails, densities and moment generating functions of constant laws, and of a deal's loss.

use rug::Rational;
use ruincheck_law::Law;
use ruincheck_models::Book;
use ruincheck_syntax::builtin::{Function, LawName, LawQuantity};

use super::expansion::{Expansion, Truncated};
use crate::numerical::Number;

impl Truncated {
    pub(super) fn of_law(self, quantity: LawQuantity, law: &Law, x: &Expansion) -> Option<Expansion> {
        let family =
            |name, parameters: [&Rational; 2]| self.of_family(quantity, name, &parameters.map(Number::exact), x);
        self.mixed(law.parts(), |part| match (part.gamma_terms(), part, quantity) {
            (Some(terms), ..) => self.mixed(terms, |law| family(LawName::Gamma, [&law.shape, &law.rate])),
            (_, _, LawQuantity::Mgf) => self.extreme_mgf(part.support(), x),
            (_, Law::Weibull(law), _) => family(LawName::Weibull, [&law.shape, &law.scale]),
            (_, Law::Lomax(law), _) => family(LawName::Lomax, [&law.shape, &law.scale]),
            (_, Law::Lognormal(law), _) => family(LawName::Lognormal, [&law.mu, &law.sigma]),
            (_, _, LawQuantity::Cdf) => self.complement(&self.light_tail(part, x)?),
            _ => self.light_tail(part, x),
        })
    }

    fn mixed<T>(self, parts: Vec<(Rational, T)>, value: impl Fn(T) -> Option<Expansion>) -> Option<Expansion> {
        let add = |total, (weight, part)| self.sum(&total, &self.scaled(&value(part)?, weight)?);
        parts.into_iter().try_fold(Expansion::default(), add)
    }

    /// For the laws with closed forms, whose parameters may be inexact.
    pub(super) fn of_family(
        self,
        quantity: LawQuantity,
        name: LawName,
        parameters: &[Number],
        x: &Expansion,
    ) -> Option<Expansion> {
        if quantity != LawQuantity::Mgf && !x.sign()?.is_gt() {
            return None;
        }
        let [survival, density] = match (name, parameters) {
            (LawName::Exponential, [rate]) => return self.of_gamma(quantity, &Number::exact(1), rate, x),
            (LawName::Erlang | LawName::Gamma, [shape, rate]) => return self.of_gamma(quantity, shape, rate, x),
            (LawName::Weibull, [shape, scale]) => self.weibull(shape, &Expansion::constant(scale.clone()), x)?,
            (LawName::Lomax, [shape, scale]) => self.lomax(shape, &Expansion::constant(scale.clone()), x)?,
            (LawName::Lognormal, [mu, sigma]) => self.lognormal(mu, &Expansion::constant(sigma.clone()), x)?,
            _ => return None,
        };
        match quantity {
            LawQuantity::Cdf => self.complement(&survival),
            LawQuantity::Survival => Some(survival),
            LawQuantity::Density => Some(density),
            _ => None,
        }
    }

    fn of_gamma(self, quantity: LawQuantity, shape: &Number, rate: &Number, x: &Expansion) -> Option<Expansion> {
        let rate = Expansion::constant(rate.clone());
        let tail = |function| self.special(function, &[Expansion::constant(shape.clone()), self.product(x, &rate)?]);
        match quantity {
            LawQuantity::Cdf => tail(Function::GammaP),
            LawQuantity::Survival => tail(Function::GammaQ),
            LawQuantity::Mgf => {
                let base = self.complement(&self.quotient(x, &rate)?)?;
                base.sign()?.is_gt().then(|| self.raised(&base, &shape.negated()))?
            }
            _ => self.product(&self.gamma_density(shape, &self.product(x, &rate)?)?, &rate),
        }
    }

    /// The survival function and the density, as for the two laws after it.
    fn weibull(self, shape: &Number, scale: &Expansion, x: &Expansion) -> Option<[Expansion; 2]> {
        let total = self.raised(&self.quotient(x, scale)?, shape)?;
        let hazard = self.quotient(&self.product(&total, &Expansion::constant(shape.clone()))?, x)?;
        let survival = self.exp(&total.negated())?;
        Some([survival.clone(), self.product(&hazard, &survival)?])
    }

    fn lomax(self, shape: &Number, scale: &Expansion, x: &Expansion) -> Option<[Expansion; 2]> {
        let hazard = self.quotient(&Expansion::constant(shape.clone()), &self.sum(x, scale)?)?;
        let survival = self.raised(&self.shifted(&self.quotient(x, scale)?, 1)?, &shape.negated())?;
        Some([survival.clone(), self.product(&hazard, &survival)?])
    }

    fn lognormal(self, mu: &Number, sigma: &Expansion, x: &Expansion) -> Option<[Expansion; 2]> {
        let z = self.quotient(&self.difference(&Expansion::constant(mu.clone()), &self.log(x)?)?, sigma)?;
        let bell = self.exp(&self.scaled(&self.product(&z, &z)?, (-1, 2))?)?;
        let density = self.quotient(&bell, &self.product(&self.product(x, sigma)?, &self.root_of_pi_times(2)?)?)?;
        Some([self.special(Function::NormalCdf, &[z])?, density])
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
