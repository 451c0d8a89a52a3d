//! The first terms of a function as t → ∞, with the order of the rest, and their sums and products.

use std::cmp::Ordering;

use super::monomial::Monomial;
use crate::numerical::{End, Number, Precision};

pub(super) type Summand = (Number, Monomial);

/// scale·(c₀ + c₁·m₁ + … + O(rest)), where 1 ≫ m₁ ≫ … ≫ rest and no coefficient can be 0. With
/// no terms it is O(scale), and with no rest either it is 0, the default.
///
/// The scale stands apart so that an inexact rate in it need not be ranked against itself.
#[derive(Clone, Default)]
pub(super) struct Expansion {
    pub(super) scale: Monomial,
    pub(super) terms: Vec<Summand>,
    pub(super) rest: Option<Monomial>,
}

/// The terms that tend to infinity, the constant, and all that tends to 0.
pub(super) struct Parts {
    pub(super) large: Vec<Summand>,
    pub(super) constant: Number,
    pub(super) small: Expansion,
}

/// The arithmetic of expansions that keep at most `length` terms.
#[derive(Clone, Copy)]
pub(super) struct Truncated {
    pub(super) precision: Precision,
    pub(super) length: usize,
}

impl From<Monomial> for Expansion {
    fn from(scale: Monomial) -> Self {
        Self { scale, ..Self::exact(1) }
    }
}

impl Expansion {
    pub(super) fn constant(value: Number) -> Self {
        match value.sign() {
            Some(Ordering::Equal) => Self::default(),
            Some(_) => Self { terms: vec![(value, Monomial::default())], ..Self::default() },
            None => Self::bounded(),
        }
    }

    pub(super) fn exact(value: impl Into<rug::Rational>) -> Self {
        Self::constant(Number::exact(value))
    }

    /// O(1).
    pub(super) fn bounded() -> Self {
        Self { rest: Some(Monomial::default()), ..Self::default() }
    }

    /// O(self).
    pub(super) fn order(&self) -> Self {
        if self.is_zero() { Self::default() } else { Self { scale: self.scale.clone(), ..Self::bounded() } }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.rest.is_none()
    }

    pub(super) fn leading_coefficient(&self) -> Option<&Number> {
        self.terms.first().map(|term| &term.0)
    }

    /// The sign that it keeps from some t on.
    pub(super) fn sign(&self) -> Option<Ordering> {
        if self.is_zero() { Some(Ordering::Equal) } else { self.leading_coefficient()?.sign() }
    }

    pub(super) fn negated(&self) -> Self {
        Self { terms: self.terms.iter().map(|(c, monomial)| (c.negated(), monomial.clone())).collect(), ..self.clone() }
    }

    pub(super) fn limit(&self) -> Option<End> {
        Some(match if self.is_zero() { Ordering::Less } else { self.scale.trend()? } {
            Ordering::Less => End::Finite(Number::exact(0)),
            Ordering::Equal => End::Finite(self.leading_coefficient()?.clone()),
            Ordering::Greater => End::Infinite { negative: self.sign()?.is_lt() },
        })
    }

    /// Whether it tends to +∞.
    pub(super) fn is_large(&self) -> bool {
        matches!(self.limit(), Some(End::Infinite { negative: false }))
    }

    /// Whether it tends to 0 from above.
    pub(super) fn is_small(&self) -> bool {
        self.sign() == Some(Ordering::Greater) && self.scale.trend() == Some(Ordering::Less)
    }
}

/// The larger of two rests.
fn coarser(a: Option<Monomial>, b: Option<Monomial>) -> Option<Option<Monomial>> {
    Some(match (a, b) {
        (Some(a), Some(b)) => Some(if a.compare(&b)?.is_ge() { a } else { b }),
        (a, b) => a.or(b),
    })
}

impl Truncated {
    /// scale·(Σ terms + O(rest)), for terms in any order.
    pub(super) fn collect(self, scale: &Monomial, terms: Vec<Summand>, rest: Option<Monomial>) -> Option<Expansion> {
        let mut terms = self.ranked(terms, rest.as_ref())?;
        let kept = terms.iter().take(self.length).take_while(|(c, _)| !c.may_be_zero()).count();
        let rest = terms.drain(kept..).next().map(|(_, monomial)| monomial).or(rest);
        let Some((first, later)) = terms.split_first() else {
            let Some(rest) = rest else { return Some(Expansion::default()) };
            return Some(Expansion { scale: scale.times(&rest, self.precision)?, ..Expansion::bounded() });
        };
        let (mut terms, rest) = self.rescaled(later, rest.as_ref(), &first.1.reciprocal())?;
        terms.insert(0, (first.0.clone(), Monomial::default()));
        Some(Expansion { scale: scale.times(&first.1, self.precision)?, terms, rest })
    }

