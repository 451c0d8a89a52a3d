//! A run: the claims of several files, checked in parallel.

use std::path::PathBuf;
use std::time::Duration;

use super::finding::FileFindings;
use super::input::{Document, InputError};

/// Which claims of the files are checked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    /// Ids that contain this text.
    pub(crate) only: Option<String>,
    /// The k-th of n shards, counted from 1.
    pub(crate) shard: Option<(usize, usize)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) seed: u64,
    /// For each claim.
    pub(crate) timeout: Option<Duration>,
    /// Whether to compute curves, which only the HTML report shows.
    pub(crate) plots: bool,
}

pub(crate) struct Suite;

impl Suite {
    /// Claim files, and every `*.claims.toml` under folders. Selecting no claim is an error.
    pub(crate) fn from_paths(_paths: &[PathBuf], _selection: &Selection) -> Result<Self, InputError> {
        todo!()
    }

    /// Claim files that are already in memory, and so can name no `table_file`.
    pub(crate) fn from_documents(_documents: Vec<Document>, _selection: &Selection) -> Result<Self, InputError> {
        todo!()
    }

    /// The number of selected claims.
    pub(crate) fn claim_count(&self) -> usize {
        todo!()
    }

    /// Uses as many threads as the current rayon pool has. `finished` hears each claim's id.
    pub(crate) fn run(
        &self,
        _settings: &Settings,
        _finished: &(dyn Fn(&str) + Sync),
    ) -> Result<Vec<FileFindings>, InputError> {
        todo!()
    }
}
