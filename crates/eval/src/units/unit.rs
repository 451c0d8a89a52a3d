//! Units as products of powers, and the solution of equations between them.

use std::collections::BTreeMap;

use rug::Rational;
use ruincheck_syntax::Symbol;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Base {
    Named(Symbol),
    Unknown(usize),
}

/// No power is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unit(BTreeMap<Base, Rational>);

impl Unit {
    /// The unit of a pure number.
    pub const ONE: Self = Self(BTreeMap::new());

    fn of(base: Base) -> Self {
        Self([(base, 1.into())].into())
    }

    pub(super) fn named(name: &str) -> Self {
        Self::of(Base::Named(name.into()))
    }

    pub(super) fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn is_known(&self) -> bool {
        self.0.keys().all(|base| matches!(base, Base::Named(_)))
    }

    pub(super) fn named_part(mut self) -> Self {
        self.0.retain(|base, _| matches!(base, Base::Named(_)));
        self
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let mut product = self.clone();
        other.0.iter().for_each(|(base, power)| *product.0.entry(base.clone()).or_default() += power);
        product.0.retain(|_, power| *power != 0);
        product
    }

    pub(super) fn over(&self, other: &Self) -> Self {
        self.times(&other.pow(-1))
    }

    pub(super) fn pow(&self, exponent: impl Into<Rational>) -> Self {
        let exponent = exponent.into();
        let powers = self.0.iter().map(|(base, power)| (base.clone(), power.clone() * &exponent));
        Self(powers.filter(|(_, power)| *power != 0).collect())
    }

    pub(super) fn described(&self) -> String {
        if self.is_one() { "no unit".into() } else { format!("the unit {self}") }
    }
}

impl std::fmt::Display for Unit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let side = |above: bool| {
            let powers = self.0.iter().filter(move |(_, power)| (**power > 0) == above);
            powers.map(|(base, power)| {
                let name = if let Base::Named(name) = base { name } else { "?" };
                match power.clone().abs() {
                    power if power == 1 => name.to_owned(),
                    power if power.is_integer() => format!("{name}^{power}"),
                    power => format!("{name}^({power})"),
                }
            })
        };
        let numerator = side(true).collect::<Vec<_>>().join("*");
        f.write_str(if numerator.is_empty() { "1" } else { &numerator })?;
        side(false).try_for_each(|divisor| write!(f, "/{divisor}"))
    }
}

/// What each unknown was found to be, in terms of named units and older unknowns.
#[derive(Default)]
pub(super) struct Unknowns(Vec<Option<Unit>>);

impl Unknowns {
    pub(super) fn fresh(&mut self) -> Unit {
        self.0.push(None);
        Unit::of(Base::Unknown(self.0.len() - 1))
    }

    /// Replaces the solved unknowns, the newest first, so that none comes back.
    pub(super) fn resolve(&self, unit: &Unit) -> Unit {
        let mut unit = unit.clone();
        let solution = |base: &Base| if let Base::Unknown(number) = base { self.0[*number].as_ref() } else { None };
        while let Some((base, value)) = unit.0.keys().rev().find_map(|base| Some((base.clone(), solution(base)?))) {
            let power = unit.0.remove(&base).unwrap_or_default();
            unit = unit.times(&value.pow(power));
        }
        unit
    }

    /// Makes `ratio` a pure number, if it can be one.
    pub(super) fn solve(&mut self, ratio: &Unit) -> bool {
        let mut rest = self.resolve(ratio);
        match rest.0.pop_last() {
            Some((Base::Unknown(number), power)) => self.0[number] = Some(rest.pow(-power.recip())),
            Some((Base::Named(_), _)) => return false,
            None => {}
        }
        true
    }
}
