//! Decides a proposition at one point, raising the precision as far as that helps.

use ruincheck_crosscheck::{Crosschecked, Effort};
use ruincheck_eval::{Evaluation, Stop, Value};
use ruincheck_numeric::{Failure, Magnitude};
use ruincheck_syntax::{Span, Term};

use super::comparison::{Comparison, Standing, compare};
use super::cost::{Cost, falls_short};
use super::divergence::without_value;
use super::entries::{Pair, pairs};
use super::memory::Memory;
use super::proposition::{Link, Proposition};
use crate::finding::FailedRelation;
use crate::sample::Sample;
use crate::subject::Tolerance;

#[derive(Clone, Debug)]
pub(crate) enum PointVerdict {
    Holds {
        /// The digits to which sides that must be equal were seen to be.
        digits: Option<f64>,
        margin: Option<Margin>,
        /// The most that the sides can differ by, if neither can be told from 0.
        bound_at_zero: Option<Magnitude>,
    },
    /// With the margin by which it does.
    Fails(Vec<FailedRelation>, Option<Margin>),
    /// It fails because a side diverges, or has no value while the other has one. That refutes a
    /// claim only if it is so on a piece of the domain.
    Singular(Box<Singularity>),
    /// Both sides have values, which do not settle it.
    Undecided(String),
    NoValue(Failure, Span),
}

#[derive(Clone, Debug)]
pub(crate) struct Singularity {
    pub(crate) relation: FailedRelation,
    /// Why a side has no finite value, and at which part. `Invalid` is for a parameter that is out of range.
    pub(crate) failure: Failure,
    pub(crate) span: Span,
}

/// The distance between two sides, in powers of ten.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin {
    pub relative: f64,
    pub absolute: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct CheckedPoint {
    pub verdict: PointVerdict,
    pub quantities: Vec<Crosschecked>,
}

#[derive(Clone, Copy)]
pub(crate) struct PointChecker<'a> {
    pub tolerance: &'a Tolerance,
    pub cost: Cost,
    /// Its digits are the fewest that are worked to.
    pub effort: Effort<'a>,
    pub memory: Option<&'a Memory>,
}

/// A verdict at one precision.
struct Pass {
    checked: CheckedPoint,
    /// The precision up to which it is worth trying again.
    worth: u32,
    error: Magnitude,
}

impl From<Stop> for CheckedPoint {
    fn from(stop: Stop) -> Self {
        Self { verdict: PointVerdict::NoValue(stop.failure, stop.span), quantities: stop.quantities }
    }
}

impl Margin {
    fn of(comparison: &Comparison) -> Option<Self> {
        let absolute = comparison.gap.log10();
        let relative = absolute - comparison.scale.log10();
        relative.is_finite().then_some(Self { relative, absolute })
    }

    fn least(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        let both =
            |(a, b): (Self, Self)| Self { relative: a.relative.min(b.relative), absolute: a.absolute.min(b.absolute) };
        a.zip(b).map(both).or(a).or(b)
    }
}

impl PointVerdict {
    pub(super) const TRUE: Self = Self::Holds { digits: None, margin: None, bound_at_zero: None };
    const FALSE: Self = Self::Fails(Vec::new(), None);

    /// Whether nothing else that is found can lead to a verdict.
    pub(crate) fn is_fatal(&self) -> bool {
        matches!(self, Self::NoValue(Failure::TimedOut | Failure::Disputed(_), _))
    }

    /// Whether it ends the search of a domain.
    pub(super) fn is_decisive(&self) -> bool {
        self.fails() || self.is_fatal()
    }

    pub(crate) fn holds(&self) -> bool {
        matches!(self, Self::Holds { .. })
    }

    pub(crate) fn fails(&self) -> bool {
        matches!(self, Self::Fails(..))
    }

    pub(crate) fn singularity(&self) -> Option<&Singularity> {
        match self {
            Self::Singular(singularity) => Some(singularity),
            _ => None,
        }
    }

    /// Why a side has no value, and at which part.
    pub(super) fn failure(&self) -> Option<(&Failure, Span)> {
        match self {
            Self::NoValue(failure, span) => Some((failure, *span)),
            _ => self.singularity().map(|singularity| (&singularity.failure, singularity.span)),
        }
    }

    pub(crate) fn is_undefined(&self) -> bool {
        matches!(self.failure(), Some((Failure::Undefined(_) | Failure::Invalid(_), _)))
    }

