//! `eval`: the value of one expression.

use std::collections::BTreeSet;
use std::sync::Arc;

use ruincheck_claims::input::{Document, InputError};
use ruincheck_claims::report::{self, Answer, Shown};
use ruincheck_claims::time_limit::TimeLimit;
use ruincheck_crosscheck::{Crosschecked, Effort, Session};
use ruincheck_eval::{Evaluation, Point, Stop, evaluate_to};
use ruincheck_numeric::{Deadline, Failure};
use ruincheck_syntax::ambiguity::Notice;
use ruincheck_syntax::{Problem, Scope, SourceText, Term, TermKind};

use super::arguments::{EvalFormat, EvalOptions};
use super::{Status, output};

const DEFAULT_DIGITS: u32 = 15;
/// As many as confirm an equality.
const NEEDED_DIGITS: f64 = 6.0;

pub(super) fn run(options: &EvalOptions) -> Result<Status, InputError> {
    let document = Arc::new(Document { name: "expression".into(), text: options.expression.clone() });
    let at = |problem| InputError::At(Arc::clone(&document), problem);
    let own = options.clone();
    let answer = TimeLimit::new(options.resources.timeout).run(move |watch| answer(&own, watch.deadline));
    let answer = answer.unwrap_or_else(|| Ok(unfinished(options))).map_err(at)?;
    let text = match options.format {
        EvalFormat::Text => answer.text(output::palette(&std::io::stdout())),
        EvalFormat::Json => answer.json(),
    };
    output::print(text.as_bytes())?;
    let Some(shortfall) = answer.shortfall else { return Ok(Status::Passed) };
    output::diagnose(&report::input_error(&at(shortfall), output::palette(&std::io::stderr())));
    Ok(Status::Failed)
}

/// The error is for wrong input, and for a value that does not exist.
fn answer(options: &EvalOptions, deadline: Deadline) -> Result<Answer, Problem> {
    let source = SourceText::at(&options.expression, 0);
    let scope = Scope::new(&[], &[], &[])?;
    let expr = scope.parse(&source)?;
    let term = scope.resolve(&expr)?;
    let loud = scope.ambiguities([&source], []).into_iter().filter(|it| it.notice == Notice::Always);
    for remark in loud.map(|it| it.remark().message).collect::<BTreeSet<_>>() {
        output::diagnose(&format!("warning: {}", report::printable(&remark)));
    }
    let digits = options.digits.unwrap_or(DEFAULT_DIGITS);
    let session = Session::with_seed(options.resources.seed);
    let effort = Effort { deadline, ..session.effort(digits) };
    let mut outcome = evaluate_to(&term, &Point::new(), &effort);
    let mut objection = None;
    if may_lack_witness(&outcome, &term) {
        // The methods' results are kept, so this costs little.
        let best = evaluate_to(&term, &Point::new(), &Effort { takes_best: true, ..effort });
        if let Ok(evaluation) = &best {
            objection = evaluation.quantities.iter().find_map(Crosschecked::objection);
        }
        if objection.is_some() {
            outcome = best;
        } else if let Ok(evaluation) = &outcome {
            objection = evaluation.quantities.iter().find_map(Crosschecked::objection);
        }
    }
    let (value, quantities, shortfall) = match outcome {
        Ok(evaluation) => {
            let value = Shown::of(&evaluation.value).map_err(|cause| Problem::new(cause, source.whole()))?;
            let shortfall = objection
                .or_else(|| missed_digits(&value, options.digits))
                .map(|cause| Problem::new(cause, source.whole()));
            (Some(value), evaluation.quantities, shortfall)
        }
        Err(stop) => {
            let problem = Problem::new(stop.failure.to_string(), stop.span);
            if matches!(stop.failure, Failure::Invalid(_) | Failure::Undefined(_)) {
                return Err(problem);
            }
            (None, stop.quantities, Some(problem))
        }
    };
    let read_as = source.has_latex().then(|| expr.to_string());
    Ok(Answer { value, digits, quantities, read_as, shortfall })
}

fn unfinished(options: &EvalOptions) -> Answer {
    let shortfall = Some(Problem::new(Failure::TimedOut.to_string(), (0..options.expression.len()).into()));
    let digits = options.digits.unwrap_or(DEFAULT_DIGITS);
    Answer { value: None, digits, quantities: Vec::new(), read_as: None, shortfall }
}

/// A bound on a quantity will do for a truth value, and at the places of a binder whose result has its digits.
fn may_lack_witness(outcome: &Result<Evaluation, Stop>, term: &Term) -> bool {
    let lacks = |quantities: &[Crosschecked]| quantities.iter().any(|checked| checked.unwitnessed().is_some());
    let Evaluation { value, quantities, .. } = match outcome {
        Ok(evaluation) => evaluation,
        Err(stop) => return lacks(&stop.quantities),
    };
    if term.any(&|part| matches!(part.kind, TermKind::Bind { .. })) {
        !quantities.is_empty() && value.numbers().iter().any(|number| number.digits() < NEEDED_DIGITS)
    } else {
        !value.numbers().is_empty() && lacks(quantities)
    }
}

fn missed_digits(value: &Shown, asked: Option<u32>) -> Option<String> {
    let numbers = value.numbers();
    if numbers.iter().any(|number| !number.error().is_finite()) {
        return Some("no bound on the error could be found".into());
    }
    let reached = numbers.iter().map(|number| number.digits() as u32).min()?;
    asked.filter(|&asked| reached < asked).map(|asked| format!("reached {reached} of the {asked} digits asked for"))
}
