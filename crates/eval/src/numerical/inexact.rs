//! Laws and models hold rationals. An inexact parameter is replaced by the simplest rational in its
//! range, and its error is carried to the result by computing that again at both ends of the range.
//! This is right to first order, so such a result is at best `Estimated`.

use rug::{Float, Rational};
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Magnitude, Outcome};
use ruincheck_syntax::Span;
use ruincheck_syntax::builtin::{Builtin, LawName, ModelName};

use super::objects::Arguments;
use super::{At, Evaluated, Evaluator, Number, Operand, Stop};
use crate::Value;

/// More inexact numbers than this are moved in groups.
const MOST_GROUPS: usize = 12;
/// Parameters with this many more digits than a result cannot have moved it.
const NEGLIGIBLE_DIGITS: f64 = 15.0;
/// The binary exponent beyond which a parameter would be an unwieldy rational.
const LARGEST_EXPONENT: u32 = 1 << 16;

/// How a law or model is made.
#[derive(Debug)]
pub(super) struct Recipe {
    pub(super) maker: Builtin,
    pub(super) arguments: Vec<Operand>,
    pub(super) spans: Vec<Span>,
    pub(super) span: Span,
}

#[derive(Clone, Copy)]
struct Shift {
    group: usize,
    upwards: bool,
}

/// Chooses a rational for each number that it meets.
pub(super) struct Realiser {
    shift: Option<Shift>,
    inexact_count: usize,
    fewest_digits: f64,
    basis: Basis,
}

impl Realiser {
    pub(super) fn central() -> Self {
        Self { shift: None, inexact_count: 0, fewest_digits: f64::INFINITY, basis: Basis::Exact }
    }

    pub(super) fn is_inexact(&self) -> bool {
        self.inexact_count > 0
    }

    /// Those that take one group of the inexact numbers met so far to one end of their ranges.
    pub(super) fn neighbours(&self) -> impl Iterator<Item = Self> {
        let shifts = (0..self.inexact_count.min(MOST_GROUPS)).flat_map(|group| [(group, false), (group, true)]);
        shifts.map(|(group, upwards)| Self { shift: Some(Shift { group, upwards }), ..Self::central() })
    }

    pub(super) fn make(&mut self, recipe: &Recipe) -> Evaluated<Value> {
        let realised = recipe.arguments.iter().zip(&recipe.spans).map(|(operand, span)| self.realise(operand, *span));
        let mut values = realised.collect::<Evaluated<Vec<_>>>()?;
        for &(place, total) in totals(recipe.maker) {
            balance(&mut values[place], &recipe.arguments[place], total);
        }
        Arguments { values: &values, spans: &recipe.spans }.make(recipe.maker, recipe.span)
    }

    fn realise(&mut self, operand: &Operand, span: Span) -> Evaluated<Value> {
        match operand {
            Operand::Number(Number { estimate: Estimate::Enclosed(ball, basis), .. }) => {
                self.basis = self.basis.max(*basis);
                self.choose(ball).map(Value::exact).at(span)
            }
            Operand::List(entries) => {
                entries.iter().map(|entry| self.realise(entry, span)).collect::<Evaluated<_>>().map(Value::List)
            }
            Operand::Object(object) => {
                object.recipe.as_ref().map_or_else(|| Ok(object.value.clone()), |r| self.make(r))
            }
            _ => Ok(operand.to_value()),
        }
    }

    fn choose(&mut self, ball: &Ball) -> Outcome<Rational> {
        let (low, high) = (as_rational(&ball.lower())?, as_rational(&ball.upper())?);
        if ball.is_point() && self.basis <= Basis::Proven {
            return Ok(low);
        }
        let place = self.inexact_count;
        self.inexact_count += 1;
        self.fewest_digits = self.fewest_digits.min(ball.digits());
        Ok(match self.shift.filter(|shift| shift.group == place % MOST_GROUPS) {
            Some(shift) if shift.upwards => high,
            Some(_) => low,
            None => simplest_between(low, high),
        })
    }
}

pub(super) fn as_rational(x: &Float) -> Outcome<Rational> {
    let is_moderate = x.get_exp().is_none_or(|exponent| exponent.unsigned_abs() <= LARGEST_EXPONENT);
    let rational = is_moderate.then(|| x.to_rational()).flatten();
    rational.ok_or_else(|| Failure::unreached("this is too large or too small for a parameter"))
}

pub(super) fn simplest_in(ball: &Ball) -> Outcome<Rational> {
    Ok(simplest_between(as_rational(&ball.lower())?, as_rational(&ball.upper())?))
}

