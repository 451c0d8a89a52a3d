//! CSV, TSV, Markdown, and columns that are set off by spaces.
//!
//! One scanner serves them all. Unlike a plain CSV reader, it keeps the place of each cell and
//! leaves `Erlang(2, 1)` whole.

use std::ops::Range;

use ruincheck_numeric::limits::MAX_CELLS;
use ruincheck_syntax::plain::characters::is_space;

use super::printed::is_number;
use super::sheet::{Fault, Field, Form, Place, Row, Sheet, within_limit};
use super::{asides, printout};

const BARS: [char; 5] = ['|', '│', '┃', '┆', '║'];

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
    /// Spaces, with each word in the column that it stands under, so that a cell may be blank.
    Aligned,
}

impl Delimiter {
    /// Those that some line has, that of most lines first. Lines that start with a letter count for
    /// less, as they may be titles.
    pub(super) fn candidates(text: &str) -> Vec<Self> {
        let vote = |line: &str| {
            let is_wordy = line.trim_start_matches(['"', ' ', '\t']).starts_with(char::is_alphabetic);
            (
                Self::of_line(line),
                if asides::opens_note(line) {
                    1
                } else if is_wordy {
                    2
                } else {
                    6
                },
            )
        };
        let lines = text.lines().filter(|line| !is_decoration(line) && !is_comment(line));
        let votes: Vec<_> = lines.take(SAMPLED_LINES).map(vote).collect();
        let support = |delimiter: &Self| -> u32 {
            votes.iter().filter(|vote| vote.0 == Some(*delimiter)).map(|vote| vote.1).sum()
        };
        // A tie goes to the first, which is the least likely to stand inside a cell.
        let mut candidates = vec![Self::Pipe, Self::Tab, Self::Semicolon, Self::Comma, Self::Spaces];
        candidates.retain(|delimiter| support(delimiter) > 0);
        candidates.sort_by_key(|delimiter| std::cmp::Reverse(support(delimiter)));
        candidates
    }

    fn of_line(line: &str) -> Option<Self> {
        let bare: String = outside_groups(line.trim_matches(' '), None).map(|(_, character)| character).collect();
        let has_padding_tabs = [",\t", ";\t", "\t,", "\t;"].iter().any(|pair| bare.contains(pair));
        let words: Vec<_> = bare.split_whitespace().collect();
        let has_decimal_commas = words.len() > 1 && words.iter().all(|word| !word.contains(',') || is_number(word));
        [
            (Self::Pipe, bare.contains(BARS)),
            (Self::Tab, bare.trim().contains('\t') && !has_padding_tabs),
            (Self::Semicolon, bare.contains(';')),
            (Self::Comma, bare.contains(',') && !has_decimal_commas),
            (Self::Spaces, line.split_whitespace().nth(1).is_some()),
        ]
        .into_iter()
        .find_map(|(delimiter, is_there)| is_there.then_some(delimiter))
    }

    /// What else the same text may be meant as, if it makes no table this way.
    pub(super) fn further_guesses(self) -> &'static [Self] {
        match self {
            Self::Tab => &[Self::Spaces],
            Self::Spaces => &[Self::WideSpaces, Self::Aligned],
            _ => &[],
        }
    }

    fn is_spaces(self) -> bool {
        matches!(self, Self::Spaces | Self::WideSpaces | Self::Aligned)
    }

    fn is_at(self, record: &str, offset: usize, character: char) -> bool {
        let (before, after) = (record[..offset].strip_suffix('\\'), &record[offset + character.len_utf8()..]);
        match self {
            Self::Pipe => BARS.contains(&character) && before.is_none(),
            Self::Tab => character == '\t',
            Self::Semicolon => character == ';',
            Self::Comma => character == ',' && !before.is_some_and(|before| is_thin_space(before, after)),
            Self::Spaces | Self::Aligned => {
                let starts_number =
                    after.trim_start().starts_with(|next: char| next.is_ascii_digit() || "-.".contains(next));
                matches!(character, ' ' | '\t')
                    && !before.is_some_and(|before| !starts_number || is_thin_space(before, after))
            }
            Self::WideSpaces => character == '\t' || record[offset..].starts_with("  "),
        }
    }

    fn form(self) -> Form {
        match self {
            Self::Comma => Form::Commas,
            Self::Semicolon => Form::Semicolons,
            Self::Pipe | Self::Tab => Form::Cells,
            Self::Spaces | Self::WideSpaces => Form::Spaces,
            Self::Aligned => Form::Aligned,
        }
    }
}