    fn and(self, next: Self) -> Self {
        match (self, next) {
            (
                Self::Holds { digits: a, margin: m, bound_at_zero: x },
                Self::Holds { digits: b, margin: n, bound_at_zero: y },
            ) => Self::Holds {
                digits: a.into_iter().chain(b).reduce(f64::min),
                margin: Margin::least(m, n),
                bound_at_zero: x.into_iter().chain(y).reduce(Magnitude::max),
            },
            (Self::Holds { .. }, next) | (_, next @ Self::Fails(..)) => next,
            (_, next) if next.is_fatal() => next,
            (first @ Self::NoValue(..), next @ Self::Singular(_)) if first.is_undefined() => next,
            (first, _) => first,
        }
    }

    fn or(self, next: Self) -> Self {
        match (self, next) {
            (Self::Fails(a, m), Self::Fails(b, n)) => Self::Fails([a, b].concat(), Margin::least(m, n)),
            (Self::Fails(..), next) | (_, next @ Self::Holds { .. }) => next,
            (Self::Singular(_), next @ (Self::Undecided(_) | Self::NoValue(..))) => next,
            (_, next) if next.is_fatal() => next,
            (first, _) => first,
        }
    }

    /// Joins verdicts with `or` (if `any`) or `and`, and stops at the first that settles the whole.
    fn joined(any: bool, verdicts: impl Iterator<Item = Self>) -> Self {
        let mut whole = if any { Self::FALSE } else { Self::TRUE };
        for verdict in verdicts {
            whole = if any { whole.or(verdict) } else { whole.and(verdict) };
            if whole.is_fatal() || if any { whole.holds() } else { whole.fails() } {
                break;
            }
        }
        whole
    }
}