/// The fraction with the least denominator from `low` to `high`, by their continued fractions.
fn simplest_between(mut low: Rational, mut high: Rational) -> Rational {
    if high < 0 {
        return -simplest_between(-high, -low);
    }
    if low <= 0 {
        return Rational::new();
    }
    let mut quotients = Vec::new();
    while low.clone().ceil() > high {
        let whole = low.clone().floor();
        (low, high) = ((high - &whole).recip(), (low - &whole).recip());
        quotients.push(whole);
    }
    quotients.into_iter().rev().fold(low.ceil(), |tail, whole| whole + tail.recip())
}

/// The arguments whose entries, or whose rows, may have to add up to a total, with that total.
fn totals(maker: Builtin) -> &'static [(usize, i32)] {
    match maker {
        Builtin::Law(LawName::Hyperexponential | LawName::Mixture) | Builtin::Model(ModelName::MixedLoans) => &[(0, 1)],
        Builtin::Law(LawName::PhaseType) => &[(0, 1), (1, 0)],
        Builtin::Model(ModelName::RegimeLoans) => &[(0, 0)],
        _ => &[],
    }
}

/// Where the ranges of a row allow it to add up to `total`, its least certain entry makes it so.
fn balance(realised: &mut Value, operand: &Operand, total: i32) {
    let (Value::List(values), Operand::List(entries)) = (realised, operand) else { return };
    let values = std::sync::Arc::make_mut(values);
    if operand.is_matrix() {
        return values.iter_mut().zip(entries.iter()).for_each(|(row, operand)| balance(row, operand, total));
    }
    let Ok(numbers) = operand.numbers() else { return };
    let errors: Vec<Magnitude> = numbers.iter().map(|number| number.estimate.error()).collect();
    let Some(slack) = (0..errors.len()).reduce(|a, b| if errors[b] > errors[a] { b } else { a }) else { return };
    let chosen: Vec<Rational> = values.iter().filter_map(|value| value.as_number()?.as_exact().cloned()).collect();
    let gap = total - Rational::from(Rational::sum(chosen.iter()));
    // The ends of a range are rounded outwards, so a chosen value may lie three radii from the truth.
    let allowed = errors.into_iter().fold(Magnitude::ZERO, |sum, error| sum + error).times_power_of_two(3);
    if Number::exact(&gap).size() < allowed {
        values[slack] = Value::exact(gap + &chosen[slack]);
    }
}

impl Evaluator<'_> {
    /// `compute` at exact values of the `operands`, widened by what their errors can do to it.
    pub(super) fn spread(
        &self,
        operands: &[Operand],
        span: Span,
        compute: impl Fn(&[Value]) -> Evaluated<Number>,
    ) -> Evaluated<Number> {
        let attempt = |realiser: &mut Realiser| {
            compute(&operands.iter().map(|operand| realiser.realise(operand, span)).collect::<Evaluated<Vec<_>>>()?)
        };
        let mut centre = Realiser::central();
        let central = attempt(&mut centre);
        let nearby = centre.neighbours().map(|mut neighbour| attempt(&mut neighbour));
        let central = match central {
            Ok(central) if centre.is_inexact() => central,
            Ok(central) => return Ok(central),
            Err(stop) => return Err(confirm(stop, nearby)),
        };
        let value = central.ball(self.precision.bits);
        let mut drift = Magnitude::ZERO;
        if central.estimate.digits() + NEGLIGIBLE_DIGITS > centre.fewest_digits {
            for neighbour in nearby {
                match neighbour {
                    Ok(moved) => drift = drift + (moved.ball(value.bits()).centre() - value.centre()).magnitude(),
                    // The range of a weight or a capital may reach below zero; the truth does not.
                    Err(Stop { failure: Failure::Invalid(_), .. }) => {}
                    Err(Stop { failure: Failure::Undefined(_), span, .. }) => return Err(borderline(span)),
                    Err(stop) => return Err(stop),
                }
            }
        }
        let basis = central.basis().max(centre.basis).max(Basis::Estimated);
        Ok(Number::enclosed(value.widened(drift.times_power_of_two(1)), basis).with_scale(central.scale))
    }
}

fn borderline(span: Span) -> Stop {
    Stop::new(Failure::imprecise("the errors of the parameters leave it open whether this exists"), span)
}

/// A value surely does not exist only if it exists nowhere in the ranges of the parameters.
fn confirm(stop: Stop, mut nearby: impl Iterator<Item = Evaluated<Number>>) -> Stop {
    if stop.rules_out_value() && !nearby.all(|neighbour| neighbour.is_err_and(|other| other.rules_out_value())) {
        return borderline(stop.span);
    }
    stop
}
