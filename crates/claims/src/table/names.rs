//! The names in a table's headers, however they are spelt.

use encoding_rs::{WINDOWS_1252, WINDOWS_1253};
use ruincheck_syntax::Symbol;
use ruincheck_syntax::plain::characters::{accent, greek_name, is_space, plain, subscript};

/// A header as a name of the language: `λ` and `$\lambda$` are `lambda`, and `$\hat{x}$` is `x_hat`.
pub(super) fn spelt(header: &str) -> String {
    let header = header.trim_matches(['$', ' ']);
    for mark in ["tilde", "hat", "bar"] {
        let accented = header.strip_prefix('\\').and_then(|command| command.strip_prefix(mark));
        if let Some(rest) = accented.filter(|rest| rest.starts_with(['{', '\\', ' '])) {
            let (base, index) = rest.split_at(rest.find('_').unwrap_or(rest.len()));
            return format!(
                "{}_{mark}{}",
                spelt(base.trim_start_matches(['\\', ' '])),
                index.replace(['{', '}', '\\'], "")
            );
        }
    }
    let mut name = String::new();
    for character in header.chars().filter(|character| !"$\\{}".contains(*character)) {
        if let Some(greek) = greek_name(character) {
            name += greek;
        } else if let Some(mark) = accent(character) {
            name.extend(["_", mark]);
        } else if let Some(digit) = subscript(character) {
            name.extend(
                (!name.ends_with(|last: char| last.is_ascii_digit())).then_some('_').into_iter().chain([digit]),
            );
        } else {
            name.push(if is_space(character) { ' ' } else { plain(character) });
        }
    }
    let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
    match name.strip_prefix("var") {
        Some(letter @ ("epsilon" | "theta" | "rho" | "phi")) if header.starts_with('\\') => letter.into(),
        _ => name,
    }
}

/// The one of the `known` names that a header stands for.
pub(super) fn matching<'a>(header: &str, known: &'a [Symbol]) -> Option<&'a Symbol> {
    let find = |name: &str| {
        known.iter().find(|known| ***known == *name).or_else(|| {
            let loose = |name: &str| name.to_lowercase().replace([' ', '_'], "");
            let mut alike = known.iter().filter(|known| loose(known) == loose(name));
            alike.next().filter(|_| alike.next().is_none())
        })
    };
    // Programs mark a header as a comment, and `#u` is `u`.
    find(&spelt(header.trim_start_matches('#'))).or_else(|| find(&spelt(&in_greek_code_page(header)?)))
}

/// A file in Windows-1253 bears no mark of it, so its `λ` arrives as `ë`.
fn in_greek_code_page(header: &str) -> Option<String> {
    let (bytes, _, is_foreign) = WINDOWS_1252.encode(header);
    (!is_foreign && !header.is_ascii()).then(|| WINDOWS_1253.decode_without_bom_handling(&bytes).0.into_owned())
}

/// Which of the `known` names the words of `text` are, in their order.
pub(super) fn mentioned<'a>(text: &str, known: &'a [Symbol]) -> Vec<&'a Symbol> {
    let words = text.split(|character: char| character.is_ascii() && !character.is_alphanumeric() && character != '_');
    matching(text, known).map_or_else(|| words.filter_map(|word| matching(word, known)).collect(), |whole| vec![whole])
}

/// Splits `u = 10` into its name and its value. A bare value has no name.
pub(super) fn labelled(text: &str) -> (Option<&str>, &str) {
    match text.split_once('=') {
        Some((name, value)) if !name.contains(['(', '[']) => (Some(name), value.trim()),
        _ => (None, text),
    }
}

/// A cell as the text of an expression, with `$` signs around it only if it needs them.
pub(super) fn expression(value: &str) -> String {
    match value.trim_matches(['$', ' ']) {
        "∞" | r"\infty" | r"+\infty" | "Inf" | "Infinity" => "inf".into(),
        inner if inner.contains('$') => value.into(),
        inner if inner.contains(['\\', '{']) => format!("${inner}$"),
        inner => inner.into(),
    }
}

/// Whether a header is blank, or is what pandas and reStructuredText write for a blank one.
pub(super) fn is_placeholder(header: &str) -> bool {
    ["", "..", "Unnamed: 0"].contains(&header)
}
