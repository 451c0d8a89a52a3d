//! Cuts plain text into tokens.

use std::ops::Range;

use rug::Rational;
use ruincheck_numeric::limits::MAX_EXPRESSION_BYTES;

use super::characters::{accent, control_character, greek_name, is_space, plain, subscript, superscript};
use super::number::read_decimal;
use crate::{Problem, Relation, SourceText, Symbol};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Number(Rational),
    Name(Symbol),
    /// One of `+ - * / ^ ! ( ) [ ] , =`.
    Sign(char),
    Relation(Relation),
    And,
    Or,
    Not,
    /// Raised digits, as in `x²`.
    Superscript(Rational),
    /// The text between dollar signs.
    Latex(Range<usize>),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) range: Range<usize>,
}

const RELATIONS: &[(&str, Relation)] = &[
    ("==", Relation::Equal),
    ("!=", Relation::NotEqual),
    ("<=", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("~=", Relation::About),
    ("<", Relation::Less),
    (">", Relation::Greater),
    ("≠", Relation::NotEqual),
    ("≤", Relation::AtMost),
    ("⩽", Relation::AtMost),
    ("≥", Relation::AtLeast),
    ("⩾", Relation::AtLeast),
    ("≈", Relation::About),
    ("≃", Relation::About),
];

/// The tokens of `source`, the last of which is `End`.
pub(super) fn tokenize(source: &SourceText) -> Result<Vec<Token>, Problem> {
    if source.text.len() > MAX_EXPRESSION_BYTES {
        let message = format!("an expression may be at most {MAX_EXPRESSION_BYTES} bytes long");
        return Err(Problem::new(message, source.span(0..0)));
    }
    let mut lexer = Lexer { source, start: 0, at: 0 };
    let mut tokens = Vec::new();
    loop {
        let end_of_last = lexer.at;
        lexer.take_while(|c| is_space(c).then_some(c));
        lexer.start = lexer.at;
        let Some(first) = lexer.peek() else {
            tokens.push(Token { kind: Kind::End, range: end_of_last..end_of_last });
            return Ok(tokens);
        };
        tokens.push(Token { kind: lexer.token(first)?, range: lexer.start..lexer.at });
    }
}

struct Lexer<'a> {
    source: &'a SourceText,
    /// Where the current token starts.
    start: usize,
    at: usize,
}

