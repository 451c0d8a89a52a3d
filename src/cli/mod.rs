//! The command: its arguments, its progress and its exit status.

mod arguments;
mod check;
mod drafts;
mod eval;
mod golden;
mod init;
mod output;
mod papers;

use std::process::ExitCode;

use arguments::{Arguments, Command, Resources};
use clap::{CommandFactory, Parser};
use ruincheck_claims::input::InputError;
use ruincheck_claims::report;
use ruincheck_claims::suite::Suite;
use ruincheck_claims::threads;

const WRONG_INPUT: u8 = 2;

/// How a call with sound input ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Passed,
    Failed,
}

/// Runs `ruincheck` with the arguments of this process.
pub fn run_command() -> ExitCode {
    match run(&Arguments::parse().command) {
        Ok(Status::Passed) => ExitCode::SUCCESS,
        Ok(Status::Failed) => ExitCode::FAILURE,
        Err(error) => {
            output::diagnose(&report::input_error(&error, output::palette(&std::io::stderr())));
            ExitCode::from(WRONG_INPUT)
        }
    }
}

fn run(command: &Command) -> Result<Status, InputError> {
    match command {
        Command::Audit { papers, options } => in_pool(&options.resources, || {
            check::run(&Suite::from_documents(papers::documents(papers), &options.selection())?, options)
        }),
        Command::Check { paths, options } => {
            in_pool(&options.resources, || check::run(&Suite::from_paths(paths, &options.selection())?, options))
        }
        Command::Eval(options) => in_pool(&options.resources, || eval::run(options)),
        Command::List { name } => {
            let listing = report::catalogue(name.as_deref(), output::palette(&std::io::stdout()))?;
            output::print(listing.as_bytes()).map(|()| Status::Passed)
        }
        Command::Init => init::run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), env!("CARGO_PKG_NAME"), &mut script);
            output::print(&script).map(|()| Status::Passed)
        }
    }
}

fn in_pool(
    resources: &Resources,
    work: impl FnOnce() -> Result<Status, InputError> + Send,
) -> Result<Status, InputError> {
    threads::pool(resources.jobs.map(usize::from))?.install(work)
}
