//! A tree as MathML. It is typeset from the tree, so it shows what was checked.

use ruincheck_numeric::decimal::exact_text;
use ruincheck_syntax::builtin::forms;
use ruincheck_syntax::plain::characters::greek_letter;
use ruincheck_syntax::tree::Argument;
use ruincheck_syntax::{Expr, ExprKind, Operator, Relation, Span};

use super::element;
use crate::finding::Formula;

/// The parts that stand at the `marked` places are highlighted.
pub(super) fn typeset(formula: &Formula, marked: &[Span]) -> String {
    let lead = formula.relation.map(relation).unwrap_or_default();
    format!("<math display=\"block\">{lead}{}</math>", Typesetter { marked }.part(&formula.expr))
}

/// How firmly a typeset part holds together, which decides where brackets are needed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hold {
    Or,
    And,
    Relation,
    Sum,
    /// A leading minus, or a sum or integral sign, which reaches over the factors after it.
    Prefixed,
    Product,
    /// Fractions and powers.
    Stacked,
    Atom,
}

struct Typesetter<'a> {
    marked: &'a [Span],
}

impl Typesetter<'_> {
    /// Exactly one MathML element.
    fn part(&self, expr: &Expr) -> String {
        self.operand(expr, Hold::Or)
    }

    fn operand(&self, expr: &Expr, needed: Hold) -> String {
        let (markup, hold) = self.markup(expr);
        let markup = if hold < needed { fenced("(", &markup, ")") } else { markup };
        let class = if self.is_marked(expr) { " class=\"edit\"" } else { "" };
        format!("<mrow{class}>{markup}</mrow>")
    }

    /// Whether this is the smallest part that holds a marked place.
    fn is_marked(&self, expr: &Expr) -> bool {
        let holds = |outer: &Expr, span: &Span| outer.span.through(*span) == outer.span;
        self.marked.iter().any(|span| holds(expr, span) && !expr.children().iter().any(|child| holds(child, span)))
    }

    fn markup(&self, expr: &Expr) -> (String, Hold) {
        match &expr.kind {
            ExprKind::Number(value) => number(&exact_text(value)),
            ExprKind::Name(text) => (name(text), Hold::Atom),
            ExprKind::Negate(inner) => (sign("−") + &self.operand(inner, Hold::Product), Hold::Prefixed),
            ExprKind::Not(inner) => (sign("¬") + &self.operand(inner, Hold::Atom), Hold::Relation),
            ExprKind::Factorial(inner) => (self.operand(inner, Hold::Atom) + &sign("!"), Hold::Stacked),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::Chain(first, links) => {
                let rest = links.iter().map(|(link, side)| relation(*link) + &self.operand(side, Hold::Sum));
                (self.operand(first, Hold::Sum) + &rest.collect::<String>(), Hold::Relation)
            }
            ExprKind::List(entries) => (self.list(entries), Hold::Atom),
            ExprKind::Index(list, indices) => {
                (tagged("msub", &[self.operand(list, Hold::Atom), self.commas(indices)]), Hold::Atom)
            }
            ExprKind::Call(function, arguments) => {
                self.notation(function, arguments).unwrap_or_else(|| (self.call(function, arguments), Hold::Atom))
            }
        }
    }

    fn binary(&self, operator: Operator, left: &Expr, right: &Expr) -> (String, Hold) {
        let infix = |symbol, hold, right_hold| {
            ([self.operand(left, hold), sign(symbol), self.operand(right, right_hold)].concat(), hold)
        };
        match operator {
            Operator::Add => infix("+", Hold::Sum, Hold::Sum),
            Operator::Subtract => infix("−", Hold::Sum, Hold::Prefixed),
            Operator::Multiply => infix("⋅", Hold::Product, Hold::Product),
            Operator::And => infix("∧", Hold::And, Hold::And),
            Operator::Or => infix("∨", Hold::Or, Hold::Or),
            Operator::Divide => (tagged("mfrac", &[self.part(left), self.part(right)]), Hold::Stacked),
            Operator::Power => (tagged("msup", &[self.operand(left, Hold::Atom), self.part(right)]), Hold::Stacked),
        }
    }

    fn commas(&self, entries: &[Expr]) -> String {
        tagged("mrow", &[entries.iter().map(|entry| self.part(entry)).collect::<Vec<_>>().join(&sign(","))])
    }

    fn list(&self, entries: &[Expr]) -> String {
        let row = |entry: &Expr| match &entry.kind {
            ExprKind::List(cells) => Some(table_row(cells.iter().map(|cell| self.part(cell)))),
            _ => None,
        };
        match entries.iter().map(row).collect::<Option<Vec<_>>>() {
            Some(rows) if !rows.is_empty() => fenced("(", &tagged("mtable", &rows), ")"),
            _ => fenced("[", &self.commas(entries), "]"),
        }
    }

    fn call(&self, function: &str, arguments: &[Argument]) -> String {
        let argument = |argument: &Argument| {
            argument.name.as_ref().map_or_else(String::new, |key| name(key) + &sign("=")) + &self.part(&argument.value)
        };
        let head = match (function, arguments.len()) {
            ("gamma", 1) => name("Gamma"),
            // As Greek letters, the law `Gamma` and the regularised `gamma_p` would be other functions.
            _ if forms().iter().any(|form| form.name == function) => element("mi", function),
            _ => name(function),
        };
        head + &fenced("(", &arguments.iter().map(argument).collect::<Vec<_>>().join(&sign(",")), ")")
    }

    /// The calls that mathematics has signs for.
    fn notation(&self, function: &str, arguments: &[Argument]) -> Option<(String, Hold)> {
        let unnamed = arguments.iter().map(|argument| argument.name.is_none().then_some(&argument.value));
        let prefixed =
            |head: String, body, tail: &str| (head + &self.operand(body, Hold::Prefixed) + tail, Hold::Prefixed);
        let differential = |variable| format!("<mi mathvariant=\"normal\">d</mi>{}", self.part(variable));
        let link = |left, symbol, right| tagged("mrow", &[self.part(left), sign(symbol), self.part(right)]);
        Some(match (function, unnamed.collect::<Option<Vec<_>>>()?.as_slice()) {
            ("exp", [power]) => (tagged("msup", &[name("e"), self.part(power)]), Hold::Stacked),
            ("sqrt", [inner]) => (tagged("msqrt", &[self.part(inner)]), Hold::Stacked),
            ("abs", [inner]) => (fenced("|", &self.part(inner), "|"), Hold::Atom),
            ("floor", [inner]) => (fenced("⌊", &self.part(inner), "⌋"), Hold::Atom),
            ("transpose", [inner]) => (tagged("msup", &[self.operand(inner, Hold::Atom), name("⊤")]), Hold::Stacked),
            ("binomial", [top, bottom]) => {
                let stack = format!("<mfrac linethickness=\"0\">{}{}</mfrac>", self.part(top), self.part(bottom));
                (fenced("(", &stack, ")"), Hold::Atom)
            }
            ("sum" | "prod", [body, index, first, last]) => {
                let symbol = sign(if function == "sum" { "∑" } else { "∏" });
                prefixed(tagged("munderover", &[symbol, link(index, "=", first), self.part(last)]), body, "")
            }
            ("integral", [body, variable, low, high]) => {
                let tail = format!("<mspace width=\"0.2em\"></mspace>{}", differential(variable));
                prefixed(tagged("msubsup", &[sign("∫"), self.part(low), self.part(high)]), body, &tail)
            }
            ("diff", [body, variable]) => {
                let parts = ["<mi mathvariant=\"normal\">d</mi>".into(), tagged("mrow", &[differential(variable)])];
                (tagged("mfrac", &parts) + &self.operand(body, Hold::Atom), Hold::Prefixed)
            }
            ("diff", [body, variable, order]) => {
                let raised = |base: String| tagged("msup", &[base, self.part(order)]);
                let lower = raised(tagged("mrow", &[differential(variable)]));
                let parts = [raised("<mi mathvariant=\"normal\">d</mi>".into()), lower];
                (tagged("mfrac", &parts) + &self.operand(body, Hold::Atom), Hold::Prefixed)
            }
            ("limit", [body, variable, end]) => {
                prefixed(tagged("munder", &[sign("lim"), link(variable, "→", end)]), body, "")
            }
            ("at", [body, variable, value]) => {
                (tagged("msub", &[fenced("[", &self.part(body), "]"), link(variable, "=", value)]), Hold::Atom)
            }
            ("if", [test, then, otherwise]) => {
                let rows = [
                    table_row([self.part(then), element("mtext", "if\u{A0}") + &self.part(test)]),
                    table_row([self.part(otherwise), element("mtext", "otherwise")]),
                ];
                (fenced("{", &tagged("mtable", &rows), ""), Hold::Sum)
            }
            _ => return None,
        })
    }
}

