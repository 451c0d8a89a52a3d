//! One number, as papers, programs and spreadsheets print it.

use std::borrow::Cow;

use rug::Rational;
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_syntax::plain::characters;

/// A number as it was printed, so that its trailing zeros count.
#[derive(Clone, Debug)]
pub struct Printed {
    pub text: String,
    pub value: Rational,
    /// The power of ten of the last printed digit: −3 for both `0.120` and `12.0%`.
    pub last_place: i32,
    pub significant_digits: u32,
    /// `0` or `0%` with no decimals, whose last place is unknown.
    pub is_bare_zero: bool,
}

/// What the rest of a table shows about its decimal mark, which settles `1,234` and `1.234`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Convention {
    points: bool,
    commas: bool,
    /// Semicolons between cells suggest decimal commas, and a point in a quoted name says little.
    doubts_points: bool,
}

impl Convention {
    pub(super) fn doubting_points(self) -> Self {
        Self { doubts_points: true, ..self }
    }

    pub(super) fn contradictory() -> Self {
        Self { points: true, commas: true, doubts_points: false }
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self { points: self.points || other.points, commas: self.commas || other.commas, ..self }
    }

    pub(super) fn has_evidence(self) -> bool {
        self.points || self.commas
    }

    pub(super) fn shows_commas(self) -> bool {
        self.commas
    }

    /// Takes note of the cells that can be read with only one mark.
    pub(super) fn learning<'a>(mut self, cells: impl IntoIterator<Item = &'a str>) -> Self {
        for parts in cells.into_iter().filter_map(Parts::split) {
            match (parts.digits('.'), parts.digits(',')) {
                (Some(_), None) => self.points = true,
                (None, Some(_)) => self.commas = true,
                _ => {}
            }
        }
        self
    }

    /// The decimal mark of a number that can be read with either.
    fn mark(self, mantissa: &str) -> Option<char> {
        match (self.points, self.commas) {
            (false, true) => Some(','),
            (_, false) if !mantissa.contains(',') => Some('.'),
            (true, false) if !self.doubts_points => Some('.'),
            _ => None,
        }
    }
}

impl Printed {
    /// The error names the cause.
    pub fn read(text: &str) -> Result<Self, String> {
        Self::read_with(text, Convention::default())
    }

    pub(super) fn read_with(text: &str, convention: Convention) -> Result<Self, String> {
        let text = text.trim();
        let unreadable = || not_a_number(text);
        let parts = Parts::split(text).ok_or_else(unreadable)?;
        let (whole, fraction) = match (parts.digits('.'), parts.digits(',')) {
            (Some(point), Some(comma)) if point != comma => match convention.mark(&parts.mantissa) {
                Some('.') => point,
                Some(_) => comma,
                None => return Err(ambiguity(text, &point, &comma)),
            },
            (point, comma) => point.or(comma).ok_or_else(unreadable)?,
        };
        let sign = if parts.negative { "-" } else { "" };
        let value = parse_decimal(&format!("{sign}{whole}.{fraction}e{}", parts.exponent))
            .ok_or_else(|| format!("the exponent of `{}` is past the limit", super::excerpt(text)))?;
        Ok(Self {
            text: text.to_owned(),
            last_place: parts.exponent - fraction.len() as i32,
            significant_digits: format!("{whole}{fraction}").trim_start_matches('0').len() as u32,
            is_bare_zero: value == 0 && fraction.is_empty(),
            value,
        })
    }
}

/// Whether the text is a number with one decimal mark or the other.
pub(super) fn is_number(text: &str) -> bool {
    Parts::split(text).is_some_and(|parts| parts.digits('.').or_else(|| parts.digits(',')).is_some())
}

/// Accounts put a negative number in brackets, and papers a standard error.
fn is_bracketed_number(text: &str) -> bool {
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).is_some_and(is_number)
}

/// Text from a PDF has lost what was raised, so `2.5 × 103` may be 2500 or a product.
fn may_have_lost_its_power(text: &str) -> bool {
    let is_power = |power: &str| (1..=2).contains(&power.len()) && power.bytes().all(|byte| byte.is_ascii_digit());
    let parts = text.split_once(['×', '·', '⋅', 'x']);
    parts.is_some_and(|(number, ten)| is_number(number) && ten.trim().strip_prefix("10").is_some_and(is_power))
}

