//! The parameters, definitions and macros that a claim or plot sees.

use std::collections::BTreeSet;

use ruincheck_syntax::ambiguity::Choices;
use ruincheck_syntax::scope::Shape;
use ruincheck_syntax::{Problem, Scope, SourceText, Span, Symbol};

use super::errors::Errors;
use super::node::Node;
use super::parameter::{self, Reader};
use super::setting::Setting;

/// Layers of names: the file's, the claim's and its correction's. A later layer hides a name of an
/// earlier one, whether as a parameter or as a definition.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    parameters: Vec<(Symbol, Node)>,
    /// Each with the name that it hides and is hidden by; a function's is like `g(_, _)`.
    definitions: Vec<(Symbol, SourceText, SourceText)>,
    macros: Vec<SourceText>,
    choices: Choices,
    /// Some could not be read, so that an unknown name may be one of them.
    pub(super) is_incomplete: bool,
}

/// The name that a key stands for: `λ` is `lambda`.
pub(super) fn name_of(key: &SourceText) -> Result<Symbol, Problem> {
    match Scope::parse_key(key)? {
        (name, None) => Ok(name),
        _ => Err(Problem::new(format!("`{}` is a function, which belongs under `define`", key.text), key.whole())),
    }
}

fn defined_name(key: &SourceText) -> Result<Symbol, Problem> {
    let (name, arguments) = Scope::parse_key(key)?;
    Ok(arguments.map_or(name.clone(), |arguments| format!("{name}({})", vec!["_"; arguments.len()].join(", ")).into()))
}

impl Names {
    /// These names, under the `params`, `define` and `macros` of `layer`. Its `strays` are the values of unknown keys.
    pub(super) fn under(&self, layer: &Node, strays: &[Node], errors: &mut Errors) -> Self {
        let mut own = Self { is_incomplete: strays.iter().any(Node::is_table), ..Self::default() };
        let mut declared = BTreeSet::new();
        for (key, node) in own.needed(layer.read("params", Node::entries), errors).flatten().unwrap_or_default() {
            if let Some(name) = own.new_name(name_of(key), key, &mut declared, errors) {
                own.parameters.push((name, node.clone()));
            }
        }
        for (key, node) in own.needed(layer.read("define", Node::entries), errors).flatten().unwrap_or_default() {
            let body = errors.note(parameter::source(node)).unwrap_or_else(|| {
                errors.mute(node.span);
                SourceText::at("", node.span.start)
            });
            if let Some(name) = own.new_name(defined_name(key), key, &mut declared, errors) {
                own.definitions.push((name, key.clone(), body));
            }
        }
        let mut names = self.clone();
        names.macros.extend(own.needed(layer.read("macros", Node::texts), errors).flatten().unwrap_or_default());
        names.parameters.retain(|(name, _)| !declared.contains(name));
        names.definitions.retain(|(name, ..)| !declared.contains(name));
        names.parameters.append(&mut own.parameters);
        names.definitions.append(&mut own.definitions);
        names.is_incomplete |= own.is_incomplete;
        names
    }

    fn needed<T>(&mut self, outcome: Result<T, Problem>, errors: &mut Errors) -> Option<T> {
        self.is_incomplete |= outcome.is_err();
        errors.note(outcome)
    }

    fn new_name(
        &mut self,
        name: Result<Symbol, Problem>,
        key: &SourceText,
        declared: &mut BTreeSet<Symbol>,
        errors: &mut Errors,
    ) -> Option<Symbol> {
        let name = self.needed(name, errors)?;
        let twice =
            (!declared.insert(name.clone())).then(|| Problem::new(format!("`{name}` is declared twice"), key.whole()));
        errors.note_all(twice).map(|()| name)
    }

    /// These names, with some ambiguous notation read in another way than usual.
    pub(super) fn choosing(&self, choices: Choices) -> Self {
        Self { choices, ..self.clone() }
    }

    pub(super) fn parameters_among(&self, names: &BTreeSet<Symbol>) -> impl Iterator<Item = &Node> {
        self.parameters.iter().filter(|entry| names.contains(&entry.0)).map(|entry| &entry.1)
    }

    /// The body of each definition, with the place of its key.
    pub(super) fn definition_sources(&self) -> impl Iterator<Item = (Span, &SourceText)> {
        self.definitions.iter().map(|(_, key, body)| (key.whole(), body))
    }

    pub(super) fn parameter_names(&self) -> impl Iterator<Item = &Symbol> {
        self.parameters.iter().map(|entry| &entry.0)
    }

    /// The scope of these names and of those that a table's cells bind, which hide definitions.
    pub(super) fn scope(&self, bound: &[(Symbol, Shape)]) -> Result<Scope, Problem> {
        let is_free = |name: &Symbol| bound.iter().all(|entry| entry.0 != *name);
        let declared = self.parameters.iter().filter(|entry| is_free(&entry.0));
        let shapes: Vec<_> =
            declared.map(|(name, node)| (name.clone(), parameter::shape(node))).chain(bound.iter().cloned()).collect();
        let visible = self.definitions.iter().filter(|entry| is_free(&entry.0));
        let definitions: Vec<_> = visible.map(|(_, key, body)| (key.clone(), body.clone())).collect();
        Scope::choosing(&shapes, &definitions, &self.macros, self.choices.clone())
    }

    /// Notes the errors of the definitions and parameters, as far as they do not depend on being used.
    pub(super) fn setting(&self, bound: &[(Symbol, Shape)], errors: &mut Errors) -> Option<Setting> {
        let (scope, is_incomplete) = match errors.note(self.scope(bound)) {
            Some(scope) => (scope, self.is_incomplete),
            // Formulas without LaTeX do not depend on the macros.
            None => (Self { macros: Vec::new(), ..self.clone() }.scope(bound).ok()?, true),
        };
        errors.note_all(scope.syntax_errors().cloned());
        let read = |(name, node): &(Symbol, Node)| (name.clone(), Reader::read(name.clone(), node, &scope, errors));
        Some(Setting { parameters: self.parameters.iter().map(read).collect(), scope, is_incomplete })
    }
}
