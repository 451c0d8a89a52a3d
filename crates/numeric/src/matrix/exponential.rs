//! The matrix exponential, accurate entry by entry.
//!
//! e^A = (e^(−c/2ᵏ)·e^B)^(2ᵏ) with B = (A + cI)/2ᵏ, where c makes the diagonal non-negative. For a
//! generator, B has no negative entry, so nothing cancels in its Taylor series or in the squarings
//! and every entry keeps its own digits. Each squaring costs a bit, which is added beforehand.

use rug::Float;

use super::Matrix;
use crate::fault::{Routine, spoiled};
use crate::{Ball, Magnitude};

/// A norm past 2 to this power gives the unbounded matrix.
const MOST_SQUARINGS: f64 = 8192.0;
const GUARD_BITS: u32 = 12;

/// The entries of a matrix that are not exactly zero.
struct Sparse(Vec<(usize, usize, Ball)>);

impl Sparse {
    fn of(matrix: &Matrix<Ball>) -> Self {
        let places = (0..matrix.rows()).flat_map(|i| (0..matrix.columns).map(move |j| (i, j)));
        Self(places.filter(|&at| !matrix[at].is_zero()).map(|(i, j)| (i, j, matrix[(i, j)].clone())).collect())
    }

    /// The number m of terms that v·e^B needs, and a bound on the rest for each entry.
    ///
    /// Let tₖ = |v|·|B|ᵏ/k! and S = t₀ + … + tₘ. If tₘ₊₁ ≤ δS with (m + 1)δ ≤ 1, then
    /// S·|B| = Σ k·tₖ ≤ (m + 1)S, so later terms fall geometrically and the rest is at most (m + 2)δS.
    fn truncation(&self, row: &[Ball], bits: u32) -> (i64, Vec<Magnitude>) {
        let sizes: Vec<_> = self.0.iter().map(|(i, j, entry)| (*i, *j, entry.magnitude())).collect();
        let mut term: Vec<_> = row.iter().map(Ball::magnitude).collect();
        let (mut sum, mut next, mut count) = (term.clone(), term.clone(), 0);
        let small = -i64::from(bits);
        loop {
            next.fill(Magnitude::ZERO);
            for &(i, j, size) in &sizes {
                next[j] = next[j] + term[i] * size;
            }
            let divisor = Magnitude::of((count + 1) as f64);
            next.iter_mut().for_each(|size| *size = *size / divisor);
            if next.iter().all(|size| size.is_zero()) {
                return (count, next);
            }
            if next.iter().zip(&sum).all(|(size, sum)| *size <= sum.times_power_of_two(small)) {
                // The factor 2 covers the upward rounding of S.
                let factor = Magnitude::of((count + 2) as f64).times_power_of_two(small + 1);
                return (count, sum.into_iter().map(|sum| sum * factor).collect());
            }
            sum.iter_mut().zip(&next).for_each(|(sum, size)| *sum = *sum + *size);
            std::mem::swap(&mut term, &mut next);
            count += 1;
        }
    }

    /// factor·v·e^B, by Horner's rule on Σ (m!/k!)·v·Bᵏ, which needs no division in the loop.
    fn exp_after_row(&self, row: &[Ball], factor: &Ball) -> Vec<Ball> {
        let bits = factor.bits();
        let (count, rest) = self.truncation(row, bits);
        let mut sum: Vec<_> = row.iter().map(|entry| entry.with_bits(bits)).collect();
        let (mut next, mut coefficient) = (sum.clone(), Ball::one(bits));
        for k in (1..=count).rev() {
            coefficient *= k;
            next.iter_mut().for_each(Ball::clear);
            for (entry, start) in next.iter_mut().zip(row).filter(|(_, start)| !start.is_zero()) {
                entry.add_product(start, &coefficient);
            }
            for (i, j, entry) in self.0.iter().filter(|(i, ..)| !sum[*i].is_zero()) {
                next[*j].add_product(&sum[*i], entry);
            }
            std::mem::swap(&mut sum, &mut next);
        }
        sum.into_iter().zip(rest).map(|(sum, rest)| (sum / &coefficient).widened(rest) * factor).collect()
    }
}

impl Matrix<Ball> {
    fn bits(&self) -> u32 {
        self.entries.iter().map(Ball::bits).fold(0, u32::max)
    }

    /// A bound on the greatest sum of sizes along a row.
    pub fn norm(&self) -> Magnitude {
        let row_sum = |i| self.row(i).iter().fold(Magnitude::ZERO, |sum, entry| sum + entry.magnitude());
        (0..self.rows()).map(row_sum).fold(Magnitude::ZERO, Magnitude::max)
    }

