//! What checking a claim found, as plain data. Every report is a view of it.

use std::sync::Arc;

use ruincheck_crosscheck::Crosschecked;
use ruincheck_numeric::{Estimate, Magnitude};
use ruincheck_syntax::{Expr, Problem, Relation, Span};

use super::input::{Document, Warning};
use super::sample::Recipe;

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
    pub fn word(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Confirmed => "confirmed",
            Self::Refuted => "refuted",
            Self::Inconclusive => "inconclusive",
        }
    }
}

/// Parameters with their values, as text that reads back exactly.
pub type Assignment = Vec<(String, String)>;

#[derive(Clone, Debug)]
pub struct FileFindings {
    pub document: Arc<Document>,
    pub title: Option<String>,
    pub source: Option<String>,
    pub findings: Vec<Finding>,
    /// Those about the file as a whole.
    pub(crate) warnings: Vec<Warning>,
    pub plots: Vec<Plot>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub id: String,
    /// The place of the claim's `id`.
    pub span: Span,
    pub cite: Option<String>,
    pub note: Option<String>,
    pub kind: Kind,
    /// The statement, each step, or the `of`.
    pub formulas: Vec<Formula>,
    /// The definitions that were written in LaTeX and are used, by their keys.
    pub latex_definitions: Vec<(String, Formula)>,
    /// The conditions that were written in LaTeX, in `assume` or after a formula.
    pub latex_conditions: Vec<Formula>,
    pub expect: Verdict,
    pub judgement: Judgement,
    pub correction: Option<Correction>,
    pub repairs: Vec<Repair>,
    /// Terms whose units do not fit: leads, which change no verdict.
    pub unit_mismatches: Vec<Problem>,
    pub(crate) warnings: Vec<Warning>,
    /// Claim against truth around the counterexample, when plots are asked for.
    pub plot: Option<Plot>,
    /// How this differs from what the golden file records, a clause for each difference.
    pub golden_differences: Vec<String>,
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
            warnings: Vec::new(),
            plot: None,
            golden_differences: Vec::new(),
        }
    }

    /// Whether the claim lets the run pass.
    pub fn is_ok(&self) -> bool {
        self.is_as_expected() && self.golden_differences.is_empty()
    }

    /// Whether the claim came out as expected, and its correction, if it has one, holds.
    pub fn is_as_expected(&self) -> bool {
        let verdict = self.judgement.verdict;
        let as_expected = verdict == self.expect || (verdict, self.expect) == (Verdict::Proved, Verdict::Confirmed);
        as_expected && self.correction.as_ref().is_none_or(|correction| correction.judgement.holds())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Statement,
    Derivation,
    Number,
    /// The cells of a grid stand at two parameters: that of its rows, and that of its columns.
    Table {
        is_grid: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Formula {
    /// The tree, whose `Display` shows how the text was read.
    pub expr: Expr,
    pub is_latex: bool,
    /// For a step after the first, how the one before stands to it.
    pub relation: Option<Relation>,
}

/// A verdict with its evidence.
#[derive(Clone, Debug)]
pub struct Judgement {
    pub verdict: Verdict,
    /// One clause in lower case, for every verdict: "holds at 64 points to 30 digits".
    pub reason: String,
    /// The points or cells at which the claim was decided.
    pub points: usize,
    /// The fewest digits to which an equality was seen to hold.
    pub digits: Option<u32>,
    /// Where both sides could not be told from 0, the most that they can differ by.
    pub bound_at_zero: Option<Magnitude>,
    /// The points at which a side has no value.
    pub undefined_points: usize,
    pub counterexample: Option<Counterexample>,
    /// Counted from 1.
    pub broken_step: Option<usize>,
    pub cells: Vec<CellFinding>,
    /// For simulated frequencies, the smallest p after Holm's correction.
    pub smallest_adjusted_p: Option<f64>,
    /// What the methods said at the counterexample, at the first wrong cell, where they fell
    /// short, or else at one point at which all of them ran.
    pub quantities: Vec<Crosschecked>,
}

impl Judgement {
    pub fn new(verdict: Verdict, reason: impl Into<String>) -> Self {
        Self {
            verdict,
            reason: reason.into(),
            points: 0,
            digits: None,
            bound_at_zero: None,
            undefined_points: 0,
            counterexample: None,
            broken_step: None,
            cells: Vec::new(),
            smallest_adjusted_p: None,
            quantities: Vec::new(),
        }
    }

    pub fn holds(&self) -> bool {
        matches!(self.verdict, Verdict::Proved | Verdict::Confirmed)
    }
}

#[derive(Clone, Debug)]
pub struct Counterexample {
    pub at: Assignment,
    /// How to draw the point again; a table's cell has none.
    pub recipe: Option<Recipe>,
    /// The relations that fail there: one, unless the claim joins several with `or`. None for a cell.
    pub failures: Vec<FailedRelation>,
    pub kind: CounterexampleKind,
}

#[derive(Clone, Debug)]
pub enum CounterexampleKind {
    /// Both sides have values at the point.
    Values,
    /// A side diverges or does not exist at the point, and all around it.
    NoValue,
    /// The sides of a `!=` are continuous, and cross as this parameter goes from one value to the other.
    /// The point has the first, and `failures` has the sides at each.
    Crossing { parameter: String, between: [String; 2] },
}

#[derive(Clone, Debug)]
pub struct FailedRelation {
    pub left: Side,
    pub relation: Relation,
    pub right: Side,
    /// The entry of a list or matrix at which it fails, counted from 1; empty for numbers.
    pub entry: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Side {
    pub span: Span,
    /// `None` if it does not exist.
    pub value: Option<Extended>,
}

/// A number, or an infinite limit.
#[derive(Clone, Debug)]
pub enum Extended {
    Finite(Estimate),
    Infinite { negative: bool },
}

#[derive(Clone, Debug)]
pub struct CellFinding {
    pub at: Assignment,
    /// Empty for a missing cell.
    pub printed: String,
    pub value: Option<Estimate>,
    pub status: CellStatus,
    /// Why there is no value, or no decision.
    pub reason: Option<String>,
    /// The place in the claim file, for an inline table.
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellStatus {
    Agrees,
    LastDigit,
    /// Also a number printed for a value that does not exist.
    Disagrees,
    Inconclusive,
    /// The table has a dash or nothing there.
    Missing,
}

impl CellStatus {
    pub fn word(self) -> &'static str {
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
pub struct Correction {
    pub formulas: Vec<Formula>,
    pub judgement: Judgement,
}

#[derive(Clone, Debug)]
pub struct Repair {
    /// In words: "start the sum at k = 0".
    pub change: String,
    /// In the form of a `correction` table.
    pub becomes: serde_json::Map<String, serde_json::Value>,
    /// The places in the claim file that it edits.
    pub spans: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Plot {
    pub title: String,
    pub x_label: String,
    pub log_x: bool,
    pub log_y: bool,
    pub curves: Vec<Curve>,
    /// A place on the x axis to mark, such as the counterexample.
    pub mark: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Curve {
    pub label: String,
    /// NaN stands for a point without a value.
    pub points: Vec<(f64, f64)>,
}
