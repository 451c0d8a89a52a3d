//! Erlang-2 waits with rate λ, and exponential losses with rate α.
//!
//! The cash is Gamma(α + 2 + N, λ), where N is Poisson with mean α. With y = λx and
//! dₙ = e^(−y)·y^(α+2+n)/Γ(α + 3 + n),
//!
//!   default = Σ dₙ·P(N ≤ n),  repayment = Σ P(N = n)·Q(α + 2 + n, y).
//!
//! All terms are positive. In each series one factor rises to 1, which encloses the remainder: proven.

use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::special::{gamma_p, gamma_q, ln_gamma};
use ruincheck_numeric::{Ball, Estimate, Failure, Magnitude, Outcome};

use super::Ever;
use crate::cohort::{CLOSED_FORM, Event, laws, not_covered};

const MOST_TERMS: i64 = 200_000;

pub(in crate::cohort) const METHOD: Method<Ever> = Method {
    about: MethodAbout {
        name: "Erlang-2 closed form",
        derivation: CLOSED_FORM,
        covers: "Erlang-2 waits, and exponential losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |asked| rates(asked).is_some(),
    compute,
};

/// λ and α.
fn rates(asked: &Ever) -> Option<(&Rational, &Rational)> {
    let (_, rate) = laws::gamma_parameters(asked.cohort.renewal()?).filter(|(shape, _)| *shape == 2)?;
    Some((rate, asked.cohort.loss_rate()?))
}

fn compute(asked: &Ever, effort: &Effort) -> Outcome<Estimate> {
    let (wait_rate, loss_rate) = rates(asked).ok_or_else(not_covered)?;
    let bits = effort.bits() + 48;
    let (alpha, y) = (Ball::new(loss_rate, bits), Ball::new(&asked.level, bits) * wait_rate);
    let mut shape = &alpha + 2;
    let mut step = (y.ln() * &shape - &y - ln_gamma(&(&shape + 1))).exp();
    let (mut upper, mut weight) = (gamma_q(&shape, &y), (-&alpha).exp());
    let (mut head, mut sum) = (Ball::zero(bits), Ball::zero(bits));
    let tolerance = Magnitude::power_of_two(-i64::from(effort.bits()));
    for n in 1..MOST_TERMS {
        effort.deadline.check()?;
        head += &weight;
        sum += asked.event.pick(&step * &head, &weight * &upper);
        (upper, shape) = (upper + &step, shape + 1);
        (step, weight) = (step * &y / &shape, weight * &alpha / n);
        // From here on the weights halve at least, so that P(N ≥ n) is at most twice the next one.
        let tail = weight.magnitude().times_power_of_two(1);
        if alpha.to_f64() * 2.0 >= n as f64 {
            continue;
        }
        match asked.event {
            Event::Default if tail < tolerance => {
                return Ok(Estimate::proven(sum + gamma_p(&shape, &y) * Ball::one(bits).widened(tail)));
            }
            Event::Repayment if tail < tolerance * sum.least_magnitude() => {
                return Ok(Estimate::proven(sum.widened(tail)));
            }
            _ => {}
        }
    }
    Err(Failure::unreached("its series needs too many terms"))
}
