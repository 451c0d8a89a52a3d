//! Against outside truth: reference values and closed forms.

use rug::ops::Pow;
use ruincheck_numeric::{Ball, Failure, Magnitude};

use super::*;

/// Holds a value against a printed one, which is good to half a unit in its last place.
fn assert_printed(value: &Estimate, printed: &str) {
    let mantissa = printed.split('e').next().unwrap();
    let digits = mantissa.trim_start_matches(['0', '.']).replace('.', "").len();
    let truth = Ball::new(&parse_decimal(printed).unwrap(), 200);
    let last_place = truth.magnitude().log10().floor() as i32 + 1 - digits as i32;
    let truth = truth.widened(Magnitude::power_of_ten(last_place).times_power_of_two(-1));
    assert!(value.ball(200).overlaps(&truth), "{value} misses {printed}");
}

fn assert_covers(value: &Estimate, truth: &Ball) {
    assert!(value.ball(200).overlaps(truth), "{value} misses {truth}");
}

#[test]
fn ultimate_ruin_meets_the_reference_values() {
    let coxian = Law::coxian(all_exact(&[0.3, 0.9]), all_exact(&[0.01, 0.05, 0.4])).unwrap();
    let quaigrain = [(0.0, "0.129960506"), (1e3, "0.0923295675"), (5e3, "0.00566194838"), (2e4, "9.77808439e-8")];
    let cases: [(Book, &[(f64, &str)]); 4] = [
        (book(5000.0, 2.0, 0.2, exponential(0.05)), &quaigrain),
        (book(5000.0, 2.0, 0.2, exponential(0.2)), &[(0.0, "0.538424584"), (5e3, "0.163107439")]),
        (book(2500.0, 3.0, 0.02, gamma(8.0, 0.5)), &[(0.0, "0.000302915360"), (500.0, "5.38848482e-5")]),
        (book(1600.0, 1.25, 0.1, coxian), &[(400.0, "0.0580973533")]),
    ];
    for (book, values) in cases {
        let asked = Asked::book(book).with_simulation();
        values.iter().for_each(|(u, printed)| assert_printed(&asked.value(RUIN, &[*u], 7), printed));
    }
}

#[test]
fn the_horizon_of_li_meets_the_reference_values() {
    let cases =
        [(Model::Book(li(0.05, 0.1)), "0.8075968", "0.652687369"), (li_regimes(0.05), "0.4718003", "0.367644412")];
    for (model, ruin, shortfall) in cases {
        let asked = Asked::new(model).with_simulation();
        assert_printed(&asked.value(RUIN, &[100.0, 10.0], 6), ruin);
        assert_printed(&asked.value(SHORTFALL, &[100.0, 10.0], 8), shortfall);
    }
}

#[test]
fn a_gambler_is_ruined_with_the_power_of_the_odds() {
    let asked = Asked::book(coin(0.4)).with_simulation();
    for (u, steps) in [(0.0, 1u32), (2.999_999, 3), (3.0, 4), (170.5, 171)] {
        assert_covers(&asked.value(RUIN, &[u], 7), &Ball::new(&Rational::from((2, 3)).pow(steps), 200));
    }
    // (2/3)⁶ < 0.1 < (2/3)⁵, and ψ jumps to (2/3)⁶ at 5.
    assert_covers(&asked.value("required_capital", &[0.1], 6), &Ball::new(5, 200));
}

#[test]
fn a_nearly_fair_gambler_keeps_the_digits() {
    let odds = Rational::from((4999, 5001));
    assert_covers(&Asked::book(coin(0.4999)).value(RUIN, &[999.0], 7), &Ball::new(&odds.pow(1000u32), 200));
}

#[test]
fn where_every_deal_loses_the_same_ruin_is_a_poisson_tail() {
    // Each deal loses 0.3, so a capital of 0.6 bears exactly two.
    let (asked, truth) = (Asked::book(book(1.0, 2.0, 0.2, fixed(1.0))), 1 - Ball::new(-2, 200).exp() * 5);
    for name in [RUIN, SHORTFALL] {
        assert_covers(&asked.value(name, &[0.6, 2.0], 6), &truth);
    }
}

#[test]
fn uniform_losses_add_up_to_a_bessel_function() {
    // Y is uniform on (0, 1), so n losses stay within 1 with probability 1/n!.
    let asked = Asked::book(book(1.0, 1.0, 0.0, Law::uniform(0.into(), 1.into()).unwrap())).with_simulation();
    let term = |n: u32| {
        Rational::from((rug::Integer::from(3).pow(n), rug::Integer::from(rug::Integer::factorial(n)).square()))
    };
    let truth = 1 - Ball::new(-3, 200).exp() * &(0..40).map(term).sum::<Rational>();
    assert_covers(&asked.value(RUIN, &[1.0, 3.0], 6), &truth);
    assert_covers(&asked.value(SHORTFALL, &[1.0, 3.0], 7), &truth);
}

