//! Matches the arguments of a call to one of the signatures of its name.

use crate::tree::Argument;
use crate::{Expr, ExprKind, Problem, Span};

/// A call as it was written.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub(super) name: &'a str,
    pub(super) arguments: &'a [Argument],
    pub(super) span: Span,
}

impl<'a> Call<'a> {
    /// Which of the `signatures` fits, and the arguments in its order.
    pub(super) fn fit(self, signatures: &[Vec<&str>]) -> Result<(usize, Vec<&'a Expr>), Problem> {
        let usage = |problem: Problem| {
            let written: Vec<_> = signatures.iter().map(|it| format!("`{}({})`", self.name, it.join(", "))).collect();
            let help = problem.help.clone().unwrap_or_else(|| format!("it is called as {}", written.join(" or ")));
            problem.with_help(help)
        };
        let mut complaint = None;
        for (index, parameters) in signatures.iter().enumerate().filter(|(_, it)| it.len() >= self.arguments.len()) {
            match self.order(parameters) {
                Ok(ordered) => return Ok((index, ordered)),
                Err(problem) => complaint = complaint.or(Some(problem)),
            }
        }
        let by_name = self.arguments.iter().any(|argument| argument.name.is_some());
        Err(usage(complaint.filter(|_| by_name).unwrap_or_else(|| self.wrong_count(signatures))))
    }

    fn wrong_count(self, signatures: &[Vec<&str>]) -> Problem {
        let mut counts: Vec<_> = signatures.iter().map(|parameters| parameters.len().to_string()).collect();
        counts.dedup();
        let noun = if counts == ["1"] { "argument" } else { "arguments" };
        let message = format!("`{}` takes {} {noun}, not {}", self.name, counts.join(" or "), self.arguments.len());
        let problem = Problem::new(message, self.span);
        match (self.name, self.arguments.len()) {
            ("Gamma", 1) => problem.with_help("`Gamma(shape, rate)` is the law; the function is `gamma(x)`"),
            _ => problem,
        }
    }

    /// `parameters` are at least as many as the arguments.
    fn order(self, parameters: &[&str]) -> Result<Vec<&'a Expr>, Problem> {
        let mut slots = vec![None; parameters.len()];
        let mut after_named = false;
        for (position, Argument { name, value }) in self.arguments.iter().enumerate() {
            let problem = |message: String| Problem::new(message, value.span);
            let slot = match name {
                None if after_named => return Err(problem("an argument without a name follows a named one".into())),
                None => position,
                Some(name) => parameters.iter().position(|parameter| **parameter == **name).ok_or_else(|| {
                    let unknown = problem(format!("`{}` has no argument `{name}`", self.name));
                    match self.name {
                        "if" => unknown.with_help("write `==` for an equality"),
                        _ => unknown.suggesting(name, parameters.iter().copied()),
                    }
                })?,
            };
            after_named |= name.is_some();
            if slots[slot].replace(value).is_some() {
                return Err(problem(format!("the argument `{}` is given twice", parameters[slot])));
            }
        }
        let missing = |name| Problem::new(format!("`{}` lacks its argument `{name}`", self.name), self.span);
        slots.into_iter().zip(parameters).map(|(slot, name)| slot.ok_or_else(|| missing(name))).collect()
    }

    /// The name that stands as a binder's variable.
    pub(super) fn variable(self, argument: &'a Expr) -> Result<&'a crate::Symbol, Problem> {
        match &argument.kind {
            ExprKind::Name(name) => Ok(name),
            _ => Err(Problem::new(format!("`{}` needs the name of its variable here", self.name), argument.span)),
        }
    }
}
