//! One question put to every method, and what that shows of each.

use std::sync::LazyLock;
use std::time::Duration;

use rug::Rational;
use rug::ops::Pow;
use ruincheck_crosscheck::{About, Coverage, Crosschecked, Effort, MethodAbout, MethodResult, Session};
use ruincheck_numeric::{Deadline, Estimate, Failure, Magnitude, Outcome};

use super::lines_of;
use super::notation::Question;
use crate::quantities;

/// The truth is sought with this many more digits.
const EXTRA_DIGITS: u32 = 4;
/// A result serves as the truth for one that is 2 to this power times as wide.
const NARROWER_BITS: i64 = 3;
/// The relative sizes of the faults that are tried, as negative powers of ten.
const FAULT_POWERS: [i32; 6] = [12, 9, 6, 3, 1, 0];

/// What one question of the whole campaign may take, with the search for its truth.
const TIME_LIMIT: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// The methods are held against each other, and a fault is tried in each.
    Quick,
    /// They are held against each other, and against results with more digits.
    Whole,
}

/// Between them, these questions need every method.
pub(super) static LISTED: LazyLock<Vec<Measurement>> = LazyLock::new(|| {
    lines_of("tests/data/every-method.txt").iter().map(|line| Measurement::of(line, Depth::Quick)).collect()
});

/// A plan's place in the register, and the name of one of its methods.
pub(super) type MethodKey = (usize, &'static str);

pub(super) fn every_method() -> impl Iterator<Item = (MethodKey, About, MethodAbout)> {
    quantities().enumerate().flat_map(|(place, plan)| {
        plan.methods().into_iter().map(move |method| ((place, method.name), *plan.about(), method))
    })
}

/// The quantity with its arguments, and its first model.
pub(super) fn title(about: &About) -> String {
    format!("{}({})", about.name, [&about.models[..1], about.parameters].concat().join(", "))
}

/// What one method said.
pub(super) struct Trial {
    pub(super) method: MethodKey,
    pub(super) answer: Option<Estimate>,
    /// Its distance from a much narrower, independent result, over its stated error.
    pub(super) error_share: Option<f64>,
    /// Whether that result lies wholly outside its range.
    pub(super) is_miss: bool,
    /// The least fault in its result that the cross-check noticed, as a negative power of ten.
    pub(super) noticed_power: Option<i32>,
}

pub(super) struct Measurement {
    pub(super) line: String,
    pub(super) digits: u32,
    pub(super) trials: Vec<Trial>,
    /// Each dispute, and each pair of results that cannot both be right.
    pub(super) misses: Vec<String>,
    /// The value that two witnesses vouch for.
    pub(super) value: Outcome<Estimate>,
}

fn truth_for<'h>(answer: &Estimate, derivation: &str, results: &'h [MethodResult]) -> Option<&'h Estimate> {
    let others = results.iter().filter(|other| other.derivation != derivation);
    let truth = others
        .filter_map(|other| other.result.as_ref().ok())
        .reduce(|a, b| if b.error() < a.error() { b } else { a })?;
    (truth.error().times_power_of_two(NARROWER_BITS) <= answer.error()).then_some(truth)
}

fn error_share((answer, truth): (&Estimate, &Estimate)) -> f64 {
    let (ours, theirs) = answer.balls_with(truth);
    let distance: Magnitude = (ours.centre() - theirs.centre()).magnitude();
    if answer.error().is_zero() { 0.0 } else { (distance / answer.error()).to_f64() }
}

fn misses(results: &[MethodResult]) -> Vec<String> {
    let pairs = results.iter().enumerate().flat_map(|(i, one)| results[..i].iter().map(move |other| (one, other)));
    let miss = |(one, other): (&MethodResult, &MethodResult)| match (&one.result, &other.result) {
        (Ok(a), Ok(b)) if !a.overlaps(b) => Some(format!("{} gives {a}, and {} gives {b}", one.method, other.method)),
        _ => None,
    };
    pairs.filter_map(miss).collect()
}

/// The results are in the session's cache, so this costs only the comparison.
fn noticed_power(question: &Question, digits: u32, method: &'static str, session: &mut Session) -> Option<i32> {
    FAULT_POWERS.into_iter().find(|power| {
        session.fault = Some((method, Rational::from(10).pow(-power) + 1u32));
        let checked = question.ask(&session.effort(digits));
        checked.is_ok_and(|checked| matches!(checked.value(), Err(Failure::Disputed(_))))
    })
}

impl Measurement {
    /// The line has the digits to ask for, and the question.
    pub(super) fn of(line: &str, depth: Depth) -> Self {
        let (digits, text) = line.split_once(' ').expect(line);
        let (digits, question) = (digits.parse().expect(line), Question::read(text).expect(line));
        let mut session = Session::default();
        let deadline = Deadline::after((depth == Depth::Whole).then_some(TIME_LIMIT));
        let ask = |digits, coverage| question.ask(&Effort { deadline, coverage, ..session.effort(digits) });
        let checked = ask(digits, Coverage::EveryMethod);
        let value = checked.as_ref().map_err(Failure::clone).and_then(|checked| checked.value().cloned());
        let mut measurement = Self { line: line.into(), digits, trials: Vec::new(), misses: Vec::new(), value };
        // A dispute may also lie within a method, or come from a check of what they share.
        if let Err(Failure::Disputed(finding)) = &measurement.value {
            measurement.misses.push(finding.clone());
        }
        let Ok(Crosschecked { method_results, .. }) = checked else { return measurement };
        let finer = (depth == Depth::Whole).then(|| ask(digits + EXTRA_DIGITS, Coverage::TwoWitnesses).ok());
        let finer = finer.flatten().map(|finer| finer.method_results);
        let results = [method_results.clone(), finer.unwrap_or_default()].concat();
        measurement.misses.extend(misses(&results));
        let plan = quantities().position(|plan| question.model.is_asked(plan, question.name, &question.arguments));
        for MethodResult { method, derivation, result, .. } in method_results {
            let answer = result.ok();
            let judged = answer.as_ref().and_then(|answer| Some((answer, truth_for(answer, derivation, &results)?)));
            measurement.trials.push(Trial {
                method: (plan.expect(line), method),
                error_share: judged.map(error_share),
                is_miss: judged.is_some_and(|(answer, truth)| !answer.overlaps(truth)),
                noticed_power: (depth == Depth::Quick)
                    .then(|| noticed_power(&question, digits, method, &mut session))
                    .flatten(),
                answer,
            });
        }
        measurement
    }
}

/// Each trial of a method, with the digits that were asked for.
pub(super) fn trials_of<'h>(method: MethodKey, measurements: &[&'h Measurement]) -> Vec<(u32, &'h Trial)> {
    let trials =
        measurements.iter().flat_map(|measurement| measurement.trials.iter().map(|trial| (measurement.digits, trial)));
    trials.filter(|(_, trial)| trial.method == method).collect()
}
