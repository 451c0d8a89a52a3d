use super::*;
use crate::finding::Repair;

/// The first repair is `change`, and every repair holds when it is pasted in as a correction.
#[track_caller]
fn assert_repair(keys: &str, change: &str) {
    let repairs = assert_verdict(keys, Verdict::Refuted).repairs;
    assert!(repairs.first().is_some_and(|repair| repair.change.contains(change)), "{keys}\n{repairs:#?}");
    for repair in repairs {
        let correction = serde_json::to_string(&repair.becomes).unwrap().replace("\":", "\" = ");
        let mended = finding(&format!("{keys}\ncorrection = {correction}")).correction.unwrap();
        assert!(mended.judgement.holds(), "{correction}");
    }
}

#[test]
fn each_kind_of_slip_is_undone() {
    for (statement, change) in [
        ("(x - y)^2 == x^2 + 2*x*y + y^2", "a sign"),
        ("survival(Exponential(a), x) == exp(a*x)", "a sign"),
        ("survival(Erlang(n, a), x) == exp(-a*x)*sum((a*x)^k/k!, k, 1, n - 1)", "start the sum at k = 0"),
        ("variance(Erlang(n, a)) == n/a^3", "a wrong exponent"),
        ("variance(Erlang(n, a)) == exp(-2*log(a))", "a lost factor"),
        ("gamma(n + 1) == n", "factorial"),
        ("mean(Erlang(n, a)) == n*a", "a product for a quotient"),
        ("mean(Erlang(n, a)) == n/b", "one symbol for another"),
        ("mean(Erlang(n, a)) == a/n", "two exchanged"),
        ("mean(Uniform(0, a + b)) == a + b/2", "a misplaced bracket"),
        ("cdf(Exponential(a), x) == exp(-a*x)", "the other tail"),
        ("mgf(Exponential(a), -b) == a/a", "a / (a + b)"),
        ("exp(x) <= 1 + x", "a reversed inequality"),
    ] {
        assert_repair(&states(statement), change);
    }
}

#[test]
fn slips_are_found_in_pairs_and_inside_definitions() {
    assert_repair(&states("survival(Erlang(2, a), x) == exp(a*x)*(2 + a*x)"), ", and ");
    assert_repair(
        "define = { 'f(t)' = 'exp(-a*t) + 1' }\nstates = 'survival(Exponential(a), x)*f(y) == survival(Exponential(a), x + y)'",
        "in the definition of f",
    );
}

#[test]
fn a_lost_part_is_guessed_from_its_like() {
    assert_repair(&states("beta(a, b) == gamma(a)/gamma(a + b)"), "gamma(b)");
    assert_repair(&states("sin(x + a) == cos(a) + cos(x)*sin(a)"), "sin(x)");
}

#[test]
fn a_lost_part_is_worked_out_from_the_values() {
    for (statement, change) in [
        ("beta(a, b) == gamma(a)*gamma(b)", "/ gamma(a + b)"),
        ("variance(Uniform(a, a + b)) == b^2", "b^2 / 12"),
        ("variance(Lognormal(x, b)) == exp(b^2) - 1", "exp(2 * x"),
        ("density(Gamma(a, b), y/500) == b^a*(y/500)*exp(-b*y/500)/gamma(a)", "^(a - 1)"),
        ("mean(Hyperexponential([1/4, 3/4], [a, b])) == 3/(4*b)", "a lost term"),
        ("inv([[a + b, 1], [0, x + 1]]) == [[x + 1, -1], [0, a + b]]", "a lost factor"),
    ] {
        assert_repair(&states(statement), change);
    }
}

#[test]
fn a_sum_gets_back_the_weight_of_its_terms() {
    assert_repair(&states("(1 + a)^n*exp(b) == exp(b)*sum(a^k, k, 0, n)"), "binomial(n, k)");
    assert_repair(&states("gamma_q(n, a) == exp(-a)*sum(a*k/k!, k, 0, n - 1)"), "a product for a power");
}

#[test]
fn a_change_of_topic_is_not_the_only_repair() {
    let repairs = assert_verdict(&states("survival(Lomax(a, b), x) == b/(b + x)"), Verdict::Refuted).repairs;
    let mends_formula = |repair: &Repair| repair.becomes["states"] == "survival(Lomax(a, b), x) == (b / (b + x))^a";
    assert!(repairs.iter().any(mends_formula), "{repairs:#?}");
}

#[test]
fn unrelated_sides_get_no_repair() {
    for statement in ["erf(a)*sin(b) == tanh(a + x)", "erf(a) + gamma(b) == cosh(x) + 7*log(b)"] {
        let repairs = assert_verdict(&states(statement), Verdict::Refuted).repairs;
        assert!(repairs.is_empty(), "{repairs:#?}");
    }
}

