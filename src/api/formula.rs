//! Builds expressions from Rust values, and evaluates them as the command does.

use std::sync::{Arc, LazyLock};

use rayon::ThreadPool;
use ruincheck_claims::input::{Document, InputError};
use ruincheck_claims::threads;
use ruincheck_crosscheck::{Coverage, Crosschecked, Session};
use ruincheck_eval::{Evaluation, Point, evaluate_to};
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::limits::MAX_DIGITS;
use ruincheck_syntax::{Expr, ExprKind, SourceText, Span, Term};

use super::{Error, ErrorKind, Value};

/// The digits that typed quantities aim for, and that they must reach.
const AIMED_DIGITS: u32 = 17;
const NEEDED_DIGITS: u32 = 6;

/// The caller's thread may have too small a stack for a deep expression.
pub(super) fn in_pool<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    // A planted fault stays on its own thread.
    #[cfg(test)]
    if rayon::current_thread_index().is_some() {
        return work();
    }
    static POOL: LazyLock<Result<ThreadPool, InputError>> = LazyLock::new(|| threads::pool(None));
    POOL.as_ref().map_err(Error::of_input)?.install(work)
}

/// The value of an expression, in the language of claim files, to `digits` significant digits.
///
/// # Errors
/// If the expression is wrong or is not a number, if the value does not exist, or if the digits are
/// not reached. A value that cannot be told from zero is returned with its error.
///
/// ```
/// let gamma = ruincheck::eval("adjustment_coefficient(Insurer(3, Exponential(1), Exponential(1)))", 30)?;
/// assert!(gamma.to_string().starts_with("0.66666666666666666666666666666"));
/// # Ok::<(), ruincheck::Error>(())
/// ```
pub fn eval(expression: &str, digits: u32) -> Result<Value, Error> {
    if !(1..=MAX_DIGITS).contains(&digits) {
        return Err(Error::new(ErrorKind::Invalid, format!("digits must be from 1 to {MAX_DIGITS}, not {digits}")));
    }
    in_pool(|| number(&evaluate(&parse(expression)?, digits, &Session::default())?, digits, digits))
}

pub(super) fn parse(expression: &str) -> Result<Term, Error> {
    let scope = ruincheck_syntax::Scope::default();
    scope.parse(&SourceText::at(expression, 0)).and_then(|expr| scope.resolve(&expr)).map_err(|problem| {
        let document = Document { name: "expression".into(), text: expression.into() };
        Error::of_input(&InputError::At(Arc::new(document), problem))
    })
}

pub(super) fn evaluate(term: &Term, digits: u32, session: &Session) -> Result<Evaluation, Error> {
    let effort = session.effort(digits).with_coverage(Coverage::TwoWitnesses);
    evaluate_to(term, &Point::new(), &effort).map_err(|stop| Error::of_failure(&stop.failure))
}

pub(super) fn number(evaluation: &Evaluation, aimed: u32, needed: u32) -> Result<Value, Error> {
    let not_a_number = || Error::new(ErrorKind::Invalid, format!("{} is not a number", evaluation.value.described()));
    let estimate = evaluation.value.as_number().ok_or_else(not_a_number)?;
    let reached = match estimate.ball(64).contains_zero() && !estimate.error().is_zero() {
        true => evaluation.scale.log10() - estimate.error().log10(),
        false => estimate.digits(),
    };
    let objection = || evaluation.quantities.iter().find_map(Crosschecked::objection);
    if let Some(cause) = (reached < f64::from(NEEDED_DIGITS)).then(objection).flatten() {
        return Err(Error::new(ErrorKind::Inconclusive, cause));
    }
    if reached < f64::from(needed) {
        let cause =
            format!("the value {estimate} has {} of the {needed} digits that are needed", reached.max(0.0).floor());
        return Err(Error::new(ErrorKind::Inconclusive, cause));
    }
    Ok(Value::new(estimate.clone(), aimed))
}

