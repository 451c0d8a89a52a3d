//! The values of a tape at a complex point, or over a box. A bounded value shows that the function
//! is analytic on the whole box.

use std::cell::RefCell;
use std::collections::BTreeMap;

use ruincheck_numeric::quadrature::{Range, integrate_entries};
use ruincheck_numeric::{Ball, ComplexBall, Failure, Magnitude, Outcome};
use ruincheck_syntax::builtin::{Function, LawQuantity};

use super::tape::{Node, Op, Tape, VARIABLE};
use crate::numerical::{At, Evaluated};

const PATH_BUDGET: usize = 20_000;
/// The fractions of its way at which an integrand that depends on the outer variable is looked at.
const PATH_PROBES: [f64; 4] = [0.001, 0.5, 0.999, 1.0];

/// A tape as a function of a complex variable.
pub(super) struct Analytic<'t, 'a> {
    pub(super) tape: &'t Tape<'a>,
    /// For each integral whose integrand has no other variable, the ends and the value that it last had.
    paths: RefCell<BTreeMap<Node, Option<[ComplexBall; 3]>>>,
}

impl<'t, 'a> Analytic<'t, 'a> {
    pub(super) fn new(tape: &'t Tape<'a>) -> Self {
        let is_closed = |op: &Op| {
            let &Op::Path { body, variable, .. } = op else { return false };
            !tape.depends_on(|node, op| matches!(op, Op::Variable) && node != variable)[body]
        };
        let paths = tape.ops.iter().enumerate().filter(|(_, op)| is_closed(op)).map(|(node, _)| (node, None));
        Self { tape, paths: RefCell::new(paths.collect()) }
    }

    pub(super) fn at(&self, s: ComplexBall) -> Plane<'_, 't, 'a> {
        let mut slots = vec![None; self.tape.ops.len()];
        let bits = s.bits();
        slots[VARIABLE] = Some(s);
        Plane { function: self, slots, bits, is_probing: false, meets_cut: false, largest_exponent: Magnitude::ZERO }
    }

    /// With each integral replaced by its integrand, which has the same singularities and is cheap.
    pub(super) fn probe(&self, s: ComplexBall) -> Plane<'_, 't, 'a> {
        Plane { is_probing: true, ..self.at(s) }
    }
}

#[derive(Clone)]
pub(super) struct Plane<'f, 't, 'a> {
    function: &'f Analytic<'t, 'a>,
    pub(super) slots: Vec<Option<ComplexBall>>,
    bits: u32,
    is_probing: bool,
    /// Whether a logarithm or root was taken across its cut, away from the branch point.
    pub(super) meets_cut: bool,
    /// The largest argument of an exponential, or of a function that is made of them.
    pub(super) largest_exponent: Magnitude,
}

