//! The derivative of a term as another term.
//!
//! Where a rule holds only away from a kink or a jump, the derived term has no value on it. A part
//! without a rule stays a `diff` of its own.

use rug::Rational;
use ruincheck_syntax::builtin::{Binder, Builtin, Function, MatrixFunction};
use ruincheck_syntax::{Operator, Relation, Symbol, Term, TermKind};

use crate::numerical::body_constants::has_infinite_bound;

/// A derivative can be quadratically larger than its term, so larger terms are left to differences.
const LARGEST_TERM: usize = 3000;

/// `None` when no rule applies to the term as a whole.
pub(in crate::numerical) fn by_rule(term: &Term, variable: &Symbol) -> Option<Term> {
    let rules = Rules { variable, varying: vec![variable.clone()] };
    match rules.varies(term) {
        true if term.size() > LARGEST_TERM => None,
        true => rules.rule(term),
        false => Some(zero_like(term)),
    }
}

/// (f(x) − f(a))/(x − a), and the variable that stands for a.
pub(super) fn difference_quotient(term: &Term, variable: &Symbol) -> (Term, Term) {
    let (x, a) = (term.beside(TermKind::Variable(variable.clone())), format!("{variable}'"));
    let a = term.beside(TermKind::Variable(a.into()));
    let at_a = term.beside(TermKind::Let(vec![(variable.clone(), a.clone())], Box::new(term.clone())));
    ((term.clone() - at_a) / (x - a.clone()), a)
}

fn zero_like(term: &Term) -> Term {
    term.constant(0) * term.clone()
}

#[derive(Clone)]
struct Rules<'r> {
    variable: &'r Symbol,
    /// The variable, unless it is hidden, and the arguments of functions that depend on it.
    varying: Vec<Symbol>,
}