impl Lexer<'_> {
    fn rest(&self) -> &str {
        &self.source.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// Takes the next character if `read` makes something of it.
    fn take<T>(&mut self, read: impl Fn(char) -> Option<T>) -> Option<T> {
        let character = self.peek()?;
        let value = read(character)?;
        self.at += character.len_utf8();
        Some(value)
    }

    fn take_while(&mut self, read: impl Fn(char) -> Option<char>) -> String {
        std::iter::from_fn(|| self.take(&read)).collect()
    }

    fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::new(message, self.source.span(self.start..self.at))
    }

    fn token(&mut self, first: char) -> Result<Kind, Problem> {
        // `n!==2` is a factorial and an equality.
        let relation = RELATIONS.iter().find(|(text, _)| self.rest().starts_with(text));
        if let Some(&(text, relation)) = relation.filter(|_| !self.rest().starts_with("!==")) {
            self.at += text.len();
            return Ok(Kind::Relation(relation));
        }
        match plain(first) {
            '0'..='9' => self.number(),
            '.' if self.rest()[1..].starts_with(|c: char| c.is_ascii_digit()) => self.number(),
            '$' => self.latex(),
            c if superscript(c).is_some() => {
                let raised = self.take_while(superscript);
                raised.parse().map(Kind::Superscript).map_err(|_| self.problem("this exponent is not a number"))
            }
            c if is_letter(c) || c == '_' || greek_name(c).is_some() => Ok(self.word()),
            c => {
                self.at += first.len_utf8();
                self.sign(c)
            }
        }
    }

    fn sign(&mut self, sign: char) -> Result<Kind, Problem> {
        let help = match sign {
            '*' if self.peek() == Some('*') => {
                self.at += 1;
                return Err(self.problem("`**` is not an operator").with_help("a power is written `^`"));
            }
            '+' | '-' | '*' | '/' | '^' | '!' | '(' | ')' | '[' | ']' | ',' | '=' => return Ok(Kind::Sign(sign)),
            '∞' => return Ok(Kind::Name("inf".into())),
            '√' => return Ok(Kind::Name("sqrt".into())),
            c if c.is_control() => return Err(control_character(c, self.source.span(self.start..self.at))),
            '\\' | '{' | '}' => Some("LaTeX goes between `$` signs"),
            '&' => Some("write `and`"),
            '|' => Some("write `abs(x)` for an absolute value, and `or` between conditions"),
            '%' => Some("a per cent sign follows a number, as in `5.25%`"),
            '~' => Some("an approximation is written `~=`"),
            '\'' => Some("write `diff(e, x)` for a derivative, and `transpose(A)` for a transpose"),
            ';' => Some("arguments are set off by commas"),
            _ => None,
        };
        Err(Problem { help: help.map(str::to_owned), ..self.problem(format!("`{sign}` has no meaning here")) })
    }

    fn number(&mut self) -> Result<Kind, Problem> {
        let mut text = self.take_while(|c| (c.is_ascii_digit() || c == '.').then_some(c));
        let mantissa_end = self.at;
        if self.take(|c| matches!(c, 'e' | 'E').then_some(c)).is_some() {
            let sign = self.take(|c| Some(plain(c)).filter(|c| matches!(c, '+' | '-'))).unwrap_or('+');
            match self.take_while(|c| c.is_ascii_digit().then_some(c)).as_str() {
                "" => self.at = mantissa_end,
                digits => text = format!("{text}e{sign}{digits}"),
            }
        }
        let value = read_decimal(&text, self.source.span(self.start..self.at))?;
        let Some(after) = self.rest().trim_start_matches(is_space).strip_prefix('%') else {
            return Ok(Kind::Number(value));
        };
        self.at = self.source.text.len() - after.len();
        Ok(Kind::Number(value / 100))
    }

    /// A Greek letter joins a name only across an underscore, so that `λu` is not taken for one name.
    fn word(&mut self) -> Kind {
        let mut name = String::new();
        let mut after_greek = false;
        loop {
            let joins = name.is_empty() || name.ends_with('_');
            if let Some(letter) = self.take(|c| greek_name(c).filter(|_| joins)) {
                name += letter;
                after_greek = true;
            } else if let Some(mark) = self.take(accent) {
                name = format!("{name}_{mark}");
            } else if self.peek().and_then(subscript).is_some() {
                name = format!("{name}_{}", self.take_while(subscript));
            } else if let Some(next) = self.take(|c| Some(plain(c)).filter(|&c| continues_name(c, after_greek))) {
                name.push(next);
                after_greek = false;
            } else {
                break;
            }
        }
        match name.as_str() {
            "and" => Kind::And,
            "or" => Kind::Or,
            "not" => Kind::Not,
            _ => Kind::Name(name.into()),
        }
    }

    fn latex(&mut self) -> Result<Kind, Problem> {
        let fence = if self.rest().starts_with("$$") { "$$" } else { "$" };
        self.at += fence.len();
        let closing = closing_fence(self.rest(), fence);
        let length = closing.ok_or_else(|| self.problem(format!("this `{fence}` is never closed")))?;
        let inside = self.at..self.at + length;
        self.at = inside.end + fence.len();
        Ok(Kind::Latex(inside))
    }
}

/// Where `fence` closes a formula. A `$` inside braces belongs to a `\text`, unless the braces never close.
fn closing_fence(text: &str, fence: &str) -> Option<usize> {
    let (mut depth, mut escaped) = (0, false);
    for (at, character) in text.char_indices() {
        match character {
            _ if escaped => {}
            '{' => depth += 1,
            '}' => depth -= 1,
            '$' if text[at..].starts_with(fence) && depth <= 0 => return Some(at),
            _ => {}
        }
        escaped = !escaped && character == '\\';
    }
    text.rfind(fence)
}

fn is_letter(character: char) -> bool {
    character.is_alphabetic() && greek_name(character).is_none()
}

fn continues_name(character: char, after_greek: bool) -> bool {
    character == '_' || character.is_ascii_digit() || (is_letter(character) && !after_greek)
}
