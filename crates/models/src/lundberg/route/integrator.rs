//! Quadrature against a law: where to break the range, and values that are worth keeping.

use std::cell::RefCell;
use std::collections::BTreeMap;

use rug::Rational;
use rug::float::OrdFloat;
use ruincheck_crosscheck::Effort;
use ruincheck_law::{Law, weighted_sum};
use ruincheck_numeric::quadrature::{Range, integrate_entries};
use ruincheck_numeric::{Ball, Deadline, Estimate, Outcome, bits_for};

/// Evaluations that one integral may take: a base, and so many for each digit.
const BUDGET: (usize, usize) = (4000, 400);

/// P(X < x).
pub(in crate::lundberg) fn below(law: &Law, x: &Rational, bits: u32) -> Ball {
    weighted_sum([(1.into(), law.cdf_at(x, bits)), (-law.mass_at(x), Estimate::exact(1))], bits).ball(bits)
}

/// P(X ≥ x).
pub(super) fn at_least(law: &Law, x: &Rational, bits: u32) -> Ball {
    law.survival_at(x, bits).ball(bits) + &law.mass_at(x)
}

/// The kinks of a law, and places near every peak of its density.
fn bulk_points(law: &Law) -> Vec<Rational> {
    let of_part = |(_, part): (Rational, &Law)| {
        let mut places = if part.support().1.is_some() { Vec::new() } else { part.fast().bulk_points() };
        if part.facts().is_unimodal && !places.is_empty() {
            places = vec![places[places.len() / 2]];
        }
        places.into_iter().filter_map(Rational::from_f64)
    };
    law.parts().into_iter().flat_map(of_part).chain(law.kinks()).collect()
}

pub(in crate::lundberg) type Integrand<'f> = &'f dyn Fn(&Ball) -> Outcome<Vec<Ball>>;

pub(in crate::lundberg) struct Integrator {
    pub(in crate::lundberg) law: Law,
    pub(in crate::lundberg) bulk_points: Vec<Rational>,
    digits: u32,
    deadline: Deadline,
    /// A search for a root integrates again and again over the same nodes.
    kept: RefCell<BTreeMap<(Curve, u32, OrdFloat), Ball>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Curve {
    Density,
    Cdf,
    Survival,
}

impl Integrator {
    pub(in crate::lundberg) fn new(law: &Law, effort: &Effort) -> Self {
        Self {
            law: law.clone(),
            bulk_points: bulk_points(law),
            digits: effort.digits,
            deadline: effort.deadline,
            kept: RefCell::default(),
        }
    }

    pub(in crate::lundberg) fn bits(&self) -> u32 {
        bits_for(self.digits)
    }

    pub(super) fn at(&self, curve: Curve, x: &Ball) -> Ball {
        let value = || match curve {
            Curve::Density => self.law.density(x),
            Curve::Cdf => self.law.cdf(x),
            Curve::Survival => self.law.survival(x),
        };
        if !x.is_point() {
            return value();
        }
        self.kept.borrow_mut().entry((curve, x.bits(), x.mid().clone().into())).or_insert_with(value).clone()
    }

    /// ∫f between two ends, of which the second may be infinite. Empty if the range is.
    pub(in crate::lundberg) fn integral(
        &self,
        f: Integrand,
        from: &Rational,
        to: Option<&Rational>,
        breaks: &[Rational],
    ) -> Outcome<Vec<Ball>> {
        if to.is_some_and(|to| to <= from) {
            return Ok(Vec::new());
        }
        let place = |x: &Rational| Ball::new(x, 2 * self.bits());
        let range = Range {
            from: Some(place(from)),
            to: to.map(place),
            breaks: self.bulk_points.iter().chain(breaks).map(place).collect(),
        };
        let integrals =
            integrate_entries(f, &range, self.digits, BUDGET.0 + BUDGET.1 * self.digits as usize, self.deadline)?;
        Ok(integrals.into_iter().map(|integral| integral.value).collect())
    }

    pub(super) fn scalar_integral(
        &self,
        f: impl Fn(&Ball) -> Ball,
        from: &Rational,
        to: Option<&Rational>,
    ) -> Outcome<Ball> {
        Ok(self.integral(&|x| Ok(vec![f(x)]), from, to, &[])?.pop().unwrap_or_else(|| Ball::zero(self.bits())))
    }

    /// E[g(X); from ≤ X < to] over the part of the law without atoms. Empty if it has no mass there.
    pub(in crate::lundberg) fn smooth_mean(
        &self,
        g: Integrand,
        from: &Rational,
        to: Option<&Rational>,
        breaks: &[Rational],
    ) -> Outcome<Vec<Ball>> {
        let (least, greatest) = self.law.support();
        let weighted = |x: &Ball| {
            let density = self.at(Curve::Density, x);
            Ok(g(x)?.into_iter().map(|entry| entry * &density).collect())
        };
        self.integral(&weighted, from.max(&least), to.into_iter().chain(&greatest).min(), breaks)
    }
}
