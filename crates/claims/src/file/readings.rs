//! The notation in a claim that has more than one meaning, and the claim under the other meanings.

use std::path::{Path, PathBuf};

use ruincheck_syntax::ambiguity::{Ambiguity, Choices};
use ruincheck_syntax::{Expr, SourceText};

use super::names::Names;
use super::node::{Content, Node};
use crate::subject::Claim;

/// What it takes to read a claim again.
#[derive(Debug)]
pub(crate) struct Readings {
    /// In the claim's formulas, and in the conditions, parameters and definitions that it uses.
    pub ambiguities: Vec<Ambiguity>,
    node: Node,
    names: Names,
    folder: Option<PathBuf>,
    inherited: Vec<Expr>,
}

fn texts(node: &Node) -> Vec<&SourceText> {
    match &node.content {
        Content::Text(source) => vec![source],
        Content::List(entries) => entries.iter().flat_map(texts).collect(),
        Content::Table(entries) => {
            entries.iter().filter(|it| it.0.text != "unit").flat_map(|it| texts(&it.1)).collect()
        }
        Content::Number(..) | Content::Flag(_) => Vec::new(),
    }
}

impl Readings {
    /// `None` if `claim`, which was read from the other arguments, has one reading only.
    pub(super) fn of(
        claim: &Claim,
        node: &Node,
        names: &Names,
        folder: Option<&Path>,
        inherited: &[Expr],
    ) -> Option<Self> {
        let formulas = ["states", "steps", "of", "assume"].into_iter().filter_map(|key| node.get(key));
        let used = claim.domain().ok()?.parameters.into_iter().map(|parameter| parameter.name).collect();
        let sources = formulas.chain(names.parameters_among(&used)).flat_map(texts);
        let ambiguities = claim.scope.ambiguities(sources, names.definition_sources());
        (!ambiguities.is_empty()).then(|| Self {
            ambiguities,
            node: node.clone(),
            names: names.clone(),
            folder: folder.map(Path::to_owned),
            inherited: inherited.to_vec(),
        })
    }

    /// `None` if the claim makes no sense under these `choices`.
    pub(crate) fn under(&self, choices: Choices) -> Option<Claim> {
        let names = self.names.choosing(choices);
        super::claim::again(&self.node, &names, self.folder.as_deref(), &self.inherited)
    }
}