fn tagged(tag: &str, children: &[String]) -> String {
    format!("<{tag}>{}</{tag}>", children.concat())
}

fn table_row(cells: impl IntoIterator<Item = String>) -> String {
    tagged("mtr", &cells.into_iter().map(|cell| tagged("mtd", &[cell])).collect::<Vec<_>>())
}

fn sign(symbol: &str) -> String {
    element("mo", symbol)
}

fn fenced(open: &str, inner: &str, close: &str) -> String {
    tagged("mrow", &[sign(open), inner.into(), sign(close)])
}

fn relation(relation: Relation) -> String {
    sign(match relation {
        Relation::Equal => "=",
        Relation::NotEqual => "≠",
        Relation::Less => "<",
        Relation::AtMost => "≤",
        Relation::Greater => ">",
        Relation::AtLeast => "≥",
        Relation::About => "≈",
    })
}

fn number(text: &str) -> (String, Hold) {
    let digits = |text: &str| element("mn", &text.replace('-', "−"));
    match text.split_once('e') {
        Some((mantissa, power)) => {
            (digits(mantissa) + &sign("×") + &tagged("msup", &[digits("10"), digits(power)]), Hold::Product)
        }
        None if text.contains(['-', '/']) => (digits(text), Hold::Prefixed),
        None => (digits(text), Hold::Atom),
    }
}

/// `lambda` is λ, `x_k` has a subscript and `x_hat` an accent. A long name stays a word.
fn name(text: &str) -> String {
    let is_letter = |part: &str| part.chars().count() == 1 || greek_letter(part).is_some();
    let accents = [("_tilde", "~"), ("_hat", "^"), ("_bar", "‾")];
    if let Some((base, accent)) = accents.iter().find_map(|(suffix, accent)| Some((text.strip_suffix(suffix)?, accent)))
    {
        return format!("<mover accent=\"true\">{}{}</mover>", name(base), sign(accent));
    }
    match (text.split_once('_'), greek_letter(text)) {
        (Some((base, index)), _) if is_letter(base) && !index.is_empty() => tagged("msub", &[name(base), name(index)]),
        (_, Some(letter)) if letter.is_uppercase() => element("mi mathvariant=\"normal\"", &letter.to_string()),
        (_, Some(letter)) => element("mi", &letter.to_string()),
        _ => element("mi", if text == "inf" { "∞" } else { text }),
    }
}
