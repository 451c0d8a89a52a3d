//! What was written against the first release. Later releases must pass this file, and open the
//! files in tests/data/release-1, unchanged.

use ruincheck::approx::{assert_abs_diff_eq, assert_relative_eq, assert_relative_ne};
use ruincheck::{Basis, Cohort, Error, ErrorKind, Insurer, Law, Loans, MixedLoans, RegimeLoans, Verdict};

use crate::project::ruincheck;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/release-1");

#[test]
fn its_claim_file_and_golden_file_open_whole() {
    let run = ruincheck(&["check", FOLDER, "--golden", &format!("{FOLDER}/golden.json"), "--format", "json"]).exits(0);
    assert_eq!(run.json()["claims"].as_array().unwrap().len(), 9);
}

#[test]
fn claim_files_run_from_rust() -> Result<(), Error> {
    let report = ruincheck::check(FOLDER)?;
    assert!(report.is_ok(), "{report}");
    let erratum = report.claims().iter().find(|claim| claim.id == "erratum").unwrap();
    assert!(erratum.verdict == Verdict::Refuted && erratum.ok && erratum.file.ends_with("every-key.claims.toml"));
    assert!(report.json().contains(&erratum.reason));
    assert_eq!(ruincheck::check("no such folder").unwrap_err().kind(), ErrorKind::Invalid);
    Ok(())
}

#[test]
fn every_law_has_its_textbook_mean() -> Result<(), Error> {
    let unit = Law::exponential(1.0)?;
    for (law, mean) in [
        (Law::erlang(3, 2.0)?, 1.5),
        (Law::hyperexponential(&[0.1, 0.9], &[1.0, 2.0])?, 0.55),
        (Law::coxian(&[1.0], &[1.0, 4.0])?, 0.625),
        (Law::phase_type(&[1.0, 0.0], &[[-2.0, 2.0], [0.0, -2.0]])?, 1.0),
        (Law::gamma(0.5, 2.0)?, 0.25),
        (Law::uniform(1.0, 2.0)?, 1.5),
        (Law::weibull(0.5, 1.0)?, 2.0),
        (Law::lognormal(0.0, 2.0)?, 2f64.exp()),
        (Law::lomax(3.0, 4.0)?, 2.0),
        (Law::mixture(&[0.5, 0.5], &[unit.clone(), Law::deterministic(3.0)?])?, 2.0),
    ] {
        assert_relative_eq!(mean, law.mean()?, max_relative = 1e-15);
    }
    assert_relative_eq!(unit.survival(100.0)?, (-100f64).exp(), max_relative = 1e-14);
    assert_relative_ne!(unit.density(100.0)?, 0.0);
    assert_abs_diff_eq!(unit.cdf(100.0)?, 1.0, epsilon = 1e-40);
    assert!(unit.variance()? == 1.0 && unit.mgf(0.5)? == 2.0);
    Ok(())
}

#[test]
fn every_model_gives_a_known_value() -> Result<(), Error> {
    let unit = Law::exponential(1.0)?;
    let insurer = Insurer::new(2.0, &unit, &unit)?;
    assert_relative_eq!(0.5 * (-1.5f64).exp(), insurer.ruin_probability(3.0)?, max_relative = 1e-14);
    assert_relative_eq!(0.5, insurer.lower_constant()?, max_relative = 1e-12);
    let book = Loans::new(1.0, 1.0, 1.0, &unit)?;
    let loss = 1.0 - 2.0 * (1.0 - (-1f64).exp());
    let mixed = MixedLoans::new(&[0.5, 0.5], &[book.clone(), book.clone()])?.with_arrival_rate(3.0)?;
    assert_relative_eq!(loss, mixed.step_mean()?, max_relative = 1e-14);
    let regimes =
        RegimeLoans::new(&[[-1.0, 1.0], [1.0, -1.0]], &[book.with_arrival_rate(3.0)?, book.with_arrival_rate(3.0)?])?;
    assert_relative_eq!(5.0 - 6.0 * loss, regimes.surplus_mean(5.0, 2.0)?, max_relative = 1e-14);
    assert_relative_eq!(
        1.0 - 2.0 / 1f64.exp(),
        Cohort::new(1.0, &unit, &unit)?.default_probability(1.0)?,
        max_relative = 1e-14
    );
    assert_relative_eq!(
        0.25,
        Cohort::mixed_poisson(1.0, &unit, &unit)?.default_probability(1.0)?,
        max_relative = 1e-12
    );
    Ok(())
}