/// Why text that is no number must not be taken for an expression either.
pub(super) fn doubtful_coordinate(text: &str) -> Option<String> {
    let plain = plain_characters(text);
    if plain.contains('-')
        && plain.split('-').filter(|part| !part.is_empty()).filter(|part| is_number(part)).count() > 1
        && !plain.contains(|character: char| character.is_alphabetic() || "([*/^+".contains(character))
    {
        let text = super::excerpt(text);
        return Some(format!("`{text}` may be a range, a date or a power of ten; write one number, such as 10^-3"));
    }
    (is_bracketed_number(text) || may_have_lost_its_power(text)).then(|| not_a_number(text))
}

fn not_a_number(text: &str) -> String {
    let advice = match text {
        _ if is_bracketed_number(text) => "; brackets may mean a negative number or an aside, so write it without them",
        _ if may_have_lost_its_power(text) => "; if it ends in a power of ten, write that with `^`, as in 2.5 × 10^3",
        _ if text.eq_ignore_ascii_case("nan") => "; if the cell is meant to have none, write NA or a dash",
        _ if text.starts_with(['<', '>', '≤', '≥']) => " but a bound, which a claim with `states` can check",
        _ => "",
    };
    format!("`{}` is not a number{advice}", super::excerpt(text))
}

fn ambiguity(text: &str, one: &Digits, other: &Digits) -> String {
    let plain = |(whole, fraction): &Digits| format!("{whole}.{fraction}").trim_end_matches('.').to_owned();
    format!(
        "`{text}` is ambiguous: with a thousands separator or a decimal mark it is {} or {}; \
         write numbers with a decimal point and no thousands separator",
        plain(one),
        plain(other)
    )
}

/// The digits before and after the decimal mark.
type Digits = (String, String);

struct Parts {
    negative: bool,
    /// Digits with their marks and separators.
    mantissa: String,
    /// A percent sign counts as −2.
    exponent: i32,
}

impl Parts {
    fn split(text: &str) -> Option<Self> {
        let plain = plain_characters(text);
        let (body, shift) = [("%", -2), ("‰", -3)]
            .into_iter()
            .find_map(|(sign, shift)| Some((plain.trim().strip_suffix(sign)?, shift)))
            .unwrap_or((&plain, 0));
        let body = body.trim();
        let unsigned = body.strip_prefix(['-', '+']).unwrap_or(body).trim_start();
        let end = unsigned.find(|c: char| !c.is_ascii_digit() && !".,' ".contains(c)).unwrap_or(unsigned.len());
        let (mantissa, exponent) = match (unsigned[..end].trim_end(), unsigned[end..].replace(' ', "").as_str()) {
            (mantissa, "") => (mantissa, 0),
            ("10", power) if power.starts_with('^') => ("1", integer(&power[1..])?),
            // Text from a PDF keeps the typeset minus of a power, but not its height.
            ("10", power) if power.starts_with('-') && text.contains("10−") => ("1", integer(power)?),
            (mantissa, power) if ["*10-", "x10-", "X10-"].iter().any(|mark| power.starts_with(mark)) => {
                (mantissa, power[3..].parse().ok()?)
            }
            (mantissa, power) => {
                let marks = ["e", "E", "d", "D", "*10^", "x10^", "X10^", "*10**", "*^"];
                (mantissa, integer(marks.into_iter().find_map(|mark| power.strip_prefix(mark))?)?)
            }
        };
        Some(Self {
            negative: body.starts_with('-'),
            mantissa: mantissa.into(),
            exponent: exponent.checked_add(shift)?,
        })
    }

    /// The digits, if the mantissa is well formed when `mark` is its decimal mark.
    fn digits(&self, mark: char) -> Option<Digits> {
        let (whole, fraction) = self.mantissa.split_once(mark).unwrap_or((&self.mantissa, ""));
        let (whole, fraction) = (ungrouped(whole)?, fraction.replace(' ', ""));
        let is_sound = fraction.bytes().all(|byte| byte.is_ascii_digit())
            && self.mantissa.split_once(mark).is_none_or(|(_, spaced)| has_even_groups(spaced))
            && !(fraction.is_empty() && (whole.is_empty() || self.mantissa.ends_with(',')));
        is_sound.then_some((whole, fraction))
    }
}

