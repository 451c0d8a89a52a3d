//! A temporary folder to run the command in, and what came of a run.

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// The name under which [`Project::with_claims`] saves its claims.
pub const CLAIM_FILE: &str = "test.claims.toml";

/// A claim of each kind, with each way of coming out.
pub const MIXED_CLAIMS: &str = include_str!("../data/mixed.claims.toml");

pub struct Project(TempDir);

impl Project {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with_claims(claims: impl AsRef<[u8]>) -> Self {
        let project = Self::new();
        project.write(CLAIM_FILE, claims);
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ruincheck"));
        command.args(arguments).current_dir(self.0.path()).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// Checks [`CLAIM_FILE`] with these further options.
    pub fn check(&self, options: &[&str]) -> Run {
        self.run(&[&["check", CLAIM_FILE], options].concat())
    }
}

/// Runs the command in an empty folder.
pub fn ruincheck(arguments: &[&str]) -> Run {
    Project::new().run(arguments)
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no `{text}` in\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no `{text}` in\n{}", self.stderr);
        self
    }

    /// Exit status 2, with the `cause` on standard error and no report.
    #[track_caller]
    pub fn refuses(self, cause: &str) -> Self {
        assert_eq!(self.stdout, "");
        self.exits(2).complains(cause)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in\n{}{}", self.stdout, self.stderr))
    }

    /// The record of one claim in a JSON report.
    #[track_caller]
    pub fn claim(&self, id: &str) -> Value {
        self.json()["claims"].as_array().unwrap().iter().find(|claim| claim["id"] == id).unwrap().clone()
    }
}

/// A decimal string of a JSON report.
#[track_caller]
pub fn number(text: &Value) -> f64 {
    text.as_str().unwrap().parse().unwrap()
}

/// The line of `text` on which `needle` first stands, counted from 1.
pub fn line_of(text: &str, needle: &str) -> usize {
    text.lines().position(|line| line.contains(needle)).unwrap() + 1
}
