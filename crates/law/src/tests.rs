use ruincheck_numeric::Deadline;
use ruincheck_numeric::Matrix;
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::random::stream;
use ruincheck_numeric::special::erfc;

use super::*;

fn numbers(text: &str) -> Vec<Rational> {
    text.split_whitespace().map(|word| parse_decimal(word).unwrap()).collect()
}

fn with(build: fn(Rational, Rational) -> Outcome<Law>, parameters: &str) -> Outcome<Law> {
    let [first, second] = numbers(parameters).try_into().unwrap();
    build(first, second)
}

fn phase_type(initial: &str, rows: &[&str]) -> Outcome<Law> {
    Law::phase_type(numbers(initial), Matrix::from_rows(rows.iter().map(|row| numbers(row)).collect()).unwrap())
}

fn smooth_laws() -> Vec<Law> {
    let laws = [
        Law::exponential(2.into()),
        Law::erlang(150, 30.into()),
        Law::hyperexponential(numbers("0.25 0.75"), numbers("1000 0.5")),
        Law::coxian(numbers("3 3"), numbers("0 0 3")),
        phase_type("0.7 0.3", &["-2 1", "0.5 -1.25"]),
        phase_type("1 0", &["-1e6 1e6", "1e6 -1000001"]),
        with(Law::gamma, "0.3 2"),
        with(Law::uniform, "0.5 3"),
        with(Law::weibull, "0.6 2"),
        with(Law::lognormal, "0.5 0.4"),
        with(Law::lomax, "4.5 3"),
        Law::mixture(numbers("0.5 0.5"), vec![with(Law::weibull, "3 1").unwrap(), with(Law::gamma, "2 1").unwrap()]),
    ];
    laws.map(Result::unwrap).into()
}

#[track_caller]
fn assert_close(fast: f64, truth: f64, tolerance: f64, law: &Law) {
    assert!((fast - truth).abs() <= tolerance * truth.abs() + 1e-300, "{fast} against {truth} for {law:?}");
}

#[test]
fn both_tails_and_the_density_keep_their_digits_in_either_precision() {
    for law in smooth_laws() {
        let fast = law.fast();
        for x in [1e-9, 0.01, 0.7, 2.9, 5.0, 60.0] {
            let point = Ball::new(x, 128);
            let values = [law.cdf(&point), law.survival(&point), law.density(&point)];
            assert!((&values[0] + &values[1]).contains(&1.into()), "{law:?} at {x}");
            for (fast, ball) in [fast.cdf(x), fast.survival(x), fast.density(x)].into_iter().zip(values) {
                assert!(ball.digits() > 30.0, "{ball} for {law:?} at {x}");
                assert_close(fast, ball.to_f64(), 5e-13, &law);
            }
        }
    }
}

#[test]
fn moments_and_transforms_are_the_integrals_of_the_density() {
    for law in smooth_laws() {
        let breaks = law.fast().bulk_points().into_iter().map(|x| Ball::new(x, 64)).collect();
        let range = Range { from: Some(Ball::zero(64)), to: None, breaks };
        let mean_of = |g: &dyn Fn(&Ball) -> Ball| {
            integrate(&|x| Ok(g(x) * law.density(x)), &range, 11, Deadline::NEVER).unwrap().to_f64()
        };
        let (mean, transform) = (law.mean(64).unwrap().ball(64), mean_of(&|x| (x / -2).exp()));
        assert_close(mean.to_f64(), mean_of(&Ball::clone), 1e-9, &law);
        assert_close(law.variance(64).unwrap().to_f64(), mean_of(&|x| (x - &mean).square()), 1e-9, &law);
        assert_close(law.mgf(&Estimate::exact((-1, 2)), 64).unwrap().to_f64(), transform, 1e-9, &law);
        if let Some(laplace) = law.laplace(&Ball::new(0.5, 64).into()) {
            assert_close(laplace.re.to_f64(), transform, 1e-9, &law);
        }
    }
}

#[test]
fn samples_follow_the_distribution_function() {
    for law in smooth_laws() {
        let (fast, stream) = (law.fast(), &mut stream(5, 0));
        let count = (2e6 / fast.sampling_work()).min(20_000.0).floor();
        let mut levels: Vec<_> = (0..count as u32).map(|_| fast.cdf(fast.sample(stream))).collect();
        levels.sort_by(f64::total_cmp);
        let distance =
            levels.iter().zip(0..).map(|(level, k)| (level - f64::from(k) / count).abs()).fold(0.0, f64::max);
        assert!(distance * count.sqrt() < 2.5, "{distance} for {law:?}");
    }
}

#[test]
fn the_rayleigh_mgf_has_its_closed_form() {
    let half = Ball::new(10, 256);
    let truth = Ball::pi(256).sqrt() * &half * half.square().exp() * erfc(&-half) + 1;
    let ours = with(Law::weibull, "2 1").unwrap().mgf(&Estimate::exact(20), 128).unwrap();
    assert!(ours.ball(128).overlaps(&truth) && ours.digits() > 30.0, "{ours} against {truth}");
}

