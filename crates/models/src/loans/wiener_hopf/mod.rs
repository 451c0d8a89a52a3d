//! Ruin from the ladder heights. The Wiener–Hopf factorisation I − P = (I − N)(I − H) splits the
//! step P, discounted at the rate q, into a part N that never loses and the law H of the first new
//! record loss. Then V(u) = E e^(−qτ) solves the renewal equation V = H ∗ V, with V = 1 below 0.
//! At q = 0 it is the ruin probability, and V/q is the transform in t of ruin by the time t.
//!
//! The factors are found on lattices of ever finer spacing, and the error rests on the changes of
//! the extrapolated value. A book with no density needs one lattice, or two that bound it.

mod factor;
mod inversion;
mod lattice;
mod paths;
mod renewal;

use inversion::Inversion;
use lattice::Lattice;
use paths::Paths;
use renewal::Renewal;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::refinement::{Approximation, Level, Refinement};
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::Ruin;
use super::walk::{NearKinks, Scale, tolerance};

/// The most multiplications for one lattice, at each digit that is wanted.
const WORK_PER_DIGIT: f64 = 4e8;

pub(super) const FACTORISATION: Method<Ruin> = Method {
    about: MethodAbout {
        name: "Wiener-Hopf factorisation",
        derivation: "the ladder heights",
        covers: "any law of default",
        reach: 8,
        pace: Pace::Fast,
    },
    applies: |_| true,
    compute,
};

pub(super) const INVERSION: Method<Ruin> = Method {
    about: MethodAbout { name: "inversion of the transform in t", reach: 7, ..FACTORISATION.about },
    ..FACTORISATION
};

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    Scale::ruin(question, effort, &|scale| {
        let inversion = scale.time.is_finite().then(|| Inversion::new(scale, effort));
        let mut solver = Solver { scale, effort, inversion };
        if scale.walk.is_atomic() { solver.between_bounds() } else { solver.in_the_limit() }
    })
}

struct Solver<'a> {
    scale: &'a Scale,
    effort: &'a Effort<'a>,
    inversion: Option<Inversion<'a>>,
}

impl Solver<'_> {
    fn is_affordable(&self, spacing: f64) -> bool {
        let walk = &self.scale.walk;
        let (losses, gains) = (walk.top / spacing + 2.0, 2.0 - walk.bottom.min(0.0) / spacing);
        let states = walk.states() as f64;
        let marched = if self.scale.u() < paths::zone(walk) { paths::zone(walk) / walk.top + 1.0 } else { 20.0 };
        let sums = losses * (gains + 8.0) + gains * gains.min(losses);
        let work = |sweeps: f64| states * states * (sweeps * sums * states + marched * losses * losses);
        let work = self.inversion.as_ref().map_or(work(150.0), |inversion| inversion.nodes() as f64 * work(40.0));
        work <= WORK_PER_DIGIT * f64::from(self.effort.digits.max(5))
    }

    fn on(&mut self, lattice: &Lattice, paths: &Paths) -> Outcome<Level> {
        match &mut self.inversion {
            Some(inversion) => inversion.on(lattice, paths),
            None => {
                let reading = paths.read(&*Renewal::shared(lattice, 0.0, &[], self.effort)?, lattice, self.effort)?;
                Ok(Level { value: reading.value, noise: reading.error, roughness: reading.roughness })
            }
        }
    }

    fn in_the_limit(&mut self) -> Outcome<Approximation> {
        let walk = &*self.scale.walk;
        let wanted = tolerance(self.effort).max(self.scale.rounding());
        let paths = Paths::follow(self.scale, tolerance(self.effort))?;
        let (mut refinement, kinks) =
            (Refinement::new(walk.error_expansions()), NearKinks::of(self.scale, self.effort)?);
        let mut spacing = walk.spacing((walk.top / 8.0).min(walk.least_atom()).min(1.0 / walk.tilt), self.scale.u());
        while !self.is_affordable(spacing / 4.0) && spacing <= walk.top / 16.0 {
            spacing *= 2.0;
        }
        while self.is_affordable(spacing) && !refinement.is_settled(wanted) {
            let level = self.on(&Lattice::smooth(walk, spacing), &paths)?;
            refinement.push(level, kinks.hidden_share(spacing, level.value));
            spacing /= 2.0;
        }
        refinement.limit().ok_or_else(too_fine)
    }

    /// Ruin grows with every loss, so rounding the losses down and up bounds it.
    fn between_bounds(&mut self) -> Outcome<Approximation> {
        let walk = &*self.scale.walk;
        let paths = Paths::none(self.scale);
        if let Some(span) = walk.ruler.span.filter(|span| self.is_affordable(walk.ruler.length(*span))) {
            let Level { value, noise, .. } = self.on(&Lattice::exact(walk, span), &paths)?;
            return Ok(Approximation { value, error: noise });
        }
        let mut spacings = (4..12).rev().map(|k| 0.5f64.powi(k));
        let finest = spacings.find(|spacing| self.is_affordable(spacing / 2.0)).ok_or_else(too_fine)?;
        let low = self.on(&Lattice::rounded(walk, finest, false), &paths)?;
        let high = self.on(&Lattice::rounded(walk, finest, true), &paths)?;
        let error = 0.5 * (high.value - low.value).abs() + low.noise.max(high.noise);
        Ok(Approximation { value: low.value.midpoint(high.value), error })
    }
}

fn too_fine() -> Failure {
    Failure::unreached("the losses and gains differ too much in size for a lattice")
}
