//! The rows of a LaTeX `tabular`, with or without the environment around them.

mod content;

use std::collections::BTreeMap;
use std::ops::Range;

use content::{Content, argument, without_spacing};

use super::sheet::{Fault, Field, Form, Place, Row, Sheet, within_limit};

/// Each with the number of its arguments in braces.
const ENVIRONMENTS: [(&str, usize); 15] = [
    ("tabular", 1),
    ("tabular*", 2),
    ("tabularx", 2),
    ("tabulary", 2),
    ("longtable", 1),
    ("longtable*", 1),
    ("array", 1),
    ("xltabular", 2),
    ("supertabular", 1),
    ("xtabular", 1),
    ("tabu", 1),
    ("longtabu", 1),
    ("tblr", 1),
    ("longtblr", 1),
    ("NiceTabular", 1),
];

const ROW_ENDS: [&str; 4] = [r"\\", r"\tabularnewline", r"\crcr", r"\cr"];

/// The text after the end of a row, if it starts with one.
fn after_row_end(text: &str) -> Option<&str> {
    let after =
        |end: &&str| text.strip_prefix(end).filter(|rest| *end == r"\\" || !rest.starts_with(char::is_alphabetic));
    ROW_ENDS.iter().find_map(after)
}

fn has_row_end(line: &str) -> bool {
    line.match_indices('\\').any(|(at, _)| after_row_end(&line[at..]).is_some())
}

pub(super) fn is_tabular(text: &str) -> bool {
    text.contains(r"\begin{") || text.lines().any(|line| line.contains('&') && has_row_end(line))
}

pub(super) fn read(original: &str) -> Result<Sheet, Fault> {
    let text = without_comments(original);
    let (body, marks) = body(&text)?;
    let comments = unread_rows(original, &body)?;
    let mut reader = Reader { marks, ..Reader::default() };
    let (mut line, mut counted) = (1, 0);
    for (range, ends_row) in pieces(&text, body) {
        let raw = &text[range.clone()];
        let content = Content::of(raw);
        let shown = Some(content.text.as_str()).filter(|shown| raw.contains(shown)).unwrap_or(raw.trim());
        let start = range.start + raw.rfind(shown).unwrap_or(0);
        line += text[counted..start].matches('\n').count();
        counted = start;
        reader.push(&content, Place::Text((start..start + shown.len()).into()))?;
        if ends_row {
            reader.end_row(line);
        }
    }
    Ok(Sheet::new(reader.rows, comments, Form::Latex))
}

/// The columns that hold the decimals of the one before, as in `r@{.}l`, with the mark between them.
type DecimalColumns = Vec<(usize, char)>;

#[derive(Default)]
struct Reader {
    rows: Vec<Row>,
    fields: Vec<Field>,
    count: usize,
    marks: DecimalColumns,
    /// For each column, the cell of a `\multirow` and the number of rows that it has yet to fill.
    carried: BTreeMap<usize, (Field, usize)>,
}

impl Reader {
    fn push(&mut self, content: &Content, place: Place) -> Result<(), Fault> {
        let (mut field, column) = (Field::new(&content.text, place), self.fields.len());
        let others = content.rows.unsigned_abs().saturating_sub(1);
        if content.rows > 1 {
            self.carried.insert(column, (field.clone(), others));
        } else if content.rows < 0 {
            let above = self.rows.iter_mut().rev().take(others).filter_map(|row| row.fields.get_mut(column));
            above.filter(|above| above.is_blank()).for_each(|above| *above = field.clone());
        } else if let Some((above, left @ 1..)) = self.carried.get_mut(&column) {
            *left -= 1;
            if field.is_blank() {
                field = above.clone();
            }
        }
        self.fields.push(field);
        self.fields.extend((1..content.columns).map(|_| Field::new("", place)));
        self.count += content.columns;
        within_limit(self.count)
    }

    fn end_row(&mut self, line: usize) {
        let mut fields = std::mem::take(&mut self.fields);
        for &(column, mark) in &self.marks {
            if let Some([whole, decimals]) = fields.get_mut(column - 1..=column).filter(|pair| !pair[1].is_blank()) {
                whole.text = format!("{}{mark}{}", whole.text, std::mem::take(&mut decimals.text));
            }
        }
        self.rows.push(Row { line, indent: 0, fields });
    }
}

fn comment_start(line: &str) -> Option<usize> {
    line.match_indices('%').map(|found| found.0).find(|&at| !is_escaped(line, at))
}

