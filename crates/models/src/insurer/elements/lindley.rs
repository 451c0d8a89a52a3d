//! Lindley's equation of the first claim, by Galerkin's method. With Z the probability of ruin for
//! a capital that a claim is about to strike,
//!
//!   ψ(u) = E Z(u + cW),   Z(v) = P(X > v) + E[ψ(v − X); X ≤ v].
//!
//! Past the mesh ψ is taken as 0, which lowers it by no more than its value there. The mesh is
//! lengthened until the solution is negligible well before its end.

use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::linear::{Band, add_scaled, dot};
use ruincheck_numeric::refinement::Approximation;
use ruincheck_numeric::{Deadline, Estimate, Failure, Outcome};

use super::convolution::{Convolution, Row, image, norm};
use super::mesh::{Mesh, Unit};
use super::{Budget, FEWER_TERMS, GAPS, Problem, Series, TERMS, gap, size, solve, too_many_elements};
use crate::insurer::profile::{from_tables, mean_of, positive_atoms};
use crate::insurer::{Insurer, Ruin};
use crate::surplus::tolerance;

pub(crate) const LINDLEY: Method<Ruin> = Method {
    about: MethodAbout {
        name: "Lindley's equation",
        derivation: "the equation of the first step",
        covers: "waits that are not exponential, and any claims",
        reach: 7,
        pace: Pace::Slow,
    },
    applies: |question| !question.is_poisson(),
    compute,
};

const BUDGET: Budget = Budget(6_000_000);
/// In typical claims. On a longer element rounding hides the drift.
const FARTHEST: f64 = 1e11;

struct Lindley {
    claims: Convolution,
    waits: Convolution,
    mesh: Mesh,
    capital: f64,
    /// ψ, as it was last solved for.
    ruin: Vec<Series>,
    /// Where that is held to be negligible, as a share of the mesh's length.
    far_share: f64,
    tolerance: f64,
    budget: Budget,
    deadline: Deadline,
}

/// Where a step's loss has atoms, the positive ones of the claims and of the premium of a wait.
fn jumps(model: &Insurer) -> Vec<Rational> {
    let incomes = positive_atoms(&model.waits).into_iter().map(|wait| wait * &model.premium);
    incomes.chain(positive_atoms(&model.claims)).filter(|_| model.has_atoms()).collect()
}

impl Lindley {
    fn new(question: &Ruin, effort: &Effort) -> Outcome<Self> {
        let (model, jumps) = (&question.model, jumps(&question.model));
        let unit = Unit::new(&jumps);
        let claims = Convolution::new(&model.claims, &unit.length, effort)?;
        let waits = Convolution::new(&model.waits, &(unit.length.clone() / &model.premium), effort)?;
        let (mut mesh, capital) =
            (Mesh::new(&unit, &[(&claims, 1.0), (&waits, -1.0)]), unit.measure(&question.capital));
        // Elements between jumps cannot grow, so a long mesh is costly.
        let far_share = if jumps.is_empty() { 1.0 / 8.0 } else { 1.0 / 2.0 };
        mesh.extend((capital + claims.scale + waits.scale) / far_share / far_share)?;
        let (tolerance, deadline) = (tolerance(effort), effort.deadline);
        Ok(Self { claims, waits, mesh, capital, ruin: Vec::new(), far_share, tolerance, budget: BUDGET, deadline })
    }

    /// ψ and Z with so many terms.
    fn solutions(&mut self, terms: usize) -> Outcome<[Vec<Series>; 2]> {
        let (claims, waits) =
            (self.claims.rows(&self.mesh, self.deadline)?, self.waits.rows(&self.mesh, self.deadline)?);
        let products =
            claims.iter().zip(&waits).map(|(claim, wait)| (claim.blocks.len() + 8) * (wait.blocks.len() + 8));
        self.budget.spend(products.sum())?;
        let passing = self.claims.passing(&self.mesh);
        let (matrix, mut values) = self.system(&claims, &waits, &passing, terms)?;
        matrix.factor(1.0, self.deadline)?.solve(&mut values);
        let series = |terms: &[f64]| std::array::from_fn(|m| terms.get(m).copied().unwrap_or(0.0));
        let ruin: Vec<Series> = values.chunks(terms).map(series).collect();
        let struck = image(&claims, &self.mesh, &ruin, &passing, terms);
        Ok([ruin, struck])
    }