#[test]
fn an_extra_factor_is_dropped_and_not_divided_out() {
    let repairs = assert_verdict(&states("sin(2*a) == 2*sin(a)*cos(a)*b"), Verdict::Refuted).repairs;
    assert!(repairs[0].change.contains("an extra factor"), "{repairs:#?}");
    assert!(repairs.iter().all(|repair| !repair.change.contains("* b / b")), "{repairs:#?}");
}

#[test]
fn a_long_part_that_stays_is_not_quoted() {
    let terms: Vec<_> = (2..12).map(|k| format!("a^{k}/{k}")).collect();
    let statement = format!("b*sum(a^k/k, k, 2, 11) == {}", terms.join(" + "));
    let repairs = assert_verdict(&states(&statement), Verdict::Refuted).repairs;
    assert!(
        repairs.iter().any(|repair| repair.change.starts_with("write `(…) * b` around `a^2 / 2 + ")),
        "{repairs:#?}"
    );
}

#[test]
fn no_repair_copies_a_side_across() {
    let repairs = assert_verdict(&states("limit(w*a, w, inf) == b"), Verdict::Refuted).repairs;
    let limits = |repair: &Repair| repair.becomes["states"].as_str().unwrap().matches("limit").count();
    assert!(repairs.iter().all(|repair| limits(repair) == 1), "{repairs:#?}");
    let repairs = assert_verdict(&states("gamma(a/3)*gamma(1 - a/3) == pi"), Verdict::Refuted).repairs;
    assert!(repairs.iter().all(|repair| !repair.change.contains("a lost term")), "{repairs:#?}");
}

#[test]
fn a_sharp_bound_goes_before_a_smaller_edit() {
    assert_repair(&states("n! > 2*pi*n*(n/exp(1))^n"), "sqrt(2 * pi * n)");
}

#[test]
fn a_mended_step_drops_the_later_steps_that_carry_the_slip() {
    assert_repair("steps = ['(x + 1)^2', 'x^2 + 2*x - 1', 'x*(x + 2) - 1']", "must then be redone");
}

#[test]
fn no_repair_makes_both_sides_the_same_text() {
    let repairs = assert_verdict(&states("erf(x + a) == erf(x - a)"), Verdict::Refuted).repairs;
    for repair in repairs {
        let (left, right) = repair.becomes["states"].as_str().unwrap().split_once(" == ").unwrap();
        assert_ne!(left, right);
    }
}

#[test]
fn a_table_is_read_in_other_ways() {
    assert_repair(
        "params = { r = 0.02 }\nof = 'exp(r*t)'\ntable = '''\nt, printed\n1, 1.0101\n5, 1.0513\n9, 1.0942'''",
        "take r = 0.01",
    );
    assert_repair(
        "params = { r = 0.02 }\nof = 'exp(r*t)'\ntable = '''\nt, printed\n1, 1.03769\n5, 1.20322\n9, 1.39515'''",
        "take r = 0.037",
    );
    assert_repair(
        "params = { p = 1e-5 }\nof = 'gamma_p_inv(k, p)'\ntable = '''\nk, printed\n1, 9.21034\n2, 11.7564'''",
        "the other tail",
    );
    assert_repair(
        "of = 'i^j'\nrows = 'j'\ncolumns = 'i'\ntable = '''\n, 2, 3\n2, 4.000, 8.000\n5, 25.00, 125.0'''",
        "transpose",
    );
}

#[test]
fn no_repair_drowns_the_wrong_term() {
    let keys = |term| format!("params = {{ big = 1e3 }}\nstates = 'erf(a) == 1 - erfc(a) + {term}'");
    for term in ["b*b*exp(-a)", "b*b/n!"] {
        let repairs = assert_verdict(&keys(term), Verdict::Refuted).repairs;
        assert!(!repairs.is_empty() && repairs.iter().all(|repair| !repair.change.contains("big")), "{repairs:#?}");
    }
}

#[test]
fn an_edit_that_needs_the_gamma_function_to_thousands_of_digits_is_given_up() {
    assert_repair(&states("limit((1 - cos(a*w))/w^2, w, 0) == a^2"), "a lost factor");
}

#[test]
fn two_lists_are_exchanged() {
    let keys = "params = { p = [1, 2], q = [3, 7] }\nof = 'p[1]/q[2]'\nprinted = '1.500'";
    assert_repair(keys, "exchange p and q");
}

#[test]
fn too_few_digits_get_no_repair() {
    assert!(
        assert_verdict("params = { r = 2 }\nof = 'exp(-r)'\nprinted = '0.37'", Verdict::Refuted).repairs.is_empty()
    );
    assert_repair("params = { r = 2 }\nof = 'exp(-r)'\nprinted = '0.367879'", "take r = 1");
}
