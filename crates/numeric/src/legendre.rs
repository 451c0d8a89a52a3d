//! Legendre series on [−1, 1], in `f64`.

use std::sync::{Arc, OnceLock};

use num_complex::Complex64;

use super::quadrature::gauss_legendre_f64;
use crate::fault::{Routine, spoiled};

/// No series has more terms, and no rule more nodes.
pub const MOST_TERMS: usize = 32;

/// Pₖ₊₁ = a·x·Pₖ − b·Pₖ₋₁, as (a, b).
const RECURRENCE: [(f64, f64); MOST_TERMS] = {
    let (mut table, mut k) = ([(0.0, 0.0); MOST_TERMS], 0);
    while k < MOST_TERMS {
        table[k] = ((2 * k + 1) as f64 / (k + 1) as f64, k as f64 / (k + 1) as f64);
        k += 1;
    }
    table
};

/// Gauss's nodes and weights, without a lock, for inner loops.
pub fn gauss(nodes: usize) -> &'static [(f64, f64)] {
    type Rule = OnceLock<Arc<[(f64, f64)]>>;
    static RULES: [Rule; MOST_TERMS + 1] = [const { OnceLock::new() }; MOST_TERMS + 1];
    spoiled(Routine::GaussRuleF64, &**RULES[nodes].get_or_init(|| gauss_legendre_f64(nodes)))
}

/// P₀(x), P₁(x), …
pub fn polynomials(x: f64) -> impl Iterator<Item = f64> {
    crate::work::count(40);
    let (mut before, mut current) = (0.0, 1.0);
    RECURRENCE.iter().map(move |(a, b)| {
        (before, current) = (current, a * x * current - b * before);
        before
    })
}

pub fn value(series: &[f64], x: f64) -> f64 {
    series.iter().zip(polynomials(x)).map(|(coefficient, p)| coefficient * p).sum()
}

/// Adds a mass at x to the series of a density.
pub fn add_mass(series: &mut [f64], x: f64, mass: f64) {
    for (k, (coefficient, p)) in series.iter_mut().zip(polynomials(x)).enumerate() {
        *coefficient += (k as f64 + 0.5) * mass * p;
    }
}

/// The series that meets `f` at as many Gauss nodes as it has terms.
pub fn fit(terms: usize, f: &mut dyn FnMut(f64) -> f64) -> Vec<f64> {
    let mut series = vec![0.0; terms];
    for &(x, weight) in gauss(terms) {
        add_mass(&mut series, x, weight * f(x));
    }
    if let Some(slope) = series.get_mut(1) {
        *slope = spoiled(Routine::Tabulation, *slope);
    }
    series
}

/// ∫ p(x)·e^(iωx) dx = 2 Σ cₖ iᵏ jₖ(ω), for ω ≥ 0.
pub fn fourier(series: &[f64], omega: f64) -> Complex64 {
    let mut parts = [0.0; 4];
    for (k, (coefficient, bessel)) in series.iter().zip(spherical_bessel(series.len(), omega)).enumerate() {
        parts[k % 4] += 2.0 * coefficient * bessel;
    }
    Complex64::new(parts[0] - parts[2], parts[1] - parts[3])
}

/// jₖ(ω) for k < `count`. The recurrence is stable upwards below k = ω, and downwards everywhere.
fn spherical_bessel(count: usize, omega: f64) -> [f64; MOST_TERMS] {
    let mut values = [0.0; MOST_TERMS];
    let (sin, cos) = omega.sin_cos();
    let first = if omega == 0.0 { 1.0 } else { sin / omega };
    let second = (first - cos) / omega;
    if omega > count as f64 {
        (values[0], values[1]) = (first, second);
        let step = omega.recip();
        for k in 2..count {
            values[k] = (2 * k - 1) as f64 * step * values[k - 1] - values[k - 2];
        }
        return values;
    }
    // Miller's algorithm on jₖ/ωᵏ, which cannot overflow however small ω is.
    let (mut above, mut current) = (0.0, 1.0);
    for k in (0..count + 10 + (1.5 * omega) as usize).rev() {
        (above, current) = (current, (2 * k + 3) as f64 * current - omega * omega * above);
        if k < count {
            values[k] = current;
        }
    }
    let mut scale = if omega < 2.0 || first.abs() > second.abs() { first / current } else { second / above / omega };
    for value in &mut values[..count] {
        *value *= scale;
        scale *= omega;
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_of_an_exponential_has_its_values_and_its_fourier_transform() {
        let series = fit(20, &mut f64::exp);
        assert!((value(&series, 0.3) - 0.3f64.exp()).abs() < 1e-13);
        for omega in [0.0, 1e-12, 0.5, std::f64::consts::PI, 19.9, 20.1, 1e4] {
            let z = Complex64::new(1.0, omega);
            assert!((fourier(&series, omega) - 2.0 * z.sinh() / z).norm() < 1e-14, "at {omega}");
        }
    }
}
