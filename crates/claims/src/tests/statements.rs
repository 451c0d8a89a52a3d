use Verdict::{Confirmed, Inconclusive, Refuted};

use super::*;

fn all(verdict: Verdict, statements: &[&str]) {
    for statement in statements {
        assert_verdict(&states(statement), verdict);
    }
}

fn counterexample(statement: &str) -> String {
    let at = assert_verdict(&states(statement), Refuted).judgement.counterexample.unwrap().at;
    at.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}

#[test]
fn true_statements_hold() {
    all(
        Confirmed,
        &[
            "sin(x)^2 + cos(x)^2 - 1 == 0",
            "sin(x) <= x <= exp(x) - 1",
            "1 - exp(-200 - x) < 1",
            "x == 0 or x/x == 1",
            "not (x < 0 or y <= 0)",
            "if(x > 1, x^2 > x, x^2 <= x)",
            "[x, 1] != [x, 2]",
            "[[1, x], [0, 1]]^n == [[1, n*x], [0, 1]]",
            "[a, b] > 0",
            "expectation(if(min(2, d) > 3 + a, 1, 0), d, Exponential(b)) == 0",
            "(exp(a)^2 - exp(b)^2)/(exp(a) - exp(b)) == exp(a) + exp(b)",
        ],
    );
}

#[test]
fn errors_are_relative_and_cancellation_hides_nothing() {
    all(
        Refuted,
        &["exp(-100 - x) == 0", "exp(-100 - x) + 1 - 1 == 0", "1e-40*a == 2e-40*a", "exp(x) == exp(x)*(1 + 1e-28)"],
    );
}

#[test]
fn breakpoints_are_tried() {
    assert_eq!(counterexample("(3*x - 1)^2 > 0"), "x=1/3");
    all(Refuted, &["if(abs(7*x - 3*a) < 1e-9, 2, 1) == 1", "if(1 < 7*x and 7*x < 1 + 1e-9, 2, 1) == 1"]);
    all(Inconclusive, &["(x^2 - 2)^2 > 0"]);
    all(Refuted, &["cos(x) != x"]);
    all(Confirmed, &["(x^2 - 2)^2 >= 0", "1/(x^2 - 2) != 0"]);
}

#[test]
fn breakpoints_of_or_floor_and_assume_are_tried_and_so_are_their_junctions() {
    assert_eq!(counterexample("7*x < 2 or 7*x > 2"), "x=2/7");
    over("from = 0.1, to = 0.9", "floor(7*z) + floor(-7*z) == -1", Refuted);
    assert_verdict("assume = ['7*x >= 2']\nstates = '7*x^2 > 2*x'", Refuted);
    all(
        Refuted,
        &[
            "if(1.37 < x < 1.38 and 71 < y < 72, 1, 0) == 0",
            "if(1.37 < x < 1.38 and n == 5, 1, 0) == 0",
            "max(0, 0.01 - abs(x - 1.373) - abs(y - 71.7)) == 0",
        ],
    );
}

fn over(range: &str, statement: &str, verdict: Verdict) {
    assert_verdict(&format!("params = {{ z = {{ {range} }} }}\n{}", states(statement)), verdict);
}

#[test]
fn the_ends_of_a_range_and_zero_are_approached() {
    all(Refuted, &["sqrt(x) <= 1000*x"]);
    over("above = 0, below = 1", "log(z) > -20", Refuted);
    over("above = 0, below = 1", "-log(1 - z) < 25", Refuted);
    over("from = -1, to = 1", "abs(z)^(1/3) <= 5000*abs(z)", Refuted);
    over("above = 0, below = 1", "0 < exp(-1/z) < z", Confirmed);
}

#[test]
fn an_end_that_is_not_exact_belongs_to_its_range() {
    over("above = 0, to = 'pi'", "sin(z) > 0", Inconclusive);
    over("above = 0, below = 'pi'", "sin(z) > 0", Confirmed);
    over("from = 1, to = 'log(8)/log(2)', integer = true", "z < 3", Refuted);
}

#[test]
fn wide_ranges_of_whole_numbers_are_gone_through() {
    // 355 is within 3.1e-5 of 113π.
    over("from = 1, to = 1000000, integer = true", "z > 9000 or abs(sin(z)) > 0.00004", Refuted);
    over("from = 1, to = 90, integer = true", "floor(1/(1 + abs(z*n - 371)))*a == 0", Refuted);
}

#[test]
fn a_dip_is_followed_to_its_bottom() {
    assert_eq!(counterexample("log(3*a) < 3*a - 1"), "a=1/3");
    all(Refuted, &["sin(x) <= 1 - 1e-25"]);
    all(Inconclusive, &["sin(x) < 1"]);
    all(Confirmed, &["sin(x) <= 1", "sin(x) < 1 + 1e-25", "sin(3*x - 1)/(3*x - 1) < 1"]);
    assert_verdict("assume = ['a != 3*b']\nstates = '(a + 3*b)/2 > sqrt(3*a*b)'", Confirmed);
}

#[test]
fn corners_whole_numbers_coincidences_and_written_numbers_are_tried() {
    assert_eq!(counterexample("if(x > 2.9999 and y > 999.9, 0, 1) == 1"), "x=3 y=1000");
    assert_eq!(counterexample("(n - 7)*a != 0"), "a=1 n=7");
    assert_eq!(counterexample("exp(-1e12*(x - 1.37)^2) + 1 ~= 1'\nwithin = '1%"), "x=1.37");
    all(Refuted, &["(a - b)^2 > 0"]);
}

