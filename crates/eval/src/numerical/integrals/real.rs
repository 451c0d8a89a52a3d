//! The values of a tape at a real point, at the precision of that point. Each is computed when it
//! is first needed, so a branch that is not taken cannot fail.

use ruincheck_numeric::{Ball, Basis, Failure, Magnitude, Outcome};
use ruincheck_syntax::builtin::{Function, LawQuantity};

use super::opaque::Opaque;
use super::tape::{Node, Op, Tape, VARIABLE};
use crate::numerical::{At, Evaluated, Number, Operand, Precision, functions, logic};

/// Roughly the operations that a function beyond the elementary ones takes.
const SPECIAL_WORK: u64 = 20;

pub(super) struct Values<'t, 'a> {
    tape: &'t Tape<'a>,
    slots: Vec<Option<Ball>>,
    bits: u32,
    /// What opaque parts are computed to.
    digits: u32,
}

impl<'t, 'a> Values<'t, 'a> {
    pub(super) fn new(tape: &'t Tape<'a>, x: Ball, digits: u32) -> Self {
        let mut values = Self { tape, slots: vec![None; tape.ops.len()], bits: x.bits(), digits };
        values.set(VARIABLE, x);
        values
    }

    /// Overrides a node, before anything that depends on it is computed.
    pub(super) fn set(&mut self, node: Node, value: Ball) {
        self.slots[node] = Some(value);
    }

    pub(super) fn get(&mut self, node: Node) -> Evaluated<&Ball> {
        if self.slots[node].is_none() {
            let value = self.compute(node)?;
            self.set(node, value);
        }
        Ok(self.known(node))
    }

    pub(super) fn all(&mut self, nodes: &[Node]) -> Evaluated<Vec<Ball>> {
        self.spend(self.slots.len() as u64 / 4)?;
        nodes.iter().map(|&node| self.get(node).cloned()).collect()
    }

    fn spend(&self, work: u64) -> Evaluated<()> {
        self.tape.body.evaluator.spend(work).at(self.tape.body.span)
    }

    /// The value of a node, if it was needed so far.
    pub(super) fn peek(&self, node: Node) -> Option<&Ball> {
        self.slots[node].as_ref()
    }

    fn known(&self, node: Node) -> &Ball {
        self.peek(node).expect("operands are computed first")
    }

    fn pair(&mut self, a: Node, b: Node) -> Evaluated<(&Ball, &Ball)> {
        self.get(a)?;
        self.get(b)?;
        Ok((self.known(a), self.known(b)))
    }

    fn compute(&mut self, node: Node) -> Evaluated<Ball> {
        let (tape, bits) = (self.tape, self.bits);
        Ok(match tape.ops[node] {
            Op::Constant(ref number, ref ball) => {
                if bits == ball.bits() {
                    ball.clone()
                } else {
                    number.ball(bits)
                }
            }
            Op::Negate(a) => -self.get(a)?.clone(),
            Op::Add(a, b) => self.pair(a, b).map(|(a, b)| a + b)?,
            Op::Multiply(a, b) => self.pair(a, b).map(|(a, b)| a * b)?,
            Op::Divide(a, b) => self.pair(a, b).map(|(a, b)| a / b)?,
            Op::WholePower(a, exponent) => self.get(a)?.powi(exponent),
            Op::Power(a, b) => {
                let (base, exponent) = self.pair(a, b)?;
                power(base, exponent, precision(tape, bits)).at(tape.body.span)?
            }
            Op::Function(function, ref arguments) => self.function(function, arguments)?,
            Op::Test(relation, a) => match self.get(a)?.sign() {
                Some(sign) => Ball::new(u8::from(logic::holds(relation, sign) == Some(true)), bits),
                None => Ball::up_to(Magnitude::ONE, bits),
            },
            Op::Select([test, yes, no]) => match self.get(test)?.sign() {
                Some(sign) => self.get(if sign.is_eq() { no } else { yes })?.clone(),
                None => self.pair(yes, no).map(|(yes, no)| yes.hull(no))?,
            },
            Op::Law(quantity, ref law, x) => {
                self.spend(SPECIAL_WORK)?;
                match quantity {
                    LawQuantity::Cdf => law.cdf(self.get(x)?),
                    LawQuantity::Survival => law.survival(self.get(x)?),
                    _ => law.density(self.get(x)?),
                }
            }
            Op::Entry(group) => {
                self.get(group)?;
                self.known(node).clone()
            }
            Op::Flow(ref flow, time) => {
                let entries = flow.at(self.get(time)?);
                self.spend((entries.len() * (entries.len() + 4)) as u64)?;
                self.set_entries(node, entries)
            }
            Op::Opaque(ref opaque) => {
                self.all(&opaque.inputs())?;
                let numbers = opaque.numbers(&|input| self.known(input).clone(), self.digits)?;
                numbers.iter().for_each(|number| tape.rest_on(number.basis()));
                self.set_entries(node, numbers.iter().map(|number| number.ball(bits)).collect())
            }
            Op::Failed(ref stop) => return Err(stop.clone()),
            Op::Variable | Op::Path { .. } => Ball::unbounded(bits),
        })
    }

    /// Gives a value that marks the group as computed.
    fn set_entries(&mut self, group: Node, entries: Vec<Ball>) -> Ball {
        (group + 1..).zip(entries).for_each(|(node, entry)| self.set(node, entry));
        Ball::zero(self.bits)
    }

    /// The whole value of a part that is not on the tape yet.
    pub(super) fn opaque_value(&mut self, opaque: &Opaque) -> Evaluated<Operand> {
        self.all(&opaque.inputs())?;
        opaque.value(&|input| self.known(input).clone(), self.digits)
    }

    fn function(&mut self, function: Function, arguments: &[Node]) -> Evaluated<Ball> {
        let x = self.get(arguments[0])?;
        match function {
            Function::Exp => return Ok(x.exp()),
            Function::Sin => return Ok(x.sin_cos().0),
            Function::Cos => return Ok(x.sin_cos().1),
            Function::Log if x.is_positive() => return Ok(x.ln()),
            Function::Sqrt if x.is_positive() => return Ok(x.sqrt()),
            _ => self.spend(SPECIAL_WORK)?,
        }
        let numbers: Vec<Number> = arguments.iter().map(|&node| self.number(node)).collect::<Evaluated<_>>()?;
        let value = functions::finite(function, &numbers, precision(self.tape, self.bits)).at(self.tape.body.span)?;
        Ok(value.ball(self.bits))
    }

    fn number(&mut self, node: Node) -> Evaluated<Number> {
        match (self.tape.as_constant(node), self.tape.body.span) {
            (Some(constant), _) => Ok(constant.clone()),
            (None, span) => Number::enclosed(self.get(node)?.clone(), Basis::Proven).bounded().at(span),
        }
    }
}

fn precision(tape: &Tape, bits: u32) -> Precision {
    Precision { bits, ..tape.precision() }
}

fn power(base: &Ball, exponent: &Ball, precision: Precision) -> Outcome<Ball> {
    if base.is_positive() {
        return Ok(base.pow(exponent));
    }
    if !base.is_bounded() || !exponent.is_bounded() {
        return Err(Failure::imprecise("a power has no bound"));
    }
    let [base, exponent] = [base, exponent].map(|ball| Number::enclosed(ball.clone(), Basis::Proven));
    Ok(base.power(&exponent, precision)?.ball(precision.bits))
}
