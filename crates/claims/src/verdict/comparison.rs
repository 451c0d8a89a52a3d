//! Holds two numbers against each other, with their errors.

use std::cmp::Ordering;

use rug::Rational;
use ruincheck_numeric::{Basis, Estimate, Magnitude};
use ruincheck_syntax::Relation;

use crate::finding::Extended;
use crate::subject::{Tolerance, Within};

/// An estimated error is not a bound, so a gap must be 2² times as large before it is believed.
const ESTIMATE_SAFETY_BITS: i64 = 2;

/// A relation, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    Is(Relation),
    NotAbout,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Standing {
    Holds,
    Fails,
    /// The ranges overlap, and the sides are seen to agree to so many digits.
    Tied {
        digits: f64,
        at_zero: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Comparison {
    pub(super) standing: Standing,
    /// The distance between the sides and its error, and the size of the terms that they are made of.
    pub(super) gap: Magnitude,
    pub(super) error: Magnitude,
    pub(super) scale: Magnitude,
}

impl Test {
    pub(super) fn negated(self) -> Self {
        Self::Is(match self {
            Self::NotAbout => Relation::About,
            Self::Is(Relation::About) => return Self::NotAbout,
            Self::Is(Relation::Equal) => Relation::NotEqual,
            Self::Is(Relation::NotEqual) => Relation::Equal,
            Self::Is(Relation::Less) => Relation::AtLeast,
            Self::Is(Relation::AtLeast) => Relation::Less,
            Self::Is(Relation::Greater) => Relation::AtMost,
            Self::Is(Relation::AtMost) => Relation::Greater,
        })
    }

    pub(super) fn relation(self) -> Relation {
        match self {
            Self::Is(relation) => relation,
            Self::NotAbout => Relation::NotEqual,
        }
    }

    /// `order` is that of the sides or, for an approximation, of their distance and the tolerance.
    pub(super) fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Is(Relation::Equal) => order.is_eq(),
            Self::Is(Relation::NotEqual) => order.is_ne(),
            Self::Is(Relation::Less) => order.is_lt(),
            Self::Is(Relation::AtMost | Relation::About) => order.is_le(),
            Self::Is(Relation::Greater) | Self::NotAbout => order.is_gt(),
            Self::Is(Relation::AtLeast) => order.is_ge(),
        }
    }

    pub(super) fn is_strict(self) -> bool {
        !self.accepts(Ordering::Equal)
    }

    pub(super) fn is_approximate(self) -> bool {
        matches!(self, Self::Is(Relation::About) | Self::NotAbout)
    }
}

/// |a − b|.
pub(crate) fn distance(a: &Estimate, b: &Estimate) -> Estimate {
    match (a, b) {
        (Estimate::Exact(a), Estimate::Exact(b)) => Estimate::Exact(Rational::from(a - b).abs()),
        _ => {
            let (x, y) = a.balls_with(b);
            Estimate::Enclosed((x - y).abs(), a.basis().max(b.basis()))
        }
    }
}

impl Within {
    /// The greatest distance from `value` that is allowed.
    pub(super) fn allowance(&self, value: &Estimate) -> Estimate {
        match (self, value) {
            (Self::Absolute(size), _) => Estimate::Exact(size.clone()),
            (Self::Relative(share), Estimate::Exact(value)) => Estimate::Exact(value.clone().abs() * share),
            (Self::Relative(share), Estimate::Enclosed(ball, basis)) => Estimate::Enclosed(ball.abs() * share, *basis),
        }
    }
}

/// The order of two numbers, if it is beyond doubt.
pub(super) fn sure_order(a: &Estimate, b: &Estimate) -> Option<Ordering> {
    let cautious = |estimate: &Estimate| match estimate {
        Estimate::Enclosed(ball, Basis::Estimated) => {
            Estimate::estimated(ball.centre().widened(ball.radius().times_power_of_two(ESTIMATE_SAFETY_BITS)))
        }
        _ => estimate.clone(),
    };
    let is_rigorous = a.basis().max(b.basis()) <= Basis::Proven;
    cautious(a).compare(&cautious(b)).filter(|order| order.is_ne() || is_rigorous)
}

/// `scale` is the size of the terms that the sides are made of.
pub(super) fn compare(
    left: &Extended,
    test: Test,
    right: &Extended,
    scale: Magnitude,
    tolerance: &Tolerance,
) -> Comparison {
    let rank = |side: &Extended| match side {
        Extended::Finite(_) => 0,
        Extended::Infinite { negative } => 1 - 2 * i32::from(*negative),
    };
    match (left, right, &tolerance.within) {
        (Extended::Finite(left), Extended::Finite(right), Some(within)) if test.is_approximate() => {
            let allowance = within.allowance(left);
            let comparison = finite(&distance(left, right), test, &allowance, scale, tolerance);
            Comparison { scale: allowance.ball(64).magnitude(), ..comparison }
        }
        (Extended::Finite(left), Extended::Finite(right), _) => finite(left, test, right, scale, tolerance),
        _ => {
            let order = rank(left).cmp(&rank(right));
            let holds = test.accepts(if test.is_approximate() && order.is_ne() { Ordering::Greater } else { order });
            let standing = if holds { Standing::Holds } else { Standing::Fails };
            Comparison { standing, gap: Magnitude::INFINITE, error: Magnitude::ZERO, scale: Magnitude::ONE }
        }
    }
}

fn finite(left: &Estimate, test: Test, right: &Estimate, scale: Magnitude, tolerance: &Tolerance) -> Comparison {
    let apart = distance(left, right).ball(64);
    let size = left.ball(64).least_magnitude().max(right.ball(64).least_magnitude());
    let at_zero = size.is_zero();
    let digits = match apart.magnitude() {
        gap if gap.is_zero() => f64::INFINITY,
        gap => (if at_zero { scale } else { size }.log10() - gap.log10()).max(0.0),
    };
    // A difference past the digits that are compared counts only if it is certain and nobody waived it.
    // An approximation has a tolerance of its own.
    let is_forgiven = !test.is_strict()
        && digits >= f64::from(tolerance.aim())
        && (tolerance.digits.is_some() && !test.is_approximate() || left.basis().max(right.basis()) > Basis::Proven);
    let standing = match sure_order(left, right) {
        Some(order) if test.accepts(order) => Standing::Holds,
        Some(_) if !is_forgiven => Standing::Fails,
        _ => Standing::Tied { digits, at_zero },
    };
    Comparison { standing, gap: apart.magnitude(), error: left.error() + right.error(), scale: scale.max(size) }
}