/// A Rust value that can stand in an expression.
pub(super) trait Argument {
    fn expr(&self) -> Result<Expr, Error>;
}

/// The shortest decimal that gives this `f64`, so that `0.1` is a tenth.
impl Argument for f64 {
    fn expr(&self) -> Result<Expr, Error> {
        let not_finite = || Error::new(ErrorKind::Invalid, format!("{self} is not a finite number"));
        Ok(Expr::number(parse_decimal(&format!("{self:e}")).ok_or_else(not_finite)?, Span::default()))
    }
}

impl<T: Argument> Argument for &[T] {
    fn expr(&self) -> Result<Expr, Error> {
        Ok(Expr::new(ExprKind::List(self.iter().map(T::expr).collect::<Result<_, _>>()?), Span::default()))
    }
}

/// The rows of a matrix, however the caller holds them.
pub(super) fn rows(matrix: &[impl AsRef<[f64]>]) -> Vec<&[f64]> {
    matrix.iter().map(AsRef::as_ref).collect()
}

fn call(name: &str, arguments: &[&dyn Argument]) -> Result<Expr, Error> {
    let arguments = arguments.iter().map(|argument| argument.expr()).collect::<Result<Vec<_>, _>>()?;
    Ok(Expr::call(name, arguments, Span::default()))
}

/// A law or a model that is known to be valid, with the solutions that its quantities share.
#[derive(Clone)]
pub(super) struct Object {
    expr: Expr,
    session: Arc<Session>,
}

impl Object {
    pub(super) fn new(name: &str, arguments: &[&dyn Argument]) -> Result<Self, Error> {
        let object = Self { expr: call(name, arguments)?, session: Arc::default() };
        object.evaluate(&object.expr).map(|_| object)
    }

    /// The same call with one more argument, in place of any past the first `kept`.
    pub(super) fn with_argument(&self, kept: usize, last: f64) -> Result<Self, Error> {
        let mut expr = self.expr.clone();
        if let ExprKind::Call(_, arguments) = &mut expr.kind {
            arguments.truncate(kept);
            arguments.push(ruincheck_syntax::tree::Argument { name: None, value: last.expr()? });
        }
        self.evaluate(&expr).map(|_| Self { expr, session: Arc::default() })
    }

    fn evaluate(&self, expr: &Expr) -> Result<Evaluation, Error> {
        in_pool(|| {
            let term = ruincheck_syntax::Scope::default().resolve(expr);
            evaluate(
                &term.map_err(|problem| Error::new(ErrorKind::Invalid, problem.message))?,
                AIMED_DIGITS,
                &self.session,
            )
        })
    }

    pub(super) fn quantity(&self, name: &str, numbers: &[f64]) -> Result<Value, Error> {
        let arguments: Vec<_> =
            [self as &dyn Argument].into_iter().chain(numbers.iter().map(|number| number as _)).collect();
        number(&self.evaluate(&call(name, &arguments)?)?, AIMED_DIGITS, NEEDED_DIGITS)
    }
}

impl Argument for Object {
    fn expr(&self) -> Result<Expr, Error> {
        Ok(self.expr.clone())
    }
}

impl std::fmt::Debug for Object {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.expr)
    }
}

/// Defines a public type around an [`Object`].
macro_rules! object {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name(Object);

        impl Argument for $name {
            fn expr(&self) -> Result<ruincheck_syntax::Expr, Error> {
                self.0.expr()
            }
        }
    };
}

/// Defines methods, each of which asks for the named quantity of the language.
macro_rules! quantities {
    ($($(#[$doc:meta])* $method:ident($($argument:ident),*) = $quantity:literal;)*) => {$(
        $(#[$doc])*
        pub fn $method(&self $(, $argument: f64)*) -> Result<Value, Error> {
            self.0.quantity($quantity, &[$($argument),*])
        }
    )*};
}

pub(super) use {object, quantities};
