//! The body of a binder as a list of operations on numbers, in which all that is free of the
//! variable has been worked out. Unlike a term, it shows every intermediate value.

use std::cell::Cell;
use std::sync::Arc;

use ruincheck_law::Law;
use ruincheck_numeric::{Ball, Basis};
use ruincheck_syntax::Relation;
use ruincheck_syntax::builtin::{Function, LawQuantity};

use super::flow::Flow;
use super::opaque::Opaque;
use crate::numerical::{Body, Number, Operand, Precision, Stop};

/// The place of an operation on the tape, after those of its operands.
pub(super) type Node = usize;

pub(super) const VARIABLE: Node = 0;

pub(super) enum Op<'a> {
    /// The binder's own variable, or that of a [`Op::Path`].
    Variable,
    /// With its enclosure at the working precision.
    Constant(Number, Ball),
    Negate(Node),
    Add(Node, Node),
    Multiply(Node, Node),
    Divide(Node, Node),
    WholePower(Node, i64),
    Power(Node, Node),
    Function(Function, Vec<Node>),
    /// 1 if the node stands in this relation to zero, and else 0.
    Test(Relation, Node),
    /// A test and two branches, of which only one is evaluated.
    Select([Node; 3]),
    Law(LawQuantity, Arc<Law>, Node),
    /// A row times e^(A·node). Its entries follow it.
    Flow(Flow, Node),
    /// Left to the evaluator of terms. Its entries follow it.
    Opaque(Opaque<'a>),
    /// One result of the operation at this node.
    Entry(Node),
    /// An integral in the complex plane.
    Path {
        body: Node,
        variable: Node,
        ends: [Node; 2],
    },
    /// A constant without a value, which matters only where it is needed.
    Failed(Stop),
}

impl Op<'_> {
    pub(super) fn operands(&self) -> Vec<Node> {
        match *self {
            Self::Variable | Self::Constant(..) | Self::Failed(_) => Vec::new(),
            Self::Negate(a) | Self::WholePower(a, _) | Self::Test(_, a) => vec![a],
            Self::Law(_, _, a) | Self::Flow(_, a) | Self::Entry(a) => vec![a],
            Self::Add(a, b) | Self::Multiply(a, b) | Self::Divide(a, b) | Self::Power(a, b) => vec![a, b],
            Self::Function(_, ref nodes) => nodes.clone(),
            Self::Select(nodes) => nodes.to_vec(),
            Self::Opaque(ref opaque) => opaque.inputs(),
            Self::Path { body, ends: [from, to], .. } => vec![body, from, to],
        }
    }
}

/// A value of the language, with a node for each of its numbers.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Number(Node),
    Truth(Node),
    List(Vec<Shape>),
}

impl Shape {
    pub(super) fn list(nodes: impl IntoIterator<Item = Node>) -> Self {
        Self::List(nodes.into_iter().map(Self::Number).collect())
    }

    pub(super) fn nodes(&self) -> Vec<Node> {
        match self {
            Self::Number(node) | Self::Truth(node) => vec![*node],
            Self::List(entries) => entries.iter().flat_map(Self::nodes).collect(),
        }
    }

    /// A list of one entry acts as that entry.
    pub(super) fn number(&self) -> Option<Node> {
        match self {
            Self::Number(node) => Some(*node),
            Self::List(entries) if entries.len() == 1 => entries[0].number(),
            _ => None,
        }
    }

    pub(super) fn truth(&self) -> Option<Node> {
        if let Self::Truth(node) = self { Some(*node) } else { None }
    }

    /// `None` unless it is made of numbers.
    pub(super) fn map(&self, f: &mut impl FnMut(Node) -> Node) -> Option<Self> {
        self.zip(self, &mut |node, _| f(node))
    }

    /// `None` unless both are made of numbers, in one shape.
    pub(super) fn zip(&self, other: &Self, f: &mut impl FnMut(Node, Node) -> Node) -> Option<Self> {
        match (self, other) {
            (Self::List(ours), Self::List(theirs)) if ours.len() == theirs.len() => {
                ours.iter().zip(theirs).map(|(a, b)| a.zip(b, f)).collect::<Option<_>>().map(Self::List)
            }
            _ => Some(Self::Number(f(self.number()?, other.number()?))),
        }
    }

