//! A quantity with its methods, and the rule for which of them run.

use std::hash::Hash;

use rug::Rational;
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::comparison::narrowest_witnesses;
use super::ingredient::Checks;
use super::{Coverage, Crosschecked, Effort, Ingredient, MethodResult};

/// The reach of a method that works at any precision.
pub const ANY_DIGITS: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// Runs at every point.
    Fast,
    /// Runs at a few points of a claim, and wherever it is needed as a witness.
    Slow,
}

#[derive(Clone, Copy, Debug)]
pub struct MethodAbout {
    pub name: &'static str,
    /// Methods that name the same derivation count as one witness.
    pub derivation: &'static str,
    /// The models and laws that it applies to, in words.
    pub covers: &'static str,
    /// The most digits that it is ever asked for.
    pub reach: u32,
    pub pace: Pace,
}

impl MethodAbout {
    /// Whether it is fast, and works past the digits of an `f64`.
    fn is_cheap(&self) -> bool {
        self.pace == Pace::Fast && self.reach > 15
    }
}

/// One way to answer a question `Q`: a model together with a quantity's arguments.
pub struct Method<Q> {
    pub about: MethodAbout,
    pub applies: fn(&Q) -> bool,
    /// Depends only on the question, the digits and the seed.
    pub compute: fn(&Q, &Effort) -> Outcome<Estimate>,
}

/// A value that is exact by a theorem, and so needs no witness.
#[derive(Clone, Debug)]
pub struct Theorem {
    pub value: Rational,
    pub because: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct About {
    pub name: &'static str,
    /// The arguments after the model.
    pub parameters: &'static [&'static str],
    pub models: &'static [&'static str],
    pub meaning: &'static str,
}

/// How one quantity is computed for some of the models `M`.
pub struct Plan<M, Q: 'static> {
    pub about: About,
    /// Validates the arguments. It is called only with a model and a count that `about` names.
    pub pose: fn(&M, &[Rational]) -> Outcome<Q>,
    /// Settles what needs no method: a value by a theorem, or that there is none (`Undefined`).
    pub settle: fn(&Q, &Effort) -> Outcome<Option<Theorem>>,
    /// The cheapest and most precise first.
    pub methods: &'static [Method<Q>],
    /// What methods on different derivations have in common, beyond the model's parameters and basic arithmetic.
    pub shared: &'static [Ingredient<Q>],
}

/// A [`Plan`], whatever its type of question.
pub trait Quantity<M>: Sync {
    fn about(&self) -> &About;

    fn methods(&self) -> Vec<MethodAbout>;

    fn evaluate(&self, model: &M, arguments: &[Rational], effort: &Effort) -> Outcome<Crosschecked>;

    /// By the named method alone, with no witness.
    fn evaluate_by(&self, method: &str, model: &M, arguments: &[Rational], effort: &Effort) -> Outcome<Estimate>;
}

impl<M, Q: Clone + Hash + Eq + Send + 'static> Quantity<M> for Plan<M, Q> {
    fn about(&self) -> &About {
        &self.about
    }

    fn methods(&self) -> Vec<MethodAbout> {
        self.methods.iter().map(|method| method.about).collect()
    }

    fn evaluate(&self, model: &M, arguments: &[Rational], effort: &Effort) -> Outcome<Crosschecked> {
        self.answer(&(self.pose)(model, arguments)?, effort)
    }

    fn evaluate_by(&self, name: &str, model: &M, arguments: &[Rational], effort: &Effort) -> Outcome<Estimate> {
        let question = (self.pose)(model, arguments)?;
        if let Some(theorem) = (self.settle)(&question, effort)? {
            return Ok(Estimate::Exact(theorem.value));
        }
        let method = self.methods.iter().find(|method| method.about.name == name && (method.applies)(&question));
        self.run(
            method.ok_or_else(|| Failure::invalid(format!("no method called {name:?} applies")))?,
            &question,
            effort,
        )
    }
}

impl<M, Q: Clone + Hash + Eq + Send + 'static> Plan<M, Q> {
    pub fn answer(&self, question: &Q, effort: &Effort) -> Outcome<Crosschecked> {
        if let Some(theorem) = (self.settle)(question, effort)? {
            return Ok(Crosschecked::by_theorem(self.about.name, theorem));
        }
        let (mut results, mut checks) = (Vec::new(), Checks::new(self.shared, question));
        for method in self.methods {
            if let Some(digits) = digits_wanted(&method.about, &results, effort)
                && (method.applies)(question)
            {
                effort.deadline.check()?;
                let result = self.run(method, question, &effort.with_digits(digits));
                if matches!(result, Err(Failure::TimedOut)) {
                    return Err(Failure::TimedOut);
                }
                let MethodAbout { name, derivation, .. } = method.about;
                let is_cheap = method.about.is_cheap();
                results.push(MethodResult { method: name, derivation, is_cheap, unchecked: Vec::new(), result });
                match checks.cover(&mut results, effort) {
                    Err(Failure::TimedOut) => return Err(Failure::TimedOut),
                    Err(objection) => return Ok(Crosschecked::disputed(self.about.name, results, objection)),
                    Ok(()) => {}
                }
            }
        }
        Ok(Crosschecked::compare(self.about.name, results, effort.coverage))
    }

    fn run(&self, method: &Method<Q>, question: &Q, effort: &Effort) -> Outcome<Estimate> {
        let key = (self.about.name, method.about.name, effort.digits, question.clone());
        let size = |_: &Estimate| effort.digits as usize;
        // A method may take the end of the time for the failure of one of its steps. That must not be kept.
        let compute = || {
            let result = (method.compute)(question, effort);
            effort.deadline.check().and(result)
        };
        let result = effort.session.cache.shared(key, size, compute)?;
        if !result.error().is_finite() {
            return Err(Failure::unreached("its error is unbounded"));
        }
        #[cfg(feature = "testing")]
        if let Some((_, factor)) = effort.session.fault.as_ref().filter(|fault| fault.0 == method.about.name) {
            return Ok(Estimate::Enclosed(result.ball(effort.bits()) * factor, result.basis()));
        }
        Ok(Estimate::clone(&result))
    }
}

/// The digits that a method is asked for, if it is to run.
fn digits_wanted(method: &MethodAbout, results: &[MethodResult], effort: &Effort) -> Option<u32> {
    let (first, second) = narrowest_witnesses(results);
    let digits = effort.digits.min(method.reach);
    // Within a digit of its aim, a witness is not worth a slow method's time.
    let is_spare =
        method.pace == Pace::Slow && second.is_some_and(|(_, witness)| witness.digits() >= f64::from(digits) - 1.0);
    match effort.coverage {
        Coverage::Existence => None,
        Coverage::OneCheapMethod if !method.is_cheap() => None,
        Coverage::OneCheapMethod | Coverage::OneMethod => first.is_none().then_some(digits),
        Coverage::TwoWitnesses if is_spare => None,
        Coverage::Corroborated if is_spare => Some(digits.min(if method.reach == ANY_DIGITS { 10 } else { 3 })),
        _ => Some(digits),
    }
}
