//! Integrals. The integrand reaches to the differential; where that comes first, or stands in a
//! numerator, to the end of the term.

use super::cursor::{Cursor, Scripts};
use super::factor::is_positive_part;
use super::spelling::{joined_differential, only_variable, variable};
use super::{Read, Reader, ambiguous, negate};
use crate::latex::typeset::{Font, Gap, Kind, Node, span_of};
use crate::{Expr, Operator, Problem, Span, Symbol};

/// A `dx` among some nodes.
struct Differential {
    variable: Symbol,
    /// The `F` of `dF(x)` or `F(dx)`.
    measure: Option<Symbol>,
    at: usize,
    length: usize,
    is_upright: bool,
}

impl Reader<'_> {
    pub(super) fn integral(&mut self, sign: Span, cursor: &mut Cursor<'_>) -> Read {
        let limits = cursor.limits()?;
        let head = cursor.since(sign);
        let ends = self.ends(limits, head)?;
        let side = &cursor.rest[..cursor.rest.iter().position(Node::is_relation).unwrap_or(cursor.rest.len())];
        self.spend(side.len(), head)?;
        let (at, differential) = self.own_differential(side, head)?;
        let (mut integrand, after) = (side[..at].to_vec(), at + differential.length);
        let end = match &side[at].kind {
            Kind::Fraction(upper, lower) => {
                self.refuse_measure(&differential, upper)?;
                let kind = Kind::Fraction(without(upper, &differential), lower.clone());
                let end = term_end(side, at + 1);
                integrand.push(Node { kind, ..side[at] });
                integrand.extend_from_slice(&side[at + 1..end]);
                end
            }
            _ if at == 0 => {
                let end = term_end(side, after);
                integrand = without(&side[..end], &differential);
                end
            }
            _ => after,
        };
        if !matches!(side[at].kind, Kind::Fraction(..)) {
            self.refuse_measure(&differential, side)?;
        }
        integrand.pop_if(|last| last.is('*'));
        let mut body = self.binding(&differential.variable, |reader| reader.value(&integrand, head))?;
        if let Some(measure) = &differential.measure {
            let span = span_of(&side[at..after.min(end)], head);
            body = Expr::binary(Operator::Multiply, body, self.density(measure, &differential.variable, span)?);
        }
        cursor.take(end);
        self.bind("integral", body, &differential.variable, ends, cursor.since(sign))
    }

    /// Two limits, an interval, `\mathbb{R}` or `\mathbb{R}_+`.
    fn ends(&mut self, limits: Scripts<'_>, head: Span) -> Read<Vec<Expr>> {
        Ok(match (limits.sub, limits.sup) {
            (Some(from), Some(to)) => vec![self.value(from, head)?, self.value(to, head)?],
            (Some([set]), None) if set.is_real_line() => vec![negate(self.infinity(head)?, head), self.infinity(head)?],
            (Some([set, mark]), None) if set.is_real_line() && is_positive_part(mark) => {
                vec![Expr::number(0, head), self.infinity(head)?]
            }
            (Some([set @ Node { kind: Kind::Group(..), .. }]), None) => {
                let (from, to) = self.interval(set)?;
                vec![from.0, to.0]
            }
            _ => return Err(Problem::new("an integral needs both limits", head).with_help("write `\\int_a^b`")),
        })
    }

    /// The first differential that no inner integral claims, with the node that holds it.
    fn own_differential(&self, nodes: &[Node], head: Span) -> Read<(usize, Differential)> {
        let mut found: Vec<_> = (0..nodes.len()).filter_map(|at| Some((at, held_at(nodes, at)?))).collect();
        if self.is_declared("d") {
            if found.iter().any(|(_, differential)| differential.is_upright) {
                found.retain(|(_, differential)| differential.is_upright);
            } else if found.len() > 1 + nodes.iter().filter(|node| node.is('∫')).count() {
                return Err(ambiguous("a `d` may be a factor or a differential", head, "write `\\mathrm{d}x`"));
            }
        }
        let (mut inner, mut scanned) = (0, 0);
        for (claimed, (at, differential)) in found.into_iter().enumerate() {
            inner += nodes[scanned..at].iter().filter(|node| node.is('∫')).count();
            scanned = at;
            if inner == claimed {
                return Ok((at, differential));
            }
        }
        Err(Problem::new("this integral has no differential", head).with_help("end it with `dx`"))
    }

    /// `dx^2` and `dF(2x)` are not the differential of a variable.
    fn refuse_measure(&self, differential: &Differential, nodes: &[Node]) -> Read<()> {
        let name = &differential.variable;
        let is_function = self.is_function(name) || name.starts_with(char::is_uppercase);
        match nodes.get(differential.at + differential.length) {
            Some(next) if next.is_script() || (is_function && next.bracketed().is_some()) => {
                let span = nodes[differential.at].span.through(next.span);
                let problem = Problem::new("only the differential of a variable can be read", span);
                Err(problem.with_help("integrate against a law with `expectation(e, x, law)`"))
            }
            _ => Ok(()),
        }
    }
}

