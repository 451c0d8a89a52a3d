//! The lines in and around a table that hold no cells: notes, captions, and headings over groups of rows.

use ruincheck_syntax::Symbol;

use super::delimited::outside_groups;
use super::names;
use super::sheet::{Field, Row};

/// Whether the text starts as a note, a caption or a comment does.
pub(super) fn opens_note(text: &str) -> bool {
    let text = text.trim_start_matches(['"', ' ', '\t', '\u{c}', '(', '{', '*', '_']);
    let letters = text.find(|character: char| !character.is_alphabetic()).unwrap_or(text.len());
    let (word, rest) = (text[..letters].to_lowercase(), text[letters..].trim_start_matches(['*', '_', '}']));
    match word.as_str() {
        "" => text.starts_with(['#', '%', '†', '‡']) || text.starts_with("//"),
        "note" | "notes" | "source" | "sources" | "remark" | "remarks" => rest.trim_start().starts_with([':', '.']),
        "table" | "tab" | "figure" | "fig" => rest.starts_with([' ', '\u{a0}', ':', '.']),
        _ => text.to_lowercase().contains("continued"),
    }
}

pub(super) fn is_caption(text: &str) -> bool {
    opens_note(text) && text.trim_start_matches(['(', '{', '*', '_']).to_lowercase().starts_with("tab")
}

const PLAIN_UNITS: &str = "1 per year years yr month months day days euro eur usd gbp chf dollar pound probability";
const SCALES: &str =
    "in x % ‰ percent cent pct bp bps 10 100 000 000s 1000 k thousand thousands m mn mio million millions bn";

fn has_only_words_of(lists: &[&str], text: &str) -> bool {
    let mut words = text.split(|it: char| !it.is_alphanumeric() && !"%‰".contains(it)).filter(|word| !word.is_empty());
    words.all(|word| lists.iter().flat_map(|list| list.split(' ')).any(|known| known.eq_ignore_ascii_case(word)))
}

/// Whether the text is a unit that leaves its numbers as they are, such as `(1/year)`.
pub(super) fn is_plain_unit(text: &str) -> bool {
    has_only_words_of(&[PLAIN_UNITS], text)
}

/// Whether the line has nothing but units, such as `(%)` and `EUR 1000`.
pub(super) fn gives_units(row: &Row) -> bool {
    row.filled().all(|field| has_only_words_of(&[PLAIN_UNITS, SCALES], &field.text))
}

/// Whether the text names a row that sums up the others.
pub(super) fn is_summary(text: &str) -> bool {
    let names = ["total", "totals", "grand total", "sum", "mean", "average", "all"];
    names.iter().any(|name| text.trim_end_matches(':').eq_ignore_ascii_case(name))
}

/// Whether the line stands for rows that R, pandas or an author has left out.
pub(super) fn stands_for_more_rows(row: &Row) -> bool {
    let is_dots = |field: &Field| {
        let text = field.text.trim_matches(['$', ' ']);
        text.len() > 1 && text.chars().all(|dot| ".…⋮⋯⋱".contains(dot))
            || text.starts_with('\\') && text.ends_with("dots")
    };
    let says_so = |text: String| text.contains("more row") || text.contains("max.print");
    row.filled().all(is_dots) || row.filled().next().is_some_and(|first| !first.is_number()) && says_so(row.text())
}

/// The types that tibble, data.table and polars print under a header, the numbers `(1)`, `(2)`, … of its
/// columns, or their plain units.
pub(super) fn describes_columns(row: &Row) -> bool {
    let is_type = |field: &Field| {
        let word = field.text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        let is_r_type = word.is_some_and(|word| word.bytes().all(|letter| letter.is_ascii_lowercase()));
        is_r_type || ["f32", "f64", "i32", "i64", "u32", "u64", "str", "bool", "cat"].contains(&field.text.as_str())
    };
    let is_counted = |(number, field): (usize, &Field)| field.text == format!("({number})");
    let is_unit = |field: &Field| is_plain_unit(&field.text) && !field.is_number();
    row.filled().all(is_unit) && row.text().contains(char::is_alphabetic)
        || row.filled().all(is_type)
        || row.filled().count() > 1 && (1..).zip(row.filled()).all(is_counted)
}

/// The names and values in a heading such as `b = 1` or `Panel A: b = 1, c = 2`, if the claim knows
/// them. A line with any other number on it is no such heading.
pub(super) fn assignments(row: &Row, known: &[Symbol]) -> Option<Vec<(Symbol, Field)>> {
    if !row.filled().any(|field| field.text.contains('=')) {
        return None;
    }
    let mut found: Vec<(Symbol, Field)> = Vec::new();
    for field in row.filled() {
        for piece in clauses(&field.text) {
            let Some((before, value)) = piece.split_once('=') else {
                let word = Field::new(piece, field.place);
                (!word.is_number() && !word.is_missing() && !word.is_failed_result()).then_some(())?;
                continue;
            };
            let name = before.trim_end().rsplit([' ', ':', '(']).next()?;
            let Some(name) = names::matching(name, known) else { continue };
            let value = if before.contains('(') { value.trim_end().trim_end_matches(')') } else { value };
            let value = Field::new(value.trim().trim_end_matches(':').trim_matches('$'), field.place);
            found.iter().all(|earlier| earlier.0 != *name).then_some(())?;
            found.push((name.clone(), value));
        }
    }
    (!found.is_empty()).then_some(found)
}

/// The parts between commas, semicolons and `and`. A comma between digits is a decimal one.
fn clauses(text: &str) -> Vec<&str> {
    // A heading may have all its assignments in one pair of brackets.
    let text = match text.split_once('(') {
        Some((before, inner)) if !before.contains('=') && inner.contains('=') => {
            inner.strip_suffix(')').unwrap_or(text)
        }
        _ => text,
    };
    let is_cut = |&(offset, character): &(usize, char)| {
        character == ';' || character == ',' && !text[offset + 1..].starts_with(|next: char| next.is_ascii_digit())
    };
    let mut start = 0;
    let ends = outside_groups(text, None).filter(is_cut).map(|cut| cut.0).chain([text.len()]);
    let parts = ends.map(|end| &text[std::mem::replace(&mut start, end + 1)..end]);
    parts.flat_map(|part| part.split(" and ")).filter(|part| !part.trim().is_empty()).collect()
}
