//! Reading a claim file.

mod advice;
mod claim;
mod errors;
mod figures;
mod names;
mod node;
mod parameter;
mod plot;
mod readings;
mod setting;
mod syntax;
mod timed;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub(crate) use claim::Entry;
use errors::Errors;
use names::Names;
use node::Node;
pub(crate) use readings::Readings;
use ruincheck_syntax::{Problem, Scope, Span};

use super::input::{Document, InputError};
use super::plot::Request;

/// The newest version of the format.
const FORMAT: u32 = 1;
const KEYS: &[&str] = &["format", "title", "source", "params", "define", "macros", "claim", "plot"];

#[derive(Debug, Default)]
pub(crate) struct ClaimFile {
    pub document: Arc<Document>,
    /// `None` for a file that is not on disk.
    pub path: Option<PathBuf>,
    pub title: Option<String>,
    pub source: Option<String>,
    pub entries: Vec<Entry>,
    pub plots: Vec<Request>,
    /// The table files that were read.
    pub tables: Vec<PathBuf>,
    /// Each with its offset in the file. If there are any, the entries are only those that could be read.
    pub errors: Vec<(usize, InputError)>,
}

impl ClaimFile {
    /// `timeout` is for each claim.
    pub(crate) fn read(document: Document, path: Option<&Path>, timeout: Option<Duration>) -> Self {
        let mut file = Self { document: Arc::new(document), path: path.map(Path::to_owned), ..Self::default() };
        let mut errors = Errors::new(file.document.clone());
        file.fill(&mut errors, timeout);
        Self { errors: errors.into_list(), ..file }
    }

    pub(crate) fn unreadable(error: InputError) -> Self {
        Self { errors: vec![(0, error)], ..Self::default() }
    }

    fn fill(&mut self, errors: &mut Errors, timeout: Option<Duration>) -> Option<()> {
        let (folder, mut names) = (self.path.as_deref().and_then(Path::parent), Names::default());
        let parsed = Node::parse(&self.document.text, errors);
        let is_whole = parsed.is_ok();
        let root = parsed.or_else(|first| {
            let remainder = syntax::remainder(&self.document.text);
            names.is_incomplete = remainder.lacks_start;
            match errors.note_all(remainder.problems) {
                Some(()) => Err(first),
                None => Node::parse(&remainder.text, errors),
            }
        });
        let root = errors.note(root)?;
        // A newer format may have keys that are unknown here.
        errors.note_all(root.get("format").and_then(newer_format))?;
        let (root, strays) = root.with_keys(KEYS, "a claim file", errors)?;
        if errors.note(root.read("format", |format| format.count(u32::MAX))) == Some(None) && !names.is_incomplete {
            errors.push(Problem::new(format!("a claim file starts with `format = {FORMAT}`"), Span::default()));
        }
        [self.title, self.source] = ["title", "source"].map(|key| errors.note(root.string(key)).flatten());
        let names = Arc::new(names.under(&root, &strays, errors));
        let [claims, plots] = ["claim", "plot"].map(|key| {
            errors
                .note(root.read(key, |node| node.list(&format!("tables, each headed [[{key}]]"))))
                .flatten()
                .unwrap_or_default()
        });
        if claims.is_empty() {
            names.setting(&[], errors);
        }
        let (mut ids, mut scopes) = (BTreeMap::new(), Some(Vec::new()));
        for node in claims {
            let (id, entry) = timed::entry(node, &names, folder, &mut scopes, errors, timeout);
            if let Some((id, span)) = id {
                let first = *ids.entry(id.clone()).or_insert(span);
                let again = || {
                    Problem::new(format!("the id `{id}` is already used on line {}", self.document.line(first)), span)
                };
                errors.note_all((first != span).then(again));
            }
            self.entries.extend(entry);
        }
        if is_whole {
            errors.note_all(scopes.iter().flat_map(|scopes| unreadable_definitions(scopes)));
        }
        self.plots = plots.iter().filter_map(|node| plot::request(node, &names, errors)).collect();
        let corrections = claims.iter().filter_map(|claim| claim.get("correction"));
        let tables =
            claims.iter().chain(corrections).filter_map(|node| figures::path(node.get("table_file")?, folder).ok());
        self.tables = tables.collect();
        Some(())
    }
}

fn newer_format(format: &Node) -> Option<Problem> {
    let newer = format.count(u32::MAX).ok().filter(|&number| number != FORMAT)?;
    let message = format!("this file has format {newer}, and this ruincheck reads format {FORMAT}");
    Some(Problem::new(message, format.span).with_help("install a newer ruincheck"))
}

/// A definition may lean on names that just some claims declare, but one of them must be able to read it.
fn unreadable_definitions(scopes: &[Scope]) -> impl Iterator<Item = Problem> {
    let mut faults = BTreeMap::new();
    for (key, fault) in scopes.iter().flat_map(Scope::latex_readings) {
        let first = faults.entry(key.start).or_insert(fault);
        *first = fault.and(*first);
    }
    faults.into_values().flatten().cloned()
}
