//! The leading eigenvalue of an irreducible matrix with no negative entry off its diagonal.
//!
//! For any positive column x it lies between the least and the greatest of (Ax)ᵢ/xᵢ (Collatz and
//! Wielandt). Inverse iteration, shifted by the greatest ratio, closes that range quadratically (Noda).

use super::Matrix;
use crate::{Ball, Magnitude};

const MOST_ITERATIONS: usize = 400;

impl Matrix<Ball> {
    fn ratio_range(&self, column: &[Ball]) -> Ball {
        let ratios = self.times_column(column).into_iter().zip(column).map(|(image, x)| image / x);
        ratios.reduce(|range, ratio| range.hull(&ratio)).expect("a matrix is never empty")
    }

    /// Its error is absolute: about the norm of the matrix, at the matrix's precision.
    pub fn leading_eigenvalue(&self) -> Ball {
        let (centre, bits) = (self.map(Ball::centre), self[(0, 0)].bits());
        let largest = self.entries.iter().map(Ball::magnitude).fold(Magnitude::ZERO, Magnitude::max);
        let grain = largest.times_power_of_two(10 - i64::from(bits));
        let mut column = vec![Ball::one(bits); self.rows()];
        for _ in 0..MOST_ITERATIONS {
            let range = centre.ratio_range(&column);
            if range.radius() <= grain {
                break;
            }
            let shift = Ball::point(range.widened(grain).upper());
            match centre.map(|entry| -entry).shifted(&shift).solve_column(&column) {
                Some(next) if next.iter().all(|x| *x.mid() > 0) => column = next.iter().map(Ball::centre).collect(),
                _ => break,
            }
        }
        self.ratio_range(&column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fibonacci_matrix_leads_with_the_golden_ratio() {
        let leading = Matrix::from_fn(2, 2, |i, j| Ball::new(u8::from(i + j < 2), 200)).leading_eigenvalue();
        assert!(leading.overlaps(&((Ball::new(5, 300).sqrt() + 1) / 2)) && leading.digits() > 55.0, "{leading}");
    }
}
