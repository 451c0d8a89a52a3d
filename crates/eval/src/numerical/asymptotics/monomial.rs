//! Products of powers of t, of log t, log log t, …, and of exponentials of such products.
//!
//! As t → ∞, each base outgrows every power of those after it, so the first exponent in which two
//! monomials differ ranks them. Where inexact exponents leave that open, the answer is `None`.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::numerical::{Number, Precision};

/// How deeply exponentials may be nested.
const TALLEST_TOWER: usize = 4;
/// How often log t is doubled in search of a turn.
const TURN_DOUBLINGS: i32 = 100;

#[derive(Clone)]
enum Base {
    /// t under so many logarithms.
    Logarithm(u32),
    /// Of a monomial that tends to infinity, and is not just a logarithm.
    Exponential(Rc<Monomial>),
}

/// The fastest base comes first, and no exponent is 0. The default is the number 1.
#[derive(Clone, Default)]
pub(super) struct Monomial(Vec<(Base, Number)>);

impl Base {
    fn logarithm(&self) -> Monomial {
        match self {
            Self::Logarithm(depth) => Monomial::under_logarithms(depth + 1),
            Self::Exponential(exponent) => Monomial::clone(exponent),
        }
    }

    fn log_at(&self, log_t: f64) -> f64 {
        match self {
            Self::Logarithm(depth) => (0..*depth).fold(log_t, |x, _| x.ln()),
            Self::Exponential(exponent) => exponent.log_at(log_t).exp(),
        }
    }

    fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Logarithm(ours), Self::Logarithm(theirs)) => Some(theirs.cmp(ours)),
            _ => self.logarithm().compare(&other.logarithm()),
        }
    }
}

impl Monomial {
    /// t, log t, log log t, and so on.
    pub(super) fn under_logarithms(depth: u32) -> Self {
        Self(vec![(Base::Logarithm(depth), Number::exact(1))])
    }

    /// t·log t·log log t·…, with so many factors: 1 over the slope of t under as many logarithms.
    pub(super) fn logarithms_multiplied(count: u32) -> Self {
        Self((0..count).map(|depth| (Base::Logarithm(depth), Number::exact(1))).collect())
    }

    /// How many logarithms t stands under, if it is no more than that.
    pub(super) fn depth_of_logarithm(&self) -> Option<u32> {
        let [(Base::Logarithm(depth), power)] = &self.0[..] else { return None };
        power.compare(&Number::exact(1))?.is_eq().then_some(*depth)
    }

    /// exp(weight·self), for a monomial that tends to infinity.
    pub(super) fn exponential(self, weight: Number) -> Option<Self> {
        let base = match self.depth_of_logarithm() {
            Some(depth @ 1..) => Base::Logarithm(depth - 1),
            _ if self.height() == TALLEST_TOWER => return None,
            _ => Base::Exponential(Rc::new(self)),
        };
        Some(Self(vec![(base, weight)]))
    }

    fn height(&self) -> usize {
        let height = |base: &Base| if let Base::Exponential(exponent) = base { 1 + exponent.height() } else { 0 };
        self.0.iter().map(|(base, _)| height(base)).max().unwrap_or(0)
    }

    /// The terms of its logarithm.
    pub(super) fn logarithm(&self) -> Vec<(Number, Self)> {
        self.0.iter().map(|(base, power)| (power.clone(), base.logarithm())).collect()
    }

    pub(super) fn reciprocal(&self) -> Self {
        Self(self.0.iter().map(|(base, power)| (base.clone(), power.negated())).collect())
    }

    pub(super) fn raised(&self, exponent: &Number, precision: Precision) -> Self {
        let factors = self.0.iter().map(|(base, power)| (base.clone(), power.times(exponent, precision)));
        Self(factors.filter(|(_, power)| !power.is_zero()).collect())
    }

    pub(super) fn times(&self, other: &Self, precision: Precision) -> Option<Self> {
        let (mut ours, mut theirs, mut product) = (&self.0[..], &other.0[..], Vec::new());
        while let ([a, ..], [b, ..]) = (ours, theirs) {
            let order = a.0.compare(&b.0)?;
            product.push(match order {
                Ordering::Greater => a.clone(),
                Ordering::Less => b.clone(),
                Ordering::Equal => (a.0.clone(), a.1.plus(&b.1, precision)),
            });
            (ours, theirs) = (&ours[usize::from(order.is_ge())..], &theirs[usize::from(order.is_le())..]);
        }
        product.retain(|(_, power)| !power.is_zero());
        product.extend(ours.iter().chain(theirs).cloned());
        Some(Self(product))
    }

    /// `Greater` if it tends to infinity, and `Less` if it tends to 0.
    pub(super) fn trend(&self) -> Option<Ordering> {
        self.compare(&Self::default())
    }

    /// Its logarithm where that of t is `log_t`.
    fn log_at(&self, log_t: f64) -> f64 {
        self.0.iter().map(|(base, power)| power.estimate.to_f64() * base.log_at(log_t)).sum()
    }

    /// Whether it still moves against its trend somewhere beyond `log_t`.
    pub(super) fn turns_after(&self, log_t: f64) -> bool {
        let logs: Vec<f64> = (0..TURN_DOUBLINGS).map(|step| self.log_at(log_t * 2f64.powi(step))).collect();
        let against = self.trend().filter(|trend| trend.is_ne()).map(Ordering::reverse);
        against.is_some() && logs.windows(2).any(|pair| pair[1].partial_cmp(&pair[0]) == against)
    }

    /// The trend of the quotient.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        for place in 0..self.0.len().max(other.0.len()) {
            let order = match (self.0.get(place), other.0.get(place)) {
                (Some(a), Some(b)) => match a.0.compare(&b.0)? {
                    Ordering::Greater => a.1.sign()?,
                    Ordering::Less => b.1.sign()?.reverse(),
                    Ordering::Equal => a.1.compare(&b.1)?,
                },
                (Some(a), None) => a.1.sign()?,
                (None, b) => b?.1.sign()?.reverse(),
            };
            if order.is_ne() {
                return Some(order);
            }
        }
        Some(Ordering::Equal)
    }
}
