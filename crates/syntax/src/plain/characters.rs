//! Characters that arrive by pasting, and what they stand for.

use crate::{Problem, Span};

/// Each name, with the characters that spell it.
const GREEK: &[(&str, &str)] = &[
    ("alpha", "α𝛼"),
    ("beta", "βϐ𝛽"),
    ("gamma", "γ𝛾"),
    ("delta", "δ𝛿"),
    ("epsilon", "εϵ𝜀𝜖"),
    ("zeta", "ζ𝜁"),
    ("eta", "η𝜂"),
    ("theta", "θϑ𝜃𝜗"),
    ("iota", "ι𝜄"),
    ("kappa", "κϰ𝜅"),
    ("lambda", "λ𝜆"),
    ("mu", "μµ𝜇"),
    ("nu", "ν𝜈"),
    ("xi", "ξ𝜉"),
    ("pi", "π𝜋"),
    ("rho", "ρϱ𝜌"),
    ("sigma", "σς𝜎"),
    ("tau", "τ𝜏"),
    ("upsilon", "υ𝜐"),
    ("phi", "φϕ𝜑𝜙"),
    ("chi", "χ𝜒"),
    ("psi", "ψ𝜓"),
    ("omega", "ω𝜔"),
    ("Gamma", "Γ"),
    ("Delta", "Δ∆"),
    ("Theta", "Θ"),
    ("Lambda", "Λ"),
    ("Xi", "Ξ"),
    ("Pi", "Π"),
    ("Sigma", "Σ"),
    ("Upsilon", "Υ"),
    ("Phi", "Φ"),
    ("Psi", "Ψ"),
    ("Omega", "Ω\u{2126}"),
];

/// The name of a Greek letter.
pub fn greek_name(letter: char) -> Option<&'static str> {
    if letter.is_ascii() {
        return None;
    }
    GREEK.iter().find(|(_, spellings)| spellings.contains(letter)).map(|&(name, _)| name)
}

/// The Greek letter of that name.
pub fn greek_letter(name: &str) -> Option<char> {
    GREEK.iter().find(|(known, _)| *known == name).and_then(|(_, spellings)| spellings.chars().next())
}

pub fn greek_names() -> impl Iterator<Item = &'static str> {
    GREEK.iter().map(|&(name, _)| name)
}

/// The ASCII sign or letter that a typeset one stands for; any other character as it is.
pub fn plain(character: char) -> char {
    let shifted = |first: char, ascii: u8| char::from(ascii + (u32::from(character) - u32::from(first)) as u8);
    match character {
        '−' | '–' | '‐' | '‑' => '-',
        '×' | '·' | '⋅' | '∙' | '∗' => '*',
        '÷' | '∕' | '⁄' => '/',
        '′' | '’' => '\'',
        'ℎ' => 'h',
        '！'..='～' => shifted('！', b'!'),
        '𝐴'..='𝑍' => shifted('𝐴', b'A'),
        '𝑎'..='𝑧' => shifted('𝑎', b'a'),
        other => other,
    }
}

/// Spaces of any width, the invisible ones too. A form feed is not one: it is what is left of `"\frac"`.
pub fn is_space(character: char) -> bool {
    matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}') || (character.is_whitespace() && character != '\u{c}')
}

/// The digit or sign that a raised character stands for.
pub fn superscript(character: char) -> Option<char> {
    match character {
        '¹' => Some('1'),
        '²' => Some('2'),
        '³' => Some('3'),
        '⁰' | '⁴'..='⁹' => char::from_digit(u32::from(character) - u32::from('⁰'), 10),
        '⁺' => Some('+'),
        '⁻' => Some('-'),
        _ => None,
    }
}

pub fn subscript(character: char) -> Option<char> {
    char::from_digit(u32::from(character).checked_sub(u32::from('₀'))?, 10)
}

/// The name of a combining accent.
pub fn accent(character: char) -> Option<&'static str> {
    match character {
        '\u{302}' => Some("hat"),
        '\u{303}' => Some("tilde"),
        '\u{304}' | '\u{305}' => Some("bar"),
        _ => None,
    }
}

/// The complaint about a control character, which is what a backslash becomes between double quotes.
pub fn control_character(character: char, span: Span) -> Problem {
    Problem::new(format!("the text holds the control character U+{:04X}", u32::from(character)), span).with_help(
        "between double quotes, TOML turns the start of `\\beta`, `\\frac` or `\\tau` into a control character: \
         write LaTeX in single quotes",
    )
}
