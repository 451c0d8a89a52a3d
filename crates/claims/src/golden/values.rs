//! The values of a claim that a golden file records, and the points at which it does.

use std::collections::BTreeMap;

use ruincheck_crosscheck::Effort;
use ruincheck_eval::{Evaluation, Stop};
use ruincheck_numeric::{Failure, Magnitude};
use ruincheck_syntax::{SourceText, Term};

use crate::domain::Domain;
use crate::finding::{Assignment, Extended, Judgement};
use crate::sample::{Binding, Recipe, Sample};
use crate::subject::{Body, Claim};
use crate::verdict::{Cost, Proposition, Sampler, flattened};

/// Of a larger table, so many cells are recorded, evenly spread.
const MOST_CELLS: usize = 200;
/// The least digits to which plain arithmetic is recorded.
pub(super) const LIGHT_DIGITS: u32 = 20;
const MOST_ENTRIES: usize = 16;
/// The draws that may be spent on finding points that meet `assume`.
const DRAWS: usize = 400;

pub(super) type Place = BTreeMap<String, String>;

pub(super) struct Measured {
    pub(super) of: String,
    /// `None` if it provably does not exist.
    pub(super) value: Option<Extended>,
    /// The size of the terms that it is made of.
    pub(super) scale: Magnitude,
}

fn cost(claim: &Claim, judgement: &Judgement) -> Cost {
    Cost::of(&claim.terms()).seeing(&judgement.quantities)
}

pub(super) fn digits(claim: &Claim, judgement: &Judgement) -> u32 {
    match cost(claim, judgement) {
        Cost::Light => claim.tolerance.aim().max(LIGHT_DIGITS),
        Cost::Moderate => 15,
        Cost::Heavy => 5,
    }
}

/// A table's cells, or a few ordinary points, the outermost corners if they are cheap, and the
/// counterexample. A fixed parameter is left out, so that a change of its value shows.
pub(super) fn places(claim: &Claim, judgement: &Judgement, effort: &Effort) -> Vec<Place> {
    let Ok(domain) = claim.domain() else { return Vec::new() };
    let assignments: Vec<Assignment> = if let Body::Figures(_) = claim.body {
        let stride = judgement.cells.len().div_ceil(MOST_CELLS).max(1);
        judgement.cells.iter().step_by(stride).map(|cell| cell.at.clone()).collect()
    } else {
        let nothing = Proposition::All(Vec::new());
        let sampler = Sampler::new(&nothing, &domain, &claim.tolerance, effort);
        let (ordinary, corners) = match cost(claim, judgement) {
            Cost::Light => (3, &[0, u64::MAX][..]),
            Cost::Moderate => (3, &[][..]),
            Cost::Heavy => (1, &[][..]),
        };
        let admitted = |recipe: Recipe| Some(sampler.admit(&recipe).ok()?.at);
        let ordinary = (0..DRAWS).map(Recipe::fill).filter_map(admitted).take(ordinary);
        let corners = corners.iter().copied().map(Recipe::corner).filter_map(admitted);
        ordinary.chain(corners).chain(judgement.counterexample.iter().map(|point| point.at.clone())).collect()
    };
    let is_fixed =
        |name: &str| domain.parameters.iter().any(|parameter| &*parameter.name == name && parameter.range.is_fixed());
    let mut places: Vec<Place> = Vec::new();
    for assignment in assignments {
        let place = assignment.into_iter().filter(|entry| !is_fixed(&entry.0)).collect();
        if !places.contains(&place) {
            places.push(place);
        }
    }
    places
}

fn labelled_terms(claim: &Claim) -> Vec<(String, Term)> {
    match &claim.body {
        Body::Figures(figures) => vec![("value".into(), figures.of.term.clone())],
        Body::Derivation(steps) => {
            steps.iter().zip(1..).map(|(step, number)| (format!("step {number}"), step.1.term.clone())).collect()
        }
        Body::Statement(reading) => {
            let mut sides: Vec<_> = Proposition::of(&reading.term).terms().into_iter().cloned().collect();
            sides.dedup();
            let label = |index: usize, count| {
                if count == 2 { ["left side", "right side"][index].into() } else { format!("side {}", index + 1) }
            };
            let count = sides.len();
            sides.into_iter().enumerate().map(|(index, side)| (label(index, count), side)).collect()
        }
    }
}

/// Every value that the claim has at `place`. A parameter that is fixed now keeps its own value.
pub(super) fn measure(claim: &Claim, place: &Place, effort: &Effort) -> Vec<Measured> {
    let Ok(domain) = claim.domain() else { return Vec::new() };
    let (mut sample, mut measured) = (Sample::default(), Vec::new());
    for name in claim.bound() {
        if let Some(term) = place.get(&**name).and_then(|text| term_of(claim, text)) {
            sample.bind(name.clone(), None, Binding::Derived(term));
        }
    }
    // In the domain's order, since a listed value may be an expression in the parameters before it.
    for parameter in domain.parameters {
        if parameter.range.is_fixed() {
            sample
                .fill(&Domain { parameters: vec![parameter], assumptions: Vec::new() }, &Recipe::fill(0), effort)
                .ok();
        } else if let Some(term) = place.get(&*parameter.name).and_then(|text| term_of(claim, text)) {
            sample.bind(parameter.name, None, Binding::Derived(term));
        }
    }
    for (label, term) in labelled_terms(claim).into_iter().filter(|labelled| sample.gives_values_to(&labelled.1)) {
        match sample.evaluate_to(&term, effort) {
            Ok(evaluation) => measured.extend(entries(&label, &evaluation)),
            Err(Stop { failure: Failure::Undefined(_), .. }) => {
                measured.push(Measured { of: label, value: None, scale: Magnitude::ZERO });
            }
            Err(_) => {}
        }
    }
    measured
}

fn entries(label: &str, evaluation: &Evaluation) -> Vec<Measured> {
    let entry = |(entry, value): (Vec<usize>, Extended)| {
        let of = if entry.is_empty() { label.into() } else { format!("{label} {entry:?}") };
        Measured { of, value: Some(value), scale: evaluation.scale }
    };
    flattened(&evaluation.value).unwrap_or_default().into_iter().take(MOST_ENTRIES).map(entry).collect()
}

fn term_of(claim: &Claim, text: &str) -> Option<Term> {
    claim.scope.resolve(&claim.scope.parse(&SourceText::at(text, 0)).ok()?).ok()
}
