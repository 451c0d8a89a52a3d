use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Rational;
use ruincheck_crosscheck::Session;
use ruincheck_eval::{Point, Value, evaluate_to};
use ruincheck_numeric::Ball;

use super::*;
use crate::file::ClaimFile;
use crate::input::Document;
use crate::subject::Claim;

const PARAMETERS: &str = r#"
format = 1
[params]
a = { from = 0.1, to = 3 }
b = { from = 0.1, to = 3 }
L = { from = 4, to = 10 }
t = { from = 0, to = 5 }
x = { from = -2, to = 2 }
y = { from = 0, below = "L" }
n = { from = 1, to = 4, integer = true }
many = { from = 1, to = 1000000000, integer = true }
w = { weights = "n" }
rates = { from = 0.1, to = 3, length = "n" }
advance = { from = 0.1, to = 3, length = "n - 1" }
G = { from = 0.1, to = 3, generator = 2 }
law = { values = ["Exponential(a)", "Erlang(3, b)", "Uniform(0, L)", "Gamma(a, b)"] }
[define]
cox = "Coxian(advance, rates)"
hyper = "Hyperexponential(w, rates)"
"total(k)" = "rates[k] + if(k < n, advance[k], 0)"
"lend(default)" = "Loans(L, b, a, default)"
c = "L/b + L*a"
"#;

/// One on each line, with its assumption after a semicolon.
const IDENTITIES: &str = include_str!("../../../../tests/data/identities.txt");
/// The same form. Each fails somewhere in the domain, or has a value nowhere.
const FALLACIES: &str = include_str!("../../../../tests/data/fallacies.txt");

fn claims(text: &str) -> Vec<(String, Claim)> {
    let file = ClaimFile::read(Document { name: "test".into(), text: text.into() }, None, None);
    assert!(file.errors.is_empty(), "{:?}", file.errors);
    file.entries.into_iter().map(|entry| (entry.id, entry.claim)).collect()
}

fn claim(line: &str) -> Claim {
    let (states, assume) = line.split_once(';').unwrap_or((line, "0 < 1"));
    claims(&format!("{PARAMETERS}[[claim]]\nid = 'x'\nstates = '{states}'\nassume = ['{assume}']")).remove(0).1
}

fn holds_exactly(claim: &Claim, step: usize) -> bool {
    let assertion = claim.assertion(step).unwrap();
    let [left, right] = assertion.children()[..] else { panic!("not one equality") };
    proves(left, right, &claim.domain().unwrap(), Deadline::NEVER)
}

fn is_proved(line: &str) -> bool {
    holds_exactly(&claim(line), 0)
}

