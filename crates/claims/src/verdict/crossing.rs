//! `a != b` is false where the sides cross, although no point that can be written down may show it.
//! Two points at which they stand in opposite order are joined, and the change is narrowed to a bracket.

use std::collections::BTreeMap;

use rug::Rational;
use ruincheck_crosscheck::Coverage;
use ruincheck_numeric::decimal::{exact_text, power_of_ten};
use ruincheck_syntax::Relation;

use super::cost::Cost;
use super::counterexample::{Objection, refuted};
use super::point_verdict::{CheckedPoint, PointVerdict};
use super::proposition::{Link, Proposition};
use super::sampler::{Sampler, Trial};
use super::tally::Tally;
use crate::finding::{CounterexampleKind, FailedRelation, Judgement};
use crate::sample::{Binding, Choice, Pick, Recipe, Sample, design, last_place, round_middle, simplest_between};
use crate::wording::{placed, with_place};

const MOST_POINTS: usize = 256;
const MOST_HALVINGS: usize = 200;
/// Over so many halvings, sides that cross come closer, and those at a pole or a jump do not.
const TREND: usize = 6;
/// A bracket is shown to the fewest of these digits that serve.
const SHOWN_DIGITS: [i32; 2] = [4, 7];

/// A point at which the sides differ.
#[derive(Clone)]
struct Signed {
    sample: Sample,
    is_above: bool,
    /// log₁₀ of their distance.
    gap: f64,
}

/// Two points that differ in one coordinate, and in the order of the sides.
#[derive(Clone)]
struct Bracket {
    /// The index of the coordinate.
    axis: usize,
    ends: [Signed; 2],
    /// The wider gap of the two ends, after each halving.
    gaps: Vec<f64>,
}

struct Search<'a> {
    sampler: &'a Sampler<'a>,
    one_method: Sampler<'a>,
    link: &'a Link,
    /// `left <= right` and `left >= right`.
    orders: [Proposition; 2],
    tally: &'a Tally,
}

impl Bracket {
    fn pick(&self) -> &Pick {
        &self.ends[0].sample.picks[self.axis]
    }

    fn places(&self) -> [Rational; 2] {
        [0, 1].map(|end| self.ends[end].sample.picks[self.axis].value.clone())
    }

    fn at(&self, place: Rational) -> Recipe {
        self.ends[0].sample.recipe().with(self.pick().slot, Choice::Exactly(place))
    }

    fn is_closing(&self) -> bool {
        self.gaps.len() <= TREND || self.gaps[self.gaps.len() - 1] < self.gaps[self.gaps.len() - 1 - TREND] - 0.1
    }
}