/// Whether `\,` or `\ ` between these is LaTeX's space in a number or formula, and not the end of a cell such as `dir\`.
fn is_thin_space(before: &str, after: &str) -> bool {
    let digits = after.bytes().take_while(u8::is_ascii_digit).count();
    let cell = before.rsplit([',', ' ']).next().unwrap_or(before);
    let follows_number =
        is_number(cell) || cell.trim_end_matches(['\\', ',']).ends_with("times") || cell.ends_with("cdot");
    before.bytes().rev().take(200).filter(|&byte| byte == b'$').count() % 2 == 1 && after.contains('$')
        || follows_number
            && ((digits == 3 || digits == 5 || digits > 0 && cell.contains('.')) && !after.starts_with("0.")
                || after.starts_with(['\\', '%', '×']))
}

/// An empty line, a rule, a code fence, or the line by which Excel is told the delimiter.
fn is_decoration(line: &str) -> bool {
    let line = line.trim_matches(is_blank);
    line.chars().all(|character| "-=_+:|` \t".contains(character) || ('─'..='╿').contains(&character))
        || line.trim_start_matches('"').to_lowercase().starts_with("sep=") && line.len() < 9
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches(is_blank);
    line.starts_with("# ") || line.starts_with("##")
}

/// A form feed ends a page.
fn is_blank(character: char) -> bool {
    is_space(character) || character == '\u{c}'
}

/// Each character, with whether a quotation is open after it. Only a mark at the start of a cell opens
/// one, so that `5" pipe` does not run on into the next rows.
fn quoting(text: &str, delimiter: Option<Delimiter>, mut is_open: bool) -> impl Iterator<Item = (usize, char, bool)> {
    let (mut may_open, mut is_inside_escapes) = (true, false);
    text.char_indices().map(move |(offset, character)| {
        let was_open = is_open;
        if character == '"' {
            // R's `write.table` escapes a mark by a backslash, in which a path may also end.
            let ends_cell = text[offset + 1..].chars().next().is_none_or(|next| ",;\t ".contains(next));
            let is_escaped = is_open && text[..offset].ends_with('\\') && (!ends_cell || is_inside_escapes);
            is_inside_escapes = is_escaped && !is_inside_escapes;
            is_open = is_escaped || !is_open && may_open;
        }
        let is_cut = match delimiter {
            Some(delimiter) if !delimiter.is_spaces() => delimiter.is_at(text, offset, character),
            _ => ",;|".contains(character) || is_blank(character),
        };
        may_open = is_cut || was_open && !is_open || may_open && (is_blank(character) || character == '=');
        (offset, character, is_open)
    })
}