#[test]
fn the_abscissa_is_that_of_the_parts_that_count() {
    let abscissa = |law: Outcome<Law>| law.unwrap().mgf_abscissa(128).unwrap();
    let heavy_but_weightless = vec![Law::exponential(2.into()).unwrap(), with(Law::lomax, "2 1").unwrap()];
    assert_eq!(abscissa(Law::mixture(numbers("1 0"), heavy_but_weightless)).as_exact(), Some(&2.into()));
    assert_eq!(abscissa(phase_type("1 0", &["-3 0", "1 -1"])).as_exact(), Some(&3.into()));
    let cyclic = phase_type("1 0", &["-1 1", "1 -2"]);
    let (ours, truth) = (abscissa(cyclic.clone()), (3 - Ball::new(5, 256).sqrt()) / 2);
    assert!(ours.ball(128).overlaps(&truth) && ours.digits() > 36.0, "{ours}");
    let mgf = |s: &str| cyclic.as_ref().unwrap().mgf(&Estimate::Exact(numbers(s).remove(0)), 64);
    assert!(mgf("0.3819").is_ok() && ["0.382", "3"].iter().all(|s| matches!(mgf(s), Err(Failure::Undefined(_)))));
}

#[test]
fn an_atom_belongs_to_the_lower_tail() {
    let parts = vec![Law::deterministic((1, 3).into()).unwrap(), with(Law::uniform, "0 1").unwrap()];
    let law = Law::mixture(numbers("0.25 0.75"), parts).unwrap();
    assert_eq!(law.cdf_at(&(1, 3).into(), 64).as_exact(), Some(&(1, 2).into()));
    let across = law.cdf(&Ball::new(&Rational::from((1, 3)), 64));
    assert!(across.contains(&(1, 4).into()) && across.contains(&(1, 2).into()));
    assert_eq!(law.kinks(), [Rational::from((1, 3)), 1.into()]);
}

#[test]
fn a_bad_parameter_is_named() {
    let cases = [
        (Law::erlang(0, 1.into()), "shape of an Erlang law must be positive"),
        (with(Law::uniform, "2 2"), "above its low end"),
        (Law::hyperexponential(numbers("0.5 0.4"), numbers("1 2")), "sum to 1, not 0.9"),
        (Law::hyperexponential(numbers("1"), numbers("1 2")), "as many as its rates"),
        (Law::coxian(numbers("1"), numbers("1 0")), "never absorbs from phase 2"),
        (Law::coxian(vec![1.into(); 300], vec![1.into(); 301]), "from 1 to 256"),
        (phase_type("1 0", &["-1 2", "0 -1"]), "row 1 sums to 1"),
        (phase_type("1 0", &["-1 0", "-1 -1"]), "row 2 and column 1"),
        (phase_type("1 0", &["-1 1", "1 -1"]), "never absorbs"),
    ];
    for (law, cause) in cases {
        assert!(matches!(&law, Err(Failure::Invalid(message)) if message.contains(cause)), "{law:?}");
    }
}

#[test]
fn the_facts_that_a_law_states_are_borne_out_by_its_values() {
    let is_rising = |values: Vec<f64>| values.windows(2).all(|pair| pair[1] >= pair[0] * (1.0 - 1e-9));
    for law in smooth_laws() {
        let (facts, mean) = (law.facts(), law.mean(64).unwrap().to_f64());
        let places: Vec<_> = (7..35).map(|step| Ball::new(mean * f64::from(step) / 21.0, 128)).collect();
        let over_density = |tail: fn(&Law, &Ball) -> Ball| {
            places.iter().map(|x| (tail(&law, x) / law.density(x)).to_f64()).collect::<Vec<_>>()
        };
        assert!(!facts.has_log_concave_cdf || is_rising(over_density(Law::cdf)), "{law:?}");
        assert!(
            !facts.has_increasing_hazard || is_rising(over_density(Law::survival).into_iter().rev().collect()),
            "{law:?}"
        );
        assert!(!facts.has_all_moments || law.moment(12, 64).is_ok(), "{law:?}");
        if let Some(Onset::Power(power)) = facts.onset {
            let [near, nearer] = [1e-30, 1e-31].map(|x| law.cdf(&Ball::new(x, 256)));
            assert!(((near / nearer).to_f64().log10() - power.to_f64()).abs() < 1e-6, "{law:?}");
        }
        if let Some(end) = law.mgf_abscissa(128).filter(|end| facts.mgf_diverges_at_abscissa && end.to_f64() > 0.0) {
            let close = Rational::from_f64(end.to_f64() * (1.0 - 1e-12)).unwrap();
            assert!(law.mgf(&Estimate::Exact(close), 128).unwrap().to_f64() > 1e3, "{law:?}");
        }
    }
}
