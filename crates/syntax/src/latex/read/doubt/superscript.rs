//! Superscripts that may be powers, derivatives, convolution powers, factorial powers or labels.

use super::{Doubt, own_variable};
use crate::ambiguity::{Alternative, Notice};
use crate::latex::read::spelling::spell;
use crate::latex::read::{Read, Reader};
use crate::latex::typeset::{Bracket, Font, Kind, Node};
use crate::scope::Rank;
use crate::{Expr, ExprKind, Span, Symbol};

const POWER: &str = "a power";
const DERIVATIVE: &str = "the order of a derivative";
const LABEL: &str = "a label, which changes nothing";
const CONVOLUTION: &str = "a convolution power";
/// In these, `f` is a function of the variable `v`, `x` is its argument and `n` the superscript.
const OF_ORDER: &str = "at(diff(f, v, n), v, x)";

fn in_round_brackets(script: &[Node]) -> Option<&[Node]> {
    match script {
        [Node { kind: Kind::Group(Bracket::Round, inside, Bracket::Round), .. }] => Some(inside),
        _ => None,
    }
}

fn is_constant(expr: &Expr) -> bool {
    !matches!(expr.kind, ExprKind::Name(_) | ExprKind::Call(..)) && expr.children().into_iter().all(is_constant)
}

/// A call as a function of the templates' `v` in its last argument, and that argument.
fn in_last_argument(call: &Expr) -> Option<(Expr, Expr)> {
    let mut function = call.clone();
    let ExprKind::Call(_, arguments) = &mut function.kind else { return None };
    let point = std::mem::replace(&mut arguments.last_mut()?.value, Expr::name(own_variable("v"), call.span));
    Some((function, point))
}

/// What a function is to its law, which decides what its convolution is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Density,
    Distribution,
    Tail,
}

impl Role {
    /// The template of the convolution power, by quadrature for an order of 2 or 3, and otherwise by transforms.
    fn convolution(self, order: Option<u32>, has_law: bool) -> Option<String> {
        let f = if self == Self::Tail { "(1 - f)" } else { "f" };
        let once_more = |power: String| match self {
            Self::Density => format!("at(integral(at({power}, v, w - y)*at(f, v, y), y, 0, w), w, v)"),
            _ => format!(
                "at(at({f}, v, 0)*at({power}, v, w) + integral(at({power}, v, w - y)*at(diff({f}, v), v, y), y, 0, w), w, v)"
            ),
        };
        let power = match (order, self) {
            (Some(n @ 2..=3), _) => format!("at({}, v, x)", (1..n).fold(f.to_owned(), |power, _| once_more(power))),
            (_, Self::Density) => return None,
            _ if has_law => "inverse_laplace(mgf(law, -s)^n/s, s, x)".into(),
            (Some(_), _) => format!("inverse_laplace((s*laplace({f}, v, s))^n/s, s, x)"),
            (None, _) => return None,
        };
        Some(if self == Self::Tail { format!("1 - ({power})") } else { power })
    }
}

