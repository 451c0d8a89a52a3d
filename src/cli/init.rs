//! `init`: a starter claim file and a CI workflow.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use ruincheck_claims::input::InputError;

use super::{Status, output};

const STARTER: &str = include_str!("starter/model.claims.toml");
const WORKFLOW: &str = include_str!("starter/workflow.yml");

pub(super) fn run() -> Result<Status, InputError> {
    let workflow = WORKFLOW.replace("@VERSION@", env!("CARGO_PKG_VERSION"));
    let mut account = String::new();
    for (path, text) in [("model.claims.toml", STARTER), (".github/workflows/ruincheck.yml", &workflow)] {
        let written = create(Path::new(path), text)
            .map_err(|error| InputError::General(format!("cannot write {path}: {error}")))?;
        account += &if written { format!("wrote {path}\n") } else { format!("kept {path}, which exists\n") };
    }
    account += "\nCheck the claims:      ruincheck check .\n";
    account += "Record their values:   ruincheck check . --golden golden.json --bless\n";
    output::print(account.as_bytes()).map(|()| Status::Passed)
}

/// Says whether the file is new. One that exists is left as it is.
fn create(path: &Path, text: &str) -> io::Result<bool> {
    path.parent().map(std::fs::create_dir_all).transpose()?;
    match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
        file => file?.write_all(text.as_bytes()).map(|()| true).inspect_err(|_| _ = std::fs::remove_file(path)),
    }
}
