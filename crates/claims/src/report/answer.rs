//! What `eval` prints.

use ruincheck_crosscheck::Crosschecked;
use ruincheck_eval::Value;
use ruincheck_numeric::decimal::{Decimal, exact_text};
use ruincheck_numeric::{Basis, Estimate};
use ruincheck_syntax::Problem;
use serde_json::{Value as Json, json};

use super::json::{FORMAT_VERSION, pretty};
use super::methods::{self, QuantityRecord};
use super::terminal::{Palette, Tone, aligned, joined, printable};

/// A fraction with more bits than this tells a reader nothing.
const LONGEST_FRACTION_BITS: u32 = 400;

pub struct Answer {
    pub value: Option<Shown>,
    /// The digits that were aimed for.
    pub digits: u32,
    pub quantities: Vec<Crosschecked>,
    /// The expression in plain syntax, if it held LaTeX.
    pub read_as: Option<String>,
    /// Why there is no value, or none that is good enough.
    pub shortfall: Option<Problem>,
}

/// A value that can be printed, which laws and models cannot.
pub enum Shown {
    Number(Estimate),
    Infinite { negative: bool },
    Truth(bool),
    List(Vec<Self>),
}

pub(super) fn infinity(negative: bool) -> &'static str {
    if negative { "-inf" } else { "inf" }
}

impl Shown {
    pub fn of(value: &Value) -> Result<Self, &'static str> {
        match value {
            Value::Number(estimate) => Ok(Self::Number(estimate.clone())),
            Value::Infinite { negative } => Ok(Self::Infinite { negative: *negative }),
            Value::Truth(truth) => Ok(Self::Truth(*truth)),
            Value::List(entries) => entries.iter().map(Self::of).collect::<Result<_, _>>().map(Self::List),
            Value::Law(_) | Value::MixedPoisson(_) => {
                Err("a law has no value to print; ask for a quantity of it, such as mean(law)")
            }
            Value::Model(_) => Err("a model has no value to print; `ruincheck list` shows its quantities"),
        }
    }

    pub fn numbers(&self) -> Vec<&Estimate> {
        match self {
            Self::Number(estimate) => vec![estimate],
            Self::Infinite { .. } | Self::Truth(_) => Vec::new(),
            Self::List(entries) => entries.iter().flat_map(Self::numbers).collect(),
        }
    }

    fn basis(&self) -> Option<Basis> {
        self.numbers().into_iter().map(Estimate::basis).max()
    }

    /// An exact number in full, if the `digits` shown do not give it and it is short enough.
    fn fraction(&self, digits: u32) -> Option<String> {
        let Self::Number(estimate @ Estimate::Exact(exact)) = self else { return None };
        let is_short = exact.numer().significant_bits() + exact.denom().significant_bits() <= LONGEST_FRACTION_BITS;
        (is_short && Decimal::of(estimate, digits).error != "0").then(|| exact_text(exact))
    }

    fn text(&self, digits: u32) -> String {
        match self {
            Self::Number(estimate) => Decimal::of(estimate, digits).to_string(),
            Self::Infinite { negative } => infinity(*negative).into(),
            Self::Truth(truth) => truth.to_string(),
            Self::List(entries) => {
                let separator = if matches!(entries.first(), Some(Self::List(_))) { ",\n " } else { ", " };
                format!("[{}]", entries.iter().map(|entry| entry.text(digits)).collect::<Vec<_>>().join(separator))
            }
        }
    }

    /// The value and its error, in the same shape.
    fn json(&self, digits: u32) -> (Json, Json) {
        match self {
            Self::Number(estimate) => {
                let Decimal { value, error } = Decimal::of(estimate, digits);
                (value.into(), error.into())
            }
            Self::Infinite { negative } => (infinity(*negative).into(), "0".into()),
            Self::Truth(truth) => ((*truth).into(), "0".into()),
            Self::List(entries) => {
                let (values, errors): (Vec<_>, Vec<_>) = entries.iter().map(|entry| entry.json(digits)).unzip();
                (values.into(), errors.into())
            }
        }
    }
}

impl Answer {
    /// One more than was aimed for, so that rounding to text does not cost the last of them.
    fn shown_digits(&self) -> u32 {
        self.digits + 1
    }

    pub fn text(&self, palette: Palette) -> String {
        let digits = self.shown_digits();
        let mut lines = Vec::new();
        if let Some(value) = &self.value {
            let basis = match (value.fraction(digits), value.basis()) {
                (Some(fraction), _) => format!("  (exactly {fraction})"),
                (None, Some(basis)) => format!("  ({basis})"),
                (None, None) => String::new(),
            };
            lines.push(value.text(digits) + &basis);
        }
        lines.extend(self.read_as.iter().map(|reading| format!("read as {}", printable(reading))));
        for checked in &self.quantities {
            lines.extend((!lines.is_empty()).then(String::new));
            lines.push(palette.paint(Tone::Strong, &methods::caption(checked)));
            lines.extend(aligned(&methods::rows(checked, digits)).iter().map(|row| format!("  {row}")));
        }
        joined(lines)
    }

    pub fn json(&self) -> String {
        let digits = self.shown_digits();
        let (value, error) = self.value.as_ref().map(|value| value.json(digits)).unzip();
        let quantities: Vec<_> = self.quantities.iter().map(|checked| QuantityRecord::of(checked, digits)).collect();
        let mut record = json!({
            "format": FORMAT_VERSION,
            "ok": self.shortfall.is_none(),
            "value": value,
            "error": error,
            "basis": self.value.as_ref().and_then(Shown::basis).map(|basis| basis.to_string()),
            "exact": self.value.as_ref().and_then(|value| value.fraction(digits)),
            "read_as": self.read_as,
            "reason": self.shortfall.as_ref().map(|problem| &problem.message),
            "quantities": quantities,
        });
        if let Some(keys) = record.as_object_mut() {
            keys.retain(|_, value| !value.is_null());
        }
        pretty(&record)
    }
}
