//! `surplus_mean` and `surplus_variance`, from the first two moments of the loss S by the time t.
//!
//! For one state E S = λt·E Y and Var S = λt·E Y². In general, with Dₖ = diag(λ·E Yᵏ)/k!, they stand
//! in the first row of the exponential of t·[[Q, D₁, D₂], [0, Q, D₁], [0, 0, Q]]. The second method
//! takes central differences of ln E e^(s(u − S)) at 0, whose error follows from a bound on S.

use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, Coverage, Effort, Method, MethodAbout, Pace, Plan, Theorem};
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
        Method { about: MATRIX_FORM, applies: |_| true, compute: |q, effort| attain(q, effort, by_matrix, MEAN_OF) },
        Method {
            about: DIFFERENCES,
            applies: |_| true,
            compute: |q, effort| attain(q, effort, by_differences, MEAN_OF),
        },
        simulation::MEAN,
    ],
    shared: &[],
};

pub(super) static VARIANCE: Plan<Model, Ruin> = Plan {
    about: surplus::variance(MODELS),
    pose: |model, arguments| ruin::pose(model, &[0.into(), arguments[0].clone()]),
    settle,
    methods: &[
        Method {
            about: MATRIX_FORM,
            applies: |_| true,
            compute: |q, effort| attain(q, effort, by_matrix, VARIANCE_OF),
        },
        Method {
            about: DIFFERENCES,
            applies: |_| true,
            compute: |q, effort| attain(q, effort, by_differences, VARIANCE_OF),
        },
        simulation::VARIANCE,
    ],
    shared: &[],
};

fn settle(question: &Ruin, _: &Effort) -> Outcome<Option<Theorem>> {
    Ok(question.is_at_start().then(|| Theorem { value: question.capital.clone(), because: NO_TIME }))
}

/// Of the capital.
struct Moments {
    mean: Ball,
    variance: Ball,
    basis: Basis,
}

const MEAN_OF: fn(Moments) -> Ball = |moments| moments.mean;
const VARIANCE_OF: fn(Moments) -> Ball = |moments| moments.variance;

/// Works with more digits where the terms cancel.
fn attain(
    question: &Ruin,
    effort: &Effort,
    method: fn(&Ruin, &Effort) -> Outcome<Moments>,
    quantity: fn(Moments) -> Ball,
) -> Outcome<Estimate> {
    let with = |spare: u32| {
        let moments = method(question, &effort.with_digits(effort.digits + spare))?;
        let basis = moments.basis;
        Ok(Estimate::Enclosed(quantity(moments), basis))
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

fn by_matrix(question: &Ruin, effort: &Effort) -> Outcome<Moments> {
    let (model, bits, effort) = (&question.model, effort.bits(), &effort.with_coverage(Coverage::TwoWitnesses));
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
    let power = joined.scaled(&Ball::new(question.time(), bits)).exp();
    let total =
        |block: usize| power.row(0)[block * states..][..states].iter().fold(Ball::zero(bits), |sum, entry| sum + entry);
    let (first, second) = (total(1) * &scale, total(2) * scale.square() * 2);
    Ok(Moments { mean: -&first + &question.capital, variance: second - first.square(), basis })
}

fn by_differences(question: &Ruin, effort: &Effort) -> Outcome<Moments> {
    let (model, scale, mut basis) = (&question.model, loss_scale(question), Basis::Proven);
    let (relative_step, deals) =
        (power_of_ten(-(effort.digits.div_ceil(2) as i32)), scale.clone() / model.greatest_step());
    // The differences cancel as many digits as are wanted, and the exponent is the number of deals times too large.
    let spare = (deals.to_f64().log10().min(400.0) as u32) + 2;
    let effort = &effort.with_digits(2 * effort.digits + spare).with_coverage(Coverage::OneMethod);
    let (bits, step) = (effort.bits(), Rational::from(&relative_step / &scale));
    // ln E e^(sU), for the capital U.
    let mut cumulant = |s: Rational| {
        let mut exponent = model.generator.scaled(question.time()).enclose(bits);
        for (i, book) in model.books.iter().enumerate() {
            let mgf = of_step(book, "step_mgf", &[-s.clone()], effort, &mut basis)?;
            exponent[(i, i)] += (mgf - 1) * &(book.arrival_rate.clone() * question.time());
        }
        let start: Vec<_> = (0..model.books.len()).map(|state| Ball::new(u8::from(state == 0), bits)).collect();
        let transform = exponent.exp_after_row(&start).into_iter().fold(Ball::zero(bits), |sum, entry| sum + entry);
        Outcome::Ok(transform.ln() + &(s * &question.capital))
    };
    let (above, below) = (cumulant(step.clone())?, cumulant(-step.clone())?);
    // A third or fourth cumulant is at most 8 or 20 times that power of the scale.
    let truncation =
        |order: i64| (Ball::new(&scale, 64).powi(order) * Ball::new(&relative_step, 64).square() * 2).magnitude();
    let mean = ((&above - &below) / &step / 2).widened(truncation(1));
    Ok(Moments { mean, variance: ((above + below) / &step.square()).widened(truncation(2)), basis })
}
