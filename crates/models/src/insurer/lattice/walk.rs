//! The claims and the premium of a wait, on one lattice.

use std::sync::Arc;

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::Law;
use ruincheck_numeric::Outcome;
use ruincheck_numeric::fault::{Routine, spoiled};

use super::{Lattice, Rounding, cells, hidden};
use crate::Insurer;
use crate::insurer::profile::{Profile, common_measure, positive_atoms};

/// Passing through a place may make a lattice this many times finer.
const ALIGNMENT_COST: f64 = 8.0;

pub(super) struct Walk<'a> {
    model: &'a Insurer,
    claims: Arc<Profile>,
    waits: Arc<Profile>,
}

impl<'a> Walk<'a> {
    pub(super) fn of(model: &'a Insurer, effort: &Effort) -> Outcome<Self> {
        Ok(Self { model, claims: Profile::of(&model.claims, effort)?, waits: Profile::of(&model.waits, effort)? })
    }

    /// The typical sizes of a claim and of a wait's premium.
    pub(super) fn scales(&self) -> [f64; 2] {
        [self.claims.scale, self.waits.scale * self.model.premium.to_f64()]
    }

    fn in_money(&self, places: fn(&Law) -> Vec<Rational>) -> [Vec<Rational>; 2] {
        [
            places(&self.model.claims),
            places(&self.model.waits).into_iter().map(|wait| wait * &self.model.premium).collect(),
        ]
    }

    /// The greatest length of which all atoms are multiples.
    pub(super) fn span(&self) -> Rational {
        common_measure(&self.in_money(positive_atoms).concat())
    }

    /// The cells that divide every wait.
    pub(super) fn stride(&self, step: &Rational) -> usize {
        let measure = common_measure(&self.in_money(positive_atoms)[1]);
        if self.model.waits.is_discrete() && Rational::from(&measure / step).is_integer() {
            cells(&measure, step)
        } else {
            1
        }
    }

    /// A spacing that resolves both laws, but need not be below `least` for that. It passes through
    /// the atoms of the waits, and through the kinks and the `marks` if that costs little.
    pub(super) fn first_step(&self, marks: &[&Rational], least: f64) -> Rational {
        let narrowest = self.claims.narrowest.min(self.waits.narrowest * self.model.premium.to_f64());
        let [claim, wait] = self.scales();
        let wanted = (claim.min(wait) / 2.0).max(least).min(2.0 * narrowest);
        let ([_, atoms], kinks) = (self.in_money(positive_atoms), self.in_money(Law::kinks).concat());
        let choices = [kinks.iter().chain(marks.iter().copied()).collect(), kinks.iter().collect(), Vec::new()];
        let measures = choices.map(|places: Vec<&Rational>| common_measure(places.into_iter().chain(&atoms)));
        let measure =
            measures.iter().find(|measure| ALIGNMENT_COST * measure.to_f64() >= wanted).unwrap_or(&measures[2]);
        let exactly = |length: f64| Rational::from_f64(length).unwrap_or_else(|| 1.into());
        if *measure == 0 { exactly(wanted) } else { measure / exactly((measure.to_f64() / wanted).ceil().max(1.0)) }
    }

    /// The finest spacing that is affordable, and passes through all atoms and `marks` if one does.
    /// No finer one is taken than holds the laws exactly.
    pub(super) fn finest_step(
        &self,
        marks: &[&Rational],
        is_affordable: &dyn Fn(&Rational) -> bool,
    ) -> Option<Rational> {
        let atoms = self.in_money(positive_atoms).concat();
        let (own, marked) = (self.span(), common_measure(atoms.iter().chain(marks.iter().copied())));
        if self.model.claims.is_discrete() && self.model.waits.is_discrete() && own > 0 && is_affordable(&own) {
            return Some(own);
        }
        let whole = marks.iter().copied().sum::<Rational>() + Rational::from_f64(self.claims.scale)?;
        let start = [marked, own, whole].into_iter().find(|step| *step > 0 && is_affordable(step))?;
        (0..64u32).map(|level| start.clone() >> level).take_while(is_affordable).last()
    }

    /// The share of [`hidden`] error.
    pub(super) fn hidden(&self, step: &Rational) -> f64 {
        let of_law = |law: &Profile, step: f64| hidden::of_narrow_law(&law.survival, law.finest, step);
        hidden::of_kinks(&self.in_money(Law::kinks).concat(), step)
            + of_law(&self.claims, step.to_f64())
            + of_law(&self.waits, step.to_f64() / self.model.premium.to_f64())
    }

    /// The claims and the waits.
    pub(super) fn dispersed(&self, step: &Rational, last: usize) -> [Lattice; 2] {
        let time = spoiled(Routine::LatticeIncome, Rational::from(step / &self.model.premium));
        let waits = if self.model.waits.is_discrete() {
            Lattice::rounded(&self.model.waits, &time, last, Rounding::Up)
        } else {
            Lattice::dispersed(&self.waits.survival, time.to_f64(), last)
        };
        [Lattice::dispersed(&self.claims.survival, step.to_f64(), last), waits]
    }

    /// The same for a walk that is ruined less often, and for one that is ruined more often.
    pub(super) fn rounded(&self, step: &Rational, last: usize) -> [[Lattice; 2]; 2] {
        let (Insurer { premium, waits, claims }, both) = (self.model, [Rounding::Down, Rounding::Up]);
        let time = Rational::from(step / premium);
        [0, 1]
            .map(|k| [Lattice::rounded(claims, step, last, both[k]), Lattice::rounded(waits, &time, last, both[1 - k])])
    }
}
