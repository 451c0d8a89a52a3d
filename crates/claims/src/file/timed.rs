//! Reading a claim counts against its time limit.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ruincheck_syntax::Span;

use super::claim::{self, Entry, Scopes};
use super::errors::Errors;
use super::names::Names;
use super::node::Node;
use crate::time_limit::TimeLimit;

/// As [`claim::entry`]. A claim that is not read in time keeps only its id and what it expects.
pub(super) fn entry(
    node: &Node,
    names: &Arc<Names>,
    folder: Option<&Path>,
    scopes: &mut Scopes,
    errors: &mut Errors,
    timeout: Option<Duration>,
) -> (Option<(String, Span)>, Option<Entry>) {
    if timeout.is_none() {
        return claim::entry(node, names, folder, scopes, errors);
    }
    let (own_node, names, folder) = (node.clone(), Arc::clone(names), folder.map(Path::to_owned));
    let (start, mut own_errors) = (Instant::now(), errors.branch());
    let read = TimeLimit::new(timeout).run(move |_| {
        let mut own_scopes = Some(Vec::new());
        (claim::entry(&own_node, &names, folder.as_deref(), &mut own_scopes, &mut own_errors), own_scopes, own_errors)
    });
    let Some(((id, entry), own_scopes, own_errors)) = read else {
        *scopes = None;
        let entry = claim::unread(node, errors);
        return (entry.as_ref().map(|entry| (entry.id.clone(), entry.span)), entry);
    };
    errors.join(own_errors);
    *scopes = scopes.take().zip(own_scopes).map(|(mut all, own)| {
        all.extend(own);
        all
    });
    (id, entry.map(|entry| Entry { reading_time: start.elapsed(), ..entry }))
}
