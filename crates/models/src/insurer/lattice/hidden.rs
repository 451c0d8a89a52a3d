//! How much error the features that a lattice does not resolve can hide from the extrapolation, as a share of the
//! terms in low powers of the spacing. See [`Refinement::push`](ruincheck_numeric::refinement::Refinement::push).

use rug::Rational;

use crate::insurer::profile::Curve;

/// Kinks and their sums lie at the points of a lattice that passes through them all. Otherwise one may lie at any
/// distance from the place asked about.
pub(super) fn of_kinks<'k>(kinks: impl IntoIterator<Item = &'k Rational>, step: &Rational) -> f64 {
    if kinks.into_iter().all(|kink| Rational::from(kink / step).is_integer()) { 0.0 } else { f64::INFINITY }
}

/// Dispersing values below the spacing h adds h·E X − E X² to the variance. The second term is the same on every
/// lattice, and its share is about E min(X, h)²/(h·E min(X, h)). `finest` is the spacing that resolves the law.
pub(super) fn of_narrow_law(tail: &Curve, finest: f64, step: f64) -> f64 {
    /// Extrapolation leaves only about half of the first term.
    const MARGIN: f64 = 2.0;
    if step <= finest {
        return 0.0;
    }
    let octaves = (0..64).map(|k| 0.5f64.powi(k));
    let square: f64 = octaves.map(|end| 2.0 * end * tail.integral(0.5 * end * step, end * step)).sum();
    MARGIN * square / tail.integral(0.0, step)
}