impl Rules<'_> {
    fn varies(&self, term: &Term) -> bool {
        term.depends_on(&|name| self.varying.contains(name))
    }

    /// The name, which no user can write, of the derivative of a function's argument.
    fn slope_of(&self, name: &Symbol) -> Symbol {
        format!("{name}'{}", self.variable).into()
    }

    /// `None` for a part without a rule that the variable reaches through an argument.
    fn derive(&self, term: &Term) -> Option<Term> {
        if !self.varies(term) {
            return Some(zero_like(term));
        }
        self.rule(term).or_else(|| {
            let is_direct =
                term.free_variables().iter().all(|name| name == self.variable || !self.varying.contains(name));
            is_direct.then(|| term.clone().differentiated(self.variable))
        })
    }

    fn rule(&self, term: &Term) -> Option<Term> {
        let are_fixed = |terms: &[Term]| !terms.iter().any(|term| self.varies(term));
        Some(match &term.kind {
            TermKind::Variable(name) if name == self.variable => term.constant(1),
            TermKind::Variable(name) => term.beside(TermKind::Variable(self.slope_of(name))),
            TermKind::Negate(inner) => -self.derive(inner)?,
            TermKind::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            TermKind::If(parts) => {
                let [test, yes, no] = &**parts;
                self.away_from_ties(test, test.clone().then(self.derive(yes)?, self.derive(no)?))?
            }
            TermKind::List(entries) => {
                term.beside(TermKind::List(entries.iter().map(|entry| self.derive(entry)).collect::<Option<_>>()?))
            }
            TermKind::Index(list, indices) if are_fixed(indices) => {
                term.beside(TermKind::Index(Box::new(self.derive(list)?), indices.clone()))
            }
            TermKind::Call(Builtin::Algebra(MatrixFunction::Inv), matrix) => {
                -(term.clone() * self.derive(&matrix[0])? * term.clone())
            }
            TermKind::Call(transpose @ Builtin::Algebra(MatrixFunction::Transpose), matrix) => {
                term.beside(TermKind::Call(*transpose, vec![self.derive(&matrix[0])?]))
            }
            TermKind::Call(Builtin::Function(function), arguments) => self.function(*function, arguments, term)?,
            TermKind::Bind { binder: Binder::Diff, body, variables, arguments } if arguments.is_empty() => {
                let inner = by_rule(body, &variables[0]).filter(|inner| inner.size() <= LARGEST_TERM)?;
                self.derive(&inner)?
            }
            TermKind::Bind {
                binder: binder @ (Binder::Sum | Binder::Vector | Binder::Matrix),
                body,
                variables,
                arguments,
            } if are_fixed(arguments) && !has_infinite_bound(arguments) && !variables.contains(self.variable) => {
                let mut inner = self.clone();
                inner.varying.retain(|name| !variables.contains(name));
                let (body, variables) = (Box::new(inner.derive(body)?), variables.clone());
                term.beside(TermKind::Bind { binder: *binder, body, variables, arguments: arguments.clone() })
            }
            TermKind::Let(bindings, body) => self.call(bindings, body)?,
            _ => return None,
        })
    }

    fn call(&self, bindings: &[(Symbol, Term)], body: &Term) -> Option<Term> {
        let (mut inner, mut all) = (self.clone(), bindings.to_vec());
        for (name, value) in bindings {
            if name == self.variable {
                return None;
            }
            inner.varying.retain(|known| known != name);
            if self.varies(value) {
                inner.varying.push(name.clone());
                all.push((self.slope_of(name), self.derive(value)?));
            }
        }
        Some(body.beside(TermKind::Let(all, Box::new(inner.derive(body)?))))
    }

    fn binary(&self, operator: Operator, left: &Term, right: &Term) -> Option<Term> {
        let slope = |side: &Term| if self.varies(side) { self.derive(side).map(Some) } else { Some(None) };
        let (du, dv) = (slope(left)?, slope(right)?);
        let (u, v) = (|| left.clone(), || right.clone());
        let parts = match operator {
            Operator::Add => [du, dv],
            Operator::Subtract => [du, dv.map(|dv| -dv)],
            Operator::Multiply => [du.map(|du| du * v()), dv.map(|dv| u() * dv)],
            Operator::Divide => [du.map(|du| du / v()), dv.map(|dv| -(u() * dv / right.squared()))],
            Operator::Power => [
                du.map(|du| self.power_slope(left, right) * du),
                dv.map(|dv| u().raised(v()) * left.under(Function::Log) * dv),
            ],
            Operator::And | Operator::Or => return None,
        };
        parts.into_iter().flatten().reduce(|a, b| a + b)
    }

    /// n·uⁿ⁻¹, which is refused for a matrix, since that need not commute with its derivative.
    fn power_slope(&self, base: &Term, n: &Term) -> Term {
        let slope = match &n.kind {
            TermKind::Number(value) if *value == 0 => return n.clone(),
            TermKind::Number(value) => n.clone() * base.clone().raised(n.constant(value - Rational::ONE)),
            _ => {
                let general = n.clone() * base.clone().raised(n.clone() - n.constant(1));
                n.related(Relation::Equal, n.constant(0)).then(n.constant(0), general)
            }
        };
        match &base.kind {
            TermKind::Call(Builtin::Function(_), _) => slope,
            TermKind::Variable(name) if name == self.variable => slope,
            _ => slope.provided(base.under(Function::Abs).related(Relation::Less, base.beside(TermKind::Infinity))),
        }
    }

    /// `slope`, provided that no comparison in `test` is about to turn.
    fn away_from_ties(&self, test: &Term, slope: Term) -> Option<Term> {
        match &test.kind {
            _ if !self.varies(test) => Some(slope),
            TermKind::Chain(..) => Some(test.children().windows(2).fold(slope, |slope, sides| {
                let is_moot = !self.varies(sides[0]) && !self.varies(sides[1]);
                match is_moot || matches!(sides[1].kind, TermKind::Infinity) {
                    true => slope,
                    false => slope.provided(sides[0].related(Relation::NotEqual, sides[1].clone())),
                }
            })),
            TermKind::Not(_) | TermKind::Binary(..) => {
                test.children().into_iter().try_fold(slope, |slope, part| self.away_from_ties(part, slope))
            }
            _ => None,
        }
    }

    fn function(&self, function: Function, arguments: &[Term], whole: &Term) -> Option<Term> {
        use Function::*;
        let (u, number) = (arguments.last()?, |value: i32| whole.constant(value));
        let root_of_pi_times = |factor| (whole.beside(TermKind::Pi) * number(factor)).under(Sqrt);
        let outer = match (function, arguments) {
            (Min | Max, [a, b]) => {
                let test = a.related(if function == Min { Relation::Less } else { Relation::Greater }, b.clone());
                return self.rule(&test.then(a.clone(), b.clone()));
            }
            (Floor, _) => number(0).provided(whole.related(Relation::Less, u.clone())),
            (Exp, _) => whole.clone(),
            (Log, _) => number(1) / u.clone(),
            (Sqrt, _) => whole.constant((1, 2)) / whole.clone(),
            (Abs, _) => u.clone() / whole.clone(),
            (Sin, _) => u.under(Cos),
            (Cos, _) => -u.under(Sin),
            (Tan, _) => number(1) + whole.squared(),
            (Arcsin, _) => number(1) / (number(1) - u.squared()).under(Sqrt),
            (Arccos, _) => number(-1) / (number(1) - u.squared()).under(Sqrt),
            (Arctan, _) => number(1) / (number(1) + u.squared()),
            (Sinh, _) => u.under(Cosh),
            (Cosh, _) => u.under(Sinh),
            (Tanh, _) => number(1) / u.under(Cosh).squared(),
            (Erf, _) => number(2) * (-u.squared()).under(Exp) / root_of_pi_times(1),
            (Erfc, _) => number(-2) * (-u.squared()).under(Exp) / root_of_pi_times(1),
            (NormalCdf, _) => (u.squared() / number(-2)).under(Exp) / root_of_pi_times(2),
            (GammaLower | GammaUpper, [a, _]) if !self.varies(a) => {
                let integrand = u.clone().raised(a.clone() - number(1)) * (-u.clone()).under(Exp);
                if function == GammaLower { integrand } else { -integrand }
            }
            (GammaP | GammaQ, [a, _]) if !self.varies(a) => {
                let density = u.clone().raised(a.clone() - number(1)) * (-u.clone()).under(Exp) / a.under(Gamma);
                if function == GammaP { density } else { -density }
            }
            _ => return None,
        };
        Some(outer * self.derive(u)?)
    }
}
