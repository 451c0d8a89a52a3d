//! A law as atoms and polynomial pieces of density, ready for quadrature against anything piecewise smooth.

use num_complex::Complex64;
use ruincheck_law::Law;
use ruincheck_numeric::{Failure, Outcome};

use super::piece::Piece;
use crate::cohort::laws;

const MOST_FITS: usize = 4000;
/// The largest ratio of the ends of a piece that does not start at 0.
const WIDEST: f64 = 64.0;

#[derive(Clone, Debug, Default)]
pub(in crate::cohort) struct Measure {
    /// Places and masses, the lumped ends of the densities among them.
    atoms: Vec<(f64, f64)>,
    pieces: Vec<Piece>,
}

impl Measure {
    /// The ends of the law are lumped where that changes the mean of a function that lies within 1,
    /// and varies over distances of `scale`, by less than `floor`.
    pub(in crate::cohort) fn new(law: &Law, scale: f64, floor: f64) -> Outcome<Self> {
        let mut measure = Self::default();
        for (weight, part) in law.parts() {
            let (one, weight) = (Self::of_part(part, scale, floor.max(super::SMALLEST))?, weight.to_f64());
            measure.atoms.extend(one.atoms.into_iter().map(|(place, mass)| (place, mass * weight)));
            measure.pieces.extend(one.pieces.into_iter().map(|piece| piece.scaled(weight)));
        }
        Ok(measure)
    }

    fn of_part(law: &Law, scale: f64, floor: f64) -> Outcome<Self> {
        let unresolved = || Failure::unreached("a law cannot be resolved in f64");
        if let (least, Some(greatest)) = law.support() {
            let (from, to) = (least.to_f64(), greatest.to_f64());
            if from == to {
                return Ok(Self { atoms: vec![(from, 1.0)], pieces: Vec::new() });
            }
            let flat = Piece::fit(&|_| (to - from).recip(), from, to).ok_or_else(unresolved)?;
            return Ok(Self { atoms: Vec::new(), pieces: vec![flat] });
        }
        let (fast, middle) = (law.fast(), laws::typical(law));
        let density = |x| fast.density(x);
        let mut measure = Self::default();
        let ended_above = |x: f64| fast.survival(x) <= floor || x > 1e250;
        let top = measure.extend(&density, middle, 1.0, &ended_above).ok_or_else(unresolved)?;
        measure.atoms.push((top, fast.survival(top)));
        let is_slight = |x: f64| x <= 1e-15 * scale.min(middle) || fast.cdf(x) * (x / scale).min(1.0) <= floor;
        let ended_below = |x: f64| is_slight(x) || Piece::fit(&density, 0.0, x).is_some();
        let bottom = measure.extend(&density, middle, -1.0, &ended_below).ok_or_else(unresolved)?;
        match Piece::fit(&density, 0.0, bottom) {
            Some(head) => measure.pieces.push(head),
            None => measure.atoms.push((bottom / 2.0, fast.cdf(bottom))),
        }
        if let Some(piece) = measure.pieces.first() {
            let inside = piece.from.midpoint(piece.to);
            law.check_table(piece.from, inside, piece.batch(piece.from, inside).iter().map(|point| point.1).sum())?;
        }
        Ok(measure)
    }

    /// Adds pieces from `start` upwards or downwards, each about as wide as fits, and gives the last end.
    fn extend(
        &mut self,
        density: &dyn Fn(f64) -> f64,
        start: f64,
        direction: f64,
        ended: &dyn Fn(f64) -> bool,
    ) -> Option<f64> {
        let (mut place, mut stride) = (start, WIDEST.ln());
        let mut is_done = ended(place);
        for _ in 0..MOST_FITS {
            if is_done {
                return Some(place);
            }
            let next = place * (direction * stride).exp();
            match Piece::fit(density, place.min(next), place.max(next)) {
                Some(piece) => {
                    self.pieces.push(piece);
                    (place, stride, is_done) = (next, (1.5 * stride).min(WIDEST.ln()), ended(next));
                }
                None if stride < 1e-7 => break,
                None => stride /= 1.25,
            }
        }
        None
    }

    pub(super) fn size(&self) -> usize {
        self.atoms.len() + self.pieces.len()
    }

    /// The least place above 0, and the greatest.
    pub(super) fn ends(&self) -> (f64, f64) {
        let places =
            self.atoms.iter().map(|atom| atom.0).chain(self.pieces.iter().flat_map(|piece| [piece.from, piece.to]));
        places
            .filter(|place| *place > 0.0)
            .fold((f64::INFINITY, 0.0), |(low, high), place| (low.min(place), high.max(place)))
    }

    /// Hands out places and masses in batches, none of which straddles one of the increasing `cuts`.
    pub(in crate::cohort) fn batches(&self, cuts: &[f64], visit: impl FnMut(&[(f64, f64)])) {
        self.batches_where(|_| true, cuts, visit);
    }

    /// Only the batches whose middle passes a test.
    pub(super) fn batches_where(&self, test: impl Fn(f64) -> bool, cuts: &[f64], mut visit: impl FnMut(&[(f64, f64)])) {
        self.atoms.chunks(1).filter(|atom| test(atom[0].0)).for_each(&mut visit);
        for piece in &self.pieces {
            let inside =
                &cuts[cuts.partition_point(|cut| *cut <= piece.from)..cuts.partition_point(|cut| *cut < piece.to)];
            let mut from = piece.from;
            for &to in inside.iter().chain([&piece.to]) {
                if test(from.midpoint(to)) {
                    visit(&if inside.is_empty() { piece.whole } else { piece.batch(from, to) });
                }
                from = to;
            }
        }
    }

    /// E f(X), for an `f` that is smooth between the increasing `cuts`.
    pub(in crate::cohort) fn mean(&self, cuts: &[f64], f: impl Fn(f64) -> f64) -> f64 {
        let mut sum = 0.0;
        self.batches(cuts, |batch| sum += batch.iter().map(|&(place, mass)| mass * f(place)).sum::<f64>());
        sum
    }

    /// 1 − E e^(−sX), which keeps its relative accuracy near s = 0.
    pub(in crate::cohort) fn complement(&self, s: Complex64) -> Complex64 {
        let of_point = |&(place, mass): &(f64, f64)| {
            let (z, half_turn) = (-s * place, (s.im * place / 2.0).sin());
            let real = 2.0 * half_turn * half_turn - z.re.exp_m1() * z.im.cos();
            Complex64::new(real, -z.re.exp() * z.im.sin()) * mass
        };
        let of_piece = |piece: &Piece| {
            if s.l1_norm() * piece.to < 1.0 {
                piece.whole.iter().map(of_point).sum()
            } else {
                piece.transform(Complex64::ZERO) - piece.transform(s)
            }
        };
        self.atoms.iter().map(of_point).chain(self.pieces.iter().map(of_piece)).sum()
    }

    /// E e^(−sX).
    pub(in crate::cohort) fn transform(&self, s: Complex64) -> Complex64 {
        let atoms = self.atoms.iter().map(|(place, mass)| (-s * place).exp() * mass);
        let seen = self.pieces.iter().filter(|piece| s.re * piece.from < 700.0);
        atoms.chain(seen.map(|piece| piece.transform(s))).sum()
    }
}
