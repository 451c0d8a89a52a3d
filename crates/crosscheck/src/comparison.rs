//! The rule of two witnesses: all results must overlap, and the value is the hull of the two
//! narrowest that rest on different derivations. Nothing is settled by a vote.

use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::{Coverage, Theorem, Unchecked};

/// A result has a significant digit if its error is at most this share of it.
const ONE_DIGIT: f64 = 0.05;

/// What one method said.
#[derive(Clone, Debug)]
pub struct MethodResult {
    pub method: &'static str,
    pub derivation: &'static str,
    /// Whether the method is fast, and works to many digits.
    pub is_cheap: bool,
    /// The ingredients that it shares with other methods, and that could not be checked.
    pub unchecked: Vec<Unchecked>,
    pub result: Outcome<Estimate>,
}

impl MethodResult {
    fn is_independent_of(&self, other: &Self) -> bool {
        let is_shared = |own: &Unchecked| other.unchecked.iter().any(|theirs| theirs.ingredient == own.ingredient);
        self.derivation != other.derivation && !self.unchecked.iter().any(is_shared)
    }
}

#[derive(Clone, Debug)]
pub enum Agreement {
    Vouched(Estimate),
    /// Two witnesses give this range, but one of them has no significant digit. It is only a bound.
    Bounded(Estimate),
    /// Only one derivation answered. Its result may be shown, but supports no verdict.
    Alone(Failure),
    Lacking(Failure),
}

/// One quantity, as every method that ran saw it.
#[derive(Clone, Debug)]
pub struct Crosschecked {
    pub quantity: &'static str,
    pub method_results: Vec<MethodResult>,
    pub agreement: Agreement,
}

type Answer<'h> = (&'h MethodResult, &'h Estimate);

fn answers(results: &[MethodResult]) -> impl Iterator<Item = Answer<'_>> {
    results.iter().filter_map(|method_result| Some((method_result, method_result.result.as_ref().ok()?)))
}

/// The narrowest result, and the narrowest that is independent of it.
pub(super) fn narrowest_witnesses(results: &[MethodResult]) -> (Option<Answer<'_>>, Option<Answer<'_>>) {
    let narrowest = |other: Option<&MethodResult>| {
        answers(results)
            .filter(|(method_result, _)| other.is_none_or(|other| method_result.is_independent_of(other)))
            .reduce(|best, next| if next.1.error() < best.1.error() { next } else { best })
    };
    let first = narrowest(None);
    (first, first.and_then(|(method_result, _)| narrowest(Some(method_result))))
}

fn has_digit(result: &Estimate) -> bool {
    result.digits() >= -ONE_DIGIT.log10()
}

/// No range around 0 has a significant digit. So a value of 0 stands if it is exact, or if more precision
/// would narrow it without end.
fn agreement_of((method, first): Answer, second: &Estimate) -> Agreement {
    let is_zero = first.ball(64).contains_zero() && (method.is_cheap || first.error().is_zero());
    let hull = first.hull(second);
    if is_zero || (has_digit(first) && has_digit(second)) { Agreement::Vouched(hull) } else { Agreement::Bounded(hull) }
}

fn first_dispute(quantity: &str, results: &[MethodResult]) -> Option<Failure> {
    answers(results).find_map(|(one, value)| {
        results.iter().find_map(|other| {
            let objection = match &other.result {
                Ok(rival) if !value.overlaps(rival) => format!("gives {rival}"),
                Err(cause @ (Failure::Undefined(_) | Failure::Disputed(_))) => format!("finds that {cause}"),
                _ => return None,
            };
            Some(Failure::Disputed(format!(
                "the methods for {quantity} disagree, which is a bug in ruincheck: {} gives {value}, and {} {objection}",
                one.method, other.method
            )))
        })
    })
}

