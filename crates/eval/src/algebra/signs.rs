//! Sets of signs, and their arithmetic.

use std::cmp::Ordering;

use ruincheck_syntax::Relation;

/// The signs that a quantity may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs(u8);

impl Signs {
    pub(super) const NEGATIVE: Self = Self(0b001);
    pub(super) const ZERO: Self = Self(0b010);
    pub(super) const POSITIVE: Self = Self(0b100);
    pub(super) const NOT_POSITIVE: Self = Self(0b011);
    pub(super) const NOT_ZERO: Self = Self(0b101);
    pub(super) const NOT_NEGATIVE: Self = Self(0b110);
    pub(super) const ANY: Self = Self(0b111);

    pub(super) fn of(order: Ordering) -> Self {
        Self(1 << (order as i8 + 1))
    }

    /// The signs of left − right for which the relation holds.
    pub(super) fn satisfying(relation: Relation) -> Option<Self> {
        Some(match relation {
            Relation::Equal => Self::ZERO,
            Relation::NotEqual => Self::NOT_ZERO,
            Relation::Less => Self::NEGATIVE,
            Relation::AtMost => Self::NOT_POSITIVE,
            Relation::Greater => Self::POSITIVE,
            Relation::AtLeast => Self::NOT_NEGATIVE,
            Relation::About => return None,
        })
    }

    pub(super) fn within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub(super) fn is_strict(self) -> bool {
        self == Self::POSITIVE || self == Self::NEGATIVE
    }

    pub(super) fn may_vanish(self) -> bool {
        Self::ZERO.within(self)
    }

    pub(super) fn complement(self) -> Self {
        Self(Self::ANY.0 & !self.0)
    }

    /// What two findings say together. A contradiction, which only an empty domain gives, keeps the first.
    pub(super) fn and(self, other: Self) -> Self {
        if self.0 & other.0 == 0 { self } else { Self(self.0 & other.0) }
    }

    fn combined(self, other: Self, rule: impl Fn(i8, i8) -> Self) -> Self {
        let members = |set: Self| (-1..=1).filter(move |sign: &i8| Self::of(sign.cmp(&0)).within(set));
        let results = members(self).flat_map(|a| members(other).map(move |b| (a, b))).map(|(a, b)| rule(a, b));
        Self(results.fold(0, |union, signs| union | signs.0))
    }

    pub(super) fn plus(self, other: Self) -> Self {
        self.combined(other, |a, b| if a * b < 0 { Self::ANY } else { Self::of((a + b).cmp(&0)) })
    }

    pub(super) fn times(self, other: Self) -> Self {
        self.combined(other, |a, b| Self::of((a * b).cmp(&0)))
    }

    /// For a positive exponent.
    pub(super) fn pow(self, exponent: u32) -> Self {
        self.combined(Self::POSITIVE, |a, _| Self::of(a.pow(exponent).cmp(&0)))
    }

    /// Where a formula reads 0/0 the quantity behind it may still exist, with any sign.
    pub(super) fn over(self, divisor: Self) -> Self {
        if divisor == Self::ZERO || (divisor.may_vanish() && self.may_vanish()) {
            return Self::ANY;
        }
        self.times(divisor.and(Self::NOT_ZERO))
    }
}
