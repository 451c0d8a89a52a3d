//! A TOML document as a plain tree in which every key and value knows its place.

use rug::Rational;
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_syntax::source::closest;
use ruincheck_syntax::{Problem, SourceText, Span};
use toml_edit::{Item, TableLike, Value};

use super::errors::Errors;
use super::syntax::{self, SINGLE_QUOTES};

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) content: Content,
    pub(super) span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Text(SourceText),
    /// The decimal as it was typed, and its value.
    Number(String, Rational),
    Flag(bool),
    List(Vec<Node>),
    Table(Vec<(SourceText, Node)>),
}

impl Node {
    pub(super) fn parse(text: &str, errors: &mut Errors) -> Result<Self, Problem> {
        let document = toml_edit::Document::parse(text).map_err(|error| syntax::problem(text, &error))?;
        Ok(table(text, document.as_table(), Span::default(), errors))
    }

    /// The error for a value that is not `what` it should be.
    pub(super) fn expected(&self, what: &str) -> Problem {
        let found = match self.content {
            Content::Text(_) => "a string",
            Content::Number(..) => "a number",
            Content::Flag(_) => "a boolean",
            Content::List(_) => "a list",
            Content::Table(_) => "a table",
        };
        Problem::new(format!("expected {what}, and found {found}"), self.span)
    }

    pub(super) fn text(&self) -> Result<&SourceText, Problem> {
        match &self.content {
            Content::Text(source) => Ok(source),
            _ => Err(self.expected("a string")),
        }
    }

    /// A string, or a number as it was typed.
    pub(super) fn text_or_number(&self) -> Result<SourceText, Problem> {
        match &self.content {
            Content::Number(typed, _) => Ok(SourceText::at(typed, self.span.start)),
            _ => self.text().cloned(),
        }
    }

    /// A list of strings, or a single one.
    pub(super) fn texts(&self) -> Result<Vec<SourceText>, Problem> {
        match &self.content {
            Content::List(nodes) => nodes.iter().map(Self::text_or_number).collect(),
            Content::Text(source) => Ok(vec![source.clone()]),
            _ => Err(self.expected("a list of strings")),
        }
    }

    pub(super) fn flag(&self) -> Result<bool, Problem> {
        match self.content {
            Content::Flag(flag) => Ok(flag),
            _ => Err(self.expected("`true` or `false`")),
        }
    }

    /// A whole number from 1 to `most`.
    pub(super) fn count(&self, most: u32) -> Result<u32, Problem> {
        let Content::Number(typed, value) = &self.content else { return Err(self.expected("a whole number")) };
        let count = value.numer().to_u32().filter(|count| value.is_integer() && (1..=most).contains(count));
        count.ok_or_else(|| Problem::new(format!("expected a whole number from 1 to {most}, not {typed}"), self.span))
    }

    pub(super) fn list(&self, of: &str) -> Result<&[Self], Problem> {
        match &self.content {
            Content::List(nodes) => Ok(nodes),
            _ => Err(self.expected(&format!("a list of {of}"))),
        }
    }

    pub(super) fn entries(&self) -> Result<&[(SourceText, Self)], Problem> {
        match &self.content {
            Content::Table(entries) => Ok(entries),
            _ => Err(self.expected("a table")),
        }
    }

    /// An error for each key that is not `known`. `owner` names this table in it.
    pub(super) fn unknown_keys(&self, known: &[&str], owner: &str) -> Vec<Problem> {
        let entries = match self.entries() {
            Ok(entries) => entries,
            Err(problem) => return vec![problem],
        };
        let problem = |key: &SourceText| {
            Problem::new(format!("`{}` is not a key of {owner}", key.text), key.whole())
                .with_help(format!("the keys are {}", known.join(", ")))
                .suggesting(&key.text, known.iter().copied())
        };
        entries.iter().map(|entry| &entry.0).filter(|key| !known.contains(&key.text.as_str())).map(problem).collect()
    }

    /// Notes the keys that are not `known`, and gives this table with each misspelt one read as it
    /// was meant, and the values of the rest. `None` if this is no table.
    pub(super) fn with_keys(&self, known: &[&str], owner: &str, errors: &mut Errors) -> Option<(Self, Vec<Self>)> {
        errors.note_all(self.unknown_keys(known, owner));
        let (mut kept, mut strays) = (Vec::<(SourceText, Self)>::new(), Vec::new());
        for (key, node) in self.entries().ok()? {
            let is_free =
                |name: &&str| *name == key.text || self.get(name).is_none() && kept.iter().all(|it| it.0.text != *name);
            match closest(&key.text, known.iter().copied()).filter(is_free) {
                Some(name) => kept.push((SourceText { text: name.into(), ..key.clone() }, node.clone())),
                None => strays.push(node.clone()),
            }
        }
        Some((Self { content: Content::Table(kept), span: self.span }, strays))
    }

