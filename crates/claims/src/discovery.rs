//! Finds the claim files that a list of paths names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::encoding::shown_path;
use super::input::InputError;

const SUFFIX: &str = ".claims.toml";

/// Each file once, in the order of the paths, and by name within a folder.
pub(super) fn claim_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, InputError> {
    let (mut files, mut seen) = (Vec::new(), HashSet::new());
    for path in paths {
        collect(path, &mut files, &mut seen)?;
    }
    if files.is_empty() {
        let folders: Vec<_> = paths.iter().map(|path| shown_path(path)).collect();
        return Err(InputError::General(format!("there is no *{SUFFIX} file under {}", folders.join(", "))));
    }
    Ok(files)
}

fn collect(path: &Path, files: &mut Vec<PathBuf>, seen: &mut HashSet<PathBuf>) -> Result<(), InputError> {
    // Links may lead to one place twice, or in a circle.
    if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
        return Ok(());
    }
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let unreadable = |cause| InputError::General(format!("cannot read the folder {}: {cause}", shown_path(path)));
    let entries =
        path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut entries = entries.map_err(unreadable)?;
    entries.sort();
    for entry in entries {
        let name = entry.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        // A build folder holds copies of the project's own files.
        let is_source_folder = entry.is_dir() && name != ".git" && !entry.join("CACHEDIR.TAG").exists();
        if is_source_folder || name.ends_with(SUFFIX) && !name.starts_with("._") && !entry.is_dir() {
            collect(&entry, files, seen)?;
        }
    }
    Ok(())
}
