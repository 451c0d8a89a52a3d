//! The parameters, definitions and macros that a claim or plot sees.

use std::collections::BTreeSet;

use ruincheck_syntax::ambiguity::Choices;
use ruincheck_syntax::scope::Shape;
use ruincheck_syntax::{Problem, Scope, SourceText, Span, Symbol};

use super::node::Node;
use super::parameter::{self, Reader};
use crate::domain::Declarations;

/// Layers of names: the file's, the claim's and its correction's. A later layer hides a name of an
/// earlier one, whether as a parameter or as a definition.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    parameters: Vec<(Symbol, Node)>,
    /// Each with the name that it hides and is hidden by; a function's is like `g(_, _)`.
    definitions: Vec<(Symbol, SourceText, SourceText)>,
    macros: Vec<SourceText>,
    choices: Choices,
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

fn declare(declared: &mut BTreeSet<Symbol>, name: &Symbol, key: &SourceText) -> Result<(), Problem> {
    if !declared.insert(name.clone()) {
        return Err(Problem::new(format!("`{name}` is declared twice"), key.whole()));
    }
    Ok(())
}

impl Names {
    /// These names, under the `params`, `define` and `macros` of `layer`.
    pub(super) fn under(&self, layer: &Node) -> Result<Self, Problem> {
        let (mut own, mut declared) = (Self::default(), BTreeSet::new());
        for (key, node) in layer.read("params", Node::entries)?.unwrap_or_default() {
            let name = name_of(key)?;
            declare(&mut declared, &name, key)?;
            own.parameters.push((name, node.clone()));
        }
        for (key, node) in layer.read("define", Node::entries)?.unwrap_or_default() {
            let name = defined_name(key)?;
            declare(&mut declared, &name, key)?;
            own.definitions.push((name, key.clone(), parameter::source(node)?));
        }
        let mut names = self.clone();
        names.parameters.retain(|(name, _)| !declared.contains(name));
        names.definitions.retain(|(name, ..)| !declared.contains(name));
        names.parameters.append(&mut own.parameters);
        names.definitions.append(&mut own.definitions);
        names.macros.extend(layer.read("macros", Node::texts)?.unwrap_or_default());
        Ok(names)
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

    pub(super) fn declarations(&self, scope: &Scope) -> Result<Declarations, Problem> {
        let read = |(name, node): &(Symbol, Node)| Ok((name.clone(), Reader::read(name.clone(), node, scope)?));
        Ok(Declarations::new(self.parameters.iter().map(read).collect::<Result<_, _>>()?))
    }
}
