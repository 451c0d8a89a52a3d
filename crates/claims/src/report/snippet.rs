//! Lines of a user's file, with places in them marked.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use ruincheck_syntax::Span;

use super::terminal::{Palette, is_unprintable, printable};
use crate::input::{Document, InputError};

const SHOWN_ERRORS: usize = 200;

pub(super) struct Mark {
    pub(super) span: Span,
    pub(super) label: String,
}

/// Wrong input, as it is told on standard error.
pub fn input_error(error: &InputError, palette: Palette) -> String {
    let title = |message: &str| Group::with_title(Level::ERROR.primary_title(printable(message)));
    let group = match error {
        InputError::Several(errors) => {
            let shown = errors.iter().take(SHOWN_ERRORS).map(|error| input_error(error, palette));
            let rest = if errors.len() > SHOWN_ERRORS {
                format!(", of which these are the first {SHOWN_ERRORS}")
            } else {
                String::new()
            };
            let count = format!("{} errors in the input{rest}; nothing was checked", errors.len());
            return shown.chain([count]).collect::<Vec<_>>().join("\n\n");
        }
        InputError::General(message) => title(message),
        InputError::At(document, problem) => title(&problem.message)
            .element(snippet(document, &[Mark { span: problem.span, label: String::new() }]))
            .elements(problem.help.iter().map(|help| Level::HELP.message(printable(help)))),
    };
    render(group, palette)
}

/// The lines that hold the `marks`, under the name of the file.
pub(super) fn excerpt(document: &Document, marks: &[Mark], level: Level<'_>, palette: Palette) -> String {
    render(Group::with_level(level).element(snippet(document, marks)), palette)
}

fn render(group: Group<'_>, palette: Palette) -> String {
    match palette {
        Palette::Plain => Renderer::plain().render(&[group]),
        Palette::Coloured => Renderer::styled().render(&[group]),
    }
}

fn snippet(document: &Document, marks: &[Mark]) -> Snippet<'static, Annotation<'static>> {
    let text = &document.text;
    let boundary = |offset: usize| (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let whole = marks.iter().map(|mark| mark.span).reduce(Span::through).unwrap_or_default();
    // Only the lines concerned are handed over, as a file may hold a table of 100,000 rows.
    let start = text[..boundary(whole.start)].rfind('\n').map_or(0, |end| end + 1);
    let last = boundary(whole.end.max(whole.start));
    let end = text[last..].find('\n').map_or(text.len(), |length| last + length);
    let annotations = marks.iter().map(|mark| {
        let range = boundary(mark.span.start) - start..boundary(mark.span.end.max(mark.span.start)) - start;
        AnnotationKind::Primary.span(range).label((!mark.label.is_empty()).then(|| printable(&mark.label)))
    });
    Snippet::source(masked(&text[start..end]))
        .path(printable(&document.name))
        .line_start(document.line((start..start).into()))
        .annotations(annotations)
}

/// Hides what is unprintable behind as many bytes, so that offsets stay true.
fn masked(text: &str) -> String {
    let mask = |character: char| match character.len_utf8() {
        _ if !is_unprintable(character) || matches!(character, '\n' | '\t') => character,
        1 => '?',
        2 => '¿',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.chars().map(mask).collect()
}