    /// The value of this shape whose numbers come from `value`, in the order of [`Self::nodes`].
    pub(super) fn fill(&self, value: &mut impl FnMut(Node) -> Number) -> Operand {
        match self {
            Self::Number(node) => value(*node).into(),
            Self::Truth(node) => Operand::Truth(!value(*node).is_zero(), Basis::Estimated),
            Self::List(entries) => Operand::List(entries.iter().map(|entry| entry.fill(value)).collect()),
        }
    }
}

/// slope·x + intercept.
#[derive(Clone)]
pub(super) struct Line {
    pub(super) slope: Number,
    pub(super) intercept: Number,
}

/// A value of a node at which something that depends on it changes its character.
#[derive(Clone)]
pub(super) struct Level {
    pub(super) node: Node,
    pub(super) at: Number,
    /// How far the node moves while the change takes place: 0 for a kink, a jump or a pole.
    pub(super) width: f64,
}

pub(super) struct Tape<'a> {
    pub(super) body: Body<'a>,
    pub(super) ops: Vec<Op<'a>>,
    /// For the nodes that are linear in the variable.
    pub(super) lines: Vec<Option<Line>>,
    /// Those that cannot be read off the operations.
    pub(super) levels: Vec<Level>,
    /// The weakest basis of any number that was used, and of sampling itself.
    pub(super) basis: Cell<Basis>,
}

impl<'a> Tape<'a> {
    pub(super) fn new(body: &Body<'a>) -> Self {
        let identity = Line { slope: Number::exact(1), intercept: Number::exact(0) };
        let (ops, lines) = (vec![Op::Variable], vec![Some(identity)]);
        Self { body: body.clone(), ops, lines, levels: Vec::new(), basis: Basis::Estimated.into() }
    }

    pub(super) fn precision(&self) -> Precision {
        self.body.evaluator.precision
    }

    pub(super) fn rest_on(&self, basis: Basis) {
        self.basis.set(self.basis.get().max(basis));
    }

    pub(super) fn push(&mut self, op: Op<'a>) -> Node {
        let line = self.line_of(&op);
        let op = match &line {
            Some(Line { slope, intercept }) if slope.is_zero() => {
                self.rest_on(intercept.basis());
                Op::Constant(intercept.clone(), intercept.ball(self.body.bits()))
            }
            _ => op,
        };
        self.ops.push(op);
        self.lines.push(line);
        self.ops.len() - 1
    }

    fn line_of(&self, op: &Op) -> Option<Line> {
        let precision = self.precision();
        let line = |node: Node| self.lines[node].as_ref();
        let map = |node: Node, f: &dyn Fn(&Number) -> Option<Number>| {
            Some(Line { slope: f(&line(node)?.slope)?, intercept: f(&line(node)?.intercept)? })
        };
        let scaled = |node: Node, factor: Node| {
            let factor = self.as_constant(factor)?;
            map(node, &|part| part.times(factor, precision).bounded().ok())
        };
        match *op {
            Op::Constant(ref number, _) => Some(Line { slope: Number::exact(0), intercept: number.clone() }),
            Op::Negate(a) => map(a, &|part| Some(part.negated())),
            Op::Add(a, b) => line(a).zip(line(b)).map(|(a, b)| Line {
                slope: a.slope.plus(&b.slope, precision),
                intercept: a.intercept.plus(&b.intercept, precision),
            }),
            Op::Multiply(a, b) => scaled(a, b).or_else(|| scaled(b, a)),
            Op::Divide(a, b) => self.as_constant(b).and_then(|b| map(a, &|part| part.over(b, precision).ok())),
            _ => None,
        }
    }

    /// Pushes an operation with several results, and gives their nodes.
    pub(super) fn push_group(&mut self, op: Op<'a>, count: usize) -> Vec<Node> {
        let group = self.push(op);
        (0..count).map(|_| self.push(Op::Entry(group))).collect()
    }

