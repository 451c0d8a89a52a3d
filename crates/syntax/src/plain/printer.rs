//! Writes a tree in plain syntax, with no more brackets than it needs.

use std::fmt::{Display, Formatter, Result};

use ruincheck_numeric::decimal::exact_text;

use super::parser::Level;
use crate::tree::Argument;
use crate::{Expr, ExprKind, Operator};

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.kind {
            ExprKind::Number(value) => f.write_str(&exact_text(value)),
            ExprKind::Name(name) => f.write_str(name),
            ExprKind::Negate(inner) => write!(f, "-{}", Operand(inner, Level::Sign)),
            ExprKind::Not(inner) => write!(f, "not {}", Operand(inner, Level::Not)),
            ExprKind::Factorial(inner) => write!(f, "{}!", Operand(inner, Level::Atom)),
            ExprKind::Binary(operator, left, right) => write_binary(f, *operator, left, right),
            ExprKind::Chain(first, links) => {
                Operand(first, Level::Sum).fmt(f)?;
                links.iter().try_for_each(|(link, side)| write!(f, " {} {}", link.symbol(), Operand(side, Level::Sum)))
            }
            ExprKind::List(entries) => write!(f, "[{}]", Commas(entries)),
            ExprKind::Index(list, indices) => write!(f, "{}[{}]", Operand(list, Level::Factorial), Commas(indices)),
            ExprKind::Call(name, arguments) => write!(f, "{name}({})", Commas(arguments)),
        }
    }
}

impl Display for Argument {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.name {
            Some(name) => write!(f, "{name}={}", self.value),
            None => self.value.fmt(f),
        }
    }
}

fn write_binary(f: &mut Formatter<'_>, operator: Operator, left: &Expr, right: &Expr) -> Result {
    let symbol = match operator {
        Operator::Add => " + ",
        Operator::Subtract => " - ",
        Operator::Multiply => " * ",
        Operator::Divide => " / ",
        Operator::Power => "^",
        Operator::And => " and ",
        Operator::Or => " or ",
    };
    let left_level = if operator == Operator::Power { Level::Factorial } else { Level::of(operator) };
    Operand(left, left_level).fmt(f)?;
    f.write_str(symbol)?;
    Operand(right, Level::right_of(operator)).fmt(f)
}

/// An expression in a place that needs at least this level.
struct Operand<'a>(&'a Expr, Level);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let level = match &self.0.kind {
            ExprKind::Number(value) if exact_text(value).contains('/') => Level::Product,
            ExprKind::Number(value) if value.is_negative() => Level::Sign,
            ExprKind::Negate(_) => Level::Sign,
            ExprKind::Not(_) => Level::Not,
            ExprKind::Factorial(_) => Level::Factorial,
            ExprKind::Binary(operator, ..) => Level::of(*operator),
            ExprKind::Chain(..) => Level::Relation,
            _ => Level::Atom,
        };
        if level < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

struct Commas<'a, T>(&'a [T]);

impl<T: Display> Display for Commas<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.0.iter().enumerate().try_for_each(|(index, item)| write!(f, "{}{item}", if index > 0 { ", " } else { "" }))
    }
}
