//! Reading a claim file.

mod claim;
mod figures;
mod names;
mod node;
mod parameter;
mod plot;
mod readings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use claim::Entry;
use names::Names;
use node::Node;
pub(crate) use readings::Readings;
use ruincheck_syntax::{Problem, Span};

use super::input::{Document, InputError};
use super::plot::Request;

/// The newest version of the format.
const FORMAT: u32 = 1;
const KEYS: &[&str] = &["format", "title", "source", "params", "define", "macros", "claim", "plot"];

#[derive(Debug)]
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
}

/// An error in the claim file itself, or in a table that it names.
enum Fault {
    Here(Problem),
    Elsewhere(InputError),
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self::Here(problem)
    }
}

impl ClaimFile {
    pub(crate) fn read(document: Document, path: Option<&Path>) -> Result<Self, InputError> {
        let document = Arc::new(document);
        Self::from_document(document.clone(), path).map_err(|fault| match fault {
            Fault::Here(problem) => InputError::At(document, problem),
            Fault::Elsewhere(error) => error,
        })
    }

    fn from_document(document: Arc<Document>, path: Option<&Path>) -> Result<Self, Fault> {
        let folder = path.and_then(Path::parent);
        let root = Node::parse(&document.text)?;
        validate_format(&root)?;
        let names = Names::default().under(root.with_keys(KEYS, "a claim file")?)?;
        let tables = |key: &str| root.read(key, |node| node.list(&format!("tables, each headed [[{key}]]")));
        let claims = tables("claim")?.unwrap_or_default();
        let entries = claims.iter().map(|node| claim::entry(node, &names, folder)).collect::<Result<Vec<_>, _>>()?;
        refuse_repeated_ids(&entries, &document)?;
        refuse_unreadable_definitions(&entries)?;
        let plots = tables("plot")?.unwrap_or_default().iter().map(|node| plot::request(node, &names));
        let plots = plots.collect::<Result<_, _>>()?;
        let corrections = claims.iter().filter_map(|claim| claim.get("correction"));
        let tables = claims
            .iter()
            .chain(corrections)
            .filter_map(|node| figures::path(node.get("table_file")?, folder).ok())
            .collect();
        Ok(Self {
            path: path.map(Path::to_owned),
            tables,
            title: root.string("title")?,
            source: root.string("source")?,
            entries,
            plots,
            document,
        })
    }
}

/// Comes before all else, since a newer format may have keys that are unknown here.
fn validate_format(root: &Node) -> Result<(), Problem> {
    let Some(format) = root.get("format") else {
        root.with_keys(KEYS, "a claim file")?;
        return Err(Problem::new(format!("a claim file starts with `format = {FORMAT}`"), Span::default()));
    };
    match format.count(u32::MAX)? {
        FORMAT => Ok(()),
        newer => Err(Problem::new(
            format!("this file has format {newer}, and this ruincheck reads format {FORMAT}"),
            format.span,
        )
        .with_help("install a newer ruincheck")),
    }
}

/// A definition may lean on names that just some claims declare, but one of them must be able to read it.
fn refuse_unreadable_definitions(entries: &[Entry]) -> Result<(), Problem> {
    let claims = entries.iter().flat_map(|entry| [&entry.claim].into_iter().chain(&entry.correction));
    let mut faults = BTreeMap::new();
    for (key, fault) in claims.flat_map(|claim| claim.scope.latex_readings()) {
        let first = faults.entry(key.start).or_insert(fault);
        *first = fault.and(*first);
    }
    faults.into_values().flatten().next().map_or(Ok(()), |fault| Err(fault.clone()))
}

fn refuse_repeated_ids(entries: &[Entry], document: &Document) -> Result<(), Problem> {
    let mut seen = BTreeMap::new();
    for entry in entries {
        if let Some(first) = seen.insert(&entry.id, entry.span) {
            let message = format!("the id `{}` is already used on line {}", entry.id, document.line(first));
            return Err(Problem::new(message, entry.span));
        }
    }
    Ok(())
}
