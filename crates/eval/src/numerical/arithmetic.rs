//! The arithmetic operators on numbers, infinities, lists and matrices.

use std::cmp::Ordering;

use ruincheck_numeric::{Failure, Outcome};
use ruincheck_syntax::builtin::Binder;
use ruincheck_syntax::{Operator, Term, TermKind};

use super::{At, End, Evaluated, Evaluator, Number, Operand, Precision};

pub(super) fn negate(operand: &Operand) -> Outcome<Operand> {
    operand.map(&|entry| Ok(entry.end()?.negated().into()))
}

impl Evaluator<'_> {
    pub(super) fn binary(&self, operator: Operator, sides: [&Term; 2], whole: &Term) -> Evaluated<Operand> {
        let left = self.eval(sides[0]);
        if operator == Operator::Power
            && self.is_at_pole(sides[0], &left)
            && self.number(sides[1])?.as_integer().is_some_and(|whole| whole < 0)
        {
            return Ok(Number::exact(0).into());
        }
        let (left, right) = (left?, self.eval(sides[1]));
        if operator == Operator::Divide && self.is_at_pole(sides[1], &right) {
            return self.operate(operator, &left, &Operand::Infinite { negative: false }).at(whole.span);
        }
        let right = right?;
        let number_beside_list = match (left.single(), right.single()) {
            (Operand::List(_), Operand::Number(_)) => Some(sides[1]),
            (Operand::Number(_), Operand::List(_)) => Some(sides[0]),
            _ => None,
        };
        if let Some(side) = number_beside_list.filter(|_| matches!(operator, Operator::Add | Operator::Subtract))
            && self.rests_on_inner_product(side)
        {
            // It would pass for an empty sum wherever it happens to be 0.
            let cause = "a list times a list is a number, and cannot be added to a list or a matrix; \
                         an outer product is matrix(a[i]*b[j], i, n, j, m)";
            return Err(Failure::invalid(cause)).at(side.span);
        }
        match self.operate(operator, &left, &right) {
            // Probabilists take this product as 0, so it must not be said to have no value.
            Err(Failure::Undefined(_)) if self.ledger.is_extended && operator == Operator::Multiply => {
                Err(Failure::unreached("this is 0 times a quantity that is infinite")).at(whole.span)
            }
            result => result.at(whole.span),
        }
    }

    /// Whether a number comes from a product of two lists, and from no binder that may be empty.
    fn rests_on_inner_product(&self, term: &Term) -> bool {
        let is_list = |factor: &Term| matches!(self.eval(factor), Ok(Operand::List(_)));
        let is_sum = |part: &Term| matches!(part.kind, TermKind::Bind { binder: Binder::Sum, .. });
        let is_inner =
            |part: &Term| matches!(&part.kind, TermKind::Binary(Operator::Multiply, a, b) if is_list(a) && is_list(b));
        match &term.kind {
            TermKind::Negate(_) | TermKind::Binary(..) if !term.any(&is_sum) => {
                is_inner(term) || term.children().into_iter().any(|part| self.rests_on_inner_product(part))
            }
            _ => false,
        }
    }

    pub(super) fn operate(&self, operator: Operator, left: &Operand, right: &Operand) -> Outcome<Operand> {
        let scalar = |a: &Operand, b: &Operand| on_scalars(operator, a, b, self.precision);
        let is_list = |operand: &Operand| matches!(operand, Operand::List(_));
        if !is_list(left) && !is_list(right) {
            return scalar(left, right);
        }
        self.spend((left.count() + right.count()) as u64)?;
        match operator {
            Operator::Add | Operator::Subtract => match (left, right) {
                // An empty sum is the number 0, whatever the shape of its terms.
                (_, Operand::Number(zero)) if zero.is_zero() => Ok(left.clone()),
                (Operand::Number(zero), _) if zero.is_zero() => right.map(&|entry| scalar(left, entry)),
                _ => left.zip(right, &mut { scalar }),
            },
            Operator::Multiply if is_list(left) && is_list(right) => self.matrix_product(left, right),
            Operator::Multiply if is_list(right) => right.map(&|entry| scalar(left, entry)),
            Operator::Divide if is_list(right.single()) => {
                Err(Failure::invalid(format!("cannot divide by {}; the inverse of A is inv(A)", right.described())))
            }
            Operator::Multiply | Operator::Divide => left.map(&|entry| scalar(entry, right)),
            _ if is_list(right.single()) => Err(Failure::invalid("an exponent must be a number; e^A is expm(A)")),
            _ if is_list(left.single()) => self.matrix_power(left, right.number()?),
            _ => left.map(&|entry| scalar(entry, right)),
        }
    }
}

