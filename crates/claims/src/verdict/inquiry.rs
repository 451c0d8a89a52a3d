//! A proposition over a domain, and the trying of single points.

use ruincheck_crosscheck::{Effort, Scope};

use super::cost::Cost;
use super::memory::Memory;
use super::proposition::Proposition;
use super::ruling::{Referee, Ruled, Ruling};
use crate::domain::Domain;
use crate::sample::{Binding, Miss, Recipe, Sample, Slot};
use crate::subject::Tolerance;

/// The most operations that plain arithmetic may take at a point that is only a probe.
const PROBE_WORK: u64 = 100_000;

#[derive(Clone)]
pub(crate) struct Inquiry<'a> {
    pub proposition: &'a Proposition,
    pub domain: &'a Domain,
    pub(super) assumptions: Proposition,
    pub referee: Referee<'a>,
    pub(super) is_sparing: bool,
}

/// What a point gave.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub sample: Sample,
    pub ruled: Ruled,
}

/// A point that is not in the domain, with the cause if that could not be decided.
pub(super) type Exclusion = Option<Ruled>;

impl<'a> Inquiry<'a> {
    pub(crate) fn new(
        proposition: &'a Proposition,
        domain: &'a Domain,
        tolerance: &'a Tolerance,
        effort: &Effort<'a>,
    ) -> Self {
        let ranges = domain.parameters.iter().flat_map(|parameter| parameter.range.terms());
        let cost = Cost::of(&proposition.terms().into_iter().chain(ranges).collect::<Vec<_>>());
        let assumptions = Proposition::All(domain.assumptions.iter().map(Proposition::of).collect());
        let effort = effort.with_digits(1).with_scope(Scope::TwoWitnesses);
        Self {
            proposition,
            domain,
            assumptions,
            referee: Referee { tolerance, cost, effort, memory: None },
            is_sparing: false,
        }
    }

    pub(super) fn remembering(mut self, memory: &'a Memory) -> Self {
        self.referee.memory = Some(memory);
        self
    }

    /// With as few points as the costliest claims get, unless points cost next to nothing.
    pub(crate) fn sparing(mut self) -> Self {
        if self.referee.cost > Cost::Light {
            self.referee.cost = Cost::Heavy;
        }
        Self { is_sparing: true, ..self }
    }

    /// For points so far out that they may cost much more than others, and are then given up.
    pub(super) fn probing(&self) -> Self {
        let Referee { cost, effort, .. } = self.referee;
        let work = if cost == Cost::Light { effort.work.min(PROBE_WORK) } else { effort.work };
        Self { referee: Referee { effort: Effort { work, ..effort }, memory: None, ..self.referee }, ..self.clone() }
    }

    /// For a closed form that only guides a search.
    pub(super) fn probing_effort(&self) -> Effort<'a> {
        Effort { work: self.referee.effort.work.min(PROBE_WORK), ..self.referee.effort }
    }

    pub(super) fn with_digits(mut self, digits: u32) -> Self {
        self.referee.effort.digits = digits;
        self
    }

    pub(crate) fn with_scope(&self, scope: Scope) -> Self {
        Self { referee: Referee { effort: self.referee.effort.with_scope(scope), ..self.referee }, ..self.clone() }
    }

    /// The point of a recipe, if it meets the assumptions.
    pub(crate) fn admit(&self, recipe: &Recipe) -> Result<Sample, Exclusion> {
        let effort = self.referee.effort;
        let effort = effort.with_scope(effort.scope.min(Scope::TwoWitnesses));
        let sample = Sample::draw(self.domain, recipe, &effort).map_err(|miss| match miss {
            Miss::Outside => None,
            Miss::Stopped(stop) => Some(stop.into()),
        })?;
        self.meets_assumptions(&sample, &effort).map(|()| sample)
    }

    pub(crate) fn meets_assumptions(&self, sample: &Sample, effort: &Effort) -> Result<(), Exclusion> {
        let tolerance = Tolerance { digits: None, ..self.referee.tolerance.clone() };
        let cost = Cost::of(&self.assumptions.terms());
        let referee = Referee { tolerance: &tolerance, cost, effort: *effort, memory: None };
        let ruled = referee.rule(&self.assumptions, sample);
        match ruled.ruling {
            Ruling::Holds { .. } => Ok(()),
            Ruling::Fails(..) => Err(None),
            Ruling::Singular(singularity) if singularity.failure.divergence().is_some() => Err(None),
            _ => Err(Some(ruled)),
        }
    }

    pub(crate) fn rule(&self, sample: Sample) -> Trial {
        Trial { ruled: self.referee.rule(self.proposition, &sample), sample }
    }

    pub(crate) fn attempt(&self, recipe: &Recipe) -> Option<Trial> {
        self.admit(recipe).ok().map(|sample| self.rule(sample))
    }

    /// A strict relation may fail just at a place that no fraction hits, as (x² − 2)² > 0 does. This is
    /// the trial of a point with these `places` for some of its numbers, if the sides cannot be told apart there.
    pub(super) fn touch(&self, recipe: &Recipe, places: Vec<(Slot, Binding)>) -> Option<Trial> {
        let links = self.proposition.conjuncts()?.into_iter().filter(|link| link.test.is_strict());
        let strict: Vec<_> = links.cloned().map(Proposition::Link).collect();
        let sample = (!strict.is_empty()).then(|| self.admit(recipe).ok())??;
        let sample =
            places.into_iter().try_fold(sample, |sample, (slot, place)| sample.moved(self.domain, slot, place))?;
        self.meets_assumptions(&sample, &self.referee.effort).ok()?;
        let ruled = self.probing().referee.rule(&Proposition::All(strict), &sample);
        let ruling =
            Ruling::Undecided("the sides seem to meet there or close by, which a strict relation forbids".into());
        matches!(ruled.ruling, Ruling::Undecided(_)).then_some(Trial { sample, ruled: Ruled { ruling, ..ruled } })
    }

    /// Rules again with every method, and with at least `digits` digits.
    pub(crate) fn scrutinise(&self, sample: Sample, digits: u32) -> Trial {
        let effort = self.referee.effort.with_scope(Scope::Corroborated).with_digits(digits);
        Trial { ruled: Referee { effort, ..self.referee }.rule(self.proposition, &sample), sample }
    }
}
