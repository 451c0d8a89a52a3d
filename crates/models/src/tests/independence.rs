//! That a fault is noticed: one in any method, and one in any routine that methods share.

use ruincheck_crosscheck::{Coverage, Session};
use ruincheck_numeric::fault::{Routine, while_spoiled};
use ruincheck_numeric::{Basis, Estimate, Failure, Outcome};

use super::lines_of;
use super::measurement::{LISTED, every_method, title, trials_of};
use super::notation::Question;

/// Two witnesses of this many digits are apart under a planted fault.
const DIGITS: u32 = 6;

#[test]
fn a_fault_in_any_method_is_noticed() {
    let (measurements, mut unnoticed, mut powers) = (LISTED.iter().collect::<Vec<_>>(), Vec::new(), Vec::new());
    for (key, about, method) in every_method() {
        let trials = trials_of(key, &measurements);
        let mut answers = trials.iter().filter_map(|(_, trial)| trial.answer.as_ref());
        let is_simulation = answers.any(|answer| answer.basis() == Basis::Statistical);
        let power = trials.iter().filter_map(|(_, trial)| trial.noticed_power).max();
        if power < Some(if is_simulation { 1 } else { 3 }) {
            unnoticed.push(format!("{}: {}, at best {power:?}", title(&about), method.name));
        }
        powers.extend(power);
    }
    powers.sort_unstable();
    powers
        .chunk_by(i32::eq)
        .for_each(|same| println!("A fault of 1e-{} is noticed in {} methods.", same[0], same.len()));
    assert!(unnoticed.is_empty(), "{}", unnoticed.join("\n"));
}

fn value(text: &str, coverage: Coverage) -> Outcome<Estimate> {
    Question::read(text)?.ask(&Session::default().effort(DIGITS).with_coverage(coverage))?.value().cloned()
}

/// What a fault in the routine does to a value.
fn effect(routine: Routine, text: &str, coverage: Coverage, truth: &Estimate) -> &'static str {
    match while_spoiled(routine, || value(text, coverage)) {
        None => "unused",
        Some(Err(Failure::Disputed(_))) => "disputed",
        Some(Err(_)) => "withheld",
        Some(Ok(spoiled)) if spoiled.overlaps(truth) => "harmless",
        Some(Ok(_)) => "moved",
    }
}

/// Each line has a question, and after a colon routines with the effect of a fault in each when every
/// method runs. With only two witnesses, as in a binder or at most points of a claim, none may move the value.
#[test]
fn a_fault_in_a_shared_routine_has_its_listed_effect() {
    let (mut surprises, mut tried) = (Vec::new(), Vec::new());
    for line in lines_of("tests/data/shared-routines.txt") {
        let (text, listed) = line.split_once(": ").expect(&line);
        let truth = value(text, Coverage::EveryMethod).expect(text);
        for (name, expected) in listed.split(", ").map(|pair| pair.split_once(' ').expect(pair)) {
            let routine = Routine::ALL.iter().copied().find(|routine| format!("{routine:?}") == name).expect(name);
            let found = effect(routine, text, Coverage::EveryMethod, &truth);
            let is_moved = effect(routine, text, Coverage::TwoWitnesses, &truth) == "moved";
            surprises.extend(is_moved.then(|| format!("{text}: {name} moved with two witnesses")));
            surprises.extend((found != expected).then(|| format!("{text}: {name} {found}")));
            tried.extend((found != "unused").then_some(routine));
        }
    }
    let missed = Routine::ALL.iter().filter(|routine| !tried.contains(routine));
    surprises.extend(missed.map(|routine| format!("no question needs {routine:?}")));
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}
