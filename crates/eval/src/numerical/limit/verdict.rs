//! What the values along a sequence say of their limit.
//!
//! A guess counts only if it moves less from stage to stage of the approach, and its error is a
//! multiple of its last move. That also covers an approach as slow as 1/log t, which would fool a
//! comparison of neighbouring positions.

use ruincheck_numeric::{Ball, Basis, Magnitude};
use ruincheck_syntax::builtin::{Builtin, Function};
use ruincheck_syntax::{Term, TermKind};

use super::approach::{Approach, no_limit};
use super::extrapolation::{Extrapolation, stage_before};
use super::sequence::Sequence;
use crate::numerical::{End, Evaluated, Number, asymptotics};

/// A move may be at most this share of the one before, so that all that follow add up to three times it.
const CONTRACTION: f64 = 0.75;
const SAFETY: f64 = 8.0;
/// Positions of whole numbers are powers of 2 apart. Those this far beside them show a period of 4, 6 or 8.
const NEIGHBOURS: [u32; 3] = [2, 4, 6];
const FEWEST_VALUES: u32 = 3;
/// Before this log t, the leading terms of an expansion say little of where it moves.
const EARLIEST_TURN: f64 = 20.0;

fn calls(term: &Term, functions: &[Function]) -> bool {
    term.any(&|part| matches!(part.kind, TermKind::Call(Builtin::Function(f), _) if functions.contains(&f)))
}

pub(in crate::numerical) fn oscillates(term: &Term) -> bool {
    calls(term, &[Function::Sin, Function::Cos, Function::Tan, Function::Floor])
}

