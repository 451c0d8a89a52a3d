//! Reads the plain syntax, by precedence climbing.

use std::ops::Range;

use super::depth::{Growing, check_nesting};
use super::token::{Kind, Token, tokenize};
use crate::tree::Argument;
use crate::{Expr, ExprKind, Operator, Problem, Relation, SourceText, Span, Symbol};

/// How tightly a construct binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Or,
    And,
    Not,
    Relation,
    Sum,
    Product,
    Sign,
    Power,
    Factorial,
    Atom,
}

impl Level {
    pub(super) fn of(operator: Operator) -> Self {
        match operator {
            Operator::Or => Self::Or,
            Operator::And => Self::And,
            Operator::Add | Operator::Subtract => Self::Sum,
            Operator::Multiply | Operator::Divide => Self::Product,
            Operator::Power => Self::Power,
        }
    }

    /// The loosest that may stand to the right of an operator without brackets.
    pub(super) fn right_of(operator: Operator) -> Self {
        match operator {
            Operator::Or => Self::And,
            Operator::And => Self::Not,
            Operator::Add | Operator::Subtract => Self::Product,
            Operator::Multiply | Operator::Divide | Operator::Power => Self::Sign,
        }
    }
}

/// An expression that may start with a relation, as a line of a derivation does, and end in conditions.
pub(crate) struct Line {
    pub(crate) lead: Option<(Relation, Span)>,
    pub(crate) expr: Expr,
    pub(crate) conditions: Vec<Expr>,
}

impl Line {
    /// The expression, which may have neither.
    pub(crate) fn alone(self) -> Result<Expr, Problem> {
        match (self.lead, self.conditions.first()) {
            (Some((_, span)), _) => Err(Problem::new("this relation has no left side", span)),
            (_, Some(condition)) => {
                Err(Problem::new("a condition is read only at the end of a relation or a step", condition.span)
                    .with_help("leave it out, and restrict the claim with `assume` or `params`"))
            }
            (None, None) => Ok(self.expr),
        }
    }
}

/// Reads the LaTeX in a range of the text.
type Latex<'a> = &'a dyn Fn(Range<usize>) -> Result<Line, Problem>;

pub(crate) fn parse_line(source: &SourceText, latex: Latex<'_>) -> Result<Line, Problem> {
    let tokens = tokenize(source)?;
    let mut parser = Parser { source, latex, tokens, at: 0, nesting: 0, lead: None, conditions: Vec::new() };
    parser.lead = match parser.peek() {
        Kind::Relation(relation) => Some((*relation, parser.advance())),
        Kind::Sign('=') => Some((Relation::Equal, parser.advance())),
        _ => None,
    };
    let expr = parser.expression(Level::Or)?;
    match parser.peek() {
        Kind::End => Ok(Line { lead: parser.lead, expr, conditions: parser.conditions }),
        _ => Err(parser.unexpected("an operator")),
    }
}

/// The key of a definition: a name, or a function's name with those of its arguments.
pub(crate) fn parse_key(key: &Expr) -> Result<(Symbol, Option<Vec<Symbol>>), Problem> {
    let malformed = |span| Problem::new("a definition needs a name such as `M`, or `g(x, y)` for a function", span);
    let (name, arguments) = match &key.kind {
        ExprKind::Name(name) => return Ok((name.clone(), None)),
        ExprKind::Call(name, arguments) => (name, arguments),
        _ => return Err(malformed(key.span)),
    };
    let mut names = Vec::new();
    for Argument { name, value } in arguments {
        match &value.kind {
            ExprKind::Name(argument) if names.contains(argument) => {
                return Err(Problem::new(format!("two arguments are called `{argument}`"), value.span));
            }
            ExprKind::Name(argument) if name.is_none() => names.push(argument.clone()),
            _ => return Err(malformed(value.span)),
        }
    }
    Ok((name.clone(), Some(names)))
}

struct Parser<'a> {
    source: &'a SourceText,
    latex: Latex<'a>,
    tokens: Vec<Token>,
    at: usize,
    nesting: usize,
    lead: Option<(Relation, Span)>,
    conditions: Vec<Expr>,
}