/// Long tables space their decimals in threes or fives.
fn has_even_groups(fraction: &str) -> bool {
    let lengths: Vec<_> = fraction.split(' ').map(str::len).collect();
    match lengths.as_slice() {
        [full @ (3 | 5), middle @ .., last] => middle.iter().all(|length| length == full) && last <= full,
        groups => groups.len() == 1,
    }
}

/// The digits of `1234567`, `1,234,567` or the Indian `12,34,567`, with any one separator.
fn ungrouped(whole: &str) -> Option<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else { return Some(whole.into()) };
    let groups: Vec<_> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return None };
    let all_of = |length| middle.iter().all(|group| group.len() == length);
    let digits = groups.concat();
    let is_sound = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && (all_of(3) || (all_of(2) && separator == ','))
        && last.len() == 3
        && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_sound.then_some(digits)
}

fn integer(text: &str) -> Option<i32> {
    text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(text).parse().ok()
}

/// Turns typeset and LaTeX spellings into ASCII, and drops what only dresses a number.
fn plain_characters(text: &str) -> Cow<'_, str> {
    const COMMANDS: [(&str, &str); 7] =
        [(r"\times", "*"), (r"\cdot", "*"), (r"\%", "%"), (r"\,", " "), (r"\;", " "), (r"\ ", " "), (r"\!", "")];
    let mut text = Cow::from(text);
    if text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e')) {
        return text;
    }
    if text.contains('\\') {
        text = COMMANDS.iter().fold(text, |text, (command, plain)| text.replace(command, plain).into());
    }
    let mut plain = String::with_capacity(text.len());
    let mut was_raised = false;
    for character in text.chars() {
        let raised = characters::superscript(character);
        if raised.is_some() && !was_raised {
            plain.push('^');
        }
        was_raised = raised.is_some();
        match raised.unwrap_or_else(|| characters::plain(character)) {
            '$' | '€' | '£' | '¥' | '{' | '}' | '\u{200B}' | '\u{200E}' | '\u{FEFF}' => {}
            space if space.is_whitespace() => plain.push(' '),
            other => plain.push(other),
        }
    }
    plain.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_keep_their_value_and_last_place() {
        let spellings: [(&[&str], &str, i32, u32); 6] = [
            (
                &["0.120", "12.0%", "12,0 %", ".120", "1.20E-01", r"$12.0\%$", "0{,}120", "120‰", "０．１２０"],
                "0.12",
                -3,
                3,
            ),
            (&["-2.3e-5", "−2.3 × 10^-5", r"$-2.3\times10^{-5}$", "–2,3·10⁻⁵", "-2.3D-05"], "-0.000023", -6, 2),
            (&["1,234.50", "1.234,50", "1 234,50", "1'234.50", "$1,234.50", r"1\,234.50"], "1234.5", -2, 6),
            (&["1,234,567", "12,34,567", "1234567."], "1234567", 0, 7),
            (&["10^-5", "10^(-5)", "1e-5"], "0.00001", -5, 1),
            (&["1.234 567", "1.234567"], "1.234567", -6, 7),
        ];
        for (texts, value, last_place, digits) in spellings {
            for text in texts {
                let read = Printed::read(text).unwrap();
                let expected = (parse_decimal(value).unwrap(), last_place, digits);
                assert_eq!((read.value, read.last_place, read.significant_digits), expected, "{text}");
            }
        }
    }

    #[test]
    fn only_a_zero_without_decimals_is_bare() {
        let bare = ["0", "0%", "0.00", "1"].map(|text| Printed::read(text).unwrap().is_bare_zero);
        assert_eq!(bare, [true, true, false, false]);
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "-", "1 2", "0.5 3", "1,2,3", "<0.01", "(0.5)", "0.25*", "1e", "2^3", "1/3", "1.5.2020"] {
            assert!(Printed::read(text).unwrap_err().contains("not a number"), "{text}");
        }
    }

    #[test]
    fn other_cells_settle_an_ambiguous_mark() {
        let read = |text, others: &[&str]| {
            Printed::read_with(text, Convention::default().learning(others.iter().copied())).map(|read| read.last_place)
        };
        assert!(read("1,234", &["7"]).unwrap_err().contains("ambiguous"));
        assert!(read("1.234", &["0.5", "0,5"]).unwrap_err().contains("ambiguous"));
        assert_eq!(read("1,234", &["0.5"]), Ok(0));
        assert_eq!(read("1,234", &["0,5"]), Ok(-3));
        assert_eq!(read("1.234", &[]), Ok(-3));
    }
}