impl Approach<'_> {
    /// The last stages, from the highest down.
    fn stages(&self) -> Vec<u32> {
        let earlier = |&position: &u32| Some(stage_before(position)).filter(|&before| before >= self.lowest);
        let count = if self.highest > 50 && !self.sequence.curve.body_constants.is_laborious { 4 } else { 3 };
        std::iter::successors(Some(self.highest), earlier).take(count).collect()
    }

    /// The size of the body where the approach begins, which is what cancels in a limit of zero.
    fn scale(&self) -> Evaluated<Magnitude> {
        let first = self.sequence.sample(self.lowest)?.value;
        Ok(if first.may_be_zero() { first.scale } else { first.size() })
    }

    /// The last of the `guesses`, which run from the highest position down, if their moves contract.
    fn contracting(guesses: &[Ball], contraction: f64, safety: f64) -> Option<Ball> {
        let moves: Vec<Ball> = guesses.windows(2).map(|pair| &pair[0] - &pair[1]).collect();
        let contracts = |pair: &[Ball]| pair[0].least_magnitude() <= pair[1].magnitude() * Magnitude::of(contraction);
        (guesses.len() >= FEWEST_VALUES as usize && moves.windows(2).all(contracts))
            .then(|| guesses[0].clone().widened(moves[0].magnitude() * Magnitude::of(safety)))
    }

    fn guess(&self, extrapolation: Extrapolation) -> Evaluated<Option<Ball>> {
        let guesses = self.stages().into_iter().map(|position| extrapolation.at(self.sequence, position, self.lowest));
        // A sequence that starts far out covers less of log t in a stage.
        let (top, bottom) = (self.sequence.decades(self.highest), self.sequence.decades(0));
        Ok(Self::contracting(&guesses.collect::<Evaluated<Vec<_>>>()?, CONTRACTION, SAFETY * top / (top - bottom)))
    }

    /// For a steep approach, where the body cannot be followed for long. Extrapolated values may
    /// come close by chance, and must show their pace once more.
    fn guess_from_neighbours(&self, extrapolation: Extrapolation) -> Evaluated<Option<Ball>> {
        let count = FEWEST_VALUES as usize + usize::from(!matches!(extrapolation, Extrapolation::None));
        let spacing = (self.lowest..=self.highest).rev().take(count);
        let values: Vec<Ball> =
            spacing.map(|position| extrapolation.at(self.sequence, position, self.lowest)).collect::<Evaluated<_>>()?;
        let safety = SAFETY * self.sequence.decades(self.highest).max(1.0);
        Ok(Self::contracting(&values, 1.0 / 16.0, safety).filter(|_| values.len() == count))
    }

    /// The limit, if the plain values already show it as well as they can.
    pub(super) fn settled(&self) -> Evaluated<Option<Number>> {
        let Some(guess) = self.guess(Extrapolation::None)? else { return Ok(None) };
        let (last, digits) = (self.sequence.sample(self.highest)?.value, f64::from(self.sequence.curve.body.digits()));
        let body_constants = self.sequence.curve.body_constants;
        let depth =
            if body_constants.is_laborious { digits + 2.0 } else { 2.0 * digits + body_constants.span_in_decades() };
        let is_noise = guess.radius() <= last.estimate.error().times_power_of_two(7);
        let is_zero = guess.magnitude().log10() + depth <= self.scale()?.log10();
        if is_noise || is_zero || guess.digits() >= digits + 1.0 { self.accept(guess) } else { Ok(None) }
    }

    /// Whether the values at whole numbers between the positions stay apart from those on them.
    fn swings_between_positions(&self) -> Evaluated<bool> {
        let [_, later, earlier, ..] = self.stages()[..] else { return Ok(false) };
        for neighbour in NEIGHBOURS.into_iter().filter_map(|more| self.sequence.beside(more)) {
            let value = |sequence, position| Extrapolation::None.at(sequence, position, self.lowest);
            let gap = |position| Ok(value(&neighbour, position)? - value(self.sequence, position)?);
            let (late, early): (Ball, Ball) = (gap(later)?, gap(earlier)?);
            if late.least_magnitude() > early.magnitude() * Magnitude::of(CONTRACTION) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds what an oscillation can do, and refuses a guess that says next to nothing.
    fn accept(&self, mut guess: Ball) -> Evaluated<Option<Number>> {
        if oscillates(self.sequence.curve.body.term) {
            let swing = self.sequence.blurred(self.highest).map_or(Magnitude::INFINITE, |value| value.estimate.error());
            guess = guess.widened(swing);
        }
        let scale = if guess.contains_zero() { self.scale()? } else { Magnitude::ZERO };
        let basis = self.sequence.sample(self.highest)?.value.basis().max(Basis::Estimated);
        let is_telling = guess.digits() >= 2.0 || guess.radius() * Magnitude::of(1e3) <= scale;
        if is_telling && self.swings_between_positions()? {
            return Err(no_limit(self.sequence));
        }
        if is_telling {
            self.refuse_late_turn()?;
        }
        Ok(is_telling.then(|| Number::enclosed(guess, basis).with_scale(scale)))
    }

    fn refuse_late_turn(&self) -> Evaluated<()> {
        let Sequence { curve, end, side, .. } = self.sequence;
        let log_t = (self.sequence.decades(self.highest) * std::f64::consts::LN_10).max(EARLIEST_TURN);
        let body = curve.written_entry().unwrap_or_else(|| curve.body.clone());
        match asymptotics::turns_late(&body, (end, *side), None, log_t) {
            true => Err(body.unreached("the values turn too close to the limit to be followed")),
            false => Ok(()),
        }
    }

    /// Whether the approach ended short of a constant that the variable may yet meet.
    fn falls_short(&self) -> bool {
        let (curve, is_outward) = (self.sequence.curve, matches!(self.sequence.end, End::Infinite { .. }));
        let is_piecewise = calls(curve.body.term, &[Function::Min, Function::Max, Function::Abs, Function::Floor])
            || curve.body.term.any(&|part| matches!(part.kind, TermKind::If(_)));
        let is_ahead =
            |decades: f64| (if is_outward { decades } else { -decades }) > self.sequence.decades(self.highest);
        let is_flat = || self.stages().last().is_none_or(|&position| self.is_level(self.lowest, position));
        curve.body_constants.decades().any(is_ahead)
            && (!curve.body_constants.is_laborious || is_piecewise || is_flat())
    }

    fn is_level(&self, one: u32, other: u32) -> bool {
        let values = self.sequence.sample(one).ok().zip(self.sequence.sample(other).ok());
        values.is_none_or(|(a, b)| a.value.estimate.overlaps(&b.value.estimate))
    }

    pub(super) fn conclude(&self) -> Evaluated<End> {
        if self.falls_short() {
            return Err(no_limit(self.sequence));
        }
        // A position between the stages may lack a value, which only rules out the guesses that need it.
        let tolerate = |guess: Evaluated<Option<Ball>>| match guess {
            Err(stop) if !stop.ends_all_work() => Ok(None),
            other => other,
        };
        let mut guesses = vec![
            tolerate(self.guess(Extrapolation::None))?,
            tolerate(self.guess_from_neighbours(Extrapolation::None))?,
        ];
        if guesses.iter().all(Option::is_none) && !self.slows_down()? {
            return self.infinity()?.ok_or_else(|| no_limit(self.sequence));
        }
        let orders: &[u32] = if self.sequence.curve.body_constants.is_laborious { &[1, 2] } else { &[1, 2, 3, 5, 8] };
        for &order in orders {
            guesses.push(tolerate(self.guess(Extrapolation::Logarithms(order)))?);
            guesses.push(tolerate(self.guess(Extrapolation::Powers(order)))?);
            guesses.push(tolerate(self.guess_from_neighbours(Extrapolation::Powers(order)))?);
        }
        let best = guesses.into_iter().flatten().reduce(|a, b| if b.radius() < a.radius() { b } else { a });
        best.map(|guess| self.accept(guess))
            .transpose()?
            .flatten()
            .map(End::Finite)
            .ok_or_else(|| no_limit(self.sequence))
    }

    /// Whether the plain values move less from position to position than they did. If they do not, an
    /// extrapolation could find the number that they move away from.
    fn slows_down(&self) -> Evaluated<bool> {
        let [last, middle, first, ..] = self.stages()[..] else { return Ok(false) };
        let value = |position| Extrapolation::None.at(self.sequence, position, self.lowest);
        let pace = |from: u32, to: u32| Ok(((value(to)? - value(from)?) / i64::from(to - from)).magnitude());
        Ok(pace(middle, last)? < pace(first, middle)? * Magnitude::of(0.9))
    }

    /// Only growth at least like log t counts, to a size that no constant of the body explains.
    fn infinity(&self) -> Evaluated<Option<End>> {
        let values =
            self.stages().into_iter().map(|position| Extrapolation::None.at(self.sequence, position, self.lowest));
        let values = values.collect::<Evaluated<Vec<_>>>()?;
        let (sign, span) = (values[0].sign(), self.sequence.curve.body_constants.span_in_decades());
        let grows = |pair: &[Ball]| {
            pair[1].sign() == sign && pair[0].least_magnitude() > pair[1].magnitude() * Magnitude::of(1.25)
        };
        let is_clear = sign.is_some()
            && values.len() >= FEWEST_VALUES as usize
            && values.windows(2).all(grows)
            && values[0].least_magnitude().log10() > span + 1.0
            && self.sequence.decades(self.highest) > span + 2.0
            && (!oscillates(self.sequence.curve.body.term)
                || self.sequence.blurred(self.highest).is_ok_and(|value| value.sign() == sign));
        if is_clear {
            self.refuse_late_turn()?;
        }
        Ok(is_clear.then(|| End::Infinite { negative: values[0].is_negative() }))
    }
}
