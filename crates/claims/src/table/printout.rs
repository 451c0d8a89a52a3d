//! Tables as a console or a PDF shows them: behind prompts, in blocks, on pages, and lined up by spaces.

use std::borrow::Cow;
use std::ops::Range;

use super::asides;
use super::sheet::{Fault, Field, Place, Row};

/// knitr and reprex put a mark before each line of output. It becomes spaces, so that offsets stay true.
pub(super) fn without_prompts(text: &str) -> Cow<'_, str> {
    let mut lines = text.lines().map(str::trim_start).filter(|line| !line.is_empty() && !line.starts_with("```"));
    if !lines.all(|line| line.starts_with("##") || line.starts_with("#>")) {
        return text.into();
    }
    let blanked = |line: &str| match line.find('#') {
        Some(at) if !line.trim_start().starts_with('`') => format!("{}  {}", &line[..at], &line[at + 2..]),
        _ => line.to_owned(),
    };
    text.split('\n').map(blanked).collect::<Vec<_>>().join("\n").into()
}

/// A lone whole number, with the end of a page in the text `after` it.
pub(super) fn is_page_number(line: &str, after: &str) -> bool {
    line.trim().parse::<u16>().is_ok() && after.trim_start_matches(['\n', ' ']).starts_with('\u{c}')
}

/// pandas names the values of a series on its last line, as `Name: printed, dtype: float64`.
pub(super) fn with_name_of_series(mut rows: Vec<Row>) -> Vec<Row> {
    let footer = rows.last().map(Row::text).unwrap_or_default();
    let name =
        footer.strip_prefix("Name: ").filter(|rest| rest.contains("dtype:")).and_then(|rest| rest.split(',').next());
    if let (Some(name), [header, _, .., last]) = (name, rows.as_mut_slice()) {
        header.fields.truncate(header.width());
        header.fields.push(Field::new(name, last.fields[0].place));
        rows.pop();
    }
    rows
}

/// R and pandas print a wide table in blocks, each with all the row names and a header over the other columns.
pub(super) fn unwrapped(mut rows: Vec<Row>) -> Vec<Row> {
    for row in &mut rows {
        row.fields.pop_if(|last| last.text == "\\");
    }
    rows.retain(|row| !row.fields.is_empty());
    let heads = |header: &Row, row: &Row| row.fields.len() == header.fields.len() + 1 && header.indent > row.indent;
    let Some(start) = rows.windows(2).position(|pair| heads(&pair[0], &pair[1])) else { return rows };
    let is_namesake = |one: &Row, other: &Row| one.fields[0].text == other.fields[0].text;
    let restart = (start + 2..rows.len() - 1)
        .find(|&at| heads(&rows[at], &rows[at + 1]) && is_namesake(&rows[at + 1], &rows[start + 1]));
    let Some(end) = restart else { return rows };
    let mut rest = rows.split_off(end);
    let mut taken = 0;
    for block in rest.chunks_exact(end - start) {
        let goes_on = |(row, first): (&Row, &Row)| heads(&block[0], row) && is_namesake(row, first);
        // The same header again starts a new page, and not further columns.
        let is_new = block[0].fields.iter().all(|name| rows[start].fields.iter().all(|old| old.text != name.text));
        if !is_new || !block[1..].iter().zip(&rows[start + 1..]).all(goes_on) {
            break;
        }
        for (index, (row, more)) in rows[start..].iter_mut().zip(block).enumerate() {
            row.fields.extend_from_slice(&more.fields[index.min(1)..]);
        }
        taken += block.len();
    }
    rows.extend(rest.drain(taken..));
    rows
}

/// A field with the characters of its line that it covers.
type Word = (Range<usize>, Field);

/// Puts each word in the column of numbers that it stands over or in. A line that does not fit becomes one field.
pub(super) fn aligned(text: &str, rows: Vec<Row>) -> Result<Vec<Row>, Fault> {
    let lines: Vec<_> = rows.iter().map(|row| words(text, row)).collect();
    let numbers = |line: &[Word]| line.iter().filter(|word| word.1.is_number()).count();
    let least = lines.iter().map(|line| numbers(line)).max().unwrap_or(0).clamp(1, 2);
    let is_row = |line: &&Vec<Word>| {
        numbers(line) >= least && 2 * numbers(line) >= line.len() && !asides::opens_note(&line[0].1.text)
    };
    let mut columns: Vec<_> = lines.iter().filter(is_row).flatten().map(|word| word.0.clone()).collect();
    columns.sort_by_key(|extent| extent.start);
    columns.dedup_by(|next, last| {
        let overlaps = next.start < last.end;
        last.end = if overlaps { last.end.max(next.end) } else { last.end };
        overlaps
    });
    super::sheet::within_limit(columns.len().saturating_mul(rows.len()))?;
    let placed: Vec<_> = lines.iter().map(|line| placed(line, &columns)).collect();
    let is_padded = |line: &Vec<Word>| line.windows(2).any(|pair| pair[1].0.start > pair[0].0.end + 1);
    if !lines.iter().any(is_padded) || lines.iter().zip(&placed).any(|(line, placed)| is_row(&line) && placed.is_none())
    {
        return Err(Fault::anywhere("the columns are not lined up"));
    }
    Ok(rows
        .into_iter()
        .zip(placed)
        .map(|(row, placed)| Row {
            fields: placed.unwrap_or_else(|| vec![Field::new(&row.text(), row.fields[0].place)]),
            ..row
        })
        .collect())
}

/// The fields of a row, with words that are one space apart taken together if the row has a number.
fn words(text: &str, row: &Row) -> Vec<Word> {
    let (mut words, mut counted) = (Vec::<Word>::new(), None);
    let has_number = row.filled().any(Field::is_number);
    for field in &row.fields {
        let Place::Text(span) = field.place else { continue };
        let (offset, column) =
            counted.unwrap_or_else(|| (text[..span.start].rfind(['\n', '\u{c}']).map_or(0, |end| end + 1), 0));
        let start = column + text[offset..span.start].chars().count();
        let end = start + text[span.start..span.end].chars().count();
        counted = Some((span.end, end));
        let is_word = |field: &Field| {
            field.text.starts_with(char::is_alphabetic) && !field.is_missing() && !field.is_failed_result()
        };
        match words.last_mut() {
            Some((extent, last)) if has_number && extent.end + 1 == start && is_word(last) && is_word(field) => {
                extent.end = end;
                last.text = format!("{} {}", last.text, field.text);
            }
            _ => words.push((start..end, field.clone())),
        }
    }
    words
}

fn placed(line: &[Word], columns: &[Range<usize>]) -> Option<Vec<Field>> {
    let mut fields = vec![Field::new("", line.first()?.1.place); columns.len()];
    for (extent, word) in line {
        let index = columns.partition_point(|column| column.end <= extent.start);
        let overlaps = |index: usize| columns.get(index).is_some_and(|column| column.start < extent.end);
        (overlaps(index) && !overlaps(index + 1) && fields[index].is_blank()).then_some(())?;
        fields[index] = word.clone();
    }
    Some(fields)
}
