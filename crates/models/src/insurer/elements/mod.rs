//! Methods that keep a function of one amount as a polynomial on each element of a mesh, and project it
//! back there after each claim or wait. They need no lattice and no transform, so they suit any law.
//!
//! Elements are split until their last terms are small, and that bound is lowered round by round. The
//! error rests on a solution of two degrees less, and on the change since the round before.

mod convolution;
mod lindley;
mod mesh;
mod sums;

pub(super) use lindley::LINDLEY;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::refinement::Approximation;
use ruincheck_numeric::{Failure, Outcome};
pub(super) use sums::{SUMS, count_moments};

use crate::surplus::pair::TERMS;
use crate::surplus::tolerance;

const FEWER_TERMS: usize = TERMS - 2;
/// The last terms that an element may have beside its values in the first round, and the factor from round to round.
const FIRST_BOUND: f64 = 1e-2;
const TIGHTENING: f64 = 1.0 / 20.0;
/// Beside a singularity, the error can be several times the gap to a lower degree.
const GAPS: f64 = 8.0;

/// A Legendre series on one element.
type Series = [f64; TERMS];

fn size(series: &[f64]) -> f64 {
    series.iter().map(|term| term.abs()).sum()
}

/// A bound on the difference of two series.
fn gap(one: &Series, other: &Series) -> f64 {
    one.iter().zip(other).map(|(a, b)| (a - b).abs()).sum()
}

/// A question with `N` numbers as its answer, on meshes that only grow finer.
trait Problem<const N: usize> {
    /// Solves it, and splits the elements whose last terms pass the bound. Tells whether there were any.
    fn refine(&mut self, bound: f64) -> Outcome<bool>;

    /// The last solution.
    fn answer(&mut self) -> Outcome<[Approximation; N]>;
}

fn round<const N: usize>(problem: &mut dyn Problem<N>, bound: f64) -> Outcome<[Approximation; N]> {
    while problem.refine(bound)? {}
    problem.answer()
}

fn solve<const N: usize>(problem: &mut dyn Problem<N>, effort: &Effort) -> Outcome<[Approximation; N]> {
    let (mut bound, mut best) = (FIRST_BOUND, None);
    let mut before = round(problem, bound)?;
    while bound > 1e-3 * tolerance(effort) {
        bound *= TIGHTENING;
        let now = match round(problem, bound) {
            Err(Failure::Unreached(_)) if best.is_some() => break,
            now => now?,
        };
        let widened = |k: usize| {
            // An error far below the tolerance may be luck, so none is claimed.
            let (least, change) =
                (0.2 * tolerance(effort) * now[k].value.abs(), (now[k].value - before[k].value).abs());
            Approximation { error: now[k].error + change + least, ..now[k] }
        };
        if best.insert(std::array::from_fn(widened)).iter().all(|one| one.is_within(tolerance(effort))) {
            break;
        }
        before = now;
    }
    best.ok_or_else(too_many_elements)
}

fn too_many_elements() -> Failure {
    Failure::unreached("a mesh that resolves the laws would have too many elements")
}

/// Counts products of two blocks, or the like.
struct Budget(usize);

impl Budget {
    fn spend(&mut self, work: usize) -> Outcome<()> {
        self.0 = self.0.checked_sub(work).ok_or_else(too_many_elements)?;
        Ok(())
    }
}