fn on_scalars(operator: Operator, left: &Operand, right: &Operand, precision: Precision) -> Outcome<Operand> {
    let (Operand::Number(a), Operand::Number(b)) = (left.single(), right.single()) else {
        return with_infinity(operator, &left.end()?, &right.end()?).map(Operand::from);
    };
    let number = match operator {
        Operator::Add => a.plus(b, precision),
        Operator::Subtract => a.minus(b, precision),
        Operator::Multiply => a.times(b, precision),
        Operator::Divide => a.over(b, precision)?,
        _ => a.power(b, precision)?,
    };
    number.bounded().map(Operand::Number)
}

impl End {
    pub(super) fn negated(&self) -> Self {
        match self {
            Self::Finite(number) => Self::Finite(number.negated()),
            Self::Infinite { negative } => Self::Infinite { negative: !negative },
        }
    }

    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        let rank = |end: &Self| match end {
            Self::Finite(_) => 0,
            Self::Infinite { negative } => 1 - 2 * i8::from(*negative),
        };
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => a.compare(b),
            _ => Some(rank(self).cmp(&rank(other))),
        }
    }

    fn side_of(&self, level: i32) -> Outcome<Ordering> {
        let side = self.compare(&Self::Finite(Number::exact(level)));
        side.ok_or_else(|| Failure::imprecise(format!("a number that meets inf cannot be told from {level}")))
    }
}

/// The rules of the extended real line. At least one side is infinite.
fn with_infinity(operator: Operator, left: &End, right: &End) -> Outcome<End> {
    use End::{Finite, Infinite};
    let no_value = |form: &str| Err(Failure::undefined(format!("{form} has no value")));
    match (operator, left, right) {
        (Operator::Subtract, ..) => with_infinity(Operator::Add, left, &right.negated()),
        (Operator::Add, Infinite { negative: a }, Infinite { negative: b }) if a != b => no_value("inf - inf"),
        (Operator::Add, Finite(_), infinite) | (Operator::Add, infinite, _) => Ok(infinite.clone()),
        (Operator::Divide, Finite(_), _) => Ok(Finite(Number::exact(0))),
        (Operator::Divide, _, Infinite { .. }) => no_value("inf / inf"),
        (Operator::Multiply | Operator::Divide, ..) => match (left.side_of(0)?, right.side_of(0)?) {
            (Ordering::Equal, _) | (_, Ordering::Equal) => no_value("inf times or divided by 0"),
            (a, b) => Ok(Infinite { negative: a != b }),
        },
        _ => infinite_power(left, right),
    }
}

fn infinite_power(base: &End, exponent: &End) -> Outcome<End> {
    let direction = exponent.side_of(0)?;
    let (size, negative) = match (base, exponent) {
        _ if direction == Ordering::Equal => return Ok(End::Finite(Number::exact(1))),
        (End::Infinite { negative: true }, End::Finite(whole)) => {
            (Ordering::Greater, whole.integer("the exponent of -inf")?.is_odd())
        }
        _ if base.side_of(0)? == Ordering::Greater => (base.side_of(1)?, false),
        _ if direction == Ordering::Greater && base.side_of(-1)? == Ordering::Greater => (Ordering::Less, false),
        _ => return Err(Failure::undefined("this infinite power has no value")),
    };
    Ok(match size {
        Ordering::Equal => End::Finite(Number::exact(1)),
        _ if size == direction => End::Infinite { negative },
        _ => End::Finite(Number::exact(0)),
    })
}
