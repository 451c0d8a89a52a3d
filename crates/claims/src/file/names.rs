//! The parameters, definitions and macros that a claim or plot sees.

use ruincheck_syntax::scope::Shape;
use ruincheck_syntax::{Problem, Scope, SourceText, Symbol};

use super::node::Node;
use super::parameter::{self, Reader};
use crate::domain::Declarations;

/// Layers of names: the file's, the claim's and its correction's. A later layer hides a name of an
/// earlier one, whether as a parameter or as a definition.
#[derive(Clone, Default)]
pub(super) struct Names {
    parameters: Vec<(Symbol, Node)>,
    /// Each with the name that it hides and is hidden by; a function's is like `g(_, _)`.
    definitions: Vec<(Symbol, SourceText, SourceText)>,
    macros: Vec<SourceText>,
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
    /// These names, under the `params`, `define` and `macros` of `layer`.
    pub(super) fn under(&self, layer: &Node) -> Result<Self, Problem> {
        let mut own = Self::default();
        for (key, node) in layer.read("params", Node::entries)?.unwrap_or_default() {
            let name = name_of(key)?;
            own.refuse_twice(&name, key)?;
            own.parameters.push((name, node.clone()));
        }
        for (key, node) in layer.read("define", Node::entries)?.unwrap_or_default() {
            let name = defined_name(key)?;
            own.refuse_twice(&name, key)?;
            own.definitions.push((name, key.clone(), parameter::source(node)?));
        }
        let mut names = self.clone();
        names.parameters.retain(|(name, _)| !own.has(name));
        names.definitions.retain(|(name, ..)| !own.has(name));
        names.parameters.append(&mut own.parameters);
        names.definitions.append(&mut own.definitions);
        names.macros.extend(layer.read("macros", Node::texts)?.unwrap_or_default());
        Ok(names)
    }

    fn has(&self, name: &Symbol) -> bool {
        self.parameters.iter().any(|entry| entry.0 == *name) || self.definitions.iter().any(|entry| entry.0 == *name)
    }

    fn refuse_twice(&self, name: &Symbol, key: &SourceText) -> Result<(), Problem> {
        if self.has(name) {
            return Err(Problem::new(format!("`{name}` is declared twice"), key.whole()));
        }
        Ok(())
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
        Scope::new(&shapes, &definitions, &self.macros)
    }

    pub(super) fn declarations(&self, scope: &Scope) -> Result<Declarations, Problem> {
        let read = |(name, node): &(Symbol, Node)| Ok((name.clone(), Reader::read(name.clone(), node, scope)?));
        Ok(Declarations::new(self.parameters.iter().map(read).collect::<Result<_, _>>()?))
    }
}
