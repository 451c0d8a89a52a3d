//! Ruin by a time under Poisson arrivals, from its transform in t and in u. Let Ŝ be the transform
//! of P(X > x), κ(s) = s·(c − λŜ(s)), and r the root of κ(r) = q with a positive real part. Then
//!
//!   ∬ e^(−qt − su)·ψ(u, t) dt du = λ·(Ŝ(r) − Ŝ(s))/(q·(κ(s) − q)),
//!
//! and the transform in t at u = 0 is λŜ(r)/(cq). Sharp claims are left out, since their waves in t
//! outlast any number of nodes.

use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::roots::brent;
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::twice::{Axis, Surface};
use super::{Line, least_at};
use crate::insurer::Ruin;
use crate::insurer::profile::{Curve, Profile, from_tables, is_sharp, period};

pub(crate) const DOUBLE_INVERSION: Method<Ruin> = Method {
    about: MethodAbout {
        name: "inversion in t and u",
        derivation: "the transform in t and u",
        covers: "Poisson arrivals, and claims with no fixed or nearly fixed part",
        reach: 8,
        pace: Pace::Slow,
    },
    applies: |question| question.is_poisson() && !is_sharp(&question.model.claims),
    compute,
};

const MOST_SECANTS: usize = 60;

struct Exponent<'a> {
    survival: &'a Curve,
    premium: f64,
    rate: f64,
}

/// A point r, with λŜ(r) and κ(r).
#[derive(Clone, Copy)]
struct Point {
    at: Complex64,
    claims: Complex64,
    exponent: Complex64,
}

impl Exponent<'_> {
    fn point(&self, at: Complex64) -> Point {
        let claims = self.rate * self.survival.transform(at);
        Point { at, claims, exponent: at * (self.premium - claims) }
    }

    /// Two points close to the root for a real q.
    fn start(&self, q: f64) -> Outcome<[Point; 2]> {
        let (low, high) = (q / self.premium / 2.0, 2.0 * (q + self.rate) / self.premium);
        let root = brent(&mut |r| self.point(r.into()).exponent.re - q, low, high, 1e-6)?;
        Ok([0.999, 1.0].map(|share| self.point((root * share).into())))
    }

    /// λŜ(r), by secants from the `last` two points, which are replaced by ones for the next q.
    fn follow(&self, q: Complex64, last: &mut [Point; 2]) -> Outcome<Complex64> {
        let [mut old, mut new] = *last;
        for _ in 0..MOST_SECANTS {
            let share = (q - new.exponent).fdiv(new.exponent - old.exponent);
            let step = share * (new.at - old.at);
            // The last step is so short that it needs no new value of the transform.
            if step.norm() * (new.at + step - old.at).norm() < 1e-17 * new.at.norm() * new.at.re {
                *last = [last[1], new];
                return Ok(new.claims + share * (new.claims - old.claims));
            }
            // The plain iteration r ← (q + λrŜ(r))/c never leaves the right half-plane.
            let next = Some(new.at + step).filter(|next| next.re > 0.0 && next.is_finite());
            (old, new) = (new, self.point(next.unwrap_or((q + new.at * new.claims) / self.premium)));
        }
        Err(Failure::unreached("the root of Lundberg's equation cannot be followed"))
    }

    /// The same for nodes that climb from the real axis.
    fn next(&self, q: Complex64, last: &mut Option<[Point; 2]>) -> Outcome<Complex64> {
        let mut points = match *last {
            Some(points) if q.im > 0.0 => points,
            _ => self.start(q.re)?,
        };
        let before = points[0];
        let claims = self.follow(q, &mut points)?;
        *last = Some(if points[0].at == points[1].at { [before, points[1]] } else { points });
        Ok(claims)
    }
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (model, capital, time) = (&question.model, question.capital.to_f64(), question.time().to_f64());
    let claims = Profile::of(&model.claims, effort)?;
    let (premium, rate) = (model.premium.to_f64(), model.poisson_rate()?);
    let exponent = Exponent { survival: &claims.survival, premium, rate };
    let (value, error) = if capital == 0.0 {
        let last = std::cell::RefCell::new(None);
        let transform = |q| Ok(exponent.next(q, &mut last.borrow_mut())? / (premium * q));
        Line { transform: &transform, abscissa: 0.0, roundings: (rate * time).sqrt() }.invert(time, effort)?
    } else {
        // ψ(u, t) ≤ exp(−θu + t·max(0, κ(−θ))) for all θ ≥ 0.
        let growth = |tilt: f64| exponent.point((-tilt).into()).exponent.re.clamp(0.0, f64::INFINITY);
        let tilt = least_at(&|tilt| time * growth(tilt) - tilt * capital, capital.recip());
        let surface = Surface {
            time: Axis { at: time, abscissa: growth(tilt), period: period(&model.claims) / premium },
            money: Axis { at: capital, abscissa: -tilt, period: period(&model.claims) },
            in_time: &|nodes| {
                let mut last = None;
                nodes.iter().map(|q| exponent.next(*q, &mut last)).collect()
            },
            in_money: &|s| exponent.point(s).claims,
            join: &|[q, at_root], [s, at_s]| {
                let gap = s * (premium - at_s) - q;
                let factor = (q * gap).finv();
                let value = (at_root - at_s) * factor;
                let cancelled = (premium * s.l1_norm() + q.l1_norm()) / gap.l1_norm();
                (value, (at_root.l1_norm() + at_s.l1_norm()) * factor.l1_norm() + value.l1_norm() * cancelled)
            },
        };
        surface.invert(effort)?
    };
    from_tables(value, error, (rate * time).sqrt())
}
