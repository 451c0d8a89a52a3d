//! The names that an expression may use, and the reading of text against them.

use super::{Expr, Problem, Relation, SourceText, Span, Symbol, Term};

/// What LaTeX must know of a parameter to read `x_k` and `A^T`.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Scalar,
    List,
    Matrix,
    /// The shape of this expression.
    Like(SourceText),
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) name: Symbol,
    /// `None` for a value, and the names of the arguments for a function.
    pub(crate) arguments: Option<Vec<Symbol>>,
    pub(crate) body: Expr,
    pub(crate) key_span: Span,
}

/// One line of a derivation.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// How the step before stands to this one; `Equal` when the step starts with no relation.
    pub(crate) relation: Relation,
    pub(crate) expr: Expr,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope;

impl Scope {
    /// `definitions` are keys such as `g(x)` with their bodies, in any order. `macros` is LaTeX
    /// that holds `\newcommand`s. A name in a body is looked up only where the definition is used.
    pub(crate) fn new(
        _parameters: &[(Symbol, Shape)],
        _definitions: &[(SourceText, SourceText)],
        _macros: &[SourceText],
    ) -> Result<Self, Problem> {
        todo!()
    }

    pub(crate) fn parse(&self, _source: &SourceText) -> Result<Expr, Problem> {
        todo!()
    }

    /// One entry of `steps`, which is several steps when it holds a chain or an `aligned`.
    pub(crate) fn parse_steps(&self, _source: &SourceText) -> Result<Vec<Step>, Problem> {
        todo!()
    }

    /// Refuses unknown names, wrong arguments, circular definitions and terms past the size limit.
    pub(crate) fn resolve(&self, _expr: &Expr) -> Result<Term, Problem> {
        todo!()
    }

    /// The definitions that `expr` uses, directly or through others.
    pub(crate) fn definitions_used(&self, _expr: &Expr) -> Vec<&Definition> {
        todo!()
    }

    /// This scope with the definition of the same name and kind replaced. Cheap.
    pub(crate) fn with_definition(&self, _definition: Definition) -> Self {
        todo!()
    }
}