    pub(super) fn constant(&mut self, number: Number) -> Node {
        self.push(Op::Constant(number, Ball::zero(self.body.bits())))
    }

    pub(super) fn exact(&mut self, value: impl Into<rug::Rational>) -> Node {
        self.constant(Number::exact(value))
    }

    pub(super) fn as_constant(&self, node: Node) -> Option<&Number> {
        if let Op::Constant(number, _) = &self.ops[node] { Some(number) } else { None }
    }

    pub(super) fn is_zero(&self, node: Node) -> bool {
        self.as_constant(node).is_some_and(Number::is_zero)
    }

    pub(super) fn add(&mut self, a: Node, b: Node) -> Node {
        match (self.is_zero(a), self.is_zero(b)) {
            (true, _) => b,
            (_, true) => a,
            _ => self.push(Op::Add(a, b)),
        }
    }

    pub(super) fn subtract(&mut self, a: Node, b: Node) -> Node {
        let negated = self.push(Op::Negate(b));
        self.add(a, negated)
    }

    pub(super) fn multiply(&mut self, a: Node, b: Node) -> Node {
        self.push(Op::Multiply(a, b))
    }

    pub(super) fn scale(&mut self, node: Node, factor: Number) -> Node {
        let factor = self.constant(factor);
        self.multiply(factor, node)
    }

    pub(super) fn call(&mut self, function: Function, argument: Node) -> Node {
        self.push(Op::Function(function, vec![argument]))
    }

    pub(super) fn power(&mut self, base: Node, exponent: Node) -> Node {
        if let Some(whole) = self.as_constant(exponent).and_then(|exponent| exponent.as_integer()?.to_i32()) {
            self.push(Op::WholePower(base, whole.into()))
        } else if self.as_constant(base).is_some_and(|base| base.ball(53).is_positive()) {
            let log = self.as_constant(base).map(|base| base.ball(2 * self.body.bits()).ln());
            let exponent = log.map_or(exponent, |log| self.scale(exponent, Number::enclosed(log, Basis::Proven)));
            self.call(Function::Exp, exponent)
        } else {
            self.push(Op::Power(base, exponent))
        }
    }

    /// Added in pairs, which keeps the tape shallow.
    pub(super) fn sum(&mut self, terms: &[Node]) -> Node {
        match *terms {
            [] => self.exact(0),
            [only] => only,
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                let (left, right) = (self.sum(left), self.sum(right));
                self.add(left, right)
            }
        }
    }

    /// Σ aᵢbᵢ, without the terms that are zero.
    pub(super) fn dot(&mut self, a: &[Node], b: &[Node]) -> Node {
        let pairs: Vec<_> = a.iter().zip(b).filter(|&(&a, &b)| !self.is_zero(a) && !self.is_zero(b)).collect();
        let terms: Vec<Node> = pairs.into_iter().map(|(&a, &b)| self.multiply(a, b)).collect();
        self.sum(&terms)
    }

    /// For each node, whether it or any that it depends on passes the test.
    pub(super) fn depends_on(&self, test: impl Fn(Node, &Op) -> bool) -> Vec<bool> {
        let mut depends: Vec<bool> = Vec::with_capacity(self.ops.len());
        for (node, op) in self.ops.iter().enumerate() {
            depends.push(test(node, op) || op.operands().into_iter().any(|operand| depends[operand]));
        }
        depends
    }

    /// For each node, whether it depends on a function that repeats itself.
    pub(super) fn periodic_nodes(&self) -> Vec<bool> {
        use Function::{Cos, Floor, Sin, Tan};
        self.depends_on(|_, op| matches!(op, Op::Function(Sin | Cos | Tan | Floor, _)))
    }

    /// For each node, whether it goes, directly or not, into one of the operands that `chosen` names.
    pub(super) fn goes_into(&self, chosen: impl Fn(&Op) -> Vec<Node>) -> Vec<bool> {
        let mut marked = vec![false; self.ops.len()];
        for (node, op) in self.ops.iter().enumerate().rev() {
            let operands = if marked[node] { op.operands() } else { chosen(op) };
            operands.into_iter().for_each(|operand| marked[operand] = true);
        }
        marked
    }
}
