//! A proposition over a domain, and the trying of single points.

use ruincheck_crosscheck::{Coverage, Effort};

use super::cost::Cost;
use super::memory::Memory;
use super::point_verdict::{CheckedPoint, PointChecker, PointVerdict};
use super::proposition::Proposition;
use crate::domain::Domain;
use crate::sample::{Binding, Miss, Recipe, Sample, Slot};
use crate::subject::Tolerance;

/// The most operations that plain arithmetic may take at a point that is only a probe.
const PROBE_WORK: u64 = 100_000;

#[derive(Clone)]
pub(crate) struct Sampler<'a> {
    pub proposition: &'a Proposition,
    pub domain: &'a Domain,
    pub(super) assumptions: Proposition,
    pub checker: PointChecker<'a>,
    pub(super) is_sparing: bool,
}

/// What a point gave.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub sample: Sample,
    pub checked: CheckedPoint,
}

/// A point that is not in the domain, with the cause if that could not be decided.
pub(super) type Exclusion = Option<CheckedPoint>;

impl<'a> Sampler<'a> {
    pub(crate) fn new(
        proposition: &'a Proposition,
        domain: &'a Domain,
        tolerance: &'a Tolerance,
        effort: &Effort<'a>,
    ) -> Self {
        let ranges = domain.parameters.iter().flat_map(|parameter| parameter.range.terms());
        let cost = Cost::of(&proposition.terms().into_iter().chain(ranges).collect::<Vec<_>>());
        let assumptions = Proposition::All(domain.assumptions.iter().map(Proposition::of).collect());
        let effort = effort.with_digits(1).with_coverage(Coverage::TwoWitnesses);
        Self {
            proposition,
            domain,
            assumptions,
            checker: PointChecker { tolerance, cost, effort, memory: None },
            is_sparing: false,
        }
    }

    pub(super) fn remembering(mut self, memory: &'a Memory) -> Self {
        self.checker.memory = Some(memory);
        self
    }

    /// With as few points as the costliest claims get, unless points cost next to nothing.
    pub(crate) fn sparing(mut self) -> Self {
        if self.checker.cost > Cost::Light {
            self.checker.cost = Cost::Heavy;
        }
        Self { is_sparing: true, ..self }
    }

    /// For points so far out that they may cost much more than others, and are then given up.
    pub(super) fn probing(&self) -> Self {
        let PointChecker { cost, effort, .. } = self.checker;
        let work = if cost == Cost::Light { effort.work.min(PROBE_WORK) } else { effort.work };
        Self {
            checker: PointChecker { effort: Effort { work, ..effort }, memory: None, ..self.checker },
            ..self.clone()
        }
    }

    /// For a closed form that only guides a search.
    pub(super) fn probing_effort(&self) -> Effort<'a> {
        Effort { work: self.checker.effort.work.min(PROBE_WORK), ..self.checker.effort }
    }

    pub(super) fn with_digits(mut self, digits: u32) -> Self {
        self.checker.effort.digits = digits;
        self
    }

    pub(crate) fn with_coverage(&self, coverage: Coverage) -> Self {
        Self {
            checker: PointChecker { effort: self.checker.effort.with_coverage(coverage), ..self.checker },
            ..self.clone()
        }
    }

    /// The point of a recipe, if it meets the assumptions.
    pub(crate) fn admit(&self, recipe: &Recipe) -> Result<Sample, Exclusion> {
        let effort = self.checker.effort;
        let effort = effort.with_coverage(effort.coverage.min(Coverage::TwoWitnesses));
        let sample = Sample::draw(self.domain, recipe, &effort).map_err(|miss| match miss {
            Miss::Outside => None,
            Miss::Stopped(stop) => Some(stop.into()),
        })?;
        self.meets_assumptions(&sample, &effort).map(|()| sample)
    }

    pub(crate) fn meets_assumptions(&self, sample: &Sample, effort: &Effort) -> Result<(), Exclusion> {
        let tolerance = Tolerance { digits: None, ..self.checker.tolerance.clone() };
        let cost = Cost::of(&self.assumptions.terms());
        let checker = PointChecker { tolerance: &tolerance, cost, effort: *effort, memory: None };
        let checked = checker.check(&self.assumptions, sample);
        match checked.verdict {
            PointVerdict::Holds { .. } => Ok(()),
            PointVerdict::Fails(..) => Err(None),
            PointVerdict::Singular(singularity) if singularity.failure.divergence().is_some() => Err(None),
            _ => Err(Some(checked)),
        }
    }

    pub(crate) fn check(&self, sample: Sample) -> Trial {
        Trial { checked: self.checker.check(self.proposition, &sample), sample }
    }

    pub(crate) fn attempt(&self, recipe: &Recipe) -> Option<Trial> {
        self.admit(recipe).ok().map(|sample| self.check(sample))
    }

    /// A strict relation may fail just at a place that no fraction hits, as (x² − 2)² > 0 does. This is
    /// the trial of a point with these `places` for some of its numbers, if the sides cannot be told apart there.
    pub(super) fn touch(&self, recipe: &Recipe, places: Vec<(Slot, Binding)>) -> Option<Trial> {
        let links = self.proposition.conjuncts()?.into_iter().filter(|link| link.test.is_strict());
        let strict: Vec<_> = links.cloned().map(Proposition::Link).collect();
        let sample = (!strict.is_empty()).then(|| self.admit(recipe).ok())??;
        let sample =
            places.into_iter().try_fold(sample, |sample, (slot, place)| sample.moved(self.domain, slot, place))?;
        self.meets_assumptions(&sample, &self.checker.effort).ok()?;
        let checked = self.probing().checker.check(&Proposition::All(strict), &sample);
        let verdict =
            PointVerdict::Undecided("the sides seem to meet there or close by, which a strict relation forbids".into());
        matches!(checked.verdict, PointVerdict::Undecided(_))
            .then_some(Trial { sample, checked: CheckedPoint { verdict, ..checked } })
    }

    /// Rules again with every method, and with at least `digits` digits.
    pub(crate) fn scrutinise(&self, sample: Sample, digits: u32) -> Trial {
        let effort = self.checker.effort.with_coverage(Coverage::Corroborated).with_digits(digits);
        Trial { checked: PointChecker { effort, ..self.checker }.check(self.proposition, &sample), sample }
    }
}
