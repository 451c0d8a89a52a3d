//! The temporary files in which output is written before it replaces the old.
//!
//! A run holds a lock on its draft, which the system lifts when the run ends in any way. So a draft
//! that can be locked was left by a run that was killed.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

const PREFIX: &str = ".ruincheck-draft-";
const SUFFIX: &str = ".tmp";
const RANDOM_LETTERS: usize = 6;
/// How often a new draft is made, when another run clears it away before it is locked.
const ATTEMPTS: usize = 10;

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file beside `path`, with the permissions that any new file would get.
pub(super) fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(PREFIX).suffix(SUFFIX).rand_bytes(RANDOM_LETTERS);
    for _ in 0..ATTEMPTS {
        let draft = builder.make_in(folder_of(path), |path| File::create_new(path))?;
        // Where there are no locks, nothing is cleared away either.
        if draft.as_file().lock().is_err() || draft.path().exists() {
            return Ok(draft);
        }
    }
    Err(io::Error::other("its temporary file keeps being removed"))
}

/// The regular files beside `path` that have random letters between these parts of their name.
fn named(path: &Path, prefix: &'static str, suffix: &'static str) -> impl Iterator<Item = PathBuf> + use<> {
    let is_random =
        |letters: &str| letters.len() == RANDOM_LETTERS && letters.bytes().all(|it| it.is_ascii_alphanumeric());
    let entries = folder_of(path).read_dir().into_iter().flatten().flatten();
    entries.filter_map(move |entry| {
        let is_named = is_random(entry.file_name().to_str()?.strip_prefix(prefix)?.strip_suffix(suffix)?);
        (is_named && entry.file_type().ok()?.is_file()).then(|| entry.path())
    })
}

/// Removes the drafts of killed runs beside `path`. One that cannot be removed does no harm.
pub(super) fn clear_stale(path: &Path) {
    for draft in named(path, PREFIX, SUFFIX) {
        if let Some(_locked) = File::open(&draft).ok().filter(|file| file.try_lock().is_ok()) {
            std::fs::remove_file(draft).ok();
        }
    }
}

/// The first release named its drafts as many programs do, so those are known only by being the
/// start of a golden file. It wrote them under the lock on the folder, which the caller must hold.
pub(super) fn clear_unnamed(golden: &Path) {
    for draft in named(golden, ".tmp", "") {
        let text = ruincheck_claims::encoding::read_bytes(&draft).unwrap_or_default();
        if text.starts_with(br#"{"format": 1, "golden": ["#) && !text.ends_with(b"\n]}\n") {
            std::fs::remove_file(draft).ok();
        }
    }
}
