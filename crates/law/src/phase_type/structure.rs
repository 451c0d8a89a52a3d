//! Building and validating a phase-type law, and the graph of its phases.

use rug::Rational;
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::{Failure, Matrix, Outcome};

use super::PhaseType;
use crate::{Law, validate};

impl Law {
    pub fn phase_type(initial: Vec<Rational>, generator: Matrix<Rational>) -> Outcome<Self> {
        let fault = |cause: String| Err(Failure::invalid(format!("the generator of a PhaseType law {cause}")));
        let (order, columns) = (generator.rows(), generator.columns());
        if order != columns {
            return fault(format!("must be square, not {order} by {columns}"));
        }
        validate::weights("the initial probabilities of a PhaseType law", &initial, order, "generator's rows")?;
        let law = PhaseType { initial, generator };
        let exits = law.exit_rates();
        for (i, exit) in exits.iter().enumerate() {
            if let Some(j) = (0..order).find(|&j| j != i && law.generator[(i, j)] < 0) {
                return fault(format!("has a negative rate off its diagonal, in row {} and column {}", i + 1, j + 1));
            }
            if *exit < 0 {
                return fault(format!(
                    "has rows that sum to at most 0, but row {} sums to {}",
                    i + 1,
                    exact_text(&-exit.clone())
                ));
            }
        }
        let absorbs = closure(exits.iter().map(|exit| *exit > 0).collect(), |from, to| law.leads(to, from));
        match law.reachable().into_iter().find(|&i| !absorbs[i]) {
            Some(i) => fault(format!("never absorbs from phase {}: it leads to no row with a negative sum", i + 1)),
            None => Ok(Self::PhaseType(law.reachable_part())),
        }
    }
}

/// The marked phases, and all that steps lead to from them.
fn closure(mut marked: Vec<bool>, step: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut open: Vec<_> = (0..marked.len()).filter(|&i| marked[i]).collect();
    while let Some(from) = open.pop() {
        for (to, mark) in marked.iter_mut().enumerate() {
            if !*mark && step(from, to) {
                *mark = true;
                open.push(to);
            }
        }
    }
    marked
}

impl PhaseType {
    pub(crate) fn from_first_phase(generator: Matrix<Rational>) -> Self {
        Self { initial: (0..generator.rows()).map(|i| u8::from(i == 0).into()).collect(), generator }
    }

    /// Phases of one rate, one after the other.
    pub(crate) fn in_series(order: usize, rate: &Rational) -> Self {
        let entry = |i, j| rate.clone() * (i32::from(j == i + 1) - i32::from(j == i));
        Self::from_first_phase(Matrix::from_fn(order, order, entry))
    }

    pub(crate) fn in_parallel(blocks: &[(&Rational, Self)]) -> Self {
        let phases: Vec<_> = (0..blocks.len()).flat_map(|b| (0..blocks[b].1.order()).map(move |i| (b, i))).collect();
        let generator = Matrix::from_fn(phases.len(), phases.len(), |i, j| {
            let ((block, from), (other, to)) = (phases[i], phases[j]);
            if block == other { blocks[block].1.generator[(from, to)].clone() } else { Rational::new() }
        });
        Self { initial: phases.iter().map(|&(b, i)| blocks[b].1.initial[i].clone() * blocks[b].0).collect(), generator }
    }

    fn leads(&self, from: usize, to: usize) -> bool {
        self.generator[(from, to)].is_positive()
    }

    fn reachable(&self) -> Vec<usize> {
        let reached =
            closure(self.initial.iter().map(Rational::is_positive).collect(), |from, to| self.leads(from, to));
        (0..self.order()).filter(|&i| reached[i]).collect()
    }

    pub(super) fn reachable_part(&self) -> Self {
        let phases = self.reachable();
        Self { initial: phases.iter().map(|&i| self.initial[i].clone()).collect(), generator: self.block(&phases) }
    }

    /// The generator among some phases.
    pub fn block(&self, phases: &[usize]) -> Matrix<Rational> {
        Matrix::from_fn(phases.len(), phases.len(), |i, j| self.generator[(phases[i], phases[j])].clone())
    }

    /// The sets of phases that lead to each other.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let mut classes: Vec<Vec<usize>> = Vec::new();
        for phase in 0..self.order() {
            if !classes.iter().any(|class| class.contains(&phase)) {
                let start: Vec<_> = (0..self.order()).map(|i| i == phase).collect();
                let ahead = closure(start.clone(), |from, to| self.leads(from, to));
                let behind = closure(start, |from, to| ahead[to] && self.leads(to, from));
                classes.push((0..self.order()).filter(|&i| behind[i]).collect());
            }
        }
        classes
    }
}
