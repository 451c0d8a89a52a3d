//! The values that a claim's sides have had, so that none is computed twice: an inner step of a
//! derivation and an inner side of a chain stand in two relations, and a side that uses only some
//! of the parameters is the same at many points.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Mutex, PoisonError};

use ruincheck_crosscheck::{Coverage, Effort};
use ruincheck_eval::{Evaluation, Stop};
use ruincheck_numeric::Failure;
use ruincheck_syntax::{Symbol, Term};

use crate::sample::{Projection, Sample};

/// Past so many values of one side, or so many numbers in one value, nothing more is kept.
const MOST_VALUES: usize = 4096;
const MOST_NUMBERS: usize = 256;

type Evaluated = Result<Evaluation, Stop>;

struct Side {
    variables: BTreeSet<Symbol>,
    values: Mutex<HashMap<(Projection, u32, Coverage), Evaluated>>,
}

pub(crate) struct Memory(HashMap<Term, Side>);

impl Memory {
    pub(super) fn of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        let side = |term: &Term| (term.clone(), Side { variables: term.free_variables(), values: Mutex::default() });
        Self(terms.into_iter().map(side).collect())
    }

    /// As [`Sample::evaluate`].
    pub(super) fn evaluate(&self, term: &Term, sample: &Sample, effort: &Effort) -> Evaluated {
        // Which of two threads comes first must not show on a meter.
        let side = self.0.get(term).filter(|_| effort.meter.is_none());
        let Some((side, projection)) = side.and_then(|side| Some((side, sample.projection(&side.variables)?))) else {
            return sample.evaluate(term, effort);
        };
        let values = || side.values.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (projection, effort.digits, effort.coverage);
        if let Some(known) = values().get(&key) {
            return known.clone();
        }
        let evaluated = sample.evaluate(term, effort);
        let mut values = values();
        if values.len() < MOST_VALUES && is_worth_keeping(&evaluated) {
            values.insert(key, evaluated.clone());
        }
        evaluated
    }
}

/// An error in the input points at one place, and equal sides stand at several.
fn is_worth_keeping(evaluated: &Evaluated) -> bool {
    match evaluated {
        Ok(evaluation) => evaluation.value.numbers().len() <= MOST_NUMBERS,
        Err(stop) => !matches!(stop.failure, Failure::Invalid(_) | Failure::TimedOut),
    }
}

#[cfg(test)]
mod tests {
    use ruincheck_crosscheck::Session;
    use ruincheck_eval::Value;
    use ruincheck_syntax::scope::Shape;
    use ruincheck_syntax::{Scope, SourceText};

    use super::*;
    use crate::sample::Binding;

    #[test]
    fn a_side_is_computed_again_only_where_its_own_parameters_or_the_digits_differ() {
        let scope = Scope::new(&[("x".into(), Shape::Scalar)], &[], &[]).unwrap();
        let term = scope.resolve(&scope.parse(&SourceText::at("x + x", 0)).unwrap()).unwrap();
        let (memory, session) = (Memory::of([&term]), Session::default());
        // Without any work to spend, only a value that is remembered can be had.
        let value = |x: i32, y: i32, digits, work| {
            let mut sample = Sample::default();
            sample.bind("x".into(), None, Binding::Known(Value::exact(x)));
            sample.bind("y".into(), None, Binding::Known(Value::exact(y)));
            let evaluation = memory.evaluate(&term, &sample, &Effort { work, ..session.effort(digits) }).ok()?;
            Some(evaluation.value.as_number()?.to_f64())
        };
        assert_eq!(value(3, 1, 10, 100), Some(6.0));
        assert_eq!([value(3, 2, 10, 0), value(4, 1, 10, 0), value(3, 1, 20, 0)], [Some(6.0), None, None]);
    }
}
