//! A run: the claims of several files, checked in parallel.

use std::collections::{BTreeSet, HashSet};
use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use ruincheck_crosscheck::{Coverage, Effort, Session};
use ruincheck_syntax::Problem;

use super::check::{check, unfinished};
use super::discovery::claim_files;
use super::encoding::{doubt, read_text, shown_path};
use super::file::ClaimFile;
use super::finding::FileFindings;
use super::input::{Document, InputError, Origin, Warning};
use super::threads::in_turn;
use super::time_limit::{TimeLimit, Watch};
use super::verdict::input_errors;

/// Which claims of the files are checked.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Ids that contain this text.
    pub only: Option<String>,
    /// The k-th of n shards, counted from 1.
    pub shard: Option<(usize, usize)>,
    /// A claim that takes longer than this to read is not checked.
    pub timeout: Option<Duration>,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub seed: u64,
    /// For each claim.
    pub timeout: Option<Duration>,
    /// Whether to compute curves, which only the HTML report shows.
    pub plots: bool,
}

pub struct Suite {
    pub(super) files: Vec<ClaimFile>,
    /// The selected claims, each as the number of its file and its number there.
    pub(super) selected: Vec<(usize, usize)>,
    pub(super) selection: Selection,
    inputs: Vec<PathBuf>,
}

impl Suite {
    /// Claim files, and every `*.claims.toml` under folders. Selecting no claim is an error. Errors
    /// in files that also have readable claims come from [`Run::check`], with those of evaluating them.
    pub fn from_paths(paths: &[PathBuf], selection: &Selection) -> Result<Self, InputError> {
        let read = |path: &PathBuf| {
            read_text(path)
                .map_or_else(ClaimFile::unreadable, |text| ClaimFile::read(text, Some(path), selection.timeout))
        };
        let mut inputs = claim_files(paths)?;
        let suite = Self::select(inputs.iter().map(read).collect(), selection)?;
        inputs.extend(suite.files.iter().flat_map(|file| file.tables.clone()));
        Ok(Self { inputs, ..suite })
    }

    /// Claim files that are already in memory, and so can name no `table_file`.
    pub fn from_documents(documents: Vec<Document>, selection: &Selection) -> Result<Self, InputError> {
        let read = |document| ClaimFile::read(document, None, selection.timeout);
        Self::select(documents.into_iter().map(read).collect(), selection)
    }

    fn select(files: Vec<ClaimFile>, selection: &Selection) -> Result<Self, InputError> {
        let only = selection.only.as_deref().unwrap_or_default();
        let all =
            files.iter().enumerate().flat_map(|(file, read)| (0..read.entries.len()).map(move |entry| (file, entry)));
        let matching: Vec<_> = all.filter(|&(file, entry)| files[file].entries[entry].id.contains(only)).collect();
        let (shard, shards) = selection.shard.unwrap_or((1, 1));
        let selected: Vec<_> = matching.iter().copied().skip(shard - 1).step_by(shards).collect();
        if selected.is_empty() && has_errors(&files) {
            return Err(errors(&files, Vec::new()).collect());
        }
        if matching.is_empty() {
            let names: Vec<_> = files.iter().map(|file| file.document.name.as_str()).collect();
            let which = if only.is_empty() { String::new() } else { format!(" whose id contains `{only}`") };
            return Err(InputError::General(format!("there is no claim{which} in {}", names.join(", "))));
        }
        if selected.is_empty() {
            let count = matching.len();
            return Err(InputError::General(format!("shard {shard}/{shards} has no claim, as there are only {count}")));
        }
        Ok(Self { files, selected, selection: selection.clone(), inputs: Vec::new() })
    }

    /// Every claim file and table file that was read.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// The errors that were found in reading, and then this one.
    pub fn errors_and(&self, last: InputError) -> InputError {
        errors(&self.files, Vec::new()).chain([last]).collect()
    }

    /// The number of selected claims.
    pub fn claim_count(&self) -> usize {
        self.selected.len()
    }
}

fn has_errors(files: &[ClaimFile]) -> bool {
    files.iter().any(|file| !file.errors.is_empty())
}

/// Those of reading and the `later` ones, each with the number of its file, in the order in which they stand.
fn errors(files: &[ClaimFile], later: Vec<(usize, Problem)>) -> impl Iterator<Item = InputError> {
    let read = files
        .iter()
        .enumerate()
        .flat_map(|(index, file)| file.errors.iter().map(move |(at, error)| ((index, *at), error.clone())));
    let later = later
        .into_iter()
        .map(|(index, problem)| ((index, problem.span.start), InputError::At(files[index].document.clone(), problem)));
    let mut all: Vec<_> = read.chain(later).collect();
    all.sort_by_key(|error| error.0);
    all.into_iter().map(|error| error.1)
}

