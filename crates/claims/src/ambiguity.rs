//! A claim is refuted only if it fails under every reading of its notation.

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::Failure;
use ruincheck_syntax::Problem;
use ruincheck_syntax::ambiguity::{Alternative, Ambiguity, Notice};

use super::finding::{CellStatus, Extended, Judgement, Verdict};
use super::input::Warning;
use super::subject::Claim;
use super::verdict;

/// The most combinations of other meanings that are tried.
const MOST_READINGS: usize = 256;

/// Some notations, each with another meaning than the usual.
type Reading<'a> = Vec<(&'a Ambiguity, &'a Alternative)>;

/// The verdict, and a warning for each quiet ambiguity that kept it from being `refuted`.
pub(super) fn judge(claim: &Claim, effort: &Effort) -> Result<(Judgement, Vec<Warning>), Problem> {
    let usual = verdict::judge(claim, effort)?;
    let Some(readings) = claim.other_readings.as_ref().filter(|_| usual.verdict == Verdict::Refuted) else {
        return Ok((usual, Vec::new()));
    };
    let lacks_value = rests_on_missing_value(&usual);
    let relevant = readings.ambiguities.iter().filter(|it| lacks_value || it.notice != Notice::IfValueIsMissing);
    let others = combinations(&relevant.collect::<Vec<_>>());
    let mut undecided = None;
    for reading in others.iter().take(MOST_READINGS) {
        let choices = reading.iter().map(|(place, other)| (place.notation.clone(), other.meaning.clone())).collect();
        let Some(other) = readings.under(choices).and_then(|claim| verdict::judge(&claim, effort).ok()) else {
            continue;
        };
        if other.holds() {
            return Ok(between(&usual, reading, &other));
        }
        if other.verdict == Verdict::Refuted {
            continue;
        }
        if effort.deadline.check().is_err() {
            return Ok(between(&usual, reading, &Judgement::new(Verdict::Inconclusive, Failure::TimedOut.to_string())));
        }
        if may_hold(reading, &other) {
            undecided = undecided.or(Some((reading, other)));
        }
    }
    Ok(match undecided {
        Some((reading, other)) => between(&usual, reading, &other),
        None if others.len() > MOST_READINGS => {
            let reason = format!("{}, but its notation has more than {MOST_READINGS} other readings", usual.reason);
            (Judgement::new(Verdict::Inconclusive, reason), Vec::new())
        }
        None => (usual, Vec::new()),
    })
}

/// One for each notation that a report always speaks of.
pub(super) fn warnings<'a>(claims: impl IntoIterator<Item = &'a Claim>) -> Vec<Warning> {
    let ambiguities = claims.into_iter().flat_map(|claim| &claim.other_readings).flat_map(|it| &it.ambiguities);
    let loud: Vec<_> = ambiguities.filter(|it| it.notice == Notice::Always).collect();
    notations(&loud).into_iter().map(|(first, _)| first.remark().into()).collect()
}

/// Whether a claim that is `undecided` under `reading` has values there, as far as can be seen.
fn may_hold(reading: &Reading, undecided: &Judgement) -> bool {
    match reading.iter().any(|(_, other)| other.is_remote) {
        true => undecided.points > undecided.undefined_points,
        false => undecided.points > 0 || undecided.undefined_points == 0,
    }
}

fn rests_on_missing_value(refutation: &Judgement) -> bool {
    let failures = refutation.counterexample.iter().flat_map(|point| &point.failures);
    let mut sides = failures.map(|failure| (&failure.left.value, &failure.right.value));
    !sides.any(|sides| matches!(sides, (Some(Extended::Finite(_)), Some(Extended::Finite(_)))))
        && !refutation.cells.iter().any(|cell| cell.status == CellStatus::Disagrees && cell.value.is_some())
}

/// The first place of each notation, with the other meanings that it has anywhere.
fn notations<'a>(ambiguities: &[&'a Ambiguity]) -> Vec<(&'a Ambiguity, Vec<&'a Alternative>)> {
    let mut sorted = ambiguities.to_vec();
    sorted.sort_by_key(|it| (&it.notation, it.span.start));
    let with_others = |places: &[&'a Ambiguity]| {
        let mut others: Vec<&Alternative> = Vec::new();
        for other in places.iter().flat_map(|place| &place.others) {
            if others.iter().all(|known| known.meaning != other.meaning) {
                others.push(other);
            }
        }
        (places[0], others)
    };
    let mut notations: Vec<_> = sorted.chunk_by(|a, b| a.notation == b.notation).map(with_others).collect();
    notations.sort_by_key(|notation| notation.0.span.start);
    notations
}

/// Those that change the fewest meanings come first. There is one more than the limit, if there are too many.
fn combinations<'a>(ambiguities: &[&'a Ambiguity]) -> Vec<Reading<'a>> {
    let notations = notations(ambiguities);
    // Each with the number of notations that it has passed.
    let (mut found, mut extended) = (vec![(Reading::new(), 0)], 0);
    while let Some((reading, passed)) = found.get(extended).filter(|_| found.len() <= MOST_READINGS + 1).cloned() {
        for (index, (place, others)) in notations.iter().enumerate().skip(passed) {
            found.extend(others.iter().map(|&other| ([&reading[..], &[(*place, other)]].concat(), index + 1)));
        }
        extended += 1;
    }
    found.into_iter().skip(1).take(MOST_READINGS + 1).map(|(reading, _)| reading).collect()
}

fn between(usual: &Judgement, reading: &Reading, other: &Judgement) -> (Judgement, Vec<Warning>) {
    let said = |meaning: &dyn Fn(&Ambiguity, &Alternative) -> String| {
        let clauses =
            reading.iter().map(|(place, other)| format!("{} is read as {}", place.notation, meaning(place, other)));
        clauses.collect::<Vec<_>>().join(" and ")
    };
    let outcome = if other.holds() { "holds" } else { "is undecided" };
    let reason = format!(
        "it depends on the reading: the claim fails if {} ({}), and {outcome} if {} ({})",
        said(&|place, _| place.meaning.into()),
        usual.reason,
        said(&|_, other| other.meaning.clone()),
        other.reason
    );
    let quiet = reading.iter().filter(|(place, _)| place.notice != Notice::Always);
    (Judgement::new(Verdict::Inconclusive, reason), quiet.map(|&(place, _)| place.remark().into()).collect())
}
