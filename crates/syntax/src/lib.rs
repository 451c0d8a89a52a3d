//! The expression language: text becomes an [`Expr`], and a [`Scope`] resolves that to a [`Term`].

pub mod ambiguity;
mod build;
pub mod builtin;
mod latex;
pub mod plain;
pub mod scope;
pub mod source;
pub mod term;
pub mod tree;

pub use scope::Scope;
pub use source::{Problem, SourceText, Span};
pub use term::{Term, TermKind};
pub use tree::{Expr, ExprKind, Operator, Relation, Symbol};
