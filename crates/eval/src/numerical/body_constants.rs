//! The constants in a binder's body. Its kinks, jumps and peaks are likely to lie near them.

use ruincheck_numeric::Ball;
use ruincheck_syntax::builtin::{Binder, Builtin, MatrixFunction};
use ruincheck_syntax::{Symbol, Term, TermKind};

use super::{Body, Evaluator, Operand, functions};

/// Lists and long expressions have more constants than are worth visiting. Beyond so many, only
/// those count that widen the range of scales.
const MOST_CONSTANTS: usize = 48;

pub(super) struct BodyConstants {
    /// The sizes of the parts that do not depend on the variable, but for zeros.
    pub(super) sizes: Vec<Ball>,
    /// Whether a model quantity, an integral or the like depends on the variable.
    pub(super) is_laborious: bool,
    /// Whether a function does whose work soars at hundreds of digits.
    pub(super) is_special: bool,
}

impl BodyConstants {
    pub(super) fn of(body: &Body) -> Self {
        let mut body_constants = Self { sizes: Vec::new(), is_laborious: false, is_special: false };
        body_constants.collect(&body.evaluator, body.term, &mut vec![body.variable.clone()]);
        body_constants
    }

    fn collect(&mut self, evaluator: &Evaluator, term: &Term, varying: &mut Vec<Symbol>) {
        let varies = |term: &Term, varying: &[Symbol]| term.depends_on(&|name| varying.contains(name));
        if !varies(term, varying) {
            // A part without a value may lie in a branch that is never taken.
            if evaluator.eval(term).is_ok_and(|constant| self.add(&constant)) {
                return;
            }
        } else {
            self.is_laborious |= is_laborious(term);
            self.is_special |= is_special(term);
        }
        let (outer_names, mut inner) = (varying.len(), evaluator.clone());
        match &term.kind {
            TermKind::Bind { variables, .. } => varying.extend(variables.iter().cloned()),
            TermKind::Let(bindings, _) => {
                for (name, value) in bindings {
                    match (!varies(value, &varying[..outer_names])).then(|| evaluator.eval(value)) {
                        Some(Ok(constant)) => inner = inner.with(name, constant),
                        _ => varying.push(name.clone()),
                    }
                }
            }
            _ => {}
        }
        for child in term.children() {
            self.collect(&inner, child, varying);
        }
        varying.truncate(outer_names);
    }

    /// Tells whether the constant consists of numbers alone.
    fn add(&mut self, constant: &Operand) -> bool {
        match constant {
            Operand::Number(number) => {
                let size = number.ball(64).abs();
                let is_new = self.sizes.iter().all(|known| !known.overlaps(&size));
                let is_farthest = size.magnitude().log10().abs() > self.farthest_decade() + 1.0;
                if size.is_positive() && is_new && (self.sizes.len() < MOST_CONSTANTS || is_farthest) {
                    self.sizes.push(size);
                }
                true
            }
            Operand::List(entries) => entries.iter().all(|entry| self.add(entry)),
            _ => false,
        }
    }

    /// log₁₀ of each size.
    pub(super) fn decades(&self) -> impl Iterator<Item = f64> {
        self.sizes.iter().map(|size| size.magnitude().log10())
    }

    /// How many decades from 1 the most extreme size lies.
    pub(super) fn farthest_decade(&self) -> f64 {
        self.decades().map(f64::abs).fold(0.0, f64::max)
    }

    /// log₁₀ of the largest number that products and quotients of the constants can make.
    pub(super) fn span_in_decades(&self) -> f64 {
        self.decades().map(f64::abs).sum()
    }
}

pub(super) fn is_laborious(term: &Term) -> bool {
    match &term.kind {
        TermKind::Call(builtin, _) => matches!(builtin, Builtin::Quantity(_)),
        TermKind::Bind { binder: Binder::Sum | Binder::Prod, arguments, .. } => has_infinite_bound(arguments),
        TermKind::Bind { binder, .. } => !matches!(binder, Binder::Vector | Binder::Matrix | Binder::Diff),
        _ => false,
    }
}

fn is_special(term: &Term) -> bool {
    match term.kind {
        TermKind::Call(Builtin::Function(function), _) => !functions::is_elementary(function),
        TermKind::Call(builtin, _) => matches!(builtin, Builtin::OfLaw(_) | Builtin::Algebra(MatrixFunction::Expm)),
        _ => false,
    }
}

pub(super) fn has_infinite_bound(bounds: &[Term]) -> bool {
    bounds.iter().any(|bound| bound.any(&|part| matches!(part.kind, TermKind::Infinity)))
}

/// Whether it is a binder that takes more than finitely many operations, such as an integral or a series.
pub fn is_analytic_binder(term: &Term) -> bool {
    match &term.kind {
        TermKind::Bind { binder: Binder::Sum | Binder::Prod, arguments, .. } => has_infinite_bound(arguments),
        TermKind::Bind { binder, .. } => !matches!(binder, Binder::Vector | Binder::Matrix | Binder::Diff),
        _ => false,
    }
}
