//! A density on an interval, as a Legendre series.

use num_complex::Complex64;
use ruincheck_numeric::legendre;

/// The points of one Gauss rule.
pub(super) const BATCH: usize = 16;
const TERMS: usize = legendre::MOST_TERMS;
/// The density may vary by this factor, so that it keeps its relative accuracy all over the interval.
const VARIATION: f64 = 1000.0;
const TOLERANCE: f64 = 3e-13;

/// The places and weights of the Gauss rule on an interval.
pub(super) fn gauss(from: f64, to: f64) -> [(f64, f64); BATCH] {
    let (half, rule) = ((to - from) / 2.0, legendre::gauss(BATCH));
    std::array::from_fn(|i| (from + half * (1.0 + rule[i].0), half * rule[i].1))
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) from: f64,
    pub(super) to: f64,
    coefficients: Vec<f64>,
    /// The places and masses of the Gauss rule on the whole interval.
    pub(super) whole: [(f64, f64); BATCH],
}

impl Piece {
    /// `None` if one series cannot follow the density over this interval.
    pub(super) fn fit(density: &dyn Fn(f64) -> f64, from: f64, to: f64) -> Option<Self> {
        let ends = [density(from), density(to)];
        let (least, most) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        if !(most.is_finite() && most <= VARIATION * least) {
            return None;
        }
        let mut coefficients = legendre::fit(TERMS, &mut |z| density(from + (to - from) * (1.0 + z) / 2.0));
        // Rounding the argument moves a steep density by more than its own error.
        let noise = TOLERANCE.max(2e-15 * to / (to - from)) * most.max(coefficients[0]);
        let length = coefficients.iter().rposition(|c| c.abs() > noise).map_or(1, |last| last + 3);
        let meets = |z: f64, end: f64| (legendre::value(&coefficients, z) - end).abs() <= 100.0 * noise;
        let meets_ends = meets(-1.0, ends[0]) && meets(1.0, ends[1]);
        if length > TERMS || !meets_ends || coefficients[0] > VARIATION * least {
            return None;
        }
        coefficients.truncate(length + 1);
        let mut piece = Self { from, to, coefficients, whole: gauss(from, to) };
        piece.whole = piece.batch(from, to);
        Some(piece)
    }

    pub(super) fn scaled(mut self, weight: f64) -> Self {
        self.coefficients.iter_mut().chain(self.whole.iter_mut().map(|point| &mut point.1)).for_each(|c| *c *= weight);
        self
    }

    /// The places and masses of the Gauss rule on a part of the interval.
    pub(super) fn batch(&self, from: f64, to: f64) -> [(f64, f64); BATCH] {
        let mut points = gauss(from, to);
        let z = points.map(|(x, _)| (x - self.from) * (2.0 / (self.to - self.from)) - 1.0);
        // Clenshaw's recurrence, for all points at once.
        let (mut sum, mut last) = ([0.0; BATCH], [0.0; BATCH]);
        for (k, coefficient) in self.coefficients.iter().enumerate().rev() {
            let (rise, fall) = ((2 * k + 1) as f64 / (k + 1) as f64, (k + 1) as f64 / (k + 2) as f64);
            (sum, last) = (std::array::from_fn(|i| coefficient + rise * z[i] * sum[i] - fall * last[i]), sum);
        }
        points.iter_mut().zip(sum).for_each(|(point, density)| point.1 *= density);
        points
    }

    /// ∫ e^(−sx)·density, however fast the exponential turns: ∫ Pₖ(z)·e^(λz) dz = 2iₖ(λ), a spherical
    /// Bessel function.
    pub(super) fn transform(&self, s: Complex64) -> Complex64 {
        let width = self.to - self.from;
        // Mirrored if need be, so that the exponential is largest at z = 1.
        let (end, mirror) = if s.re >= 0.0 { (self.from, -1.0) } else { (self.to, 1.0) };
        let lambda = s * (-mirror * width / 2.0);
        let coefficient = |k: usize| self.coefficients.get(k).map_or(0.0, |c| if k % 2 == 1 { c * mirror } else { *c });
        let size = lambda.norm_sqr().sqrt();
        let sum = if size < 1e-6 {
            coefficient(0) * (1.0 - lambda + lambda * lambda * (2.0 / 3.0))
                + (lambda - lambda * lambda) * (coefficient(1) / 3.0)
                + lambda * lambda * (coefficient(2) / 15.0)
        } else if size > 2.0 * TERMS as f64 {
            upward_sum(lambda, &coefficient, self.coefficients.len())
        } else {
            downward_sum(lambda, &coefficient, (1.3 * size + 14.0 * size.powf(0.2) + 3.0) as usize)
        };
        sum * width * (-s * end).exp()
    }
}

/// Σ cₖ·e^(−λ)·iₖ(λ) by the recurrence from i₀ and i₁, which is stable for large λ.
fn upward_sum(lambda: Complex64, coefficient: &impl Fn(usize) -> f64, terms: usize) -> Complex64 {
    let (inverse, far) = (lambda.inv(), (-2.0 * lambda).exp());
    let (mut before, mut bessel) = ((1.0 + far) * inverse / 2.0, (1.0 - far) * inverse / 2.0);
    let mut sum = Complex64::ZERO;
    for k in 0..terms {
        sum += bessel * coefficient(k);
        (before, bessel) = (bessel, before - inverse * (2 * k + 1) as f64 * bessel);
    }
    sum
}

/// The same by Miller's recurrence downwards from `start`, scaled by Σ (2k + 1)·iₖ(λ) = e^λ.
fn downward_sum(lambda: Complex64, coefficient: &impl Fn(usize) -> f64, start: usize) -> Complex64 {
    let inverse = lambda.inv();
    let (mut after, mut bessel) = (Complex64::ZERO, Complex64::ONE);
    let (mut sum, mut total) = (Complex64::ZERO, Complex64::ZERO);
    for k in (0..=start).rev() {
        let odd = (2 * k + 1) as f64;
        (sum, total) = (sum + bessel * coefficient(k), total + bessel * odd);
        (after, bessel) = (bessel, after + inverse * odd * bessel);
    }
    sum / total
}
