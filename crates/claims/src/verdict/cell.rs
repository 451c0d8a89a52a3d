//! The true value of one cell, to the digits that its status needs.

use ruincheck_crosscheck::{Crosschecked, Effort};
use ruincheck_eval::{Stop, Value};
use ruincheck_numeric::{Estimate, Failure};
use ruincheck_syntax::Span;

use super::cost::falls_short;
use super::entries::flattened;
use super::frequencies::{LEVEL, PValue, p_value};
use super::point_verdict::{CheckedPoint, PointVerdict};
use super::proposition::Proposition;
use super::rounding::{Rounding, TIE_DIGITS};
use super::sampler::Sampler;
use crate::domain::Domain;
use crate::finding::{CellFinding, CellStatus, Extended};
use crate::sample::{Binding, Miss, Recipe, Sample};
use crate::subject::{Claim, Figures};
use crate::table::{Cell, Coordinate, Printed};

pub(crate) struct Examiner<'a> {
    pub claim: &'a Claim,
    pub figures: &'a Figures,
    pub domain: &'a Domain,
    pub rounding: Rounding<'a>,
}

pub(crate) struct Examined {
    pub finding: CellFinding,
    /// For a simulated frequency, whose status the whole table decides.
    pub(super) p_value: Option<PValue>,
    pub(super) failure: Option<(Failure, Span)>,
    pub quantities: Vec<Crosschecked>,
}

impl Examined {
    /// Whether the cell may pass. For a simulated frequency, the rest of the table has a say.
    pub(crate) fn may_pass(&self) -> bool {
        matches!(self.finding.status, CellStatus::Agrees | CellStatus::LastDigit)
            && self.p_value.is_none_or(|p| p.most * 100.0 >= LEVEL)
    }
}

impl<'a> Examiner<'a> {
    pub(crate) fn new(claim: &'a Claim, figures: &'a Figures, domain: &'a Domain) -> Self {
        Self { claim, figures, domain, rounding: Rounding::new(&figures.table, claim.tolerance.within.as_ref()) }
    }

    fn stop(&self, failure: Failure) -> Stop {
        Stop { failure, span: self.figures.of.expr.span, quantities: Vec::new() }
    }

    fn coordinates(&self, cell: &Cell) -> Sample {
        let mut sample = Sample::default();
        for (name, coordinate) in self.figures.table.parameters.iter().zip(&cell.at) {
            let binding = match coordinate {
                Coordinate::Number(number) => Binding::Known(Value::exact(number)),
                // A label, which nothing uses, has no term.
                Coordinate::Expression(text) => self
                    .figures
                    .coordinates
                    .get(text)
                    .cloned()
                    .map_or(Binding::Known(Value::List([].into())), Binding::Derived),
            };
            sample.bind(name.clone(), Some(coordinate.to_string()), binding);
        }
        sample
    }

    /// The cell's own parameters, and the claim's fixed ones.
    pub(crate) fn sample(&self, cell: &Cell, effort: &Effort) -> Result<Sample, Stop> {
        let mut sample = self.coordinates(cell);
        if let Err(Miss::Stopped(stop)) = sample.fill(self.domain, &Recipe::fill(0), effort) {
            return Err(stop);
        }
        if self.domain.assumptions.is_empty() {
            return Ok(sample);
        }
        let nothing = Proposition::All(Vec::new());
        match Sampler::new(&nothing, self.domain, &self.claim.tolerance, effort)
            .meets_assumptions(&sample, &effort.with_digits(1))
        {
            Ok(()) => Ok(sample),
            Err(Some(CheckedPoint { verdict: PointVerdict::NoValue(failure, span), quantities }))
                if !matches!(failure, Failure::Undefined(_)) =>
            {
                Err(Stop { failure, span, quantities })
            }
            Err(_) => Err(self.stop(Failure::unreached("the cell does not meet `assume`"))),
        }
    }

