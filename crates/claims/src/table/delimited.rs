//! CSV, TSV, Markdown, and columns that are set off by spaces.
//!
//! One scanner serves them all. Unlike a plain CSV reader, it keeps the place of each cell and
//! leaves `Erlang(2, 1)` whole.

use std::ops::Range;

use ruincheck_numeric::limits::MAX_CELLS;
use ruincheck_syntax::plain::characters::is_space;

use super::printed::{Convention, is_number};
use super::sheet::{Fault, Field, Place, Row, Sheet, within_limit};

/// The lines that are asked which delimiter they have.
const SAMPLED_LINES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Pipe,
    Tab,
    Semicolon,
    Comma,
    Spaces,
    /// Two or more, so that a cell may hold single ones.
    WideSpaces,
}

impl Delimiter {
    /// That of most lines. Those that start with a letter count for less, as they may be titles.
    pub(super) fn of(text: &str) -> Self {
        let vote = |line: &str| {
            let is_wordy = line.trim_start_matches(['"', ' ', '\t']).starts_with(char::is_alphabetic);
            (Self::of_line(line), if is_wordy { 1 } else { 3 })
        };
        let votes: Vec<_> = text.lines().filter(|line| !is_decoration(line)).take(SAMPLED_LINES).map(vote).collect();
        let support = |delimiter: &Self| -> u32 {
            votes.iter().filter(|vote| vote.0 == Some(*delimiter)).map(|vote| vote.1).sum()
        };
        // A tie goes to the last, which is the least likely to stand inside a cell.
        [Self::Spaces, Self::Comma, Self::Semicolon, Self::Tab, Self::Pipe]
            .into_iter()
            .max_by_key(support)
            .unwrap_or(Self::Comma)
    }

    fn of_line(line: &str) -> Option<Self> {
        let bare: String = outside_groups(line.trim_matches(' ')).map(|(_, character)| character).collect();
        let has_padding_tabs = [",\t", ";\t", "\t,", "\t;"].iter().any(|pair| bare.contains(pair));
        let words: Vec<_> = bare.split_whitespace().collect();
        let has_decimal_commas = words.len() > 1 && words.iter().all(|word| !word.contains(',') || is_number(word));
        [
            (Self::Pipe, bare.contains('|')),
            (Self::Tab, bare.trim().contains('\t') && !has_padding_tabs),
            (Self::Semicolon, bare.contains(';')),
            (Self::Comma, bare.contains(',') && !has_decimal_commas),
            (Self::Spaces, line.split_whitespace().nth(1).is_some()),
        ]
        .into_iter()
        .find_map(|(delimiter, is_there)| is_there.then_some(delimiter))
    }

    /// What else the same text may be meant as, if it makes no table this way.
    pub(super) fn second_guess(self) -> Option<Self> {
        match self {
            Self::Tab => Some(Self::Spaces),
            Self::Spaces => Some(Self::WideSpaces),
            _ => None,
        }
    }

    fn is_at(self, record: &str, offset: usize, character: char) -> bool {
        match self {
            Self::Pipe => character == '|' && !record[..offset].ends_with('\\'),
            Self::Tab => character == '\t',
            Self::Semicolon => character == ';',
            Self::Comma => character == ',' && !record[..offset].ends_with('\\'),
            Self::Spaces => matches!(character, ' ' | '\t') && !record[..offset].ends_with('\\'),
            Self::WideSpaces => character == '\t' || record[offset..].starts_with("  "),
        }
    }
}

/// An empty line, a rule, a code fence, a comment, or a note under the table: none has a cell.
fn is_decoration(line: &str) -> bool {
    let line = line.trim_matches(is_space);
    let words = line.trim_start_matches('"').to_lowercase();
    let is_comment = line.starts_with("# ") || line.starts_with("##");
    is_comment
        || line.chars().all(|character| "-=_+:|`─━═ \t".contains(character))
        || ["note:", "notes:", "source:", "sources:", "sep="].iter().any(|opening| words.starts_with(opening))
}

