//! The Coxian law: phases in a row, each left for the next or for good.

use rug::Rational;
use ruincheck_numeric::{Failure, Matrix, Outcome};

use super::{Law, PhaseType, validate};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Coxian {
    pub advance: Vec<Rational>,
    pub exit: Vec<Rational>,
}

impl Law {
    pub fn coxian(mut advance: Vec<Rational>, mut exit: Vec<Rational>) -> Outcome<Self> {
        validate::order("the exit rates of a Coxian law", exit.len())?;
        if advance.len() + 1 != exit.len() {
            let (exits, advances) = (exit.len(), advance.len());
            return Err(Failure::invalid(format!(
                "a Coxian law needs one advance rate fewer than its exit rates, not {advances} and {exits}"
            )));
        }
        advance.iter().try_for_each(|rate| validate::not_negative("the advance rates of a Coxian law", rate))?;
        exit.iter().try_for_each(|rate| validate::not_negative("the exit rates of a Coxian law", rate))?;
        let last = advance.iter().position(|rate| *rate == 0).unwrap_or(advance.len());
        if exit[last] == 0 {
            let phase = last + 1;
            return Err(Failure::invalid(format!(
                "this Coxian law never absorbs from phase {phase}, whose exit rate is 0"
            )));
        }
        advance.truncate(last);
        exit.truncate(last + 1);
        Ok(Self::Coxian(Coxian { advance, exit }))
    }
}

impl Coxian {
    /// The rate at which each phase is left.
    pub fn leaving_rates(&self) -> Vec<Rational> {
        self.exit.iter().enumerate().map(|(i, exit)| self.advance.get(i).cloned().unwrap_or_default() + exit).collect()
    }

    pub fn as_phase_type(&self) -> PhaseType {
        let (order, leaving) = (self.exit.len(), self.leaving_rates());
        let generator = Matrix::from_fn(order, order, |i, j| match j.checked_sub(i) {
            Some(0) => -leaving[i].clone(),
            Some(1) => self.advance[i].clone(),
            _ => Rational::new(),
        });
        PhaseType::from_first_phase(generator)
    }
}
