//! The functions of numbers: their domains, their exact values and their values at infinity.

mod elementary;
mod factorials;
mod incomplete;
mod special;

use std::cmp::Ordering;

use ruincheck_numeric::{Ball, Basis, Failure, Outcome};
use ruincheck_syntax::builtin::Function;
use ruincheck_syntax::{Span, Term};

use super::{At, End, Evaluated, Evaluator, Number, Operand, Precision};

/// Roughly the operations that a function takes.
fn work_of(function: Function) -> u64 {
    match function {
        Function::Factorial | Function::Binomial | Function::Gamma => 30,
        _ if is_elementary(function) => 4,
        _ => 100,
    }
}

/// What a special function takes beyond that at hundreds of digits, where its series grow long.
/// Whole arguments have closed forms.
fn series_work(function: Function, arguments: &[End], bits: u32) -> u64 {
    let is_whole = |argument: &End| matches!(argument, End::Finite(number) if number.as_integer().is_some());
    if bits < 1024 || is_elementary(function) || arguments.iter().all(is_whole) {
        0
    } else {
        u64::from(bits / 32).pow(2)
    }
}

/// What the incomplete Gamma function takes beyond that near the bulk of a large shape, where its
/// fraction has about √a terms.
fn bulk_work(function: Function, arguments: &[End]) -> u64 {
    let (true, [End::Finite(a), End::Finite(x)]) = (is_incomplete_gamma(function), arguments) else {
        return 0;
    };
    let [a, x] = [a, x].map(|number| number.estimate.to_f64());
    let terms = a.sqrt().min(a / (x - a).abs());
    if terms > 100.0 { 4 * terms.min(1e6) as u64 } else { 0 }
}

pub(super) fn is_incomplete_gamma(function: Function) -> bool {
    matches!(function, Function::GammaP | Function::GammaQ | Function::GammaLower | Function::GammaUpper)
}

pub(super) fn is_elementary(function: Function) -> bool {
    use Function::*;
    matches!(
        function,
        Exp | Log | Sqrt | Sin | Cos | Tan | Arcsin | Arccos | Arctan | Sinh | Cosh | Tanh | Abs | Min | Max | Floor
    )
}

pub(super) fn call(evaluator: &Evaluator, function: Function, arguments: &[Term], span: Span) -> Evaluated<Operand> {
    let mut ends = Vec::with_capacity(arguments.len());
    for argument in arguments {
        match evaluator.eval(argument)? {
            Operand::List(entries) if matches!(function, Function::Min | Function::Max) && arguments.len() == 1 => {
                ends = entries.iter().map(Operand::end).collect::<Outcome<_>>().at(argument.span)?;
            }
            matrix if function == Function::Exp && matrix.single().is_matrix() => {
                return Err(Failure::invalid("exp takes a number; the matrix exponential is expm")).at(argument.span);
            }
            operand => ends.push(operand.end().at(argument.span)?),
        }
    }
    let work = work_of(function) + series_work(function, &ends, evaluator.precision.bits) + bulk_work(function, &ends);
    evaluator.spend(work).at(span)?;
    let value = apply(function, &ends, evaluator.precision).at(span)?;
    match piece(function, &ends, &value) {
        Some(piece) => evaluator.ledger.tracer.note_branch(span, piece),
        None if function == Function::Floor => evaluator.ledger.tracer.note_jump(),
        None => {}
    }
    Ok(value.into())
}

fn apply(function: Function, ends: &[End], precision: Precision) -> Outcome<End> {
    if let Function::Min | Function::Max = function {
        let kept = if function == Function::Max { Ordering::Greater } else { Ordering::Less };
        let extreme = ends.iter().cloned().reduce(|a, b| extreme(kept, a, b, precision));
        return extreme.ok_or_else(|| Failure::undefined("an empty list has no least or greatest entry"));
    }
    if let Some(End::Infinite { negative }) = ends.last() {
        return at_infinity(function, *negative, &ends[0], precision);
    }
    let numbers = ends.iter().cloned().map(|end| Operand::from(end).number().cloned()).collect::<Outcome<Vec<_>>>()?;
    match special::infinite_quantile(function, &numbers)? {
        Some(end) => Ok(end),
        None => finite(function, &numbers, precision).map(End::Finite),
    }
}

