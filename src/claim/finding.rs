//! What checking a claim found, as plain data. Every report is a view of it.

use std::sync::Arc;

use super::input::Document;
use super::sample::Recipe;
use crate::crosscheck::Crosschecked;
use crate::expr::{Expr, Problem, Relation, Span};
use crate::numeric::Estimate;

/// What ruincheck concludes about a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// An identity by exact algebra, which was checked numerically as well.
    Proved,
    /// It held at every point that was tried.
    Confirmed,
    /// There is a counterexample, at which the error ranges of the two sides are apart.
    Refuted,
    /// Anything else. The reason says why.
    Inconclusive,
}

impl Verdict {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Confirmed => "confirmed",
            Self::Refuted => "refuted",
            Self::Inconclusive => "inconclusive",
        }
    }
}

/// Parameters with their values, as text that reads back exactly.
pub(crate) type Assignment = Vec<(String, String)>;

#[derive(Clone, Debug)]
pub(crate) struct FileFindings {
    pub(crate) document: Arc<Document>,
    pub(crate) title: Option<String>,
    pub(crate) source: Option<String>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) plots: Vec<Plot>,
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) id: String,
    /// The place of the claim's `id`.
    pub(crate) span: Span,
    pub(crate) cite: Option<String>,
    pub(crate) note: Option<String>,
    pub(crate) kind: Kind,
    /// The statement, each step, or the `of`.
    pub(crate) formulas: Vec<Formula>,
    /// The definitions that were written in LaTeX and are used, by their keys.
    pub(crate) latex_definitions: Vec<(String, Formula)>,
    /// The conditions that were written in LaTeX, in `assume` or after a formula.
    pub(crate) latex_conditions: Vec<Formula>,
    pub(crate) expect: Verdict,
    pub(crate) judgement: Judgement,
    pub(crate) correction: Option<Correction>,
    pub(crate) repairs: Vec<Repair>,
    /// Terms whose units do not fit: leads, which change no verdict.
    pub(crate) unit_mismatches: Vec<Problem>,
    /// Claim against truth around the counterexample, when plots are asked for.
    pub(crate) plot: Option<Plot>,
    /// How this differs from what the golden file records, a clause for each difference.
    pub(crate) golden_differences: Vec<String>,
}

impl Finding {
    pub(super) fn bare(id: String, span: Span, kind: Kind, judgement: Judgement) -> Self {
        Self {
            id,
            span,
            cite: None,
            note: None,
            kind,
            formulas: Vec::new(),
            latex_definitions: Vec::new(),
            latex_conditions: Vec::new(),
            expect: Verdict::Confirmed,
            judgement,
            correction: None,
            repairs: Vec::new(),
            unit_mismatches: Vec::new(),
            plot: None,
            golden_differences: Vec::new(),
        }
    }

    /// Whether the claim lets the run pass.
    pub(crate) fn is_ok(&self) -> bool {
        self.is_as_expected() && self.golden_differences.is_empty()
    }

