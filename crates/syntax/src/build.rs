//! Shorthand for writing terms. Each new part takes the place in the text of its first operand.

use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::Rational;

use crate::builtin::{Binder, Builtin, Function};
use crate::{Operator, Relation, Symbol, Term, TermKind};

macro_rules! operators {
    ($($name:ident $method:ident $operator:ident),+) => {$(
        impl $name for Term {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.binary(Operator::$operator, other)
            }
        }
    )+};
}

operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        Self { span: self.span, kind: TermKind::Negate(Box::new(self)) }
    }
}

impl Term {
    pub fn beside(&self, kind: TermKind) -> Self {
        Self { kind, span: self.span }
    }

    pub fn constant(&self, value: impl Into<Rational>) -> Self {
        self.beside(TermKind::Number(value.into()))
    }

    fn is_one(&self) -> bool {
        matches!(&self.kind, TermKind::Number(value) if *value == 1)
    }

    pub fn binary(self, operator: Operator, other: Self) -> Self {
        match operator {
            Operator::Multiply if self.is_one() => other,
            Operator::Multiply | Operator::Power if other.is_one() => self,
            _ => Self { span: self.span, kind: TermKind::Binary(operator, Box::new(self), Box::new(other)) },
        }
    }

    pub fn raised(self, exponent: Self) -> Self {
        self.binary(Operator::Power, exponent)
    }

    pub fn squared(&self) -> Self {
        self.clone().raised(self.constant(2))
    }

    pub fn under(&self, function: Function) -> Self {
        self.beside(TermKind::Call(Builtin::Function(function), vec![self.clone()]))
    }

    pub fn related(&self, relation: Relation, other: Self) -> Self {
        self.beside(TermKind::Chain(Box::new(self.clone()), vec![(relation, other)]))
    }

    /// `diff(self, variable)`.
    pub fn differentiated(self, variable: &Symbol) -> Self {
        let (span, variables) = (self.span, vec![variable.clone()]);
        Self {
            span,
            kind: TermKind::Bind { binder: Binder::Diff, body: Box::new(self), variables, arguments: Vec::new() },
        }
    }

    /// `if(self, yes, no)`.
    pub fn then(self, yes: Self, no: Self) -> Self {
        Self { span: self.span, kind: TermKind::If(Box::new([self, yes, no])) }
    }

    /// This term where `test` holds, and no value elsewhere.
    pub fn provided(self, test: Self) -> Self {
        let nothing = self.constant(1) / self.constant(0);
        test.then(self, nothing)
    }
}