/// The comments, and the lines outside the `body`, that have cells.
fn unread_rows(text: &str, body: &Range<usize>) -> Result<Vec<Row>, Fault> {
    let (mut rows, mut offset) = (Vec::new(), 0);
    for (number, line) in (1..).zip(text.split('\n')) {
        let (start, end) = (offset, offset + line.len());
        offset = end + 1;
        let from = if start > body.end || end < body.start { Some(0) } else { comment_start(line) };
        let Some(from) = from else { continue };
        let (place, unread) = (Place::Text((start + from..end).into()), line[from..].trim_start_matches(['%', ' ']));
        if line[..from].trim_end().ends_with(|last: char| last.is_ascii_digit())
            && (unread.starts_with('&') || after_row_end(unread).is_some())
        {
            return Err(Fault::at(place, "in LaTeX `%` starts a comment").with_help("write a percentage with `\\%`"));
        }
        if unread.contains('&') {
            let cells =
                pieces(unread, 0..unread.len()).map(|piece| Field::new(&Content::of(&unread[piece.0]).text, place));
            rows.push(Row { line: number, indent: 0, fields: cells.collect() });
        }
    }
    Ok(rows)
}

/// Comments become as many spaces, so that offsets stay true.
fn without_comments(text: &str) -> String {
    let blanked = |line: &str| match comment_start(line) {
        Some(at) => format!("{}{}", &line[..at], " ".repeat(line.len() - at)),
        None => line.to_owned(),
    };
    text.split('\n').map(blanked).collect::<Vec<_>>().join("\n")
}

fn is_escaped(text: &str, offset: usize) -> bool {
    text[..offset].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
}

/// The `\begin` or `\end` of a table.
struct Boundary {
    place: Range<usize>,
    begins: bool,
    name: &'static str,
    arguments: usize,
}

impl Boundary {
    fn at(text: &str, start: usize) -> Option<Self> {
        let begins = text[start..].starts_with(r"\begin{");
        let inner = text[start..].strip_prefix(if begins { r"\begin{" } else { r"\end{" })?;
        ENVIRONMENTS.iter().find_map(|&(name, arguments)| {
            let rest = inner.strip_prefix(name)?.strip_prefix('}')?;
            Some(Self { place: start..text.len() - rest.len(), begins, name, arguments })
        })
    }
}

/// What stands between the environment's arguments and its end, and the columns of decimals. A table
/// inside a cell only breaks its lines.
fn body(text: &str) -> Result<(Range<usize>, DecimalColumns), Fault> {
    let mut boundaries =
        text.match_indices('\\').filter_map(|(at, _)| Boundary::at(text, at)).skip_while(|boundary| !boundary.begins);
    let Some(Boundary { place: opening, name, arguments, .. }) = boundaries.next() else {
        return Ok((0..text.len(), Vec::new()));
    };
    let mut depth = 1;
    let end = boundaries.find(|boundary| {
        depth += if boundary.begins { 1 } else { -1 };
        depth == 0
    });
    let at = |range: Range<usize>| Place::Text(range.into());
    let end = end.ok_or_else(|| Fault::at(at(opening.clone()), format!("this `{name}` never ends")))?.place.start;
    if let Some(second) = boundaries.find(|boundary| boundary.begins) {
        return Err(Fault::at(at(second.place), "a second table starts here; a claim checks one"));
    }
    let inside = &text[opening.end..end];
    // `\begin{tabu} to \linewidth {…}`
    let inside = if inside.trim_start().starts_with("to") { &inside[inside.find('{').unwrap_or(0)..] } else { inside };
    let (columns, rest) = (0..arguments).fold(("", inside), |(_, rest), _| argument(rest));
    Ok((end - rest.len()..end, decimal_columns(columns)))
}

/// The columns after `@{.}` or `@{,}`, if each column is written out.
fn decimal_columns(mut columns: &str) -> DecimalColumns {
    let (mut marks, mut count) = (Vec::new(), 0);
    while let Some(first) = columns.chars().next().filter(|&first| first != '*') {
        marks.extend(
            ['.', ',']
                .into_iter()
                .filter(|mark| count > 0 && columns.starts_with(&format!("@{{{mark}}}")))
                .map(|mark| (count, mark)),
        );
        count += usize::from(first.is_alphabetic());
        columns = match first {
            '{' => argument(columns).1,
            '[' => columns.split_once(']').map_or("", |parts| parts.1),
            _ => &columns[first.len_utf8()..],
        };
    }
    marks
}

/// The text of each cell, and whether it is the last of its row.
fn pieces(text: &str, body: Range<usize>) -> impl Iterator<Item = (Range<usize>, bool)> {
    let mut next = Some(body.start);
    std::iter::from_fn(move || {
        let start = next.take()?;
        let mut depth = 0_usize;
        let mut characters = text[start..body.end].char_indices();
        while let Some((offset, character)) = characters.next() {
            let (end, rest) = (start + offset, &text[start + offset..body.end]);
            match (character, after_row_end(rest)) {
                (_, Some(after)) if depth == 0 => {
                    next = Some(body.end - without_spacing(after).len());
                    return Some((start..end, true));
                }
                ('&', _) if depth == 0 => {
                    next = Some(end + 1);
                    return Some((start..end, false));
                }
                ('\\', _) => match Boundary::at(rest, 0) {
                    Some(boundary) if boundary.begins => depth += 1,
                    Some(_) => depth = depth.saturating_sub(1),
                    None => drop(characters.next()),
                },
                ('{', _) => depth += 1,
                ('}', _) => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        Some((start..body.end, true))
    })
}
