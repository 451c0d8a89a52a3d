//! Decides a proposition at one point, raising the precision as far as that helps.

use ruincheck_crosscheck::{Crosschecked, Effort};
use ruincheck_eval::{Stop, Value};
use ruincheck_numeric::{Failure, Magnitude};
use ruincheck_syntax::{Span, Term};

use super::comparison::{Comparison, Standing, compare};
use super::cost::{Cost, falls_short};
use super::entries::{Pair, pairs};
use super::memory::Memory;
use super::proposition::{Link, Proposition};
use crate::finding::{FailedRelation, Side};
use crate::sample::Sample;
use crate::subject::Tolerance;

#[derive(Clone, Debug)]
pub(crate) enum Ruling {
    Holds {
        /// The digits to which sides that must be equal were seen to be.
        digits: Option<f64>,
        margin: Option<Margin>,
    },
    /// With the margin by which it does.
    Fails(Vec<FailedRelation>, Option<Margin>),
    /// Both sides have values, which do not settle it.
    Undecided(String),
    NoValue(Failure, Span),
}

/// The distance between two sides, in powers of ten.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin {
    pub relative: f64,
    pub absolute: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Ruled {
    pub ruling: Ruling,
    pub quantities: Vec<Crosschecked>,
}

#[derive(Clone, Copy)]
pub(crate) struct Referee<'a> {
    pub tolerance: &'a Tolerance,
    pub cost: Cost,
    /// Its digits are the fewest that are worked to.
    pub effort: Effort<'a>,
    pub memory: Option<&'a Memory>,
}

/// A ruling at one precision.
struct Pass {
    ruled: Ruled,
    /// The precision up to which it is worth trying again.
    worth: u32,
    error: Magnitude,
}