/// A suite with what its claims share.
pub struct Run<'a> {
    pub(super) suite: &'a Suite,
    pub(super) settings: Settings,
    pub(super) session: Arc<Session>,
}

impl<'a> Run<'a> {
    pub fn new(suite: &'a Suite, settings: Settings) -> Self {
        Self { suite, session: Arc::new(Session::with_seed(settings.seed)), settings }
    }

    /// Does `work` for one claim, of whose time some is `spent`. `None` if that ran out before any result.
    pub(super) fn limited<T: Send + 'static>(
        &self,
        spent: Duration,
        work: impl FnOnce(&Effort, &Watch<T>) -> T + Send + 'static,
    ) -> Option<T> {
        let left = self.settings.timeout.map_or(Some(None), |timeout| timeout.checked_sub(spent).map(Some))?;
        let session = Arc::clone(&self.session);
        TimeLimit::new(left).among(self.suite.selected.len()).run(move |watch| {
            work(&Effort { deadline: watch.deadline, ..session.effort(1).with_coverage(Coverage::TwoWitnesses) }, watch)
        })
    }

    /// Every error in the input, once one is known. No verdict will be reported, so claims are only tried out.
    fn all_errors(&self, first: Option<(usize, Problem)>) -> InputError {
        let Ok(found) = in_turn(&self.suite.selected, |&(file, entry)| {
            let own = self.suite.files[file].entries[entry].clone();
            let claims = [own.claim].into_iter().chain(own.correction);
            let problems = self.limited(own.reading_time, move |effort, _| {
                Vec::from_iter(claims.flat_map(|it| input_errors(&it, effort)))
            });
            Ok::<_, Infallible>(problems.into_iter().flatten().map(move |problem| (file, problem)))
        });
        let mut later: Vec<_> = first.into_iter().chain(found.into_iter().flatten()).collect();
        // A wrong definition is one error, although each claim meets it with other numbers.
        let mut seen = HashSet::new();
        later.retain(|(file, problem)| seen.insert((*file, problem.span)));
        errors(&self.suite.files, later).collect()
    }

    /// Uses as many threads as the current rayon pool has. `finished` hears each claim's id.
    pub fn check(&self, finished: &(dyn Fn(&str) + Sync)) -> Result<Vec<FileFindings>, InputError> {
        let Suite { files, selected, .. } = self.suite;
        if has_errors(files) {
            return Err(self.all_errors(None));
        }
        let findings = in_turn(selected, |&(file, entry)| {
            let entry = &files[file].entries[entry];
            let (own, plots) = (entry.clone(), self.settings.plots);
            let finding = self
                .limited(entry.reading_time, move |effort, watch| {
                    check(&own, plots, effort, &|known| watch.keep(|| Ok(known.clone())))
                })
                .unwrap_or_else(|| Ok(unfinished(entry)));
            finished(&entry.id);
            finding.map_err(|problem| (file, problem))
        })
        .map_err(|first| self.all_errors(Some(first)))?;
        let mut results: Vec<_> = files.iter().map(FileFindings::empty).collect();
        for (&(file, _), finding) in selected.iter().zip(findings) {
            results[file].findings.push(finding);
        }
        for (result, file) in
            results.iter_mut().zip(files).filter(|pair| self.settings.plots && !pair.0.findings.is_empty())
        {
            let requests = file.plots.iter().cloned();
            result.plots = requests
                .filter_map(|request| self.limited(Duration::ZERO, move |effort, _| request.draw(effort))?)
                .collect();
        }
        results.retain(|result| !result.findings.is_empty());
        Ok(results)
    }
}

impl FileFindings {
    fn empty(file: &ClaimFile) -> Self {
        let (title, source) = (file.title.clone(), file.source.clone());
        let warning = |path: &PathBuf| {
            Some(Warning { message: doubt(path)?, origin: Origin::File { name: shown_path(path), line: 1 } })
        };
        let warnings =
            BTreeSet::from_iter(file.path.iter().chain(&file.tables)).into_iter().filter_map(warning).collect();
        Self { document: file.document.clone(), title, source, warnings, findings: Vec::new(), plots: Vec::new() }
    }
}
