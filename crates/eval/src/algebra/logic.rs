//! Conditions: those that the domain decides, those that it leaves open, and assumptions.

use ruincheck_syntax::{Operator, Relation, Term};

use super::signs::Signs;
use super::value::Head;
use super::{Algebra, Bindings, Formula, Symbolic};

impl Symbolic {
    /// The opposite condition.
    pub(super) fn denied(&self) -> Option<Self> {
        match self {
            Self::Truth(truth) => Some(Self::Truth(!truth)),
            Self::Object(Head::Sign(signs), gap) => Some(Self::Object(Head::Sign(signs.complement()), gap.clone())),
            Self::Object(Head::Operator(operator), parts) => {
                let dual = if *operator == Operator::And { Operator::Or } else { Operator::And };
                Self::connected(dual, parts.iter().map(Self::denied))
            }
            _ => None,
        }
    }

    /// Joins conditions by `and` or `or`, and looks at none after one that decides.
    pub(super) fn connected(operator: Operator, conditions: impl Iterator<Item = Option<Self>>) -> Option<Self> {
        let decisive = operator == Operator::Or;
        let mut open = Vec::new();
        for condition in conditions {
            match condition? {
                Self::Truth(truth) if truth == decisive => return Some(Self::Truth(truth)),
                Self::Truth(_) => {}
                condition => open.push(condition),
            }
        }
        match open.len() {
            0 => Some(Self::Truth(!decisive)),
            1 => open.pop(),
            _ => Self::object(Head::Operator(operator), open),
        }
    }
}

impl Algebra<'_> {
    pub(super) fn chain(&self, first: &Term, links: &[(Relation, Term)], bindings: &Bindings) -> Option<Symbolic> {
        let mut left = self.expand(first, bindings)?;
        let conditions = links.iter().map(|(relation, term)| {
            let before = std::mem::replace(&mut left, self.expand(term, bindings)?);
            self.relate(*relation, &before, &left)
        });
        Symbolic::connected(Operator::And, conditions)
    }

    pub(super) fn relate(&self, relation: Relation, left: &Symbolic, right: &Symbolic) -> Option<Symbolic> {
        use Symbolic::{Infinite, List, Number};
        let wanted = Signs::satisfying(relation)?;
        let all = |pairs: &mut dyn Iterator<Item = (&Symbolic, &Symbolic)>| {
            Symbolic::connected(Operator::And, pairs.map(|(a, b)| self.relate(relation, a, b)))
        };
        let beyond =
            |above: bool| Symbolic::Truth(if above { Signs::POSITIVE } else { Signs::NEGATIVE }.within(wanted));
        match (left, right) {
            _ if relation == Relation::NotEqual => self.relate(Relation::Equal, left, right)?.denied(),
            (List(a), List(b)) if a.len() == b.len() => all(&mut a.iter().zip(b.iter())),
            (List(entries), Number(_)) => all(&mut entries.iter().map(|entry| (entry, right))),
            (Number(_), List(entries)) => all(&mut entries.iter().map(|entry| (left, entry))),
            (Infinite { negative }, Number(_)) => Some(beyond(!negative)),
            (Number(_), Infinite { negative }) => Some(beyond(*negative)),
            (Number(a), Number(b)) => {
                let gap = self.subtract(a, b)?;
                let signs = self.signs(&gap);
                if signs.within(wanted) || signs.within(wanted.complement()) {
                    return Some(Symbolic::Truth(signs.within(wanted)));
                }
                self.undecided.borrow_mut().push(gap.clone());
                Symbolic::object(Head::Sign(wanted), [gap.into()])
            }
            _ => None,
        }
    }

    pub(super) fn choose(&self, [test, yes, no]: &[Term; 3], bindings: &Bindings) -> Option<Symbolic> {
        match self.expand(test, bindings)? {
            Symbolic::Truth(truth) => self.expand(if truth { yes } else { no }, bindings),
            open => self.either(open, self.expand(yes, bindings)?, self.expand(no, bindings)?),
        }
    }

    /// One of two numbers, by a condition that may be open.
    pub(super) fn either(&self, condition: Symbolic, yes: Symbolic, no: Symbolic) -> Option<Symbolic> {
        match condition {
            Symbolic::Truth(truth) => Some(if truth { yes } else { no }),
            _ if self.same(yes.number()?, no.number()?) => Some(yes),
            // As a factor, an indicator is the same atom wherever in a product it is written.
            open if no.number()?.is_zero() => {
                let indicator = self.opaque(Head::If, vec![open, Formula::constant(1).into(), no])?;
                self.multiply(&indicator, yes.number()?).map(Symbolic::Number)
            }
            open => self.opaque(Head::If, vec![open, yes, no]).map(Symbolic::Number),
        }
    }

    /// Narrows the domain by a condition, and tells whether any of it may be left. What cannot be
    /// used is ignored, which only leaves more to prove.
    pub fn assume(&self, condition: &Term, bindings: &Bindings) -> bool {
        let condition = self.expand(condition, bindings);
        condition.iter().for_each(|condition| self.learn(condition));
        !matches!(condition, Some(Symbolic::Truth(false)))
    }

    fn learn(&self, condition: &Symbolic) {
        match condition {
            Symbolic::Object(Head::Operator(Operator::And), parts) => parts.iter().for_each(|part| self.learn(part)),
            Symbolic::Object(Head::Sign(signs), gap) => gap[0].visit(&mut |gap| self.restrict(gap, *signs)),
            _ => {}
        }
    }
}
