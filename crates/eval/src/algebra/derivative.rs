//! Derivatives, and the substitution that takes them at a value.

use ruincheck_syntax::builtin::{Builtin, Function};

use super::atom::{Atom, AtomId, Variable};
use super::fraction::{FactorId, Fraction};
use super::signs::Signs;
use super::value::{Body, Head};
use super::{Algebra, Formula, Symbolic};

/// The function and the arguments of an atom that is a call of a function of numbers.
fn as_function(atom: &Atom) -> Option<(Function, Vec<Formula>)> {
    let Atom::Opaque(Head::Call(Builtin::Function(function)), arguments) = atom else { return None };
    Some((*function, arguments.iter().map(|argument| argument.number().cloned()).collect::<Option<_>>()?))
}

impl Algebra<'_> {
    pub(super) fn derivative_at(&self, body: Body, centre: &Formula, order: usize) -> Option<Symbolic> {
        let x = self.new_variable(Variable { near: Some(centre.clone()), ..self.room_around(centre) })?;
        let derived = |value: &Formula| (0..order).try_fold(value.clone(), |lower, _| self.derivative(&lower, x));
        body(self.of_atom(x))?.map(&|value| self.substitute(&derived(value)?, x, centre))
    }

    /// The range of a variable, if it is never a single point. A derivative at one of its ends, if
    /// there is one, is then that from the inside.
    fn room_around(&self, centre: &Formula) -> Variable {
        let atom = self.as_atom(centre).map(|id| self.atom(id));
        let Some(Atom::Variable(variable)) = atom.as_deref() else { return Variable::default() };
        let has_room = variable.low.as_ref().zip(variable.high.as_ref()).is_none_or(|(low, high)| {
            low.open || high.open || self.subtract(&high.at, &low.at).is_some_and(|gap| self.is(&gap, Signs::POSITIVE))
        });
        if has_room { variable.clone() } else { Variable::default() }
    }

    fn derivative(&self, formula: &Formula, x: AtomId) -> Option<Formula> {
        if !self.depends(formula, x) {
            return Some(Formula::default());
        }
        if formula.denominator.is_some() {
            let (top, bottom) = formula.sides();
            let gain = self.multiply(&self.derivative(&top, x)?, &bottom)?;
            let loss = self.multiply(&top, &self.derivative(&bottom, x)?)?;
            return self.divide(&self.subtract(&gain, &loss)?, &self.multiply(&bottom, &bottom)?);
        }
        self.sum(formula.numerator.iter().map(|(&exponent, fraction)| {
            let factors = fraction.powers.iter().map(|(&id, &power)| {
                let slope = self.scaled(&self.factor_derivative(id, x)?, power)?;
                self.multiply(&slope, &Fraction::of_factor(id, -1).into())
            });
            let logarithmic = self.sum(factors.chain([self.derivative(&self.exponent(exponent), x)]))?;
            self.multiply(&Formula::term(exponent, fraction.clone()), &logarithmic)
        }))
    }

    fn factor_derivative(&self, id: FactorId, x: AtomId) -> Option<Formula> {
        let factor = self.factor(id);
        self.sum(factor.atoms.iter().filter(|atom| self.atom_depends(**atom, x)).map(|&atom| {
            let partial = self.factored(factor.polynomial.derivative(atom), &Fraction::constant(1))?;
            self.multiply(&partial.into(), &self.atom_derivative(atom, x)?)
        }))
    }

    fn atom_derivative(&self, atom: AtomId, x: AtomId) -> Option<Formula> {
        let (function, arguments) = match &*self.atom(atom) {
            Atom::Variable(_) => return Some(Formula::constant(1)),
            Atom::Log(base) => return self.divide(&self.derivative(base, x)?, base),
            opaque => as_function(opaque)?,
        };
        let slope = match (function, arguments.as_slice()) {
            (Function::Sin, _) => self.function(Function::Cos, &arguments)?,
            (Function::Cos, _) => self.function(Function::Sin, &arguments)?.negated(),
            (Function::Arctan, [z]) => self.integer_power(&self.shifted(&self.multiply(z, z)?, 1)?, -1)?,
            (Function::Erf, [z]) => {
                let bell = self.exp(&self.multiply(z, z)?.negated())?;
                self.divide(&self.scaled(&bell, 2)?, &self.sqrt(&self.pi()?)?)?
            }
            (Function::GammaP, [a, z]) if !self.depends(a, x) => self.poisson_term(&self.shifted(a, -1)?, z)?,
            _ => return None,
        };
        self.multiply(&slope, &self.derivative(arguments.last()?, x)?)
    }

    /// The formula at x = `value`, which does not itself depend on x.
    fn substitute(&self, formula: &Formula, x: AtomId, value: &Formula) -> Option<Formula> {
        if !self.depends(formula, x) {
            return Some(formula.clone());
        }
        if formula.denominator.is_some() {
            let (top, bottom) = formula.sides();
            return self.divide(&self.substitute(&top, x, value)?, &self.substitute(&bottom, x, value)?);
        }
        self.sum(formula.numerator.iter().map(|(&exponent, fraction)| {
            let exponential = self.exp(&self.substitute(&self.exponent(exponent), x, value)?);
            let factors = fraction.powers.iter();
            let factors = factors.map(|(&id, &power)| self.integer_power(&self.factor_at(id, x, value)?, power));
            self.product(factors.chain([exponential, Some(Formula::constant(&fraction.coefficient))]))
        }))
    }

    fn factor_at(&self, id: FactorId, x: AtomId, value: &Formula) -> Option<Formula> {
        let factor = Fraction::of_factor(id, 1).into();
        let Some(&atom) = self.factor(id).atoms.iter().rfind(|atom| self.atom_depends(**atom, x)) else {
            return Some(factor);
        };
        let all_at = |formulas: Vec<Formula>| -> Option<Vec<Formula>> {
            formulas.iter().map(|formula| self.substitute(formula, x, value)).collect()
        };
        let atom_value = match &*self.atom(atom) {
            Atom::Variable(_) => value.clone(),
            Atom::Log(base) => self.log_abs(&self.substitute(base, x, value)?)?,
            Atom::Opaque(..) => {
                let (function, arguments) = as_function(&self.atom(atom))?;
                self.function(function, &all_at(arguments)?)?
            }
        };
        self.horner(&all_at(self.by_powers(&factor, atom)?)?, &atom_value)
    }
}
