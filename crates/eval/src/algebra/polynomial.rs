//! Sparse polynomials in the atoms, with integer coefficients.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use rug::Integer;

use super::Budget;
use super::atom::AtomId;

/// The power of each atom, without trailing zeros, so that the derived order is lexicographic.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Monomial(Vec<u32>);

impl Monomial {
    pub(super) fn power(atom: AtomId, power: u32) -> Self {
        Self::trimmed((0..=atom.0).map(|i| if i == atom.0 { power } else { 0 }).collect())
    }

    fn trimmed(mut powers: Vec<u32>) -> Self {
        powers.truncate(powers.iter().rposition(|&power| power > 0).map_or(0, |last| last + 1));
        Self(powers)
    }

    fn degree(&self, atom: AtomId) -> u32 {
        self.0.get(atom.0).copied().unwrap_or(0)
    }

    pub(super) fn powers(&self) -> impl Iterator<Item = (AtomId, u32)> {
        self.0.iter().enumerate().filter(|(_, power)| **power > 0).map(|(i, power)| (AtomId(i), *power))
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let (long, short) = if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let mut product = long.clone();
        product.0.iter_mut().zip(&short.0).for_each(|(power, more)| *power += more);
        product
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        let divides = divisor.powers().all(|(atom, power)| power <= self.degree(atom));
        divides.then(|| Self::trimmed(self.0.iter().zip(0..).map(|(own, i)| own - divisor.degree(AtomId(i))).collect()))
    }

    fn common(&self, other: &Self) -> Self {
        Self::trimmed(self.0.iter().zip(&other.0).map(|(a, b)| *a.min(b)).collect())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Polynomial(BTreeMap<Monomial, Integer>);

impl Polynomial {
    pub(super) fn term(coefficient: Integer, monomial: Monomial) -> Self {
        let mut polynomial = Self::default();
        polynomial.add_term(coefficient, monomial);
        polynomial
    }

    pub(super) fn terms(&self) -> &BTreeMap<Monomial, Integer> {
        &self.0
    }

    pub(super) fn atoms(&self) -> BTreeSet<AtomId> {
        self.0.keys().flat_map(Monomial::powers).map(|(atom, _)| atom).collect()
    }

    /// The work of one pass over the terms.
    pub(super) fn size(&self) -> usize {
        let term = |(monomial, coefficient): (&Monomial, &Integer)| {
            1 + monomial.0.len() / 64 + coefficient.significant_bits() as usize / 512
        };
        self.0.iter().map(term).sum()
    }

    fn add_term(&mut self, coefficient: Integer, monomial: Monomial) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if coefficient == 0 => {}
            Entry::Vacant(place) => drop(place.insert(coefficient)),
            Entry::Occupied(mut place) => {
                *place.get_mut() += coefficient;
                if *place.get() == 0 {
                    place.remove();
                }
            }
        }
    }

    fn add_multiple(&mut self, other: &Self, coefficient: &Integer, monomial: &Monomial) {
        for (power, weight) in &other.0 {
            self.add_term(Integer::from(weight * coefficient), power.times(monomial));
        }
    }

    pub(super) fn plus(mut self, other: Self) -> Self {
        other.0.into_iter().for_each(|(monomial, coefficient)| self.add_term(coefficient, monomial));
        self
    }

    pub(super) fn times(&self, other: &Self, budget: &Budget) -> Option<Self> {
        budget.spend(self.size() * other.size())?;
        let mut product = Self::default();
        other.0.iter().for_each(|(monomial, coefficient)| product.add_multiple(self, coefficient, monomial));
        Some(product)
    }

    /// The quotient, if the division leaves nothing.
    pub(super) fn over(&self, divisor: &Self, budget: &Budget) -> Option<Self> {
        let divide = |(top, a): (&Monomial, &Integer), (bottom, b): (&Monomial, &Integer)| {
            top.over(bottom).filter(|_| a.is_divisible(b)).map(|monomial| (Integer::from(a / b), monomial))
        };
        // The first and last terms of a product are the products of those of its factors.
        let (_, least) = divide(self.0.first_key_value()?, divisor.0.first_key_value()?)?;
        divide(self.0.last_key_value()?, divisor.0.last_key_value()?)?;
        budget.spend(self.size() / 2)?;
        let (mut remainder, mut quotient) = (self.clone(), Self::default());
        while let Some(leading) = remainder.0.last_key_value() {
            let (coefficient, monomial) =
                divide(leading, divisor.0.last_key_value()?).filter(|term| term.1 >= least)?;
            budget.spend(divisor.size() + coefficient.significant_bits() as usize / 512)?;
            remainder.add_multiple(divisor, &Integer::from(-&coefficient), &monomial);
            quotient.add_term(coefficient, monomial);
        }
        Some(quotient)
    }

    /// The greatest common term, and what is left, which leads with a positive coefficient. Zero has neither.
    pub(super) fn primitive(self) -> Option<(Integer, Monomial, Self)> {
        let (leading, lead) = self.0.last_key_value()?;
        let monomial = self.0.keys().fold(leading.clone(), |common, other| common.common(other));
        let content = self.0.values().fold(Integer::new(), Integer::gcd) * lead.clone().signum();
        if content == 1 && monomial.0.is_empty() {
            return Some((content, monomial, self));
        }
        let rest = self.0.into_iter().map(|(power, weight)| Some((power.over(&monomial)?, weight / &content)));
        let rest = Self(rest.collect::<Option<_>>()?);
        Some((content, monomial, rest))
    }

    /// The coefficients of the powers of one atom, from the constant up.
    pub(super) fn by_powers_of(&self, atom: AtomId, budget: &Budget) -> Option<Vec<Self>> {
        let count = self.0.keys().map(|monomial| monomial.degree(atom) as usize + 1).max().unwrap_or(0);
        budget.spend(count + self.size())?;
        let mut coefficients = vec![Self::default(); count];
        for (monomial, weight) in &self.0 {
            let degree = monomial.degree(atom);
            coefficients[degree as usize].add_term(weight.clone(), monomial.over(&Monomial::power(atom, degree))?);
        }
        Some(coefficients)
    }

    pub(super) fn derivative(&self, atom: AtomId) -> Self {
        let once = Monomial::power(atom, 1);
        let lower =
            |(power, weight): (&Monomial, &Integer)| Some((power.over(&once)?, weight.clone() * power.degree(atom)));
        Self(self.0.iter().filter_map(lower).collect())
    }
}
