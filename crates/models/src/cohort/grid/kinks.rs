//! Where the solutions may be singular: at the debts from which extreme waits and losses lead to 0.

use ruincheck_law::Law;

const MOST_KINKS: usize = 200;

/// The places of a law's kinks, and 0 if it starts there.
fn corners(law: &Law) -> Vec<f64> {
    let start = (law.support().0 == 0).then_some(0.0);
    law.kinks().iter().map(rug::Rational::to_f64).chain(start).collect()
}

/// Adds the `places` that are new, and gives those.
fn add_new(known: &mut Vec<f64>, places: impl Iterator<Item = f64>) -> Vec<f64> {
    let start = known.len();
    for place in places {
        if known.len() < MOST_KINKS && known.iter().all(|kink| (kink - place).abs() > 1e-9 * place) {
            known.push(place);
        }
    }
    known[start..].to_vec()
}

/// The kinks in the debt before a wait and after it, the earliest generation first.
pub(super) fn kinks(waits: &Law, losses: &Law) -> [Vec<f64>; 2] {
    let (waits, losses) = (corners(waits), corners(losses));
    let (mut before, mut after, mut newest) = (Vec::new(), vec![0.0], vec![0.0]);
    while !newest.is_empty() {
        let earlier = add_new(&mut before, newest.iter().flat_map(|debt| waits.iter().map(move |wait| debt + wait)));
        newest =
            add_new(&mut after, earlier.iter().flat_map(|debt| losses.iter().map(move |loss| debt * (-loss).exp())));
    }
    [before, after]
}
