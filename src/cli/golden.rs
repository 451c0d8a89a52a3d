//! `--golden` and `--bless`.

use std::fs::File;
use std::path::Path;

use ruincheck_claims::encoding::shown_path;
use ruincheck_claims::finding::FileFindings;
use ruincheck_claims::golden::Golden;
use ruincheck_claims::input::InputError;
use ruincheck_claims::suite::{Run, Suite};

use super::drafts;
use super::output::{self, OutputFile};

pub(super) struct Gate<'a> {
    path: &'a Path,
    golden: Golden,
    /// Only with `--bless`.
    output: Option<OutputFile>,
}

impl<'a> Gate<'a> {
    /// Refuses, before any long work, a file that cannot be read or could not be written.
    pub(super) fn open(path: &'a Path, bless: bool, suite: &Suite) -> Result<Self, InputError> {
        if let Some(folder) = path.parent().filter(|_| bless) {
            // If this fails, the next step says why.
            std::fs::create_dir_all(folder).ok();
        }
        let output = bless.then(|| OutputFile::prepare(path, suite.inputs())).transpose()?;
        Ok(Self { path, golden: Golden::open(path, bless)?, output })
    }

    pub(super) fn pass(self, run: &Run, results: &mut Vec<FileFindings>) -> Result<(), InputError> {
        let Some(output) = self.output else {
            self.golden.compare(run, results);
            return Ok(());
        };
        let blessing = self.golden.blessing(run, results);
        // Shards may bless one file at once, so it is read again under a lock, where the system has one.
        let folder = File::open(self.path.with_file_name(".")).ok().filter(|folder| folder.lock().is_ok());
        if folder.is_some() {
            drafts::clear_unnamed(self.path);
        }
        output.write(&Golden::open(self.path, true)?.blessed(run, blessing)?)?;
        drop(folder);
        output::diagnose(&format!("recorded in {}", shown_path(self.path)));
        Ok(())
    }
}
