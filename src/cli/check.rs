//! `check` and `audit`: run a suite, and write its report.

use std::io::IsTerminal;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use ruincheck_claims::input::InputError;
use ruincheck_claims::report::{Format, Palette, Report, printable};
use ruincheck_claims::suite::{Run, Settings, Suite};

use super::Status;
use super::arguments::CheckOptions;
use super::golden::Gate;
use super::output::{self, OutputFile};

pub(super) fn run(suite: &Suite, options: &CheckOptions) -> Result<Status, InputError> {
    let gate = options.golden.as_deref().map(|path| Gate::open(path, options.bless, suite)).transpose();
    let gate = gate.map_err(|error| suite.errors_and(error))?;
    if options.output.is_some() && options.output == options.golden {
        return Err(InputError::General("--output and --golden name the same file".into()));
    }
    let inputs = [suite.inputs(), options.golden.as_slice()].concat();
    let file = options.output.as_deref().map(|path| OutputFile::prepare(path, &inputs)).transpose();
    let file = file.map_err(|error| suite.errors_and(error))?;
    let settings = Settings {
        seed: options.resources.seed,
        timeout: options.resources.timeout,
        plots: options.format == Format::Html,
    };
    let run = Run::new(suite, settings);
    let mut files = {
        let bar = progress_bar(suite.claim_count());
        run.check(&|id| {
            bar.set_message(printable(id));
            bar.inc(1);
        })?
    };
    gate.map(|gate| gate.pass(&run, &mut files)).transpose()?;
    let report = Report::new(&files);
    // Whoever watches the run sees each warning, wherever the report goes.
    if file.is_some() || options.format != Format::Text || !std::io::stdout().is_terminal() {
        report.warnings().iter().for_each(|warning| output::diagnose(&format!("warning: {}", printable(warning))));
    }
    match file {
        Some(file) => {
            file.write(&report.render(options.format, Palette::Plain))?;
            output::diagnose(&report.tally().to_string());
        }
        None => output::print(report.render(options.format, output::palette(&std::io::stdout())).as_bytes())?,
    }
    Ok(if report.is_ok() { Status::Passed } else { Status::Failed })
}

/// Draws on standard error, and only if that is a terminal. It is wiped when it is dropped.
fn progress_bar(claims: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("checking {bar:30} {pos}/{len} {elapsed} {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(claims as u64).with_style(style).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(std::time::Duration::from_millis(250));
    }
    bar
}
