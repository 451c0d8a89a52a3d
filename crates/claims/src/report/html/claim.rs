//! The card of one claim.

use ruincheck_syntax::Span;

use super::{element, escaped, formula, grid, plot};
use crate::finding::{Finding, Formula};
use crate::report::evidence::{self, Detail};
use crate::report::record::{Entry, Standing};

/// A claim that holds is folded to one line.
pub(super) fn card(entry: Entry) -> String {
    let (class, open) = match entry.standing() {
        Standing::Unexpected => ("unexpected", " open"),
        Standing::Erratum => ("erratum", " open"),
        Standing::Holds => ("holds", ""),
    };
    let finding = entry.finding;
    let summary = [
        element("span class=\"verdict\"", entry.verdict().word()),
        element("strong", &entry.name()),
        element("span class=\"reason\"", &entry.account()),
    ];
    let body = [
        element("p class=\"place\"", &entry.place()),
        formulas(finding),
        grid::table(finding),
        details(finding),
        finding.plot.as_ref().map(plot::figure).unwrap_or_default(),
    ];
    format!(
        "<details class=\"{class}\"{open}>\n<summary>{}</summary>\n{}\n</details>\n",
        summary.join(" "),
        body.concat()
    )
}

/// The claim as it was read, with what the first repair would change marked, and its correction.
fn formulas(finding: &Finding) -> String {
    let marked = finding.repairs.first().map_or(&[][..], |repair| &repair.spans);
    let mut html = steps(&finding.formulas, finding.judgement.broken_step, marked);
    for condition in &finding.latex_conditions {
        let condition = formula::typeset(condition, marked);
        html += &format!("<div class=\"formula\"><span>assuming</span>{condition}</div>");
    }
    for (key, definition) in &finding.latex_definitions {
        let (key, body) = (element("code", key), formula::typeset(definition, marked));
        html += &format!("<div class=\"formula\"><span>where {key} =</span>{body}</div>");
    }
    if let Some(correction) = &finding.correction {
        let texts = |formulas: &[Formula]| formulas.iter().map(evidence::formula_text).collect::<Vec<_>>();
        if texts(&correction.formulas) != texts(&finding.formulas) {
            html += "<p class=\"place\">With its correction:</p>";
            html += &steps(&correction.formulas, correction.judgement.broken_step, &[]);
        }
    }
    html
}

fn steps(formulas: &[Formula], broken: Option<usize>, marked: &[Span]) -> String {
    let step = |(number, step): (usize, &Formula)| {
        let class = if Some(number) == broken { "formula broken" } else { "formula" };
        let label = if formulas.len() > 1 { format!("<span class=\"step\">{number}</span>") } else { String::new() };
        format!("<div class=\"{class}\">{label}{}</div>\n", formula::typeset(step, marked))
    };
    (1..).zip(formulas).map(step).collect()
}

fn details(finding: &Finding) -> String {
    let mut details = evidence::grounds(&finding.judgement);
    if finding.judgement.holds() {
        details.extend(evidence::witnesses(&finding.judgement));
    }
    details.extend(evidence::remarks(finding));
    if details.is_empty() {
        return String::new();
    }
    format!("<dl>\n{}</dl>", details.iter().map(detail).collect::<String>())
}

fn detail(detail: &Detail) -> String {
    let mut body = escaped(&detail.words);
    body.extend(detail.formulas.iter().map(|formula| element("code", formula)));
    if !detail.rows.is_empty() {
        let row = |tag, cells: &[String]| cells.iter().map(|cell| element(tag, cell)).collect::<String>();
        let header = Some(row("th", &detail.header)).filter(|cells| !cells.is_empty());
        body += &grid::framed("listing", header.into_iter().chain(detail.rows.iter().map(|cells| row("td", cells))));
    }
    format!("<dt>{0}</dt><dd class=\"{1}\">{body}</dd>\n", detail.label, detail.label.replace(' ', "-"))
}
