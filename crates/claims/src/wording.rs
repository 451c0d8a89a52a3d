//! Turns of phrase that verdicts and reports share.

use ruincheck_numeric::Magnitude;

/// A number of one digit that is no less than `size`, such as "3e-41".
pub(crate) fn upper_bound(size: Magnitude) -> String {
    let decade = size.log10().floor();
    match (10_f64.powf(size.log10() - decade) + 1e-6).ceil() {
        10.0.. => format!("1e{}", decade + 1.0),
        digit => format!("{digit}e{decade}"),
    }
}

/// "1 point", "2 points".
pub(crate) fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

/// "a = 1, b = 2".
pub(crate) fn assigned(at: &[(String, String)]) -> String {
    at.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// "at a = 1, b = 2, " and the `clause`, or only that where there are no parameters.
pub(super) fn placed(at: &[(String, String)], clause: &str) -> String {
    if at.is_empty() { clause.into() } else { format!("at {}, {clause}", assigned(at)) }
}

/// The `words` and " at a = 1, b = 2", or only those where there are no parameters.
pub(super) fn with_place(words: &str, at: &[(String, String)]) -> String {
    if at.is_empty() { words.into() } else { format!("{words} at {}", assigned(at)) }
}