/// The characters that stand outside quotes, and outside brackets if those are balanced.
pub(super) fn outside_groups(record: &str, delimiter: Option<Delimiter>) -> impl Iterator<Item = (usize, char)> {
    let count = |brackets: [char; 3]| record.matches(brackets).count();
    let heeds_brackets = count(['(', '[', '{']) == count([')', ']', '}']);
    let mut depth = 0_usize;
    quoting(record, delimiter, false).filter_map(move |(offset, character, is_quoted)| {
        match character {
            '(' | '[' | '{' if heeds_brackets && !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        (!is_quoted && depth == 0).then_some((offset, character))
    })
}

pub(super) fn read(text: &str, delimiter: Delimiter) -> Result<Sheet, Fault> {
    let (mut records, mut comments) = records(text, delimiter)?;
    if let Some(index) = records.first().and_then(|first| commented_header(text, first, &comments)) {
        records.insert(0, comments.remove(index));
    }
    let mut count = 0;
    let mut row = |(line, range): Record| {
        let record = &text[range.clone()];
        let pieces = pieces(record, delimiter);
        count += pieces.len();
        within_limit(count)?;
        let fields =
            pieces.into_iter().map(|piece| field(&record[piece.clone()], range.start + piece.start, delimiter));
        let indent = record.chars().take_while(|&character| is_blank(character)).count();
        Ok::<_, Fault>(Row { line, indent, fields: fields.collect() })
    };
    let rows = records.into_iter().map(&mut row).collect::<Result<_, _>>()?;
    let comments = comments.into_iter().map(row).collect::<Result<_, _>>()?;
    let rows = match delimiter {
        Delimiter::Aligned => printout::aligned(text, rows)?,
        Delimiter::Spaces => printout::unwrapped(rows),
        _ => rows,
    };
    Ok(Sheet::new(printout::with_name_of_series(rows), comments, delimiter.form()))
}

/// The first line of a record, and its place in the text.
type Record = (usize, Range<usize>);

/// NumPy writes the header as a comment, directly above the first row of numbers.
fn commented_header(text: &str, (line, first): &Record, comments: &[Record]) -> Option<usize> {
    let index = comments.iter().position(|comment| comment.0 + 1 == *line)?;
    let starts_with_number =
        |row: &str| row.trim_start_matches([' ', '-', '.']).starts_with(|c: char| c.is_ascii_digit());
    (starts_with_number(&text[first.clone()]) && !starts_with_number(&text[comments[index].1.clone()])).then_some(index)
}

/// The records, and the text that is never read as one. A quoted cell may run over several lines.
fn records(text: &str, delimiter: Delimiter) -> Result<(Vec<Record>, Vec<Record>), Fault> {
    let (mut records, mut comments, mut open, mut offset) = (Vec::new(), Vec::new(), None, 0);
    for (number, line) in (1..).zip(text.split('\n')) {
        let (start, end) = (offset, offset + line.len());
        offset = end + 1;
        if open.is_none() && is_comment(line) {
            comments.push((number, end - line.trim_start_matches(|it| is_blank(it) || it == '#').len()..end));
        } else if open.is_some() || !is_decoration(line) && !printout::is_page_number(line, &text[end..]) {
            let marks: Vec<_> = quoting(line, Some(delimiter), open.is_some()).filter(|it| it.1 == '"').collect();
            let is_note = open.is_none() && !line.trim_start().starts_with('"') && asides::opens_note(line);
            let is_left_open =
                marks.last().map_or(open.is_some(), |last| last.2) && !(is_note && delimiter.is_spaces());
            // Stray quotation marks may have swallowed whole rows.
            let after_last = marks.last().map_or(start, |last| start + last.0 + 1);
            comments.extend(is_left_open.then_some((number, after_last..end)));
            let (first_line, start) = open.unwrap_or((number, start));
            open = is_left_open.then_some((first_line, start));
            records.extend((!is_left_open).then_some((first_line, start..end)));
        }
        within_limit(records.len() + comments.len())?;
    }
    match open {
        Some((_, start)) => {
            let quote = start + text[start..].find('"').unwrap_or(0);
            Err(Fault::at(Place::Text((quote..quote + 1).into()), "a quotation mark on this line is never closed"))
        }
        None => Ok((records, comments)),
    }
}

fn pieces(record: &str, delimiter: Delimiter) -> Vec<Range<usize>> {
    let cuts = outside_groups(record, Some(delimiter))
        .filter(|&(offset, character)| delimiter.is_at(record, offset, character));
    let mut start = 0;
    let ends =
        cuts.map(|(offset, character)| (offset, character.len_utf8())).take(MAX_CELLS).chain([(record.len(), 0)]);
    let mut pieces: Vec<_> = ends.map(|(end, length)| std::mem::replace(&mut start, end + length)..end).collect();
    let is_blank = |piece: &Range<usize>| record[piece.clone()].chars().all(is_blank);
    match delimiter {
        Delimiter::Pipe if pieces.len() > 1 => {
            pieces.pop_if(|last| is_blank(last));
            pieces.drain(..usize::from(is_blank(&pieces[0])));
        }
        _ if delimiter.is_spaces() => {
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

/// Whether a space is inside a cell, as in `2.3 × 10^-5`, `5 %`, `u = 10`, `k \ alpha` and tibble's `5  e- 1`.
fn belong_together(left: &str, right: &str) -> bool {
    const JOINTS: [&str; 6] = ["×", "·", "*", "=", r"\times", r"\cdot"];
    JOINTS.iter().any(|joint| left.ends_with(joint) || right.starts_with(joint))
        || ["%", "x", "\\"].contains(&right) && (right != "x" || is_number(left))
        || (left.ends_with(" x") && right.starts_with("10"))
        || right.starts_with("\\ ")
        || (right.starts_with("e-") || right.starts_with("e+")) && is_number(left)
        || (left.ends_with("e-") || left.ends_with("e+")) && is_number(&left[..left.len() - 2])
}

fn field(piece: &str, offset: usize, delimiter: Delimiter) -> Field {
    let text = piece.trim_matches(is_blank);
    let start = offset + piece.len() - piece.trim_start_matches(is_blank).len();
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
