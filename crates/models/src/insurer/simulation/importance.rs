//! Siegmund's importance sampling. With the claims tilted by γ and the waits by −cγ ruin is certain, and
//!
//!   ψ(u) = e^(−γu)·E e^(−γ·deficit).
//!
//! The draw lies between 0 and 1 however small ψ is.

use rand::RngExt;
use rand_distr::Exp1;
use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout};
use ruincheck_law::{FastLaw, Law, PhaseType};
use ruincheck_numeric::matrix::dot;
use ruincheck_numeric::random::{Stream, choose};
use ruincheck_numeric::{Estimate, Failure, Matrix, Outcome};

use super::{ABOUT, BUDGET, TIE};
use crate::insurer::Ruin;
use crate::insurer::profile::{Profile, mean_of};
use crate::lundberg::Surplus;

pub(crate) const IMPORTANCE_SAMPLING: Method<Ruin> = Method {
    about: MethodAbout {
        name: "importance sampling",
        covers: "any waits, and claims with a light tail, unless the net profit is tiny",
        ..ABOUT
    },
    applies: |question| !question.model.has_heavy_claims(),
    compute,
};

/// Below this loading, a path that strays takes too long to turn back.
const LEAST_LOADING: f64 = 1e-3;

/// A law that is no mixture, under the weight e^(sx).
enum Tilted {
    Direct(FastLaw),
    /// A draw is kept with the probability e^(s(x − edge)).
    Thinned {
        law: FastLaw,
        tilt: f64,
        edge: f64,
    },
    /// X = scale·E^power for an exponential E, where sX is concave in E and so lies below a tangent.
    Weibull {
        scale: f64,
        power: f64,
        tilt: f64,
        slope: f64,
        intercept: f64,
    },
}

fn untiltable() -> Failure {
    Failure::unreached("a law cannot be tilted so far")
}

/// Doob's transform with h = E e^(sX) from each phase.
fn tilted_phases(law: &PhaseType, tilt: &Rational) -> Outcome<Law> {
    let shifted = law.generator.shifted(tilt);
    let h = shifted.map(|rate| -rate.clone()).solve_column(&law.exit_rates()).ok_or_else(untiltable)?;
    if h.iter().any(|weight| *weight <= 0) {
        return Err(untiltable());
    }
    let total = dot(&law.initial, &h);
    let initial = law.initial.iter().zip(&h).map(|(share, weight)| share.clone() * weight / &total).collect();
    Law::phase_type(initial, Matrix::from_fn(h.len(), h.len(), |i, j| shifted[(i, j)].clone() * &h[j] / &h[i]))
}

impl Tilted {
    /// With the work of a draw. `mgf` is E e^(sX).
    fn new(part: &Law, exact: &Rational, mgf: f64) -> Outcome<(Self, f64)> {
        let (tilt, (least, greatest)) = (exact.to_f64(), part.support());
        let direct = |law: FastLaw| {
            let work = law.sampling_work();
            (Self::Direct(law), work)
        };
        if let Some([(_, law)]) = part.gamma_terms().as_deref() {
            return Ok(direct(
                Law::gamma(law.shape.clone(), law.rate.clone() - exact).map_err(|_| untiltable())?.fast(),
            ));
        }
        if let Some(law) = part.as_phase_type() {
            return Ok(direct(tilted_phases(&law, exact)?.fast()));
        }
        match (part, if tilt < 0.0 { Some(least) } else { greatest }) {
            (Law::Deterministic(_), _) => Ok(direct(part.fast())),
            (_, Some(edge)) => {
                let edge = edge.to_f64();
                Ok((Self::Thinned { law: part.fast(), tilt, edge }, 3.0 * (tilt * edge).exp() / mgf))
            }
            (Law::Weibull(law), None) => {
                let (scale, power) = (law.scale.to_f64(), law.shape.to_f64().recip());
                let touching = 1.0 + 2.0 * (tilt * scale * power).powf((1.0 - power).recip());
                let height = tilt * scale * touching.powf(power);
                let (slope, intercept) = (height * power / touching, height * (1.0 - power));
                let work = 4.0 * intercept.exp() / (1.0 - slope) / mgf;
                (slope < 1.0)
                    .then_some((Self::Weibull { scale, power, tilt, slope, intercept }, work))
                    .ok_or_else(untiltable)
            }
            _ => Err(untiltable()),
        }
    }

    #[inline]
    fn sample(&self, stream: &mut Stream) -> f64 {
        loop {
            let (x, shortfall) = match self {
                Self::Direct(law) => return law.sample(stream),
                Self::Thinned { law, tilt, edge } => {
                    let x = law.sample(stream);
                    (x, tilt * (edge - x))
                }
                Self::Weibull { scale, power, tilt, slope, intercept } => {
                    let hazard = stream.sample::<f64, _>(Exp1) / (1.0 - slope);
                    let x = scale * hazard.powf(*power);
                    (x, intercept + slope * hazard - tilt * x)
                }
            };
            if stream.sample::<f64, _>(Exp1) >= shortfall {
                return x;
            }
        }
    }
}

/// The tilted parts of a law with their probabilities, and the work of a draw.
fn tilted(law: &Law, tilt: &Rational) -> Outcome<(Vec<(f64, Tilted)>, f64)> {
    let (mut parts, mut total, mut work) = (Vec::new(), 0.0, 0.0);
    for (weight, part) in law.parts() {
        let mgf = part.mgf(&Estimate::Exact(tilt.clone()), 48).map_err(|_| untiltable())?.to_f64();
        let ((part, draw), weight) = (Tilted::new(part, tilt, mgf)?, weight.to_f64() * mgf);
        (total, work) = (total + weight, work + weight * draw);
        parts.push((weight, part));
    }
    Ok((parts.into_iter().map(|(weight, part)| (weight / total, part)).collect(), work / total))
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let model = &*question.model;
    let coefficient = Surplus::from(model).coefficient(&effort.with_digits(20))?.ball(96);
    let exact = coefficient.mid().to_rational().ok_or_else(untiltable)?;
    let ((claims, claim_work), (waits, wait_work)) =
        (tilted(&model.claims, &exact)?, tilted(&model.waits, &-(exact.clone() * &model.premium))?);
    let (premium, decay, scale) = (model.premium.to_f64(), exact.to_f64(), Profile::of(&model.claims, effort)?.scale);
    // The tilted walk rises about as fast as the plain one falls, but no faster than the top of a step.
    let top =
        model.claims.support().1.map_or(scale, |top| (top - model.waits.support().0 * &model.premium).to_f64() / 4.0);
    let rise = (premium * mean_of(&model.waits) - mean_of(&model.claims)).min(scale).min(top);
    if rise < LEAST_LOADING * mean_of(&model.claims) {
        return Err(Failure::unreached("a path to ruin holds too many claims to simulate"));
    }
    let capital = question.capital.to_f64();
    let threshold = capital + TIE * (capital + scale);
    let draw = |stream: &mut Stream| {
        let mut loss = 0.0;
        while loss <= threshold {
            loss += choose(&claims, stream).sample(stream) - premium * choose(&waits, stream).sample(stream);
        }
        (decay * (capital - loss)).exp()
    };
    let mean = BUDGET
        .simulation((1.0 + (capital + scale) / rise) * (claim_work + wait_work), effort)?
        .bounded_mean(0.0, 1.0, &draw)?;
    Ok(Estimate::Enclosed(mean.ball(64) * (-coefficient * &question.capital).exp(), mean.basis()))
}