    pub(super) fn is_table(&self) -> bool {
        matches!(self.content, Content::Table(_))
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        self.entries().ok()?.iter().find(|entry| entry.0.text == key).map(|entry| &entry.1)
    }

    /// Reads the value of `key`, if the table has it.
    pub(super) fn read<'a, T>(
        &'a self,
        key: &str,
        reader: impl FnOnce(&'a Self) -> Result<T, Problem>,
    ) -> Result<Option<T>, Problem> {
        self.get(key).map(reader).transpose()
    }

    pub(super) fn string(&self, key: &str) -> Result<Option<String>, Problem> {
        self.read(key, |node| Ok(node.text()?.text.clone()))
    }
}

fn table(text: &str, table: &dyn TableLike, span: Span, errors: &mut Errors) -> Node {
    let entry = |(name, item): (&str, &Item)| {
        let key_span = table.key(name).and_then(toml_edit::Key::span).map_or(span, Span::from);
        let span = item.span().map_or(key_span, Span::from);
        let node = match item {
            Item::Value(inner) => value(text, inner, span, errors),
            Item::Table(inner) => self::table(text, inner, span, errors),
            Item::ArrayOfTables(tables) => {
                let nodes =
                    tables.iter().map(|inner| self::table(text, inner, inner.span().map_or(span, Span::from), errors));
                Node { content: Content::List(nodes.collect()), span }
            }
            Item::None => return None,
        };
        Some((string(text, name, key_span).unwrap_or_else(|problem| unreadable(problem, key_span, errors)), node))
    };
    Node { content: Content::Table(table.iter().filter_map(entry).collect()), span }
}

/// An empty text stands for what cannot be read. It is no formula, name or number, so nothing is built on it.
fn unreadable(problem: Problem, span: Span, errors: &mut Errors) -> SourceText {
    errors.push(problem);
    errors.mute(span);
    SourceText::at("", span.start)
}

fn value(text: &str, item: &Value, around: Span, errors: &mut Errors) -> Node {
    let span = item.span().map_or(around, Span::from);
    let content = match item {
        Value::String(decoded) => string(text, decoded.value(), span).map(Content::Text),
        Value::Integer(whole) => Ok(Content::Number(whole.value().to_string(), Rational::from(*whole.value()))),
        Value::Float(_) => {
            let typed = text[span.start..span.end].replace(['_', '+'], "");
            let number = parse_decimal(&typed).ok_or_else(|| Problem::new("expected a finite decimal number", span));
            number.map(|number| Content::Number(typed, number))
        }
        Value::Boolean(flag) => Ok(Content::Flag(*flag.value())),
        Value::Datetime(_) => Err(Problem::new("a date has no meaning here: put it in quotes", span)),
        Value::Array(items) => Ok(Content::List(items.iter().map(|inner| value(text, inner, span, errors)).collect())),
        Value::InlineTable(inner) => return table(text, inner, span, errors),
    };
    Node { content: content.unwrap_or_else(|problem| Content::Text(unreadable(problem, span, errors))), span }
}

/// Lines up a decoded string with the way it was typed.
fn string(text: &str, decoded: &str, span: Span) -> Result<SourceText, Problem> {
    let typed = &text[span.start..span.end];
    let opening = ["\"\"\"\n", "'''\n", "\"\"\"", "'''", "\"", "'"].into_iter().find(|mark| typed.starts_with(mark));
    let mut place = opening.map_or(0, str::len);
    let mut source = SourceText::at(decoded, span.start + place);
    if !typed.starts_with('"') {
        return Ok(source);
    }
    let mut offset = 0;
    while let Some(ahead) = typed[place..].find('\\') {
        (place, offset) = (place + ahead, offset + ahead);
        let escape = &typed[place + 1..];
        let in_latex = typed[..place].bytes().rev().take(4096).filter(|&byte| byte == b'$').count() % 2 == 1;
        let word: String = escape.chars().take_while(char::is_ascii_alphabetic).collect();
        if word.len() > 1 && (word.starts_with(['b', 'f', 'e']) || in_latex && word.starts_with(['n', 'r', 't'])) {
            let at = Span::from(span.start + place..span.start + place + 1 + word.len());
            return Err(Problem::new(format!("`\\{word}` turns into a control character"), at).with_help(SINGLE_QUOTES));
        }
        let blank = escape.len() - escape.trim_start_matches([' ', '\t', '\r', '\n']).len();
        place += 1 + match escape.bytes().next() {
            _ if blank > 0 => blank,
            Some(b'x') => 3,
            Some(b'u') => 5,
            Some(b'U') => 9,
            _ => 1,
        };
        if blank == 0 {
            offset += decoded.get(offset..).and_then(|rest| rest.chars().next()).map_or(0, char::len_utf8);
        }
        source.anchors.push((offset, span.start + place));
    }
    Ok(source)
}
