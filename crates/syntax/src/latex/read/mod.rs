//! Gives what stands on the page its meaning.

mod arithmetic;
mod chance;
mod condition;
mod cursor;
mod derivative;
mod doubt;
mod evaluation;
mod factor;
mod function;
mod integral;
mod matrix;
mod measure;
mod name;
mod number;
mod operator;
mod outer;
mod proviso;
mod random;
mod spelling;
mod standard;

use std::collections::{BTreeMap, BTreeSet};

use ruincheck_numeric::limits::MAX_READING_WORK;

use self::cursor::Cursor;
use super::typeset::{Font, Kind, Node, span_of};
use crate::ambiguity::Ambiguity;
use crate::plain::Line;
use crate::scope::Rank;
use crate::{Expr, ExprKind, Problem, Scope, Span, Symbol};

/// The names around a formula.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) scope: &'a Scope,
    /// Those of the function whose body the formula is.
    pub(crate) arguments: &'a [Symbol],
    /// In the key of a definition, any name before a bracket is a function's.
    pub(crate) is_key: bool,
}

type Read<T = Expr> = Result<T, Problem>;

pub(super) fn line(mut nodes: Vec<Node>, span: Span, context: Context<'_>) -> Read<(Line, Vec<Ambiguity>)> {
    spelling::merge_variants(&mut nodes, context);
    let mut reader = Reader::new(context);
    let (lead, rest) = match nodes.as_slice() {
        [] => return Err(Problem::new("the formula is empty", span)),
        [Node { kind: Kind::Relation(relation), span, .. }, rest @ ..] => (Some((*relation, *span)), rest),
        all => (None, all),
    };
    let (mut expr, conditions) = match reader.statement(rest, span) {
        Ok(expr) => reader.refuse_close_proviso(rest, lead.is_some()).map(|()| (expr, Vec::new()))?,
        Err(problem) => {
            reader = Reader::new(context);
            let qualified = reader.qualified(rest).ok_or(problem)?;
            reader.with_provisos(qualified, span)?
        }
    };
    reader.settle_orders(&mut expr)?;
    Ok((Line { lead, expr, conditions }, reader.ambiguities))
}

/// Notes where a convention would give a value to a part of `line`, and applies those that are chosen.
pub(super) fn conventions(line: &mut Line, context: Context<'_>) -> Read<Vec<Ambiguity>> {
    let mut reader = Reader::new(context);
    line.conditions.iter_mut().chain([&mut line.expr]).try_for_each(|expr| reader.conventions(expr))?;
    Ok(reader.ambiguities)
}

struct Reader<'a> {
    context: Context<'a>,
    /// The function's arguments, and then the variables of the sums and integrals around.
    bound: Vec<Symbol>,
    /// The font that each name was first seen in.
    fonts: BTreeMap<Symbol, Font>,
    /// The places of the matrices of one column.
    columns: Vec<Span>,
    ambiguities: Vec<Ambiguity>,
    nesting: usize,
    /// The parts that were copied or searched, which nesting could otherwise multiply without bound.
    work: usize,
}

impl<'a> Reader<'a> {
    fn new(context: Context<'a>) -> Self {
        let bound = context.arguments.to_vec();
        Self {
            context,
            bound,
            fonts: BTreeMap::new(),
            columns: Vec::new(),
            ambiguities: Vec::new(),
            nesting: 0,
            work: 0,
        }
    }