#[test]
fn the_moments_have_their_closed_forms() {
    // With T = min(2, D) and the rate 1/10: E T = 10·(1 − e), E T² = 200 − 240·e, for e = exp(−1/5).
    let e = Ball::new(&exact(-0.2), 200).exp();
    let (paid, squared) = ((1 - &e) * 10 * &exact(2.75), (200 - e * 240) * &exact(2.75).square());
    let asked = Asked::book(li(0.05, 0.1)).with_simulation();
    assert_covers(&asked.value("surplus_mean", &[100.0, 10.0], 30), &((&paid - 5) * 10_000 + 100));
    assert_covers(&asked.value("surplus_variance", &[10.0], 30), &((squared - paid * 10 + 25) * 10_000));
}

#[test]
fn the_moments_of_two_states_follow_the_time_spent_in_each() {
    // Deals lose 1 in the first state and gain 1 in the second, and the sign has the covariance e^(−2s).
    let asked = Asked::new(two_states([1.0, 1.0], [1.0, 0.0].map(|loses| book(1.0, 1.0, 1.0, fixed(1.0 - loses)))));
    let drift = (1 - Ball::new(-6, 200).exp()) / 2;
    let asked = asked.with_simulation();
    assert_covers(&asked.value("surplus_mean", &[0.0, 3.0], 30), &-&drift);
    assert_covers(&asked.value("surplus_variance", &[3.0], 30), &(6 - &drift - drift.square()));
}

#[test]
fn the_required_capital_inverts_the_reference_values() {
    let asked = Asked::book(book(5000.0, 2.0, 0.2, exponential(0.05)));
    assert!((asked.value("required_capital", &[0.005_661_948_38], 7).to_f64() - 5000.0).abs() < 1e-3);
    assert!(asked.outcome("required_capital", &[0.13], 7).unwrap().value().unwrap().ball(64).is_zero());
    let by_time = Asked::book(li(0.05, 0.1)).value("required_capital", &[0.807_596_8, 10.0], 5);
    assert!((by_time.to_f64() - 100.0).abs() < 1e-3);
}

#[test]
fn theorems_settle_the_certain_and_the_impossible() {
    let safe = book(1.0, 2.0, 0.5, Law::uniform(1.into(), 3.into()).unwrap());
    let cases: [(Book, &str, &[f64], i32); 9] = [
        (li(0.05, 0.1), RUIN, &[1e9], 1),
        (coin(0.5), RUIN, &[7.0], 1),
        (safe.clone(), RUIN, &[-0.001], 1),
        (safe.clone(), RUIN, &[0.0], 0),
        (safe.clone(), SHORTFALL, &[0.0, 5.0], 0),
        (safe, "required_capital", &[0.0], 0),
        (coin(0.5), RUIN, &[0.0, 0.0], 0),
        (coin(0.5), "required_capital", &[1.0], 0),
        (book(1.0, 2.0, 0.0, exponential(1.0)), SHORTFALL, &[-1.0, 5.0], 1),
    ];
    for (book, name, arguments, truth) in cases {
        assert_eq!(
            Asked::book(book).value(name, arguments, 30).as_exact(),
            Some(&truth.into()),
            "{name} {arguments:?}"
        );
    }
    for (book, arguments) in [(coin(0.5), &[0.5][..]), (coin(0.1), &[0.0]), (coin(0.1), &[0.0, 1.0])] {
        assert!(matches!(Asked::book(book).outcome("required_capital", arguments, 7), Err(Failure::Undefined(_))));
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    fn assert_refused<T>(outcome: Outcome<T>, cause: &str) {
        assert!(matches!(outcome.map(drop), Err(Failure::Invalid(message)) if message.contains(cause)), "{cause}");
    }
    let (pair, deal) = (|| vec![coin(0.1), coin(0.2)], coin(0.1).deals.remove(0).1);
    assert_refused(Book::plain(Deal { size: 0.into(), ..deal.clone() }, None), "size");
    assert_refused(Book::plain(Deal { premium: exact(-1.0), ..deal.clone() }, None), "premium");
    assert_refused(Book::plain(deal, Some(0.into())), "arrival_rate");
    assert_refused(Book::mixed(all_exact(&[0.5, 0.6]), pair(), None), "sum to 1.1");
    assert_refused(Book::mixed(all_exact(&[0.5, 0.5]), vec![coin(0.1), li(0.05, 0.1)], None), "book 2");
    assert_refused(regime(&[&[-1.0, 1.0], &[1.0, -2.0]], pair()), "row 2");
    assert_refused(regime(&[&[-1.0, 1.0], &[0.0, 0.0]], pair()), "state 2 never leads to state 1");
    assert_refused(regime(&[&[0.0]], pair()), "one book for each");
    assert_refused(Asked::book(coin(0.1)).outcome(RUIN, &[1.0, -1.0], 7), "negative");
    assert_refused(Asked::book(coin(0.1)).outcome("required_capital", &[1.5], 7), "between 0 and 1");
}
