//! A defined function hides the built-in of its name and number of arguments, but not `builtin_gamma`.

use super::Scope;
use crate::builtin::{Builtin, Callee, Form, Function, forms};
use crate::{Problem, Span, Symbol};

const PREFIX: &str = "builtin_";

/// The forms of the built-in that `name` stands for where no definition hides it.
pub(super) fn forms_of(name: &str) -> impl Iterator<Item = &'static Form> {
    forms().iter().filter(move |form| form.name == name.strip_prefix(PREFIX).unwrap_or(name))
}

/// Whether a built-in takes any number of arguments.
pub(super) fn is_variadic(callee: Callee) -> bool {
    matches!(callee, Callee::Builtin(Builtin::Function(Function::Min | Function::Max)))
}

impl Scope {
    pub(crate) fn defines(&self, name: &str, arguments: usize) -> bool {
        self.definitions.contains_key(&(name.into(), Some(arguments)))
    }

    /// The built-in that a call with so many `arguments` reaches.
    pub(crate) fn builtin_called(&self, name: &str, arguments: usize) -> Option<&'static Form> {
        let fits = |form: &&Form| form.parameters.len() == arguments || is_variadic(form.callee);
        forms_of(name).find(fits).filter(|_| !self.defines(name, arguments))
    }

    /// What to write for the built-in `name` that some notation stands for.
    pub(crate) fn name_of_builtin(&self, name: &str, arguments: usize, span: Span) -> Result<Symbol, Problem> {
        let unhidden = [name.into(), format!("{PREFIX}{name}")].into_iter().find(|it| !self.defines(it, arguments));
        unhidden.map(Symbol::from).ok_or_else(|| {
            Problem::new(format!("this stands for the built-in `{name}`, which a definition hides"), span)
                .with_help(format!("give the defined function `{PREFIX}{name}` another name"))
        })
    }
}