    pub(crate) fn examine(&self, cell: &Cell, effort: &Effort) -> Examined {
        let printed = cell.printed.as_ref().map(|printed| printed.text.clone()).unwrap_or_default();
        let at = self.coordinates(cell).at;
        let finding =
            CellFinding { at, printed, value: None, status: CellStatus::Missing, reason: None, span: cell.span };
        let mut examined = Examined { finding, p_value: None, failure: None, quantities: Vec::new() };
        if let Some(Err(stop)) = cell.printed.as_ref().map(|printed| self.decide(cell, printed, effort, &mut examined))
        {
            let exists = !matches!(stop.failure, Failure::Undefined(_));
            examined.finding.status = if exists { CellStatus::Inconclusive } else { CellStatus::Disagrees };
            examined.finding.reason =
                Some(format!("{}{}", if exists { "" } else { "there is no such value: " }, stop.failure));
            (examined.p_value, examined.failure, examined.quantities) =
                (None, Some((stop.failure, stop.span)), stop.quantities);
        }
        examined
    }

    fn first_digits(&self, printed: &Printed) -> u32 {
        let needed = self
            .figures
            .simulated
            .map_or_else(|| self.rounding.digits(printed) + 1.0, |paths| f64::from(paths).log10() / 2.0 + 1.0);
        (needed.ceil() as u32).max(3).max(self.claim.tolerance.digits.unwrap_or(0))
    }

    fn decide(&self, cell: &Cell, printed: &Printed, effort: &Effort, examined: &mut Examined) -> Result<(), Stop> {
        let sample = self.sample(cell, effort)?;
        let first = self.first_digits(printed);
        let mut open = None;
        for digits in [first, first + 3, first + TIE_DIGITS + 12] {
            let value;
            (value, examined.quantities) = match self.value(&sample, &effort.with_digits(digits)) {
                Err(Stop { failure: Failure::Unreached(_) | Failure::Invalid(_), .. }) if open.is_some() => break,
                outcome => outcome?,
            };
            examined.finding.value = Some(value.clone());
            examined.p_value = self.p_value(printed, &value)?;
            let status = match examined.p_value {
                Some(p) => (p.least >= LEVEL || p.most <= 2.0 * p.least || p.most < LEVEL * LEVEL)
                    .then_some(CellStatus::Agrees),
                None => self.rounding.status(printed, &value),
            };
            if let Some(status) = status {
                examined.finding.status = status;
                return Ok(());
            }
            open = Some(value);
            if falls_short(&examined.quantities, digits - 1) {
                break;
            }
        }
        (examined.finding.status, examined.finding.reason) = match open {
            _ if examined.p_value.is_some() => (CellStatus::Agrees, None),
            Some(value) if self.rounding.passes_either_way(printed, &value) => {
                (CellStatus::LastDigit, Some("the value lies too close to a half to tell how it rounds".into()))
            }
            _ => (CellStatus::Inconclusive, Some("the error of our value leaves it open".into())),
        };
        Ok(())
    }

    fn value(&self, sample: &Sample, effort: &Effort) -> Result<(Estimate, Vec<Crosschecked>), Stop> {
        let evaluation = sample.evaluate_to(&self.figures.of.term, effort)?;
        let numbers = flattened(&evaluation.value).ok().filter(|_| !matches!(evaluation.value, Value::Truth(_)));
        match numbers.as_deref() {
            Some([(_, Extended::Finite(value))]) => Ok((value.clone(), evaluation.quantities)),
            Some([(_, Extended::Infinite { .. })]) => Err(self.stop(Failure::undefined("it is infinite"))),
            _ => Err(self.stop(Failure::invalid("`of` must give a single number"))),
        }
    }

    fn p_value(&self, printed: &Printed, value: &Estimate) -> Result<Option<PValue>, Stop> {
        let Some(paths) = self.figures.simulated else { return Ok(None) };
        let ball = value.ball(64);
        if ball.is_negative() || (ball - 1).is_positive() {
            return Err(self.stop(Failure::invalid("with `simulated`, `of` must give a probability")));
        }
        Ok(Some(p_value(&printed.value, &self.rounding.slack_of_frequency(printed), paths, value)))
    }
}
