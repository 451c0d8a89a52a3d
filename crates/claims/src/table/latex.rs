//! The rows of a LaTeX `tabular`, with or without the environment around them.

use std::ops::Range;

use super::sheet::{Fault, Field, Place, Row, Sheet, within_limit};

/// Each with the number of its arguments in braces.
const ENVIRONMENTS: [(&str, usize); 6] =
    [("tabular", 1), ("tabular*", 2), ("tabularx", 2), ("tabulary", 2), ("longtable", 1), ("array", 1)];

/// The widest span of a `\multicolumn`.
const WIDEST_SPAN: usize = 1000;

pub(super) fn is_tabular(text: &str) -> bool {
    let mut lines = text.lines();
    text.contains(r"\begin{") || lines.any(|line| line.contains('&') && line.contains(r"\\"))
}

pub(super) fn read(text: &str) -> Result<Sheet, Fault> {
    let text = without_comments(text);
    let mut reader = Reader::default();
    let (mut line, mut counted) = (1, 0);
    for (range, ends_row) in pieces(&text, body(&text)?) {
        let raw = &text[range.clone()];
        let content = Content::of(raw);
        let shown = Some(content.text.as_str()).filter(|shown| raw.contains(shown)).unwrap_or(raw.trim());
        let start = range.start + raw.rfind(shown).unwrap_or(0);
        line += text[counted..start].matches('\n').count();
        counted = start;
        reader.push(&content, Place::Text((start..start + shown.len()).into()))?;
        if ends_row {
            reader.rows.push(Row { line, fields: std::mem::take(&mut reader.fields) });
        }
    }
    Ok(Sheet::of(reader.rows))
}

#[derive(Default)]
struct Reader {
    rows: Vec<Row>,
    fields: Vec<Field>,
    count: usize,
    /// For each column, the cell of a `\multirow` and the number of rows that it has yet to fill.
    carried: std::collections::BTreeMap<usize, (Field, usize)>,
}

impl Reader {
    fn push(&mut self, content: &Content, place: Place) -> Result<(), Fault> {
        let mut field = Field::new(&content.text, place);
        if content.rows > 1 && field.is_number() {
            self.carried.insert(self.fields.len(), (field.clone(), content.rows - 1));
        } else if let Some((above, left @ 1..)) = self.carried.get_mut(&self.fields.len()) {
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
}

/// Comments become as many spaces, so that offsets stay true.
fn without_comments(text: &str) -> String {
    let blanked = |line: &str| match line.match_indices('%').find(|(at, _)| !is_escaped(line, *at)) {
        Some((at, _)) => format!("{}{}", &line[..at], " ".repeat(line.len() - at)),
        None => line.to_owned(),
    };
    text.split('\n').map(blanked).collect::<Vec<_>>().join("\n")
}

fn is_escaped(text: &str, offset: usize) -> bool {
    text[..offset].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
}

/// What stands between the environment's arguments and its end.
fn body(text: &str) -> Result<Range<usize>, Fault> {
    let mut openings: Vec<_> = ENVIRONMENTS
        .iter()
        .flat_map(|&(name, arguments)| {
            let opening = format!("\\begin{{{name}}}");
            let found = text.match_indices(&opening).take(2).map(|(at, _)| (at, at + opening.len(), name, arguments));
            found.collect::<Vec<_>>()
        })
        .collect();
    openings.sort_unstable();
    let at = |start: usize, end: usize| Place::Text((start..end).into());
    match openings[..] {
        [] => Ok(0..text.len()),
        [(start, end, name, arguments)] => {
            let rest = (0..arguments).fold(&text[end..], |rest, _| argument(rest).1);
            let length = rest.find(&format!("\\end{{{name}}}"));
            let length = length.ok_or_else(|| Fault::at(at(start, end), format!("this `{name}` never ends")))?;
            Ok(text.len() - rest.len()..text.len() - rest.len() + length)
        }
        [_, (start, end, ..), ..] => Err(Fault::at(at(start, end), "a second table starts here; a claim checks one")),
    }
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
            let row_end = [r"\\", r"\tabularnewline"].iter().find_map(|command| rest.strip_prefix(command));
            match (character, row_end) {
                (_, Some(after)) if depth == 0 => {
                    next = Some(body.end - without_spacing(after).len());
                    return Some((start..end, true));
                }
                ('&', _) if depth == 0 => {
                    next = Some(end + 1);
                    return Some((start..end, false));
                }
                ('\\', _) => drop(characters.next()),
                ('{', _) => depth += 1,
                ('}', _) => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        Some((start..body.end, true))
    })
}

/// Passes the `*` and `[2pt]` that may follow the end of a row.
fn without_spacing(text: &str) -> &str {
    let text = text.strip_prefix('*').unwrap_or(text);
    without_option(text, ['[', ']']).unwrap_or(text)
}

fn without_option(text: &str, [open, close]: [char; 2]) -> Option<&str> {
    let inner = text.strip_prefix(open)?;
    let (length, _) = inner.char_indices().take(40).find(|&(_, character)| character == close)?;
    Some(&inner[length + 1..])
}

/// The inside of the next group in braces, after any options, and the text that follows it.
fn argument(text: &str) -> (&str, &str) {
    let mut text = text.trim_start();
    while let Some(rest) = without_option(text, ['[', ']']).or_else(|| without_option(text, ['(', ')'])) {
        text = rest.trim_start();
    }
    if let Some(rest) = text.strip_prefix('*') {
        return ("*", rest);
    }
    let Some(inner) = text.strip_prefix('{') else { return ("", text) };
    let mut depth = 1;
    let close = inner.find(|character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0
    });
    close.map_or((inner, ""), |close| (&inner[..close], &inner[close + 1..]))
}

