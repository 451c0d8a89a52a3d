//! Running claim files.

use std::path::Path;

use ruincheck_claims::finding::{FileFindings, Verdict};
use ruincheck_claims::report::{self, Format, Palette};
use ruincheck_claims::suite::{Run, Selection, Settings, Suite};

use super::Error;
use super::formula::in_pool;

/// Checks a claim file, or every `*.claims.toml` under a folder, as `ruincheck check` does.
///
/// # Errors
/// If the input is wrong. A claim that fails is no error: see [`Report::is_ok`].
///
/// ```no_run
/// let report = ruincheck::check("claims")?;
/// assert!(report.is_ok(), "{report}");
/// # Ok::<(), ruincheck::Error>(())
/// ```
pub fn check(path: impl AsRef<Path>) -> Result<Report, Error> {
    let paths = [path.as_ref().to_owned()];
    in_pool(|| {
        let suite = Suite::from_paths(&paths, &Selection::default());
        let files = suite.and_then(|suite| Run::new(&suite, Settings::default()).check(&|_| ()));
        Ok(Report::of(&files.map_err(|error| Error::of_input(&error))?))
    })
}

/// What a run found. `Display` gives the command's text report.
#[derive(Clone, Debug)]
pub struct Report {
    claims: Vec<ClaimResult>,
    text: String,
    json: String,
}

/// What was found of one claim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClaimResult {
    /// The claim file.
    pub file: String,
    /// The claim's `id`.
    pub id: String,
    /// The verdict.
    pub verdict: Verdict,
    /// The grounds of the verdict, in words that may change.
    pub reason: String,
    /// Whether the claim came out as expected, and its correction holds if it has one.
    pub ok: bool,
}

impl Report {
    fn of(files: &[FileFindings]) -> Self {
        let results = files.iter().flat_map(|file| {
            file.findings.iter().map(|finding| ClaimResult {
                file: file.document.name.clone(),
                id: finding.id.clone(),
                verdict: finding.judgement.verdict,
                reason: finding.judgement.reason.clone(),
                ok: finding.is_ok(),
            })
        });
        let render = |format| report::Report::new(files).render(format, Palette::Plain);
        Self { claims: results.collect(), text: render(Format::Text), json: render(Format::Json) }
    }

    /// Whether every claim came out as expected.
    pub fn is_ok(&self) -> bool {
        self.claims.iter().all(|claim| claim.ok)
    }

    /// The claims, in the order of their files.
    pub fn claims(&self) -> &[ClaimResult] {
        &self.claims
    }

    /// The command's JSON report, which has all the evidence.
    pub fn json(&self) -> &str {
        &self.json
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}
