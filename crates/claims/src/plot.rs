//! Curves for the report. They illustrate, and support no verdict.

use rayon::prelude::*;
use ruincheck_crosscheck::{Coverage, Effort};
use ruincheck_eval::{Evaluation, Value};
use ruincheck_syntax::Term;

use super::domain::Domain;
use super::finding::{Counterexample, Curve, Plot};
use super::sample::{Choice, Grain, Pick, Recipe, Sample};
use super::subject::Claim;
use super::verdict::Proposition;

/// Points along the x axis.
const POINTS: usize = 48;
const DIGITS: u32 = 4;

/// Curves that a claim file asks for, over the one parameter of the domain that has a range.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub title: String,
    pub domain: Domain,
    pub curves: Vec<(String, Term)>,
    pub log_x: bool,
    pub log_y: bool,
}

impl Request {
    pub(crate) fn draw(&self, effort: &Effort) -> Option<Plot> {
        let sample = Sample::draw(&self.domain, &Recipe::fill(0), effort).ok()?;
        Some(self.draw_along(&sample, sample.picks.first()?, effort))
    }

    /// Varies `axis`, and keeps the other parameters as they are in `through`.
    fn draw_along(&self, through: &Sample, axis: &Pick, effort: &Effort) -> Plot {
        let effort = effort.with_digits(DIGITS).with_coverage(Coverage::OneMethod);
        let mut places = axis.stretch.evenly(POINTS, self.log_x);
        places.dedup();
        let recipes = places.iter().map(|x| through.recipe().with(axis.slot, Choice::Exactly(x.clone())));
        let samples: Vec<_> = recipes.map(|recipe| Sample::draw(&self.domain, &recipe, &effort).ok()).collect();
        let curve = |(label, term): &(String, Term)| {
            let height = |sample: &Option<Sample>| match sample.as_ref().map(|sample| sample.evaluate_to(term, &effort))
            {
                Some(Ok(Evaluation { value: Value::Number(y), .. })) => y.to_f64(),
                _ => f64::NAN,
            };
            let points = places.par_iter().zip(&samples).map(|(x, sample)| (x.to_f64(), height(sample)));
            Curve { label: label.clone(), points: points.collect() }
        };
        Plot {
            title: self.title.clone(),
            x_label: self.domain.parameters[axis.slot.parameter].name.to_string(),
            log_x: self.log_x,
            log_y: self.log_y,
            curves: self.curves.iter().map(curve).collect(),
            mark: None,
        }
    }
}

/// The two sides of the relation that fails, along one parameter through the counterexample.
pub(crate) fn around(
    claim: &Claim,
    assertion: &Term,
    counterexample: &Counterexample,
    effort: &Effort,
) -> Option<Plot> {
    let failure = counterexample.failures.first().filter(|failure| failure.entry.is_empty())?;
    let broken = Proposition::of(assertion);
    let side = |span| broken.terms().into_iter().find(|term| term.span == span).cloned();
    let curves = vec![("left side".into(), side(failure.left.span)?), ("right side".into(), side(failure.right.span)?)];
    let domain = claim.domain_of(&[assertion]).ok()?;
    let through = Sample::draw(&domain, counterexample.recipe.as_ref()?, effort).ok()?;
    let is_scalar =
        |pick: &&Pick| through.picks.iter().filter(|other| other.slot.parameter == pick.slot.parameter).count() == 1;
    let axes = through.picks.iter().filter(is_scalar).filter(|pick| pick.stretch.grain != Grain::Index);
    // Ranges depend on earlier parameters only, so the last is the freest to move.
    let axis = axes.max_by_key(|pick| pick.stretch.count().is_none())?;
    let log_x = axis.stretch.is_wide();
    let request = Request { title: "Both sides around the counterexample".into(), domain, curves, log_x, log_y: false };
    Some(Plot { mark: Some(axis.value.to_f64()), ..request.draw_along(&through, axis, effort) })
}
