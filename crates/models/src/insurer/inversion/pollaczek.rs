//! The formula of Pollaczek and Khinchine for Poisson arrivals. With L̂ the transform of the
//! probability (λ/c)·E (X − x)⁺ of a ladder height above x,
//!
//!   ψ̂(s) = L̂(s)/(1 − ρ + s·L̂(s)).
//!
//! It is inverted on a line right of −γ, which delays and heavy tails allow too. The error rests on
//! more terms and a second line.

use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::{Estimate, Outcome};

use super::{Line, decay_rate};
use crate::insurer::Ruin;
use crate::insurer::ladder::{Ladder, ruin_without_capital};
use crate::insurer::profile::from_tables;

pub(crate) const POLLACZEK_KHINCHINE: Method<Ruin> = Method {
    about: MethodAbout {
        name: "Pollaczek–Khinchine by inversion",
        derivation: "the transform of the ladder heights",
        covers: "Poisson arrivals and any claims",
        reach: 10,
        pace: Pace::Slow,
    },
    applies: Ruin::is_poisson,
    compute,
};

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let model = &question.model;
    if question.capital == 0 {
        return ruin_without_capital(model, effort.bits());
    }
    let (ladder, capital) = (Ladder::of(model, effort)?, question.capital.to_f64());
    let (excess, decay) = (ladder.excess()?, decay_rate(model, effort)?);
    let transform = |s: Complex64| {
        let tail = excess.transform(s) * ladder.intensity;
        Ok(tail / (ladder.escape + s * tail))
    };
    let line = Line { transform: &transform, abscissa: -decay, roundings: decay * capital };
    let (value, error) = line.invert(capital, effort)?;
    from_tables(value, error, 1.0)
}