    /// Minus the map from ψ to ψ, and the probability of ruin at the first claim. A wait raises the
    /// capital, so its blocks are read the other way round.
    fn system(&self, claims: &[Row], waits: &[Row], passing: &[Series], terms: usize) -> Outcome<(Band, Vec<f64>)> {
        let run =
            |element: usize| terms * claims[element].first..terms * waits.partition_point(|row| row.first <= element);
        let mut matrix = Band::zero((0..terms * claims.len()).map(|row| run(row / terms)));
        let mut source = vec![0.0; terms * claims.len()];
        for (struck, (claim, wait)) in claims.iter().zip(waits).enumerate() {
            self.deadline.check()?;
            let after_claim = |k: usize| claim.blocks.iter().flat_map(|block| &block[k][..terms]).copied().collect();
            let after_claim: Vec<Vec<f64>> = (0..terms).map(after_claim).collect();
            for (element, block) in (wait.first..).zip(&wait.blocks) {
                for m in 0..terms {
                    let weights: Series = std::array::from_fn(|k| {
                        norm(&self.mesh, element, m) * block[k][m] * norm(&self.mesh, struck, k)
                    });
                    source[terms * element + m] += dot(&weights[..terms], &passing[struck]);
                    let row = matrix.row_from(terms * element + m, terms * claim.first);
                    for (weight, entries) in weights.iter().zip(&after_claim).filter(|(weight, _)| **weight != 0.0) {
                        add_scaled(row, -weight, entries);
                    }
                }
            }
        }
        Ok((matrix, source))
    }

    fn value(&self) -> f64 {
        self.mesh.value(&self.ruin[self.mesh.holding(self.capital)], self.capital)
    }

    /// About the most that ψ can be past the mesh, also in a tail that falls like a power.
    fn cut_off(&self) -> f64 {
        let far = self.far_share * self.mesh.end();
        16.0 * size(&self.ruin[self.mesh.holding(far)])
    }
}

impl Problem<1> for Lindley {
    fn refine(&mut self, bound: f64) -> Outcome<bool> {
        let [ruin, struck] = self.solutions(TERMS)?;
        self.ruin = ruin;
        let marks: Vec<f64> = self.waits.atoms().chain([0.0]).map(|income| self.capital + income).collect();
        let (value, end) = (self.value().abs(), self.mesh.end());
        let unresolved = |element: usize| {
            let both = [self.ruin[element], struck[element]].into_iter().zip([&marks[marks.len() - 1..], &marks[..]]);
            let mut misfits = both.filter(|(series, marks)| self.mesh.misfit(element, series, value, marks) > bound);
            misfits.next().map(|(series, _)| series)
        };
        let unresolved: Vec<_> = (0..self.mesh.len()).map(unresolved).collect();
        let is_short = self.cut_off() > (bound * bound).max(0.1 * self.tolerance) * value;
        if self.mesh.split(&unresolved)? {
            return Ok(true);
        }
        let grows = is_short && end < FARTHEST * self.claims.scale;
        self.mesh.extend(if grows { end / self.far_share } else { 0.0 })?;
        Ok(grows)
    }

    fn answer(&mut self) -> Outcome<[Approximation; 1]> {
        let ([coarse, _], element) = (self.solutions(FEWER_TERMS)?, self.mesh.holding(self.capital));
        if self.cut_off() > 0.01 * self.value().abs() {
            return Err(Failure::unreached("the ruin probability falls too slowly for its mesh"));
        }
        let error = GAPS * gap(&self.ruin[element], &coarse[element]) + self.cut_off();
        Ok([Approximation { value: self.value(), error }])
    }
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let [ruin] = solve(&mut Lindley::new(question, effort)?, effort)?;
    if !ruin.is_within(0.01) {
        return Err(too_many_elements());
    }
    // Rounding adds up over the claims of a path to ruin.
    let (claim, income) =
        (mean_of(&question.model.claims), question.model.premium.to_f64() * mean_of(&question.model.waits));
    let pace = claim / (income - claim).min(claim);
    from_tables(ruin.value, ruin.error, pace * (pace + question.capital.to_f64() / claim))
}