pub(super) fn finite(function: Function, numbers: &[Number], precision: Precision) -> Outcome<Number> {
    let value = match (function, numbers) {
        (Function::Factorial, [n]) => factorials::gamma(&n.plus(&Number::exact(1), precision), precision),
        (Function::Gamma, [x]) => factorials::gamma(x, precision),
        (Function::Beta, [a, b]) => factorials::beta(a, b, precision),
        (Function::Binomial, [n, k]) => factorials::binomial(n, k, precision),
        (_, [x]) if is_elementary(function) => elementary::apply(function, x, precision),
        _ => incomplete::apply(function, numbers, precision)?
            .map_or_else(|| special::apply(function, numbers, precision), Ok),
    };
    value?.resting_on(numbers.iter().map(Number::basis).fold(Basis::Exact, Basis::max), precision).bounded()
}

pub(super) fn extreme(kept: Ordering, a: End, b: End, precision: Precision) -> End {
    match (a, b) {
        (End::Finite(a), End::Finite(b)) => End::Finite(a.extreme(kept, b, precision)),
        (a, b) if a.compare(&b) == Some(kept) => a,
        (_, b) => b,
    }
}

/// Which piece of a piecewise function gave its `value`.
fn piece(function: Function, arguments: &[End], value: &End) -> Option<u32> {
    match (function, value) {
        (Function::Abs | Function::Min | Function::Max, _) => {
            let is_chosen = |argument: &End| argument.compare(value).is_none_or(Ordering::is_eq);
            Some(arguments.iter().position(is_chosen).unwrap_or(arguments.len()) as u32)
        }
        (Function::Floor, End::Finite(whole)) => whole.as_integer().map(|whole| whole.mod_u(127)),
        _ => None,
    }
}

/// The limit as the last argument tends to infinity.
fn at_infinity(function: Function, negative: bool, first: &End, precision: Precision) -> Outcome<End> {
    use Function::*;
    let value = match (function, negative) {
        (Sinh | Floor, _) => return Ok(End::Infinite { negative }),
        (Cosh | Abs, _) | (Exp | Log | Sqrt | Gamma | Factorial, false) => {
            return Ok(End::Infinite { negative: false });
        }
        (Arctan, _) => return Ok(End::Finite(proven(Ball::pi(precision.bits) / if negative { -2 } else { 2 }))),
        (Exp | NormalCdf, true) | (Erfc, false) => 0,
        (Tanh | Erf | NormalCdf, false) => 1,
        (Tanh | Erf, true) => -1,
        (Erfc, true) => 2,
        (GammaLower, false) => return apply(Gamma, std::slice::from_ref(first), precision),
        (GammaP | GammaQ | GammaUpper, false) => {
            Operand::from(first.clone()).number()?;
            i32::from(function == GammaP)
        }
        _ => return Err(Failure::unreached(format!("{} has no value at infinity", function.signature().name))),
    };
    Ok(End::Finite(Number::exact(value)))
}

#[derive(Clone, Copy)]
enum Domain {
    Positive,
    NotNegative,
    /// From 0 to 1.
    Probability,
    /// From -1 to 1.
    Sine,
}

impl Domain {
    /// `place` counts the arguments of `function` from 0.
    fn admit(self, x: &Number, function: Function, place: usize) -> Outcome<()> {
        let at_least_zero = |x: &Number| x.sign().map(Ordering::is_ge).or((x.ball(53).lower() >= 0).then_some(true));
        let at_most_one = |x: &Number| x.compare(&Number::exact(1)).map(Ordering::is_le);
        let (holds, wanted) = match self {
            Self::Positive => (x.sign().map(Ordering::is_gt), "positive"),
            Self::NotNegative => (at_least_zero(x), "0 or more"),
            Self::Sine => {
                (at_most_one(x).zip(at_most_one(&x.negated())).map(|(above, below)| above && below), "from -1 to 1")
            }
            Self::Probability if at_least_zero(x) != Some(true) => (at_least_zero(x), "from 0 to 1"),
            Self::Probability => (at_most_one(x), "from 0 to 1"),
        };
        let signature = function.signature();
        let subject = || format!("in {}, {}", signature.name, signature.parameters[place]);
        match holds {
            Some(true) => Ok(()),
            Some(false) => {
                let kind = if x.is_zero() { Failure::pole } else { Failure::undefined };
                Err(kind(format!("{} must be {wanted}, and is {x}", subject())))
            }
            None => Err(Failure::imprecise(format!("{} cannot be shown to be {wanted}", subject()))),
        }
    }
}

/// An enclosure of a function's value. Its basis is weakened to that of the arguments afterwards.
fn proven(ball: Ball) -> Number {
    Number::enclosed(ball, Basis::Proven)
}

fn is_exactly(x: &Number, value: i32) -> bool {
    x.as_integer().is_some_and(|whole| whole == value)
}
