use nalgebra::DMatrix;

use super::*;
use crate::Deadline;

/// The second difference, whose solution for a constant right side is a parabola.
fn second_difference(order: usize) -> Band {
    let mut band = Band::zero((0..order).map(|i| i.saturating_sub(1)..(i + 2).min(order)));
    for i in 0..order {
        let row = band.row_from(i, i.saturating_sub(1));
        row.fill(-1.0);
        row[i.min(1)] = 2.0;
    }
    band
}

fn assert_parabola(x: &[f64]) {
    for (i, entry) in (1..).zip(x) {
        assert!((entry - f64::from(i * (10 - i))).abs() < 1e-11, "{x:?}");
    }
}

#[test]
fn a_band_and_a_krylov_space_both_solve_the_second_difference() {
    let mut x = vec![2.0; 9];
    let inner: Vec<usize> = (2..11).collect();
    second_difference(14).select(&inner).factor(0.0, Deadline::NEVER).unwrap().solve(&mut x);
    assert_parabola(&x);
    let apply = |v: &[f64]| {
        let at = |i: usize| *v.get(i).unwrap_or(&0.0);
        (0..9).map(|i| 2.0 * v[i] - at(i.wrapping_sub(1)) - at(i + 1)).collect()
    };
    assert_parabola(&Arnoldi::solve(&apply, vec![2.0; 9], 1e-13, 9).unwrap());
}

#[test]
fn a_slow_mode_keeps_its_digits_beside_a_fast_one() {
    let result = exponential(&DMatrix::from_row_slice(2, 2, &[-1.0, 0.0, 1.0, -1e9]));
    assert!((result[(0, 0)] - (-1f64).exp()).abs() < 1e-14);
}

#[test]
fn the_leading_eigenvalue_of_two_states_is_the_root_of_a_quadratic() {
    let (value, vector) = perron(&DMatrix::from_row_slice(2, 2, &[1.0, 2.0, 3.0, 2.0]));
    assert!((value - 4.0).abs() < 1e-14 && vector[0] == 1.0 && (vector[1] - 1.5).abs() < 1e-14);
}
