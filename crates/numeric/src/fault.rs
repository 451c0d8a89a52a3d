//! Faults that tests plant in the routines that several methods share, to see whether they are noticed.
//! Outside tests nothing is left of this.

#[cfg(feature = "testing")]
pub use planted::{Spoil, spoiled, while_spoiled};

macro_rules! routines {
    ($($(#[$note:meta])* $name:ident,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Routine {
            $($(#[$note])* $name,)+
        }

        #[cfg(feature = "testing")]
        impl Routine {
            pub const ALL: &[Self] = &[$(Self::$name,)+];
        }
    };
}

routines! {
    Quadrature,
    /// The nodes of the rule, whose weights still sum to 2.
    GaussRule,
    GaussRuleF64,
    Elimination,
    BandElimination,
    CertifiedRoot,
    Brent,
    Inversion,
    InversionF64,
    Extrapolation,
    MatrixExponential,
    MatrixExponentialF64,
    LogGamma,
    IncompleteGamma,
    IncompleteBeta,
    ErrorFunction,
    LawTail,
    LawDensity,
    LawMoment,
    LawMgf,
    LawTransform,
    /// It is stretched, so that it stays a law.
    FastLaw,
    /// The slope of each piece of a density, which leaves its mass alone.
    Tabulation,
    /// The spacing of the lattice on which an insurer's law is dispersed.
    Dispersal,
    /// The masses of its atoms on a lattice.
    LatticeAtoms,
    /// The losses in the table of a book.
    LossTable,
    /// The exponential tilt of that table.
    Tilt,
    /// The window of a book's shortfall, which is cut to its middle tenth.
    Window,
    /// The search for a required capital or rate.
    Bracket,
    /// The place of an extremum of the bound ratio, which is moved.
    Extremum,
    /// The mean, variance and mgf of a step, as they are put together from the integrals of its laws.
    StepLoss,
    /// The rates in Lundberg's equation for regimes.
    RegimeEquation,
    /// The bound ratio, as it is put together from the tails of a step.
    Ratio,
    /// Its limit far out.
    RatioLimit,
    /// The abscissa of the claims' mgf.
    Abscissa,
    /// The intensity of the ladder heights under Poisson arrivals.
    Ladder,
    /// The table of a survival function, where it has fallen below 1e-15.
    FarTail,
    /// Its integral, likewise.
    StopLoss,
    /// The rate of Poisson arrivals.
    ArrivalRate,
    /// The unit of money of an insurer with phase-type laws.
    PhaseUnits,
    /// The mean and variance of an insurer's capital, from those of the number of claims.
    SurplusMoments,
    /// The number of claims in a cell of the lattice for Poisson ruin by a time.
    CellRate,
    /// The premium of a wait on a lattice.
    LatticeIncome,
    /// Interpolation between the points of a lattice.
    Interpolation,
    /// The tail of a sum on a lattice.
    LatticeTail,
    /// A book's unit of time.
    BookTime,
    /// The factor that undoes a book's tilt.
    Untilting,
    /// A book's shortfall on the paths with at most one default.
    FewDefaults,
    /// The mean share of a cohort that a disaster leaves.
    MeanShare,
}

/// The result of a routine.
#[cfg(not(feature = "testing"))]
#[inline(always)]
pub fn spoiled<T>(_: Routine, value: T) -> T {
    value
}

#[cfg(feature = "testing")]
mod planted {
    use std::cell::{Cell, RefCell};
    use std::collections::BTreeMap;
    use std::sync::Arc;

    use nalgebra::DMatrix;
    use rug::Rational;

    use super::Routine;
    use crate::linear::Scalar;
    use crate::matrix::Entry;
    use crate::{Ball, ComplexBall, Estimate, Matrix};

    /// Too little for a simulation to see.
    const FACTOR: f64 = 1.0005;

    thread_local! {
        /// The routine that is spoiled, and whether it has run.
        static FAULT: Cell<Option<(Routine, bool)>> = const { Cell::new(None) };
        /// The spoiled rules of Gauss, by their number of nodes.
        static RULES: RefCell<BTreeMap<usize, &'static [(f64, f64)]>> = const { RefCell::new(BTreeMap::new()) };
    }

    pub trait Spoil {
        fn spoil(self) -> Self;
    }

    macro_rules! spoil {
        ($($type:ty: $value:ident => $spoiled:expr;)+) => {$(
            impl Spoil for $type {
                fn spoil(self) -> Self {
                    let $value = self;
                    $spoiled
                }
            }
        )+};
    }

    spoil! {
        f64: value => value * FACTOR;
        Rational: value => value * 2001u32 / 2000u32;
        Ball: value => value * Ball::new(FACTOR, 53);
        ComplexBall: value => value * &Ball::new(FACTOR, 53);
        Estimate: value => Estimate::Enclosed(value.ball(128).spoil(), value.basis());
        Vec<Ball>: values => values.into_iter().map(Spoil::spoil).collect();
        Arc<[(Ball, Ball)]>: rule => rule.iter().map(|(x, weight)| (x.clone().spoil(), weight.clone())).collect();
    }

    impl<T: Entry> Spoil for Matrix<T> {
        fn spoil(self) -> Self {
            self.map(|value| value.clone() * &value.integer(2001) / &value.integer(2000))
        }
    }

    impl Spoil for &'static [(f64, f64)] {
        fn spoil(self) -> Self {
            let spoiled = || &*self.iter().map(|(x, weight)| (x / FACTOR, *weight)).collect::<Vec<_>>().leak();
            RULES.with_borrow_mut(|rules| *rules.entry(self.len()).or_insert_with(spoiled))
        }
    }

    impl<T: Scalar> Spoil for DMatrix<T> {
        fn spoil(self) -> Self {
            self.map(|value| value.scale(FACTOR))
        }
    }

    /// The result of a routine, which is a little too large if a fault was planted in it.
    #[inline]
    pub fn spoiled<T: Spoil>(routine: Routine, value: T) -> T {
        if FAULT.get().is_none_or(|fault| fault.0 != routine) {
            return value;
        }
        FAULT.set(Some((routine, true)));
        value.spoil()
    }

    /// The result of `work` with a fault in the routine, unless that never ran. All of it stays on one
    /// new thread, so other tests are not touched.
    pub fn while_spoiled<T: Send>(routine: Routine, work: impl FnOnce() -> T + Send) -> Option<T> {
        let thread = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(crate::limits::STACK_BYTES).build();
        thread.unwrap().install(|| {
            FAULT.set(Some((routine, false)));
            let result = work();
            (FAULT.take() == Some((routine, true))).then_some(result)
        })
    }
}