impl Reader<'_> {
    /// The law whose `cdf` or `survival` the function `name` is, and whether it is the last.
    fn law_behind(&self, name: &Symbol, span: Span) -> Option<(Expr, bool)> {
        self.parameters(name, 1).and_then(|_| self.law_of(name, span))
    }

    /// From the definition where that names a law, and otherwise from the letter.
    fn role(&self, name: &Symbol, span: Span) -> Role {
        match self.law_behind(name, span) {
            Some((_, true)) => Role::Tail,
            Some((_, false)) => Role::Distribution,
            None if !name.starts_with(['B', 'F', 'G', 'H', 'P']) => Role::Density,
            None if name.contains("_bar") => Role::Tail,
            None => Role::Distribution,
        }
    }

    pub(in crate::latex::read) fn is_distribution(&self, name: &Symbol, span: Span) -> bool {
        self.role(name, span) == Role::Distribution
    }

    /// The other readings of `script` on the `call` of a defined function.
    pub(in crate::latex::read) fn superscript_of_defined(
        &mut self,
        call: &Expr,
        script: &[Node],
    ) -> Read<Option<Expr>> {
        let (ExprKind::Call(name, arguments), span) = (&call.kind, call.span) else { return Ok(None) };
        if self.rank(call).is_array() || script.iter().any(|node| node.is('⊤')) {
            return Ok(None);
        }
        self.spend(call.size(), span)?;
        let (inside, function) = (in_round_brackets(script), in_last_argument(call));
        let (order, Some((function, point))) = (self.value_unnoted(inside.unwrap_or(script), span)?, function) else {
            return Ok(None);
        };
        let is_numeral = |n: u32| matches!(&order.kind, ExprKind::Number(it) if *it == n);
        let shown = if inside.is_some() { format!("({order})") } else { order.to_string() };
        let meaning = if inside.is_some() { DERIVATIVE } else { POWER };
        let mut doubt = Doubt::new(format!("the superscript `{shown}` on `{name}`"), meaning, span)
            .with("call", call)
            .with("f", &function)
            .with("x", &point)
            .with("n", &order);
        // `\psi^2(u)` is an ordinary square.
        let is_ordinary = inside.is_none() && is_constant(&order) && !is_numeral(0);
        let values = || arguments.iter().map(|argument| argument.value.clone());
        let sibling = spell(inside.unwrap_or(script)).map(|label| Symbol::from(format!("{name}_{label}")));
        let sibling = sibling.filter(|other| self.parameters(other, arguments.len()).is_some());
        let sibling = sibling.map(|other| (Expr::call(&other, values(), span), other));
        let widened = Expr::call(name, [order.clone()].into_iter().chain(values()), span);
        if let Some((call, other)) = &sibling {
            doubt = doubt.with("sibling", call).or(format!("a label, as in `{other}`"), "sibling");
        }
        if self.parameters(name, arguments.len() + 1).is_some() {
            doubt = doubt.with("widened", &widened).or_remotely("a first argument", "widened");
        }
        if is_ordinary && sibling.is_none() {
            doubt = doubt.noticed(Notice::IfDecisive);
        }
        let is_member = is_of_family(name, arguments.len());
        if !is_ordinary || (is_member && matches!(order.kind, ExprKind::Number(_)) && !is_numeral(1)) {
            doubt = doubt.or(LABEL, "call");
        }
        if inside.is_some() && !is_numeral(1) {
            doubt = doubt.or_remotely(POWER, "call^n");
        } else if inside.is_none() && !is_constant(&order) {
            doubt = doubt.or_remotely(DERIVATIVE, OF_ORDER);
        }
        let (role, law) = (self.role(name, span), self.law_behind(name, span).map(|law| law.0));
        let numeral = (2..=9).find(|&n| is_numeral(n));
        if (numeral.is_some() || !is_constant(&order))
            && (inside.is_some() || role == Role::Distribution)
            && let Some(template) = role.convolution(numeral, law.is_some())
        {
            doubt.parts.extend(law.as_ref().map(|law| ("law", law)));
            // Of a distribution function, it is a likelier meaning than a high derivative.
            let is_remote = inside.is_none() || numeral.is_none_or(|n| n <= 3);
            doubt = doubt.or_else(Alternative { meaning: CONVOLUTION.into(), is_remote }, template);
        }
        self.chosen(doubt)
    }

    /// The other reading of `\Gamma^{(n)}(a)` and `f(x)^{(n)}`.
    fn superscript_of_call(&mut self, name: &str, call: &Expr, order: &Expr, span: Span) -> Read<Option<Expr>> {
        self.spend(call.size(), span)?;
        let Some((function, point)) = in_last_argument(call) else { return Ok(None) };
        let doubt = Doubt::new(format!("the superscript `({order})` on `{name}(…)`"), POWER, span);
        self.chosen(doubt.with("f", &function).with("x", &point).with("n", order).or_remotely(DERIVATIVE, OF_ORDER))
    }

    /// The other reading of `P^T`, where `T` is a number.
    pub(in crate::latex::read) fn transpose_or_power(
        &mut self,
        base: &Expr,
        script: &[Node],
        span: Span,
    ) -> Read<Option<Expr>> {
        let power = Expr::name("T", span);
        let is_number = self.is_declared("T") && self.rank(&power) == Rank::Number;
        if !is_number || !matches!(script[0].kind, Kind::Letter(_, Font::Italic)) || self.rank(base) != Rank::Matrix {
            return Ok(None);
        }
        let doubt = Doubt::new("the superscript `T` on a matrix", "the transpose", span).noticed(Notice::IfDecisive);
        self.chosen(doubt.with("A", base).with("T", &power).or_remotely(POWER, "A^T"))
    }

    /// The other readings of `i^{(12)}` and `(a)^{(n)}`, whose `script` was read as `order`.
    pub(in crate::latex::read) fn superscript_of_value(
        &mut self,
        base: &Expr,
        script: &[Node],
        order: &Expr,
        span: Span,
    ) -> Read<Option<Expr>> {
        if in_round_brackets(script).is_none() || is_constant(base) {
            return Ok(None);
        }
        if let ExprKind::Call(name, _) = &base.kind {
            return self.superscript_of_call(name, base, order, span);
        }
        let is_lone = matches!(order.kind, ExprKind::Name(_) | ExprKind::Number(_));
        let mut doubt = Doubt::new(format!("the superscript `({order})`"), POWER, span)
            .noticed(if is_lone { Notice::Always } else { Notice::IfDecisive })
            .with("a", base)
            .with("n", order)
            .or_remotely("a rising factorial", "prod(a + j, j, 0, n - 1)")
            .or_remotely("a falling factorial", "prod(a - j, j, 0, n - 1)");
        if matches!(base.kind, ExprKind::Name(_)) {
            doubt = doubt.or(LABEL, "a");
        }
        self.chosen(doubt)
    }

    /// Reads `nodes` ahead of the usual reading, which notes their ambiguities.
    fn value_unnoted(&mut self, nodes: &[Node], span: Span) -> Read {
        let noted = self.ambiguities.len();
        let value = self.value(nodes, span)?;
        self.spend(8 * value.size(), span)?;
        self.ambiguities.truncate(noted);
        Ok(value)
    }
}

/// Whether a function is one of a family, as `L_1(x)` or `L(k, x)`, whose members labels tell apart.
fn is_of_family(name: &str, arguments: usize) -> bool {
    arguments > 1 || name.split('_').skip(1).any(|part| !matches!(part, "bar" | "hat" | "tilde"))
}
