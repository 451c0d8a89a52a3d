//! The digits that a spreadsheet's number format shows.

use rug::Rational;
use ruincheck_numeric::decimal::{exact_text, parse_decimal, power_of_ten};

pub(super) const GENERAL: &str = "General";

/// The formats that a workbook names only by their number, as far as they fix the digits.
pub(super) fn built_in(id: &str) -> &'static str {
    match id {
        "1" | "3" | "5" | "6" | "37" | "38" | "41" | "42" => "0",
        "2" | "4" | "7" | "8" | "39" | "40" | "43" | "44" => "0.00",
        "9" => "0%",
        "10" => "0.00%",
        "11" => "0.00E+00",
        "48" => "##0.0E+0",
        _ => GENERAL,
    }
}

/// The number as it is displayed, in plain spelling, and as it is stored. Spreadsheets work to
/// 15 digits, and round halves away from zero.
pub(super) fn displayed(number: f64, code: &str) -> Option<(String, Rational)> {
    let scientific = format!("{number:.14e}");
    let stored = parse_decimal(&scientific)?;
    let order: i32 = scientific.split_once('e')?.1.parse().ok()?;
    let pattern = section_for(number, &sections(code)).and_then(Pattern::of);
    let shown = pattern.map_or_else(|| exact_text(&stored), |pattern| pattern.show(&stored, order));
    Some((shown, stored))
}

/// A test of a number, as in `[>=0.001]`.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    /// Whether it is met below, at and above the bound.
    meets: [bool; 3],
    bound: f64,
}

impl Condition {
    pub(super) fn read(text: &str) -> Option<Self> {
        let (signs, bound) = text.split_at(text.find(|character| !"<=>".contains(character)).filter(|&at| at > 0)?);
        Some(Self { meets: ['<', '=', '>'].map(|sign| signs.contains(sign)), bound: bound.trim().parse().ok()? })
    }

    pub(super) fn holds(self, number: f64) -> bool {
        self.meets[usize::from(number >= self.bound) + usize::from(number > self.bound)]
    }
}

/// One of the parts between semicolons.
#[derive(Default)]
struct Section {
    condition: Option<Condition>,
    /// Its code without literal text, colours and padding.
    symbols: String,
}

fn sections(code: &str) -> Vec<Section> {
    let (mut sections, mut section, mut characters) = (Vec::new(), Section::default(), code.chars());
    while let Some(character) = characters.next() {
        match character {
            '"' => drop(characters.find(|&next| next == '"')),
            '[' => {
                let inner: String = characters.by_ref().take_while(|&next| next != ']').collect();
                section.condition = Condition::read(&inner).or(section.condition);
            }
            '\\' | '_' | '*' => drop(characters.next()),
            ';' => sections.push(std::mem::take(&mut section)),
            _ => section.symbols.push(character.to_ascii_uppercase()),
        }
    }
    sections.push(section);
    sections
}

/// Without conditions, the sections are for positive numbers, negative ones and zero.
fn section_for(number: f64, sections: &[Section]) -> Option<&str> {
    let numeric: Vec<_> = sections.iter().take(3).filter(|section| !section.symbols.contains('@')).collect();
    if numeric.iter().all(|section| section.condition.is_none()) {
        let own = numeric.get(if number == 0.0 { 2 } else { usize::from(number < 0.0) });
        let is_shown = |section: &&&Section| section.symbols.contains(['0', '#', 'G']);
        return own.filter(is_shown).or(numeric.first()).map(|section| section.symbols.as_str());
    }
    let applies = |(index, section): &(usize, &&Section)| match section.condition {
        Some(condition) => condition.holds(number),
        None => index + 1 == numeric.len() || if *index == 0 { number > 0.0 } else { number < 0.0 },
    };
    numeric.iter().enumerate().find(applies).map(|(_, section)| section.symbols.as_str())
}

#[derive(Clone, Copy)]
struct Pattern {
    /// The decimals that are always shown, and those that are shown unless they are zeros.
    fixed: usize,
    optional: usize,
    is_percent: bool,
    /// For scientific notation, the number of which the exponent is a multiple.
    exponent_step: Option<i32>,
    /// Each comma after the last digit divides by a thousand.
    thousands: i32,
}

impl Pattern {
    /// `None` for General, text and fractions, which fix no number of decimals.
    fn of(section: &str) -> Option<Self> {
        const PLACEHOLDERS: [char; 3] = ['0', '#', '?'];
        const MOST_DIGITS: usize = 30;
        let exponent = section.find("E+").or_else(|| section.find("E-"));
        let mantissa = &section[..exponent.unwrap_or(section.len())];
        let last = mantissa.rfind(PLACEHOLDERS).filter(|_| !section.contains('/'))?;
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let count = |text: &str, symbols: &[char]| text.matches(symbols).take(MOST_DIGITS).count();
        Some(Self {
            fixed: count(fraction, &['0']),
            optional: count(fraction, &['#', '?']),
            is_percent: section.contains('%'),
            exponent_step: exponent.map(|_| count(whole, &PLACEHOLDERS).max(1) as i32),
            thousands: count(&mantissa[last..], &[',']) as i32,
        })
    }

    /// `order` is the power of ten of the leading digit.
    fn show(self, value: &Rational, order: i32) -> String {
        let (percent, suffix) = if self.is_percent { (2, "%") } else { (0, "") };
        let exponent = self.exponent_step.map_or(3 * self.thousands, |step| (order + percent).div_euclid(step) * step);
        let decimals = self.fixed + self.optional;
        let units = (value * power_of_ten(percent - exponent + decimals as i32)).round();
        let digits = format!("{:0>width$}", units.numer().as_abs().to_string(), width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let fraction = &fraction[..fraction.trim_end_matches('0').len().max(self.fixed)];
        let sign = if units < 0 { "-" } else { "" };
        let point = if fraction.is_empty() { "" } else { "." };
        let power = if exponent == 0 { String::new() } else { format!("e{exponent}") };
        format!("{sign}{whole}{point}{fraction}{power}{suffix}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_gives_the_printed_digits() {
        let cases = [
            (0.1 + 0.2, GENERAL, "0.3"),
            (0.25, "0.0000", "0.2500"),
            (1.005, "0.00", "1.01"),
            (0.052_49, "0.0%", "5.2%"),
            (2.345e-5, "0.0E+00", "2.3e-5"),
            (12_345.0, "##0.0E+0", "12.3e3"),
            (0.5, "0.0##", "0.5"),
            (-1234.567, r#"#,##0.00_);[Red]\(#,##0.0\)"#, "-1234.6"),
            (1_234_567.0, r#"0.0,," m""#, "1.2e6"),
            (12.5, r#"[$€-407]#,##0.00" p.a. 0%""#, "12.50"),
            (0.75, "# ?/?", "0.75"),
            (2e-5, "[>=0.001]0.0000;0.00E+00", "2.00e-5"),
            (0.25, "[Red][<0.001]0.0E+00;0.000", "0.250"),
            (0.05, "[>=1]0.0;[>=0.01]0.00%;0.0E+00", "5.00%"),
            (0.005, "[>=1]0.0;[>=0.01]0.00%;0.0E+00", "5.0e-3"),
            (2e-5, r#"[<0.001]"<0.001";0.000"#, "2e-5"),
            (0.0, r#"0.00;-0.00;"-"??"#, "0.00"),
        ];
        for (number, code, shown) in cases {
            assert_eq!(displayed(number, code).unwrap().0, shown, "{code}");
        }
    }
}
