//! Comparisons and logic with three values: what the errors leave undecided is `Imprecise`.

use std::cmp::Ordering;

use ruincheck_numeric::{Basis, Failure, Outcome};
use ruincheck_syntax::{Relation, Term};

use super::{At, End, Evaluated, Evaluator, Operand, Stop};

/// A truth, and the basis of the numbers that decided it.
type Decision = (bool, Basis);

impl Evaluator<'_> {
    pub(super) fn truth(&self, term: &Term) -> Evaluated<Decision> {
        match self.eval(term)? {
            Operand::Truth(truth, basis) => Ok((truth, basis)),
            other => Err(other.mismatch("a condition")).at(term.span),
        }
    }

    /// `or` when `decisive` is true, and `and` when it is false.
    pub(super) fn connect(&self, decisive: bool, left: &Term, right: &Term) -> Evaluated<Operand> {
        settle(decisive, [left, right].into_iter().map(|side| self.truth(side)))
    }

    pub(super) fn chain(&self, first: &Term, links: &[(Relation, Term)]) -> Evaluated<Operand> {
        let mut left = (self.eval(first), first.span);
        let decisions = links.iter().map(|(relation, term)| {
            let (before, span) = (left.0.clone()?, left.1);
            left = (self.eval(term), term.span);
            relate(*relation, &before, left.0.as_ref().map_err(Stop::clone)?).at(span.through(term.span))
        });
        settle(false, decisions)
    }

    /// Where the test is undecided, the value is the hull of both branches.
    pub(super) fn choose(&self, [test, yes, no]: &[Term; 3]) -> Evaluated<Operand> {
        let doubt = match self.truth(test) {
            Ok((truth, basis)) => {
                self.ledger.tracer.note_branch(test.span, truth.into());
                return Ok(self.eval(if truth { yes } else { no })?.resting_on(basis, self.precision));
            }
            Err(stop) if stop.failure == undecided() => stop,
            Err(stop) => return Err(stop),
        };
        self.ledger.tracer.note_jump();
        let branch =
            |term| self.eval(term).map_err(|stop| if stop.failure == Failure::TimedOut { stop } else { doubt.clone() });
        let hull = branch(yes)?.zip(&branch(no)?, &mut |a, b| match a.is_same(b) {
            true => Ok(a.clone()),
            false => Ok(a.number()?.hull(b.number()?).into()),
        });
        hull.map_err(|_| doubt.clone())
    }
}

fn undecided() -> Failure {
    Failure::imprecise("the two sides cannot be told apart")
}

/// Stops at the first decision that is `decisive`, even after one that is undecided.
fn settle(decisive: bool, decisions: impl Iterator<Item = Evaluated<Decision>>) -> Evaluated<Operand> {
    let (mut doubt, mut weakest) = (None, Basis::Exact);
    for decision in decisions {
        match decision {
            Ok((truth, basis)) if truth == decisive => return Ok(Operand::Truth(truth, basis)),
            Ok((_, basis)) => weakest = weakest.max(basis),
            Err(stop) if stop.is_imprecise() => doubt = doubt.or(Some(stop)),
            // An undecided guard may have been meant to keep this from being computed.
            Err(stop) => return Err(doubt.filter(|_| stop.failure != Failure::TimedOut).unwrap_or(stop)),
        }
    }
    doubt.map_or(Ok(Operand::Truth(!decisive, weakest)), Err)
}

/// Lists compare entry by entry, and `!=` is the negation of `==`.
fn relate(relation: Relation, left: &Operand, right: &Operand) -> Outcome<Decision> {
    if relation == Relation::NotEqual {
        return relate(Relation::Equal, left, right).map(|(truth, basis)| (!truth, basis));
    }
    let (mut all, mut weakest) = (Some(true), Basis::Exact);
    let mut visit = |a: &Operand, b: &Operand| {
        match relate_entries(relation, a, b)? {
            Some((truth, basis)) => (all, weakest) = (if truth { all } else { Some(false) }, weakest.max(basis)),
            None => all = all.filter(|truth| !truth),
        }
        Ok(Operand::Truth(true, Basis::Exact))
    };
    match (left, right) {
        (Operand::List(_), Operand::Number(_)) => left.map(&|_| Ok(right.clone()))?.zip(left, &mut |b, a| visit(a, b)),
        (Operand::Number(_), Operand::List(_)) => right.map(&|_| Ok(left.clone()))?.zip(right, &mut visit),
        _ => left.zip(right, &mut visit),
    }?;
    all.map(|truth| (truth, weakest)).ok_or_else(undecided)
}

fn relate_entries(relation: Relation, left: &Operand, right: &Operand) -> Outcome<Option<Decision>> {
    if let (Relation::Equal, Operand::Truth(a, one), Operand::Truth(b, another)) = (relation, left, right) {
        return Ok(Some((a == b, *one.max(another))));
    }
    let (left, right) = (left.end()?, right.end()?);
    let basis = |end: &End| if let End::Finite(number) = end { number.basis() } else { Basis::Exact };
    if relation == Relation::About {
        return Err(Failure::invalid("`~=` can only be the relation of a claim that has `within`"));
    }
    let truth = left.compare(&right).and_then(|order| holds(relation, order));
    Ok(truth.map(|truth| (truth, basis(&left).max(basis(&right)))))
}

/// Whether two sides in this order stand in the relation. An order does not tell that of `~=`.
pub(super) fn holds(relation: Relation, order: Ordering) -> Option<bool> {
    Some(match relation {
        Relation::Equal => order.is_eq(),
        Relation::NotEqual => order.is_ne(),
        Relation::Less => order.is_lt(),
        Relation::AtMost => order.is_le(),
        Relation::Greater => order.is_gt(),
        Relation::AtLeast => order.is_ge(),
        Relation::About => return None,
    })
}
