//! The ratio as a function of x, by one method.

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Ball, Estimate, Failure, Outcome};

use crate::lundberg::Surplus;
use crate::lundberg::coefficient::along_route;
use crate::lundberg::route::{self, Need, Route};
use crate::lundberg::step::Step;
use crate::{Deal, Insurer};

/// P(Y > x) and E[e^(γ(Y − x)); Y > x], for an insurer.
pub(super) type Tails = Box<dyn Fn(&Rational) -> Outcome<[Ball; 2]>>;

/// A route, which is all that deals need, together with a way to an insurer's tails.
pub(super) struct TailMethod {
    pub(super) route: &'static Route,
    pub(super) covers: &'static str,
    /// Among the insurers that the route covers.
    pub(super) covers_insurer: fn(&Insurer) -> bool,
    pub(super) tails: fn(&Insurer, &Ball, &Effort) -> Outcome<Tails>,
}

pub(super) const MOMENT_SERIES: TailMethod = TailMethod {
    route: &route::MOMENT_SERIES,
    covers: route::MOMENT_SERIES.about.covers,
    covers_insurer: |_| false,
    tails: |_, _, _| Err(Failure::unreached("the moment series covers no insurer")),
};

impl TailMethod {
    pub(super) fn applies(&self, step: &Step) -> bool {
        self.route.covers(&step.needs(Need::Mgf))
            && !matches!(step, Step::Insurer(insurer) if !(self.covers_insurer)(insurer))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Place {
    At(Rational),
    /// The limit from below.
    Before(Rational),
    /// The limit towards the top of Y's range, which may be infinite.
    Top,
}

#[cfg(feature = "testing")]
impl ruincheck_numeric::fault::Spoil for Place {
    fn spoil(self) -> Self {
        match self {
            Self::At(x) | Self::Before(x) => Self::At(x + Rational::from((1, 10))),
            Self::Top => Self::At(1.into()),
        }
    }
}

/// γ is wanted to this many digits more than the ratio.
const GUARD_DIGITS: u32 = 4;

pub(super) struct Profile<'a> {
    pub(super) route: &'static Route,
    pub(super) step: &'a Step,
    pub(super) effort: Effort<'a>,
    pub(super) coefficient: Ball,
    /// Far out the overshoot is exponential with the abscissa η of the mgf as its rate, so this is 1 − γ/η.
    pub(super) limit: Ball,
    pub(super) tails: Option<Tails>,
}

/// 1 − γ/η.
pub(super) fn limit_at_top(surplus: &Surplus, coefficient: &Ball, bits: u32) -> Ball {
    let limit = |abscissa| spoiled(Routine::RatioLimit, 1 - coefficient / abscissa);
    surplus.abscissa(bits).map_or_else(|| Ball::one(bits), limit)
}

/// γ and 1 − γ/η, with more digits of γ where the second needs them.
fn coefficient_and_limit(route: &Route, surplus: &Surplus, effort: &Effort) -> Outcome<(Ball, Ball)> {
    let wanted = effort.digits + GUARD_DIGITS;
    let mut finer = effort.with_digits(wanted);
    loop {
        let key = ("coefficient of a route", route.about.name, finer.digits, surplus.clone());
        let root = effort.session.cache.shared(
            key,
            |_: &Estimate| finer.digits as usize,
            || along_route(route, surplus, &finer),
        )?;
        let coefficient = root.ball(finer.bits());
        let limit = limit_at_top(surplus, &coefficient, finer.bits());
        let is_last = coefficient.digits() < f64::from(finer.digits) || finer.digits > 8 * wanted;
        if limit.digits() >= f64::from(wanted) - 2.0 || is_last {
            return Ok((coefficient, limit));
        }
        finer = finer.with_digits(finer.digits + wanted - limit.digits() as u32);
    }
}

impl<'a> Profile<'a> {
    pub(super) fn new(tail_method: &TailMethod, step: &'a Step, effort: &Effort<'a>) -> Outcome<Self> {
        let surplus = Surplus::Walk(step.clone());
        let effort = tail_method.route.share(&surplus, effort);
        let (coefficient, limit) = coefficient_and_limit(tail_method.route, &surplus, &effort)?;
        let cancelled = (coefficient.digits().min(1e6) - limit.digits()).max(0.0) as u32;
        let tails = match step {
            Step::Insurer(insurer) => {
                Some((tail_method.tails)(insurer, &coefficient, &effort.with_digits(effort.digits + 2 + cancelled))?)
            }
            Step::Deals(_) => None,
        };
        Ok(Self { route: tail_method.route, step, effort, coefficient, limit, tails })
    }

    pub(super) fn at(&self, place: &Place) -> Outcome<Ball> {
        self.effort.deadline.check()?;
        let (x, with_atom) = match place {
            Place::At(x) => (x, false),
            Place::Before(x) => (x, true),
            Place::Top => return Ok(self.limit.clone()),
        };
        match (self.step, &self.tails) {
            (Step::Insurer(Insurer { premium, waits, claims }), Some(tails)) => {
                let atoms = waits.atoms().into_iter().filter(|_| with_atom);
                let at_x: Rational =
                    atoms.map(|(wait, probability)| probability * claims.mass_at(&(wait * premium + x))).sum();
                let [plain, tilted] = tails(x)?;
                Ok(spoiled(Routine::Ratio, (plain + &at_x) / (tilted + &at_x)))
            }
            (Step::Deals(deals), _) => {
                let ratio = self
                    .route
                    .refine(&self.effort, |effort| self.of_deals(deals, x, with_atom, effort).map(Estimate::proven))?;
                Ok(ratio.ball(self.effort.bits()))
            }
            (Step::Insurer(_), None) => unreachable!("an insurer's profile has tails"),
        }
    }

    /// A deal loses more than x when it defaults before t = (size − x)/c, and always if that is after maturity.
    fn of_deals(&self, deals: &[(Rational, Deal)], x: &Rational, with_atom: bool, effort: &Effort) -> Outcome<Ball> {
        let coefficient = self.coefficient.with_bits(effort.bits().max(self.coefficient.bits()));
        let (mut plain, mut tilted) = (Ball::zero(effort.bits()), Ball::zero(effort.bits()));
        for (weight, deal) in deals {
            let time = (deal.size.clone() - x) / deal.payment_rate();
            let end = (&time).min(&deal.maturity);
            let mut level =
                Ball::new(&if with_atom { deal.default.mass_at(end) } else { Rational::new() }, effort.bits());
            let (mut earlier, mut tilted_earlier) = (Ball::zero(64), Ball::zero(64));
            if *end > 0 {
                let lead = self.route.lead(&deal.default, end, effort)?;
                (earlier, tilted_earlier) =
                    (lead.moment(0)?.ball(effort.bits()), lead.mgf(&(&coefficient * &deal.payment_rate()))?);
                if time > deal.maturity || with_atom && time == deal.maturity {
                    level = lead.missing()?.with_bits(effort.bits());
                }
            }
            plain += (earlier + &level) * weight;
            tilted += (tilted_earlier + level) * (&coefficient * &(deal.loss_at(end) - x)).exp() * weight;
        }
        Ok(spoiled(Routine::Ratio, plain / tilted))
    }
}
