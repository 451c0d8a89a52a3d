//! `surplus_mean` and `surplus_variance`, from the first two moments of the loss S by the time t.
//!
//! For one state E S = λt·E Y and Var S = λt·E Y². In general, with Dₖ = diag(λ·E Yᵏ)/k!, they stand
//! in the first row of the exponential of t·[[Q, D₁, D₂], [0, Q, D₁], [0, 0, Q]]. The second method
//! takes central differences of E e^(sS) at 0, whose error follows from a bound on S.

use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace, Plan, Scope, Theorem};
use ruincheck_numeric::decimal::power_of_ten;
use ruincheck_numeric::{Ball, Basis, Estimate, Matrix, Outcome};

use super::ruin::{self, NO_TIME, Ruin};
use super::{Book, MODELS, simulation};
use crate::{Model, surplus};

const MATRIX_FORM: MethodAbout = MethodAbout {
    name: "closed or matrix form",
    derivation: "the moments of a step",
    covers: "any law of default",
    reach: ANY_DIGITS,
    pace: Pace::Fast,
};

const DIFFERENCES: MethodAbout =
    MethodAbout { name: "derivatives of the transform", derivation: "the transform of the loss", ..MATRIX_FORM };

pub(super) static MEAN: Plan<Model, Ruin> = Plan {
    about: surplus::mean(MODELS),
    pose: ruin::pose,
    settle,
    methods: &[
        Method { about: MATRIX_FORM, applies: |_| true, compute: |q, effort| attain(q, effort, by_matrix, mean) },
        Method { about: DIFFERENCES, applies: |_| true, compute: |q, effort| attain(q, effort, by_differences, mean) },
        simulation::MEAN,
    ],
};

pub(super) static VARIANCE: Plan<Model, Ruin> = Plan {
    about: surplus::variance(MODELS),
    pose: |model, arguments| ruin::pose(model, &[0.into(), arguments[0].clone()]),
    settle,
    methods: &[
        Method { about: MATRIX_FORM, applies: |_| true, compute: |q, effort| attain(q, effort, by_matrix, variance) },
        Method {
            about: DIFFERENCES,
            applies: |_| true,
            compute: |q, effort| attain(q, effort, by_differences, variance),
        },
        simulation::VARIANCE,
    ],
};

fn settle(question: &Ruin, _: &Effort) -> Outcome<Option<Theorem>> {
    Ok(question.is_at_start().then(|| Theorem { value: question.capital.clone(), because: NO_TIME }))
}

/// E S and E S².
struct Moments {
    first: Ball,
    second: Ball,
    basis: Basis,
}

fn mean(question: &Ruin, moments: Moments) -> Ball {
    -moments.first + &question.capital
}

fn variance(_: &Ruin, moments: Moments) -> Ball {
    moments.second - moments.first.square()
}

/// Works with more digits where the terms cancel.
fn attain(
    question: &Ruin,
    effort: &Effort,
    method: fn(&Ruin, &Effort) -> Outcome<Moments>,
    quantity: fn(&Ruin, Moments) -> Ball,
) -> Outcome<Estimate> {
    let with = |spare: u32| {
        let moments = method(question, &effort.with_digits(effort.digits + spare))?;
        let basis = moments.basis;
        Ok(Estimate::Enclosed(quantity(question, moments), basis))
    };
    let first = with(8)?;
    if first.digits() >= f64::from(effort.digits) { Ok(first) } else { with(40) }
}

/// A quantity of one step of a book. It lowers `basis` to its own.
fn of_step(book: &Book, name: &str, arguments: &[Rational], effort: &Effort, basis: &mut Basis) -> Outcome<Ball> {
    let checked = Model::Book(book.clone()).quantity(name, arguments, effort)?;
    let value = checked.value()?;
    *basis = value.basis().max(*basis);
    Ok(value.ball(effort.bits()))
}

/// A bound on the fourth root of E S⁴·e^(δ|S|) for a small δ, since no deal moves the capital by more than its terms.
fn loss_scale(question: &Ruin) -> Rational {
    question.model.greatest_step() * (question.model.greatest_rate() * question.time() + 4)
}

/// The first row of e^(t·A), summed over each block of states.
fn first_row(question: &Ruin, exponent: &Matrix<Ball>, bits: u32) -> Vec<Ball> {
    let power = exponent.scaled(&Ball::new(question.time(), bits)).exp();
    let total = |block: &[Ball]| block.iter().fold(Ball::zero(bits), |sum, entry| sum + entry);
    power.row(0).chunks(question.model.books.len()).map(total).collect()
}

fn by_matrix(question: &Ruin, effort: &Effort) -> Outcome<Moments> {
    let (model, bits, effort) = (&question.model, effort.bits(), &effort.with_scope(Scope::TwoWitnesses));
    let (states, scale, mut basis) = (model.books.len(), Ball::new(&loss_scale(question), bits), Basis::Proven);
    let mut rates = Vec::new();
    for book in &model.books {
        let mean = of_step(book, "step_mean", &[], effort, &mut basis)?;
        let square = of_step(book, "step_variance", &[], effort, &mut basis)? + mean.square();
        rates.push([mean / &scale, square / scale.square() / 2].map(|moment| moment * &book.arrival_rate));
    }
    let joined = Matrix::from_fn(3 * states, 3 * states, |i, j| match (j / states).checked_sub(i / states) {
        Some(0) => Ball::new(&model.generator[(i % states, j % states)], bits),
        Some(order) if i % states == j % states => rates[i % states][order - 1].clone(),
        _ => Ball::zero(bits),
    });
    let terms = first_row(question, &joined, bits);
    Ok(Moments { first: &terms[1] * &scale, second: &terms[2] * scale.square() * 2, basis })
}

fn by_differences(question: &Ruin, effort: &Effort) -> Outcome<Moments> {
    let (model, scale, mut basis) = (&question.model, loss_scale(question), Basis::Proven);
    let (relative_step, deals) =
        (power_of_ten(-(effort.digits.div_ceil(2) as i32)), scale.clone() / model.greatest_step());
    // The differences cancel as many digits as are wanted, and the exponent is the number of deals times too large.
    let spare = (deals.to_f64().log10().min(400.0) as u32) + 2;
    let effort = &effort.with_digits(2 * effort.digits + spare).with_scope(Scope::Glance);
    let (bits, step) = (effort.bits(), Rational::from(&relative_step / &scale));
    let mut transform = |s: Rational| {
        let mut exponent = model.generator.enclose(bits);
        for (i, book) in model.books.iter().enumerate() {
            let mgf = of_step(book, "step_mgf", std::slice::from_ref(&s), effort, &mut basis)?;
            exponent[(i, i)] += (mgf - 1) * &book.arrival_rate;
        }
        Ok(first_row(question, &exponent, bits).remove(0))
    };
    let (above, below) = (transform(step.clone())?, transform(-step.clone())?);
    let truncation =
        |order: i64| (Ball::new(&scale, 64).powi(order) * Ball::new(&relative_step, 64).square()).magnitude();
    let first = ((&above - &below) / &step / 2).widened(truncation(1));
    let second = ((above + below - 2) / &step.square()).widened(truncation(2));
    Ok(Moments { first, second, basis })
}