/// The characters that stand outside quotes, and outside brackets if those are balanced.
fn outside_groups(record: &str) -> impl Iterator<Item = (usize, char)> {
    let count = |brackets: [char; 3]| record.matches(brackets).count();
    let heeds_brackets = count(['(', '[', '{']) == count([')', ']', '}']);
    let (mut is_quoted, mut depth) = (false, 0_usize);
    record.char_indices().filter(move |&(_, character)| {
        match character {
            '"' => is_quoted = !is_quoted,
            '(' | '[' | '{' if heeds_brackets && !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        !is_quoted && depth == 0
    })
}

pub(super) fn read(text: &str, delimiter: Delimiter) -> Result<Sheet, Fault> {
    let (mut rows, mut count) = (Vec::new(), 0);
    let records = records(text)?;
    for (line, range) in records.first().and_then(|first| commented_header(text, first)).into_iter().chain(records) {
        let record = &text[range.clone()];
        let pieces = pieces(record, delimiter);
        count += pieces.len();
        within_limit(count)?;
        let fields =
            pieces.into_iter().map(|piece| field(&record[piece.clone()], range.start + piece.start, delimiter));
        rows.push(Row { line, fields: fields.collect() });
    }
    let convention =
        if delimiter == Delimiter::Semicolon { Convention::with_semicolons() } else { Convention::default() };
    Ok(Sheet { rows, convention, has_commas: delimiter == Delimiter::Comma })
}

/// The first line of a record, and its place in the text.
type Record = (usize, Range<usize>);

/// NumPy writes the header as a comment, directly above the first row of numbers.
fn commented_header(text: &str, (line, first): &Record) -> Option<Record> {
    let above = text[..first.start].strip_suffix('\n')?;
    let header = above.rsplit('\n').next()?.trim_start().strip_prefix("# ")?;
    let starts_with_number =
        |row: &str| row.trim_start_matches([' ', '-', '.']).starts_with(|c: char| c.is_ascii_digit());
    (starts_with_number(&text[first.clone()]) && !starts_with_number(header))
        .then(|| (line - 1, above.len() - header.len()..above.len()))
}

/// A quoted cell may run over several lines.
fn records(text: &str) -> Result<Vec<Record>, Fault> {
    let (mut records, mut open, mut offset) = (Vec::new(), None, 0);
    for (number, line) in (1..).zip(text.split('\n')) {
        let end = offset + line.len();
        let (first_line, start) = open.unwrap_or((number, offset));
        let is_left_open = open.is_some() != (line.matches('"').count() % 2 == 1);
        if open.is_some() || !is_decoration(line) {
            open = is_left_open.then_some((first_line, start));
            records.extend((!is_left_open).then_some((first_line, start..end)));
            within_limit(records.len())?;
        }
        offset = end + 1;
    }
    match open {
        Some((_, start)) => {
            let quote = start + text[start..].find('"').unwrap_or(0);
            Err(Fault::at(Place::Text((quote..quote + 1).into()), "a quotation mark on this line is never closed"))
        }
        None => Ok(records),
    }
}

fn pieces(record: &str, delimiter: Delimiter) -> Vec<Range<usize>> {
    let cuts = outside_groups(record).filter(|&(offset, character)| delimiter.is_at(record, offset, character));
    let mut start = 0;
    let ends = cuts.map(|(offset, _)| offset).take(MAX_CELLS).chain([record.len()]);
    let mut pieces: Vec<_> = ends.map(|end| std::mem::replace(&mut start, end + 1)..end).collect();
    let is_blank = |piece: &Range<usize>| record[piece.clone()].chars().all(is_space);
    match delimiter {
        Delimiter::Pipe if pieces.len() > 1 => {
            pieces.pop_if(|last| is_blank(last));
            pieces.drain(..usize::from(is_blank(&pieces[0])));
        }
        Delimiter::Spaces | Delimiter::WideSpaces => {
            pieces.retain(|piece| !is_blank(piece));
            pieces.dedup_by(|next, last| {
                let is_one_cell = belong_together(&record[last.clone()], record[next.clone()].trim_start());
                if is_one_cell {
                    last.end = next.end;
                }
                is_one_cell
            });
        }
        _ => {}
    }
    pieces
}

/// Whether a space is inside a cell, as in `2.3 × 10^-5`, `5 %`, `u = 10` and `k \ alpha`.
fn belong_together(left: &str, right: &str) -> bool {
    const JOINTS: [&str; 6] = ["×", "·", "*", "=", r"\times", r"\cdot"];
    JOINTS.iter().any(|joint| left.ends_with(joint) || right.starts_with(joint))
        || ["%", "x", "\\"].contains(&right) && (right != "x" || is_number(left))
        || (left.ends_with(" x") && right.starts_with("10"))
        || right.starts_with("\\ ")
}

fn field(piece: &str, offset: usize, delimiter: Delimiter) -> Field {
    let text = piece.trim_matches(is_space);
    let start = offset + piece.len() - piece.trim_start_matches(is_space).len();
    let place = Place::Text((start..start + text.len()).into());
    // Spreadsheets write `="0.10"` to keep the zeros of a number.
    match text.strip_prefix('=').unwrap_or(text).strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) => Field { is_quoted: true, ..Field::new(&inner.replace("\"\"", "\""), place) },
        None if delimiter == Delimiter::Pipe => Field::new(&without_markdown(text), place),
        None => Field::new(text, place),
    }
}

fn without_markdown(text: &str) -> String {
    let unwrap = |text, mark| str::strip_prefix(text, mark).and_then(|rest| rest.strip_suffix(mark)).unwrap_or(text);
    let text = ["**", "__", "*", "_", "`"].into_iter().fold(text, unwrap);
    [r"\|", r"\_", r"\*", r"\\"].iter().fold(text.to_owned(), |text, escape| text.replace(escape, &escape[1..]))
}