#[test]
fn identities_are_proved() {
    assert_eq!(IDENTITIES.lines().filter(|line| !is_proved(line)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn fallacies_are_not_proved() {
    assert_eq!(FALLACIES.lines().filter(|line| is_proved(line)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_examples_are_proved_where_they_are_right() {
    let loans = claims(include_str!("../../../../tests/data/examples/erlang-loans.claims.toml"));
    assert_eq!([0, 1].map(|i| holds_exactly(&loans[i].1, 0)), [true, false]);
    let moments = claims(include_str!("../../../../tests/data/examples/derivation.claims.toml"));
    assert!(holds_exactly(&moments[0].1, 0));
    assert_eq!([1, 2].map(|step| holds_exactly(&moments[1].1, step)), [true, false]);
}

#[test]
fn no_identity_survives_a_small_change() {
    for line in IDENTITIES.lines().filter(|line| !line.contains("== [") && !line.contains("eye(")) {
        for change in ["1e-40 +", "1e-40*exp(-a*L) +", "1e-40*floor(t) +"] {
            assert!(!is_proved(&format!("{change} {line}")), "{change} {line}");
        }
    }
}

#[test]
fn what_is_too_large_is_given_up() {
    for line in [
        "(a + b + t + x + L)^400 + (a + 1)^9999 == 1",
        "sum(1/(a + k), k, 1, 1000000000) == 0",
        "((10^9999)^9999)^9999 == a",
        "(1 + exp(a))^2000000000 == 1",
        "sum(k, k, 1, many) == many*(many + 1)/2",
        "det(matrix(1/(a*i + b*j + x*i*j), i, 30, j, 30)) == 0",
    ] {
        assert!(!is_proved(line), "{line}");
    }
}

/// Two ways to write an expression. They are equal if every rule that was drawn is justified.
fn pairs() -> impl Strategy<Value = [String; 2]> {
    const RULES: &[[&str; 2]] = &[
        ["P + Q", "Q + P"],
        ["(P + 1) * Q", "Q * P + Q"],
        ["(P - Q)^2", "P^2 - 2*P*Q + Q^2"],
        ["1/P + 1/Q", "(P + Q)/(P*Q)"],
        ["exp(P/9) * exp(-Q/9)", "exp((P - Q)/9)"],
        ["sqrt(P^2)", "P"],
        ["abs(P*Q)", "P*abs(Q)"],
        ["max(P, Q)", "P"],
        ["min(P, Q) + max(P, Q)", "P + Q"],
        ["if(P > Q, P, Q)", "P"],
        ["if(P == Q, 1, Q)", "Q"],
        ["(P^2)^(a/2)", "P^a"],
        ["log(P^2 * a)", "2*log(abs(P)) + log(a)"],
        ["diff(P*Q, a)", "diff(P, a)*Q + P*diff(Q, a)"],
        ["integral(abs(z - P), z, -3, 3)", "9 + P^2"],
        ["integral(z * exp(-z*P/9), z, 0, 1)*P^2/81", "1 - exp(-P/9)*(1 + P/9)"],
        ["survival(Exponential(a), P)", "exp(-a*P)"],
        ["P - Q", "Q - P"],
    ];
    let leaves = prop::sample::select(&["a", "b", "t", "x", "L", "y", "2", "-0.5"][..]);
    leaves.prop_map(|leaf| [leaf; 2].map(String::from)).prop_recursive(3, 6, 2, |inner| {
        (prop::sample::select(RULES), inner.clone(), inner).prop_map(|(rule, p, q)| {
            [0, 1]
                .map(|side| rule[side].replace('P', &format!("({})", p[side])).replace('Q', &format!("({})", q[side])))
        })
    })
}

/// Points on a coarse grid, which often meets the ends of ranges and makes parameters coincide.
fn points() -> impl Strategy<Value = Point> {
    (1..=6, 1..=6, 8..=20, 0..=10, -4..=4, 0..8).prop_map(|(a, b, size, t, x, y)| {
        let halves = [("a", a), ("b", b), ("L", size), ("t", t), ("x", x), ("y", y)];
        halves.into_iter().map(|(name, half)| (name.into(), Value::exact(Rational::from((half, 2))))).collect()
    })
}

fn value_at(term: &Term, point: &Point) -> Option<Ball> {
    match evaluate_to(term, point, &Session::default().effort(12)).ok()?.value {
        Value::Number(number) => Some(number.ball(128)),
        _ => None,
    }
}

#[test]
fn whatever_is_proved_holds_numerically() {
    let compared = std::cell::Cell::new(0);
    let config =
        ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() };
    proptest!(config, |([left, right] in pairs(), points in prop::collection::vec(points(), 4))| {
        let claim = claim(&format!("{left} == {right}"));
        let assertion = claim.assertion(0).unwrap();
        let is_worth_comparing = left != right && holds_exactly(&claim, 0);
        for point in points.iter().filter(|_| is_worth_comparing) {
            let sides = assertion.children();
            if let Some((a, b)) = value_at(sides[0], point).zip(value_at(sides[1], point)) {
                prop_assert!(a.overlaps(&b), "{left} is {a} and {right} is {b}");
                compared.set(compared.get() + 1);
            }
        }
    });
    assert!(compared.get() > 300, "only {} comparisons", compared.get());
}
