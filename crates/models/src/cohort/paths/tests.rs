//! The kernel against the plain simulation, and against a closed form on many more paths than a method plays.

use ruincheck_numeric::vector::fixture::{assert_kernel, assert_like_plain};

use super::*;
use crate::cohort::Waits;

fn gamma(shape: f64, rate: f64) -> Law {
    Law::gamma(Rational::from_f64(shape).unwrap(), Rational::from_f64(rate).unwrap()).unwrap()
}

fn simulator(waits: Waits, losses: Law) -> Simulator {
    Simulator::new(&Cohort::new(1.into(), waits, losses).unwrap())
}

#[test]
fn the_kernel_gives_the_gamma_law_of_the_cash() {
    for (loss_rate, level, paths) in [(0.25, 1.0, 8_000_000), (20.0, 20.0, 4_000_000), (900.0, 900.0, 50_000)] {
        let simulator = simulator(Waits::Renewal(gamma(1.0, 1.0)), gamma(1.0, loss_rate));
        let truth = gamma(loss_rate + 1.0, 1.0).fast().survival(level);
        let debts = Debts::of(&simulator, level, f64::INFINITY).unwrap();
        assert_kernel(&debts, paths, &Estimate::from_f64(truth, LEFT_OUT, Basis::Estimated));
    }
}

#[test]
fn the_kernel_agrees_with_the_plain_simulation() {
    let cases = [
        (gamma(1.0, 0.2), gamma(1.0, 20.0), 60.0, 100.0),
        (gamma(2.0, 1e12), gamma(3.0, 4.0), 4e-12, f64::INFINITY),
        (gamma(6.0, 3.0), gamma(1.0, 0.001), 2.0, 2.5),
    ];
    for (waits, losses, level, time) in cases {
        let simulator = simulator(Waits::Renewal(waits), losses);
        let plain = |stream: &mut Stream| simulator.repays(level, time, stream).value;
        assert_like_plain(&Debts::of(&simulator, level, time).unwrap(), 400_000, &plain);
    }
}

#[test]
fn other_cohorts_are_left_to_the_plain_simulation() {
    let poisson = || Waits::Renewal(gamma(1.0, 1.0));
    let cases = [
        (Waits::MixedPoisson(gamma(2.0, 1.0)), gamma(1.0, 2.0), 5.0),
        (poisson(), gamma(1.5, 2.0), 5.0),
        (poisson(), gamma(1.0, 1e6), 5.0),
        (poisson(), gamma(1.0, 2.0), 1.000_001),
    ];
    for (case, (waits, losses, time)) in cases.into_iter().enumerate() {
        assert!(Debts::of(&simulator(waits, losses), 1.0, time).is_none(), "case {case}");
    }
}
