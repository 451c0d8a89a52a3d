//! Notation that needs no definition: `e`, `\exp`, `\Gamma`, `\Phi` and the like.

use super::arithmetic::starts_factor;
use super::cursor::Cursor;
use super::factor::is_mark;
use super::function::is_minus_one;
use super::name::Written;
use super::{Read, Reader, ambiguous, negate, placed};
use crate::builtin::forms;
use crate::latex::typeset::{Bracket, Font, Gap, Kind, Node};
use crate::scope::Rank;
use crate::{Expr, Operator, Problem, Span};

/// Functions whose argument needs no brackets.
const ELEMENTARY: &[&str] = &[
    "exp", "log", "ln", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "det", "erf", "erfc",
    "arcsin", "arccos", "arctan",
];

/// The commas in the bracket that comes next.
fn commas(cursor: &Cursor<'_>) -> usize {
    cursor.peek_bracket().unwrap_or_default().iter().filter(|node| node.is(',')).count()
}

fn semicolons(cursor: &Cursor<'_>) -> usize {
    cursor.peek_bracket().unwrap_or_default().iter().filter(|node| node.is(';')).count()
}

impl Reader<'_> {
    pub(super) fn standard(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read<Option<Expr>> {
        let (name, scripts) = (&*written.stem, written.scripts);
        let called = cursor.peek_bracket().is_some();
        let is_word = written.font == Font::Upright && name.len() > 1;
        let is_taken = self.is_declared(name) || written.whole_name().is_some_and(|whole| self.is_declared(&whole));
        let is_lettered = matches!(written.font, Font::Italic | Font::Upright);
        Ok(Some(match name {
            "lim" if is_word => self.limit(written, cursor)?,
            "sup" | "inf" | "max" | "min" if is_word && scripts.sub.is_some() => self.extremum(written, cursor)?,
            _ if is_word && ELEMENTARY.contains(&name) => self.elementary(written, cursor)?,
            "diag" | "tr" | "Tr" if is_word && !is_taken && scripts.sub.is_none() => self.diagonal(written, cursor)?,
            "Gamma" if called && scripts.sub.is_none() && !is_word => self.gamma(written, cursor)?,
            _ if is_word && called && scripts.sub.is_none() && forms().iter().any(|form| form.name == name) => {
                let call = Expr::call(name, self.bracketed_values(cursor)?, cursor.since(written.span));
                let call = self.lognormal_variance(&call)?.unwrap_or(call);
                self.power_of_call(call, scripts.sup)?
            }
            "E" | "P" | "Pr" | "Var" | "var" if !is_taken || written.font == Font::Blackboard => {
                return self.chance(written, cursor);
            }
            "V" if written.font == Font::Blackboard && !is_taken => {
                cursor.next_if(|next| next.is_word(&["ar"]));
                return self.chance(written, cursor);
            }
            "L" if written.font == Font::Calligraphic && called => return self.transform(written, cursor),
            _ if is_taken => return Ok(None),
            "e" if is_lettered && scripts.sub.is_none() => {
                let exponent = scripts.sup.map(|script| self.value(script, written.span)).transpose()?;
                self.exponential(exponent.unwrap_or_else(|| Expr::number(1, written.span)), written.span)?
            }
            "Phi" if called && scripts.sub.is_none() => self.normal(written, cursor)?,
            "Phi_bar" if called && scripts.sub.is_none() && !self.is_known("Phi") => {
                let mirrored = self.bracketed_values(cursor)?.into_iter().map(|it| negate(it, written.span));
                self.power_of_call(self.builtin("normal_cdf", mirrored, cursor.since(written.span))?, scripts.sup)?
            }
            "gamma" if scripts.sub.is_none() && commas(cursor) + semicolons(cursor) == 1 => {
                self.gamma(written, cursor)?
            }
            "B" | "I" if called && is_lettered && self.is_special(written, cursor) => self.special(written, cursor)?,
            "I" | "1" => self.unit(written)?,
            "e" if written.font == Font::Bold
                && scripts.sub.is_none()
                && scripts.sup.is_none_or(|it| is_mark(it, '⊤')) =>
            {
                self.unit(written)?
            }
            _ => return Ok(None),
        }))
    }

    pub(super) fn bracketed_values(&mut self, cursor: &mut Cursor<'_>) -> Read<Vec<Expr>> {
        let inside = cursor.bracket().unwrap_or_default();
        self.values(inside, cursor.last)
    }

    fn exponential(&self, exponent: Expr, span: Span) -> Read {
        self.builtin(if self.rank(&exponent) == Rank::Matrix { "expm" } else { "exp" }, [exponent], span)
    }

    fn elementary(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read {
        let name = if &*written.stem == "ln" { "log" } else { &*written.stem };
        let argument = self.operand(name, cursor)?;
        let span = cursor.since(written.span);
        let reciprocal_of = [("cot", "tan"), ("sec", "cos"), ("csc", "sin"), ("coth", "tanh")];
        let call = match (name, written.scripts.sub) {
            ("log", Some(base)) => {
                let base = self.value(base, span)?;
                Expr::binary(
                    Operator::Divide,
                    self.builtin("log", [argument], span)?,
                    self.builtin("log", [base], span)?,
                )
            }
            (_, Some(_)) => return Err(Problem::new("this function takes no subscript", written.span)),
            ("exp", None) => self.exponential(argument, span)?,
            _ => match reciprocal_of.iter().find(|pair| pair.0 == name) {
                Some((_, other)) => {
                    Expr::binary(Operator::Divide, Expr::number(1, span), self.builtin(other, [argument], span)?)
                }
                None => self.builtin(name, [argument], span)?,
            },
        };
        self.power_of_call(call, written.scripts.sup)
    }

    /// A bracket, or a single factor that nothing but another function or an operator follows.
    pub(super) fn operand(&mut self, function: &str, cursor: &mut Cursor<'_>) -> Read {
        let help = format!("put the argument of `\\{function}` in brackets");
        if let Some(inside) = cursor.bracket() {
            let span = cursor.last;
            if function == "log"
                && let Some(power) = cursor.peek().filter(|next| next.is_script() || next.is('!'))
            {
                let help = "write `\\log((…)^n)` or `(\\log(…))^n`";
                return Err(ambiguous("it may apply to the argument or to the logarithm", power.span, help));
            }
            let is_circular = ["sin", "cos", "tan", "cot"].contains(&function);
            let is_variable = |node: &&Node| node.letter().is_some_and(|name| self.is_declared(name) || name == "pi");
            if let Some(next) = cursor.peek().filter(is_variable).filter(|next| is_circular && next.gap == Gap::None)
                && inside.iter().skip(1).any(|node| node.is_any("+-"))
            {
                let help = format!("write `\\{function}((n - 1) x)`, or put `\\cdot` before the factor");
                return Err(ambiguous("the argument may or may not go on", next.span, help));
            }
            return Ok(placed(self.value(inside, span)?, span));
        }
        if let [Node { kind: Kind::Group(Bracket::Brace, inside, _), span, .. }, after @ ..] = cursor.rest
            && !after.first().is_some_and(|next| next.is_script() || next.is('!'))
        {
            cursor.take(1);
            return self.value(inside, *span);
        }
        let argument = self.factor(cursor)?;
        match cursor.peek() {
            Some(next) if next.is('/') || (starts_factor(cursor.rest) && !next.is_word(ELEMENTARY)) => {
                Err(ambiguous("the argument may or may not go on", next.span, help))
            }
            _ => Ok(argument),
        }
    }

    /// Γ(a), the upper incomplete Γ(a, x), and the lower γ(a, x).
    fn gamma(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read {
        let has_semicolon = semicolons(cursor) > 0;
        let arguments = self.bracketed_values(cursor)?;
        let span = cursor.since(written.span);
        let (name, other) = match &arguments[..] {
            [a, x] => (
                if &*written.stem == "gamma" { "gamma_lower" } else { "gamma_upper" },
                if has_semicolon { self.gamma_with_semicolon(&written.stem, [a, x], span)? } else { None },
            ),
            [a] => ("gamma", self.call_of_value(&written.stem, a, span)?),
            _ => ("gamma", None),
        };
        let call = other.map_or_else(|| self.builtin(name, arguments, span), Ok)?;
        self.power_of_call(call, written.scripts.sup)
    }

    fn normal(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read {
        let arguments = self.bracketed_values(cursor)?;
        let span = cursor.since(written.span);
        match written.scripts.sup {
            Some(script) if is_minus_one(script) => self.builtin("normal_quantile", arguments, span),
            power => self.power_of_call(self.builtin("normal_cdf", arguments, span)?, power),
        }
    }

    /// B(a, b), B_x(a, b), I_x(a, b), and I_ν(x) for a number x.
    fn is_special(&self, written: &Written<'_>, cursor: &Cursor<'_>) -> bool {
        let commas = commas(cursor);
        match (&*written.stem, written.scripts.sub) {
            ("B", _) => commas == 1,
            (_, sub) => sub.is_some() && commas <= 1,
        }
    }

    fn special(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read {
        let mut arguments = self.bracketed_values(cursor)?;
        let span = cursor.since(written.span);
        if arguments.iter().any(|argument| self.rank(argument).is_array()) {
            return Err(ambiguous("it may be a Bessel function or an identity matrix", span, "write `\\cdot`"));
        }
        let lowered = written.scripts.sub.map(|sub| self.value(sub, span)).transpose()?;
        let is_beta = arguments.len() == 2;
        let call = match lowered {
            None => self.builtin("beta", arguments, span)?,
            Some(order) if !is_beta => self.builtin("bessel_i", [order].into_iter().chain(arguments), span)?,
            Some(end) => {
                arguments.push(end);
                match &*written.stem {
                    "B" => self.builtin("beta_lower", arguments, span)?,
                    _ => self.builtin("beta_i", arguments, span)?,
                }
            }
        };
        self.power_of_call(call, written.scripts.sup)
    }

    /// `\mathcal{L}(f)(s)` and `\mathcal{L}^{-1}(F)(t)`, of a defined function.
    fn transform(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read<Option<Expr>> {
        let function = cursor.peek_bracket().and_then(super::spelling::only_variable).filter(|it| self.is_function(it));
        let (binder, stem) = match written.scripts.sup {
            Some(script) if is_minus_one(script) => ("inverse_laplace", "s"),
            Some(_) => return Ok(None),
            None => ("laplace", "t"),
        };
        let Some(function) = function.filter(|_| written.scripts.sub.is_none()) else { return Ok(None) };
        cursor.take(1);
        let point = self.bracketed_values(cursor)?;
        let span = cursor.since(written.span);
        let variable = self.fresh(stem, &[&Expr::call(&function, [Expr::number(1, span)], span)])?;
        let body = Expr::call(&function, [Expr::name(variable.clone(), span)], span);
        let transform = self.bind(binder, body, &variable, point, span)?;
        let other = if binder == "laplace" { self.stieltjes(&function, &transform)? } else { None };
        Ok(other.or(Some(transform)))
    }
}