    /// Reads all of `nodes` with `read`. `around` is where to point if there are none.
    fn all<T>(&mut self, nodes: &[Node], around: Span, read: fn(&mut Self, &mut Cursor<'_>) -> Read<T>) -> Read<T> {
        let mut cursor = Cursor::new(nodes, around);
        let value = read(self, &mut cursor)?;
        cursor.peek().map_or(Ok(value), |extra| Err(cursor::unexpected(extra)))
    }

    /// Reads all of `nodes` as one value.
    fn value(&mut self, nodes: &[Node], around: Span) -> Read {
        self.all(nodes, around, Self::sum)
    }

    /// Reads values that are set off by commas or semicolons.
    fn values(&mut self, nodes: &[Node], around: Span) -> Read<Vec<Expr>> {
        nodes.split(|node| node.is_any(",;")).map(|part| self.value(part, span_of(nodes, around))).collect()
    }

    fn binding<T>(&mut self, variable: &Symbol, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.bound.push(variable.clone());
        let value = read(self);
        self.bound.pop();
        value
    }

    fn is_declared(&self, name: &str) -> bool {
        self.bound.iter().any(|variable| **variable == *name) || self.context.scope.declares(name)
    }

    /// Whether `name` is an argument of the function being defined, whose shape nothing tells.
    fn is_argument(&self, name: &str) -> bool {
        self.bound.iter().rposition(|variable| **variable == *name).is_some_and(|at| at < self.context.arguments.len())
    }

    fn is_function(&self, name: &str) -> bool {
        self.context.scope.functions(&name.into()).next().is_some()
    }

    fn is_known(&self, name: &str) -> bool {
        self.is_declared(name) || self.is_function(name)
    }

    fn rank(&self, expr: &Expr) -> Rank {
        self.context.scope.rank(expr, &mut self.bound.clone())
    }

    /// A call of a function of the language that the notation stands for.
    fn builtin(&self, name: &str, arguments: impl IntoIterator<Item = Expr>, span: Span) -> Read {
        let arguments: Vec<_> = arguments.into_iter().collect();
        Ok(Expr::call(&self.context.scope.name_of_builtin(name, arguments.len(), span)?, arguments, span))
    }

    /// `binder(body, variable, rest…)`.
    fn bind(&self, binder: &str, body: Expr, variable: &Symbol, rest: Vec<Expr>, span: Span) -> Read {
        self.builtin(binder, [body, Expr::name(variable.clone(), span)].into_iter().chain(rest), span)
    }

    fn infinity(&self, span: Span) -> Read {
        if self.is_declared("inf") {
            return Err(Problem::new("this stands for `inf`, which a declared name hides", span));
        }
        Ok(Expr::name("inf", span))
    }

    fn spend(&mut self, parts: usize, span: Span) -> Read<()> {
        self.work += parts;
        if self.work > MAX_READING_WORK {
            return Err(Problem::new("the formula is too large to read", span));
        }
        Ok(())
    }

    fn copy(&mut self, expr: &Expr) -> Read {
        // Copies stay in memory, so they weigh more than searches.
        self.spend(8 * expr.size(), expr.span)?;
        Ok(expr.clone())
    }

    /// The names that `expr` depends on, through definitions too, but not through those in `opaque`.
    fn depends_on(&mut self, expr: &Expr, opaque: &[Symbol]) -> Read<BTreeSet<Symbol>> {
        let (names, size) = self.context.scope.free_names(expr, [&self.bound, opaque].concat());
        self.spend(size, expr.span)?;
        Ok(names)
    }

    fn mentions(&mut self, expr: &Expr, variable: &Symbol) -> Read<bool> {
        Ok(self.depends_on(expr, std::slice::from_ref(variable))?.contains(variable))
    }

    /// A name for a variable of our own, which captures nothing in `exprs`.
    fn fresh(&mut self, stem: &str, exprs: &[&Expr]) -> Read<Symbol> {
        let mut taken = BTreeSet::new();
        for expr in exprs {
            taken.extend(self.depends_on(expr, &[])?);
        }
        let mut name = stem.to_owned();
        while taken.contains(&*name) || self.is_declared(&name) {
            name.push('_');
        }
        Ok(name.into())
    }
}

fn negate(inner: Expr, sign: Span) -> Expr {
    let span = sign.through(inner.span);
    Expr::new(ExprKind::Negate(Box::new(inner)), span)
}

/// `expr`, standing at `span`.
fn placed(expr: Expr, span: Span) -> Expr {
    Expr::new(expr.kind, span)
}

fn ambiguous(what: &str, span: Span, help: impl Into<String>) -> Problem {
    Problem::new(format!("this can be read in two ways: {what}"), span).with_help(help)
}