/// The differential that starts at `at`, or stands in the numerator there.
fn held_at(nodes: &[Node], at: usize) -> Option<Differential> {
    match &nodes[at].kind {
        Kind::Fraction(upper, lower) if differential_at(lower, 0).is_none() => {
            let is_one_term = !upper.iter().skip(1).any(|node| node.is_any("+-∫"));
            (0..upper.len())
                .rev()
                .find_map(|at| differential_at(upper, at))
                .filter(|_| is_one_term && !upper[0].is('∫'))
        }
        _ => differential_at(nodes, at),
    }
}

fn differential_at(nodes: &[Node], at: usize) -> Option<Differential> {
    let Kind::Letter(letter, font) = &nodes.get(at)?.kind else { return None };
    let is_upright = *font == Font::Upright;
    let mut cursor = Cursor::new(&nodes[at + 1..], nodes[at].span);
    let is_measure = |name: &Symbol| name.starts_with(char::is_uppercase);
    let (variable, measure) = if is_measure(letter) {
        cursor = Cursor::new(&nodes[at..], nodes[at].span);
        let (measure, inside) = (variable(&mut cursor)?, cursor.bracket()?);
        let inner = differential_at(inside, 0).filter(|it| it.length == inside.len() && it.measure.is_none())?;
        (inner.variable, Some(measure))
    } else {
        let name = if &**letter == "d" { variable(&mut cursor) } else { joined_differential(&nodes[at]) }?;
        match cursor.peek_bracket().and_then(only_variable).filter(|_| is_measure(&name)) {
            Some(variable) => (variable, cursor.bracket().map(|_| name)),
            None => (name, None),
        }
    };
    Some(Differential { variable, measure, at, length: nodes.len() - at - cursor.rest.len(), is_upright })
}

/// `nodes` without their differential, which leaves 1 where nothing else would stand.
fn without(nodes: &[Node], differential: &Differential) -> Vec<Node> {
    let (before, after) = (&nodes[..differential.at], &nodes[differential.at + differential.length..]);
    let bare = before.last().is_none_or(Node::is_operator) && after.first().is_none_or(Node::is_operator);
    let one = Node { kind: Kind::Digit('1'), span: nodes[differential.at].span, gap: Gap::Typed };
    before.iter().cloned().chain(bare.then_some(one)).chain(after.iter().cloned()).collect()
}

/// Where the term that goes on at `start` ends.
fn term_end(nodes: &[Node], start: usize) -> usize {
    let ends = |&at: &usize| nodes[at].is_any(",;") || (nodes[at].is_any("+-") && !nodes[at - 1].is_any("*/"));
    (start..nodes.len()).find(ends).unwrap_or(nodes.len())
}
