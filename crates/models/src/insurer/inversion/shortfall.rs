//! The probability that the claims S by the time t exceed x = u + ct. With f̂ and Â the transforms
//! of a claim and of a wait, and N the number of claims,
//!
//!   ∫ e^(−sx)·P(S > x) dx = (1 − E f̂(s)ᴺ)/s,   ∫ e^(−qt)·(1 − E zᴺ) dt = Â(q)·(1 − z)/(q·(1 − zÂ(q))).
//!
//! For Poisson arrivals or a fixed wait E zᴺ is known, and one inversion is enough.

use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::complex::ln_1p;
use ruincheck_numeric::roots::brent;
use ruincheck_numeric::{Estimate, Outcome};

use super::twice::{Axis, Surface};
use super::{Line, least_at};
use crate::insurer::Ruin;
use crate::insurer::profile::{Profile, from_tables, is_sharp, period};

pub(crate) const FOURIER: Method<Ruin> = Method {
    about: MethodAbout {
        name: "Fourier inversion",
        derivation: "the transform of the claims",
        covers: "claims with no fixed or nearly fixed part, after such waits or a fixed one",
        reach: 9,
        pace: Pace::Slow,
    },
    applies: |question| {
        question.level() > 0
            && *question.time() > 0
            && !is_sharp(&question.model.claims)
            && (question.fixed_count().is_some() || !is_sharp(&question.model.waits))
    },
    compute,
};

/// (1 − e^z)·e^(−shift), good relative to a small z.
fn complement(z: Complex64, shift: f64) -> Complex64 {
    if z.l1_norm() < 1.0 {
        -2.0 * (z / 2.0).sinh() * (z / 2.0 - shift).exp()
    } else {
        (-shift).exp() - (z - shift).exp()
    }
}

/// `cumulant` gives ln E zᴺ from 1 − z.
fn once(
    question: &Ruin,
    claims: &Profile,
    cumulant: &dyn Fn(Complex64) -> Complex64,
    effort: &Effort,
) -> Outcome<Estimate> {
    let (level, count) = (question.level().to_f64(), cumulant(1e-3.into()).norm() * 1e3);
    let growth = |tilt: f64| cumulant(claims.deficit((-tilt).into())).re;
    let tilt = least_at(&|tilt| growth(tilt) - tilt * level, level.recip());
    // The tilted function is inverted as it stands, since its two factors may each overflow.
    let shift = growth(tilt);
    let transform = |s: Complex64| Ok(complement(cumulant(claims.deficit(s - tilt)), shift) / (s - tilt));
    let roundings = shift + 4.0 * count.sqrt();
    let (value, error) = Line { transform: &transform, abscissa: 0.0, roundings }.invert(level, effort)?;
    let bound = (shift - tilt * level).exp();
    from_tables(value * bound, error * bound, count.sqrt())
}

fn twice(question: &Ruin, claims: &Profile, effort: &Effort) -> Outcome<Estimate> {
    let (waits, time, level) =
        (Profile::of(&question.model.waits, effort)?, question.time().to_f64(), question.level().to_f64());
    // E e^(θS) grows at the rate q with Â(q)·f̂(−θ) = 1.
    let growth = |tilt: f64| {
        let gain = -claims.deficit((-tilt).into()).re;
        let mut excess = |q: f64| waits.deficit(q.into()).re - gain / (1.0 + gain);
        if tilt == 0.0 { 0.0 } else { brent(&mut excess, 0.0, 1e3 / time, 1e-6).unwrap_or(f64::INFINITY) }
    };
    let tilt = least_at(&|tilt| time * growth(tilt) - tilt * level, level.recip());
    let surface = Surface {
        time: Axis { at: time, abscissa: growth(tilt), period: period(&question.model.waits) },
        money: Axis { at: level, abscissa: -tilt, period: period(&question.model.claims) },
        in_time: &|nodes| Ok(nodes.iter().map(|q| waits.deficit(*q)).collect()),
        in_money: &|s| claims.survival.transform(s),
        join: &|[q, wait], [s, tail]| {
            let (arrival, claim) = (1.0 - wait, s * tail);
            let gap = wait + claim * arrival;
            let factor = tail.fdiv(q * gap);
            let cancelled = (wait.l1_norm() + claim.l1_norm()) / gap.l1_norm();
            (arrival * factor, factor.l1_norm() * (1.0 + arrival.l1_norm() * cancelled))
        },
    };
    let (value, error) = surface.invert(effort)?;
    from_tables(value, error, (time / waits.scale).sqrt())
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let claims = Profile::of(&question.model.claims, effort)?;
    if let Some(count) = question.fixed_count() {
        once(question, &claims, &|deficit| ln_1p(-deficit) * count.to_f64(), effort)
    } else if question.is_poisson() {
        let count = question.model.poisson_rate()? * question.time().to_f64();
        once(question, &claims, &|deficit| -deficit * count, effort)
    } else {
        twice(question, &claims, effort)
    }
}
