//! Forgotten conditions: pieces of the domain on which a side diverges or does not exist. A lone
//! point or an edge, such as a = b in 1/(a − b), is no such piece.

use rand::RngExt;
use rug::Rational;
use ruincheck_crosscheck::{Coverage, Effort};
use ruincheck_numeric::Failure;
use ruincheck_numeric::decimal::power_of_ten;
use ruincheck_numeric::random::stream;
use ruincheck_syntax::builtin::Builtin;
use ruincheck_syntax::{Term, TermKind};

use super::cost::Cost;
use super::counterexample::{Objection, refuted};
use super::proposition::{Arguments, closed};
use super::sampler::{Sampler, Trial};
use super::tally::Tally;
use crate::finding::CounterexampleKind;
use crate::sample::{Background, Choice, Grain, Pick, Recipe, Sample, design, rounded};
use crate::wording::placed;

/// The powers of ten by which a point is moved, relative to its size, and the directions tried at each.
const DISTANCES: [i32; 4] = [2, 4, 7, 12];
const DIRECTIONS: u64 = 4;
/// So many whole numbers in a row are a piece.
const WHOLE_PIECE: usize = 3;
/// How far a row of whole numbers is followed through those that `assume` leaves out.
const WHOLE_REACH: i32 = 12;
const MOST_CORNERS: usize = 4;

/// The parts of a statement whose existence can be told without running a method or a quadrature.
pub(crate) struct Existence(Vec<Term>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Extent {
    Lone,
    /// Two whole numbers in a row.
    Unclear,
    Piece,
}

impl Existence {
    pub(crate) fn of(sampler: &Sampler) -> Self {
        let mut parts = Self(Vec::new());
        sampler.proposition.terms().into_iter().for_each(|side| parts.collect(side, &[]));
        parts
    }

    fn collect(&mut self, term: &Term, arguments: Arguments) {
        let is_quantity = matches!(term.kind, TermKind::Call(Builtin::Quantity(_), _));
        let whole = closed(term, arguments);
        match &term.kind {
            _ if is_quantity || Cost::of(&[&whole]) == Cost::Light => self.0.push(whole),
            TermKind::Let(bindings, body) => self.collect(body, &[arguments, &[bindings]].concat()),
            // Whether these need their parts depends on values.
            TermKind::If(_) | TermKind::Bind { .. } => {}
            _ => term.children().into_iter().for_each(|child| self.collect(child, arguments)),
        }
    }

    pub(crate) fn fails_at(&self, sample: &Sample, effort: &Effort) -> bool {
        let effort = effort.with_coverage(Coverage::Existence).with_digits(15);
        self.0.iter().any(|part| sample.evaluate(part, &effort).is_err_and(|stop| stop.rules_out_value()))
    }
}

/// Corners at which a part does not exist, for a claim that is too costly to be tried at them all.
pub(super) fn corners(sampler: &Sampler, dimensions: usize) -> Vec<Recipe> {
    let (effort, existence) = (sampler.probing_effort(), Existence::of(sampler));
    let mut corners = design::corners(dimensions, Cost::Light.budget().corners, effort.session.seed);
    if corners.len() <= sampler.checker.cost.budget().corners {
        return Vec::new();
    }
    corners.retain(|corner| sampler.admit(corner).is_ok_and(|sample| existence.fails_at(&sample, &effort)));
    design::thinned(corners, MOST_CORNERS)
}

struct Search<'a> {
    sampler: Sampler<'a>,
    /// `None` if it does not see why the point in question is singular.
    filter: Option<&'a Existence>,
}