/// Claims of mean 1 arrive at rate 1 against a premium of 2, so ψ(u) = e^(−u/2)/2.
#[test]
fn every_quantity_of_a_surplus_has_its_method() -> Result<(), Error> {
    let unit = Law::exponential(1.0)?;
    let insurer = Insurer::new(2.0, &unit, &unit)?;
    for (value, truth) in [
        (insurer.adjustment_coefficient()?, 0.5),
        (insurer.step_mean()?, -1.0),
        (insurer.step_variance()?, 5.0),
        (insurer.step_mgf(0.25)?, 8.0 / 9.0),
        (insurer.bound_ratio(1.0)?, 0.5),
        (insurer.upper_constant()?, 0.5),
        (insurer.surplus_mean(1.0, 3.0)?, 4.0),
        (insurer.surplus_variance(3.0)?, 6.0),
        (insurer.required_capital(0.125)?, 4f64.ln() * 2.0),
    ] {
        assert_relative_eq!(truth, value, max_relative = 1e-12);
    }
    let by_then = insurer.ruin_probability_by(1.0, 2.0)?.to_f64();
    assert!(insurer.shortfall_probability(1.0, 2.0)?.to_f64() < by_then && by_then < 0.5 * (-0.5f64).exp());
    assert_relative_eq!(1.0, insurer.required_capital_by(by_then, 2.0)?, max_relative = 1e-6);
    Ok(())
}

/// With all rates 1, the cash has the law Gamma(2, 1).
#[test]
fn every_quantity_of_a_cohort_has_its_method() -> Result<(), Error> {
    let unit = Law::exponential(1.0)?;
    let (cohort, repaid) = (Cohort::new(1.0, &unit, &unit)?, 2.0 / 1f64.exp());
    for (value, truth) in [
        (cohort.repayment_probability(1.0)?, repaid),
        (cohort.repayment_transform(1.0)?, 0.75),
        (cohort.cash_mean()?, 2.0),
        (cohort.cash_mean_by(2.0)?, 2.0 - repaid),
        (cohort.required_rate(3.0, 1.0 - repaid)?, 3.0),
        (cohort.default_probability_by(2.0, 1.0)?, 1.0),
        (cohort.repayment_probability_by(2.0, 1.0)?, 0.0),
    ] {
        assert_relative_eq!(truth, value, max_relative = 1e-12);
    }
    Ok(())
}

#[test]
fn public_types_can_be_shared_between_threads() -> Result<(), Error> {
    fn shown_elsewhere(value: impl Clone + std::fmt::Debug + Send + Sync + 'static) -> String {
        std::thread::spawn(move || format!("{value:?}")).join().unwrap()
    }
    let unit = Law::exponential(1.0)?;
    assert!(shown_elsewhere(Loans::new(1.0, 1.0, 1.0, &unit)?).contains("Exponential(1)"));
    assert!(shown_elsewhere(unit.mean()?).contains("exact"));
    assert!(shown_elsewhere(ruincheck::check("no such folder")).contains("Invalid"));
    Ok(())
}

#[test]
fn values_carry_their_errors_and_errors_their_kinds() -> Result<(), Error> {
    let root = ruincheck::eval("sqrt(2)", 40)?;
    assert!(root.to_string().starts_with("1.414213562373095048801688724209698078569"));
    assert_eq!((root.to_f64(), root.basis()), (std::f64::consts::SQRT_2, Basis::Proven));
    assert!(root.error() > 9e-17 && root.error() < 1e-16);
    assert_eq!(Law::exponential(f64::NAN).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(Law::lomax(1.0, 1.0)?.mean().unwrap_err().kind(), ErrorKind::Undefined);
    assert_eq!(ruincheck::eval("limit(sin(1/x), x, 0)", 9).unwrap_err().kind(), ErrorKind::Inconclusive);
    Ok(())
}
