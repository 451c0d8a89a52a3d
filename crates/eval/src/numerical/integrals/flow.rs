//! v·e^(At) for one row v and many t, as a rigorous enclosure.
//!
//! With t = m·h + r and ‖A‖·h ≤ 1/16, the Taylor series gives v·e^(Ar) from the stored rows v·Aᵏ/k!,
//! and the binary digits of m pick the stored squares e^(A·h·2ʲ) to apply.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use ruincheck_numeric::{Ball, Magnitude, Matrix};

use crate::numerical::Number;

/// Each squaring costs a bit. With more than these, a time is out of reach.
const MOST_SQUARINGS: u32 = 400;
const GUARD_BITS: u32 = 64;

pub(super) struct Ladder {
    matrix: Matrix<Number>,
    bits: u32,
    /// −log₂ h.
    halvings: i32,
    squares: RefCell<Vec<Matrix<Ball>>>,
}

impl Ladder {
    pub(super) fn new(matrix: Matrix<Number>, bits: u32) -> Rc<Self> {
        let row_norm = |i| matrix.row(i).iter().fold(Magnitude::ZERO, |sum, entry| sum + entry.size());
        let norm = (0..matrix.rows()).map(row_norm).fold(Magnitude::ZERO, Magnitude::max);
        let halvings = (norm.log2() + 4.01).ceil().clamp(-1e6, 1e9) as i32;
        Rc::new(Self { matrix, bits: bits + GUARD_BITS, halvings, squares: RefCell::default() })
    }

    pub(super) fn order(&self) -> usize {
        self.matrix.rows()
    }

    /// A·h.
    fn step(&self, bits: u32) -> Matrix<Ball> {
        self.matrix.map(|entry| entry.ball(bits).times_power_of_two(-self.halvings))
    }

    fn climb(&self, row: &[Ball], rung: usize) -> Vec<Ball> {
        let mut squares = self.squares.borrow_mut();
        while squares.len() <= rung {
            let next = squares.last().map_or_else(|| self.step(self.bits).exp(), |last| last.times(last));
            squares.push(next);
        }
        squares[rung].after_row(row)
    }
}

pub(super) struct Flow {
    row: Vec<Number>,
    ladder: Rc<Ladder>,
    /// v·(Ah)ᵏ/k!.
    series: OnceCell<Vec<Vec<Ball>>>,
}

impl Flow {
    pub(super) fn new(row: &[Number], ladder: Rc<Ladder>) -> Self {
        Self { row: row.to_vec(), ladder, series: OnceCell::new() }
    }

    fn row(&self, bits: u32) -> Vec<Ball> {
        self.row.iter().map(|entry| entry.ball(bits)).collect()
    }

    pub(super) fn at(&self, time: &Ball) -> Vec<Ball> {
        let ladder = &self.ladder;
        let steps = time.times_power_of_two(ladder.halvings);
        if steps.magnitude() > Magnitude::power_of_two(MOST_SQUARINGS.into()) {
            return vec![Ball::unbounded(time.bits()); self.row.len()];
        }
        let whole = steps.mid().clone().floor();
        let is_stored = whole >= 0 && time.bits() <= ladder.bits + GUARD_BITS && steps.radius() < Magnitude::of(0.01);
        let Some(count) = whole.to_integer().filter(|_| is_stored) else {
            return ladder.step(time.bits()).scaled(&steps).exp_after_row(&self.row(time.bits()));
        };
        let rungs = (0..count.significant_bits()).filter(|&bit| count.get_bit(bit));
        rungs.fold(self.within_step(&(steps - Ball::point(whole))), |row, rung| ladder.climb(&row, rung as usize))
    }

    /// v·e^(Ah·fraction), for |fraction| ≤ 1.01.
    fn within_step(&self, fraction: &Ball) -> Vec<Ball> {
        let series = self.series.get_or_init(|| self.build_series());
        let mut sums = vec![Ball::zero(fraction.bits()); self.row.len()];
        let mut power = Ball::one(fraction.bits());
        let Some((omitted, kept)) = series.split_last() else { return sums };
        for term in kept {
            sums.iter_mut().zip(term).for_each(|(sum, entry)| sum.add_product(entry, &power));
            power *= fraction;
        }
        // In the 1-norm each term is at most a fifteenth of the one before.
        let size = omitted.iter().fold(Magnitude::ZERO, |sum, entry| sum + entry.magnitude());
        let rest = (size * power.magnitude()).times_power_of_two(1);
        // An entry that no power of A up to its order reaches stays exactly zero.
        let widen =
            |(j, sum): (usize, Ball)| if kept.iter().all(|term| term[j].is_zero()) { sum } else { sum.widened(rest) };
        sums.into_iter().enumerate().map(widen).collect()
    }

    /// An entry may first show in the term whose degree is the order, and still needs all its digits.
    fn build_series(&self) -> Vec<Vec<Ball>> {
        let bits = self.ladder.bits - GUARD_BITS;
        let step = self.ladder.step(bits);
        let (mut series, mut gained) = (vec![self.row(bits)], 0.0);
        while gained < f64::from(bits) {
            let degree = series.len();
            series.push(step.after_row(&series[degree - 1]).into_iter().map(|entry| entry / degree as i64).collect());
            if degree > self.row.len() {
                gained += 4.0 + ((degree - self.row.len()) as f64).log2();
            }
        }
        series
    }
}
