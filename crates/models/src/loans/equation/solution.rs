//! The solution on a mesh that is refined until every element meets the tolerance.

use ruincheck_numeric::refinement::Approximation;
use ruincheck_numeric::{Deadline, Failure, Outcome, legendre};

use super::galerkin::{System, basis_norm};
use super::mesh::{Element, Indicator, Mesher, is_affordable, offsets};

use super::stepping::Stepper;
use crate::loans::walk::{Scale, Singularities, Ticks, Walk, least_over_steps};

const MOST_ROUNDS: usize = 14;
/// Past the mesh, ruin by a time is below e to minus this power, on the scale.
const DEPTH: f64 = 42.0;
/// The most widths of its own that a front may travel.
const LONGEST_JOURNEY: f64 = 1500.0;

/// In the first state of the economy.
pub(super) struct Solution {
    pieces: Vec<Piece>,
    beyond: Approximation,

    pub(super) is_at_budget: bool,
}

struct Piece {
    element: Element,
    series: Vec<f64>,
    error: f64,
}

impl Solution {
    /// For capitals up to `served`.
    pub(super) fn new(scale: &Scale, served: f64, mut tolerance: f64, deadline: Deadline) -> Outcome<Self> {
        let problem = Problem::new(scale, served, tolerance, deadline)?;
        let (mesher, mut is_at_budget, mut round) = (&problem.mesher, false, 0);
        let mut elements = mesher.first(problem.end, &|place| problem.widest(place));
        if !is_affordable(&scale.walk, &elements) {
            return Err(Failure::unreached("the mesh would be too large"));
        }
        loop {
            let system = System::assemble(scale, &elements, deadline)?;
            let coarse = system.select(&lower_degrees(scale.walk.states(), &elements));
            let fine = problem.series(system, &elements, 0)?;
            let indicators = problem.indicators(&elements, &fine);
            let mut refined = mesher.refine(&elements, &indicators, tolerance);
            while !is_affordable(&scale.walk, &refined) {
                (tolerance, is_at_budget) = (3.0 * tolerance, true);
                refined = mesher.refine(&elements, &indicators, tolerance);
            }
            if refined == elements || round == MOST_ROUNDS {
                let coarse = problem.series(coarse, &elements, 2)?;
                return Ok(Self { is_at_budget, ..problem.solution(&elements, &indicators, &fine, &coarse) });
            }
            (elements, round) = (refined, round + 1);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        160 * self.pieces.len()
    }

    pub(super) fn at(&self, capital: Ticks) -> Approximation {
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.element.right <= capital));
        piece.map_or(self.beyond, |Piece { element, series, error }| {
            let share = (capital - element.left) as f64 / (element.right - element.left) as f64;
            Approximation { value: legendre::value(series, 2.0 * share - 1.0), error: *error }
        })
    }
}

/// The unknowns that are left when each element loses two degrees.
fn lower_degrees(states: usize, elements: &[Element]) -> Vec<usize> {
    let of_element = |(element, offset): (&Element, usize)| {
        let terms = element.terms;
        (0..states * terms).filter(move |index| index % terms + 2 < terms).map(move |index| offset + index)
    };
    elements.iter().zip(offsets(states, elements)).flat_map(of_element).collect()
}

/// For each element and state, a Legendre series.
type Series = Vec<Vec<Vec<f64>>>;

struct Problem<'a> {
    scale: &'a Scale,
    mesher: Mesher<'a>,
    /// Where the mesh ends.
    end: f64,
    /// The width of the front between likely and unlikely ruin, which no element may pass.
    front: f64,
    /// How far the drift carries that front.
    travel: f64,
    /// Errors past this capital do not reach the ones that are served.
    relevant: f64,
    tolerance: f64,
    deadline: Deadline,
}

impl<'a> Problem<'a> {
    fn new(scale: &'a Scale, served: f64, tolerance: f64, deadline: Deadline) -> Outcome<Self> {
        let (end, front) =
            if scale.time.is_finite() { reach_by_time(scale) } else { (flat_from(scale), f64::INFINITY) };
        if !(end / front <= LONGEST_JOURNEY && end < 1e12) {
            return Err(Failure::unreached("the drift outruns the spread of the losses too far"));
        }
        let mesher = Mesher { walk: &scale.walk, singularities: Singularities::find(scale, tolerance, deadline)? };
        let travel = (fastest_drift(&scale.walk) * scale.time).min(end);
        Ok(Self { scale, mesher, end, front, travel, relevant: served + 45.0 / scale.walk.tilt, tolerance, deadline })
    }

    /// The front was narrower when it passed a place, and had to be resolved then.
    fn widest(&self, place: f64) -> f64 {
        (0.8 * self.front * (place.max(1.0) / self.travel).sqrt().min(1.0)).max(0.5)
    }

    /// Solves a system whose elements lack their `missing` highest degrees.
    fn series(&self, mut system: System, elements: &[Element], missing: usize) -> Outcome<Series> {
        let Scale { time, growth, .. } = *self.scale;
        let coefficients = if time.is_finite() {
            // The lower degree also steps less carefully, so that the gap shows both errors.
            let tolerance = (self.tolerance * if missing == 0 { 1e-3 } else { 2e-2 }).max(1e-12 + 1e-16 * time);

            Stepper { system: &system, growth, tolerance, deadline: self.deadline }
                .run(time, self.travel / self.front)?
        } else {
            system.matrix.factor(0.0, self.deadline)?.solve(&mut system.source);
            system.source
        };
        if !coefficients.iter().all(|coefficient| coefficient.is_finite()) {
            return Err(Failure::unreached("the solution leaves the range of f64"));
        }
        let mut coefficients = coefficients.into_iter();
        let mut of_state = |element: &Element| {
            let terms = (0..element.terms - missing).zip(&mut coefficients);
            terms.map(|(m, term)| term / basis_norm(m, self.mesher.width(element))).collect()
        };
        Ok(elements.iter().map(|element| (0..self.scale.walk.states()).map(|_| of_state(element)).collect()).collect())
    }

