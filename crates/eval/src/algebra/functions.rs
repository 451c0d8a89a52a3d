//! The built-in functions of numbers. Each is written through a few that stay atoms.

use rug::{Integer, Rational};
use ruincheck_syntax::builtin::{Builtin, Function};

use super::signs::Signs;
use super::value::Head;
use super::{Algebra, Formula, Symbolic};

/// The most factors or terms into which a whole argument is unfolded.
const LONGEST_UNFOLDING: i32 = 1000;

fn as_small_count(x: &Formula) -> Option<i32> {
    x.as_integer().filter(|count| (0..=LONGEST_UNFOLDING).contains(count))
}

impl Algebra<'_> {
    pub(super) fn function_of_values(&self, function: Function, arguments: &[Symbolic]) -> Option<Formula> {
        let numbers = match (function, arguments) {
            (Function::Min | Function::Max, [list @ Symbolic::List(_)]) => list.numbers()?,
            _ => arguments.iter().map(|argument| argument.number().cloned()).collect::<Option<_>>()?,
        };
        self.function(function, &numbers)
    }

    pub(super) fn function(&self, function: Function, arguments: &[Formula]) -> Option<Formula> {
        let of = |function, x: &Formula| self.function(function, std::slice::from_ref(x));
        let atom = || self.function_atom(function, arguments);
        match (function, arguments) {
            (Function::Exp, [x]) => self.exp(x),
            (Function::Log, [x]) if self.is(x, Signs::NOT_NEGATIVE) => self.log_abs(x),
            (Function::Sqrt, [x]) => self.sqrt(x),
            (Function::Abs, [x]) => self.abs(x),
            (Function::Sinh, [x]) => self.scaled(&self.subtract(&self.exp(x)?, &self.exp(&x.negated())?)?, (1, 2)),
            (Function::Cosh, [x]) => self.scaled(&self.add(&self.exp(x)?, &self.exp(&x.negated())?)?, (1, 2)),
            (Function::Tanh, [x]) => self.divide(&of(Function::Sinh, x)?, &of(Function::Cosh, x)?),
            (Function::Tan, [x]) => self.divide(&of(Function::Sin, x)?, &of(Function::Cos, x)?),
            (Function::Sin | Function::Cos | Function::Arcsin | Function::Arctan | Function::Erf, [x]) => {
                self.symmetric(function, x)
            }
            (Function::Erfc, [x]) => self.complement(&of(Function::Erf, x)?),
            (Function::NormalCdf, [x]) => {
                let scaled = self.divide(x, &self.sqrt(&Formula::constant(2))?)?;
                self.scaled(&self.shifted(&of(Function::Erf, &scaled)?, 1)?, (1, 2))
            }
            (Function::Min | Function::Max, [first, rest @ ..]) => {
                rest.iter().try_fold(first.clone(), |best, next| self.extreme(&best, next, function == Function::Max))
            }
            (Function::Floor, [x]) => x.as_constant().map(|x| Formula::constant(x.floor())).or_else(atom),
            (Function::Gamma, [x]) => self.gamma(x),
            (Function::Factorial, [n]) => self.gamma(&self.shifted(n, 1)?),
            (Function::Beta, [a, b]) if self.is(a, Signs::POSITIVE) && self.is(b, Signs::POSITIVE) => {
                self.divide(&self.multiply(&self.gamma(a)?, &self.gamma(b)?)?, &self.gamma(&self.add(a, b)?)?)
            }
            (Function::Binomial, [n, k]) => match as_small_count(k) {
                Some(k) => self.product((0..k).map(|i| self.scaled(&self.shifted(n, -i)?, (1, i + 1)))),
                None => atom(),
            },
            (Function::GammaP, [a, x]) => self.gamma_p(a, x),
            (Function::GammaQ, [a, x]) => self.complement(&self.gamma_p(a, x)?),
            (Function::GammaLower | Function::GammaUpper, [a, _]) if self.is(a, Signs::POSITIVE) => {
                let part = if function == Function::GammaLower { Function::GammaP } else { Function::GammaQ };
                self.multiply(&self.gamma(a)?, &self.function(part, arguments)?)
            }
            (Function::BetaLower, [a, b, _]) if self.is(a, Signs::POSITIVE) && self.is(b, Signs::POSITIVE) => self
                .multiply(
                    &self.function(Function::Beta, &arguments[..2])?,
                    &self.function(Function::BetaI, arguments)?,
                ),
            _ => atom(),
        }
    }

    fn function_atom(&self, function: Function, arguments: &[Formula]) -> Option<Formula> {
        self.opaque(Head::Call(Builtin::Function(function)), arguments.iter().cloned().map(Symbolic::Number).collect())
    }

    /// The cosine, which is even, or an odd function.
    fn symmetric(&self, function: Function, x: &Formula) -> Option<Formula> {
        let is_even = function == Function::Cos;
        match x.numerator.values().next() {
            None => Some(Formula::constant(u8::from(is_even))),
            Some(first) if first.coefficient > 0 => self.function_atom(function, std::slice::from_ref(x)),
            Some(_) => self.scaled(&self.function_atom(function, &[x.negated()])?, if is_even { 1 } else { -1 }),
        }
    }

    /// Moves the whole part of the constant term out of the argument, by Γ(x + 1) = x·Γ(x).
    pub(super) fn gamma(&self, x: &Formula) -> Option<Formula> {
        if let Some(whole) = x.as_integer().filter(|whole| *whole <= LONGEST_UNFOLDING) {
            return Some(Formula::constant(Integer::factorial(u32::try_from(whole).ok()?.checked_sub(1)?)));
        }
        let constant = x.as_fraction().map_or(Some(Rational::new()), |fraction| self.constant_term(fraction))?;
        let shift = constant.floor().numer().to_i32().filter(|shift| shift.unsigned_abs() < LONGEST_UNFOLDING as u32);
        let shift = shift.unwrap_or(0);
        let base = self.shifted(x, -shift)?;
        let at_base = match base.as_constant() {
            Some(half) if half == Rational::from((1, 2)) => self.sqrt(&self.pi()?)?,
            _ => self.function_atom(Function::Gamma, std::slice::from_ref(&base))?,
        };
        let steps = self.product((shift.min(0)..shift.max(0)).map(|k| self.shifted(&base, k)))?;
        if shift < 0 { self.divide(&at_base, &steps) } else { self.multiply(&at_base, &steps) }
    }

    /// xᵃ e⁻ˣ / Γ(a + 1), by which P(a, x) exceeds P(a + 1, x).
    pub(super) fn poisson_term(&self, a: &Formula, x: &Formula) -> Option<Formula> {
        self.divide(&self.multiply(&self.power(x, a)?, &self.exp(&x.negated())?)?, &self.gamma(&self.shifted(a, 1)?)?)
    }

    /// Lowers the shape by whole steps for as long as it stays positive, or to 0 if it is whole.
    fn gamma_p(&self, a: &Formula, x: &Formula) -> Option<Formula> {
        let atom = |a: &Formula| self.function_atom(Function::GammaP, &[a.clone(), x.clone()]);
        let constant = a.as_fraction().map_or(Some(Rational::new()), |fraction| self.constant_term(fraction))?;
        let steps = as_small_count(&Formula::constant(constant.floor())).unwrap_or(0);
        let base = self.shifted(a, -steps)?;
        if steps == 0 || !self.is(x, Signs::NOT_NEGATIVE) || !(base.is_zero() || self.is(&base, Signs::POSITIVE)) {
            return atom(a);
        }
        let start = if base.is_zero() { Formula::constant(1) } else { atom(&base)? };
        self.subtract(&start, &self.sum((0..steps).map(|k| self.poisson_term(&self.shifted(&base, k)?, x)))?)
    }
}
