//! The loss Y of one step, and what is known of it exactly: its range, atoms and kinks.

use rug::Rational;
use ruincheck_law::Law;
use ruincheck_numeric::{Failure, Outcome};

use super::route::Need;
use crate::{Book, Deal, Insurer, Model};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// Each kind of deal with its probability.
    Deals(Vec<(Rational, Deal)>),
    Insurer(Insurer),
}

impl From<&Book> for Step {
    fn from(book: &Book) -> Self {
        Self::Deals(book.deals.clone())
    }
}

/// 0 and the law's kinks.
fn corners(law: &Law) -> Vec<Rational> {
    [vec![Rational::new()], law.kinks()].concat()
}

impl Step {
    pub(super) const MODELS: &[&str] = &["Loans", "MixedLoans", "Insurer"];

    pub(super) fn of(model: &Model) -> Outcome<Self> {
        match model {
            Model::Book(book) => Ok(book.into()),
            Model::Insurer(insurer) => Ok(Self::Insurer(insurer.clone())),
            _ => Err(Failure::invalid(format!("the steps of {} have no common law", model.name()))),
        }
    }

    /// Each law with what is needed of it, given what is needed of an insurer's.
    pub(super) fn needs<'a>(&'a self, of_insurer: Need<'a>) -> Vec<(&'a Law, Need<'a>)> {
        match self {
            Self::Deals(deals) => deals.iter().map(|(_, deal)| (&deal.default, Need::Lead(&deal.maturity))).collect(),
            Self::Insurer(insurer) => vec![(&insurer.claims, of_insurer), (&insurer.waits, of_insurer)],
        }
    }

    /// The supremum of Y, if it is finite.
    pub(super) fn top(&self) -> Option<Rational> {
        match self {
            Self::Deals(deals) => deals.iter().map(|(_, deal)| deal.loss_at(&deal.default.support().0)).max(),
            Self::Insurer(insurer) => Some(insurer.claims.support().1? - insurer.waits.support().0 * &insurer.premium),
        }
    }

    /// The infimum of Y, if it is finite.
    pub(super) fn bottom(&self) -> Option<Rational> {
        let least = |deal: &Deal| deal.loss_at(deal.default.support().1.as_ref().unwrap_or(&deal.maturity));
        match self {
            Self::Deals(deals) => deals.iter().map(|(_, deal)| least(deal)).min(),
            Self::Insurer(insurer) => Some(insurer.claims.support().0 - insurer.waits.support().1? * &insurer.premium),
        }
    }

    pub(super) fn can_lose(&self) -> bool {
        self.top().is_none_or(|top| top > 0)
    }

    /// The places where the law of Y may not be analytic, in increasing order.
    pub(super) fn kinks(&self) -> Vec<Rational> {
        let mut places = Vec::new();
        match self {
            Self::Deals(deals) => {
                for (_, deal) in deals {
                    places.extend(corners(&deal.default).iter().chain([&deal.maturity]).map(|time| deal.loss_at(time)));
                }
            }
            Self::Insurer(Insurer { premium, waits, claims }) => {
                for income in corners(waits).into_iter().map(|wait| wait * premium) {
                    places.extend(corners(claims).into_iter().map(|claim| claim - &income));
                }
            }
        }
        places.sort();
        places.dedup();
        places
    }
}
