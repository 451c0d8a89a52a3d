//! The Gamma and Beta closed forms by statrs, which checks our own special functions.
//!
//! It runs only where a test shows it to be within [`RELATIVE_ERROR`]: shapes up to [`LARGEST_SHAPE`],
//! and arguments away from the ends.

use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::{Basis, Estimate, Outcome};
use statrs::function::{beta::checked_beta_reg, gamma};

use super::Ever;
use super::closed_form::{BetaCash, GammaCash};
use crate::cohort::{CLOSED_FORM, not_covered};

const LARGEST_SHAPE: f64 = 100.0;
const RELATIVE_ERROR: f64 = 1e-10;

pub(super) const METHOD: Method<Ever> = Method {
    about: MethodAbout {
        name: "statrs",
        derivation: CLOSED_FORM,
        covers: "the Gamma and Beta closed forms, with shapes from 0.1 to 100 and moderate arguments",
        reach: 10,
        pace: Pace::Fast,
    },
    applies: |asked| value(asked).is_some(),
    compute,
};

fn compute(asked: &Ever, _: &Effort) -> Outcome<Estimate> {
    let value = value(asked).ok_or_else(not_covered)?;
    Ok(Estimate::from_f64(value, RELATIVE_ERROR * value, Basis::Estimated))
}

fn value(asked: &Ever) -> Option<f64> {
    let shape = |shape: &rug::Rational| Some(shape.to_f64()).filter(|shape| (0.1..=LARGEST_SHAPE).contains(shape));
    let argument = |x: rug::Rational| Some(x.to_f64()).filter(|x| (1e-3..=500.0).contains(x));
    let value = if let Some(cash) = GammaCash::of(&asked.cohort) {
        let (a, x) = (shape(&cash.shape)?, argument(cash.rate * &asked.level)?);
        asked.event.pick(gamma::checked_gamma_lr(a, x), gamma::checked_gamma_ur(a, x)).ok()?
    } else {
        let cash = BetaCash::of(&asked.cohort)?;
        let (a, b, odds) = (shape(&cash.a)?, shape(&cash.b)?, argument(&asked.level / cash.scale)?);
        let (a, b, x) = asked.event.pick((a, b, odds / (1.0 + odds)), (b, a, 1.0 / (1.0 + odds)));
        checked_beta_reg(a, b, x).ok()?
    };
    (value > 1e-250).then_some(value)
}
