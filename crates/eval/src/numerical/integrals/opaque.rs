//! The parts of a body that a tape leaves to the evaluator of terms: model quantities, laws whose
//! parameters vary, and most binders.

use ruincheck_numeric::{Ball, Basis, Failure};
use ruincheck_syntax::builtin::{Binder, Builtin, LawName, LawQuantity};
use ruincheck_syntax::{Term, TermKind};

use super::compile::{Compiled, Compiler, Context, Domain, need};
use super::real::Values;
use super::tape::{Level, Node, Op, Shape};
use crate::numerical::{At, Evaluated, Number, Operand, Stop, body_constants};

/// Enough to see the shape of a value, or of a curve.
pub(super) const ROUGH_DIGITS: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cost {
    Light,
    Binder,
    Model,
}

pub(super) struct Opaque<'a> {
    term: &'a Term,
    context: Context<'a>,
    pub(super) entries: usize,
    pub(super) cost: Cost,
}

impl Opaque<'_> {
    pub(super) fn inputs(&self) -> Vec<Node> {
        self.context.varying.iter().flat_map(|binding| binding.1.nodes()).collect()
    }

    /// Whether it is the distribution function or the tail of a law whose parameters vary, and is cheap.
    pub(super) fn is_probability(&self) -> bool {
        let TermKind::Call(Builtin::OfLaw(LawQuantity::Cdf | LawQuantity::Survival), arguments) = &self.term.kind
        else {
            return false;
        };
        self.cost == Cost::Light && self.context.varies(&arguments[0])
    }

    /// Whether it holds an integral, an infinite sum or the like, and no model quantity.
    pub(super) fn is_sampled(&self) -> bool {
        self.cost == Cost::Binder && self.term.any(&body_constants::is_laborious)
    }

    pub(super) fn value(&self, input: &dyn Fn(Node) -> Ball, digits: u32) -> Evaluated<Operand> {
        // The errors of what is sampled add up, and only a model is too costly for a margin.
        let margin = if self.cost == Cost::Model { 0 } else { 1 };
        let mut evaluator = self.context.evaluator.with_digits(digits + margin);
        for (name, shape) in self.context.varying.iter().rev() {
            evaluator = evaluator.with(name, shape.fill(&mut |node| Number::enclosed(input(node), Basis::Proven)));
        }
        evaluator.eval(self.term)
    }

    pub(super) fn numbers(&self, input: &dyn Fn(Node) -> Ball, digits: u32) -> Evaluated<Vec<Number>> {
        let numbers = flatten(&self.value(input, digits)?).at(self.term.span)?;
        if numbers.len() != self.entries {
            return Err(Failure::unreached("this changes its shape within the range")).at(self.term.span);
        }
        Ok(numbers)
    }
}

/// The numbers of a value, row after row.
pub(super) fn flatten(operand: &Operand) -> Result<Vec<Number>, Failure> {
    match operand {
        Operand::List(entries) => Ok(entries.iter().map(flatten).collect::<Result<Vec<_>, _>>()?.concat()),
        Operand::Truth(truth, _) => Ok(vec![Number::exact(u8::from(*truth))]),
        _ => Ok(vec![operand.number()?.clone()]),
    }
}

fn cost_of(term: &Term) -> Cost {
    if term.any(&|part| matches!(part.kind, TermKind::Call(Builtin::Quantity(_), _))) {
        Cost::Model
    } else if term.any(&|part| matches!(part.kind, TermKind::Bind { .. })) {
        Cost::Binder
    } else {
        Cost::Light
    }
}

fn is_number(term: &Term) -> bool {
    use Binder::{InverseLaplace, Maximum, Minimum, Root};
    matches!(
        term.kind,
        TermKind::Call(Builtin::Function(_) | Builtin::OfLaw(_) | Builtin::Quantity(_), _)
            | TermKind::Bind { binder: Root | Minimum | Maximum | InverseLaplace, .. }
    )
}

impl<'a> Compiler<'_, 'a> {
    pub(super) fn opaque(&mut self, term: &'a Term, context: &Context<'a>) -> Compiled {
        let Domain::Real(probe) = &self.domain else {
            let cause = "this cannot be continued to complex arguments, as the inversion of a transform needs";
            return Err(Failure::unreached(cause)).at(term.span);
        };
        if matches!(term.kind, TermKind::Call(Builtin::Law(_) | Builtin::Model(_), _)) {
            return Ok(None);
        }
        let (free, mut context) = (term.free_variables(), context.clone());
        context.varying.retain(|binding| free.contains(&binding.0));
        let mut opaque = Opaque { term, context: context.clone(), entries: 1, cost: cost_of(term) };
        let sample = match is_number(term) {
            true => Ok(Number::exact(0).into()),
            false => Values::new(self.tape, probe.clone(), ROUGH_DIGITS).opaque_value(&opaque),
        };
        let sample =
            sample.or_else(|stop: Stop| if stop.is_fatal() { Err(stop) } else { Ok(Number::exact(0).into()) })?;
        opaque.entries = need!(flatten(&sample).ok()).len();
        self.watch(term, &context)?;
        let count = opaque.entries;
        let mut nodes = self.tape.push_group(Op::Opaque(opaque), count).into_iter();
        Ok(shape_like(&sample, &mut nodes))
    }

    /// Puts the arguments of an opaque term on the tape, for their kinks and for those that they cause.
    fn watch(&mut self, term: &'a Term, context: &Context<'a>) -> Evaluated<()> {
        let edges = match &term.kind {
            TermKind::Call(Builtin::Quantity(_), arguments) => self.varying_numbers(arguments, context)?,
            TermKind::Call(Builtin::OfLaw(_), arguments) => {
                let (TermKind::Call(Builtin::Law(LawName::Uniform | LawName::Deterministic), ends), Some(x)) =
                    (&arguments[0].kind, arguments.get(1))
                else {
                    return Ok(());
                };
                let (x, ends) = (self.number(x, context)?, ends.iter().map(|end| self.number(end, context)));
                let ends: Vec<Option<Node>> = ends.collect::<Evaluated<_>>()?;
                ends.into_iter().filter_map(|end| Some(self.tape.subtract(x?, end?))).collect()
            }
            TermKind::Bind { binder, body, variables, arguments } => {
                return self.watch_sections(*binder, body, &variables[0], arguments, context);
            }
            _ => Vec::new(),
        };
        self.tape.levels.extend(edges.into_iter().map(|node| Level { node, at: Number::exact(0), width: 0.0 }));
        Ok(())
    }

    fn varying_numbers(&mut self, terms: &'a [Term], context: &Context<'a>) -> Evaluated<Vec<Node>> {
        let varying = terms.iter().filter(|term| context.varies(term));
        varying.filter_map(|term| self.number(term, context).transpose()).collect()
    }
}

fn shape_like(sample: &Operand, nodes: &mut impl Iterator<Item = Node>) -> Option<Shape> {
    match sample {
        Operand::List(entries) => entries.iter().map(|e| shape_like(e, nodes)).collect::<Option<_>>().map(Shape::List),
        Operand::Truth(..) => nodes.next().map(Shape::Truth),
        _ => nodes.next().map(Shape::Number),
    }
}