impl Search<'_> {
    fn signed(&self, sample: Sample) -> Option<Signed> {
        let (is_above, margin) = match self.one_method.checker.check(&self.orders[0], &sample).verdict {
            PointVerdict::Holds { margin, .. } => (false, margin),
            PointVerdict::Fails(failures, margin) if failures.iter().all(|it| it.entry.is_empty()) => (true, margin),
            _ => return None,
        };
        Some(Signed { sample, is_above, gap: margin?.absolute })
    }

    fn signed_at(&self, recipe: &Recipe) -> Option<Signed> {
        self.signed(self.one_method.admit(recipe).ok()?)
    }

    /// The points tried so far, and the neighbours of those where the sides came closest.
    fn points(&self) -> Vec<Signed> {
        let (starts, distances) =
            if self.sampler.checker.cost == Cost::Heavy { (1, &[2][..]) } else { (4, &[2, 5, 8][..]) };
        let mut ranked: Vec<_> = self.tally.margins.iter().collect();
        ranked.sort_by(|a, b| a.0.relative.total_cmp(&b.0.relative));
        let closest = self.tally.first_undecided.iter().map(|trial| &trial.sample).chain(ranked.iter().map(|it| &it.1));
        let mut points = Vec::new();
        for sample in closest.take(starts) {
            for pick in sample.picks.iter().filter(|pick| pick.is_real()).take(4) {
                let steps =
                    distances.iter().flat_map(|&far| [1, -1].map(|sign| pick.scale() * power_of_ten(-far) * sign));
                let moved = |step: Rational| sample.recipe().with(pick.slot, Choice::Exactly(step + &pick.value));
                points.extend(steps.filter_map(|step| self.signed_at(&moved(step))));
            }
        }
        let sampled = design::thinned(self.tally.margins.iter().collect(), MOST_POINTS);
        points.extend(sampled.into_iter().filter_map(|it| self.signed(it.1.clone())));
        points
    }

    /// Goes from one point to the other, a coordinate at a time, until the order changes.
    fn bracket(&self, from: &Signed, to: &Signed) -> Option<Bracket> {
        let path = |axes: Vec<usize>| {
            let mut here = from.clone();
            for axis in axes.into_iter().filter(|&axis| from.sample.picks[axis].value != to.sample.picks[axis].value) {
                let Pick { slot, value, .. } = &to.sample.picks[axis];
                let next = self.signed_at(&here.sample.recipe().with(*slot, Choice::Exactly(value.clone())))?;
                if next.is_above != here.is_above {
                    let is_rising = here.sample.picks[axis].value < *value;
                    return Some(Bracket {
                        axis,
                        ends: if is_rising { [here, next] } else { [next, here] },
                        gaps: Vec::new(),
                    });
                }
                here = next;
            }
            None
        };
        let axes = 0..from.sample.picks.len();
        path(axes.clone().collect()).or_else(|| path(axes.rev().collect()))
    }

    /// Halves until the ends agree to so many digits. The error is a place without a sign.
    fn narrow(&self, bracket: &mut Bracket, digits: i32) -> Result<(), Recipe> {
        loop {
            let [low, high] = bracket.places();
            if Rational::from(&high - &low) <= bracket.pick().scale() * power_of_ten(-digits)
                || bracket.gaps.len() > MOST_HALVINGS
            {
                return Ok(());
            }
            let middle = bracket.at(round_middle(&low, &high));
            let middle = self.signed_at(&middle).ok_or(middle)?;
            let end = usize::from(middle.is_above != bracket.ends[0].is_above);
            bracket.ends[end] = middle;
            bracket.gaps.push(bracket.ends[0].gap.max(bracket.ends[1].gap));
        }
    }

    /// `Err` with a counterexample of the usual kind, and otherwise whether the claim has a meaning at the place.
    fn try_place(&self, recipe: &Recipe) -> Result<bool, Box<Trial>> {
        match self.sampler.attempt(recipe) {
            Some(trial) if trial.checked.verdict.is_decisive() => Err(Box::new(trial)),
            trial => Ok(trial.is_some_and(|trial| !trial.checked.verdict.is_undefined())),
        }
    }

    fn examine(&self, mut bracket: Bracket) -> Result<Option<Objection>, Box<Trial>> {
        let stages: &[i32] = if self.sampler.checker.cost == Cost::Heavy { &[3] } else { &[6, 20] };
        for &digits in stages {
            let tie = self.narrow(&mut bracket, digits).err();
            let [low, high] = bracket.places();
            let simplest = bracket.at(simplest_between(&low, &high));
            for place in tie.iter().chain(tie.is_none().then_some(&simplest)) {
                if !self.try_place(place)? {
                    return Ok(None);
                }
            }
            if let Some(Choice::Exactly(place)) = tie.as_ref().map(|tie| &tie.choices[&bracket.pick().slot]) {
                self.close_around(&mut bracket, place, digits);
            }
            let rounder = SHOWN_DIGITS.iter().filter_map(|&digits| self.rounded(&bracket, digits));
            if let Some(refutation) = rounder.chain([bracket.clone()]).find_map(|shown| self.refutation(&shown)) {
                return Ok(Some(refutation));
            }
            if tie.is_some() || !bracket.is_closing() {
                break;
            }
        }
        let cause = "the sides seem to cross close by, but they could not be shown to be continuous there";
        let is_suspect =
            bracket.is_closing() && self.covering(&bracket).is_none_or(|covering| self.is_claimed(&covering));
        Ok(is_suspect.then(|| Objection::Doubt(placed(&bracket.ends[0].sample.at, cause))))
    }

    /// Moves the ends up to a place where the sides cannot be told apart.
    fn close_around(&self, bracket: &mut Bracket, place: &Rational, digits: i32) {
        let step = Pick { value: place.clone(), ..bracket.pick().clone() }.scale() * power_of_ten(-digits.min(6));
        for (end, sign) in [(0, -1), (1, 1)] {
            let closer = self.signed_at(&bracket.at(step.clone() * sign + place));
            if let Some(closer) = closer.filter(|closer| closer.is_above == bracket.ends[end].is_above) {
                bracket.ends[end] = closer;
            }
        }
    }

    /// With its ends rounded outwards, if the sides still differ in order there.
    fn rounded(&self, bracket: &Bracket, digits: i32) -> Option<Bracket> {
        let [low, high] = bracket.places();
        let unit = last_place(&low.clone().abs().max(high.clone().abs()), digits);
        let places = [(low / &unit).floor() * &unit, (high / &unit).ceil() * &unit];
        let [low, high] = places.map(|place| self.signed_at(&bracket.at(place)));
        let ends = [low?, high?];
        (ends[0].is_above != ends[1].is_above).then(|| Bracket { ends, ..bracket.clone() })
    }

    /// The point that stands for every place of the bracket.
    fn covering(&self, bracket: &Bracket) -> Option<Sample> {
        let sample = bracket.ends[0].sample.clone();
        sample.moved(self.sampler.domain, bracket.pick().slot, Binding::between(&bracket.places()))
    }

    /// Whether the claim needs the sides to differ all over a bracket.
    fn is_claimed(&self, covering: &Sample) -> bool {
        let checker = &self.sampler.checker;
        self.sampler.meets_assumptions(covering, &checker.effort).is_ok()
            && checker.check(&self.sampler.proposition.without(self.link), covering).verdict.fails()
    }

    fn refutation(&self, bracket: &Bracket) -> Option<Objection> {
        let covering = self.covering(bracket).filter(|covering| self.is_claimed(covering))?;
        let name = &self.sampler.domain.parameters[bracket.pick().slot.parameter].name;
        let effort =
            self.one_method.checker.effort.with_digits(if self.sampler.checker.cost == Cost::Heavy { 6 } else { 30 });
        if ![&self.link.left, &self.link.right].iter().all(|side| covering.is_continuous(side, name, &effort)) {
            return None;
        }
        let (mut failures, mut quantities) = (Vec::new(), Vec::new());
        for end in &bracket.ends {
            let opposite = Sampler { proposition: &self.orders[usize::from(!end.is_above)], ..self.sampler.clone() };
            let CheckedPoint { verdict: PointVerdict::Fails(sides, _), quantities: seen } =
                opposite.scrutinise(end.sample.clone(), 6).checked
            else {
                return None;
            };
            failures.extend(sides.into_iter().map(|sides| FailedRelation { relation: Relation::NotEqual, ..sides }));
            quantities = seen;
        }
        let is_entry =
            bracket.ends[0].sample.picks.iter().filter(|it| it.slot.parameter == bracket.pick().slot.parameter).count()
                > 1;
        let parameter = if is_entry { format!("{name}[{}]", bracket.pick().slot.entry + 1) } else { name.to_string() };
        let between = bracket.places().map(|place| exact_text(&place));
        let others: Vec<_> = bracket.ends[0]
            .sample
            .at
            .iter()
            .filter(|entry| bracket.ends[1].sample.at.contains(entry))
            .cloned()
            .collect();
        let reason = format!(
            "{} between {parameter} = {} and {}, where the sides cross",
            with_place("fails", &others),
            between[0],
            between[1]
        );
        let kind = CounterexampleKind::Crossing { parameter, between };
        let judgement = refuted(bracket.ends[0].sample.clone(), failures, kind, quantities, self.tally);
        Some(Objection::Refuted(Box::new(Judgement { reason, ..judgement })))
    }

    fn run(&self) -> Option<Objection> {
        let mut doubt = None;
        for (from, to) in opposite_pairs(&self.points(), self.sampler.checker.cost.budget().special.clamp(4, 32)) {
            match self.bracket(from, to).map(|bracket| self.examine(bracket)) {
                Some(Err(trial)) => return Some(Objection::Decisive(trial)),
                Some(Ok(Some(refutation @ Objection::Refuted(_)))) => return Some(refutation),
                Some(Ok(found)) => doubt = doubt.or(found),
                None => {}
            }
        }
        doubt
    }
}

