//! The rule of two witnesses: all results must overlap, and the value is the hull of the two
//! narrowest that rest on different derivations. Nothing is settled by a vote.

use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::{Scope, Theorem};

/// What one method said.
#[derive(Clone, Debug)]
pub struct Testimony {
    pub method: &'static str,
    pub derivation: &'static str,
    /// Whether the method is fast, and works to many digits.
    pub is_cheap: bool,
    pub result: Outcome<Estimate>,
}

#[derive(Clone, Debug)]
pub enum Agreement {
    Vouched(Estimate),
    /// Only one derivation answered. Its testimony may be shown, but supports no verdict.
    Alone(Failure),
    Lacking(Failure),
}

/// One quantity, as every method that ran saw it.
#[derive(Clone, Debug)]
pub struct Crosschecked {
    pub quantity: &'static str,
    pub testimonies: Vec<Testimony>,
    pub agreement: Agreement,
}

fn answers(heard: &[Testimony]) -> impl Iterator<Item = (&Testimony, &Estimate)> {
    heard.iter().filter_map(|testimony| Some((testimony, testimony.result.as_ref().ok()?)))
}

/// The narrowest result, and the narrowest on another derivation.
pub(super) fn narrowest_witnesses(heard: &[Testimony]) -> (Option<&Estimate>, Option<&Estimate>) {
    let narrowest = |except: Option<&str>| {
        answers(heard)
            .filter(|(testimony, _)| Some(testimony.derivation) != except)
            .reduce(|best, next| if next.1.error() < best.1.error() { next } else { best })
    };
    let Some((testimony, first)) = narrowest(None) else { return (None, None) };
    (Some(first), narrowest(Some(testimony.derivation)).map(|(_, second)| second))
}

fn first_dispute(quantity: &str, heard: &[Testimony]) -> Option<Failure> {
    answers(heard).find_map(|(one, value)| {
        heard.iter().find_map(|other| {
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
fn shortage(summary: String, heard: &[Testimony]) -> Failure {
    let failures = || heard.iter().filter_map(|one| Some((one.method, one.result.as_ref().err()?)));
    let causes: Vec<_> = failures().map(|(method, failure)| format!("{method}: {failure}")).collect();
    let message = if causes.is_empty() { summary } else { format!("{summary} ({})", causes.join("; ")) };
    if failures().any(|(_, failure)| matches!(failure, Failure::Imprecise(_))) {
        Failure::Imprecise(message)
    } else {
        Failure::Unreached(message)
    }
}

impl Crosschecked {
    pub(super) fn by_theorem(quantity: &'static str, theorem: Theorem) -> Self {
        let value = Estimate::Exact(theorem.value);
        let testimony =
            Testimony { method: theorem.because, derivation: "theorem", is_cheap: true, result: Ok(value.clone()) };
        Self { quantity, testimonies: vec![testimony], agreement: Agreement::Vouched(value) }
    }

    pub(super) fn compare(quantity: &'static str, testimonies: Vec<Testimony>, scope: Scope) -> Self {
        let agreement = match (first_dispute(quantity, &testimonies), narrowest_witnesses(&testimonies)) {
            (Some(dispute), _) => Agreement::Lacking(dispute),
            (None, (Some(first), Some(second))) => Agreement::Vouched(first.hull(second)),
            (None, (Some(only), None)) if scope <= Scope::Glance => Agreement::Vouched(only.clone()),
            (None, (Some(_), None)) => {
                let summary = format!("only one independent method gives {quantity} here, and two are needed");
                Agreement::Alone(shortage(summary, &testimonies))
            }
            (None, (None, _)) => Agreement::Lacking(shortage(format!("no method gives {quantity} here"), &testimonies)),
        };
        Self { quantity, testimonies, agreement }
    }

    /// Whether a witness had to come from a slow method or a grid.
    pub fn needs_slow_method(&self) -> bool {
        let cheap: Vec<_> = self.testimonies.iter().filter(|testimony| testimony.is_cheap).cloned().collect();
        cheap.len() < self.testimonies.len() && narrowest_witnesses(&cheap).1.is_none()
    }

    /// The value, if two witnesses or a theorem vouch for it.
    pub fn value(&self) -> Outcome<&Estimate> {
        match &self.agreement {
            Agreement::Vouched(value) => Ok(value),
            Agreement::Alone(failure) | Agreement::Lacking(failure) => Err(failure.clone()),
        }
    }
}
