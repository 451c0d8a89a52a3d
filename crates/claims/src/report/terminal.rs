//! Text that is safe to show, its colours, and its columns.

use anstyle::{AnsiColor, Style};
use textwrap::{Options, WordSplitter};
use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    Plain,
    Coloured,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Tone {
    Good,
    Caution,
    Bad,
    Strong,
    Faint,
}

impl Palette {
    /// `text` is made printable first.
    pub(super) fn paint(self, tone: Tone, text: &str) -> String {
        let style = match tone {
            Tone::Good => AnsiColor::Green.on_default(),
            Tone::Caution => AnsiColor::Yellow.on_default(),
            Tone::Bad => AnsiColor::Red.on_default().bold(),
            Tone::Strong => Style::new().bold(),
            Tone::Faint => Style::new().dimmed(),
        };
        match self {
            Self::Plain => printable(text),
            Self::Coloured => format!("{style}{}{style:#}", printable(text)),
        }
    }
}

/// Characters that would steer a terminal, reorder the text around them, or break XML.
pub(super) fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// A user's text on one line, with anything unprintable spelt out.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.trim_matches('\n').chars() {
        match character {
            '\n' | '\t' => shown.push(' '),
            _ if is_unprintable(character) => shown.extend(character.escape_unicode()),
            _ => shown.push(character),
        }
    }
    shown
}

/// A line for each row, with the cells set off in columns.
pub(super) fn aligned<'a>(rows: impl IntoIterator<Item = &'a Vec<String>>) -> Vec<String> {
    let rows: Vec<Vec<_>> = rows.into_iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in &rows {
        // A row's last cell has nothing to push aside, so a long one widens no column.
        for (width, cell) in widths.iter_mut().zip(row.split_last().map_or(&[][..], |split| split.1)) {
            *width = cell.width().max(*width);
        }
    }
    let padded = |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width.saturating_sub(cell.width()));
    let line = |row: &Vec<String>| row.iter().zip(&widths).map(padded).collect::<Vec<_>>().join("  ");
    rows.iter().map(|row| line(row).trim_end().to_owned()).collect()
}

/// Breaks prose at spaces, into lines of at most `width` columns where its words allow.
pub(super) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let words = printable(text).split_whitespace().collect::<Vec<_>>().join(" ");
    let options = Options::new(width).break_words(false).word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(&words, options).into_iter().filter(|line| !line.is_empty()).map(String::from).collect()
}

/// The text of a whole report.
pub(super) fn joined(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| line + "\n").collect()
}
