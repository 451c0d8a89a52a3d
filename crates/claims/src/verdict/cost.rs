//! How much a point costs, and so how many are tried. The clock has no say in this.

use ruincheck_crosscheck::Crosschecked;
use ruincheck_eval::is_analytic_binder;
use ruincheck_syntax::builtin::{Builtin, Function, MatrixFunction};
use ruincheck_syntax::{Term, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cost {
    /// Arithmetic and functions.
    Light,
    /// Quadrature, roots, limits, and model quantities at any precision.
    Moderate,
    /// Model quantities from grids, or inside a binder.
    Heavy,
}

/// The most points of each kind.
pub(super) struct Budget {
    pub(super) fill: usize,
    pub(super) corners: usize,
    /// Combinations of whole numbers and listed values.
    pub(super) cases: usize,
    /// For each of coincidences, faces and written numbers.
    pub(super) special: usize,
    pub(super) searches: usize,
    pub(super) search_steps: usize,
}

fn is_quantity(term: &Term) -> bool {
    matches!(term.kind, TermKind::Call(Builtin::Quantity(_), _))
}

fn is_slow_function(term: &Term) -> bool {
    use Function::{BetaIInv, GammaPInv, GammaQInv};
    matches!(
        term.kind,
        TermKind::Call(Builtin::Algebra(MatrixFunction::Expm) | Builtin::Function(GammaPInv | GammaQInv | BetaIInv), _)
    )
}

/// Whether one of the quantities is known to fewer than `digits` digits.
pub(super) fn falls_short(quantities: &[Crosschecked], digits: u32) -> bool {
    let is_short = |value: &ruincheck_numeric::Estimate| value.digits() < f64::from(digits) && value.digits() > 0.0;
    quantities.iter().any(|quantity| quantity.value().is_ok_and(is_short))
}

impl Cost {
    /// As far as it shows in the formulas.
    pub(crate) fn of(terms: &[&Term]) -> Self {
        let has = |test: &dyn Fn(&Term) -> bool| terms.iter().any(|term| term.any(test));
        let is_nested = |term: &Term| match &term.kind {
            TermKind::Bind { body, .. } if is_analytic_binder(term) => {
                body.any(&|part| is_quantity(part) || is_analytic_binder(part))
            }
            _ => false,
        };
        if has(&is_nested) {
            Self::Heavy
        } else if has(&|term| is_quantity(term) || is_analytic_binder(term) || is_slow_function(term)) {
            Self::Moderate
        } else {
            Self::Light
        }
    }

    /// With what the quantities at one point have shown.
    pub(crate) fn seeing(self, quantities: &[Crosschecked]) -> Self {
        if quantities.iter().any(Crosschecked::needs_slow_method) { Self::Heavy } else { self }
    }

    pub(super) fn budget(self) -> Budget {
        match self {
            Self::Light => Budget { fill: 64, corners: 128, cases: 512, special: 96, searches: 6, search_steps: 200 },
            Self::Moderate => Budget { fill: 20, corners: 32, cases: 64, special: 12, searches: 2, search_steps: 48 },
            Self::Heavy => Budget { fill: 8, corners: 4, cases: 16, special: 2, searches: 1, search_steps: 10 },
        }
    }

    /// About how many points confirm a claim with a range.
    pub(crate) fn fewest_points(self) -> usize {
        self.budget().fill + self.budget().special
    }

    /// The most digits that cancellation is followed to.
    pub(super) fn deepest(self) -> u32 {
        match self {
            Self::Light => 3000,
            Self::Moderate => 300,
            Self::Heavy => 60,
        }
    }
}
