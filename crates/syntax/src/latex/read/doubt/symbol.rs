//! Symbols and brackets that books use in different ways.

use super::Doubt;
use crate::ambiguity::Notice;
use crate::latex::read::cursor::Cursor;
use crate::latex::read::{Read, Reader};
use crate::latex::typeset::{Bracket, Gap, Kind, Node};
use crate::scope::Rank;
use crate::{Expr, ExprKind, Operator, Span, Symbol};

const REGULARISED: &str = "the regularised lower incomplete Gamma function, `gamma_p(a, x)`";
const LOWER: &str = "the lower incomplete Gamma function, `gamma_lower(a, x)`";
const UPPER: &str = "the upper incomplete Gamma function, `gamma_upper(a, x)`";
const PRODUCT: &str = "a product";

/// Whether `expr` has no more than the four operations.
fn is_arithmetic(expr: &Expr) -> bool {
    !matches!(expr.kind, ExprKind::Call(..) | ExprKind::Factorial(_) | ExprKind::Binary(Operator::Power, ..))
        && expr.children().into_iter().all(is_arithmetic)
}

impl Reader<'_> {
    /// With a semicolon, actuarial texts mean the distribution function of the Gamma law.
    pub(in crate::latex::read) fn gamma_with_semicolon(
        &mut self,
        letter: &str,
        [a, x]: [&Expr; 2],
        span: Span,
    ) -> Read<Option<Expr>> {
        let is_lower = letter == "gamma";
        let doubt = Doubt::new(format!("`\\{letter}(a; x)`"), if is_lower { LOWER } else { UPPER }, span);
        let doubt = doubt.with("a", a).with("x", x).or(REGULARISED, "gamma_p(a, x)");
        self.chosen(if is_lower { doubt } else { doubt.or(LOWER, "gamma_lower(a, x)") })
    }

    /// `c(1 + x)`, where `c` is a value as well as a function.
    pub(in crate::latex::read) fn call_of_value(
        &mut self,
        name: &str,
        argument: &Expr,
        span: Span,
    ) -> Read<Option<Expr>> {
        let is_sum = matches!(argument.kind, ExprKind::Binary(Operator::Add | Operator::Subtract, ..));
        if !is_sum || !self.is_declared(name) {
            return Ok(None);
        }
        let value = Expr::name(name, span);
        let doubt = Doubt::new(format!("the value and function `{name}` before a bracket"), "a call", span);
        self.chosen(doubt.noticed(Notice::IfDecisive).with("c", &value).with("x", argument).or_remotely(PRODUCT, "c*x"))
    }

    /// `\psi(u - y)`, where `psi` is defined as a value that depends on `u`. Takes the bracket if it is an argument.
    pub(in crate::latex::read) fn value_as_function(
        &mut self,
        value: &Expr,
        cursor: &mut Cursor<'_>,
    ) -> Read<Option<Expr>> {
        let (ExprKind::Name(name), Some(Node { kind: Kind::Group(Bracket::Round, inside, _), span, gap: Gap::None })) =
            (&value.kind, cursor.peek())
        else {
            return Ok(None);
        };
        if self.bound.contains(name) || self.context.scope.value(name).is_none() || self.rank(value) != Rank::Number {
            return Ok(None);
        }
        let letters: Vec<_> = inside.iter().filter_map(Node::letter).collect();
        let inner = self.depends_on(value, &[])?;
        let Some(variable) = letters.into_iter().find(|letter| inner.contains(*letter)) else { return Ok(None) };
        let doubt = Doubt::new(format!("the value `{name}` before a bracket"), PRODUCT, value.span.through(*span));
        let (meaning, variable) = (format!("a function of `{variable}`"), Expr::name(variable, *span));
        // The bracket is read once only, here or as the next factor.
        let is_chosen = self.context.scope.choice(&doubt.ambiguity.notation) == Some(&meaning);
        let argument = if is_chosen { self.bracketed_values(cursor)?.remove(0) } else { variable.clone() };
        let doubt = doubt.noticed(Notice::IfDecisive).with("f", value).with("u", &variable).with("x", &argument);
        self.chosen(doubt.or_remotely(meaning, "at(f, u, x)"))
    }

    /// `[u/h]` and `\{ct\}`: brackets that grouping does not need may take the whole or the fractional part.
    pub(in crate::latex::read) fn needless_brackets(
        &mut self,
        open: Bracket,
        inside: &[Node],
        value: &Expr,
    ) -> Read<Option<Expr>> {
        let is_term = matches!(value.kind, ExprKind::Binary(Operator::Multiply | Operator::Divide, ..));
        let has_brackets = inside.iter().any(|node| node.bracketed().is_some());
        let has_slash = inside.iter().any(|node| node.is('/'));
        if !is_term || (has_brackets && !has_slash) || !is_arithmetic(value) || self.rank(value).is_array() {
            return Ok(None);
        }
        let is_tall = inside.iter().any(|node| matches!(node.kind, Kind::Fraction(..)));
        let (notation, meaning, template) = match open {
            Bracket::Square => ("`[…]` around one term", "the whole part", "floor(x)"),
            Bracket::Curly => ("`\\{…\\}` around one term", "the fractional part", "x - floor(x)"),
            _ => return Ok(None),
        };
        let notice = if is_tall { Notice::IfDecisive } else { Notice::Always };
        self.chosen(
            Doubt::new(notation, "brackets", value.span)
                .noticed(notice)
                .with("x", value)
                .or_remotely(meaning, template),
        )
    }

    /// `x_{(k)}` of a list.
    pub(in crate::latex::read) fn order_statistic(
        &mut self,
        list: &Expr,
        index: &Expr,
        span: Span,
    ) -> Read<Option<Expr>> {
        let template = "min(vector(if(sum(if(x[j] <= x[i], 1, 0), j, 1, length(x)) >= k, x[i], inf), i, length(x)))";
        let doubt = Doubt::new(format!("a subscript in brackets on `{list}`"), "an index", span);
        self.chosen(doubt.with("x", list).with("k", index).or("the rank of an order statistic", template))
    }

    /// `\mathcal{L}(F)(s)` of a distribution function.
    pub(in crate::latex::read) fn stieltjes(&mut self, function: &Symbol, transform: &Expr) -> Read<Option<Expr>> {
        let point = transform.children().pop().filter(|_| self.is_distribution(function, transform.span));
        let Some(point) = point else { return Ok(None) };
        let doubt = Doubt::new(format!("`\\mathcal{{L}}({function})`"), "the Laplace transform", transform.span);
        self.chosen(doubt.with("L", transform).with("s", point).or("the Laplace–Stieltjes transform", "s*L"))
    }

    /// `\mathrm{Lognormal}(\mu, \sigma^2)`.
    pub(in crate::latex::read) fn lognormal_variance(&mut self, law: &Expr) -> Read<Option<Expr>> {
        let (ExprKind::Call(name, _), [mu, second]) = (&law.kind, &law.children()[..]) else { return Ok(None) };
        let ExprKind::Binary(Operator::Power, sigma, power) = &second.kind else { return Ok(None) };
        if &**name != "Lognormal" || *power.as_ref() != Expr::number(2, law.span) {
            return Ok(None);
        }
        let doubt = Doubt::new("a square as the second parameter of `Lognormal`", "sigma", law.span);
        self.chosen(doubt.with("mu", mu).with("sigma", sigma).or("the variance", "Lognormal(mu, abs(sigma))"))
    }
}
