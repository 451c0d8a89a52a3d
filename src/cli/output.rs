//! Where text goes: the standard streams, and files that are replaced in one step.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use ruincheck_claims::encoding::shown_path;
use ruincheck_claims::input::InputError;
use ruincheck_claims::report::Palette;

use super::drafts;

/// Colour is for terminals, unless `NO_COLOR` forbids it or `CLICOLOR_FORCE` asks for it.
pub(super) fn palette(stream: &impl IsTerminal) -> Palette {
    let setting = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let is_forced = setting("CLICOLOR_FORCE").is_some_and(|value| value != "0");
    let is_capable = stream.is_terminal() && setting("TERM").is_none_or(|name| name != "dumb");
    if setting("NO_COLOR").is_none() && (is_forced || is_capable) { Palette::Coloured } else { Palette::Plain }
}

/// Writes to standard output. A reader that has stopped listening is no error.
pub(super) fn print(bytes: &[u8]) -> Result<(), InputError> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(InputError::General(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(super) fn diagnose(text: &str) {
    writeln!(io::stderr(), "{text}").ok();
}

/// A file that will be written whole or not at all.
pub(super) struct OutputFile {
    shown: String,
    /// With links followed, so that a link stays one.
    path: PathBuf,
}

impl OutputFile {
    /// Refuses, before any long work, a path that is one of the `inputs` or cannot be written.
    pub(super) fn prepare(path: &Path, inputs: &[PathBuf]) -> Result<Self, InputError> {
        let file = Self { shown: shown_path(path), path: path.canonicalize().unwrap_or_else(|_| path.to_owned()) };
        if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == file.path)) {
            return Err(file.refusal(&"it is an input of this run"));
        }
        if file.shown.ends_with(".claims.toml") {
            return Err(file.refusal(&"that is the name of a claim file"));
        }
        if file.path.is_dir() || file.shown.ends_with('/') {
            return Err(file.refusal(&"it is a folder"));
        }
        if !file.is_stream() {
            drafts::clear_stale(&file.path);
            drafts::beside(&file.path).map_err(|error| file.refusal(&error.kind()))?;
        }
        Ok(file)
    }

    pub(super) fn write(&self, text: &str) -> Result<(), InputError> {
        let written = if self.is_stream() { std::fs::write(&self.path, text) } else { self.replace(text) };
        written.map_err(|error| self.refusal(&error))
    }

    /// A device or a named pipe is written to, and never replaced.
    fn is_stream(&self) -> bool {
        self.path.metadata().is_ok_and(|metadata| !metadata.is_file())
    }

    fn replace(&self, text: &str) -> io::Result<()> {
        let mut draft = drafts::beside(&self.path)?;
        draft.write_all(text.as_bytes())?;
        if let Ok(old) = self.path.metadata() {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(&self.path)?;
        Ok(())
    }

    fn refusal(&self, cause: &dyn std::fmt::Display) -> InputError {
        InputError::General(format!("cannot write {}: {cause}", self.shown))
    }
}
