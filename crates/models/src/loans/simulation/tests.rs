//! The kernel against the plain simulation, and against reference values on many more paths than a method plays.

use ruincheck_law::Law;
use ruincheck_numeric::Basis;
use ruincheck_numeric::vector::fixture::{assert_kernel, assert_like_plain};

use super::*;
use crate::Model;
use crate::loans::ruin::pose;
use crate::loans::tests::{arriving, book, exact, exponential, li, li_regimes, mixed, two_states};

fn simulator(model: &Model, capital: f64, time: f64) -> Simulator {
    Simulator::of(&pose(model, &[exact(capital), exact(time)]).unwrap())
}

#[test]
fn the_kernel_gives_the_reference_values_of_lis_models() {
    let cases =
        [(Model::Book(li(0.05, 0.1)), [0.807_596_8, 0.652_687_4]), (li_regimes(0.05), [0.471_800_3, 0.367_644_4])];
    for (model, truths) in cases {
        let simulator = simulator(&model, 100.0, 10.0);
        for (limit, truth) in [simulator.threshold, f64::INFINITY].into_iter().zip(truths) {
            assert_kernel(
                &Runs::of(&simulator, limit).unwrap(),
                300_000,
                &Estimate::from_f64(truth, 1e-6, Basis::Estimated),
            );
        }
    }
}

#[test]
fn the_kernel_agrees_with_the_plain_simulation() {
    let unlike = [book(1.0, 3.0, 0.4, exponential(0.3)), arriving(6.0, book(0.1, 1.0, 0.0, exponential(7.0)))];
    let cases = [
        (Model::Book(book(1.0, 1.0, 0.5, exponential(1.0))), 0.0, 2.0, 300_000),
        (Model::Book(book(1e20, 1.0, 0.0, exponential(0.01))), 0.0, 10.0, 100_000),
        (Model::Book(book(1.0, 1.0, 0.001, exponential(0.0021))), 1.0, 40_000.0, 1_500),
        (two_states([2.0, 5.0], unlike), 1.0, 6.0, 100_000),
    ];
    for (model, capital, time, paths) in cases {
        let simulator = simulator(&model, capital, time);
        for limit in [simulator.threshold, f64::INFINITY] {
            let plain = |stream: &mut Stream| simulator.loss(limit, stream) > simulator.threshold;
            assert_like_plain(&Runs::of(&simulator, limit).unwrap(), paths, &plain);
        }
    }
}

#[test]
fn other_books_are_left_to_the_plain_simulation() {
    let loans = |premium: f64, default: Law| book(1.0, 1.0, premium, default);
    let cases = [
        (loans(-0.1, exponential(0.1)), 1.0),
        (loans(0.1, exponential(0.1)), -1.0),
        (loans(0.1, exponential(1e-5)), 1.0),
        (loans(0.1, exponential(1e3)), 1.0),
        (loans(0.1, Law::gamma(2.into(), 1.into()).unwrap()), 1.0),
        (mixed(&[0.5, 0.5], vec![loans(0.1, exponential(0.1)), loans(0.2, exponential(0.3))]), 1.0),
    ];
    for (book, capital) in cases {
        assert!(Runs::of(&simulator(&Model::Book(book.clone()), capital, 5.0), f64::INFINITY).is_none(), "{book:?}");
    }
}
