//! The check of a claim's declared units.

#[cfg(test)]
mod tests;

use ruincheck_eval::units::{Inference, Unit};
use ruincheck_syntax::{Problem, Term};

use super::domain::{Domain, Parameter, Range};

/// The places where units do not fit, in statements or in steps that must share a unit. A declared
/// unit that cannot be read is an error.
pub(crate) fn mismatches(terms: &[&Term], domain: &Domain) -> Result<Vec<Problem>, Problem> {
    if domain.parameters.iter().all(|parameter| parameter.unit.is_none()) {
        return Ok(Vec::new());
    }
    let mut inference = Inference::default();
    for parameter in &domain.parameters {
        declare(&mut inference, parameter)?;
    }
    inference.measure_alike(terms.iter().copied(), "another step has");
    for assumption in &domain.assumptions {
        inference.measure(assumption);
    }
    Ok(inference.into_mismatches())
}

/// A parameter shares its unit with its bounds and values.
fn declare(inference: &mut Inference, parameter: &Parameter) -> Result<(), Problem> {
    let unit = match (&parameter.unit, &parameter.range) {
        (Some(written), _) => Unit::read(written)?,
        (None, Range::Weights { .. }) => Unit::ONE,
        (None, _) => inference.unknown(),
    };
    let values: Vec<&Term> = match &parameter.range {
        Range::Fixed(term) => vec![term],
        Range::OneOf(options) => options.iter().map(|option| &option.1).collect(),
        Range::Number(interval) | Range::List { entries: interval, .. } | Range::Generator { rates: interval, .. } => {
            vec![&interval.low.term, &interval.high.term]
        }
        Range::Weights { .. } => Vec::new(),
    };
    for value in values {
        let measure = inference.measure(value);
        inference.require(&measure, &unit, value.span, &format!("`{}` has", parameter.name));
    }
    inference.declare(&parameter.name, unit);
    Ok(())
}
