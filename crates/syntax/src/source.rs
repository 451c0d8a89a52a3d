//! Places in a user's text, and errors that point at them.

/// Byte offsets into the whole document: the claim file, or the argument of `eval`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn through(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

impl From<std::ops::Range<usize>> for Span {
    fn from(range: std::ops::Range<usize>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

/// Something wrong with the input, at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub message: String,
    pub span: Span,
    pub help: Option<String>,
}

impl Problem {
    pub fn new(message: impl Into<String>, span: Span) -> Self {
        Self { message: message.into(), span, help: None }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Adds "did you mean", if one of the `known` names is close to the one that was `written`.
    pub fn suggesting<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        Self { help: suggestion(written, known).or(self.help), ..self }
    }
}

/// "Did you mean", with the one of the `known` names that is close to the one that was `written`.
pub fn suggestion<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    closest(written, known).map(|name| format!("did you mean `{name}`?"))
}

/// The one of the `known` names that is close to the one that was `written`.
pub fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |name: &str| strsim::damerau_levenshtein(&written.to_lowercase(), &name.to_lowercase());
    let allowed = written.chars().count().div_ceil(3).min(written.chars().count().saturating_sub(1));
    let ranked = known.into_iter().map(|name| (distance(name), strsim::levenshtein(written, name), name));
    ranked.min().filter(|closest| closest.0 <= allowed).map(|(.., name)| name)
}

/// A piece of a document, with its escapes undone.
#[derive(Clone, Debug, Default)]
pub struct SourceText {
    pub text: String,
    /// From each offset in `text` on, the offset in the document that it stands at. Sorted.
    pub anchors: Vec<(usize, usize)>,
}

impl SourceText {
    /// Text that stands unchanged at `offset` of its document.
    pub fn at(text: impl Into<String>, offset: usize) -> Self {
        Self { text: text.into(), anchors: vec![(0, offset)] }
    }

    /// The place in the document of a range of `text`.
    pub fn span(&self, range: std::ops::Range<usize>) -> Span {
        let place = |offset: usize| {
            let before = self.anchors.partition_point(|anchor| anchor.0 <= offset);
            before.checked_sub(1).map_or(offset, |last| self.anchors[last].1 + offset - self.anchors[last].0)
        };
        Span { start: place(range.start), end: place(range.end) }
    }

    pub fn whole(&self) -> Span {
        self.span(0..self.text.len())
    }

    /// Whether any of the text is LaTeX, so that a report should show how it was read.
    pub fn has_latex(&self) -> bool {
        self.text.contains('$')
    }
}