impl Plane<'_, '_, '_> {
    pub(super) fn get(&mut self, node: Node) -> Evaluated<ComplexBall> {
        if let Some(value) = &self.slots[node] {
            return Ok(value.clone());
        }
        let value = self.compute(node)?;
        self.slots[node] = Some(value.clone());
        Ok(value)
    }

    fn compute(&mut self, node: Node) -> Evaluated<ComplexBall> {
        let tape = self.function.tape;
        tape.body.evaluator.spend(1).at(tape.body.span)?;
        Ok(match tape.ops[node] {
            Op::Constant(ref number, _) => number.ball(self.bits).with_bits(self.bits).into(),
            Op::Negate(a) => -self.get(a)?,
            Op::Add(a, b) => self.get(a)? + &self.get(b)?,
            Op::Multiply(a, b) => self.get(a)? * &self.get(b)?,
            Op::Divide(a, b) => self.get(a)? * &self.reciprocal(b, 8)?,
            Op::WholePower(a, exponent) => self.get(a)?.powi(exponent),
            Op::Power(a, b) => self.power_exponent(a, b)?.exp(),
            Op::Function(function, ref arguments) => self.function(function, arguments[0])?,
            Op::Law(LawQuantity::Mgf, ref law, s) => law.laplace(&-self.get(s)?).ok_or_else(|| {
                tape.body
                    .unreached("the mgf of a Weibull, lognormal or Lomax law is not continued to complex arguments")
            })?,
            Op::Path { body, variable, ends } if self.is_probing => self.probe_path(node, body, variable, ends)?,
            Op::Path { body, variable, ends } => self.path(node, body, variable, ends)?,
            Op::Failed(ref stop) => return Err(stop.clone()),
            _ => return Err(tape.body.unreached("a test or a matrix exponential in s cannot stand in a transform")),
        })
    }

    /// Factor by factor, since a product of boxes soon holds zero.
    fn reciprocal(&mut self, node: Node, depth: u32) -> Evaluated<ComplexBall> {
        Ok(match self.function.tape.ops[node] {
            Op::Multiply(a, b) if depth > 0 => self.reciprocal(a, depth - 1)? * &self.reciprocal(b, depth - 1)?,
            Op::WholePower(a, exponent @ 1..) if depth > 0 => self.reciprocal(a, depth - 1)?.powi(exponent),
            Op::Power(a, b) => (-self.power_exponent(a, b)?).exp(),
            // 2e^(−z)/(1 ± e^(−2z)) stays small where the sine and the cosine of a box say nothing.
            Op::Function(function @ (Function::Sinh | Function::Cosh), ref argument)
                if self.get(argument[0])?.re.lower() > 1 =>
            {
                let z = self.get(argument[0])?;
                self.note_exponent(&z);
                let sign = if function == Function::Cosh { 1 } else { -1 };
                ((&z * -2).exp() * sign + 1).recip() * (-z).exp() * 2
            }
            _ => self.get(node)?.recip(),
        })
    }

    fn note_exponent(&mut self, z: &ComplexBall) {
        self.largest_exponent = self.largest_exponent.max(z.least_magnitude());
    }

    fn power_exponent(&mut self, base: Node, exponent: Node) -> Evaluated<ComplexBall> {
        let z = self.logarithm(base)? * &self.get(exponent)?;
        self.note_exponent(&z);
        Ok(z)
    }

    fn logarithm(&mut self, node: Node) -> Evaluated<ComplexBall> {
        self.get(node).map(|z| self.ln(&z))
    }

    fn ln(&mut self, z: &ComplexBall) -> ComplexBall {
        let logarithm = z.ln();
        self.meets_cut |= !logarithm.is_bounded() && !z.contains_zero();
        logarithm
    }

    fn function(&mut self, function: Function, argument: Node) -> Evaluated<ComplexBall> {
        let z = self.get(argument)?;
        if !matches!(function, Function::Log | Function::Sqrt | Function::Arctan) {
            self.note_exponent(&z);
        }
        let times_i = |z: ComplexBall| ComplexBall::new(-z.im, z.re);
        let sinh_cosh = |z: &ComplexBall| {
            let (sin, cos) = z.im.sin_cos();
            let (sinh, cosh) = (z.re.sinh(), z.re.cosh());
            (ComplexBall::new(&sinh * &cos, &cosh * &sin), ComplexBall::new(cosh * cos, sinh * sin))
        };
        let tanh = |z: ComplexBall| {
            let side = if z.re.is_negative() { -1 } else { 1 };
            (((z * (-2 * side)).exp() + 1).recip() * 2 - 1) * side
        };
        Ok(match function {
            Function::Exp => z.exp(),
            Function::Log => self.logarithm(argument)?,
            Function::Sqrt => (self.logarithm(argument)? / 2).exp(),
            Function::Sinh => sinh_cosh(&z).0,
            Function::Cosh => sinh_cosh(&z).1,
            Function::Tanh => tanh(z),
            Function::Sin => -times_i(sinh_cosh(&times_i(z)).0),
            Function::Cos => sinh_cosh(&times_i(z)).1,
            Function::Arctan => times_i(self.ln(&(-times_i(z.clone()) + 1)) - self.ln(&(times_i(z) + 1))) / 2,
            Function::Tan => -times_i(tanh(times_i(z))),
            _ => {
                let name = function.signature().name;
                return Err(self.function.tape.body.unreached(format!("{name} is not continued to complex arguments")));
            }
        })
    }

    /// The values with the variable of an integral at `point`.
    fn inside(&self, variable: Node, point: ComplexBall) -> Self {
        let mut inner = Self { bits: point.bits(), ..self.clone() };
        for (slot, op) in inner.slots.iter_mut().zip(&self.function.tape.ops) {
            slot.take_if(|_| !matches!(op, Op::Variable));
        }
        inner.slots[variable] = Some(point);
        inner
    }

    fn probe_path(&mut self, node: Node, body: Node, variable: Node, ends: [Node; 2]) -> Evaluated<ComplexBall> {
        let [from, to] = [self.get(ends[0])?, self.get(ends[1])?];
        let points: Vec<ComplexBall> = if self.function.paths.borrow().contains_key(&node) {
            let moves = |end: &(Node, ComplexBall)| self.function.tape.as_constant(end.0).is_none();
            ends.into_iter().zip([from, to]).filter(moves).map(|end| end.1).collect()
        } else {
            let along = |fraction: f64| &from * &Ball::new(1.0 - fraction, 64) + &(&to * &Ball::new(fraction, 64));
            PATH_PROBES.map(along).to_vec()
        };
        let mut sum = ComplexBall::from(Ball::zero(self.bits));
        for point in points {
            let mut inner = self.inside(variable, point);
            sum += inner.get(body)?;
            self.meets_cut |= inner.meets_cut;
            self.largest_exponent = inner.largest_exponent;
        }
        Ok(sum)
    }

    /// While the ends move upwards the integral is continued along their path, which is short, and
    /// stays to the right of the singularities. Otherwise it is taken along a straight line.
    fn path(&mut self, node: Node, body: Node, variable: Node, ends: [Node; 2]) -> Evaluated<ComplexBall> {
        let [from, to] = [self.get(ends[0])?, self.get(ends[1])?];
        let rises =
            |old: &ComplexBall, new: &ComplexBall| new.im.mid().cmp_abs(old.im.mid()).is_some_and(|o| o.is_ge());
        let last = self.function.paths.borrow().get(&node).cloned().flatten();
        let segment = |from: &ComplexBall, to: &ComplexBall| {
            self.segment(body, variable, from, to).at(self.function.tape.body.span)
        };
        let value = match last {
            Some([old_from, old_to, value])
                if old_to.bits() == to.bits() && rises(&old_from, &from) && rises(&old_to, &to) =>
            {
                value + &segment(&old_to, &to)? - &segment(&old_from, &from)?
            }
            _ => segment(&from, &to)?,
        };
        if let Some(last) = self.function.paths.borrow_mut().get_mut(&node) {
            *last = Some([from, to, value.clone()]);
        }
        Ok(value)
    }

    fn segment(&self, body: Node, variable: Node, from: &ComplexBall, to: &ComplexBall) -> Outcome<ComplexBall> {
        let (start, step) = (from.centre(), to.centre() - &from.centre());
        let blur = (from - &start).magnitude() + (to - &to.centre()).magnitude();
        if step.magnitude().is_zero() {
            return Ok(step);
        }
        // Turned by an odd angle, so that neither part is zero and each is asked for the digits of both.
        let turn = ComplexBall::new(Ball::new(1, self.bits), Ball::new(0.375, self.bits));
        let integrand = |fraction: &Ball| {
            let point = step.centre() * fraction + &start;
            let value = self.inside(variable, point).get(body).map_err(|stop| stop.failure)? * &turn;
            Ok(vec![value.re, value.im])
        };
        let range = Range { from: Some(Ball::zero(self.bits)), to: Some(Ball::one(self.bits)), breaks: Vec::new() };
        let digits = (f64::from(self.bits) * std::f64::consts::LOG10_2) as u32 - 6;
        let deadline = self.function.tape.body.evaluator.effort.deadline;
        match <[_; 2]>::try_from(integrate_entries(&integrand, &range, digits, PATH_BUDGET, deadline)?) {
            Ok([re, im]) => {
                let error = (re.mass + im.mass) * (blur + step.re.radius() + step.im.radius()).times_power_of_two(2);
                Ok((ComplexBall::new(re.value, im.value) / &turn * &step).widened(error))
            }
            Err(_) => Err(Failure::unreached("a complex integral has two parts")),
        }
    }
}