    /// Whether the claim came out as expected, and its correction, if it has one, holds.
    pub(crate) fn is_as_expected(&self) -> bool {
        let verdict = self.judgement.verdict;
        let as_expected = verdict == self.expect || (verdict, self.expect) == (Verdict::Proved, Verdict::Confirmed);
        as_expected && self.correction.as_ref().is_none_or(|correction| correction.judgement.holds())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Statement,
    Derivation,
    Number,
    /// The cells of a grid stand at two parameters: that of its rows, and that of its columns.
    Table {
        is_grid: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    /// The tree, whose `Display` shows how the text was read.
    pub(crate) expr: Expr,
    pub(crate) is_latex: bool,
    /// For a step after the first, how the one before stands to it.
    pub(crate) relation: Option<Relation>,
}

/// A verdict with its evidence.
#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub(crate) verdict: Verdict,
    /// One clause in lower case, for every verdict: "holds at 64 points to 30 digits".
    pub(crate) reason: String,
    /// The points or cells at which the claim was decided.
    pub(crate) points: usize,
    /// The fewest digits to which an equality was seen to hold.
    pub(crate) digits: Option<u32>,
    /// The points at which a side has no value.
    pub(crate) undefined_points: usize,
    pub(crate) counterexample: Option<Counterexample>,
    /// Counted from 1.
    pub(crate) broken_step: Option<usize>,
    pub(crate) cells: Vec<CellFinding>,
    /// For simulated frequencies, the smallest p after Holm's correction.
    pub(crate) smallest_adjusted_p: Option<f64>,
    /// What the methods said at the counterexample, at the first wrong cell, where they fell
    /// short, or else at one point at which all of them ran.
    pub(crate) quantities: Vec<Crosschecked>,
}

impl Judgement {
    pub(crate) fn new(verdict: Verdict, reason: impl Into<String>) -> Self {
        Self {
            verdict,
            reason: reason.into(),
            points: 0,
            digits: None,
            undefined_points: 0,
            counterexample: None,
            broken_step: None,
            cells: Vec::new(),
            smallest_adjusted_p: None,
            quantities: Vec::new(),
        }
    }

    pub(crate) fn holds(&self) -> bool {
        matches!(self.verdict, Verdict::Proved | Verdict::Confirmed)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Counterexample {
    pub(crate) at: Assignment,
    /// How to draw the point again; a table's cell has none.
    pub(crate) recipe: Option<Recipe>,
    /// The relations that fail there: one, unless the claim joins several with `or`. None for a cell.
    pub(crate) failures: Vec<FailedRelation>,
}

#[derive(Clone, Debug)]
pub(crate) struct FailedRelation {
    pub(crate) left: Side,
    pub(crate) relation: Relation,
    pub(crate) right: Side,
    /// The entry of a list or matrix at which it fails, counted from 1; empty for numbers.
    pub(crate) entry: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub(crate) span: Span,
    pub(crate) value: Extended,
}

/// A number, or an infinite limit.
#[derive(Clone, Debug)]
pub(crate) enum Extended {
    Finite(Estimate),
    Infinite { negative: bool },
}

#[derive(Clone, Debug)]
pub(crate) struct CellFinding {
    pub(crate) at: Assignment,
    /// Empty for a missing cell.
    pub(crate) printed: String,
    pub(crate) value: Option<Estimate>,
    pub(crate) status: CellStatus,
    /// Why there is no value, or no decision.
    pub(crate) reason: Option<String>,
    /// The place in the claim file, for an inline table.
    pub(crate) span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellStatus {
    Agrees,
    LastDigit,
    /// Also a number printed for a value that does not exist.
    Disagrees,
    Inconclusive,
    /// The table has a dash or nothing there.
    Missing,
}

impl CellStatus {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::LastDigit => "last_digit",
            Self::Disagrees => "disagrees",
            Self::Inconclusive => "inconclusive",
            Self::Missing => "missing",
        }
    }
}

/// The claim file's own correction, and whether the mended claim holds.
#[derive(Clone, Debug)]
pub(crate) struct Correction {
    pub(crate) formulas: Vec<Formula>,
    pub(crate) judgement: Judgement,
}

#[derive(Clone, Debug)]
pub(crate) struct Repair {
    /// In words: "start the sum at k = 0".
    pub(crate) change: String,
    /// In the form of a `correction` table.
    pub(crate) becomes: serde_json::Map<String, serde_json::Value>,
    /// The places in the claim file that it edits.
    pub(crate) spans: Vec<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Plot {
    pub(crate) title: String,
    pub(crate) x_label: String,
    pub(crate) log_x: bool,
    pub(crate) log_y: bool,
    pub(crate) curves: Vec<Curve>,
    /// A place on the x axis to mark, such as the counterexample.
    pub(crate) mark: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub(crate) label: String,
    /// NaN stands for a point without a value.
    pub(crate) points: Vec<(f64, f64)>,
}
