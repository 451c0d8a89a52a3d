//! The quantities of a constant law on a tape.

use std::sync::Arc;

use rug::Rational;
use ruincheck_law::{Gamma, Law, PhaseType};
use ruincheck_numeric::{Ball, Basis, special};
use ruincheck_syntax::builtin::{Function, LawQuantity};
use ruincheck_syntax::{Relation, Term};

use super::compile::{Compiled, Compiler, Context, Domain, need};
use super::flow::Ladder;
use super::tape::{Level, Node, Op, Shape};
use crate::numerical::{Number, Operand};

impl<'a> Compiler<'_, 'a> {
    pub(super) fn law_quantity(
        &mut self,
        quantity: LawQuantity,
        arguments: &'a [Term],
        context: &Context<'a>,
    ) -> Compiled {
        let [law, x] = arguments else { return Ok(None) };
        let operand = need!(context.constant(law));
        let Operand::Object(object) = &operand else { return Ok(None) };
        let law = need!(object.value.law().ok());
        let x = need!(self.number(x, context)?);
        Ok(match (&self.domain, quantity) {
            // The law stands in for all that its parameters allow, which is harmless far below the digits sought.
            (Domain::Complex, LawQuantity::Mgf) if digits_of(&operand) > f64::from(self.tape.body.digits()) / 2.0 => {
                Some(Shape::Number(self.mix(law, &mut |compiler, part| compiler.mgf(part, x))))
            }
            (Domain::Complex, _) | (_, LawQuantity::Mgf) => None,
            _ if object.recipe.is_none() => Some(Shape::Number(self.distribution(quantity, law, x))),
            _ => {
                self.mark(law, x);
                None
            }
        })
    }

    /// The density, the distribution function or the survival function.
    pub(super) fn distribution(&mut self, quantity: LawQuantity, law: &Law, x: Node) -> Node {
        self.mark(law, x);
        self.mix(law, &mut |compiler, part| {
            let right_of_zero = match (quantity, part) {
                (LawQuantity::Density, Law::Gamma(gamma)) => compiler.gamma_density(gamma, x),
                (LawQuantity::Density, Law::Erlang(erlang)) => compiler.gamma_density(&erlang.as_gamma(), x),
                (LawQuantity::Density | LawQuantity::Survival, Law::Exponential(law)) => {
                    let survival = compiler.decay(&law.rate, x);
                    let is_density = quantity == LawQuantity::Density;
                    if is_density { compiler.tape.scale(survival, Number::exact(&law.rate)) } else { survival }
                }
                (_, Law::Coxian(coxian)) => compiler.phase_type(quantity, &coxian.as_phase_type(), x),
                (_, Law::PhaseType(chain)) => compiler.phase_type(quantity, chain, x),
                _ => return compiler.tape.push(Op::Law(quantity, Arc::new(part.clone()), x)),
            };
            let test = compiler.tape.push(Op::Test(Relation::Less, x));
            let left_of_zero = compiler.tape.exact(u8::from(quantity == LawQuantity::Survival));
            compiler.tape.push(Op::Select([test, left_of_zero, right_of_zero]))
        })
    }

    /// The weighted sum over the parts of a mixture, so that each shows as a term of its own.
    fn mix(&mut self, law: &Law, of_part: &mut dyn FnMut(&mut Self, &Law) -> Node) -> Node {
        let mut terms = Vec::new();
        for (weight, part) in law.parts() {
            let term = match part {
                Law::Hyperexponential(law) => self.mix(&Law::Mixture(law.as_mixture()), of_part),
                _ => of_part(self, part),
            };
            terms.push(if weight == 1 { term } else { self.tape.scale(term, Number::exact(weight)) });
        }
        self.tape.sum(&terms)
    }

    /// e^(−rate·x).
    fn decay(&mut self, rate: &Rational, x: Node) -> Node {
        let exponent = self.tape.scale(x, Number::exact(-rate.clone()));
        self.tape.call(Function::Exp, exponent)
    }

    /// exp((shape − 1)·ln x − rate·x + shape·ln rate − ln Γ(shape)), whose factors alone could overflow.
    fn gamma_density(&mut self, Gamma { shape, rate }: &Gamma, x: Node) -> Node {
        let bits = self.tape.body.bits() + 16 + 2 * shape.to_f64().log2().clamp(0.0, 1000.0) as u32;
        let offset = Ball::new(rate, bits).ln() * shape - special::ln_gamma(&Ball::new(shape, bits));
        let log = self.tape.call(Function::Log, x);
        let terms = [
            self.tape.scale(log, Number::exact(Rational::from(shape - 1))),
            self.tape.scale(x, Number::exact(-rate.clone())),
            self.tape.constant(Number::enclosed(offset, Basis::Proven)),
        ];
        let exponent = self.tape.sum(&terms);
        self.tape.call(Function::Exp, exponent)
    }

    fn phase_type(&mut self, quantity: LawQuantity, chain: &PhaseType, x: Node) -> Node {
        let is_cdf = quantity == LawQuantity::Cdf;
        let generator = if is_cdf { chain.absorbing_generator() } else { chain.generator.clone() };
        let start = chain.initial.iter().map(Number::exact).chain(is_cdf.then(|| Number::exact(0))).collect();
        let ladder = Ladder::new(generator.map(|rate| Number::exact(rate)), self.tape.body.bits());
        let occupation = self.flow(start, &ladder, x);
        match quantity {
            LawQuantity::Cdf => occupation[chain.order()],
            LawQuantity::Survival => self.tape.sum(&occupation),
            _ => {
                let exits: Vec<Node> = chain.exit_rates().into_iter().map(|rate| self.tape.exact(rate)).collect();
                self.tape.dot(&occupation, &exits)
            }
        }
    }

    /// Fixed and uniform values are written with exponentials, so that their delays show. A Gamma
    /// law is written out where its argument may have delays.
    fn mgf(&mut self, law: &Law, s: Node) -> Node {
        let gamma = law.gamma_terms().filter(|terms| terms.len() == 1 && self.tape.lines[s].is_none());
        if let Some([(_, Gamma { shape, rate })]) = gamma.as_deref() {
            let [one, rate, exponent] = [1.into(), rate.clone(), -shape.clone()].map(|x: Rational| self.tape.exact(x));
            let share = self.tape.push(Op::Divide(s, rate));
            let base = self.tape.subtract(one, share);
            return self.tape.power(base, exponent);
        }
        match law {
            Law::Deterministic(fixed) => self.decay(&-fixed.value.clone(), s),
            Law::Uniform(uniform) => {
                let [low, high] = [&uniform.low, &uniform.high].map(|end| self.decay(&-end.clone(), s));
                let (rise, run) = (self.tape.subtract(high, low), self.tape.scale(s, Number::exact(uniform.width())));
                self.tape.push(Op::Divide(rise, run))
            }
            _ => self.tape.push(Op::Law(LawQuantity::Mgf, Arc::new(law.clone()), s)),
        }
    }

    /// Notes the step of each distribution function whose parameters vary: where the argument of an
    /// incomplete Gamma function passes its shape, and where any other passes ½.
    pub(super) fn mark_moving_shapes(&mut self) {
        for node in 0..self.tape.ops.len() {
            let varies = |shapes: &[Node]| shapes.iter().any(|&shape| self.tape.as_constant(shape).is_none());
            let (node, at) = match self.tape.ops[node] {
                Op::Function(Function::GammaP | Function::GammaQ, ref arguments) if varies(&arguments[..1]) => {
                    let (shape, x) = (arguments[0], arguments[1]);
                    (self.tape.subtract(x, shape), Number::exact(0))
                }
                Op::Function(Function::BetaI, ref arguments) if varies(&arguments[..2]) => {
                    (node, Number::exact((1, 2)))
                }
                Op::Entry(group) if matches!(&self.tape.ops[group], Op::Opaque(it) if it.is_probability()) => {
                    (node, Number::exact((1, 2)))
                }
                _ => continue,
            };
            self.tape.levels.push(Level { node, at, width: 0.0 });
        }
    }

    /// Notes the values of `x` at which the law has a kink, or the bulk of one of its parts.
    fn mark(&mut self, law: &Law, x: Node) {
        let kinks = law.kinks().into_iter().chain([Rational::new()]).map(|kink| (Number::exact(kink), 0.0));
        let bulks = law.parts().into_iter().filter_map(|(_, part)| bulk(part, self.tape.body.bits()));
        let levels: Vec<Level> = kinks.chain(bulks).map(|(at, width)| Level { node: x, at, width }).collect();
        self.tape.levels.extend(levels);
    }
}