#[test]
fn a_search_finds_a_narrow_dip() {
    all(Refuted, &["(x - sqrt(2))^2 + (a - sqrt(0.6))^2 >= 1e-8", "(x - exp(0.3))*(x - exp(0.30001)) >= 0"]);
}

#[test]
fn a_counterexample_is_made_of_round_numbers() {
    assert_eq!(counterexample("(x + y)^2 == x^2 + y^2"), "x=1 y=1");
}

#[test]
fn a_strict_inequality_between_equal_sides_is_never_confirmed() {
    all(Inconclusive, &["sin(a)^2 + cos(a)^2 < 1"]);
    all(Refuted, &["(a + 1)^2 < a^2 + 2*a + 1"]);
    all(Confirmed, &["sin(a)^2 + cos(a)^2 <= 1"]);
}

#[test]
fn a_domain_that_is_mostly_undefined_or_empty_gives_no_verdict() {
    all(Inconclusive, &["sqrt(4*x - 8) == 2*sqrt(x - 2)", "log(-1 - x) <= 0"]);
    all(Refuted, &["sqrt(x - 2)^2 == x - 2", "log(-1 - x) == 0"]);
    assert_verdict("assume = ['x > 5']\nstates = 'x == 1'", Inconclusive);
    assert_verdict("assume = ['a == b']\nstates = 'a == b'", Inconclusive);
    assert_eq!(assert_verdict(&states("x/x == 1"), Confirmed).judgement.undefined_points, 1);
}

#[test]
fn searches_that_end_on_a_gap_do_not_make_the_domain_undefined() {
    let keys = "params = { a = { from = 0.1, to = 10 }, b = { from = 0.1, to = 10 } }\n";
    let suite = suite(&format!("{HEAD}{keys}{}", states("(a - b)/(log(a) - log(b)) < (a + b)/2"))).unwrap();
    let judgement = first_finding(&Run::new(&suite, Settings { seed: 11, ..Settings::default() })).unwrap().judgement;
    assert!(judgement.holds() && judgement.undefined_points > 20, "{}", judgement.reason);
}

#[test]
fn digits_sets_how_far_sides_are_compared() {
    assert_verdict("digits = 5\nstates = 'pi == 3.141593'", Confirmed);
    assert_verdict("digits = 9\nstates = 'pi == 3.141593'", Refuted);
    assert_verdict("digits = 80\nstates = 'exp(x) == exp(x)*(1 + 1e-70)'", Refuted);
}

#[test]
fn a_relative_tolerance_is_of_the_left_side() {
    assert_verdict("within = '1%'\nstates = '100 ~= 99'", Confirmed);
    assert_verdict("within = '1%'\nstates = '99 ~= 100'", Refuted);
    assert_verdict("within = '1%'\ndigits = 1\nstates = '100 ~= 101.01'", Refuted);
    assert_verdict("within = '0.5'\nstates = 'floor(x + 0.5) ~= x'", Confirmed);
}

#[test]
fn lists_weights_generators_and_dependent_ranges_are_drawn_as_declared() {
    let params = "params = { m = { from = 1, to = 3, integer = true }, w = { weights = 'm' }, \
        v = { from = 1, to = 2, length = 'm' }, T = { from = 0.1, to = 5, generator = 'm' }, z = { above = 0, below = 'a' } }\n";
    for statement in
        ["w*ones(m) == 1", "1 <= w*v <= 2", "0 < z < a", "T*ones(m) <= 0", "mean(PhaseType(w, T)) == -w*inv(T)*ones(m)"]
    {
        assert_verdict(&format!("{params}{}", states(statement)), Confirmed);
    }
    assert_verdict(&format!("{params}{}", states("T == transpose(T)")), Refuted);
}

#[test]
fn the_first_broken_step_is_named_although_a_later_slip_cancels_it() {
    let finding = assert_verdict("steps = ['(x + 1)^2', 'x^2 + 2*x + 1', 'x^2 + 2*x - 1', '(x + 1)^2']", Refuted);
    assert_eq!(finding.judgement.broken_step, Some(3));
    assert_verdict("steps = ['sin(x)', '<= x', '< x + 1', '1 + x']", Confirmed);
}

#[test]
fn a_correction_must_itself_hold() {
    let erratum = "states = '2*x == x'\nexpect = 'refuted'\n";
    assert!(finding(&format!("{erratum}correction = '2*x == x + x'")).is_ok());
    assert!(finding(&format!("{erratum}correction = {{ params = {{ x = 0 }} }}")).is_ok());
    assert!(!finding(&format!("{erratum}correction = '2*x == 3*x'")).is_ok());
}

#[test]
fn a_wrong_method_gives_no_verdict_on_a_true_claim_or_a_false_one() {
    let book = "adjustment_coefficient(Insurer(2, Exponential(1), Exponential(1)))";
    for keys in [
        states(&format!("{book} == 0.5")),
        states(&format!("{book} == 0.7")),
        format!("of = '{book}'\nprinted = '0.7000'"),
    ] {
        let suite = suite(&format!("{HEAD}{keys}")).unwrap();
        let sound = first_finding(&Run::new(&suite, Settings::default())).unwrap().judgement;
        assert_ne!(sound.verdict, Inconclusive, "{}", sound.reason);
        for method_result in &sound.quantities[0].method_results {
            let mut run = Run::new(&suite, Settings::default());
            std::sync::Arc::get_mut(&mut run.session).unwrap().fault = Some((method_result.method, (7, 5).into()));
            let judgement = first_finding(&run).unwrap().judgement;
            assert!(judgement.verdict == Inconclusive && judgement.reason.contains("disagree"), "{}", judgement.reason);
        }
    }
}