/// A cell without the commands that only dress it.
struct Content {
    text: String,
    columns: usize,
    rows: usize,
}

impl Content {
    fn of(raw: &str) -> Self {
        let mut content = Self { text: String::new(), columns: 1, rows: 1 };
        // The texts that are still to be read, the next one last.
        let mut pending = vec![raw];
        while let Some(text) = pending.pop() {
            let Some((before, command)) = text.split_once('\\') else {
                content.text += text;
                continue;
            };
            content.text += before;
            let letters = command.find(|character: char| !character.is_ascii_alphabetic()).unwrap_or(command.len());
            let (name, rest) =
                command.split_at(if letters > 0 { letters } else { command.chars().next().map_or(0, char::len_utf8) });
            pending.extend(content.command(name, rest).into_iter().rev());
        }
        content.text = content.text.replace('~', " ").trim().into();
        content
    }

    /// Takes in one command, and returns the texts to go on with.
    fn command<'a>(&mut self, name: &str, rest: &'a str) -> [&'a str; 2] {
        let skip = |count| (0..count).fold(rest, |rest, _| argument(rest).1);
        let span = || argument(rest).0.trim().parse().unwrap_or(1).clamp(1, WIDEST_SPAN);
        match name {
            "hline" | "bf" | "it" | "bfseries" | "itshape" | "small" | "footnotesize" | "centering"
            | "displaystyle" | "quad" | "endhead" | "endfirsthead" | "endfoot" | "endlastfoot" => ["", rest],
            "toprule" | "midrule" | "bottomrule" | "addlinespace" => ["", without_spacing(rest)],
            "cline" | "cmidrule" | "noalign" | "rowcolor" | "cellcolor" | "color" | "phantom" | "hphantom"
            | "hspace" | "label" | "caption" | "footnote" | "tnote" | "Xhline" => ["", skip(1)],
            "rule" => ["", skip(2)],
            "specialrule" => ["", skip(3)],
            "textbf" | "textit" | "textrm" | "emph" | "text" | "mbox" | "mathbf" | "mathrm" | "bm" | "boldsymbol"
            | "underline" | "num" | "makecell" | "thead" => argument(rest).into(),
            "textcolor" => argument(skip(1)).into(),
            "multicolumn" | "multirow" => {
                *(if name == "multirow" { &mut self.rows } else { &mut self.columns }) = span();
                argument(skip(2)).into()
            }
            "(" | ")" => ["$", rest],
            "textendash" | "textemdash" | "textminus" => ["-", rest],
            "_" => ["_", rest],
            _ => {
                self.text.extend(["\\", name]);
                ["", rest]
            }
        }
    }
}
