//! The count of what the points of a statement gave, and the verdict that follows if none refutes it.

use ruincheck_crosscheck::Crosschecked;
use ruincheck_numeric::{Failure, Magnitude};
use ruincheck_syntax::Problem;

use super::point_verdict::{CheckedPoint, Margin, PointVerdict};
use super::sampler::Trial;
use crate::finding::{Judgement, Verdict};
use crate::sample::Sample;
use crate::wording::{counted, placed};

/// More than one point in so many without a value leaves a claim inconclusive.
const UNDEFINED_ONE_IN: usize = 5;

#[derive(Default)]
pub(super) struct Tally {
    pub(super) held: usize,
    /// Further points at which it held. They are no fair sample, so they do not outweigh undefined ones.
    probed: usize,
    digits: Option<f64>,
    bound_at_zero: Option<Magnitude>,
    undefined: usize,
    /// Those of the undefined points at which the input itself is wrong.
    invalid: usize,
    first_undefined: Option<Trial>,
    /// The points at which it fails only because a side has no finite value.
    pub(super) singular: Vec<Trial>,
    pub(super) undecided: usize,
    pub(super) first_undecided: Option<Trial>,
    /// Why the first point that could not be placed in or out of the domain was left out.
    pub(super) first_exclusion: Option<CheckedPoint>,
    pub(super) margins: Vec<(Margin, Sample)>,
    /// What every method said at one point.
    pub(super) quantities: Vec<Crosschecked>,
}

fn cause(verdict: &PointVerdict) -> String {
    match verdict {
        PointVerdict::Undecided(cause) => cause.clone(),
        PointVerdict::NoValue(failure, _) => failure.to_string(),
        PointVerdict::Singular(singularity) => singularity.failure.to_string(),
        PointVerdict::Holds { .. } | PointVerdict::Fails(..) => "a second look did not bear out the first".into(),
    }
}

fn placed_cause(trial: &Trial) -> String {
    placed(&trial.sample.at, &cause(&trial.checked.verdict))
}

/// The error in the input, if that is why there is no value.
fn input_problem(verdict: &PointVerdict) -> Option<Problem> {
    match verdict.failure() {
        Some((Failure::Invalid(cause), span)) => Some(Problem::new(cause, span)),
        _ => None,
    }
}

impl Tally {
    pub(super) fn points(&self) -> usize {
        self.held + self.undefined + self.undecided
    }

    /// The points at which the statement was seen to hold.
    pub(super) fn decided(&self) -> usize {
        self.held + self.probed
    }

    pub(super) fn has_too_many_undefined(&self) -> bool {
        self.undefined * UNDEFINED_ONE_IN > self.points()
    }

    pub(super) fn record(&mut self, trial: Trial) {
        match &trial.checked.verdict {
            PointVerdict::Holds { digits, margin, bound_at_zero } => {
                self.held += 1;
                self.bound_at_zero = self.bound_at_zero.into_iter().chain(*bound_at_zero).reduce(Magnitude::max);
                self.digits = self.digits.into_iter().chain(*digits).reduce(f64::min);
                self.margins.extend(margin.map(|margin| (margin, trial.sample)));
            }
            verdict if verdict.is_undefined() => self.record_undefined(trial),
            _ => {
                self.undecided += 1;
                self.first_undecided.get_or_insert(trial);
            }
        }
    }

    /// A probe that settles nothing is not held against the statement.
    pub(super) fn record_probe(&mut self, trial: Trial) {
        match trial.checked.verdict {
            PointVerdict::Holds { margin, .. } => {
                self.probed += 1;
                self.margins.extend(margin.map(|margin| (margin, trial.sample)));
            }
            PointVerdict::Singular(_) => self.singular.push(trial),
            _ => {}
        }
    }

    pub(super) fn record_undefined(&mut self, trial: Trial) {
        self.undefined += 1;
        self.invalid += usize::from(input_problem(&trial.checked.verdict).is_some());
        self.singular.extend(trial.checked.verdict.singularity().map(|_| trial.clone()));
        self.first_undefined.get_or_insert(trial);
    }

    pub(super) fn judgement(&self, verdict: Verdict, reason: String) -> Judgement {
        Judgement {
            points: self.decided(),
            undefined_points: self.undefined,
            quantities: self.quantities.clone(),
            ..Judgement::new(verdict, reason)
        }
    }

    /// The judgement after a timeout or a dispute between methods.
    pub(super) fn cut_short(&self, trial: &Trial) -> Judgement {
        let reason = match &trial.checked.verdict {
            timeout @ PointVerdict::NoValue(Failure::TimedOut, _) => cause(timeout),
            _ => placed_cause(trial),
        };
        Judgement { quantities: trial.checked.quantities.clone(), ..self.judgement(Verdict::Inconclusive, reason) }
    }

    /// `shortage` says how the points fall short of a fair sample of the domain, if they do, and `doubt`
    /// what seems to be wrong between them.
    pub(super) fn conclude(&self, shortage: Option<String>, doubt: Option<String>) -> Result<Judgement, Problem> {
        let (points, inconclusive) = (self.points(), |reason| self.judgement(Verdict::Inconclusive, reason));
        let wrong_input = match &self.first_undefined {
            Some(first) if self.invalid == points => input_problem(&first.checked.verdict),
            _ => self
                .first_exclusion
                .as_ref()
                .filter(|_| points == 0)
                .and_then(|checked| input_problem(&checked.verdict)),
        };
        if let Some(problem) = wrong_input {
            return Err(problem);
        }
        if let Some(trial) = &self.first_undecided {
            let extent = if points > 1 {
                format!("undecided at {} of {points} points: ", self.undecided)
            } else {
                String::new()
            };
            let reason = format!("{extent}{}", placed_cause(trial));
            return Ok(Judgement { quantities: trial.checked.quantities.clone(), ..inconclusive(reason) });
        }
        if let Some(trial) = self.first_undefined.as_ref().filter(|_| self.has_too_many_undefined()) {
            let extent = if points > 1 { format!(" at {} of {points} points", self.undefined) } else { String::new() };
            return Ok(inconclusive(format!("a side is undefined{extent}: {}", placed_cause(trial))));
        }
        if let Some(doubt) = doubt {
            return Ok(inconclusive(doubt));
        }
        if let Some(shortage) = shortage {
            let unsettled =
                self.first_exclusion.as_ref().map(|checked| format!(" (at some, {})", cause(&checked.verdict)));
            return Ok(inconclusive(shortage + &unsettled.unwrap_or_default()));
        }
        let digits = self.digits.map(|digits| digits as u32);
        let mut reason = format!("holds at {}", counted(self.decided(), "point", "points"));
        reason.extend(digits.map(|digits| format!(" to {digits} digits")));
        if self.undefined > 0 {
            reason += &format!("; a side is undefined at {} more", self.undefined);
        }
        Ok(Judgement { digits, bound_at_zero: self.bound_at_zero, ..self.judgement(Verdict::Confirmed, reason) })
    }
}
