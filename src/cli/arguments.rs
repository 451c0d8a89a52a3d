//! The commands and their options. The doc comments here are the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint, value_parser};
use ruincheck_claims::report::Format;
use ruincheck_claims::suite::Selection;
use ruincheck_numeric::limits::{MAX_DIGITS, MAX_JOBS};

use super::papers::Paper;

const EXIT_STATUSES: &str = "Exit status:
  0  every claim came out as expected
  1  one did not, the golden file differs, or `eval` could not vouch for its value
  2  the input or the call is wrong";

/// Tells whether a formula, derivation or table in ruin theory is right
#[derive(Debug, Parser)]
#[command(name = env!("CARGO_PKG_NAME"), version, after_help = EXIT_STATUSES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Check the bundled papers
    Audit {
        /// The papers to check; all, if none is named
        #[arg(value_name = "PAPER")]
        papers: Vec<Paper>,
        #[command(flatten)]
        options: CheckOptions,
    },
    /// Check claim files
    Check {
        /// Claim files, or folders to search for *.claims.toml
        #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        options: CheckOptions,
    },
    /// Print a value, and each method's result beside the others
    Eval(EvalOptions),
    /// List the laws, models, quantities and functions, and which methods cover what
    List {
        /// One name to describe in full
        name: Option<String>,
    },
    /// Write a starter claim file and a CI workflow; overwrites nothing
    Init,
    /// Print a script that completes ruincheck's arguments in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub(super) struct CheckOptions {
    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub(super) format: Format,
    /// Write the report to this file instead of standard output
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) output: Option<PathBuf>,
    /// Check only the claims whose id contains this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    only: Option<String>,
    /// Check only the K-th of N parts, which together are the whole
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
    /// Fail if a verdict or a value differs from what this file records
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) golden: Option<PathBuf>,
    /// Record this run in the golden file, instead of comparing
    #[arg(long, requires = "golden")]
    pub(super) bless: bool,
    #[command(flatten)]
    pub(super) resources: Resources,
}

impl CheckOptions {
    pub(super) fn selection(&self) -> Selection {
        Selection { only: self.only.clone(), shard: self.shard, timeout: self.resources.timeout }
    }
}

#[derive(Clone, Debug, Args)]
pub(super) struct EvalOptions {
    /// An expression, such as 'gamma_q(3, 1.5)'
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub(super) expression: String,
    /// Fail unless this many significant digits are reached [default: aim for 15]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MAX_DIGITS)))]
    pub(super) digits: Option<u32>,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t = EvalFormat::Text)]
    pub(super) format: EvalFormat,
    #[command(flatten)]
    pub(super) resources: Resources,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum EvalFormat {
    Text,
    Json,
}

#[derive(Clone, Debug, Args)]
pub(super) struct Resources {
    /// The seed of the simulations and of the choice of points
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,
    /// The number of threads, which changes no result [default: one for each processor]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..=i64::from(MAX_JOBS)))]
    pub(super) jobs: Option<u16>,
    /// Give up on a claim or a value after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    text.split_once('/')
        .and_then(|(index, count)| Some((index.trim().parse().ok()?, count.trim().parse().ok()?)))
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("write K/N with K from 1 to N, such as 2/4")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| *seconds > 0.0)
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("write a positive number of seconds, such as 30 or 0.5")
}
