//! TOML's syntax errors. A parser stops at the first, so each claim is tried alone.

use std::ops::Range;

use ruincheck_syntax::{Problem, Span};

pub(super) const SINGLE_QUOTES: &str =
    "in a double-quoted TOML string a backslash starts an escape: put LaTeX in single quotes";

/// The syntax errors that are told of one claim.
const MOST_ERRORS: usize = 10;

pub(super) fn problem(text: &str, error: &toml_edit::TomlError) -> Problem {
    let span = error.span().map(Span::from).unwrap_or_default();
    let problem = Problem::new(format!("this is not valid TOML: {}", error.message().trim()), span);
    let line_so_far = text.get(..span.end).and_then(|before| before.lines().last()).unwrap_or_default();
    let is_typeset = text
        .get(span.start..)
        .is_some_and(|rest| rest.lines().next().unwrap_or_default().contains(['\u{a0}', '“', '”', '‘', '’']));
    if is_typeset || line_so_far.contains('\u{a0}') {
        return problem
            .with_help("this line has a no-break space or a curly quotation mark: type it again in a plain editor");
    }
    if line_so_far.contains('\\') { problem.with_help(SINGLE_QUOTES) } else { problem }
}

/// What is left of a file with syntax errors.
pub(super) struct Remainder {
    /// With spaces for each claim or plot that has one, so that offsets stay true.
    pub(super) text: String,
    pub(super) problems: Vec<Problem>,
    /// Whether the part before the first claim is gone.
    pub(super) lacks_start: bool,
}

pub(super) fn remainder(text: &str) -> Remainder {
    let is_header = |&at: &usize| {
        let rest = text[at..].trim_start_matches([' ', '\t']);
        rest.starts_with("[[claim") || rest.starts_with("[[plot")
    };
    let starts = text.match_indices('\n').map(|(at, _)| at + 1).filter(is_header);
    let mut remainder = Remainder { text: String::with_capacity(text.len()), problems: Vec::new(), lacks_start: false };
    let mut start = 0;
    for end in starts.chain([text.len()]) {
        let (part, problems) = (&text[start..end], problems(&text[start..end]));
        remainder.text += &if problems.is_empty() { part.into() } else { " ".repeat(part.len()) };
        let has_names = start == 0 || part.contains("\n[params") || part.contains("\n[define");
        remainder.lacks_start |= has_names && !problems.is_empty();
        let shifted = |problem: Problem| Problem {
            span: (start + problem.span.start..start + problem.span.end).into(),
            ..problem
        };
        remainder.problems.extend(problems.into_iter().map(shifted));
        start = end;
    }
    remainder
}

/// Goes on past a line that is one key and its value. After any other, further errors may only follow from it.
fn problems(part: &str) -> Vec<Problem> {
    let (mut text, mut problems) = (part.to_owned(), Vec::new());
    while let Some(error) = toml_edit::Document::parse(text.as_str()).err().filter(|_| problems.len() < MOST_ERRORS) {
        let problem = problem(&text, &error);
        let line = line_around(&text, problem.span.start);
        let is_alone = is_one_entry(&text[line.clone()]);
        problems.extend((is_alone || problems.is_empty()).then_some(problem));
        if !is_alone {
            break;
        }
        text.replace_range(line.clone(), &" ".repeat(line.len()));
    }
    problems.sort_by_key(|problem| problem.span.start);
    problems
}

fn line_around(text: &str, offset: usize) -> Range<usize> {
    let (before, after) = text.as_bytes().split_at(offset.min(text.len()));
    let start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    start..before.len() + after.iter().position(|&byte| byte == b'\n').unwrap_or(after.len())
}

fn is_one_entry(line: &str) -> bool {
    let is_key = |key: &str| key.trim().chars().all(|it| it.is_alphanumeric() || "_-.\"'(), ".contains(it));
    let is_single = |value: &str| !value.starts_with('=') && !value.contains("'''") && !value.contains("\"\"\"");
    let is_closed = line.matches('[').count() == line.matches(']').count()
        && line.matches('{').count() == line.matches('}').count();
    line.split_once('=').is_some_and(|(key, value)| is_key(key) && is_single(value))
        && (is_closed || line.trim_end().ends_with(['"', '\'']))
}