impl Parser<'_> {
    fn peek(&self) -> &Kind {
        &self.tokens[self.at].kind
    }

    fn span(&self) -> Span {
        self.source.span(self.tokens[self.at].range.clone())
    }

    /// Passes a token other than `End`, and gives its place.
    fn advance(&mut self) -> Span {
        let span = self.span();
        self.at += 1;
        span
    }

    fn eat(&mut self, sign: char) -> Option<Span> {
        (*self.peek() == Kind::Sign(sign)).then(|| self.advance())
    }

    /// An expression of constructs that bind at least as tightly as `loosest`.
    fn expression(&mut self, loosest: Level) -> Result<Expr, Problem> {
        self.nesting += 1;
        check_nesting(self.nesting, self.span())?;
        let mut left = Growing::new(self.operand(loosest)?);
        loop {
            if let Some(operator) = self.operator().filter(|&operator| Level::of(operator) >= loosest) {
                self.advance();
                left = left.join(operator, self.expression(Level::right_of(operator))?)?;
            } else if loosest <= Level::Relation && matches!(self.peek(), Kind::Relation(_)) {
                left = Growing::new(self.chain(left.expr)?);
            } else {
                self.nesting -= 1;
                return Ok(left.expr);
            }
        }
    }

    fn operator(&self) -> Option<Operator> {
        Some(match self.peek() {
            Kind::Sign('+') => Operator::Add,
            Kind::Sign('-') => Operator::Subtract,
            Kind::Sign('*') => Operator::Multiply,
            Kind::Sign('/') => Operator::Divide,
            Kind::Sign('^') => Operator::Power,
            Kind::And => Operator::And,
            Kind::Or => Operator::Or,
            _ => return None,
        })
    }

    fn chain(&mut self, first: Expr) -> Result<Expr, Problem> {
        let mut links = Vec::new();
        while let Kind::Relation(relation) = *self.peek() {
            self.advance();
            links.push((relation, self.expression(Level::Sum)?));
        }
        Ok(Expr::chain(first, links))
    }

    fn operand(&mut self, loosest: Level) -> Result<Expr, Problem> {
        let (level, kind): (_, fn(Box<Expr>) -> ExprKind) = match self.peek() {
            Kind::Sign('-') => (Level::Sign, ExprKind::Negate),
            Kind::Sign('+') => (Level::Sign, |inner| inner.kind),
            Kind::Not if loosest <= Level::Not => (Level::Not, ExprKind::Not),
            _ => return self.suffixed(),
        };
        let sign = self.advance();
        let inner = self.expression(level)?;
        let span = sign.through(inner.span);
        Ok(Expr::new(kind(Box::new(inner)), span))
    }

    /// An atom with its factorials, indices and raised digits.
    fn suffixed(&mut self) -> Result<Expr, Problem> {
        let mut tree = Growing::new(self.atom()?);
        loop {
            let start = tree.expr.span;
            if let Some(mark) = self.eat('!') {
                if let Some(second) = self.eat('!') {
                    let problem = Problem::new("there is no double factorial", mark.through(second));
                    return Err(problem.with_help("write it with `prod`, or write `(n!)!`"));
                }
                tree = tree.grow(0, |inner| Expr::new(ExprKind::Factorial(Box::new(inner)), start.through(mark)))?;
            } else if *self.peek() == Kind::Sign('[') {
                let (indices, span) = self.separated(']', |parser| parser.expression(Level::Or))?;
                let beside = indices.iter().map(Expr::depth).max();
                let beside = beside.ok_or_else(|| Problem::new("the index is missing", span))?;
                let kind = |list| ExprKind::Index(Box::new(list), indices);
                tree = tree.grow(beside, |list| Expr::new(kind(list), start.through(span)))?;
            } else if let Kind::Superscript(power) = self.peek().clone() {
                let size = Expr::number(power.clone().abs(), self.advance());
                let span = size.span;
                let power = if power.is_negative() { Expr::new(ExprKind::Negate(Box::new(size)), span) } else { size };
                tree = tree.join(Operator::Power, power)?;
            } else {
                return Ok(tree.expr);
            }
        }
    }

    fn atom(&mut self) -> Result<Expr, Problem> {
        match self.peek().clone() {
            Kind::Number(value) => Ok(Expr::number(value, self.advance())),
            Kind::Name(name) => {
                let start = self.advance();
                if *self.peek() != Kind::Sign('(') {
                    return Ok(Expr::name(name, start));
                }
                let (arguments, span) = self.separated(')', Self::argument)?;
                Ok(Expr::new(ExprKind::Call(name, arguments), start.through(span)))
            }
            Kind::Sign('(') => {
                let open = self.advance();
                let inner = self.expression(Level::Or)?;
                Ok(Expr::new(inner.kind, self.close(')', open)?))
            }
            Kind::Sign('[') => {
                let (entries, span) = self.separated(']', |parser| parser.expression(Level::Or))?;
                Ok(Expr::new(ExprKind::List(entries), span))
            }
            Kind::Latex(range) => {
                let mut line = (self.latex)(range)?;
                if self.at == 0 {
                    self.lead = line.lead.take();
                }
                // Beside logic, conditions might hold of one part only.
                let is_logic = |token: &Token| matches!(token.kind, Kind::And | Kind::Or | Kind::Not);
                if self.tokens[self.at + 1].kind == Kind::End && !self.tokens.iter().any(is_logic) {
                    self.conditions = std::mem::take(&mut line.conditions);
                }
                Ok(Expr::new(line.alone()?.kind, self.advance()))
            }
            Kind::End if self.at == 0 => Err(Problem::new("the expression is empty", self.source.whole())),
            Kind::End => Err(Problem::new("the expression ends where a value should follow", self.span())),
            _ => Err(Problem::new(format!("expected a value, but found `{}`", self.text()), self.span())),
        }
    }

    fn argument(&mut self) -> Result<Argument, Problem> {
        let name = match &self.tokens[self.at..] {
            [Token { kind: Kind::Name(name), .. }, Token { kind: Kind::Sign('='), .. }, ..] => Some(name.clone()),
            _ => None,
        };
        self.at += if name.is_some() { 2 } else { 0 };
        Ok(Argument { name, value: self.expression(Level::Or)? })
    }

    /// Items between the bracket at hand and `closer`, with the place of the whole.
    fn separated<T>(
        &mut self,
        closer: char,
        item: fn(&mut Self) -> Result<T, Problem>,
    ) -> Result<(Vec<T>, Span), Problem> {
        let open = self.advance();
        let mut items = Vec::new();
        while !matches!(self.peek(), Kind::End) && *self.peek() != Kind::Sign(closer) {
            items.push(item(self)?);
            if self.eat(',').is_none() {
                break;
            }
        }
        Ok((items, self.close(closer, open)?))
    }

    fn close(&mut self, closer: char, open: Span) -> Result<Span, Problem> {
        match self.eat(closer) {
            Some(close) => Ok(open.through(close)),
            None if *self.peek() == Kind::End => Err(Problem::new("this bracket is never closed", open)),
            None => Err(self.unexpected(&format!("`{closer}`"))),
        }
    }

    fn text(&self) -> &str {
        &self.source.text[self.tokens[self.at].range.clone()]
    }

    /// The complaint about a token that follows a whole value.
    fn unexpected(&self, wanted: &str) -> Problem {
        let problem = |message: &str| Problem::new(message, self.span());
        let other = problem(&format!("expected {wanted}, but found `{}`", self.text()));
        match self.peek() {
            Kind::Number(_) | Kind::Name(_) | Kind::Latex(_) | Kind::Sign('(') => {
                problem("an operator is missing: there is no implicit product").with_help("write `*` to multiply")
            }
            Kind::Sign('=') => problem("a single `=` is not a relation").with_help("write `==` for an equality"),
            Kind::Sign(')' | ']') if self.nesting == 0 => problem("this bracket closes nothing"),
            Kind::Sign(',') if self.nesting == 0 && self.source.has_latex() => {
                other.with_help("a condition goes before the closing `$`, or in `assume`")
            }
            Kind::Sign(',') => other.with_help("a list goes in square brackets, and a decimal is written with a point"),
            _ => other,
        }
    }
}
