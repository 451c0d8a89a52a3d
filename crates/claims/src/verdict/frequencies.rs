//! Exact binomial tests of simulated frequencies, with Holm's correction.
//!
//! A cell's p is twice the smaller tail of the binomial law. Both the count, which the printed
//! frequency rounds, and the true probability are known only within a range, so p is too.

use rug::{Integer, Rational};
use ruincheck_numeric::special::beta_i;
use ruincheck_numeric::{Ball, Estimate};

/// A table is refuted below this adjusted p.
pub(super) const LEVEL: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub(super) struct PValue {
    pub(super) least: f64,
    pub(super) most: f64,
}

/// P(X ≥ count) for X binomial, which is I_p(count, paths − count + 1).
fn upper_tail(count: &Integer, paths: u32, probability: &Rational) -> Ball {
    const BITS: u32 = 96;
    if *count <= 0 || *probability >= 1 {
        return Ball::one(BITS);
    } else if *probability <= 0 {
        return Ball::zero(BITS);
    }
    let misses = Integer::from(paths) - count + 1;
    beta_i(&Ball::new(count, BITS), &Ball::new(&misses, BITS), &Ball::new(probability, BITS))
}

/// `frequency` was printed for a count of hits among `paths`, rounded by up to `half_unit`.
pub(super) fn p_value(frequency: &Rational, half_unit: &Rational, paths: u32, probability: &Estimate) -> PValue {
    let count = |share: Rational| (share * paths).clamp(&0, &paths);
    let one = count(frequency.clone() - half_unit).ceil().into_numer_denom().0;
    let other = count(frequency.clone() + half_unit).floor().into_numer_denom().0;
    let (fewest, most) = if one <= other { (one, other) } else { (other, one) };
    let ball = probability.ball(96);
    let [low, high] = [ball.lower(), ball.upper()].map(|end| end.to_rational().unwrap_or_default());
    let too_many = |probability: &Rational| upper_tail(&fewest, paths, probability);
    let too_few =
        |probability: &Rational| upper_tail(&(Integer::from(paths) - &most), paths, &(1 - probability.clone()));
    let doubled = |tail: f64| (2.0 * tail).clamp(0.0, 1.0);
    PValue {
        least: doubled(too_many(&low).lower().min(&too_few(&high).lower()).to_f64()),
        most: doubled(too_many(&high).upper().min(&too_few(&low).upper()).to_f64()),
    }
}

/// Holm's adjusted p for each of `tests` hypotheses, in the order given.
pub(super) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut highest) = (vec![1.0; p_values.len()], 0.0_f64);
    for (rank, &index) in order.iter().enumerate() {
        highest = highest.max((p_values.len() - rank) as f64 * p_values[index]).min(1.0);
        adjusted[index] = highest;
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_head_in_ten_tosses_has_twice_eleven_in_1024() {
        let p = p_value(&(1, 10).into(), &(1, 200).into(), 10, &Estimate::exact((1, 2)));
        assert!((p.least - 22.0 / 1024.0).abs() < 1e-15 && (p.most - 22.0 / 1024.0).abs() < 1e-15, "{p:?}");
    }

    #[test]
    fn a_hit_refutes_a_probability_of_zero_and_no_hit_does_not() {
        let p = |hits: i32| p_value(&(hits, 1000).into(), &(1, 2000).into(), 1000, &Estimate::exact(0)).most;
        assert_eq!((p(0), p(1)), (1.0, 0.0));
    }

    #[test]
    fn holm_steps_down_and_never_falls() {
        assert_eq!(holm(&[0.25, 0.0625, 0.1875]), [0.375, 0.1875, 0.375]);
    }
}