    fn indicators(&self, elements: &[Element], series: &Series) -> Vec<Indicator> {
        let Scale { walk, plain, time, .. } = self.scale;
        // By a time the solution falls to nothing, and other tilts serve the capitals where it has.
        let greatest = series.iter().map(|states| states[0][0].abs()).fold(0.0, f64::max);
        let (floor, drift) = if time.is_finite() { (3e-3 * greatest, 0.0) } else { (0.0, plain.drift_to_ruin().abs()) };
        let of_element = |(element, states): (&Element, &Vec<Vec<f64>>)| {
            let duration = time.min((walk.ruler.length(element.right) + 2.0) / drift);
            let is_relevant = walk.ruler.length(element.left) < self.relevant;
            let noise = if is_relevant { 1e-12 + 2e-15 * duration } else { f64::INFINITY };
            let hidden = self.mesher.hidden_error(element);
            let of_state = |series: &Vec<f64>| {
                let ends = legendre::value(series, -1.0).min(legendre::value(series, 1.0));
                let error = hidden + series[series.len() - 2..].iter().map(|term| term.abs()).sum::<f64>();
                let size = ends.max(0.01 * series[0].abs()).max(floor).max(f64::MIN_POSITIVE);
                Indicator { error, size, noise }
            };
            states.iter().map(of_state).max_by(|a, b| (a.error / a.size).total_cmp(&(b.error / b.size)))
        };
        elements.iter().zip(series).filter_map(of_element).collect()
    }

    /// An element that misses the tolerance may hide a ripple. Greater capitals inherit its relative
    /// error, and smaller ones at most its absolute error in ψ.
    fn spread_misses(&self, pieces: &mut [Piece], indicators: &[Indicator]) {
        let miss = |piece: &Piece, indicator: &Indicator| {
            let allowed = self.tolerance + if indicator.noise.is_finite() { indicator.noise } else { 0.0 };
            let share = (self.mesher.width(&piece.element) / self.scale.walk.top).min(1.0);
            8.0 * share * (indicator.error - allowed * indicator.size)
        };
        let (mut relative, mut absolute) = (0.0f64, 0.0f64);
        for (piece, indicator) in pieces.iter_mut().zip(indicators) {
            relative = relative.max(miss(piece, indicator) / indicator.size);
            piece.error += relative * piece.series.iter().map(|term| term.abs()).sum::<f64>();
        }
        for (piece, indicator) in pieces.iter_mut().zip(indicators).rev() {
            piece.error += absolute;
            let decay = (-self.scale.walk.tilt * self.mesher.width(&piece.element)).exp();
            absolute = (absolute * decay).max(miss(piece, indicator));
        }
    }

    fn solution(&self, elements: &[Element], indicators: &[Indicator], fine: &Series, coarse: &Series) -> Solution {
        let cut_off = if self.scale.time.is_finite() { (-DEPTH).exp() } else { 0.0 };
        let piece = |(index, &element): (usize, &Element)| {
            let (series, other) = (fine[index][0].clone(), coarse[index][0].iter().chain(&[0.0; 2]));
            let gap: f64 = series.iter().zip(other).map(|(a, b)| (a - b).abs()).sum();
            Piece { element, series, error: 2.0 * gap + self.mesher.hidden_error(&element) + cut_off }
        };
        let mut pieces: Vec<Piece> = elements.iter().enumerate().map(piece).collect();
        self.spread_misses(&mut pieces, indicators);
        let beyond = match pieces.last() {
            Some(Piece { series, error, .. }) if self.scale.time.is_infinite() => {
                let slope: f64 = series[1..].iter().map(|term| term.abs()).sum();
                Approximation { value: series[0], error: error + 4.0 * slope }
            }
            _ => Approximation { value: 0.0, error: cut_off },
        };
        Solution { pieces, beyond, is_at_budget: false }
    }
}

fn fastest_drift(walk: &Walk) -> f64 {
    let drifts =
        walk.steps.iter().zip(&walk.rates).map(|(step, rate)| rate * step.expectation(0.0, &|loss| loss).abs());
    drifts.fold(0.0, f64::max)
}

/// A capital by which the walk to ruin has forgotten its start, and the economy its first state.
fn flat_from(scale: &Scale) -> f64 {
    let slowest = scale.walk.generator.iter().copied().filter(|rate| *rate > 0.0).fold(f64::INFINITY, f64::min);
    (512.0 + 64.0 * scale.walk.states().pow(2) as f64 / slowest).min(1e11)
}

/// The capital past which ruin is negligible by Chernoff's bound, and the width of the front.
fn reach_by_time(scale: &Scale) -> (f64, f64) {
    let Scale { plain, walk, time, growth, .. } = scale;
    let capital = |step: f64| {
        let cumulant = plain.cumulant(walk.tilt + step);
        (DEPTH + cumulant.greatest_weight().ln() + time * (cumulant.rate.max(0.0) - growth)) / step
    };
    let end = least_over_steps(&capital, (1.0 + time).sqrt().recip(), 1.2 * plain.steepest() - walk.tilt);
    let variances = walk.steps.iter().zip(&walk.rates).map(|(step, rate)| rate * step.expectation(0.0, &|y| y * y));
    let (least, most) = variances.fold((f64::INFINITY, 0.0f64), |(least, most), one| (least.min(one), most.max(one)));
    (end, (time * least.max(most / 16.0)).sqrt().max(1.0))
}
