//! The random variable of a mean. A law's name stands for the law in `cdf(X, 1)`, and for a value
//! drawn from it in `X + 1`; `\mathbb{E}[(X - \mathbb{E} X)^2]` has it in both parts.

use std::collections::BTreeSet;

use super::{Read, Reader};
use crate::builtin::{Binder, Callee};
use crate::scope::Rank;
use crate::{Expr, ExprKind, Problem, Span, Symbol};

/// The arguments of the built-ins that are laws, or lists of them.
const LAW_ARGUMENTS: &[&str] = &["law", "laws", "waits", "claims", "losses", "default"];

pub(super) struct Random {
    /// The name of the value that is drawn.
    pub(super) variable: Symbol,
    pub(super) law: Expr,
}

/// Each free name, and whether a law is due where it stands.
type Uses<'e> = Vec<(&'e mut Symbol, bool)>;

impl Reader<'_> {
    /// Of two laws nothing says that they are independent, so just one may be drawn from. Where
    /// `parts` need it as a law too, its value gets another name in them.
    pub(super) fn random_variable(&mut self, parts: Vec<&mut Expr>, span: Span) -> Read<Random> {
        let scope = self.context.scope;
        let mut definitions: Vec<_> = parts.iter().flat_map(|part| scope.definitions_used(part)).cloned().collect();
        self.spend(definitions.iter().map(|it| it.body.size()).chain(parts.iter().map(|it| it.size())).sum(), span)?;
        let (mut direct, mut defined) = (Uses::new(), Uses::new());
        for part in parts {
            self.note_uses(part, false, &[], &mut direct);
        }
        for definition in &mut definitions {
            let is_law = self.rank(&definition.body) == Rank::Law;
            let arguments = definition.arguments.as_deref().unwrap_or_default();
            self.note_uses(&mut definition.body, is_law, arguments, &mut defined);
        }
        let uses = || direct.iter().chain(&defined);
        let is_law = |name: &Symbol| self.rank(&Expr::name(name.clone(), span)) == Rank::Law;
        let law = only_law(uses().filter(|it| !it.1 && is_law(it.0)).map(|it| it.0.clone()).collect(), span)?;
        let is_needed = uses().any(|it| it.1 && *it.0 == law);
        let variable = if is_needed { self.fresh(&format!("{law}_value"), &[])? } else { law.clone() };
        for (name, _) in direct.into_iter().filter(|it| !it.1 && *it.0 == law) {
            *name = variable.clone();
        }
        Ok(Random { variable, law: Expr::name(law, span) })
    }

    fn note_uses<'e>(&self, expr: &'e mut Expr, is_law: bool, hidden: &[Symbol], uses: &mut Uses<'e>) {
        if !matches!(expr.kind, ExprKind::Name(_) | ExprKind::Call(..)) {
            return expr.children_mut().into_iter().for_each(|child| self.note_uses(child, is_law, hidden, uses));
        }
        match &mut expr.kind {
            ExprKind::Name(name) if !hidden.contains(name) => uses.push((name, is_law)),
            ExprKind::Call(name, arguments) => {
                let form = self.context.scope.builtin_called(name, arguments.len());
                let form = form.filter(|form| form.parameters.len() == arguments.len());
                let binds = form.is_some_and(|form| {
                    matches!(form.callee, Callee::At | Callee::Binder(_)) && form.callee != Callee::Binder(Binder::Diff)
                });
                let inner = match arguments.get(1).map(|argument| &argument.value.kind) {
                    Some(ExprKind::Name(variable)) if binds => [hidden, std::slice::from_ref(variable)].concat(),
                    _ => hidden.to_vec(),
                };
                for (at, argument) in arguments.iter_mut().enumerate() {
                    let role = argument.name.as_deref().or(form.map(|form| form.parameters[at]));
                    let is_branch = is_law && at > 0 && form.is_some_and(|form| form.callee == Callee::If);
                    let is_law = is_branch || (form.is_some() && role.is_some_and(|it| LAW_ARGUMENTS.contains(&it)));
                    self.note_uses(&mut argument.value, is_law, if at < 2 { &inner } else { hidden }, uses);
                }
            }
            _ => {}
        }
    }
}

fn only_law(drawn: BTreeSet<Symbol>, span: Span) -> Read<Symbol> {
    match Vec::from_iter(drawn).as_slice() {
        [only] => Ok(only.clone()),
        [] => Err(Problem::new("nothing in this is declared as a law", span)
            .with_help("define the random variable by its law, as in `X = \"Exponential(1)\"`")),
        several => Err(Problem::new(format!("the joint law of `{}` is not known", several.join("` and `")), span)
            .with_help("if they are independent, nest `expectation(e, x, law)`")),
    }
}
