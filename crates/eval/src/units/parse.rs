//! Reading a declared unit, such as `money/year^2`. Any word or symbol names a unit of its own.

use rug::Rational;
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::limits::MAX_NESTING;
use ruincheck_syntax::{Problem, SourceText};

use super::Unit;

const LONGEST_POWER: usize = 12;

struct Reader<'a> {
    source: &'a SourceText,
    rest: &'a str,
}

impl Unit {
    pub fn read(source: &SourceText) -> Result<Self, Problem> {
        let mut reader = Reader { source, rest: source.text.trim_start() };
        let unit = reader.product(0)?;
        if reader.rest.is_empty() { Ok(unit) } else { Err(reader.expected("`*`, `/` or `^`")) }
    }
}

impl<'a> Reader<'a> {
    fn expected(&self, what: &str) -> Problem {
        let start = self.source.text.len() - self.rest.len();
        let span =
            if self.rest.is_empty() { self.source.whole() } else { self.source.span(start..self.source.text.len()) };
        Problem::new(format!("this unit cannot be read: expected {what}"), span)
            .with_help("units look like \"money\", \"1/year\", \"money/year^2\" or \"1\"")
    }

    fn eat(&mut self, mark: char) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    /// The characters ahead that pass a test, if `meaning` makes something of them.
    fn take<T>(&mut self, test: impl Fn(char) -> bool, meaning: impl Fn(&'a str) -> Option<T>) -> Option<T> {
        let (taken, rest) = self.rest.split_at(self.rest.find(|next| !test(next)).unwrap_or(self.rest.len()));
        meaning(taken).inspect(|_| self.rest = rest.trim_start())
    }

    fn close(&mut self) -> Result<(), Problem> {
        if self.eat(')') { Ok(()) } else { Err(self.expected("`)`")) }
    }

    fn product(&mut self, depth: usize) -> Result<Unit, Problem> {
        let mut unit = self.power(depth)?;
        loop {
            unit = if self.eat('*') || self.eat('·') {
                unit.times(&self.power(depth)?)
            } else if self.eat('/') {
                unit.over(&self.power(depth)?)
            } else {
                return Ok(unit);
            };
        }
    }

    fn power(&mut self, depth: usize) -> Result<Unit, Problem> {
        let base = if depth < MAX_NESTING && self.eat('(') {
            let inner = self.product(depth + 1)?;
            self.close().map(|()| inner)?
        } else {
            self.name()?
        };
        Ok(if self.eat('^') { base.pow(self.exponent()?) } else { base })
    }

    fn name(&mut self) -> Result<Unit, Problem> {
        let is_part = |next: char| next.is_alphabetic() || next.is_ascii_digit() || "_%$€£¥".contains(next);
        let meaning = |word: &str| match word {
            "1" | "%" => Some(Unit::ONE),
            _ => word.starts_with(|first: char| !first.is_ascii_digit()).then(|| Unit::named(word)),
        };
        self.take(is_part, meaning).ok_or_else(|| self.expected("a name or 1"))
    }

    fn exponent(&mut self) -> Result<Rational, Problem> {
        if !self.eat('(') {
            return self.number();
        }
        let mut exponent = self.number()?;
        if self.eat('/') {
            let divisor = Some(self.number()?).filter(|divisor| *divisor != 0);
            exponent /= divisor.ok_or_else(|| self.expected("a divisor other than 0"))?;
        }
        self.close().map(|()| exponent)
    }

    fn number(&mut self) -> Result<Rational, Problem> {
        let meaning = |text: &str| Some(text).filter(|text| text.len() <= LONGEST_POWER).and_then(parse_decimal);
        let number = self.take(|next| next.is_ascii_digit() || ".-".contains(next), meaning);
        number.ok_or_else(|| self.expected("a number as the power"))
    }
}
