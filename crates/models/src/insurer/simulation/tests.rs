//! The kernel against the plain simulation, and against a closed form on many more paths than a method plays.

use std::sync::Arc;

use rug::Rational;
use ruincheck_crosscheck::Session;
use ruincheck_law::Law;
use ruincheck_numeric::Basis;
use ruincheck_numeric::vector::fixture::{assert_kernel, assert_like_plain};

use super::*;
use crate::Insurer;

/// Each law is the shape and the rate of a Gamma law.
fn simulator(premium: f64, waits: [f64; 2], claims: [f64; 2], capital: f64, time: f64) -> Simulator {
    let exact = |number: f64| Rational::from_f64(number).unwrap();
    let gamma = |[shape, rate]: [f64; 2]| Law::gamma(exact(shape), exact(rate)).unwrap();
    let insurer = Insurer::new(exact(premium), gamma(waits), gamma(claims)).unwrap();
    let question = Ruin::new(Arc::new(insurer), &[capital, time].map(exact)).unwrap();
    Simulator::of(&question, &Session::default().effort(3)).unwrap()
}

#[test]
fn by_a_late_time_the_kernel_gives_the_probability_of_ruin_ever() {
    let simulator = simulator(4.0, [1.0, 1.0], [1.0, 1.0], 0.5, 20.0);
    let truth = Estimate::from_f64((-0.75f64 * 0.5).exp() / 4.0, 1e-8, Basis::Estimated);
    assert_kernel(&Crossings::of(&simulator, simulator.capital, simulator.premium).unwrap(), 10_000_000, &truth);
}

#[test]
fn the_kernel_agrees_with_the_plain_simulation() {
    let cases = [
        (simulator(1.1, [2.0, 2.0], [1.0, 1.0], 5.0, 50.0), 100_000),
        (simulator(2e20, [1.0, 3.0], [7.0, 7e-20], 0.0, 1.0), 400_000),
        (simulator(1.0, [1.0, 1.0], [1.0, 1.0], 100.0, 19_000.0), 1_500),
    ];
    for (simulator, paths) in cases {
        let shortfall = (simulator.capital + simulator.premium * simulator.horizon, 0.0);
        for (height, slope) in [(simulator.capital, simulator.premium), shortfall] {
            let plain = |stream: &mut Stream| simulator.crosses(height, slope, stream);
            assert_like_plain(&Crossings::of(&simulator, height, slope).unwrap(), paths, &plain);
        }
    }
}

#[test]
fn other_insurers_are_left_to_the_plain_simulation() {
    for simulator in
        [simulator(2.0, [1.0, 1.0], [0.5, 1.0], 1.0, 5.0), simulator(2.0, [1.0, 1.0], [1.0, 1.0], 1.0, 1e5)]
    {
        assert!(Crossings::of(&simulator, simulator.capital, simulator.premium).is_none());
    }
}
