//! A run of ever finer lattices from 0 to an end, for sums of draws from one law.

use std::sync::Arc;

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::Law;
use ruincheck_numeric::{Failure, Outcome};

use super::{Lattice, Rounding, cells, hidden};
use crate::insurer::profile::{Profile, common_measure, positive_atoms};

pub(super) struct Axis<'a> {
    law: &'a Law,
    end: Rational,
    /// The spacing at level 0.
    coarsest: Rational,
    /// `None` if the law lives on the lattice, which then stays as it is. Otherwise the end does.
    profile: Option<Arc<Profile>>,
}

/// What a method asks of the first lattice.
#[derive(Clone, Copy)]
pub(super) struct Mesh {
    /// The most cells that it should have, unless the law needs more.
    pub(super) most: usize,
    /// A factor on the number of cells. Methods differ in it, so that they share no lattice.
    pub(super) factor: usize,
}

/// The spacing of a lattice through `end` that resolves a law. It also passes through the law's kinks
/// and the `marks`, if that costs little, and through its atoms in any case.
pub(super) fn first_step(
    law: &Law,
    profile: &Profile,
    end: &Rational,
    marks: &[Rational],
    mesh: Mesh,
) -> Outcome<Rational> {
    let length = end.to_f64();
    let natural = (length / profile.scale).clamp(4.0, (mesh.most / mesh.factor) as f64);
    // Before a narrow law is resolved, the results settle on those of an atom.
    let wanted = natural.max(length / profile.narrowest / 4.0).min(1e12) as usize;
    let below = |places: Vec<Rational>| places.into_iter().filter(|place| place < end).collect::<Vec<_>>();
    let (kinks, atoms) = (below(law.kinks()), below(positive_atoms(law)));
    let choices: [(&[Rational], &[Rational]); 4] = [(&kinks, marks), (&kinks, &[]), (&atoms, marks), (&atoms, &[])];
    let counts = choices.map(|(places, marks)| cells(end, &common_measure(places.iter().chain(marks).chain([end]))));
    let affordable = (4 * wanted).max(64).min(wanted.max(mesh.most / mesh.factor));
    let count = counts.into_iter().find(|count| *count <= affordable).unwrap_or(counts[3]);
    if count > 64 * mesh.most {
        return Err(Failure::unreached("no lattice of a bearable size passes through the atoms of a law"));
    }
    Ok(Rational::from(end / (wanted.next_multiple_of(count) * mesh.factor)))
}

/// The kinks that a lattice up to `end` can feel.
pub(super) fn kinks_in_reach(law: &Law, end: &Rational, step: &Rational) -> Vec<Rational> {
    let reach = step.clone() * 4u32 + end;
    law.kinks().into_iter().filter(|kink| *kink < reach).collect()
}

impl<'a> Axis<'a> {
    pub(super) fn new(law: &'a Law, end: Rational, marks: &[Rational], mesh: Mesh, effort: &Effort) -> Outcome<Self> {
        if law.is_discrete() || end == 0 {
            // An atom past the end may lie anywhere.
            let measure = common_measure(positive_atoms(law).iter().filter(|place| **place <= end));
            let coarsest = if measure == 0 { end.clone() * 2u32 + u32::from(end == 0) } else { measure };
            return Ok(Self { law, end, coarsest, profile: None });
        }
        let profile = Profile::of(law, effort)?;
        Ok(Self { law, coarsest: first_step(law, &profile, &end, marks, mesh)?, end, profile: Some(profile) })
    }

    pub(super) fn is_exact(&self) -> bool {
        self.profile.is_none()
    }

    pub(super) fn step(&self, level: u32) -> Rational {
        self.coarsest.clone() >> if self.is_exact() { 0 } else { level }
    }

    /// The last point at or before the end.
    pub(super) fn last(&self, level: u32) -> usize {
        cells(&self.end, &self.step(level))
    }

    pub(super) fn lattice(&self, level: u32) -> Lattice {
        let (step, last) = (self.step(level), self.last(level));
        match &self.profile {
            Some(profile) => Lattice::dispersed(&profile.survival, step.to_f64(), last),
            None => Lattice::rounded(self.law, &step, last, Rounding::Up),
        }
    }

    /// The share of [`hidden`] error.
    pub(super) fn hidden(&self, level: u32) -> f64 {
        let (step, Some(profile)) = (self.step(level), &self.profile) else { return 0.0 };
        hidden::of_kinks(&kinks_in_reach(self.law, &self.end, &step), &step)
            + hidden::of_narrow_law(&profile.survival, profile.finest, step.to_f64())
    }

    /// The share of a sum's mass at the end that counts as beyond it, but for that of [`Self::atoms`].
    pub(super) fn tie_share(&self) -> f64 {
        if self.is_exact() { 0.0 } else { 0.5 }
    }

    /// The atoms of a dispersed law, whose sums may meet the end exactly.
    pub(super) fn atoms(&self, level: u32) -> Option<Lattice> {
        let has_ties = !self.is_exact() && !positive_atoms(self.law).is_empty();
        has_ties.then(|| Lattice::of_atoms(self.law, &self.step(level), self.last(level), Rounding::Up))
    }

    /// The probabilities that one draw is within the end, and beyond it. On a lattice a kink at the end
    /// would leave an error of the first order.
    pub(super) fn one_draw(&self) -> [f64; 2] {
        [self.law.cdf_at(&self.end, 64), self.law.survival_at(&self.end, 64)].map(|chance| chance.to_f64())
    }

    /// What dispersal does to the survival function at the end, if a kink is close by and off the
    /// lattice. No extrapolation removes that, and atoms carry it from one draw to their sums.
    pub(super) fn blur(&self, level: u32) -> f64 {
        let (step, Some(profile)) = (self.step(level), &self.profile) else { return 0.0 };
        let is_close = |kink: &Rational| *kink != self.end && Rational::from(kink - &self.end).abs() < step;
        if self.law.atoms().is_empty() || !self.law.kinks().iter().any(is_close) {
            return 0.0;
        }
        let (end, step) = (self.end.to_f64(), step.to_f64());
        2.0 * (profile.survival.mean_over(end - step, end + step) - profile.survival.at(end)).abs()
    }
}
