//! The Neumann series when waits and losses take finitely many values: its nth term is a finite sum
//! over the paths with n disasters.
//!
//! Paths are followed, the likeliest first, until the range of the cash still to come settles their
//! outcome. Those left open bound the remainder, so the result is proven, and exact if none is left.

use std::collections::BinaryHeap;

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::ever::Ever;
use super::extremes::SteadyPath;
use super::{Event, not_covered};

const MOST_BRANCHES: usize = 60_000;
const BITS: u32 = 192;

struct Path {
    probability: Rational,
    /// What is owed, as the time that the present payers need for it.
    debt: Estimate,
    time_left: Option<Rational>,
}

pub(super) fn probability(asked: &Ever, time: Option<&Rational>, effort: &Effort) -> Outcome<Estimate> {
    let cohort = &asked.cohort;
    let (waits, losses) = (cohort.renewal().ok_or_else(not_covered)?.atoms(), cohort.losses.atoms());
    let growths: Vec<_> = losses.iter().map(|(loss, _)| (*loss > 0).then(|| Ball::new(loss, BITS).exp())).collect();
    let extremes = [SteadyPath::poorest(cohort), SteadyPath::richest(cohort)];
    let totals = extremes.each_ref().map(|path| path.cash(None, BITS));
    let event_of = |path: &Path| match &path.time_left {
        None => settled_event(&path.debt, &totals),
        Some(left) => settled_event(&path.debt, &extremes.each_ref().map(|path| path.cash(Some(left), BITS))),
    };
    let mut paths = vec![Path { probability: 1.into(), debt: Estimate::exact(&asked.level), time_left: time.cloned() }];
    // Positive floats have the order of their bits.
    let mut likeliest = BinaryHeap::from([(1f64.to_bits(), 0)]);
    let (mut found, mut open) = (Rational::new(), Rational::from(1));
    let tolerance = 10f64.powi(-(effort.digits as i32));
    for _ in 0..MOST_BRANCHES.div_ceil(waits.len() * losses.len()) {
        effort.deadline.check()?;
        let Some((_, parent)) = likeliest.pop().filter(|_| open.to_f64() >= tolerance * found.to_f64()) else { break };
        for (wait, wait_mass) in &waits {
            for ((_, loss_mass), growth) in losses.iter().zip(&growths) {
                let child = paths[parent].after(wait, growth.as_ref(), Rational::from(wait_mass * loss_mass));
                match event_of(&child) {
                    Some(event) => {
                        open -= &child.probability;
                        found += child.probability * u8::from(event == asked.event);
                    }
                    None => {
                        likeliest.push((child.probability.to_f64().to_bits(), paths.len()));
                        paths.push(child);
                    }
                }
            }
        }
    }
    if open == 0 {
        return Ok(Estimate::Exact(found));
    }
    let half = (Ball::new(&open, BITS) / 2).magnitude();
    Ok(Estimate::proven(Ball::new(&(found + open / 2u32), BITS).widened(half)))
}

/// Whether a debt is repaid, given the least and the most cash still to come.
fn settled_event(debt: &Estimate, [least, most]: &[Option<Estimate>; 2]) -> Option<Event> {
    let order =
        |cash: &Option<Estimate>| cash.as_ref().map_or(Some(std::cmp::Ordering::Greater), |cash| cash.compare(debt));
    if order(most).is_some_and(|order| order.is_le()) {
        Some(Event::Default)
    } else {
        order(least).is_some_and(|order| order.is_ge()).then_some(Event::Repayment)
    }
}

impl Path {
    /// After one more wait, cut off at the horizon, and a disaster that multiplies the debt by `growth`.
    fn after(&self, wait: &Rational, growth: Option<&Ball>, chance: Rational) -> Self {
        let wait = self.time_left.as_ref().map_or(wait, |left| left.min(wait));
        let debt = match (&self.debt, growth) {
            (Estimate::Exact(debt), _) if growth.is_none() || debt <= wait => Estimate::Exact(debt.clone() - wait),
            (debt, None) => Estimate::proven(debt.ball(BITS) - wait),
            (debt, Some(growth)) => Estimate::proven((debt.ball(BITS) - wait) * growth),
        };
        Self {
            probability: chance * &self.probability,
            debt,
            time_left: self.time_left.clone().map(|left| left - wait),
        }
    }
}
