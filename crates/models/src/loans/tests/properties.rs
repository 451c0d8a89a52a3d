//! Seeded books, on which the methods are held against each other and against theorems.

use std::cmp::Ordering;

use rand::RngExt;
use ruincheck_numeric::random::{Stream, stream};

use super::*;

/// Not round, so that no lattice meets the atom.
fn draw(stream: &mut Stream, low: f64, high: f64) -> f64 {
    (stream.random_range(low..high) * 1e5).round() / 1e5
}

/// A book with net profit, whose loans have this size.
fn random_book(index: u64, size: f64) -> Book {
    let mut stream = stream(4, index);
    let mut draw = |low, high| draw(&mut stream, low, high);
    let default = match index % 4 {
        0 => exponential(draw(0.01, 0.15)),
        1 => gamma(2.0, draw(0.1, 0.4)),
        2 => Law::uniform(exact(draw(0.0, 0.4)), exact(draw(9.0, 20.0))).unwrap(),
        _ => Law::lomax(exact(draw(1.0, 3.0)), exact(draw(20.0, 60.0))).unwrap(),
    };
    book(size, draw(1.0, 2.0), draw(0.12, 0.5), default)
}

fn assert_ordered(values: &[Estimate]) {
    assert!(values.windows(2).all(|pair| pair[0].compare(&pair[1]) != Some(Ordering::Greater)), "{values:?}");
}

#[test]
fn ruin_lies_between_lundbergs_bounds() {
    for index in 0..8 {
        let asked = Asked::book(random_book(index, 1.0));
        let [gamma, lower, upper] = ["adjustment_coefficient", "lower_constant", "upper_constant"]
            .map(|name| asked.value(name, &[], 6).ball(64));
        for u in [0.0, 0.37, 1.0, 2.0, 60.0] {
            let bound = |constant| Estimate::estimated((&gamma * &exact(-u)).exp() * constant);
            assert_ordered(&[bound(&lower), asked.value(RUIN, &[u], 7), bound(&upper)]);
        }
    }
}

#[test]
fn shortfall_is_at_most_ruin_by_then_which_is_at_most_ruin_ever() {
    for (index, t) in (8..).zip([0.01, 1.0, 7.0, 60.0, 500.0, 1e4]) {
        let asked = Asked::book(random_book(index, 1.0)).with_simulation();
        for u in [0.0, 1.0, 6.3] {
            let by_then = asked.value(RUIN, &[u, t], 6);
            assert_ordered(&[asked.value(SHORTFALL, &[u, t], 7), by_then, asked.value(RUIN, &[u], 7)]);
        }
    }
}

fn assert_same(one: &Asked, other: &Asked, money: f64) {
    for (name, u, rest) in [(RUIN, 0.5, &[][..]), (RUIN, 32.0, &[]), (RUIN, 1.0, &[9.0]), (SHORTFALL, 1.0, &[9.0])] {
        let value = |asked: &Asked, u: f64| asked.value(name, &[&[u], rest].concat(), 6);
        assert!(value(one, u).overlaps(&value(other, u * money)), "{name} at {u}");
    }
}

#[test]
fn equal_states_or_kinds_are_the_plain_book() {
    let book = random_book(20, 1.0);
    let cycle = regime(&[&[-0.01, 0.01, 0.0], &[0.0, -3.0, 3.0], &[0.5, 0.0, -0.5]], vec![book.clone(); 3]).unwrap();
    let plain = Asked::book(book.clone());
    assert_same(&plain, &Asked::new(Model::Regime(cycle)), 1.0);
    assert_same(&plain, &Asked::book(mixed(&[0.3, 0.7], vec![book; 2])), 1.0);
}

#[test]
fn the_unit_of_money_changes_nothing() {
    for money in [1e-40, 1e40] {
        assert_same(&Asked::book(random_book(21, 1.0)), &Asked::book(random_book(21, money)), money);
    }
}

/// Each question is u, and then t if there is one.
fn assert_reached(model: Model, questions: &[&[f64]]) {
    let asked = Asked::new(model).with_simulation();
    for arguments in questions {
        let ruin = asked.value(RUIN, arguments, if arguments.len() == 1 { 7 } else { 6 });
        if arguments.len() == 2 {
            assert_ordered(&[asked.value(SHORTFALL, arguments, 7), ruin]);
        }
    }
}

#[test]
fn singular_densities_and_losing_atoms_keep_the_digits_at_their_kinks() {
    assert_reached(Model::Book(book(1.0, 2.0, 0.2, gamma(0.5, 0.02))), &[&[0.0], &[1.0], &[0.59], &[0.3, 10.0]]);
    let with_atom = mixture(&[0.1, 0.9], vec![fixed(0.7), exponential(0.05)]);
    assert_reached(Model::Book(book(1.0, 2.0, 0.3, with_atom)), &[&[0.0], &[0.44], &[0.88], &[5.0]]);
}

#[test]
fn kinds_and_states_with_different_terms_keep_the_digits() {
    let books = [random_book(24, 1.0), random_book(25, 0.613)];
    assert_reached(Model::Book(mixed(&[0.3, 0.7], books.to_vec())), &[&[0.0], &[1.0], &[0.5, 4.0]]);
    let [first, second] = books;
    assert_reached(two_states([0.3, 0.1], [first, arriving(2.5, second)]), &[&[0.0], &[25.0], &[0.5, 4.0]]);
}

#[test]
fn extreme_books_keep_the_digits() {
    let almost_safe = book(1.0, 2.0, 0.2, exponential(1e-10));
    assert_reached(Model::Book(almost_safe), &[&[0.0], &[2.5]]);
    assert_reached(Model::Book(book(1.0, 2.0, 0.05176, exponential(0.1))), &[&[0.0], &[1000.0]]);
    assert_reached(Model::Book(book(1.0, 2.0, 0.01, exponential(0.3))), &[&[600.0, 2500.0]]);
    assert_reached(li_regimes(0.05), &[&[100.0, 100.0]]);
}