impl From<Stop> for Ruled {
    fn from(stop: Stop) -> Self {
        Self { ruling: Ruling::NoValue(stop.failure, stop.span), quantities: stop.quantities }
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

impl Ruling {
    const TRUE: Self = Self::Holds { digits: None, margin: None };
    const FALSE: Self = Self::Fails(Vec::new(), None);

    /// Whether nothing else that is found can lead to a verdict.
    pub(crate) fn is_fatal(&self) -> bool {
        matches!(self, Self::NoValue(Failure::TimedOut | Failure::Disputed(_), _))
    }

    /// Whether it ends a survey.
    pub(super) fn is_decisive(&self) -> bool {
        self.fails() || self.is_fatal()
    }

    pub(crate) fn holds(&self) -> bool {
        matches!(self, Self::Holds { .. })
    }

    pub(crate) fn fails(&self) -> bool {
        matches!(self, Self::Fails(..))
    }

    fn and(self, next: Self) -> Self {
        match (self, next) {
            (Self::Holds { digits: a, margin: m }, Self::Holds { digits: b, margin: n }) => {
                Self::Holds { digits: a.into_iter().chain(b).reduce(f64::min), margin: Margin::least(m, n) }
            }
            (Self::Holds { .. }, next) | (_, next @ Self::Fails(..)) => next,
            (first, next) => {
                if next.is_fatal() {
                    next
                } else {
                    first
                }
            }
        }
    }

    fn or(self, next: Self) -> Self {
        match (self, next) {
            (Self::Fails(a, m), Self::Fails(b, n)) => Self::Fails([a, b].concat(), Margin::least(m, n)),
            (Self::Fails(..), next) | (_, next @ Self::Holds { .. }) => next,
            (first, next) => {
                if next.is_fatal() {
                    next
                } else {
                    first
                }
            }
        }
    }

    /// Joins rulings with `or` (if `any`) or `and`, and stops at the first that settles the whole.
    fn joined(any: bool, rulings: impl Iterator<Item = Self>) -> Self {
        let mut whole = if any { Self::FALSE } else { Self::TRUE };
        for ruling in rulings {
            whole = if any { whole.or(ruling) } else { whole.and(ruling) };
            if whole.is_fatal() || if any { whole.holds() } else { whole.fails() } {
                break;
            }
        }
        whole
    }
}

impl Referee<'_> {
    pub(crate) fn rule(&self, proposition: &Proposition, sample: &Sample) -> Ruled {
        match proposition {
            Proposition::All(parts) | Proposition::Any(parts) => {
                let mut quantities = Vec::new();
                let rulings = parts.iter().map(|part| self.rule(part, sample)).map(|ruled| {
                    quantities.extend(ruled.quantities);
                    ruled.ruling
                });
                let ruling = Ruling::joined(matches!(proposition, Proposition::Any(_)), rulings);
                Ruled { ruling, quantities }
            }
            Proposition::Link(link) => self.link(link, sample),
            Proposition::Branch(test, parts) => match self.truth(test, sample) {
                Ok((passed, _)) => self.rule(&parts[usize::from(!passed)], sample),
                Err(stop) => stop.into(),
            },
            Proposition::Plain(term, claimed) => match self.truth(term, sample) {
                Ok((truth, quantities)) => {
                    Ruled { ruling: if truth == *claimed { Ruling::TRUE } else { Ruling::FALSE }, quantities }
                }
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

    fn link(&self, link: &Link, sample: &Sample) -> Ruled {
        let full = self.tolerance.aim() + 2;
        let first = if link.is_equality() || self.cost == Cost::Light { full } else { full.min(4) };
        let mut digits = first.max(self.effort.digits);
        let mut pass = self.pass(link, sample, digits);
        while digits < pass.worth && !(digits >= full && falls_short(&pass.ruled.quantities, digits.min(20) - 2)) {
            let was_full = digits >= full;
            digits = if was_full { (2 * digits + 8).min(pass.worth.max(2 * full + 8)) } else { (2 * digits).min(full) };
            let next = self.pass(link, sample, digits);
            let gained = !pass.error.is_finite() || next.error.times_power_of_two(8) < pass.error;
            let has_value = |pass: &Pass| !matches!(pass.ruled.ruling, Ruling::NoValue(..));
            // A budget that runs out at more digits takes nothing from what fewer have shown.
            if has_value(&pass)
                && matches!(next.ruled.ruling, Ruling::NoValue(Failure::Unreached(_) | Failure::Invalid(_), _))
            {
                break;
            }
            pass = next;
            if was_full && !gained {
                break;
            }
        }
        pass.ruled
    }

    fn pass(&self, link: &Link, sample: &Sample, digits: u32) -> Pass {
        self.try_pass(link, sample, digits).unwrap_or_else(|stop| {
            let worth = if matches!(stop.failure, Failure::Imprecise(_)) { self.cost.deepest() / 3 } else { 0 };
            Pass { ruled: stop.into(), worth, error: Magnitude::INFINITE }
        })
    }

    fn try_pass(&self, link: &Link, sample: &Sample, digits: u32) -> Result<Pass, Stop> {
        let effort = self.effort.with_digits(digits);
        let evaluate = |side| match self.memory {
            Some(memory) => memory.evaluate(side, sample, &effort),
            None => sample.evaluate(side, &effort),
        };
        let (left, right) = (evaluate(&link.left)?, evaluate(&link.right)?);
        let entries = pairs(&left.value, &right.value).map_err(|cause| Stop {
            failure: Failure::Invalid(cause),
            span: link.left.span.through(link.right.span),
            quantities: Vec::new(),
        })?;
        let scale = left.scale.max(right.scale);
        let (mut worth, mut error) = (0, Magnitude::ZERO);
        let rulings = entries.into_iter().map(|pair| {
            let comparison = compare(&pair.left, link.test, &pair.right, scale, self.tolerance);
            let entry_worth = self.worth(link, comparison.standing);
            if entry_worth > 0 {
                (worth, error) = (worth.max(entry_worth), error.max(comparison.error));
            }
            self.ruling(link, pair, &comparison)
        });
        let ruling = Ruling::joined(link.any_entry, rulings);
        let is_settled = ruling.fails() || link.any_entry && ruling.holds();
        let ruled = Ruled { ruling, quantities: [left.quantities, right.quantities].concat() };
        Ok(Pass { ruled, worth: if is_settled { 0 } else { worth }, error })
    }

    /// The precision up to which more digits might change this standing, at a fair price.
    fn worth(&self, link: &Link, standing: Standing) -> u32 {
        let aim = self.tolerance.aim();
        match standing {
            Standing::Tied { digits, .. } if digits < f64::from(aim) => self.cost.deepest() + aim,
            // Most such sides are equal, and quadrature to hundreds of digits takes minutes to say so.
            Standing::Tied { .. } if link.test.is_strict() => self.cost.deepest() / 3 + aim,
            // What cancels to nothing at these digits may leave something at more.
            Standing::Tied { at_zero: true, .. } if self.tolerance.digits.is_none() => {
                self.cost.deepest().min(1000) / 6
            }
            _ => 0,
        }
    }

    fn ruling(&self, link: &Link, pair: Pair, comparison: &Comparison) -> Ruling {
        let (aim, need) = (f64::from(self.tolerance.aim()), self.tolerance.need());
        match comparison.standing {
            Standing::Holds if link.is_equality() => Ruling::Holds { digits: Some(aim), margin: None },
            Standing::Holds => Ruling::Holds { digits: None, margin: Margin::of(comparison) },
            Standing::Fails => {
                let failure = FailedRelation {
                    left: Side { span: link.left.span, value: pair.left },
                    relation: link.test.relation(),
                    right: Side { span: link.right.span, value: pair.right },
                    entry: pair.entry,
                };
                Ruling::Fails(vec![failure], Margin::of(comparison))
            }
            Standing::Tied { digits, .. } if digits < f64::from(need) => Ruling::Undecided(format!(
                "the sides can be compared to only {} digits, and {need} are needed unless the claim sets fewer `digits`",
                digits.floor()
            )),
            Standing::Tied { digits, .. } if link.test.is_strict() => Ruling::Undecided(format!(
                "the sides agree to {} digits, which does not settle `{}`",
                digits.min(aim).floor(),
                link.test.relation().symbol()
            )),
            Standing::Tied { digits, .. } => {
                Ruling::Holds { digits: link.is_equality().then_some(digits.min(aim)), margin: None }
            }
        }
    }
}
