//! Lundberg's equation, as a function that changes sign at γ and nowhere else above 0.
//!
//! For independent steps it is ln E e^(sY)/s, which increases and is nearly straight. For regimes
//! it is built on A = Q + diag(λᵢ(Mᵢ(s) − 1)) in one of two ways: as the leading eigenvalue itself,
//! or from the pivots of −A, which are all positive just when that eigenvalue is negative.
//! A bracket rests on signs alone, so it is as rigorous as the route's mgf.

use std::cell::OnceCell;

use rug::{Float, Rational};
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::roots::{brent, certified_root};
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Magnitude, Matrix, Outcome};

use super::Surplus;
use super::bracket::{Bracket, Search};
use crate::lundberg::loss::Loss;
use crate::lundberg::route::Route;
use crate::lundberg::step::Step;

/// With more bits in common with the abscissa, the mass of an integrand lies where e^(sx) overflows.
const CLOSEST_BY_QUADRATURE: u32 = 21;

/// Something with the sign of the leading eigenvalue.
type Form = fn(&Matrix<Ball>) -> Ball;

struct Equation<'s> {
    surplus: &'s Surplus,
    losses: Vec<Loss>,
    form: Form,
    bits: u32,
    closest: u32,
}

/// The last pivot of A, or any positive number if an earlier one already shows the sign.
fn last_pivot(matrix: &Matrix<Ball>) -> Ball {
    let (order, corner) = (matrix.rows(), &matrix[(0, 0)]);
    if order == 1 {
        return corner.clone();
    }
    if !corner.is_negative() {
        // The leading eigenvalue of an irreducible matrix is above every diagonal entry.
        return if corner.lower() >= 0 { corner + 1 } else { Ball::unbounded(corner.bits()) };
    }
    last_pivot(&Matrix::from_fn(order - 1, order - 1, |i, j| {
        &matrix[(i + 1, j + 1)] - &matrix[(i + 1, 0)] * &matrix[(0, j + 1)] / corner
    }))
}

/// A size of the losses, whose reciprocal is a first guess at γ.
fn typical_loss(step: &Step) -> Outcome<Float> {
    Ok(match step {
        Step::Deals(_) => Float::with_val(24, step.top().unwrap_or_default()),
        Step::Insurer(insurer) => Float::with_val(24, insurer.claims.mean(64)?.ball(64).mid()) << 3u32,
    })
}

impl<'s> Equation<'s> {
    fn new(route: &Route, surplus: &'s Surplus, form: Form, effort: &Effort) -> Outcome<Self> {
        let losses = surplus.steps().iter().map(|step| Loss::new(route, step, effort)).collect::<Outcome<_>>()?;
        let closest = if route.basis == Basis::Proven { effort.bits() - 16 } else { CLOSEST_BY_QUADRATURE };
        Ok(Self { surplus, losses, form, bits: effort.bits(), closest })
    }

    fn at(&self, s: &Ball) -> Outcome<Ball> {
        let Surplus::Regime(regime) = self.surplus else { return Ok(self.losses[0].mgf(s)?.ln() / s) };
        let mut matrix = regime.generator.map(|rate: &Rational| Ball::new(rate, self.bits));
        for (i, (loss, book)) in self.losses.iter().zip(&regime.books).enumerate() {
            matrix[(i, i)] += (spoiled(Routine::RegimeEquation, loss.mgf(s)?) - 1) * &book.arrival_rate;
        }
        Ok((self.form)(&matrix) / s)
    }

