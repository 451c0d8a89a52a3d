//! How often the truth lies outside the range that a method states, and how tight the range is.
//!
//! `RUINCHECK_RANGES` is a number of rounds, each with one random question for every plan, after the
//! listed and the hard questions; or some rounds alone, as in `3..6`; or a file of questions. When it is
//! set, each result and two Markdown tables are printed.

use std::ops::Range;
use std::time::Instant;

use ruincheck_crosscheck::MethodAbout;
use ruincheck_numeric::{Basis, Failure};

use super::draws::Draws;
use super::lines_of;
use super::measurement::{Depth, LISTED, Measurement, Trial, every_method, title, trials_of};
use crate::quantities;

const SETTING: &str = "RUINCHECK_RANGES";
const COLUMNS: &str = "Answers | Within a digit of what was asked | Judged | Missed | Median share | Worst share";

/// A plan's questions depend on its title alone, so a new plan changes no other's.
fn drawn(rounds: Range<u64>) -> Vec<String> {
    let seed = |title: String| title.bytes().fold(0u64, |seed, byte| seed.rotate_left(7) ^ u64::from(byte));
    let round = |round| quantities().map(move |plan| Draws::new(seed(title(plan.about())), round).line(plan.about()));
    rounds.flat_map(round).collect()
}

fn questions(setting: &str) -> Vec<String> {
    if let Ok(rounds) = setting.parse() {
        let [listed, hard] = ["tests/data/every-method.txt", "tests/data/hard-questions.txt"].map(lines_of);
        return [listed, hard, drawn(0..rounds)].concat();
    }
    let rounds = setting.split_once("..").and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    rounds.map_or_else(|| lines_of(setting), drawn)
}

fn hear_aloud(line: &str) -> Measurement {
    let start = Instant::now();
    let measurement = Measurement::of(line, Depth::Whole);
    let value =
        measurement.value.as_ref().map_or_else(Failure::to_string, |value| format!("{:.1} digits", value.digits()));
    eprintln!("{line}: {value}, in {:.1?}", start.elapsed());
    measurement.misses.iter().for_each(|miss| eprintln!("    MISS: {miss}"));
    measurement
}

/// The cells under [`COLUMNS`].
fn tally(trials: &[(MethodAbout, u32, &Trial)]) -> String {
    let answers = || trials.iter().filter_map(|(about, digits, trial)| Some((about, digits, trial.answer.as_ref()?)));
    let reached =
        answers().filter(|(about, digits, answer)| answer.digits() >= f64::from(about.reach.min(**digits)) - 1.0);
    let mut shares: Vec<f64> = trials.iter().filter_map(|(_, _, trial)| trial.error_share).collect();
    shares.sort_by(f64::total_cmp);
    let [median, worst] =
        [shares.get(shares.len() / 2), shares.last()].map(|x| x.map_or("".into(), |x| format!("{x:.1e}")));
    let (answered, missed) = (answers().count(), trials.iter().filter(|(_, _, trial)| trial.is_miss).count());
    format!("{answered} | {} | {} | {missed} | {median} | {worst}", reached.count(), shares.len())
}

fn print_table(measurements: &[&Measurement]) {
    println!("\n| Quantity | Method | Asked | {COLUMNS} |\n|---|---|---|---|---|---|---|---|---|");
    let mut all = Vec::new();
    for (key, about, method) in every_method() {
        let trials: Vec<_> =
            trials_of(key, measurements).into_iter().map(|(digits, trial)| (method, digits, trial)).collect();
        println!("| `{}` | {} | {} | {} |", title(&about), method.name, trials.len(), tally(&trials));
        all.extend(trials);
    }
    println!("\n| Basis | {COLUMNS} |\n|---|---|---|---|---|---|---|");
    for basis in [Basis::Exact, Basis::Proven, Basis::Estimated, Basis::Statistical] {
        let rests_on = |trial: &Trial| trial.answer.as_ref().is_some_and(|answer| answer.basis() == basis);
        let trials: Vec<_> = all.iter().copied().filter(|(_, _, trial)| rests_on(trial)).collect();
        println!("| {basis} | {} |", tally(&trials));
    }
    let count =
        |test: fn(&Failure) -> bool| measurements.iter().filter(|one| one.value.as_ref().is_err_and(test)).count();
    let (absent, late) = (count(|why| matches!(why, Failure::Undefined(_))), count(|why| *why == Failure::TimedOut));
    let unvouched = count(|_| true) - absent - late;
    println!(
        "\n{} questions: {absent} have no value, {unvouched} lack two witnesses, {late} ran out of time.",
        measurements.len()
    );
}

fn assert_no_miss(measurements: &[&Measurement]) {
    let misses = measurements.iter().flat_map(|one| one.misses.iter().map(|miss| format!("{}: {miss}", one.line)));
    let misses: Vec<_> = misses.collect();
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn every_method_answers_some_listed_question() {
    let measurements: Vec<_> = LISTED.iter().collect();
    let is_silent = |key| trials_of(key, &measurements).iter().all(|(_, trial)| trial.answer.is_none());
    let silent = every_method().filter(|(key, ..)| is_silent(*key));
    let silent: Vec<_> = silent.map(|(_, about, method)| format!("{}: {}", title(&about), method.name)).collect();
    assert!(silent.is_empty(), "tests/data/every-method.txt needs a question for\n{}", silent.join("\n"));
}

#[test]
fn no_range_misses_the_truth() {
    let Ok(setting) = std::env::var(SETTING) else { return assert_no_miss(&LISTED.iter().collect::<Vec<_>>()) };
    let measurements: Vec<_> = questions(&setting).iter().map(|line| hear_aloud(line)).collect();
    let measurements: Vec<_> = measurements.iter().collect();
    print_table(&measurements);
    assert_no_miss(&measurements);
}

#[test]
fn drawn_questions_are_valid() {
    for line in drawn(0..12) {
        let question = super::notation::Question::read(line.split_once(' ').unwrap().1);
        assert!(question.is_ok(), "{line}");
    }
}
