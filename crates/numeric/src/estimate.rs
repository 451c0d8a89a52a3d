//! A number together with its error, and what that error rests on.

use std::cmp::Ordering;

use rug::Rational;

use super::{Ball, Magnitude};

/// What the error of a number rests on, from the strongest to the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// A rational number, with no error.
    Exact,
    /// A rigorous enclosure.
    Proven,
    /// From refinement, or from a library's own estimate.
    Estimated,
    /// From simulation, wide enough for one false alarm in 10⁹.
    Statistical,
}

impl std::fmt::Display for Basis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Proven => "proven",
            Self::Estimated => "estimated",
            Self::Statistical => "statistical",
        })
    }
}

#[derive(Clone, Debug)]
pub enum Estimate {
    Exact(Rational),
    Enclosed(Ball, Basis),
}

impl Estimate {
    pub fn exact(value: impl Into<Rational>) -> Self {
        Self::Exact(value.into())
    }

    pub fn proven(ball: Ball) -> Self {
        Self::Enclosed(ball, Basis::Proven)
    }

    pub fn estimated(ball: Ball) -> Self {
        Self::Enclosed(ball, Basis::Estimated)
    }

    /// `value ± error`. Anything that is not finite gives the unbounded ball.
    pub fn from_f64(value: f64, error: f64, basis: Basis) -> Self {
        Self::Enclosed(Ball::new(value, 64).widened(Magnitude::of(error)), basis)
    }

    pub fn basis(&self) -> Basis {
        match self {
            Self::Exact(_) => Basis::Exact,
            Self::Enclosed(_, basis) => *basis,
        }
    }

    pub fn as_exact(&self) -> Option<&Rational> {
        match self {
            Self::Exact(value) => Some(value),
            Self::Enclosed(..) => None,
        }
    }

    /// An enclosure with at least `bits` bits.
    pub fn ball(&self, bits: u32) -> Ball {
        match self {
            Self::Exact(value) => Ball::new(value, bits),
            Self::Enclosed(ball, _) if ball.bits() < bits => ball.with_bits(bits),
            Self::Enclosed(ball, _) => ball.clone(),
        }
    }

    pub fn to_f64(&self) -> f64 {
        self.ball(53).to_f64()
    }

    pub fn error(&self) -> Magnitude {
        match self {
            Self::Exact(_) => Magnitude::ZERO,
            Self::Enclosed(ball, _) => ball.radius(),
        }
    }

    /// Significant digits: infinite when there is no error, 0 when the range holds zero.
    pub fn digits(&self) -> f64 {
        match self {
            Self::Exact(_) => f64::INFINITY,
            Self::Enclosed(ball, _) => ball.digits(),
        }
    }

    /// The order of the two numbers, if their ranges settle it.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => Some(a.cmp(b)),
            _ => {
                let (a, b) = self.balls_with(other);
                a.compare(&b)
            }
        }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        matches!(self.compare(other), None | Some(Ordering::Equal))
    }

    /// Both as balls, fine enough that rounding an exact one costs no digits.
    pub fn balls_with(&self, other: &Self) -> (Ball, Ball) {
        let bits_of = |estimate: &Self| match estimate {
            Self::Exact(_) => 64,
            Self::Enclosed(ball, _) => ball.bits(),
        };
        let bits = bits_of(self).max(bits_of(other)) + 16;
        (self.ball(bits), other.ball(bits))
    }

    /// The range that covers both, on the weaker basis.
    pub fn hull(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) if a == b => self.clone(),
            _ => {
                let (a, b) = self.balls_with(other);
                Self::Enclosed(a.hull(&b), self.basis().max(other.basis()).max(Basis::Proven))
            }
        }
    }
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.ball(64).fmt(f)
    }
}
