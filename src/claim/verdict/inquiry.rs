//! A proposition over a domain, and the trying of single points.

use super::cost::Cost;
use super::memory::Memory;
use super::proposition::Proposition;
use super::ruling::{Referee, Ruled, Ruling};
use crate::claim::domain::Domain;
use crate::claim::sample::{Miss, Recipe, Sample};
use crate::claim::subject::Tolerance;
use crate::crosscheck::{Effort, Scope};

#[derive(Clone)]
pub(crate) struct Inquiry<'a> {
    pub(crate) proposition: &'a Proposition,
    pub(crate) domain: &'a Domain,
    assumptions: Proposition,
    pub(crate) referee: Referee<'a>,
}

/// What a point gave.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub(crate) sample: Sample,
    pub(crate) ruled: Ruled,
}

/// A point that is not in the domain, with the cause if that could not be decided.
pub(crate) type Exclusion = Option<Ruled>;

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
        Self { proposition, domain, assumptions, referee: Referee { tolerance, cost, effort, memory: None } }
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
            _ => Err(Some(ruled)),
        }
    }

    pub(crate) fn rule(&self, sample: Sample) -> Trial {
        Trial { ruled: self.referee.rule(self.proposition, &sample), sample }
    }

    pub(crate) fn attempt(&self, recipe: &Recipe) -> Option<Trial> {
        self.admit(recipe).ok().map(|sample| self.rule(sample))
    }

    /// Rules again with every method, and with at least `digits` digits.
    pub(crate) fn scrutinise(&self, sample: Sample, digits: u32) -> Trial {
        let effort = self.referee.effort.with_scope(Scope::Corroborated).with_digits(digits);
        Trial { ruled: Referee { effort, ..self.referee }.rule(self.proposition, &sample), sample }
    }
}
