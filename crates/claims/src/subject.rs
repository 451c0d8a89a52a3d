//! A claim as it was read: what it says, and of which parameters.

use std::collections::BTreeMap;
use std::sync::Arc;

use rug::Rational;
use ruincheck_numeric::decimal::{exact_text, parse_decimal};
use ruincheck_syntax::{Expr, Problem, Relation, Scope, Symbol, Term, TermKind};

use super::domain::{Declarations, Domain};
use super::file::Readings;
use super::finding::{Formula, Kind};
use super::table::Table;

/// Equalities are compared to this many digits where the methods allow.
const AIMED_DIGITS: u32 = 30;
/// An equality that is seen to fewer digits is not confirmed.
const NEEDED_DIGITS: u32 = 6;

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub scope: Scope,
    pub declarations: Declarations,
    pub assumptions: Vec<Reading>,
    pub tolerance: Tolerance,
    pub body: Body,
    /// If some of its notation is ambiguous.
    pub other_readings: Option<Arc<Readings>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Statement(Reading),
    /// Each step with the way that the one before stands to it.
    Derivation(Vec<(Relation, Reading)>),
    Figures(Figures),
}

/// A formula as it was written, and as it is evaluated.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub expr: Expr,
    pub term: Term,
    pub is_latex: bool,
}

/// A table, or a number as a table of one cell.
#[derive(Clone, Debug)]
pub(crate) struct Figures {
    pub of: Reading,
    pub kind: Kind,
    pub table: Arc<Table>,
    /// The coordinates of cells that are expressions, by their text, in the columns that are used.
    pub coordinates: Arc<BTreeMap<String, Term>>,
    /// The number of paths, if the cells are simulated frequencies.
    pub simulated: Option<u32>,
    /// `None` if the claim does not say, in which case a missing cell passes.
    pub missing: Option<Missing>,
}

/// What becomes of a cell without a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Missing {
    Pass,
    Fail,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tolerance {
    pub digits: Option<u32>,
    pub within: Option<Within>,
}

#[derive(Clone, Debug)]
pub(crate) enum Within {
    Relative(Rational),
    Absolute(Rational),
}

impl Within {
    pub(crate) fn read(text: &str) -> Option<Self> {
        let percentage = text.trim().strip_suffix('%');
        let size = parse_decimal(percentage.unwrap_or(text).trim()).filter(|size| *size >= 0)?;
        Some(if percentage.is_some() { Self::Relative(size / 100) } else { Self::Absolute(size) })
    }
}

impl std::fmt::Display for Within {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Relative(share) => write!(f, "{}%", exact_text(&(share.clone() * 100))),
            Self::Absolute(size) => f.write_str(&exact_text(size)),
        }
    }
}

impl Tolerance {
    pub(crate) fn aim(&self) -> u32 {
        self.digits.unwrap_or(AIMED_DIGITS)
    }

    pub(crate) fn need(&self) -> u32 {
        self.digits.unwrap_or(NEEDED_DIGITS)
    }
}

impl Reading {
    pub(crate) fn new(expr: Expr, is_latex: bool, scope: &Scope) -> Result<Self, Problem> {
        Ok(Self { term: scope.resolve(&expr)?, expr, is_latex })
    }
}

impl Claim {
    pub(crate) fn kind(&self) -> Kind {
        match &self.body {
            Body::Statement(_) => Kind::Statement,
            Body::Derivation(_) => Kind::Derivation,
            Body::Figures(figures) => figures.kind.clone(),
        }
    }

    pub(crate) fn readings(&self) -> Vec<&Reading> {
        match &self.body {
            Body::Statement(reading) | Body::Figures(Figures { of: reading, .. }) => vec![reading],
            Body::Derivation(steps) => steps.iter().map(|step| &step.1).collect(),
        }
    }

    pub(crate) fn readings_mut(&mut self) -> Vec<&mut Reading> {
        match &mut self.body {
            Body::Statement(reading) | Body::Figures(Figures { of: reading, .. }) => vec![reading],
            Body::Derivation(steps) => steps.iter_mut().map(|step| &mut step.1).collect(),
        }
    }

    pub(crate) fn terms(&self) -> Vec<&Term> {
        self.readings().into_iter().map(|reading| &reading.term).collect()
    }

    pub(crate) fn formulas(&self) -> Vec<Formula> {
        let relation = |index: usize| match &self.body {
            Body::Derivation(steps) if index > 0 => Some(steps[index].0),
            _ => None,
        };
        let formula = |(index, reading): (usize, &Reading)| Formula {
            expr: reading.expr.clone(),
            is_latex: reading.is_latex,
            relation: relation(index),
        };
        self.readings().into_iter().enumerate().map(formula).collect()
    }

    /// The parameters that the cells of a table bind.
    pub(crate) fn bound(&self) -> &[Symbol] {
        match &self.body {
            Body::Figures(figures) => &figures.table.parameters,
            _ => &[],
        }
    }

    /// The parameters that the claim uses and no cell binds.
    pub(crate) fn domain(&self) -> Result<Domain, Problem> {
        self.domain_of(&self.terms())
    }

    pub(crate) fn domain_of(&self, terms: &[&Term]) -> Result<Domain, Problem> {
        let assumptions: Vec<_> = self.assumptions.iter().map(|assumption| assumption.term.clone()).collect();
        self.declarations.domain(terms, &assumptions, self.bound())
    }

    /// The statement, or the relation of the step at this index to the one before it.
    pub(crate) fn assertion(&self, step: usize) -> Option<Term> {
        match &self.body {
            Body::Statement(reading) => Some(reading.term.clone()),
            Body::Derivation(steps) => {
                let (before, (relation, after)) = (&steps.get(step.checked_sub(1)?)?.1.term, steps.get(step)?);
                let kind = TermKind::Chain(Box::new(before.clone()), vec![(*relation, after.term.clone())]);
                Some(Term { kind, span: before.span.through(after.term.span) })
            }
            Body::Figures(_) => None,
        }
    }
}
