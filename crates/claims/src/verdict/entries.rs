//! Lines up the entries of two sides that may be lists or matrices.

use ruincheck_eval::Value;
use ruincheck_numeric::Estimate;

use crate::finding::Extended;

pub(super) struct Pair {
    /// Counted from 1, and empty for two numbers.
    pub(super) entry: Vec<usize>,
    pub(super) left: Extended,
    pub(super) right: Extended,
}

/// The numbers of a value, row by row, each with its place.
pub(crate) fn flattened(value: &Value) -> Result<Vec<(Vec<usize>, Extended)>, String> {
    let single = |number| Ok(vec![(Vec::new(), number)]);
    match value {
        Value::Number(number) => single(Extended::Finite(number.clone())),
        Value::Infinite { negative } => single(Extended::Infinite { negative: *negative }),
        Value::Truth(truth) => single(Extended::Finite(Estimate::exact(u8::from(*truth)))),
        Value::List(entries) => {
            let mut numbers = Vec::new();
            for (index, entry) in entries.iter().enumerate() {
                let placed = |(place, number): (Vec<usize>, _)| ([&[index + 1], &place[..]].concat(), number);
                numbers.extend(flattened(entry)?.into_iter().map(placed));
            }
            Ok(numbers)
        }
        _ => Err("only numbers, lists and matrices can be compared, not laws or models".into()),
    }
}

/// A number is held against each entry, and a list matches a matrix of one row or one column.
pub(super) fn pairs(left: &Value, right: &Value) -> Result<Vec<Pair>, String> {
    if matches!(left, Value::Truth(_)) != matches!(right, Value::Truth(_)) {
        return Err("a truth value cannot be compared with a number".into());
    }
    let (left, right) = (flattened(left)?, flattened(right)?);
    let size = |side: &[(Vec<usize>, Extended)]| side.last().map_or(vec![0], |last| last.0.clone());
    let (left_size, right_size) = (size(&left), size(&right));
    let without_ones = |size: &[usize]| size.iter().copied().filter(|&length| length != 1).collect::<Vec<_>>();
    let same_depth = left_size.len() == right_size.len();
    let fits = if same_depth { left_size == right_size } else { without_ones(&left_size) == without_ones(&right_size) };
    let in_step = || left.iter().zip(&right).all(|(a, b)| !same_depth || a.0 == b.0);
    let count = match (left_size.is_empty(), right_size.is_empty()) {
        (true, _) => right.len(),
        (_, true) => left.len(),
        _ if fits && left.len() == right.len() && in_step() => left.len(),
        _ if fits => return Err("the rows of the sides differ in length".into()),
        _ => {
            let shown = |size: &[usize]| size.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ");
            return Err(format!("the sides differ in size: {} against {}", shown(&left_size), shown(&right_size)));
        }
    };
    let pair = |index: usize| {
        let (a, b) = (&left[index % left.len()], &right[index % right.len()]);
        Pair { entry: if a.0.is_empty() { b.0.clone() } else { a.0.clone() }, left: a.1.clone(), right: b.1.clone() }
    };
    Ok((0..count).map(pair).collect())
}