impl Search<'_> {
    /// `None` outside the domain.
    fn singular(&self, recipe: &Recipe) -> Option<Option<Trial>> {
        let sample = self.sampler.admit(recipe).ok()?;
        let is_suspect = self.filter.is_none_or(|filter| filter.fails_at(&sample, &self.sampler.checker.effort));
        Some(
            is_suspect
                .then(|| self.sampler.check(sample))
                .filter(|trial| trial.checked.verdict.singularity().is_some()),
        )
    }

    /// A singular point close by, in general position. Sets without an interior are not hit by such a point.
    fn beside(&self, sample: &Sample, distances: impl IntoIterator<Item = i32>) -> Option<(Trial, i32)> {
        let seed = self.sampler.checker.effort.session.seed;
        let moved = |distance: i32, direction: u64| {
            let mut random = stream(seed, direction + DIRECTIONS * distance as u64);
            let step = |recipe: Recipe, pick: &Pick| {
                let share = 30_f64.powf(-random.random::<f64>()) * if random.random() { 1.0 } else { -1.0 };
                let step = pick.scale() * power_of_ten(-distance) * Rational::from_f64(share).unwrap_or_default();
                let places = [1, -1].map(|sign| rounded(&step, 9) * sign + &pick.value);
                let inside = places.into_iter().find(|place| pick.stretch.contains(place));
                inside.map_or(recipe.clone(), |place| recipe.with(pick.slot, Choice::Exactly(place)))
            };
            sample.picks.iter().filter(|pick| pick.is_real()).fold(sample.recipe(), step)
        };
        distances.into_iter().find_map(|distance| {
            (0..DIRECTIONS).find_map(|direction| Some((self.singular(&moved(distance, direction))??, distance)))
        })
    }

    /// A point with singular ones all around it, as far as its real coordinates go.
    fn interior(&self, found: &Trial) -> Option<Trial> {
        if !found.sample.picks.iter().any(Pick::is_real) {
            return Some(found.clone());
        }
        let (first, distance) = self.beside(&found.sample, DISTANCES)?;
        self.beside(&first.sample, [distance + 3]).map(|_| first)
    }

    fn extent_along(&self, trial: &Trial, pick: &Pick) -> Extent {
        // Each law or model of a list is named on purpose, and none is the edge of a range.
        let is_object = |part: &Term| matches!(part.kind, TermKind::Call(Builtin::Law(_) | Builtin::Model(_), _));
        let choices = self.sampler.domain.parameters[pick.slot.parameter].range.terms();
        if pick.stretch.grain == Grain::Index && choices.iter().all(|choice| is_object(choice)) {
            return Extent::Piece;
        }
        let (mut run, mut is_bounded) = (1, false);
        for direction in [-1, 1] {
            let at = |step: i32| {
                trial.sample.recipe().with(pick.slot, Choice::Exactly(pick.value.clone() + step * direction))
            };
            let row: Vec<_> =
                (1..=WHOLE_REACH).filter_map(|step| self.singular(&at(step))).take(WHOLE_PIECE - 1).collect();
            run += row.iter().take_while(|point| point.is_some()).count();
            is_bounded |= row.iter().any(Option::is_none);
        }
        // Two divisions by 0 may stand side by side, but a moment that is infinite twice is no coincidence.
        let diverges = trial.checked.verdict.failure().is_some_and(|failure| failure.0.divergence().is_some());
        match run {
            _ if run >= WHOLE_PIECE || !is_bounded => Extent::Piece,
            1 => Extent::Lone,
            _ if diverges => Extent::Piece,
            _ => Extent::Unclear,
        }
    }

    /// Whether the claim holds at other real coordinates, so that the whole numbers are not the cause.
    fn depends_on_reals(&self, sample: &Sample) -> bool {
        let mut wholes = sample.recipe();
        wholes.choices.retain(|slot, _| sample.picks.iter().any(|pick| pick.slot == *slot && !pick.is_real()));
        let holds = |index: usize| {
            let recipe = Recipe { background: Background::Fill(index), ..wholes.clone() };
            self.sampler.attempt(&recipe).is_some_and(|trial| trial.checked.verdict.holds())
        };
        sample.picks.iter().any(Pick::is_real) && (0..self.sampler.checker.cost.budget().fill.min(16)).any(holds)
    }

    fn extent(&self, found: &Trial) -> Option<(Extent, Trial)> {
        let interior = self.interior(found)?;
        let wholes = interior.sample.picks.iter().filter(|pick| pick.stretch.is_whole());
        let extent = wholes.map(|pick| self.extent_along(&interior, pick)).min().unwrap_or(Extent::Piece);
        let is_piece = extent == Extent::Piece || self.depends_on_reals(&interior.sample);
        Some((if is_piece { Extent::Piece } else { extent }, interior))
    }

    /// With round numbers, as far as that stays inside the piece.
    fn simplified(&self, mut best: Trial) -> Trial {
        for index in 0..best.sample.picks.len() {
            let pick = best.sample.picks[index].clone();
            let is_inside = |trial: &Trial| {
                let step = pick.scale() * power_of_ten(-15);
                let beside = |sign: i32| step.clone() * sign + &trial.sample.picks[index].value;
                let moved = |sign| self.singular(&trial.sample.recipe().with(pick.slot, Choice::Exactly(beside(sign))));
                [1, -1].into_iter().all(|sign| moved(sign).is_none_or(|point| point.is_some()))
            };
            let candidates = pick.stretch.rounder_than(&pick.value).into_iter().filter(|_| pick.is_real());
            let mut trials = candidates
                .filter_map(|value| self.singular(&best.sample.recipe().with(pick.slot, Choice::Exactly(value)))?);
            if let Some(rounder) = trials.find(is_inside) {
                best = rounder;
            }
        }
        best
    }
}

pub(super) fn objection(sampler: &Sampler, tally: &Tally) -> Option<Objection> {
    let existence = (!tally.singular.is_empty()).then(|| Existence::of(sampler))?;
    let mut doubt = None;
    for found in design::thinned(tally.singular.iter().collect(), sampler.checker.cost.budget().fill.min(24)) {
        let filter = Some(&existence).filter(|parts| parts.fails_at(&found.sample, &sampler.checker.effort));
        let search = Search { sampler: sampler.with_coverage(Coverage::OneMethod), filter };
        let Some((extent, interior)) = search.extent(found).filter(|found| found.0 > Extent::Lone) else { continue };
        let trial = sampler.scrutinise(search.simplified(interior).sample, 6);
        if trial.checked.verdict.is_decisive() {
            return Some(Objection::Decisive(Box::new(trial)));
        }
        let Some(singularity) = trial.checked.verdict.singularity() else { continue };
        let cause = singularity.failure.to_string();
        // A parameter that we refuse may still have a meaning to the author, and so may a pole inside a
        // side: it may have the weight 0, or cancel against another in the limit.
        let sides = [&singularity.relation.left, &singularity.relation.right];
        let may_cancel = singularity.failure.is_pole() && sides.iter().all(|side| side.span != singularity.span);
        if extent == Extent::Piece && matches!(singularity.failure, Failure::Undefined(_)) && !may_cancel {
            let failures = vec![singularity.relation.clone()];
            let around = if trial.sample.picks.is_empty() { "" } else { " and around it" };
            let mut judgement =
                refuted(trial.sample, failures, CounterexampleKind::NoValue, trial.checked.quantities, tally);
            judgement.reason += &format!("{around}, as a side has no finite value: {cause}");
            return Some(Objection::Refuted(Box::new(judgement)));
        }
        let lead = "a condition seems to be missing, as only one side has a value on a part of the domain";
        doubt.get_or_insert(Objection::Doubt(format!("{lead}: {}", placed(&trial.sample.at, &cause))));
    }
    doubt
}