    /// All routes share the equation and the search, so each root is put into another form of it. From one
    /// deal to the next, the mgfs M of regimes act as (Λ − Q)⁻¹·Λ·diag(M), whose leading eigenvalue is 1 at γ.
    fn put_back(&self, root: &Ball) -> Outcome<()> {
        let mgfs = self.losses.iter().map(|loss| loss.mgf(root)).collect::<Outcome<Vec<_>>>()?;
        let growth = match self.surplus {
            Surplus::Walk(_) => mgfs[0].clone(),
            Surplus::Regime(regime) => {
                let waiting = Matrix::from_fn(mgfs.len(), mgfs.len(), |i, j| {
                    u32::from(i == j) - regime.generator[(i, j)].clone() / &regime.books[i].arrival_rate
                });
                let next = waiting.enclose(2 * self.bits).inverse();
                let next = next.ok_or_else(|| Failure::imprecise("the generator is too close to singular"))?;
                Matrix::from_fn(mgfs.len(), mgfs.len(), |i, j| &next[(i, j)] * &mgfs[j]).leading_eigenvalue()
            }
        };
        if (growth - 1).contains_zero() {
            return Ok(());
        }
        Err(Failure::Disputed("the root that was found does not solve Lundberg's equation".into()))
    }

    fn bracket(&self) -> Outcome<Bracket> {
        let largest = self
            .surplus
            .steps()
            .iter()
            .try_fold(Float::new(24), |largest, step| Ok(largest.max(&typical_loss(step)?)))?;
        Search { f: &|s| self.at(s), ceiling: self.surplus.abscissa(self.bits), bits: self.bits, closest: self.closest }
            .from(largest.recip() << 2u32)
    }
}

fn certified(route: &Route, surplus: &Surplus, form: Form, effort: &Effort) -> Outcome<Estimate> {
    let wanted = route.share(surplus, effort);
    // More precision takes a quadrature no closer to the ceiling.
    let closest = OnceCell::<Ball>::new();
    route.refine(&wanted, |effort| {
        if let Some(root) = closest.get() {
            return Ok(Estimate::proven(root.clone()));
        }
        let equation = Equation::new(route, surplus, form, effort)?;
        Ok(Estimate::proven(match equation.bracket()? {
            Bracket::Between(low, high) => {
                let root = certified_root(&|s| equation.at(s), &low, &high, wanted.digits, effort.deadline)?;
                equation.put_back(&root)?;
                root
            }
            Bracket::AtCeiling(root) if route.basis == Basis::Proven => root,
            Bracket::AtCeiling(root) => closest.get_or_init(|| root).clone(),
        }))
    })
}

pub(super) fn by_eigenvalue(route: &Route, surplus: &Surplus, effort: &Effort) -> Outcome<Estimate> {
    certified(route, surplus, Matrix::leading_eigenvalue, effort)
}

pub(in crate::lundberg) fn by_pivots(route: &Route, surplus: &Surplus, effort: &Effort) -> Outcome<Estimate> {
    certified(route, surplus, last_pivot, effort)
}

/// Brent's method in `f64`. The error is the distance at which the equation shows both signs, given its own error.
pub(super) fn by_brent(route: &Route, surplus: &Surplus, effort: &Effort) -> Outcome<Estimate> {
    let equation = Equation::new(route, surplus, last_pivot, effort)?;
    let too_coarse = || Failure::unreached("f64 is too coarse for this equation");
    let (low, high) = match equation.bracket() {
        Ok(Bracket::Between(low, high)) => (low.to_f64(), high.to_f64()),
        Ok(Bracket::AtCeiling(_)) | Err(Failure::Imprecise(_)) => return Err(too_coarse()),
        Err(failure) => return Err(failure),
    };
    let at = |s: f64| equation.at(&Ball::new(s, 64)).unwrap_or_else(|_| Ball::unbounded(64));
    let root = brent(&mut |s| at(s).to_f64(), low, high, 1e-14)?;
    let surrounds =
        |error: &f64| at((root - error).max(low)).is_negative() && at((root + error).min(high)).is_positive();
    let error = (0..6).map(|k| root * 1e-13 * 100f64.powi(k)).find(surrounds).ok_or_else(too_coarse)?;
    let root = Ball::new(root, 64).widened(Magnitude::of(1.01 * error));
    equation.put_back(&root).map(|()| Estimate::estimated(root))
}