/// Why the methods that ran gave too few answers.
fn shortage(summary: String, results: &[MethodResult]) -> Failure {
    let failures = || results.iter().filter_map(|one| Some((one.method, one.result.as_ref().err()?)));
    let mut causes: Vec<_> = failures().map(|(method, failure)| format!("{method}: {failure}")).collect();
    for Unchecked { ingredient, cause } in narrowest_witnesses(results).0.iter().flat_map(|(best, _)| &best.unchecked) {
        causes.push(format!("the methods share {ingredient}, which cannot be checked: {cause}"));
    }
    let message = if causes.is_empty() { summary } else { format!("{summary} ({})", causes.join("; ")) };
    if failures().any(|(_, failure)| matches!(failure, Failure::Disputed(_))) {
        Failure::Disputed(message)
    } else if failures().any(|(_, failure)| matches!(failure, Failure::Imprecise(_))) {
        Failure::Imprecise(message)
    } else {
        Failure::Unreached(message)
    }
}

impl Crosschecked {
    pub(super) fn by_theorem(quantity: &'static str, theorem: Theorem) -> Self {
        let value = Estimate::Exact(theorem.value);
        let method_result = MethodResult {
            method: theorem.because,
            derivation: "theorem",
            is_cheap: true,
            unchecked: Vec::new(),
            result: Ok(value.clone()),
        };
        Self { quantity, method_results: vec![method_result], agreement: Agreement::Vouched(value) }
    }

    /// The check of a shared ingredient has found a fault.
    pub(super) fn disputed(quantity: &'static str, method_results: Vec<MethodResult>, objection: Failure) -> Self {
        Self { quantity, method_results, agreement: Agreement::Lacking(objection) }
    }

    pub(super) fn compare(quantity: &'static str, method_results: Vec<MethodResult>, coverage: Coverage) -> Self {
        let agreement = match (first_dispute(quantity, &method_results), narrowest_witnesses(&method_results)) {
            (Some(dispute), _) => Agreement::Lacking(dispute),
            (None, (Some(first), Some((_, second)))) => agreement_of(first, second),
            (None, (Some((_, only)), None)) if coverage <= Coverage::OneMethod => Agreement::Vouched(only.clone()),
            (None, (Some(_), None)) => {
                let summary =
                    format!("only one independent method gives {quantity} here, so it lacks a second witness");
                Agreement::Alone(shortage(summary, &method_results))
            }
            (None, (None, _)) => {
                Agreement::Lacking(shortage(format!("no method gives {quantity} here"), &method_results))
            }
        };
        Self { quantity, method_results, agreement }
    }

    /// Whether a witness had to come from a slow method or a grid.
    pub fn needs_slow_method(&self) -> bool {
        let cheap: Vec<_> =
            self.method_results.iter().filter(|method_result| method_result.is_cheap).cloned().collect();
        cheap.len() < self.method_results.len() && narrowest_witnesses(&cheap).1.is_none()
    }

    /// The range that two witnesses or a theorem vouch for. It may be too wide to have a digit.
    pub fn value(&self) -> Outcome<&Estimate> {
        match &self.agreement {
            Agreement::Vouched(value) | Agreement::Bounded(value) => Ok(value),
            Agreement::Alone(failure) | Agreement::Lacking(failure) => Err(failure.clone()),
        }
    }

    /// The narrowest result, if no method disputes it and it lacks a witness to its value.
    pub fn unwitnessed(&self) -> Option<&Estimate> {
        let is_short = matches!(self.agreement, Agreement::Bounded(_) | Agreement::Alone(_));
        narrowest_witnesses(&self.method_results).0.filter(|_| is_short).map(|(_, best)| best)
    }

    /// Why two witnesses do not vouch for a value.
    pub fn objection(&self) -> Option<String> {
        let Agreement::Bounded(bound) = &self.agreement else {
            return self.value().err().map(|cause| cause.to_string());
        };
        let which = if self.unwitnessed().is_some_and(has_digit) { "only one" } else { "no" };
        Some(format!(
            "{} lacks a witness: {which} independent method gives a significant digit, and two bound it only to {bound}",
            self.quantity
        ))
    }
}
