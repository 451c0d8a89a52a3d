//! Numerical evaluation of a term at a point: in rationals while they stay of moderate size, and
//! in enclosures after that.

mod arithmetic;
mod asymptotics;
mod body;
mod body_constants;
mod context;
mod continuity;
mod curve;
mod derivative;
mod evaluator;
mod finite;
#[cfg(test)]
mod fixture;
mod functions;
mod inexact;
mod integrals;
mod invariants;
mod ledger;
mod limit;
mod logic;
mod matrices;
mod number;
mod objects;
mod operand;
mod poles;
mod power;
mod quantities;
#[cfg(test)]
mod scope_tests;
mod search;
mod series;
#[cfg(test)]
mod tests;
mod trace;

use body::Body;
pub use body_constants::is_analytic_binder;
pub use continuity::is_continuous;
use evaluator::Evaluator;
use ledger::Ledger;
use number::{Number, Precision};
use operand::{End, Operand};
use ruincheck_crosscheck::{Crosschecked, Effort};
use ruincheck_numeric::limits::MAX_DIGITS;
use ruincheck_numeric::{Divergence, Estimate, Failure, Magnitude, Outcome};
use ruincheck_syntax::{Span, Term};

use crate::{Point, Value};

/// How many digits of cancellation a closed form is pursued through.
const DEEPEST_CANCELLATION: u32 = 600;
/// How often a term with model quantities, integrals or the like is tried again while it has no digit.
const LABORIOUS_RETRIES: u32 = 2;

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub value: Value,
    /// The size that the value would have if nothing in it cancelled; the largest, for a list.
    pub scale: Magnitude,
    /// The model quantities that it rests on. One that a binder asks for often is kept only once.
    pub quantities: Vec<Crosschecked>,
}

/// Why a term has no value, and at which part.
#[derive(Clone, Debug)]
pub struct Stop {
    pub failure: Failure,
    pub span: Span,
    /// Those computed so far. A quantity that is the cause comes last.
    pub quantities: Vec<Crosschecked>,
}

type Evaluated<T> = Result<T, Stop>;

impl Stop {
    fn new(failure: Failure, span: Span) -> Self {
        Self { failure, span, quantities: Vec::new() }
    }

    /// Whether a search must pass this on, and may not just try another place.
    fn is_fatal(&self) -> bool {
        matches!(self.failure, Failure::Invalid(_) | Failure::Disputed(_) | Failure::TimedOut)
    }

    /// Whether even a search that expects to leave the body's domain must pass this on.
    fn ends_all_work(&self) -> bool {
        matches!(self.failure, Failure::Disputed(_) | Failure::TimedOut)
    }

    /// Whether there is no value, as opposed to none that could be computed.
    pub fn rules_out_value(&self) -> bool {
        matches!(self.failure, Failure::Undefined(_) | Failure::Invalid(_))
    }

    fn is_unreached(&self) -> bool {
        matches!(self.failure, Failure::Unreached(_))
    }

    fn is_imprecise(&self) -> bool {
        matches!(self.failure, Failure::Imprecise(_))
    }
}

/// Gives a failure its place.
trait At<T> {
    fn at(self, span: Span) -> Evaluated<T>;
}

impl<T> At<T> for Outcome<T> {
    fn at(self, span: Span) -> Evaluated<T> {
        self.map_err(|failure| Stop::new(failure, span))
    }
}

/// One pass, working to `effort.digits`. Cancellation may leave the result with fewer.
pub fn evaluate(term: &Term, point: &Point, effort: &Effort) -> Result<Evaluation, Stop> {
    Pass::run(term, point, effort).result
}

/// Raises the precision until the result has `effort.digits` digits, or gains no more.
pub fn evaluate_to(term: &Term, point: &Point, effort: &Effort) -> Result<Evaluation, Stop> {
    let wanted = effort.digits;
    if wanted > MAX_DIGITS {
        return Err(Failure::invalid(format!("at most {MAX_DIGITS} digits can be asked for"))).at(term.span);
    }
    let most = 2 * wanted + DEEPEST_CANCELLATION;
    let (mut digits, mut blind_retries) = (wanted, 0);
    let mut best = Pass::run(term, point, effort);
    while let Some(reached) = best.digits().filter(|&reached| reached < f64::from(wanted) && digits < most) {
        if reached >= 1.0 {
            digits += wanted - reached as u32 + 3;
        } else if !best.is_laborious {
            digits = 3 * digits + 20;
        } else if blind_retries < LABORIOUS_RETRIES {
            (digits, blind_retries) = (digits + digits / 2 + 15, blind_retries + 1);
        } else {
            break;
        }
        let next = Pass::run(term, point, &effort.with_digits(digits.min(most)));
        match (&best.result, &next.result) {
            (_, Err(Stop { failure: Failure::Unreached(_), .. })) => break,
            (Ok(_), Err(stop)) if stop.is_imprecise() => break,
            (Ok(before), Ok(after)) if next.is_laborious && !narrows(&before.value, &after.value) => break,
            _ => best = next,
        }
    }
    best.result
}

struct Pass {
    result: Evaluated<Evaluation>,
    is_laborious: bool,
}

impl Pass {
    fn run(term: &Term, point: &Point, effort: &Effort) -> Self {
        let pass = Self::with(Ledger::new(term, point), term, effort);
        match pass.result {
            Err(stop) if stop.failure.divergence().is_some() => {
                let extended = Self::with(Ledger::new(term, point).extended(), term, effort);
                Self { result: beyond_divergence(stop, extended.result), ..extended }
            }
            _ => pass,
        }
    }

    fn with(ledger: Ledger, term: &Term, effort: &Effort) -> Self {
        let outcome = Evaluator::new(&ledger, effort).eval(term);
        let is_laborious = ledger.is_laborious();
        let mut quantities = ledger.into_quantities();
        let result = match outcome {
            Ok(operand) => Ok(Evaluation { value: operand.to_value(), scale: operand.scale(), quantities }),
            Err(mut stop) => {
                quantities.append(&mut stop.quantities);
                Err(Stop { quantities, ..stop })
            }
        };
        Self { result, is_laborious }
    }

    /// Those of the worst entry; `None` for a failure that precision cannot mend.
    fn digits(&self) -> Option<f64> {
        match &self.result {
            Ok(done) => Some(done.value.numbers().into_iter().map(Estimate::digits).fold(f64::INFINITY, f64::min)),
            Err(stop) => stop.is_imprecise().then_some(0.0),
        }
    }
}

/// The result of a term with a part that diverges, from its value on the `extended` real line.
/// A divergence that this gives is that of the whole term.
fn beyond_divergence(part: Stop, extended: Evaluated<Evaluation>) -> Evaluated<Evaluation> {
    let diverging =
        |divergence| Err(Stop { failure: part.failure.clone().with_divergence(divergence), ..part.clone() });
    match extended {
        Ok(Evaluation { value: Value::Infinite { negative }, .. }) => diverging(Some(Divergence { negative })),
        Err(stop) if stop.failure.divergence().is_some() => {
            Err(Stop { failure: Failure::unreached(stop.failure.to_string()), ..stop })
        }
        Err(Stop { failure: Failure::Undefined(_) | Failure::Invalid(_), .. }) => diverging(None),
        other => other,
    }
}

fn narrows(before: &Value, after: &Value) -> bool {
    let halved = |(old, new): (&Estimate, &Estimate)| new.error().times_power_of_two(1) < old.error();
    before.numbers().into_iter().zip(after.numbers()).any(halved)
}
