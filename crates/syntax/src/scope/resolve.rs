//! Writes definitions out and matches calls to their signatures.
//!
//! A name is, in this order: a variable or argument written around it in the same body, a variable
//! of a binder around the use of that body, a parameter or definition, a constant.

use std::collections::{BTreeSet, HashSet};

use ruincheck_numeric::limits::MAX_TERM_SIZE;

use super::arguments::Call;
use super::hiding::{forms_of, is_variadic};
use super::{Definition, Rank, Scope, indicator};
use crate::builtin::{Binder, Builtin, Callee, Function, forms};
use crate::plain::depth::check_depth;
use crate::{Expr, ExprKind, Problem, Span, Symbol, Term, TermKind};

/// What to do with a value name that nothing declares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unknown {
    Refuse,
    Admit,
    /// Note it and go on; likewise with an unknown function.
    List,
}

/// The unknown names that are told of one expression.
const MOST_LISTED: usize = 20;

pub(super) struct Resolver<'a> {
    scope: &'a Scope,
    unknown: Unknown,
    /// The variables of the binders around, which definitions see too.
    bound: Vec<Symbol>,
    /// The names written around in the current body, with the variables that they stand for.
    local: Vec<(Symbol, Symbol)>,
    /// The definitions being written out, outermost first.
    open: Vec<&'a Definition>,
    used: Vec<&'a Definition>,
    listed: Vec<Problem>,
    depth: usize,
    size: usize,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(scope: &'a Scope, unknown: Unknown) -> Self {
        Self {
            scope,
            unknown,
            bound: vec![],
            local: vec![],
            open: vec![],
            used: vec![],
            listed: vec![],
            depth: 0,
            size: 0,
        }
    }

    /// Those that are met before any fault in `expr`.
    pub(super) fn definitions_used(mut self, expr: &Expr) -> Vec<&'a Definition> {
        drop(self.term(expr));
        let mut seen = HashSet::new();
        self.used.retain(|definition| seen.insert(definition.key()));
        self.used
    }

    pub(super) fn problems(mut self, expr: &Expr) -> Vec<Problem> {
        let last = self.term(expr).err();
        let mut seen = HashSet::new();
        self.listed.into_iter().chain(last).filter(|problem| seen.insert(problem.message.clone())).collect()
    }

    /// Something to stand for an unknown name, if those are being listed.
    fn passed(&mut self, problem: Problem) -> Result<TermKind, Problem> {
        if self.unknown != Unknown::List || self.listed.len() == MOST_LISTED {
            return Err(problem);
        }
        self.listed.push(problem);
        Ok(TermKind::Pi)
    }

    pub(super) fn free_names(mut self, expr: &Expr, bound: Vec<Symbol>) -> (BTreeSet<Symbol>, usize) {
        self.bound = bound;
        (self.term(expr).map(|term| term.free_variables()).unwrap_or_default(), self.size)
    }

    pub(super) fn term(&mut self, expr: &Expr) -> Result<Term, Problem> {
        self.depth += 1;
        self.count(expr)?;
        let kind = self.kind(expr)?;
        self.depth -= 1;
        let term = Term { kind, span: expr.span };
        let is_guarded = matches!(expr.kind, ExprKind::Binary(..))
            && indicator::needs_guard(&term)
            && self.scope.rank(expr, &mut self.bound.clone()) == Rank::Number;
        Ok(if is_guarded { indicator::guarded(term) } else { term })
    }

    fn count(&mut self, expr: &Expr) -> Result<(), Problem> {
        self.size += match &expr.kind {
            ExprKind::Number(value) => {
                1 + (value.numer().significant_bits() + value.denom().significant_bits()) as usize / 1024
            }
            _ => 1,
        };
        if self.size > MAX_TERM_SIZE {
            let message =
                format!("with its definitions written out, the expression has more than {MAX_TERM_SIZE} parts");
            return Err(Problem::new(message, self.open.first().map_or(expr.span, |outermost| outermost.key_span)));
        }
        check_depth(self.depth, expr.span)
    }

    fn boxed(&mut self, expr: &Expr) -> Result<Box<Term>, Problem> {
        self.term(expr).map(Box::new)
    }

    fn terms<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Result<Vec<Term>, Problem> {
        exprs.into_iter().map(|expr| self.term(expr)).collect()
    }

    fn kind(&mut self, expr: &Expr) -> Result<TermKind, Problem> {
        Ok(match &expr.kind {
            ExprKind::Number(value) => TermKind::Number(value.clone()),
            ExprKind::Name(name) => self.name(name, expr.span)?,
            ExprKind::Negate(inner) => TermKind::Negate(self.boxed(inner)?),
            ExprKind::Not(inner) => TermKind::Not(self.boxed(inner)?),
            ExprKind::Factorial(n) => TermKind::Call(Builtin::Function(Function::Factorial), vec![self.term(n)?]),
            ExprKind::Binary(operator, left, right) => {
                TermKind::Binary(*operator, self.boxed(left)?, self.boxed(right)?)
            }
            ExprKind::Chain(first, links) => {
                let first = self.boxed(first)?;
                let sides = self.terms(links.iter().map(|link| &link.1))?;
                TermKind::Chain(first, links.iter().map(|link| link.0).zip(sides).collect())
            }
            ExprKind::List(entries) => TermKind::List(self.terms(entries)?),
            ExprKind::Index(list, indices) => TermKind::Index(self.boxed(list)?, self.terms(indices)?),
            ExprKind::Call(name, arguments) => {
                let call = Call { name, arguments, span: expr.span };
                match self.scope.functions(name).collect::<Vec<_>>().as_slice() {
                    [] => self.builtin(call)?,
                    _ if self.scope.builtin_called(name, arguments.len()).is_some() => self.builtin(call)?,
                    functions => self.function(call, functions)?,
                }
            }
        })
    }

    fn name(&mut self, name: &Symbol, span: Span) -> Result<TermKind, Problem> {
        if let Some(variable) = self.variable(name) {
            return Ok(TermKind::Variable(variable));
        }
        match (self.scope.value(name), &**name) {
            (Some(definition), _) => Ok(self.body(definition, Vec::new(), span)?.kind),
            (None, "pi") => Ok(TermKind::Pi),
            (None, "inf") => Ok(TermKind::Infinity),
            _ if self.unknown == Unknown::Admit => Ok(TermKind::Variable(name.clone())),
            _ => self.passed(self.unknown_value(name, span)),
        }
    }

    fn variable(&self, name: &Symbol) -> Option<Symbol> {
        let local = self.local.iter().rev().find(|(written, _)| written == name).map(|pair| pair.1.clone());
        local.or_else(|| (self.bound.contains(name) || self.scope.parameters.contains(name)).then(|| name.clone()))
    }

    fn body(&mut self, definition: &'a Definition, local: Vec<(Symbol, Symbol)>, span: Span) -> Result<Term, Problem> {
        if let Some(start) = self.open.iter().position(|open| std::ptr::eq(*open, definition)) {
            let cycle: Vec<_> = self.open[start..].iter().chain([&definition]).map(|it| &*it.name).collect();
            let message = format!("the definition of `{}` is circular: {}", definition.name, cycle.join(" → "));
            let help = "a recursion is checked as a claim, with a closed form or a `sum` for its function";
            let is_recursion = definition.arguments.is_some();
            return Err(Problem { help: is_recursion.then(|| help.into()), ..Problem::new(message, span) });
        }
        if let Some(fault) = self.scope.faults.get(&definition.key()) {
            return Err(fault.clone());
        }
        self.open.push(definition);
        self.used.push(definition);
        let outer = std::mem::replace(&mut self.local, local);
        let body = self.term(&definition.body)?;
        self.local = outer;
        self.open.pop();
        Ok(body)
    }

    fn function(&mut self, call: Call<'_>, functions: &[&'a Definition]) -> Result<TermKind, Problem> {
        let names = |function: &'a Definition| function.arguments.iter().flatten();
        let signatures: Vec<_> = functions.iter().map(|it| names(it).map(|name| &**name).collect()).collect();
        let (chosen, arguments) = call.fit(&signatures)?;
        let private = |name: &Symbol| Symbol::from(format!("{name} of {}", call.name));
        let local: Vec<_> = names(functions[chosen]).map(|name| (name.clone(), private(name))).collect();
        let bindings = local.iter().map(|pair| pair.1.clone()).zip(self.terms(arguments)?).collect();
        Ok(TermKind::Let(bindings, Box::new(self.body(functions[chosen], local, call.span)?)))
    }

    fn builtin(&mut self, call: Call<'_>) -> Result<TermKind, Problem> {
        let candidates: Vec<_> = forms_of(call.name).collect();
        // The arguments are left unread, as a misspelt binder would have given them their variable.
        let Some(callee) = candidates.first().map(|form| form.callee) else {
            return self.passed(self.unknown_function(call));
        };
        let any_number = is_variadic(callee);
        let arguments = if any_number && !call.arguments.is_empty() && call.arguments.iter().all(|it| it.name.is_none())
        {
            call.arguments.iter().map(|argument| &argument.value).collect()
        } else {
            call.fit(&candidates.iter().map(|form| form.parameters.clone()).collect::<Vec<_>>())?.1
        };
        Ok(match callee {
            Callee::Builtin(builtin) => TermKind::Call(builtin, self.terms(arguments)?),
            Callee::If => {
                TermKind::If(Box::new([self.term(arguments[0])?, self.term(arguments[1])?, self.term(arguments[2])?]))
            }
            Callee::At => {
                let variable = call.variable(arguments[1])?.clone();
                let body = self.under(std::slice::from_ref(&variable), arguments[0])?;
                TermKind::Let(vec![(variable, self.term(arguments[2])?)], body)
            }
            Callee::Binder(Binder::Diff) => {
                let order = self.terms(arguments[2..].to_vec())?;
                self.derivative(arguments[0], call.variable(arguments[1])?, arguments[1].span, order)?
            }
            Callee::Binder(binder) => self.binder(binder, call, arguments)?,
        })
    }

    fn binder<'e>(&mut self, binder: Binder, call: Call<'e>, mut rest: Vec<&'e Expr>) -> Result<TermKind, Problem> {
        let body = rest.remove(0);
        let mut variables = vec![call.variable(rest.remove(0))?.clone()];
        if binder == Binder::Matrix {
            let column = rest.remove(1);
            variables.push(call.variable(column)?.clone());
            if variables[0] == variables[1] {
                return Err(Problem::new("rows and columns need variables of different names", column.span));
            }
        }
        let body = self.under(&variables, body)?;
        Ok(TermKind::Bind { binder, body, variables, arguments: self.terms(rest)? })
    }

    fn under(&mut self, variables: &[Symbol], body: &Expr) -> Result<Box<Term>, Problem> {
        let (bound, local) = (self.bound.len(), self.local.len());
        self.bound.extend_from_slice(variables);
        self.local.extend(variables.iter().map(|name| (name.clone(), name.clone())));
        let body = self.boxed(body)?;
        self.bound.truncate(bound);
        self.local.truncate(local);
        Ok(body)
    }

    /// `diff` varies a name that has a value already. A defined name is first bound to its value.
    fn derivative(&mut self, body: &Expr, name: &Symbol, span: Span, order: Vec<Term>) -> Result<TermKind, Problem> {
        let diff =
            |body, variable| TermKind::Bind { binder: Binder::Diff, body, variables: vec![variable], arguments: order };
        let current = self.name(name, span)?;
        match current {
            TermKind::Variable(variable) if self.variable(name).is_some() || variable == *name => {
                Ok(diff(self.boxed(body)?, variable))
            }
            kind => {
                let derivative = diff(self.under(std::slice::from_ref(name), body)?, name.clone());
                let derivative = Term { kind: derivative, span: body.span.through(span) };
                Ok(TermKind::Let(vec![(name.clone(), Term { kind, span })], Box::new(derivative)))
            }
        }
    }

    fn unknown_value(&self, name: &Symbol, span: Span) -> Problem {
        // `A_ij` would have been an entry, had the matrix `A` been read.
        if let Some(fault) = name.rsplit_once('_').and_then(|(stem, _)| self.scope.fault(stem)) {
            return fault;
        }
        let problem = Problem::new(format!("unknown name `{name}`"), span);
        let owner = self.open.iter().find(|open| open.arguments.iter().flatten().any(|argument| argument == name));
        if let Some(owner) = owner {
            return problem
                .with_help(format!("the argument `{name}` of `{}` is private to it: pass it on", owner.name));
        }
        if &**name == "e" {
            return problem.with_help("write `exp(x)` for a power of Euler's number");
        }
        if matches!(&**name, "o" | "O") {
            return problem.with_help("an order of magnitude has no value: state it as a limit or as a bound");
        }
        if let Some(stem) = name.strip_suffix("_plus").filter(|stem| self.scope.declares(stem)) {
            return problem.with_help(format!("the positive part is `max({stem}, 0)`, or `({stem})^+` in LaTeX"));
        }
        let values = self.scope.definitions.keys().filter(|key| key.1.is_none()).map(|key| &key.0);
        let around = self.local.iter().map(|pair| &pair.0).chain(&self.bound);
        let known = self.scope.parameters.iter().chain(values).chain(around).map(|name| &**name);
        if self.function_names().any(|function| function == &**name) {
            return problem.with_help(format!("`{name}` is a function: give it its arguments in brackets"));
        }
        problem.suggesting(name, known.chain(["pi", "inf"]))
    }

    fn unknown_function(&self, call: Call<'_>) -> Problem {
        let name = Symbol::from(call.name);
        let problem = Problem::new(format!("unknown function `{name}`"), call.span);
        if self.variable(&name).is_some() || self.scope.value(&name).is_some() || call.name == "pi" {
            return problem
                .with_help(format!("`{name}` is a value, and there is no implicit product: write `{name} * (…)`"));
        }
        match call.name {
            "ln" => problem.with_help("the natural logarithm is `log`"),
            _ => problem.suggesting(call.name, self.function_names()),
        }
    }

    fn function_names(&self) -> impl Iterator<Item = &str> {
        let defined = self.scope.definitions.keys().filter(|key| key.1.is_some()).map(|key| &*key.0);
        defined.chain(forms().iter().map(|form| form.name))
    }
}
