//! Narrow peaks of the parts of a formula. Beside a larger term such a peak is invisible a little way
//! off, but its own logarithm rises towards it from afar. That of a narrow law lies at its median.

use rug::Rational;
use ruincheck_syntax::builtin::{Builtin, Function, LawQuantity};
use ruincheck_syntax::{Operator, Term, TermKind};

use super::cost::Cost;
use super::lines::{Lines, is_few};
use super::proposition::{closed, each_part};
use crate::sample::{Pick, Recipe, Sample, round_middle, rounded};

const MOST_PARTS: usize = 16;
const MOST_COORDINATES: usize = 4;
/// On one line.
const MOST_PEAKS: usize = 4;
const STEPS: usize = 12;
const ROUNDS: usize = 120;
/// Logarithms that are this close to one another lie on a summit.
const FLAT: f64 = 0.02;

#[derive(PartialEq)]
enum Part {
    /// The logarithm of the size of a product.
    Logarithm(Term),
    /// One law of a mixture, and the place at which it is taken.
    Component { law: Term, index: usize, x: Term },
}

/// A place on a line, and a logarithm there.
type Height = (Rational, f64);

fn is_product(term: &Term) -> bool {
    matches!(term.kind, TermKind::Binary(Operator::Multiply | Operator::Divide, ..))
}

/// Whether it can be large at one place and negligible elsewhere.
fn may_peak(term: &Term) -> bool {
    let varies = |term: &Term| !matches!(term.kind, TermKind::Number(_) | TermKind::Pi);
    term.any(&|part| match &part.kind {
        TermKind::Binary(Operator::Divide, _, divisor) => !divisor.children().is_empty(),
        TermKind::Binary(Operator::Power, _, exponent) => {
            varies(exponent) || matches!(&exponent.kind, TermKind::Number(power) if *power > 20)
        }
        TermKind::Call(builtin, _) => {
            matches!(builtin, Builtin::Function(Function::Exp) | Builtin::OfLaw(LawQuantity::Density))
        }
        _ => false,
    })
}

/// log |term|, factor by factor, since the term itself may be too small for any float.
fn logarithm(term: &Term) -> Term {
    match &term.kind {
        TermKind::Binary(Operator::Multiply, a, b) => logarithm(a) + logarithm(b),
        TermKind::Binary(Operator::Divide, a, b) => logarithm(a) - logarithm(b),
        TermKind::Binary(Operator::Power, base, exponent) => Term::clone(exponent) * logarithm(base),
        TermKind::Call(Builtin::Function(Function::Exp), exponent) => exponent[0].clone(),
        _ => term.under(Function::Abs).under(Function::Log),
    }
}

fn parts(lines: &Lines) -> Vec<Part> {
    let (mut parts, mut factors) = (Vec::new(), Vec::new());
    let is_usable = |term: &Term| Cost::of(&[term]) == Cost::Light && lines.base.gives_values_to(term);
    for side in lines.sampler.proposition.terms() {
        each_part(side, &[], &mut |term, arguments| {
            let is_factor = factors.contains(&std::ptr::from_ref(term));
            let mut found = Vec::new();
            match &term.kind {
                _ if parts.len() >= MOST_PARTS => {}
                TermKind::Call(Builtin::OfLaw(LawQuantity::Cdf | LawQuantity::Survival | LawQuantity::Density), of) => {
                    let [law, x] = [&of[0], &of[1]].map(|term| closed(term, arguments));
                    let value = (is_usable(&law) && is_usable(&x)).then(|| lines.value(&law, &lines.base)).flatten();
                    let count = value.and_then(|value| Some(value.law().ok()?.parts().len())).unwrap_or(0);
                    found.extend((0..count).map(|index| Part::Component { law: law.clone(), index, x: x.clone() }));
                }
                TermKind::Binary(Operator::Multiply | Operator::Divide | Operator::Power, ..)
                | TermKind::Call(Builtin::Function(Function::Exp), _) => {
                    let whole =
                        (!is_factor && may_peak(term)).then(|| closed(&logarithm(term), arguments)).filter(is_usable);
                    // The peak of a product may lie where no factor has one, so it is sought as a whole.
                    if is_product(term) && (is_factor || whole.is_some()) {
                        factors.extend(term.children().into_iter().map(std::ptr::from_ref));
                    }
                    found.extend(whole.map(Part::Logarithm));
                }
                _ => {}
            }
            found.retain(|part| !parts.contains(part));
            parts.extend(found);
        });
    }
    parts.truncate(MOST_PARTS);
    parts
}