    /// B and e^(−c/2ᵏ).
    fn lifted(&self, squarings: u32, bits: u32) -> (Sparse, Ball) {
        let scaled = self.map(|entry| entry.with_bits(bits).times_power_of_two(-(squarings as i32)));
        let least = (1..self.rows()).fold(scaled[(0, 0)].mid().clone(), |least, i| least.min(scaled[(i, i)].mid()));
        let least = Ball::point(Float::with_val(bits, least));
        (Sparse::of(&scaled.shifted(&-&least)), least.exp())
    }

    fn nonzero_count(&self) -> f64 {
        self.entries.iter().filter(|entry| !entry.is_zero()).count() as f64
    }

    /// e^A, for a square matrix. Entries that are zero by its structure are exactly zero.
    pub fn exp(&self) -> Self {
        let (order, bits, log_norm) = (self.rows(), self.bits(), self.norm().log2());
        if log_norm > MOST_SQUARINGS {
            return self.map(|_| Ball::unbounded(bits));
        }
        // Terms of a sparse matrix are cheap, so it is worth fewer squarings.
        let halvings = (f64::from(bits) * self.nonzero_count()).sqrt() / order as f64 - 2.0;
        let squarings = (log_norm + halvings.max(0.0)).ceil().max(0.0) as u32;
        let (lifted, factor) = self.lifted(squarings, bits + squarings + GUARD_BITS);
        let identity = Self::identity(order, &factor);
        let entries = (0..order).flat_map(|i| lifted.exp_after_row(identity.row(i), &factor)).collect();
        let power = (0..squarings).fold(Self { columns: order, entries }, |power, _| power.times(&power));
        spoiled(Routine::MatrixExponential, power.map(|entry| entry.with_bits(bits)))
    }

    /// v·e^A for a row v, which for a moderate norm is far cheaper than e^A.
    pub fn exp_after_row(&self, row: &[Ball]) -> Vec<Ball> {
        let order = self.rows();
        let cancels = (0..order).any(|i| (0..order).any(|j| i != j && self[(i, j)].is_negative()));
        let affordable =
            if cancels { 1.0 } else { 16.0 + 4.0 * (order as f64).powi(3) / self.nonzero_count().max(1.0) };
        if self.norm().log2() > affordable.log2() || !row.iter().all(Ball::is_bounded) {
            return self.exp().after_row(row);
        }
        let (lifted, factor) = self.lifted(0, self.bits());
        spoiled(Routine::MatrixExponential, lifted.exp_after_row(row, &factor))
    }
}

#[cfg(test)]
mod tests {
    use rug::{Integer, Rational};

    use super::*;

    fn assert_close(ours: &Ball, truth: &Ball) {
        assert!(ours.overlaps(truth) && ours.digits() > 33.0, "{ours} against {truth}");
    }

    #[test]
    fn the_corner_of_an_erlang_block_keeps_its_digits() {
        let rate = Rational::from((1, 10));
        let block = Matrix::from_fn(20, 20, |i, j| rate.clone() * (i32::from(j == i + 1) - i32::from(j == i)));
        let x = Ball::new(&rate, 256);
        let corner = x.powi(19) * (-&x).exp() / Ball::new(Integer::from(Integer::factorial(19)), 256);
        let (block, start) = (block.enclose(128), Matrix::identity(20, &Ball::one(128)));
        assert_close(&block.exp()[(0, 19)], &corner);
        assert_close(&block.exp_after_row(start.row(0))[19], &corner);
        assert!(block.exp()[(19, 0)].is_zero());
    }

    #[test]
    fn rates_forty_decades_apart_lose_nothing() {
        let (fast, one) = (Ball::new(10, 128).powi(40), Ball::one(128));
        let stiff = Matrix::from_rows(vec![vec![-&fast, fast.clone()], vec![Ball::zero(128), -&one]]).unwrap().exp();
        assert_close(&stiff[(0, 1)], &((-&one).exp() * &fast / (&fast - 1)));
        assert_close(&stiff[(1, 1)], &(-one).exp());
    }

    #[test]
    fn a_skew_matrix_gives_a_rotation() {
        let skew = Matrix::from_fn(2, 2, |i, j| Ball::new(100 * (j as i64 - i as i64), 128));
        let (sin, cos) = Ball::new(100, 256).sin_cos();
        assert_close(&skew.exp()[(0, 0)], &cos);
        assert_close(&skew.exp_after_row(&[Ball::one(128), Ball::zero(128)])[1], &sin);
    }

    #[test]
    fn zero_gives_the_identity_and_an_unbounded_entry_gives_nothing() {
        let identity = Matrix::from_fn(2, 2, |_, _| Ball::zero(64)).exp();
        assert!((&identity[(1, 1)] - 1).is_zero() && identity[(0, 1)].is_zero());
        assert!(!Matrix::from_fn(2, 2, |_, _| Ball::unbounded(64)).exp()[(0, 0)].is_bounded());
    }
}
