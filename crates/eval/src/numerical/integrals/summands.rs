//! A body multiplied out into a sum of products.
//!
//! A mixture has a mode for each component, and a coarse grid may show only the greatest. One
//! product has a single mode if its factors are log-concave, and any grid shows where that lies.

use ruincheck_syntax::builtin::Function;

use super::tape::{Node, Op, Tape};

/// A product of two sums with more terms than this is multiplied out by the longer one only.
const MOST_CROSS_TERMS: usize = 256;

/// Factors that vary, each with its exponent. Constant ones do not move a mode.
pub(super) type Summand = Vec<(Node, f64)>;

/// The operands whose summands go into those of the operation, and the exponent that they get.
/// The cross terms of a power are left out, as none exceeds the greatest of the others.
fn distributed(tape: &Tape, node: Node) -> (Vec<Node>, f64) {
    let constant = |node: Node| tape.as_constant(node).map_or(0.0, |number| number.estimate.to_f64());
    match tape.ops[node] {
        _ if tape.lines[node].is_some() => (Vec::new(), 1.0),
        Op::Add(a, b) | Op::Multiply(a, b) | Op::Select([_, a, b]) => (vec![a, b], 1.0),
        Op::Negate(a) | Op::Divide(a, _) => (vec![a], 1.0),
        Op::Function(Function::Abs, ref a) => (a.clone(), 1.0),
        Op::Function(Function::Sqrt, ref a) => (a.clone(), 0.5),
        Op::WholePower(a, exponent @ 1..) => (vec![a], exponent as f64),
        Op::Power(a, b) if constant(b) > 0.0 => (vec![a], constant(b)),
        _ => (Vec::new(), 1.0),
    }
}

/// The summands of each output, of each section of a nested binder, and of each sum inside another function.
pub(super) fn summands(tape: &Tape) -> Vec<Vec<Summand>> {
    let mut of_node: Vec<Vec<Summand>> = Vec::with_capacity(tape.ops.len());
    let (mut is_used, mut is_distributed) = (vec![false; tape.ops.len()], vec![false; tape.ops.len()]);
    for (node, op) in tape.ops.iter().enumerate() {
        let (operands, exponent) = distributed(tape, node);
        op.operands().into_iter().for_each(|operand| is_used[operand] = true);
        operands.iter().for_each(|&operand| is_distributed[operand] = true);
        let whole = |node: Node, exponent: f64| vec![Vec::from_iter(varies(tape, node).then_some((node, exponent)))];
        of_node.push(match *op {
            _ if operands.is_empty() => whole(node, 1.0),
            Op::Multiply(a, b) => {
                let (long, short) = if of_node[a].len() < of_node[b].len() { (b, a) } else { (a, b) };
                match of_node[a].len() * of_node[b].len() > MOST_CROSS_TERMS {
                    true => products(&of_node[long], &whole(short, 1.0)),
                    false => products(&of_node[a], &of_node[b]),
                }
            }
            Op::Divide(a, b) => products(&of_node[a], &whole(b, -1.0)),
            _ => {
                let raised = |summand: &Summand| summand.iter().map(|&(node, own)| (node, own * exponent)).collect();
                let mut all: Vec<Summand> = operands.iter().flat_map(|&a| of_node[a].iter().map(raised)).collect();
                all.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
                all.dedup();
                all
            }
        });
    }
    // A slow part whose entries were replaced by constants is unused too, and must not be computed.
    let is_number = |node: Node| !matches!(tape.ops[node], Op::Opaque(_) | Op::Flow(..));
    let is_watched =
        |node: &Node| is_number(*node) && !is_distributed[*node] && (!is_used[*node] || of_node[*node].len() > 1);
    (0..tape.ops.len()).filter(is_watched).map(|node| of_node[node].clone()).collect()
}

/// A constant or a power of a linear function has no mode.
pub(super) fn may_peak(tape: &Tape, summand: &Summand) -> bool {
    summand.len() > 1 || summand.iter().any(|&(node, _)| tape.lines[node].is_none())
}

fn varies(tape: &Tape, node: Node) -> bool {
    tape.as_constant(node).is_none()
}

fn products(left: &[Summand], right: &[Summand]) -> Vec<Summand> {
    left.iter().flat_map(|a| right.iter().map(move |b| [&a[..], b].concat())).collect()
}