    /// The terms above `rest`, from the largest down, with those of one order added up.
    fn ranked(self, terms: Vec<Summand>, rest: Option<&Monomial>) -> Option<Vec<Summand>> {
        let mut ranked: Vec<Summand> = Vec::new();
        'terms: for (coefficient, monomial) in terms {
            if rest.map_or(Some(Ordering::Greater), |rest| monomial.compare(rest))?.is_le() {
                continue;
            }
            let mut place = ranked.len();
            while let Some((known, above)) = ranked[..place].last_mut() {
                match monomial.compare(above)? {
                    Ordering::Greater => place -= 1,
                    Ordering::Less => break,
                    Ordering::Equal => {
                        *known = known.plus(&coefficient, self.precision);
                        continue 'terms;
                    }
                }
            }
            ranked.insert(place, (coefficient, monomial));
        }
        ranked.retain(|(coefficient, _)| !coefficient.is_zero());
        Some(ranked)
    }

    /// Terms and a rest, each times `factor`.
    fn rescaled(
        self,
        terms: &[Summand],
        rest: Option<&Monomial>,
        factor: &Monomial,
    ) -> Option<(Vec<Summand>, Option<Monomial>)> {
        let terms = terms.iter().map(|(c, monomial)| Some((c.clone(), monomial.times(factor, self.precision)?)));
        let rest = rest.map_or(Some(None), |rest| rest.times(factor, self.precision).map(Some))?;
        Some((terms.collect::<Option<_>>()?, rest))
    }

    pub(super) fn sum(self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        if a.is_zero() || b.is_zero() {
            return Some(if a.is_zero() { b } else { a }.clone());
        }
        let (major, minor) = if a.scale.compare(&b.scale)?.is_ge() { (a, b) } else { (b, a) };
        let ratio = minor.scale.times(&major.scale.reciprocal(), self.precision)?;
        let (terms, rest) = self.rescaled(&minor.terms, minor.rest.as_ref(), &ratio)?;
        self.collect(&major.scale, [major.terms.clone(), terms].concat(), coarser(major.rest.clone(), rest)?)
    }

    pub(super) fn difference(self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        self.sum(a, &b.negated())
    }

    /// 1 − f.
    pub(super) fn complement(self, f: &Expansion) -> Option<Expansion> {
        self.difference(&Expansion::exact(1), f)
    }

    pub(super) fn product(self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        if a.is_zero() || b.is_zero() {
            return Some(Expansion::default());
        }
        let pairs = a.terms.iter().flat_map(|left| b.terms.iter().map(move |right| (left, right)));
        let terms = pairs.map(|(a, b)| Some((a.0.times(&b.0, self.precision), a.1.times(&b.1, self.precision)?)));
        let rest = coarser(a.rest.clone(), b.rest.clone())?;
        self.collect(&a.scale.times(&b.scale, self.precision)?, terms.collect::<Option<_>>()?, rest)
    }

    pub(super) fn scaled(self, f: &Expansion, factor: impl Into<rug::Rational>) -> Option<Expansion> {
        self.product(f, &Expansion::exact(factor))
    }

    pub(super) fn shifted(self, f: &Expansion, shift: impl Into<rug::Rational>) -> Option<Expansion> {
        self.sum(f, &Expansion::exact(shift))
    }

    /// `None` unless the rest tends to 0.
    pub(super) fn parts(self, f: &Expansion) -> Option<Parts> {
        let (terms, rest) = self.rescaled(&f.terms, f.rest.as_ref(), &f.scale)?;
        if rest.as_ref().is_some_and(|rest| rest.trend() != Some(Ordering::Less)) {
            return None;
        }
        let (mut large, mut constant, mut small) = (Vec::new(), Number::exact(0), Vec::new());
        for term in terms {
            match term.1.trend()? {
                Ordering::Greater => large.push(term),
                Ordering::Equal => constant = term.0,
                Ordering::Less => small.push(term),
            }
        }
        Some(Parts { large, constant, small: self.collect(&Monomial::default(), small, rest)? })
    }

    /// The parts of a function that has a finite limit.
    pub(super) fn finite_parts(self, f: &Expansion) -> Option<Parts> {
        self.parts(f).filter(|parts| parts.large.is_empty())
    }

    /// The ε with f = c₀·scale·(1 + ε).
    pub(super) fn excess(self, f: &Expansion) -> Option<Expansion> {
        let (first, later) = f.terms.split_first()?;
        let relative =
            later.iter().map(|(c, monomial)| Some((c.over(&first.0, self.precision).ok()?, monomial.clone())));
        self.collect(&Monomial::default(), relative.collect::<Option<_>>()?, f.rest.clone())
    }

    /// Σ cⱼ·εʲ for an ε that tends to 0.
    pub(super) fn series(self, small: &Expansion, coefficient: impl Fn(usize) -> Option<Number>) -> Option<Expansion> {
        let length = if small.is_zero() { 1 } else { self.length };
        (0..length).rev().try_fold(Expansion::bounded(), |tail, j| {
            self.sum(&Expansion::constant(coefficient(j)?), &self.product(small, &tail)?)
        })
    }
}
