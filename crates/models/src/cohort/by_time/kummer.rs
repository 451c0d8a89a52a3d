//! Inversion in time, for Poisson disasters and exponential losses with rate α.
//!
//! At an intensity of 1 the loan is repaid at the time x + D, and the transform of the delay D solves
//! Kummer's equation in x:
//!
//!   E e^(−qD) = e^(−x)·E (1 + px/Γ)^(α/p),  p = 1 + q,  Γ ~ Gamma(α + 1, 1).
//!
//! The mean is a trapezoidal sum in ln Γ, in which nothing cancels. The error is the inversion's
//! estimate. A small probability of default keeps only its absolute accuracy.

use std::f64::consts::TAU;

use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::complex::ln_1p;
use ruincheck_numeric::inversion::EulerInversion;
use ruincheck_numeric::special::ln_gamma;
use ruincheck_numeric::{Ball, Basis, Estimate, Outcome};

use super::{ByTime, INVERSION_IN_TIME};
use crate::cohort::ever::closed_form::GammaCash;
use crate::cohort::grid::tolerance;
use crate::cohort::{laws, not_covered};

const LARGEST_LOSS_RATE: u32 = 2000;
const MOST_NODES: usize = 700;

pub(super) const METHOD: Method<ByTime> = Method {
    about: MethodAbout {
        name: "inversion of Kummer's function",
        derivation: INVERSION_IN_TIME,
        covers: "exponential waits, and exponential losses with a rate up to 2000",
        reach: 10,
        pace: Pace::Fast,
    },
    applies: |asked| GammaCash::of(&asked.loan.cohort).is_some_and(|cash| cash.shape <= LARGEST_LOSS_RATE + 1),
    compute,
};

fn compute(asked: &ByTime, effort: &Effort) -> Outcome<Estimate> {
    let GammaCash { shape, rate } = GammaCash::of(&asked.loan.cohort).ok_or_else(not_covered)?;
    let level = laws::moderate(&(rate.clone() * &asked.loan.level))?;
    let slack = laws::moderate(&(rate * (asked.time.clone() - &asked.loan.level)))?;
    let (alpha, normaliser) = ((shape.clone() - 1u32).to_f64(), ln_gamma(&Ball::new(&shape, 96)).to_f64());
    // The step resolves the peak of the Gamma law, and a power that turns at up to α/2.
    let step = TAU / (alpha / 2.0 + 9.0 * alpha.sqrt() + 30.0);
    let top = (alpha + 12.0 * alpha.sqrt() + 46.0).ln();
    let places = (0..).map(|k| top - f64::from(k) * step).take_while(|u| *u > -40.0);
    let terms: Vec<_> =
        places.map(|u| (level * (-u).exp(), (alpha + 1.0) * u - u.exp() - normaliser - level)).collect();
    let transform = |q: Complex64| {
        let p = q + 1.0;
        let term = |&(ratio, ln_weight): &(f64, f64)| (alpha / p * ln_1p(p * ratio) + ln_weight).exp();
        let delay: Complex64 = terms.iter().map(term).sum::<Complex64>() * step;
        Ok(asked.loan.event.pick(1.0 - delay, delay) / q)
    };
    let noise = f64::EPSILON * (8.0 + level + 2.0 * normaliser.abs());
    let inversion = EulerInversion {
        transform: &transform,
        abscissa: 0.0,
        frequency: 0.0,
        noise,
        tolerance: tolerance(effort),
        most_nodes: MOST_NODES,
        deadline: effort.deadline,
    };
    let (value, error) = inversion.at(slack)?;
    // 1 − E e^(−qD) has the noise of 1, and the line magnifies that some hundreds of times.
    Ok(Estimate::from_f64(value, error + asked.loan.event.pick(1e3 * noise, 0.0), Basis::Estimated))
}
