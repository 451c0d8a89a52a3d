//! Places that close in on a limit point geometrically: t = t₀·rʲ at position j, and the variable is
//! ±t towards infinity, and a ± unit/t towards a.

use std::cell::RefCell;
use std::collections::BTreeMap;

use rug::ops::Pow;
use rug::{Integer, Rational};
use ruincheck_numeric::Magnitude;
use ruincheck_syntax::Term;

use crate::numerical::asymptotics::Side;
use crate::numerical::curve::{Curve, Sample, resolved};
use crate::numerical::{End, Evaluated, Number, Precision};

/// No power of this is whole or near it, so that no periodic function keeps step with the positions.
const RATIO: (u32, u32) = (37, 11);
/// The most digits that are added to make a slow drift visible.
const MOST_EXTRA_DIGITS: f64 = 200.0;

#[derive(Clone, Copy)]
pub(super) enum Spacing {
    Real {
        first_decade: u32,
    },
    /// 2ʲ⁺¹ + offset.
    Whole {
        offset: u32,
    },
}

pub(super) struct Sequence<'l> {
    pub(super) curve: &'l Curve<'l>,
    place: &'l Term,
    pub(super) end: End,
    pub(super) side: Side,
    pub(super) spacing: Spacing,
    samples: RefCell<BTreeMap<u32, Evaluated<Sample>>>,
}

impl<'l> Sequence<'l> {
    pub(super) fn new(curve: &'l Curve<'l>, place: &'l Term, side: Side, spacing: Spacing) -> Evaluated<Self> {
        Ok(Self { curve, place, end: curve.body.evaluator.end(place)?, side, spacing, samples: RefCell::default() })
    }

    pub(super) fn t(&self, position: u32) -> Rational {
        match self.spacing {
            Spacing::Real { first_decade } => Rational::from(RATIO).pow(position) * Integer::from(10).pow(first_decade),
            Spacing::Whole { offset } => ((Integer::from(2) << position) + offset).into(),
        }
    }

    /// log₁₀ t.
    pub(super) fn decades(&self, position: u32) -> f64 {
        match self.spacing {
            Spacing::Real { first_decade } => {
                f64::from(first_decade) + f64::from(position) * (f64::from(RATIO.0) / f64::from(RATIO.1)).log10()
            }
            Spacing::Whole { .. } => f64::from(position + 1) * std::f64::consts::LOG10_2,
        }
    }

    fn x(&self, position: u32, digits: u32) -> Evaluated<Number> {
        let towards = if self.side == Side::Left { 1 } else { -1 };
        let End::Finite(rough) = &self.end else { return Ok(Number::exact(self.t(position) * towards)) };
        let unit = if rough.may_be_zero() { 0 } else { rough.size().log2().clamp(-1e5, 1e5) as i32 - 2 };
        let step = (self.t(position).recip() << unit) * towards;
        if let Some(exact) = rough.as_exact() {
            return Ok(Number::exact(exact - step));
        }
        let fine = self.curve.body.evaluator.with_digits(digits).number(self.place)?;
        Ok(fine.minus(&Number::exact(step), Precision::for_digits(digits)))
    }

    /// The digits that a value should have, and those to start from and to stop at.
    fn digits(&self, position: u32) -> (u32, (u32, u32)) {
        let (digits, decades) = (self.curve.body.digits(), self.decades(position) as u32);
        if self.curve.body_constants.is_laborious {
            return (digits, (digits + 2, digits + 10 + 2 * decades.min(digits)));
        }
        let wanted = digits + 20 + self.curve.body_constants.span_in_decades().min(MOST_EXTRA_DIGITS) as u32;
        (wanted, (wanted + decades, 2 * wanted + 6 * decades))
    }

    /// With the work of all the precisions that it took.
    pub(super) fn sample(&self, position: u32) -> Evaluated<Sample> {
        if let Some(known) = self.samples.borrow().get(&position) {
            return known.clone();
        }
        let (wanted, range) = self.digits(position);
        let ledger = self.curve.body.evaluator.ledger;
        let work_before = ledger.work();
        let sample = resolved(wanted, range, |digits| self.curve.at(&self.x(position, digits)?, digits));
        let sample = sample.map(|sample| Sample { work: ledger.work() - work_before, ..sample });
        self.samples.borrow_mut().insert(position, sample.clone());
        sample
    }

    /// The same whole numbers, moved outwards by `more`. Real positions have no such neighbours.
    pub(super) fn beside(&self, more: u32) -> Option<Self> {
        let Spacing::Whole { offset } = self.spacing else { return None };
        Self::new(self.curve, self.place, self.side, Spacing::Whole { offset: offset + more }).ok()
    }

    /// The value with the phase of every large angle, and the fraction of every large floor, left open.
    pub(super) fn blurred(&self, position: u32) -> Evaluated<Number> {
        let (_, (_, digits)) = self.digits(position);
        let mut body = self.curve.body.with_digits(digits);
        let decades = self.curve.body_constants.span_in_decades().min(1e6).ceil() as i32;
        body.evaluator.precision.largest_phase = Magnitude::power_of_ten(decades) * Magnitude::of(4.0);
        self.curve.entry_of(&body.operand_at(self.x(position, digits)?)?)
    }
}