impl PointChecker<'_> {
    pub(crate) fn check(&self, proposition: &Proposition, sample: &Sample) -> CheckedPoint {
        match proposition {
            Proposition::All(parts) | Proposition::Any(parts) => {
                let mut quantities = Vec::new();
                let verdicts = parts.iter().map(|part| self.check(part, sample)).map(|checked| {
                    quantities.extend(checked.quantities);
                    checked.verdict
                });
                let verdict = PointVerdict::joined(matches!(proposition, Proposition::Any(_)), verdicts);
                CheckedPoint { verdict, quantities }
            }
            Proposition::Link(link) => self.link(link, sample),
            Proposition::Branch(test, parts) => match self.truth(test, sample) {
                Ok((passed, _)) => self.check(&parts[usize::from(!passed)], sample),
                Err(stop) => stop.into(),
            },
            Proposition::Plain(term, claimed) => match self.truth(term, sample) {
                Ok((truth, quantities)) => CheckedPoint {
                    verdict: if truth == *claimed { PointVerdict::TRUE } else { PointVerdict::FALSE },
                    quantities,
                },
                Err(stop) => stop.into(),
            },
        }
    }

    fn truth(&self, term: &Term, sample: &Sample) -> Result<(bool, Vec<Crosschecked>), Stop> {
        let evaluation = sample.evaluate_to(term, &self.effort.with_digits(self.effort.digits.max(8)))?;
        match evaluation.value {
            Value::Truth(truth) => Ok((truth, evaluation.quantities)),
            _ => Err(Stop {
                failure: Failure::invalid("this is not a relation such as `a == b` or `a < b`"),
                span: term.span,
                quantities: Vec::new(),
            }),
        }
    }

    fn link(&self, link: &Link, sample: &Sample) -> CheckedPoint {
        let full = self.tolerance.aim() + 2;
        let first = if link.is_equality() || self.cost == Cost::Light { full } else { full.min(4) };
        let mut digits = first.max(self.effort.digits);
        let mut pass = self.pass(link, sample, digits);
        while digits < pass.worth && !(digits >= full && falls_short(&pass.checked.quantities, digits.min(20) - 2)) {
            let was_full = digits >= full;
            digits = if was_full { (2 * digits + 8).min(pass.worth.max(2 * full + 8)) } else { (2 * digits).min(full) };
            let next = self.pass(link, sample, digits);
            let gained = !pass.error.is_finite() || next.error.times_power_of_two(8) < pass.error;
            let has_value = |pass: &Pass| !matches!(pass.checked.verdict, PointVerdict::NoValue(..));
            // A budget that runs out at more digits takes nothing from what fewer have shown.
            if has_value(&pass)
                && matches!(next.checked.verdict, PointVerdict::NoValue(Failure::Unreached(_) | Failure::Invalid(_), _))
            {
                break;
            }
            pass = next;
            if was_full && !gained {
                break;
            }
        }
        pass.checked
    }

    fn pass(&self, link: &Link, sample: &Sample, digits: u32) -> Pass {
        self.try_pass(link, sample, digits).unwrap_or_else(|stop| {
            let worth = if matches!(stop.failure, Failure::Imprecise(_)) { self.cost.deepest() / 3 } else { 0 };
            Pass { checked: stop.into(), worth, error: Magnitude::INFINITE }
        })
    }

    fn try_pass(&self, link: &Link, sample: &Sample, digits: u32) -> Result<Pass, Stop> {
        let effort = self.effort.with_digits(digits);
        let evaluate = |side| match self.memory {
            Some(memory) => memory.evaluate(side, sample, &effort),
            None => sample.evaluate(side, &effort),
        };
        let left = match evaluate(&link.left) {
            Err(stop) if !stop.rules_out_value() => return Err(stop),
            left => left,
        };
        match (left, evaluate(&link.right)) {
            (Ok(left), Ok(right)) => self.compared(link, left, right),
            (left, right) => {
                let checked = without_value(link, [left, right], self.tolerance)?;
                Ok(Pass { checked, worth: 0, error: Magnitude::INFINITE })
            }
        }
    }

    fn compared(&self, link: &Link, left: Evaluation, right: Evaluation) -> Result<Pass, Stop> {
        let entries = pairs(&left.value, &right.value).map_err(|cause| Stop {
            failure: Failure::Invalid(cause),
            span: link.left.span.through(link.right.span),
            quantities: Vec::new(),
        })?;
        let scale = left.scale.max(right.scale);
        let (mut worth, mut error) = (0, Magnitude::ZERO);
        let verdicts = entries.into_iter().map(|pair| {
            let comparison = compare(&pair.left, link.test, &pair.right, scale, self.tolerance);
            let entry_worth = self.worth(link, comparison.standing);
            if entry_worth > 0 {
                (worth, error) = (worth.max(entry_worth), error.max(comparison.error));
            }
            self.verdict(link, pair, &comparison)
        });
        let verdict = PointVerdict::joined(link.any_entry, verdicts);
        let is_settled = verdict.fails() || link.any_entry && verdict.holds();
        let checked = CheckedPoint { verdict, quantities: [left.quantities, right.quantities].concat() };
        Ok(Pass { checked, worth: if is_settled { 0 } else { worth }, error })
    }

    /// The precision up to which more digits might change this standing, at a fair price.
    fn worth(&self, link: &Link, standing: Standing) -> u32 {
        let aim = self.tolerance.aim();
        match standing {
            Standing::Tied { digits, .. } if digits < f64::from(aim) => self.cost.deepest() + aim,
            Standing::Tied { at_zero: true, .. } if link.test.is_approximate() => self.cost.deepest() + aim,
            // Most such sides are equal, and quadrature to hundreds of digits takes minutes to say so.
            Standing::Tied { .. } if link.test.is_strict() => self.cost.deepest() / 3 + aim,
            // What cancels to nothing at these digits may leave something at more.
            Standing::Tied { at_zero: true, .. } if self.tolerance.digits.is_none() => {
                self.cost.deepest().min(1000) / 6
            }
            _ => 0,
        }
    }

    fn verdict(&self, link: &Link, pair: Pair, comparison: &Comparison) -> PointVerdict {
        let (aim, need) = (f64::from(self.tolerance.aim()), self.tolerance.need());
        match comparison.standing {
            Standing::Holds if link.is_equality() => {
                PointVerdict::Holds { digits: Some(aim), margin: None, bound_at_zero: None }
            }
            Standing::Holds => {
                PointVerdict::Holds { digits: None, margin: Margin::of(comparison), bound_at_zero: None }
            }
            Standing::Fails => {
                let failure = FailedRelation { entry: pair.entry, ..link.failed([Some(pair.left), Some(pair.right)]) };
                PointVerdict::Fails(vec![failure], Margin::of(comparison))
            }
            Standing::Tied { at_zero: true, .. } if link.test.is_approximate() => {
                let cause = "a side has no significant digit, so it cannot be held to a relative `within`; \
                             an absolute one, such as \"1e-9\", can";
                PointVerdict::NoValue(Failure::imprecise(cause), link.left.span.through(link.right.span))
            }
            Standing::Tied { digits, .. } if digits < f64::from(need) => PointVerdict::Undecided(format!(
                "the sides can be compared to only {} digits, and {need} are needed unless the claim sets fewer `digits`",
                digits.floor()
            )),
            Standing::Tied { digits, .. } if link.test.is_strict() => PointVerdict::Undecided(format!(
                "the sides agree to {} digits, which does not settle `{}`",
                digits.min(aim).floor(),
                link.test.relation().symbol()
            )),
            Standing::Tied { digits, at_zero } => PointVerdict::Holds {
                digits: link.is_equality().then_some(digits.min(aim)),
                margin: None,
                bound_at_zero: Some(comparison.gap).filter(|gap| at_zero && !gap.is_zero()),
            },
        }
    }
}