/// Pairs with the same whole numbers and the opposite order of the sides: each point with its nearest
/// such neighbour.
fn opposite_pairs(points: &[Signed], most: usize) -> Vec<(&Signed, &Signed)> {
    let mut cases: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for point in points {
        let case: Vec<_> =
            point.sample.picks.iter().map(|pick| pick.stretch.is_whole().then_some(&pick.value)).collect();
        let shares: Vec<_> = point.sample.picks.iter().map(|pick| pick.stretch.share_of(&pick.value)).collect();
        cases.entry(case).or_default().push((point, shares));
    }
    let mut pairs = Vec::new();
    for case in cases.values() {
        for (point, place) in case {
            let distance = |other: &[f64]| place.iter().zip(other).map(|(a, b)| (a - b).abs()).sum::<f64>();
            let opposite = case.iter().filter(|other| other.0.is_above != point.is_above);
            let nearest = opposite.min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)));
            pairs.extend(nearest.map(|other| (*point, other.0)));
        }
    }
    pairs.sort_by(|a, b| a.0.gap.max(a.1.gap).total_cmp(&b.0.gap.max(b.1.gap)));
    // Those far from the crossing have plainer numbers, and those close to it are not led astray by a pole.
    let plain = pairs.pop();
    plain.into_iter().chain(pairs).take(most).collect()
}

pub(super) fn objection(sampler: &Sampler, tally: &Tally) -> Option<Objection> {
    let links = sampler.proposition.links().into_iter();
    let mut doubt = None;
    for link in links.filter(|link| link.test.relation() == Relation::NotEqual && !link.test.is_approximate()) {
        let order = |relation| Proposition::Link(Link::new(link.left.clone(), relation, link.right.clone()));
        let orders = [Relation::AtMost, Relation::AtLeast].map(order);
        match (Search { sampler, one_method: sampler.with_coverage(Coverage::OneMethod), link, orders, tally }).run() {
            found @ (None | Some(Objection::Doubt(_))) => doubt = doubt.or(found),
            decisive => return decisive,
        }
    }
    doubt
}
