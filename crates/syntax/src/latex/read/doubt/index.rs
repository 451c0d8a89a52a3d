//! A letter under `\max` or `\lim` that may run over the whole numbers.

use super::Doubt;
use crate::ambiguity::Notice;
use crate::latex::read::condition::End;
use crate::latex::read::operator::is_infinite;
use crate::latex::read::{Read, Reader};
use crate::{Expr, ExprKind, Span, Symbol};

const OVER_REALS: &str = "running over the real numbers";
const OVER_INTEGERS: &str = "running over the whole numbers";
/// A longer range is searched as a step function.
const LONGEST_LIST: u32 = 10_000;

/// The letter of `n_1` or `k_prime`.
fn letter(name: &str) -> &str {
    name.split('_').next().unwrap_or(name)
}

fn is_index(name: &str) -> bool {
    matches!(letter(name), "i" | "j" | "k" | "l" | "m" | "n" | "ell" | "nu" | "I" | "J" | "K" | "L" | "M" | "N")
}

fn mentions_index(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Name(name) if is_index(name) && letter(name) != "L")
        || expr.children().into_iter().any(mentions_index)
}

impl Reader<'_> {
    /// The other reading of an extremum between `ends`, which are written as inequalities.
    pub(in crate::latex::read) fn whole_extremum(
        &mut self,
        operator: &str,
        variable: &Symbol,
        body: &Expr,
        ends: [&End; 2],
        span: Span,
    ) -> Read<Option<Expr>> {
        let first = letter(variable);
        let notice = if is_index(variable) || (first.len() == 1 && first.starts_with(char::is_uppercase)) {
            Notice::Always
        } else if (first.len() == 1 && first < "u") || ends.iter().any(|end| mentions_index(&end.0)) {
            Notice::IfDecisive
        } else {
            return Ok(None);
        };
        let (of_list, of_range) =
            if matches!(operator, "sup" | "max") { ("max", "maximum") } else { ("min", "minimum") };
        let whole = |end: &End, name: &str, strict: &str, closed: &str| match end {
            (end, _) if is_infinite(end) => name.to_owned(),
            (_, is_strict) => format!("({})", if *is_strict { strict } else { closed }),
        };
        let (low, high) =
            (whole(ends[0], "a", "floor(a) + 1", "-floor(-a)"), whole(ends[1], "b", "-floor(-b) - 1", "floor(b)"));
        let stepwise = format!("{of_range}(at(body, k, floor(y)), y, {low}, {high} + 1/2)");
        let listed = format!("{of_list}(vector(at(body, k, {low} + j - 1), j, {high} - {low} + 1))");
        let template = format!("if({high} - {low} < {LONGEST_LIST}, {listed}, {stepwise})");
        let index = Expr::name(variable.clone(), span);
        let doubt = Doubt::new(format!("`{variable}` under `\\{operator}`"), OVER_REALS, span).noticed(notice);
        let doubt = doubt.with("body", body).with("k", &index).with("a", &ends[0].0).with("b", &ends[1].0);
        self.chosen(match notice {
            Notice::Always => doubt.or(OVER_INTEGERS, template),
            _ => doubt.or_remotely(OVER_INTEGERS, template),
        })
    }

    /// The other reading of a limit at infinity: a sequence may converge where the function does not.
    pub(in crate::latex::read) fn whole_limit(
        &mut self,
        variable: &Symbol,
        body: &Expr,
        target: &Expr,
        span: Span,
    ) -> Read<Option<Expr>> {
        if !is_index(variable) || !is_infinite(target) {
            return Ok(None);
        }
        let index = Expr::name(variable.clone(), span);
        let doubt = Doubt::new(format!("`{variable}` under `\\lim`"), OVER_REALS, span);
        let doubt = doubt.noticed(Notice::IfValueIsMissing).with("body", body).with("k", &index).with("end", target);
        self.chosen(doubt.or(OVER_INTEGERS, "limit(at(body, k, floor(y)), y, end)"))
    }
}
