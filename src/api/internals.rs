//! What the benchmarks need. This is no part of the interface, and may change in any release.

use std::time::{Duration, Instant};

use rayon::ThreadPool;
use ruincheck_claims::threads;
use ruincheck_crosscheck::Session;
use ruincheck_numeric::{Estimate, Failure, Outcome};
use ruincheck_syntax::builtin::Builtin;
use ruincheck_syntax::{Term, TermKind};

use super::formula::{evaluate, number, parse};
use super::{Error, Value};

/// An expression, to be computed again and again on one thread.
pub struct Workload {
    term: Term,
    method: Option<String>,
    digits: u32,
    pool: ThreadPool,
}

impl Workload {
    /// With a `method`, the expression is one quantity of a model, and only that method is run.
    ///
    /// # Errors
    /// If the expression cannot be read.
    pub fn new(expression: &str, method: Option<&str>, digits: u32) -> Result<Self, Error> {
        let pool = threads::pool(Some(1)).map_err(|error| Error::of_input(&error))?;
        Ok(Self { term: pool.install(|| parse(expression))?, method: method.map(str::to_owned), digits, pool })
    }

    /// The value, from an empty cache, and the time that it took. Building the model is included.
    ///
    /// # Errors
    /// If there is no value, or if the method does not apply.
    pub fn run(&self) -> Result<(Value, Duration), Error> {
        self.pool.install(|| {
            let (start, session) = (Instant::now(), Session::default());
            let value = match &self.method {
                Some(method) => Value::new(self.by_method(method, &session)?, self.digits),
                None => number(&evaluate(&self.term, self.digits, &session)?, self.digits, 0)?,
            };
            Ok((value, start.elapsed()))
        })
    }

    fn by_method(&self, method: &str, session: &Session) -> Result<Estimate, Error> {
        let not_a_quantity = || Failure::invalid("a method needs one quantity of a model, with exact arguments");
        let TermKind::Call(Builtin::Quantity(name), arguments) = &self.term.kind else {
            return Err(Error::of_failure(&not_a_quantity()));
        };
        let values = arguments.iter().map(|argument| Ok(evaluate(argument, self.digits, session)?.value));
        let values = values.collect::<Result<Vec<_>, Error>>()?;
        let compute = || -> Outcome<Estimate> {
            let (model, numbers) = values.split_first().ok_or_else(not_a_quantity)?;
            let numbers: Option<Vec<_>> = numbers.iter().map(|value| value.as_number()?.as_exact().cloned()).collect();
            let (model, numbers) = (model.model()?, numbers.ok_or_else(not_a_quantity)?);
            model.plan(name, &numbers)?.evaluate_by(method, model, &numbers, &session.effort(self.digits))
        };
        compute().map_err(|failure| Error::of_failure(&failure))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COEFFICIENT: &str = "adjustment_coefficient(Insurer(2, Exponential(1), Exponential(1)))";

    fn run(expression: &str, method: &str) -> Result<Value, Error> {
        Ok(Workload::new(expression, Some(method), 30)?.run()?.0)
    }

    #[test]
    fn only_the_named_method_runs() {
        let [proven, rough] =
            ["closed form", "Brent on the closed form"].map(|method| run(COEFFICIENT, method).unwrap());
        assert!(proven == 0.5 && proven.error() < 1e-30, "{proven}");
        assert!(rough == 0.5 && rough.error() > 1e-16, "{rough}");
    }

    #[test]
    fn an_unknown_method_and_a_formula_without_methods_are_refused() {
        assert!(run(COEFFICIENT, "guess").unwrap_err().to_string().contains("no method called"));
        assert!(run("1 + 1", "closed form").unwrap_err().to_string().contains("one quantity"));
    }
}