impl Part {
    fn moving(&self, lines: &Lines) -> Vec<Pick> {
        let picks = match self {
            Self::Logarithm(term) => lines.moving(term),
            Self::Component { law, x, .. } => [lines.moving(x), lines.moving(law)].concat(),
        };
        picks.into_iter().filter(|pick| !is_few(pick)).take(MOST_COORDINATES).cloned().collect()
    }

    /// The places of its peaks on one line, the highest first.
    fn peaks(&self, lines: &Lines, pick: &Pick) -> Vec<Rational> {
        let number = |term, sample: &Sample| Some(lines.value(term, sample)?.as_number()?.ball(96));
        match self {
            Self::Logarithm(term) => {
                summits(lines, pick, |sample| number(term, sample).map_or(f64::NEG_INFINITY, |value| value.to_f64()))
            }
            Self::Component { law, index, x } => {
                let beyond_median = |sample: &Sample| {
                    let below = lines.value(law, sample)?.law().ok()?.parts().get(*index)?.1.cdf(&number(x, sample)?);
                    Rational::from_f64(below.to_f64() - 0.5)
                };
                let medians = lines.zeros(beyond_median, pick, &lines.along(pick, STEPS));
                medians.into_iter().take(MOST_PEAKS).map(|[low, _]| rounded(&low, 14)).collect()
            }
        }
    }
}

/// The local maxima of a logarithm along a line, the highest first.
fn summits(lines: &Lines, pick: &Pick, logarithm: impl Fn(&Sample) -> f64) -> Vec<Rational> {
    let height = |x: Rational| {
        let x = if pick.stretch.is_whole() { x.round() } else { x };
        let found = lines.draw(&lines.on_line(pick, x.clone())).map(|sample| logarithm(&sample));
        (x, found.unwrap_or(f64::NEG_INFINITY))
    };
    let mut known: Vec<Height> = lines.along(pick, STEPS).into_iter().map(|(x, at)| (x, logarithm(&at))).collect();
    known.dedup_by(|a, b| a.0 == b.0);
    if known.len() < 3 {
        return Vec::new();
    }
    // A peak in the first or last step shows only in a rise from the end.
    for (end, next) in [(known.len() - 1, known.len() - 2), (0, 1)] {
        if known[end].1 > known[next].1 + FLAT {
            let inside = (known[end].0.clone() * 999_999 + &known[next].0) / 1_000_000;
            known.insert(end.max(next), height(inside));
        }
    }
    let peaks = known.windows(3).filter(|three| three[1].1 > three[0].1 && three[1].1 >= three[2].1);
    let climbed = peaks.take(MOST_PEAKS).map(|three| climb([0, 1, 2].map(|i| three[i].clone()), height));
    let mut summits: Vec<_> = climbed.collect();
    summits.sort_by(|a, b| b.1.total_cmp(&a.1));
    summits.into_iter().map(|summit| summit.0).collect()
}

/// Halves the longer side of a bracket whose middle is highest, until its top is flat.
fn climb([mut low, mut top, mut high]: [Height; 3], height: impl Fn(Rational) -> Height) -> Height {
    for _ in 0..ROUNDS {
        let is_upwards = Rational::from(&high.0 - &top.0) > Rational::from(&top.0 - &low.0);
        let (far, near) = if is_upwards { (&mut high, &mut low) } else { (&mut low, &mut high) };
        if top.1 - far.1.min(near.1) < FLAT || far.0 == top.0 {
            break;
        }
        match height(round_middle(&top.0, &far.0)) {
            next if next.0 == top.0 || next.0 == far.0 => break,
            next if next.1 > top.1 => *near = std::mem::replace(&mut top, next),
            next => *far = next,
        }
    }
    top
}

/// The summits of each part, climbed along one coordinate after the other.
pub(super) fn recipes(lines: &Lines) -> Vec<Recipe> {
    let mut recipes = Vec::new();
    for part in parts(lines) {
        let mut lines = Lines::through(lines.sampler, &lines.base);
        for pick in part.moving(&lines) {
            let summits: Vec<_> = part.peaks(&lines, &pick).into_iter().map(|top| lines.on_line(&pick, top)).collect();
            if let Some(highest) = summits.first().and_then(|recipe| lines.sampler.admit(recipe).ok()) {
                lines = Lines::through(lines.sampler, &highest);
            }
            recipes.extend(summits);
        }
    }
    recipes
}
