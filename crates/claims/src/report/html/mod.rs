//! One page that needs no network and no script. It opens with what is wrong.

mod claim;
mod formula;
mod grid;
mod plot;

use super::record::{Entry, Report, Standing};
use super::terminal::printable;
use crate::finding::FileFindings;

const STYLE: &str = include_str!("style.css");

pub(super) fn render(report: &Report) -> String {
    let title = match report.files {
        [FileFindings { title: Some(title), .. }] => escaped(title),
        _ => "ruincheck report".into(),
    };
    let outcome = if report.is_ok() { "passed" } else { "failed" };
    let sections =
        [Standing::Unexpected, Standing::Erratum].map(|standing| faults(report, standing)).concat() + &warnings(report);
    let files: String = report.files.iter().map(file_section).collect();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<header>
<h1>{title}</h1>
<p class="tally {outcome}">{tally}</p>
</header>
<main>
{sections}{files}</main>
<footer>Checked by ruincheck {version}.</footer>
</body>
</html>
"#,
        tally = report.tally(),
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn faults(report: &Report, standing: Standing) -> String {
    let cards: String = report.standing(standing).into_iter().map(claim::card).collect();
    if cards.is_empty() { cards } else { format!("<section>\n<h2>{}</h2>\n{cards}</section>\n", standing.heading()) }
}

fn warnings(report: &Report) -> String {
    let items: String = report.warnings().iter().map(|warning| element("li", warning)).collect();
    if items.is_empty() { items } else { format!("<section>\n<h2>Warnings</h2>\n<ul>{items}</ul>\n</section>\n") }
}

/// The claims of one file that hold, and the curves that it asks for.
fn file_section(file: &FileFindings) -> String {
    let holding: String =
        Entry::all_of(file).filter(|entry| entry.standing() == Standing::Holds).map(claim::card).collect();
    let plots: String = file.plots.iter().map(plot::figure).collect();
    let heading = escaped(file.title.as_ref().unwrap_or(&file.document.name));
    let source = file.source.as_ref().map_or_else(String::new, |source| element("p class=\"place\"", source));
    let section = |kind: &str, body: String| {
        if body.is_empty() {
            body
        } else {
            format!("<section>\n<h2>{kind}: {heading}</h2>\n{source}{body}</section>\n")
        }
    };
    section(Standing::Holds.heading(), holding) + &section("Curves", plots)
}

fn escaped(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// `text` in an element, whose opening `tag` may have attributes.
fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{}>", escaped(text), tag.split(' ').next().unwrap_or(tag))
}
