//! From a term to a tape. Lists, matrices, finite sums and definitions are written out.

use ruincheck_numeric::{Ball, Failure};
use ruincheck_syntax::builtin::{Binder, Builtin, Function};
use ruincheck_syntax::{Operator, Relation, Symbol, Term, TermKind};

use super::tape::{Node, Op, Shape, Tape, VARIABLE};
use crate::numerical::{At, Evaluated, Number, Operand, context};

/// A binder with more terms, or on a longer tape, is left to the evaluator of terms.
const MOST_UNROLLED: i64 = 2000;
pub(super) const LONGEST_TAPE: usize = 100_000;

/// `None` for what the tape cannot express.
pub(super) type Compiled = Evaluated<Option<Shape>>;

/// Gives up on the present term when a part of it cannot be expressed.
macro_rules! need {
    ($option:expr) => {
        match $option {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}
pub(super) use need;

pub(super) type Context<'a> = context::Context<'a, Shape>;

/// Where the variable lives.
pub(super) enum Domain {
    /// With a point of the range, at which the shape of a part can be tried out.
    Real(Ball),
    Complex,
}

pub(super) struct Compiler<'t, 'a> {
    pub(super) tape: &'t mut Tape<'a>,
    pub(super) domain: Domain,
}

impl<'a> Compiler<'_, 'a> {
    /// The tape's own body, which must be made of numbers.
    pub(super) fn body(&mut self) -> Evaluated<Shape> {
        let body = self.tape.body.clone();
        let varying = vec![(body.variable.clone(), Shape::Number(VARIABLE))];
        let shape = self.compile(body.term, &Context { evaluator: body.evaluator, varying })?;
        let numbers = shape.and_then(|shape| shape.map(&mut |node| node)).filter(|shape| !shape.nodes().is_empty());
        numbers.ok_or_else(|| Failure::invalid("this must be a finite number, or a list of such")).at(body.term.span)
    }

    pub(super) fn compile(&mut self, term: &'a Term, context: &Context<'a>) -> Compiled {
        context.evaluator.spend(1).at(term.span)?;
        if !context.varies(term) {
            return Ok(match context.evaluator.eval(term) {
                Ok(value) => self.constant(&value),
                Err(stop) => Some(Shape::Number(self.tape.push(Op::Failed(stop)))),
            });
        }
        match self.structure(term, context)? {
            Some(shape) => Ok(Some(shape)),
            None => self.opaque(term, context),
        }
    }

    pub(super) fn number(&mut self, term: &'a Term, context: &Context<'a>) -> Evaluated<Option<Node>> {
        Ok(self.compile(term, context)?.and_then(|shape| shape.number()))
    }

    fn all(&mut self, terms: &'a [Term], context: &Context<'a>) -> Evaluated<Option<Vec<Shape>>> {
        terms.iter().map(|term| self.compile(term, context)).collect()
    }

    pub(super) fn constant(&mut self, value: &Operand) -> Option<Shape> {
        match value {
            Operand::Number(number) => Some(Shape::Number(self.tape.constant(number.clone()))),
            Operand::Truth(truth, _) => Some(Shape::Truth(self.tape.exact(u8::from(*truth)))),
            Operand::List(entries) => entries.iter().map(|e| self.constant(e)).collect::<Option<_>>().map(Shape::List),
            Operand::Infinite { .. } | Operand::Object(_) => None,
        }
    }

    fn structure(&mut self, term: &'a Term, context: &Context<'a>) -> Compiled {
        Ok(match &term.kind {
            TermKind::Number(_) | TermKind::Pi | TermKind::Infinity => None,
            TermKind::Variable(name) => context.find(name).cloned(),
            TermKind::Negate(inner) => need!(self.compile(inner, context)?).map(&mut |a| self.tape.push(Op::Negate(a))),
            TermKind::Not(inner) => {
                let test = need!(need!(self.compile(inner, context)?).truth());
                Some(Shape::Truth(self.tape.push(Op::Test(Relation::Equal, test))))
            }
            TermKind::Binary(operator, left, right) => {
                let left = need!(self.compile(left, context)?);
                if *operator == Operator::Multiply
                    && let Some(row) = self.row_times_exponential(&left, right, context)?
                {
                    return Ok(Some(row));
                }
                let right = need!(self.compile(right, context)?);
                self.operate(*operator, &left, &right)
            }
            TermKind::Chain(first, links) => self.chain(first, links, context)?,
            TermKind::If(parts) => self.choose(parts, context)?,
            TermKind::List(entries) => self.all(entries, context)?.map(Shape::List),
            TermKind::Index(list, indices) => {
                indices.iter().try_fold(need!(self.compile(list, context)?), |shape, index| {
                    let Shape::List(entries) = shape else { return None };
                    entries.into_iter().nth(usize::try_from(context.whole_number(index)? - 1).ok()?)
                })
            }
            TermKind::Call(Builtin::Function(function), arguments) => {
                let arguments = need!(self.all(arguments, context)?);
                self.function(*function, &arguments).map(Shape::Number)
            }
            TermKind::Call(Builtin::Algebra(function), arguments) => {
                self.matrix_function(*function, &arguments[0], context)?
            }
            TermKind::Call(Builtin::OfLaw(quantity), arguments) => self.law_quantity(*quantity, arguments, context)?,
            TermKind::Call(..) => None,
            TermKind::Bind { binder, body, variables, arguments } => {
                self.bind(*binder, body, variables, arguments, context)?
            }
            TermKind::Let(bindings, body) => {
                let mut inner = context.clone();
                for (name, value) in bindings {
                    inner = match context.constant(value) {
                        Some(value) => inner.with_constant(name, value),
                        None => inner.with_varying(name, need!(self.compile(value, context)?)),
                    };
                }
                self.compile(body, &inner)?
            }
        })
    }

    fn operate(&mut self, operator: Operator, left: &Shape, right: &Shape) -> Option<Shape> {
        let tape = &mut *self.tape;
        match (operator, left, right) {
            (Operator::Add, ..) => left.zip(right, &mut |a, b| tape.add(a, b)),
            (Operator::Subtract, ..) => left.zip(right, &mut |a, b| tape.subtract(a, b)),
            (Operator::Multiply, Shape::Number(a), _) => right.map(&mut |b| tape.multiply(*a, b)),
            (Operator::Multiply, _, Shape::Number(b)) => left.map(&mut |a| tape.multiply(a, *b)),
            (Operator::Multiply, ..) => self.matrix_product(left, right),
            (Operator::Divide, ..) => {
                let divisor = right.number()?;
                left.map(&mut |a| tape.push(Op::Divide(a, divisor)))
            }
            (Operator::Power, Shape::Number(base), _) => Some(Shape::Number(tape.power(*base, right.number()?))),
            (Operator::Power, ..) => self.matrix_power(left, right.number()?),
            (Operator::And | Operator::Or, ..) => {
                let (a, b) = (left.truth()?, right.truth()?);
                Some(Shape::Truth(tape.push(Op::Select(if operator == Operator::And { [a, b, a] } else { [a, a, b] }))))
            }
        }
    }

    fn compare(&mut self, a: Node, relation: Relation, b: Node) -> Node {
        let difference = self.tape.subtract(a, b);
        self.tape.push(Op::Test(relation, difference))
    }

    fn chain(&mut self, first: &'a Term, links: &'a [(Relation, Term)], context: &Context<'a>) -> Compiled {
        let (mut left, mut all) = (need!(self.number(first, context)?), None);
        for (relation, term) in links {
            let right = need!(self.number(term, context)?.filter(|_| *relation != Relation::About));
            let link = self.compare(left, *relation, right);
            (left, all) = (right, Some(all.map_or(link, |all| self.tape.push(Op::Select([all, link, all])))));
        }
        Ok(all.map(Shape::Truth))
    }

    fn choose(&mut self, [test, yes, no]: &'a [Term; 3], context: &Context<'a>) -> Compiled {
        if let Some(Operand::Truth(truth, _)) = context.constant(test) {
            return self.compile(if truth { yes } else { no }, context);
        }
        let test = need!(need!(self.compile(test, context)?).truth());
        let (yes, no) = (need!(self.compile(yes, context)?), need!(self.compile(no, context)?));
        Ok(yes.zip(&no, &mut |yes, no| self.tape.push(Op::Select([test, yes, no]))))
    }

    fn function(&mut self, function: Function, arguments: &[Shape]) -> Option<Node> {
        let numbers = |shapes: &[Shape]| shapes.iter().map(Shape::number).collect::<Option<Vec<_>>>();
        let relation = match function {
            Function::Min => Relation::Less,
            Function::Max => Relation::Greater,
            _ => return Some(self.tape.push(Op::Function(function, numbers(arguments)?))),
        };
        let candidates = if let [Shape::List(entries)] = arguments { numbers(entries)? } else { numbers(arguments)? };
        candidates.into_iter().reduce(|a, b| {
            let test = self.compare(a, relation, b);
            self.tape.push(Op::Select([test, a, b]))
        })
    }

    fn bind(
        &mut self,
        binder: Binder,
        body: &'a Term,
        variables: &[Symbol],
        arguments: &'a [Term],
        context: &Context<'a>,
    ) -> Compiled {
        let whole = |place: usize| context.whole_number(&arguments[place]);
        let mut entry = |compiler: &mut Self, inner: &Context<'a>| compiler.compile(body, inner);
        Ok(match binder {
            Binder::Vector => self.unroll(&variables[0], 1, need!(whole(0)), context, &mut entry)?.map(Shape::List),
            Binder::Matrix => {
                let columns = need!(whole(1));
                let mut row = |compiler: &mut Self, inner: &Context<'a>| {
                    Ok(compiler.unroll(&variables[1], 1, columns, inner, &mut entry)?.map(Shape::List))
                };
                self.unroll(&variables[0], 1, need!(whole(0)), context, &mut row)?.map(Shape::List)
            }
            Binder::Sum | Binder::Prod => {
                let terms = need!(self.unroll(&variables[0], need!(whole(0)), need!(whole(1)), context, &mut entry)?);
                self.fold(if binder == Binder::Sum { Operator::Add } else { Operator::Multiply }, &terms)
            }
            Binder::Integral if matches!(self.domain, Domain::Complex) => {
                let ends = [need!(self.number(&arguments[0], context)?), need!(self.number(&arguments[1], context)?)];
                let variable = self.tape.push(Op::Variable);
                let inner = context.clone().with_varying(&variables[0], Shape::Number(variable));
                need!(self.compile(body, &inner)?).map(&mut |body| self.tape.push(Op::Path { body, variable, ends }))
            }
            _ => None,
        })
    }

    fn unroll(
        &mut self,
        index: &Symbol,
        first: i64,
        last: i64,
        context: &Context<'a>,
        entry: &mut dyn FnMut(&mut Self, &Context<'a>) -> Compiled,
    ) -> Evaluated<Option<Vec<Shape>>> {
        let each = |k| match last - first < MOST_UNROLLED && self.tape.ops.len() < LONGEST_TAPE {
            true => entry(self, &context.clone().with_constant(index, Number::exact(k).into())),
            false => Ok(None),
        };
        (first..=last).map(each).collect()
    }

    fn fold(&mut self, operator: Operator, terms: &[Shape]) -> Option<Shape> {
        match terms {
            [] => Some(Shape::Number(self.tape.exact(u8::from(operator == Operator::Multiply)))),
            [only] => Some(only.clone()),
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                let (left, right) = (self.fold(operator, left)?, self.fold(operator, right)?);
                self.operate(operator, &left, &right)
            }
        }
    }
}
