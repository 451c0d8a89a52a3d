//! A step with the terms of a given one, whose laws are replaced by a few fixed values.
//!
//! The formulas that put a step's quantities together from the integrals of its laws are the same for every
//! law. With these laws the outcomes can also be listed one by one, which checks those formulas to every digit.

use rug::Rational;
use ruincheck_law::Law;
use ruincheck_numeric::{Ball, Outcome};

use super::step::Step;
use crate::{Deal, Insurer};

/// Values in tenths of a unit, with their probabilities in tenths.
type Draws = [(u32, u32); 3];

/// In units of the maturity, so that the last deal is repaid.
const DEFAULTS: Draws = [(3, 2), (7, 3), (20, 5)];
/// In units of the premium.
const CLAIMS: Draws = [(5, 3), (13, 6), (31, 1)];
const WAITS: Draws = [(2, 2), (11, 3), (24, 5)];

pub(super) struct FiniteStep {
    pub(super) step: Step,
    /// Each loss with its probability, in increasing order.
    outcomes: Vec<(Rational, Rational)>,
}

fn draws(draws: Draws, unit: &Rational) -> impl Iterator<Item = (Rational, Rational)> {
    draws.into_iter().map(move |(value, chance)| (unit.clone() * value / 10u32, Rational::from((chance, 10))))
}

fn law(values: Draws, unit: &Rational) -> Outcome<Law> {
    let (values, weights): (Vec<_>, Vec<_>) = draws(values, unit).unzip();
    Law::mixture(weights, values.into_iter().map(Law::deterministic).collect::<Outcome<_>>()?)
}

impl FiniteStep {
    /// All that it takes from a step.
    pub(super) fn terms(step: &Step) -> Vec<Rational> {
        let of_deal =
            |(weight, deal): &(Rational, Deal)| [weight, &deal.size, &deal.maturity, &deal.premium].map(Clone::clone);
        match step {
            Step::Deals(deals) => deals.iter().flat_map(of_deal).collect(),
            Step::Insurer(insurer) => vec![insurer.premium.clone()],
        }
    }

    /// The losses are written out from the definitions of the models, and not taken from a [`Step`].
    pub(super) fn like(step: &Step) -> Outcome<Self> {
        let mut outcomes = Vec::new();
        let step = match step {
            Step::Deals(deals) => {
                let mut finite = Vec::new();
                for (weight, deal @ Deal { size, maturity, premium, .. }) in deals {
                    for (default, chance) in draws(DEFAULTS, maturity) {
                        let paid = (size.clone() / maturity + size.clone() * premium) * default.min(maturity.clone());
                        outcomes.push((size - paid, chance * weight));
                    }
                    finite.push((weight.clone(), Deal { default: law(DEFAULTS, maturity)?, ..deal.clone() }));
                }
                Step::Deals(finite)
            }
            Step::Insurer(Insurer { premium, .. }) => {
                for (claim, chance) in draws(CLAIMS, premium) {
                    outcomes.extend(
                        draws(WAITS, Rational::ONE).map(|(wait, share)| (&claim - wait * premium, share * &chance)),
                    );
                }
                Step::Insurer(Insurer::new(premium.clone(), law(WAITS, Rational::ONE)?, law(CLAIMS, premium)?)?)
            }
        };
        outcomes.sort();
        Ok(Self { step, outcomes })
    }

    pub(super) fn losses(&self) -> impl DoubleEndedIterator<Item = &Rational> {
        self.outcomes.iter().map(|(loss, _)| loss)
    }

    /// An s at which e^(sY) is of moderate size.
    pub(super) fn tilt(&self, bits: u32) -> Ball {
        Ball::new(&self.losses().map(|loss| loss.clone().abs()).max().unwrap_or_default(), bits).recip()
    }

    /// E[g(Y); `counts` holds of Y].
    pub(super) fn mean(&self, counts: impl Fn(&Rational) -> bool, g: impl Fn(Ball) -> Ball, bits: u32) -> Ball {
        let outcomes = self.outcomes.iter().filter(|(loss, _)| counts(loss));
        outcomes.fold(Ball::zero(bits), |sum, (loss, chance)| sum + g(Ball::new(loss, bits)) * chance)
    }
}
