//! Seeded fuzzing of the three parsers. `RUINCHECK_FUZZ_CASES` sets the number of cases of each test.

mod expressions;
mod round_trip;
mod tables;

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::RngExt;
use ruincheck_numeric::random::{Stream, stream};
use ruincheck_syntax::Span;
use ruincheck_syntax::scope::fixture::on_full_stack;

const QUICK_CASES: u64 = 3_000;

/// Holds `check` against inputs from `draw`, and names the first input that it panics on.
fn run<T: std::fmt::Debug + 'static>(draw: fn(&mut Stream) -> T, check: impl Fn(&T) + Send + 'static) {
    let cases = std::env::var("RUINCHECK_FUZZ_CASES").map_or(QUICK_CASES, |count| count.parse().unwrap());
    on_full_stack(move || {
        for case in 0..cases {
            let input = draw(&mut stream(0, case));
            assert!(catch_unwind(AssertUnwindSafe(|| check(&input))).is_ok(), "case {case}: {input:?}");
        }
    });
}

fn pick<T: Copy>(stream: &mut Stream, choices: &[T]) -> T {
    choices[stream.random_range(..choices.len())]
}

/// One of `samples` after a few cuts, repeats, splices from other samples and insertions of `pieces`.
fn mutated(stream: &mut Stream, samples: &[&str], pieces: &[&str]) -> String {
    let mut text: Vec<char> = pick(stream, samples).chars().collect();
    for _ in 0..stream.random_range(1..5) {
        let range = stretch(stream, text.len());
        let (range, replacement): (_, Vec<char>) = match stream.random_range(0..6) {
            0 => (range, Vec::new()),
            1 => (range.clone(), text[range].repeat(pick(stream, &[2, 2, 3, 120]))),
            2 => {
                let other: Vec<char> = pick(stream, samples).chars().collect();
                (range.start..range.start, other[stretch(stream, other.len())].to_vec())
            }
            3 => (range, pick(stream, pieces).chars().collect()),
            _ => (range.start..range.start, pick(stream, pieces).chars().collect()),
        };
        text.splice(range, replacement);
    }
    text.into_iter().collect()
}

fn stretch(stream: &mut Stream, length: usize) -> std::ops::Range<usize> {
    let start = stream.random_range(..=length);
    let longest: usize = pick(stream, &[1, 3, 10, 40]);
    start..length.min(start + stream.random_range(..=longest))
}

/// A report can quote `span` only if it lies in the text, between whole characters.
fn assert_quotable(text: &str, span: Span) {
    assert!(text.get(span.start..span.end).is_some(), "{span:?}");
}
