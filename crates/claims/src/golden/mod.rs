//! Golden files: each claim's verdict and some of its values, to be held against later runs.

mod cells;
mod drift;
mod outcome;
mod record;
mod tolerance;
mod values;

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use record::ClaimRecord;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::Failure;
use ruincheck_numeric::limits::MAX_FILE_BYTES;

use super::encoding::{read_text, shown_path};
use super::file::{ClaimFile, Entry};
use super::finding::{FileFindings, Finding, Judgement, Kind, Verdict};
use super::input::{Document, InputError};
use super::suite::Run;
use super::threads::in_turn;

/// Marks the name of a claim file that is not on disk.
const BUNDLED: &str = "bundled:";

/// The name of a claim file, and an id.
type Key = (String, String);

pub struct Golden {
    document: Arc<Document>,
    folder: PathBuf,
    claims: BTreeMap<Key, ClaimRecord>,
}

/// What a run has found, ready to be merged into a golden file.
pub struct Blessing(Vec<ClaimRecord>);

fn relative(path: &Path, folder: &Path) -> String {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    shown_path(&up.chain(path.components().skip(shared)).collect::<PathBuf>())
}

fn keyed(claims: impl IntoIterator<Item = ClaimRecord>) -> BTreeMap<Key, ClaimRecord> {
    claims.into_iter().map(|claim| ((claim.file.clone(), claim.id.clone()), claim)).collect()
}

fn base_name(file: &str) -> &str {
    file.rsplit('/').next().unwrap_or(file)
}

/// Does `work` on a claim's values, with a time limit of its own, unless the claim has run out of time already.
fn recompute<T: Send + 'static>(
    run: &Run,
    entry: &Entry,
    finding: &Finding,
    work: impl FnOnce(&Entry, &Finding, &Effort) -> T + Send + 'static,
) -> Option<T> {
    if finding.judgement.reason.contains(&Failure::TimedOut.to_string()) {
        return None;
    }
    let (entry, finding) = (entry.clone(), finding.clone());
    run.limited(Duration::ZERO, move |effort, _| work(&entry, &finding, effort))
}

impl Golden {
    /// A file that is missing or empty has no claims, if it is `to_be_blessed`.
    pub fn open(path: &Path, to_be_blessed: bool) -> Result<Self, InputError> {
        let name = shown_path(path);
        let document = Arc::new(match (path.exists(), to_be_blessed) {
            (true, _) => read_text(path)?,
            (false, true) => Document { name, text: String::new() },
            (false, false) => {
                return Err(InputError::General(format!("there is no golden file {name}; --bless writes it")));
            }
        });
        let claims = match to_be_blessed && document.text.trim().is_empty() {
            true => Vec::new(),
            false => record::read(&document.text).map_err(|problem| InputError::At(document.clone(), problem))?,
        };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Ok(Self {
            document,
            folder: folder.canonicalize().unwrap_or_else(|_| folder.to_owned()),
            claims: keyed(claims),
        })
    }

    /// The name that each of the run's files has here.
    fn names(&self, run: &Run) -> Vec<String> {
        let name = |file: &ClaimFile| match &file.path {
            Some(path) => relative(&path.canonicalize().unwrap_or_else(|_| path.clone()), &self.folder),
            None => format!("{BUNDLED}{}", file.document.name),
        };
        run.suite.files.iter().map(name).collect()
    }

    /// A claim file that is no longer where it was recorded is found by its last name, if just one has it.
    fn follow_moves(&mut self, run: &Run) {
        let names = self.names(run);
        let recorded: BTreeSet<_> = self.claims.keys().map(|key| key.0.clone()).collect();
        let moved_to = |old: &String| {
            let is_namesake = |other: &&String| base_name(other) == base_name(old);
            let is_alone = recorded.iter().filter(is_namesake).count() == 1;
            match names.iter().filter(is_namesake).collect::<Vec<_>>()[..] {
                [new] if is_alone && !new.starts_with(BUNDLED) && !self.is_still_there(old) => new.clone(),
                _ => old.clone(),
            }
        };
        let moves: BTreeMap<_, _> = recorded.iter().map(|old| (old, moved_to(old))).collect();
        let claims = std::mem::take(&mut self.claims).into_values();
        self.claims = keyed(claims.map(|claim| ClaimRecord { file: moves[&claim.file].clone(), ..claim }));
    }

    fn is_still_there(&self, file: &str) -> bool {
        file.starts_with(BUNDLED) || self.folder.join(file).is_file()
    }