/// The place and the width of a law that can be narrow beside its distance from zero.
fn bulk(law: &Law, bits: u32) -> Option<(Number, f64)> {
    let (centre, spread) = match law {
        Law::Erlang(erlang) => return bulk(&Law::Gamma(erlang.as_gamma()), bits),
        Law::Gamma(Gamma { shape, rate }) => (Ball::new(shape, bits) / rate, shape.to_f64().sqrt().recip()),
        Law::Weibull(law) => (Ball::new(&law.scale, bits), law.shape.to_f64().recip()),
        Law::Lognormal(law) => (Ball::new(&law.mu, bits).exp(), law.sigma.to_f64()),
        _ => return None,
    };
    (spread < 0.25).then(|| (Number::enclosed(centre.centre(), Basis::Proven), centre.to_f64() * spread))
}

/// The fewest digits among the numbers that a value was made of.
fn digits_of(operand: &Operand) -> f64 {
    let least = |operands: &[Operand]| operands.iter().map(digits_of).fold(f64::INFINITY, f64::min);
    match operand {
        Operand::Number(number) => number.estimate.digits(),
        Operand::List(entries) => least(entries),
        Operand::Object(object) => object.recipe.as_ref().map_or(f64::INFINITY, |recipe| least(&recipe.arguments)),
        Operand::Infinite { .. } | Operand::Truth(..) => f64::INFINITY,
    }
}
