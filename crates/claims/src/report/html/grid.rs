//! A table as it was printed, with its wrong cells standing out.

use super::{element, escaped};
use crate::finding::{CellFinding, CellStatus, Finding, Kind};
use crate::report::evidence::cell_truth;

/// A larger table is a program's output, of which only the faults are listed.
const SHOWN_CELLS: usize = 1000;

pub(super) fn table(finding: &Finding) -> String {
    let cells = &finding.judgement.cells;
    match finding.kind {
        _ if cells.is_empty() || cells.len() > SHOWN_CELLS => String::new(),
        Kind::Table { is_grid: true } => framed("printed", grid(cells).unwrap_or_else(|| columns(cells))),
        Kind::Table { is_grid: false } | Kind::Number => framed("printed", columns(cells)),
        Kind::Statement | Kind::Derivation => String::new(),
    }
}

/// A table of ready rows, which scrolls sideways on a narrow screen.
pub(super) fn framed(class: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rows: String = rows.into_iter().map(|row| format!("<tr>{row}</tr>\n")).collect();
    format!("<div class=\"scroll\"><table class=\"{class}\">\n{rows}</table></div>")
}

/// `None` unless the cells fill rows with the same columns.
fn grid(cells: &[CellFinding]) -> Option<Vec<String>> {
    let [(row_name, _), (column_name, _)] = cells.first()?.at.as_slice() else { return None };
    let rows: Vec<_> = cells.chunk_by(|one, next| one.at.first() == next.at.first()).collect();
    let labels = |row: &[CellFinding]| -> Option<String> {
        row.iter().map(|cell| Some(element("th", &cell.at.get(1)?.1))).collect()
    };
    let header = labels(rows.first()?)?;
    let mut lines = vec![element("th", &format!("{row_name} \\ {column_name}")) + &header];
    for row in rows {
        labels(row).filter(|labels| *labels == header)?;
        lines.push(element("th", &row.first()?.at.first()?.1) + &row.iter().map(value).collect::<String>());
    }
    Some(lines)
}

fn columns(cells: &[CellFinding]) -> Vec<String> {
    let names = cells.iter().take(1).flat_map(|cell| &cell.at).map(|(name, _)| name.as_str());
    let header = names.chain(["printed"]).map(|name| element("th", name)).collect();
    let row = |cell: &CellFinding| cell.at.iter().map(|(_, at)| element("td", at)).collect::<String>() + &value(cell);
    [header].into_iter().chain(cells.iter().map(row)).collect()
}

fn value(cell: &CellFinding) -> String {
    let truth = cell_truth(cell);
    let shown = match cell.status {
        CellStatus::Agrees => escaped(&cell.printed),
        CellStatus::Missing => "–".into(),
        CellStatus::Disagrees => element("del", &cell.printed) + &element("small", &truth),
        CellStatus::LastDigit | CellStatus::Inconclusive => escaped(&cell.printed) + &element("small", &truth),
    };
    format!("<td class=\"{}\" title=\"{}\">{shown}</td>", cell.status.word(), escaped(&truth))
}
