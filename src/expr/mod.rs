//! The expression language: text becomes an [`Expr`], a [`Scope`] resolves that to a [`Term`], and
//! a term is evaluated at a [`Point`].

pub(crate) mod algebra;
pub(crate) mod builtin;
pub(crate) mod eval;
mod latex;
pub(crate) mod scope;
pub(crate) mod source;
pub(crate) mod syntax;
pub(crate) mod term;
pub(crate) mod tree;
pub(crate) mod units;
pub(crate) mod value;

pub(crate) use eval::{Evaluation, Stop, evaluate, evaluate_to};
pub(crate) use scope::Scope;
pub(crate) use source::{Problem, SourceText, Span};
pub(crate) use term::{Term, TermKind};
pub(crate) use tree::{Expr, ExprKind, Operator, Relation, Symbol};
pub(crate) use value::{Point, Value};
