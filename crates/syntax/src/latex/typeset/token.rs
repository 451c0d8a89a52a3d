//! TeX's tokens: characters and commands.

use std::ops::Range;

use super::vocabulary::effect;
use crate::plain::characters::{control_character, is_space, subscript, superscript};
use crate::{Problem, SourceText, Span, Symbol};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Text {
    Character(char),
    Command(Symbol),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) text: Text,
    pub(super) span: Span,
    pub(super) spaced: bool,
}

impl Token {
    pub(super) fn is(&self, character: char) -> bool {
        self.text == Text::Character(character)
    }

    pub(super) fn character(&self) -> Option<char> {
        match self.text {
            Text::Character(character) => Some(character),
            Text::Command(_) => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Preamble,
    Formula,
}

pub(super) fn tokenize(source: &SourceText, range: Range<usize>, place: Place) -> Result<Vec<Token>, Problem> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut at, mut spaced) = (range.start, false);
    while let Some(first) = source.text[at..range.end].chars().next() {
        let start = at;
        at += first.len_utf8();
        let (rest, span) = (&source.text[at..range.end], source.span(start..at));
        if is_mangled_command(first, rest, span) {
            return Err(control_character(first, span));
        }
        if is_space(first) {
            spaced = true;
            continue;
        }
        let texts = match first {
            '%' => {
                let after_digit = source.text[..start].ends_with(|c: char| c.is_ascii_digit());
                at += comment_length(rest, after_digit, place, span)?;
                continue;
            }
            '\\' => {
                let length = match letters(rest).len() {
                    0 => rest.chars().next().map_or(0, char::len_utf8),
                    length => length,
                };
                at += length;
                vec![Text::Command(rest[..length].into())]
            }
            _ => {
                let (texts, length) = characters(first, &source.text[start..range.end]);
                at = start + length;
                texts
            }
        };
        let span = source.span(start..at);
        tokens.extend(texts.into_iter().map(|text| Token { text, span, spaced: std::mem::take(&mut spaced) }));
    }
    Ok(tokens)
}

fn letters(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_alphabetic).count()]
}

/// The characters that `text` starts with, and their length. Raised and lowered digits become scripts.
fn characters(first: char, text: &str) -> (Vec<Text>, usize) {
    for (mark, read) in [('^', superscript as fn(char) -> Option<char>), ('_', subscript)] {
        let run = &text[..text.find(|c| read(c).is_none()).unwrap_or(text.len())];
        if !run.is_empty() {
            let script = [mark, '{'].into_iter().chain(run.chars().filter_map(read)).chain(['}']);
            return (script.map(Text::Character).collect(), run.len());
        }
    }
    (vec![Text::Character(first)], first.len_utf8())
}

/// Whether `first` is what TOML made of the start of a command between double quotes.
fn is_mangled_command(first: char, rest: &str, span: Span) -> bool {
    let initial = match first {
        '\t' => 't',
        '\n' => 'n',
        '\r' => 'r',
        other => return other.is_control(),
    };
    let tail = letters(rest);
    // An escape is two bytes of the document. A short tail alone could as well start an indented line.
    let escaped = span.end - span.start == 2 && !rest.starts_with("e^");
    (escaped || tail.len() > 2) && effect(&format!("{initial}{tail}")).is_some()
}

fn comment_length(rest: &str, after_digit: bool, place: Place, span: Span) -> Result<usize, Problem> {
    match (rest.find('\n'), place) {
        (end, Place::Preamble) => Ok(end.unwrap_or(rest.len())),
        (Some(end), Place::Formula) if !after_digit => Ok(end),
        _ => {
            Err(Problem::new("in LaTeX, `%` would hide the rest of the line", span)
                .with_help("write `\\%` for per cent"))
        }
    }
}

/// Tokens that are yet to be read.
pub(super) struct Input {
    /// The next is the last.
    pending: Vec<Token>,
}

impl Input {
    pub(super) fn new(mut tokens: Vec<Token>) -> Self {
        tokens.reverse();
        Self { pending: tokens }
    }

    pub(super) fn next(&mut self) -> Option<Token> {
        self.pending.pop()
    }

    pub(super) fn ahead(&self) -> impl Iterator<Item = &Token> {
        self.pending.iter().rev()
    }

    pub(super) fn eat(&mut self, character: char) -> Option<Token> {
        self.pending.pop_if(|token| token.is(character))
    }

    pub(super) fn put_back(&mut self, tokens: Vec<Token>) {
        self.pending.extend(tokens.into_iter().rev());
    }

    /// One token, or what stands between braces, for the command at `owner`.
    pub(super) fn argument(&mut self, owner: Span) -> Result<Vec<Token>, Problem> {
        Ok(self.placed_argument(owner)?.0)
    }

    /// The same with its place, braces included.
    pub(super) fn placed_argument(&mut self, owner: Span) -> Result<(Vec<Token>, Span), Problem> {
        match self.next().map(|token| (token.span, token)) {
            Some((span, open)) if open.is('{') => self.until('}', span),
            Some((span, token)) if !token.is('}') => Ok((vec![token], span)),
            _ => Err(Problem::new("this command lacks an argument", owner)),
        }
    }

    /// What stands between square brackets, if they come next.
    pub(super) fn option(&mut self) -> Result<Option<Vec<Token>>, Problem> {
        self.eat('[').map(|open| Ok(self.until(']', open.span)?.0)).transpose()
    }

    fn until(&mut self, closer: char, open: Span) -> Result<(Vec<Token>, Span), Problem> {
        let (mut tokens, mut depth) = (Vec::new(), 0);
        while let Some(token) = self.next() {
            if depth == 0 && token.is(closer) {
                return Ok((tokens, open.through(token.span)));
            }
            depth += i32::from(token.is('{')) - i32::from(token.is('}'));
            tokens.push(token);
        }
        Err(Problem::new("this bracket is never closed", open))
    }
}
