//! A witness for the least amount at which a falling probability is at most p: a capital, or a rate.
//!
//! The roots of all methods come from one search. This takes the first of them as a guess, and asks
//! for the probability on either side of it. Its range lies between two amounts at which two witnesses
//! put the probability above and below p, so it rests on them, and not on the search.

use std::cmp::Ordering;
use std::hash::Hash;

use rug::Rational;
use ruincheck_crosscheck::{Check, Coverage, Effort, Ingredient, MethodAbout, Pace, Plan, Users};
use ruincheck_numeric::decimal::power_of_ten;
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Outcome};

use super::Model;

pub(super) const PUT_BACK: MethodAbout = MethodAbout {
    name: "the root put back",
    derivation: "the probability on either side",
    covers: "any root that another method finds, if the probability has two witnesses",
    reach: 7,
    pace: Pace::Slow,
};

const MOST_WIDENINGS: usize = 8;

/// The search that gives the roots of all methods but these. `check` calls [`Threshold::confirm`], which also
/// brings in the checks of what the methods of the probability share.
pub(super) const fn search<Q>(others: &'static [&'static str], check: Check<Q>) -> Ingredient<Q> {
    Ingredient { name: "the search for a root", users: Users::AllBut(others), check }
}

/// The value by the first method that answers, among those listed before the one of this name.
pub(super) fn guess<Q: Clone + Hash + Eq + Send>(
    plan: &Plan<Model, Q>,
    name: &str,
    question: &Q,
    effort: &Effort,
) -> Outcome<Option<Estimate>> {
    let earlier = plan.methods.split(|method| method.about.name == name).next().unwrap_or_default();
    let checked = Plan { methods: earlier, ..*plan }.answer(question, &effort.with_coverage(Coverage::OneMethod))?;
    Ok(checked.value().ok().cloned())
}

pub(super) struct Threshold<'a> {
    /// At an amount that is positive, or 0 if the guess is.
    pub(super) probability: &'a dyn Fn(Rational, &Effort) -> Outcome<Estimate>,
    pub(super) target: &'a Rational,
}

impl Threshold<'_> {
    /// Puts a root back, to the digits that it has.
    pub(super) fn confirm(&self, root: &Estimate, effort: &Effort) -> Outcome<()> {
        let digits = effort.digits.min(root.digits().ceil() as u32).max(1);
        match self.around(Some(root.clone()), &effort.with_digits(digits)) {
            Err(Failure::Disputed(finding)) => {
                Err(Failure::Disputed(format!("the root {root} fails its check: {finding}")))
            }
            outcome => outcome.map(drop),
        }
    }

    pub(super) fn around(&self, guess: Option<Estimate>, effort: &Effort) -> Outcome<Estimate> {
        let guess = guess.ok_or_else(|| Failure::unreached("no other method finds a root"))?.ball(64);
        let [low, high] = [guess.lower(), guess.upper()].map(|end| end.to_rational().unwrap_or_default());
        let margin = high.clone() * power_of_ten(-(effort.digits as i32)) / 4u32;
        let effort = effort.with_digits(effort.digits + 1).with_coverage(Coverage::TwoWitnesses);
        let (low, below) = self.clear_of(&low, -margin.clone(), &effort)?;
        let (high, above) = self.clear_of(&high, margin, &effort)?;
        let range = Ball::new(&low, 64).hull(&Ball::new(&high, 64));
        Ok(Estimate::Enclosed(range, below.max(above).max(Basis::Proven)))
    }

    /// An amount that is at least `margin` from an end of the guess, and surely on that side of the root.
    fn clear_of(&self, end: &Rational, mut margin: Rational, effort: &Effort) -> Outcome<(Rational, Basis)> {
        let is_upper = margin >= 0;
        for _ in 0..MOST_WIDENINGS {
            let amount = Rational::from(end + &margin);
            if amount <= 0 && !is_upper {
                return Ok((Rational::new(), Basis::Exact));
            }
            let probability = (self.probability)(amount.clone(), effort)?;
            match probability.compare(&Estimate::exact(self.target)).map(Ordering::is_le) {
                Some(suffices) if suffices == is_upper => return Ok((amount, probability.basis())),
                Some(_) => {
                    let amount = Estimate::Exact(amount);
                    return Err(Failure::Disputed(format!("the probability at {amount} is {probability}")));
                }
                None => {
                    // The root is blurred about as much as the probability is.
                    let blur = Rational::from_f64(0.1f64.powf(probability.digits())).unwrap_or_default() * end;
                    margin = (margin.abs() * 4u32).max(blur) * if is_upper { 1 } else { -1 };
                }
            }
        }
        Err(Failure::unreached("the probability is not known well enough to place the root"))
    }
}
