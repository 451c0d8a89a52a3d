//! A value while it is worked on: it also knows its scale, and what an inexact law was made of.

use std::rc::Rc;

use ruincheck_numeric::{Basis, Failure, Magnitude, Matrix, Outcome};

use super::objects::Object;
use super::{Number, Precision};
use crate::Value;

#[derive(Clone, Debug)]
pub(super) enum Operand {
    Number(Number),
    Infinite {
        negative: bool,
    },
    /// With the basis of the numbers that decided it.
    Truth(bool, Basis),
    List(Rc<[Operand]>),
    /// A law or a model.
    Object(Rc<Object>),
}

/// A place on the real line, or one of its ends.
#[derive(Clone, Debug)]
pub(super) enum End {
    Finite(Number),
    Infinite { negative: bool },
}

impl From<Number> for Operand {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<End> for Operand {
    fn from(end: End) -> Self {
        match end {
            End::Finite(number) => Self::Number(number),
            End::Infinite { negative } => Self::Infinite { negative },
        }
    }
}

impl From<&Value> for Operand {
    fn from(value: &Value) -> Self {
        match value {
            Value::Number(estimate) => Self::Number(estimate.clone().into()),
            Value::Infinite { negative } => Self::Infinite { negative: *negative },
            Value::Truth(truth) => Self::Truth(*truth, Basis::Exact),
            Value::List(entries) => Self::List(entries.iter().map(Self::from).collect()),
            Value::Law(_) | Value::MixedPoisson(_) | Value::Model(_) => {
                Self::Object(Rc::new(Object { value: value.clone(), recipe: None }))
            }
        }
    }
}

impl From<&Matrix<Number>> for Operand {
    fn from(matrix: &Matrix<Number>) -> Self {
        Self::List((0..matrix.rows()).map(|i| Self::list(matrix.row(i).iter().cloned())).collect())
    }
}

impl Operand {
    pub(super) fn list(numbers: impl IntoIterator<Item = Number>) -> Self {
        Self::List(numbers.into_iter().map(Self::Number).collect())
    }

    pub(super) fn to_value(&self) -> Value {
        match self {
            Self::Number(number) => Value::Number(number.estimate.clone()),
            Self::Infinite { negative } => Value::Infinite { negative: *negative },
            Self::Truth(truth, _) => Value::Truth(*truth),
            Self::List(entries) => Value::List(entries.iter().map(Self::to_value).collect()),
            Self::Object(object) => object.value.clone(),
        }
    }

    pub(super) fn scale(&self) -> Magnitude {
        match self {
            Self::Number(number) => number.scale,
            Self::List(entries) => entries.iter().map(Self::scale).fold(Magnitude::ZERO, Magnitude::max),
            _ => Magnitude::ZERO,
        }
    }

    /// How many entries it has in all.
    pub(super) fn count(&self) -> usize {
        match self {
            Self::List(entries) => entries.iter().map(Self::count).sum(),
            _ => 1,
        }
    }

    /// "a number", "a list of 3" and so on, for messages.
    pub(super) fn described(&self) -> String {
        self.to_value().described()
    }

    pub(super) fn mismatch(&self, wanted: &str) -> Failure {
        self.to_value().mismatch(wanted)
    }

    /// A list of one entry, and so a 1×1 matrix, acts as that entry.
    pub(super) fn single(&self) -> &Self {
        match self {
            Self::List(entries) if entries.len() == 1 && !matches!(entries[0].single(), Self::List(_)) => {
                entries[0].single()
            }
            _ => self,
        }
    }

    pub(super) fn number(&self) -> Outcome<&Number> {
        match self.single() {
            Self::Number(number) => Ok(number),
            Self::Infinite { .. } => Err(Failure::unreached("a finite number is needed here, and this is infinite")),
            _ => Err(self.mismatch("a number")),
        }
    }

    pub(super) fn end(&self) -> Outcome<End> {
        match self.single() {
            Self::Infinite { negative } => Ok(End::Infinite { negative: *negative }),
            _ => self.number().cloned().map(End::Finite),
        }
    }

    pub(super) fn is_matrix(&self) -> bool {
        matches!(self, Self::List(rows) if matches!(rows.first(), Some(Self::List(_))))
    }

    pub(super) fn numbers(&self) -> Outcome<Vec<Number>> {
        match self {
            Self::List(entries) => entries.iter().map(|entry| entry.number().cloned()).collect(),
            _ => Err(self.mismatch("a list of numbers")),
        }
    }

    /// A number acts as a 1×1 matrix.
    pub(super) fn matrix(&self) -> Outcome<Matrix<Number>> {
        let rows = match (self, self.single()) {
            (_, Self::Number(number)) => vec![vec![number.clone()]],
            (Self::List(rows), _) if self.is_matrix() => rows.iter().map(Self::numbers).collect::<Outcome<_>>()?,
            _ => return Err(self.mismatch("a matrix")),
        };
        Matrix::from_rows(rows)
            .ok_or_else(|| Failure::invalid("the rows of a matrix must have one length, of 1 or more"))
    }

    /// Applies `f` to everything that is not a list.
    pub(super) fn map(&self, f: &impl Fn(&Self) -> Outcome<Self>) -> Outcome<Self> {
        match self {
            Self::List(entries) => entries.iter().map(|entry| entry.map(f)).collect::<Outcome<_>>().map(Self::List),
            _ => f(self),
        }
    }

    /// Applies `f` to the entries of two operands of one shape, place by place.
    pub(super) fn zip(&self, other: &Self, f: &mut impl FnMut(&Self, &Self) -> Outcome<Self>) -> Outcome<Self> {
        if let (Self::List(ours), Self::List(theirs)) = (self, other)
            && ours.len() == theirs.len()
        {
            return ours.iter().zip(theirs.iter()).map(|(a, b)| a.zip(b, f)).collect::<Outcome<_>>().map(Self::List);
        }
        match (self.single(), other.single()) {
            (Self::List(_), _) | (_, Self::List(_)) => {
                Err(Failure::invalid(format!("{} and {} differ in shape", self.described(), other.described())))
            }
            (a, b) => f(a, b),
        }
    }

    /// The same, on a basis no stronger than `basis`.
    pub(super) fn resting_on(self, basis: Basis, precision: Precision) -> Self {
        match self {
            _ if basis <= Basis::Proven => self,
            Self::Number(number) => number.resting_on(basis, precision).into(),
            Self::Truth(truth, own) => Self::Truth(truth, own.max(basis)),
            Self::List(entries) => Self::List(entries.iter().map(|e| e.clone().resting_on(basis, precision)).collect()),
            Self::Infinite { .. } | Self::Object(_) => self,
        }
    }

    /// Whether the two are interchangeable. It may miss equal laws.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.is_same(b),
            (Self::Infinite { negative: a }, Self::Infinite { negative: b }) => a == b,
            (Self::Truth(a, _), Self::Truth(b, _)) => a == b,
            (Self::List(a), Self::List(b)) => {
                Rc::ptr_eq(a, b) || (a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| a.is_same(b)))
            }
            (Self::Object(a), Self::Object(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}