    /// The recorded claims that are no more, as far as they are this run's business. Those of a
    /// claim file that exists and was not named are not, and among shards they are the first one's.
    fn gone(&self, run: &Run) -> Vec<Key> {
        let (suite, names) = (run.suite, self.names(run));
        let ids: BTreeMap<_, BTreeSet<_>> = names
            .iter()
            .zip(&suite.files)
            .map(|(name, file)| (name, file.entries.iter().map(|entry| &entry.id).collect()))
            .collect();
        let is_ours = |id: &str| {
            id.contains(suite.selection.only.as_deref().unwrap_or_default())
                && suite.selection.shard.is_none_or(|shard| shard.0 == 1)
        };
        let is_gone = |(file, id): &&Key| {
            is_ours(id) && ids.get(file).map_or_else(|| !self.is_still_there(file), |ids| !ids.contains(id))
        };
        self.claims.keys().filter(is_gone).cloned().collect()
    }

    /// Does `work` for each claim of the run, in parallel.
    fn for_each<R: Send>(
        &self,
        run: &Run,
        results: &[FileFindings],
        work: impl Fn(String, &Entry, &Finding) -> R + Sync,
    ) -> Vec<R> {
        let names = self.names(run);
        let tasks: Vec<_> = run.suite.selected.iter().zip(results.iter().flat_map(|file| &file.findings)).collect();
        let Ok(done) = in_turn(&tasks, |&(&(file, entry), finding)| {
            Ok::<_, Infallible>(work(names[file].clone(), &run.suite.files[file].entries[entry], finding))
        });
        done
    }

    /// Notes in the `results` of the run how they differ from this file. A claim that has gone
    /// becomes an inconclusive finding at its place in this file.
    pub fn compare(mut self, run: &Run, results: &mut Vec<FileFindings>) {
        self.follow_moves(run);
        let differences =
            self.for_each(run, results, |file, entry, finding| match self.claims.get(&(file, entry.id.clone())) {
                Some(recorded) => {
                    let own = recorded.clone();
                    let compared = recompute(run, entry, finding, move |entry, finding, effort| {
                        let (losses, warning) = drift::losses(&own, entry, finding);
                        ([drift::differences(&own, &entry.claim, finding, effort), losses].concat(), warning)
                    });
                    let late = format!("{} before its values were compared", Failure::TimedOut);
                    compared.unwrap_or_else(|| ([outcome::differences(recorded, finding), vec![late]].concat(), None))
                }
                None => (vec!["the claim was added, and is not recorded yet".into()], None),
            });
        for (finding, (differences, warning)) in results.iter_mut().flat_map(|file| &mut file.findings).zip(differences)
        {
            finding.golden_differences = differences;
            finding.warnings.extend(warning);
        }
        let findings: Vec<_> = self.gone(run).into_iter().map(|(file, id)| self.gone_finding(&file, id)).collect();
        if !findings.is_empty() {
            results.push(FileFindings {
                document: self.document.clone(),
                title: None,
                source: None,
                findings,
                warnings: Vec::new(),
                plots: Vec::new(),
            });
        }
    }

    fn gone_finding(&self, file: &str, id: String) -> Finding {
        let judgement = Judgement::new(Verdict::Inconclusive, format!("it has gone from {file}"));
        let span = record::place_of_claim(&self.document.text, file, &id);
        Finding {
            golden_differences: vec!["the claim is recorded, and has gone".into()],
            ..Finding::bare(id, span, Kind::Statement, judgement)
        }
    }

    pub fn blessing(&self, run: &Run, results: &[FileFindings]) -> Blessing {
        Blessing(self.for_each(run, results, |file, entry, finding| {
            let values =
                recompute(run, entry, finding, |entry, finding, effort| drift::values(&entry.claim, finding, effort));
            drift::record(file, entry, finding, values.unwrap_or_default())
        }))
    }

    /// The text of this file with the run's own claims replaced.
    pub fn blessed(mut self, run: &Run, blessing: Blessing) -> Result<String, InputError> {
        self.follow_moves(run);
        for key in self.gone(run) {
            self.claims.remove(&key);
        }
        self.claims.extend(keyed(blessing.0));
        let text = record::write(self.claims.values());
        if text.len() as u64 > MAX_FILE_BYTES {
            let (name, limit) = (&self.document.name, MAX_FILE_BYTES >> 20);
            return Err(InputError::General(format!(
                "cannot write {name}: it would be larger than the limit of {limit} MiB"
            )));
        }
        Ok(text)
    }
}
