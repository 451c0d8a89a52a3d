//! The roots of Lundberg's equation. Let N/D and B/A be the transforms of a claim and of a wait's
//! premium. Then D(z)A(q − z) − N(z)B(q − z) has as many roots left of the imaginary axis as D has.
//! With F the polynomial that has just those roots, and K = F(0)/D(0),
//!
//!   E e^(−qτ) = Σ e^(zu)·(F(z) − K·D(z))/(z·F′(z))   over the roots z of F,
//!
//! which at q = 0 is ψ(u). The roots are taken together: Newton's method splits F off, rising
//! monotonically from D, and the sum is the leading coefficient of a remainder modulo F. So repeated
//! roots and surplus phases need no care. The error rests on repeating all with more bits.

use std::sync::Arc;

use rug::{Complex, Float, Rational};
use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_law::PhaseType;
use ruincheck_numeric::inversion::Inversion;
use ruincheck_numeric::matrix::{Entry, dot};
use ruincheck_numeric::{Ball, ComplexBall, Deadline, Estimate, Failure, Magnitude, Outcome};

use super::polynomial::Polynomial;
use super::riccati::Chain;
use super::{Phases, bits_of};
use crate::insurer::Ruin;

pub(crate) const LUNDBERG_ROOTS: Method<Ruin> = Method {
    about: MethodAbout {
        name: "Lundberg roots",
        derivation: "the roots of Lundberg's equation",
        covers: "phase-type claims and waits of up to 100 phases each",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |question| Phases::fit(&question.model, 100),
    compute: ever,
};

pub(crate) const DISCOUNTED_ROOTS: Method<Ruin> = Method {
    about: MethodAbout {
        name: "Lundberg roots, inverted in t",
        covers: "phase-type claims and waits of up to 20 phases each",
        reach: 9,
        pace: Pace::Slow,
        ..LUNDBERG_ROOTS.about
    },
    applies: |question| Phases::fit(&question.model, 20),
    compute: by_time,
};

/// The bits that are added, one after the other, until two results agree.
const SPARE_BITS: [u32; 7] = [32, 64, 128, 256, 512, 1024, 2048];
const SPARE_DIGITS: u32 = 40;

/// A rational Laplace transform.
struct Fraction<T> {
    numerator: Polynomial<T>,
    denominator: Polynomial<T>,
}

impl Fraction<Ball> {
    fn of(law: &PhaseType, bits: u32) -> Self {
        let blocks =
            law.classes().into_iter().map(|class| Polynomial::characteristic(&law.block(&class).enclose(bits)));
        let denominator = blocks.fold(Polynomial(vec![Ball::one(bits)]), |product, block| product.times(&block));
        // The transform is Σ αTᵏt/zᵏ⁺¹.
        let Chain { initial, generator, exits } = Chain::of(law, &|rate| Ball::new(rate, bits));
        let rows = std::iter::successors(Some(initial), |row| Some(generator.after_row(row)));
        let series: Vec<_> = rows.take(law.order()).map(|row| dot(&row, &exits)).collect();
        let numerator = Polynomial((1..=law.order()).map(|j| dot(&denominator.0[j..], &series)).collect());
        Self { numerator, denominator }
    }

    /// With enough bits for what cancels in a stiff law.
    fn accurate(law: &PhaseType, bits: u32) -> Outcome<Self> {
        let is_accurate = |fraction: &Self| {
            let mut pairs = fraction.numerator.0.iter().zip(&fraction.denominator.0);
            pairs.all(|(n, d)| (n.radius() + d.radius()).times_power_of_two(bits.into()) < d.least_magnitude())
        };
        SPARE_BITS.into_iter().map(|spare| Self::of(law, bits + 4 * spare)).find(is_accurate).ok_or_else(unsettled)
    }

    fn rounded<T>(&self, round: &dyn Fn(&Float) -> T) -> Fraction<T> {
        let all = |polynomial: &Polynomial<Ball>| Polynomial(polynomial.0.iter().map(|c| round(c.mid())).collect());
        Fraction { numerator: all(&self.numerator), denominator: all(&self.denominator) }
    }
}

fn unsettled() -> Failure {
    Failure::unreached("the roots of Lundberg's equation are too sensitive to rounding")
}

/// The transform in u, whose denominator is F.
fn split<T: Entry>(
    claims: &Fraction<T>,
    waits: &Fraction<T>,
    q: &T,
    bits: u32,
    deadline: Deadline,
) -> Outcome<Fraction<T>> {
    let (mut left, mut right) = (claims.denominator.clone(), waits.denominator.reflected(q));
    let whole = left.times(&right).minus(&claims.numerator.times(&waits.numerator.reflected(q)));
    let small = Magnitude::power_of_two(-i64::from(bits) * 2 / 3);
    for _ in 0..bits / 2 {
        deadline.check()?;
        let excess = left.times(&right).minus(&whole);
        let change = excess.over(&right, &left).ok_or_else(unsettled)?;
        right = right.minus(&excess.minus(&right.times(&change)).divided(&left).0);
        left = left.minus(&change);
        if change.0.iter().zip(&left.0).all(|(change, own)| change.least_magnitude() <= own.least_magnitude() * small) {
            let escape = left.0[0].clone() / &claims.denominator.0[0];
            let numerator = Polynomial(left.minus(&claims.denominator.scaled(&escape)).0.split_off(1));
            return Ok(Fraction { numerator, denominator: left });
        }
    }
    Err(unsettled())
}

/// The sum of the residues. No root is larger than 2.
fn residues<T: Entry>(transform: &Fraction<T>, capital: &Rational, round: &dyn Fn(&Float) -> T, bits: u32) -> T {
    let Fraction { numerator, denominator } = transform;
    let (order, squarings) = (denominator.degree(), bits_of(capital) + 3);
    let step = round(&(Float::with_val(bits, capital) >> squarings));
    let decay = denominator.exponential(&step, order + bits as usize / 4, squarings);
    decay.times(numerator).modulo(denominator).0.swap_remove(order - 1)
}

/// The value, once two precisions agree on `bits` bits of it.
fn settled(bits: u32, at: &dyn Fn(u32) -> Outcome<ComplexBall>) -> Outcome<ComplexBall> {
    let mut last: Option<ComplexBall> = None;
    for spare in SPARE_BITS {
        let value = match at(bits + spare) {
            Err(Failure::Unreached(_)) => continue,
            value => value?,
        };
        let gap = last.map_or(Magnitude::INFINITE, |last| (last - &value).magnitude());
        let error = value.least_magnitude().times_power_of_two(-i64::from(bits));
        if gap < error {
            return Ok(value.widened(error));
        }
        last = Some(value);
    }
    Err(unsettled())
}

fn fractions(question: &Ruin, phases: &Phases, bits: u32, effort: &Effort) -> Outcome<Arc<[Fraction<Ball>; 2]>> {
    let size = |_: &_| (phases.claims.order() + phases.waits.order()) * bits as usize;
    let compute = || Ok([Fraction::accurate(&phases.claims, bits)?, Fraction::accurate(&phases.waits, bits)?]);
    effort.session.cache.shared((question.model.clone(), bits), size, compute)
}

fn ever(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let phases = Phases::of(&question.model)?;
    let capital = phases.money(&question.capital);
    let at = |bits: u32| {
        let round = |value: &Float| Float::with_val(bits, value);
        let solve = || {
            let [claims, waits] = &*fractions(question, &phases, bits, effort)?;
            split(&claims.rounded(&round), &waits.rounded(&round), &Float::new(bits), bits, effort.deadline)
        };
        let size = |_: &_| phases.claims.order() * bits as usize;
        let transform = effort.session.cache.shared((question.model.clone(), bits), size, solve)?;
        Ok(Ball::point(residues(&transform, &capital, &round, bits)).into())
    };
    Ok(Estimate::estimated(settled(effort.bits(), &at)?.re))
}

fn by_time(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let phases = Phases::of(&question.model)?;
    let (capital, time) = (phases.money(&question.capital), phases.time(question.time()));
    let discounted = |q: &ComplexBall, bits: u32| {
        let round = |value: &Float| Complex::with_val(bits, value);
        let [claims, waits] = &*fractions(question, &phases, bits, effort)?;
        let q = Complex::with_val(bits, (q.re.mid(), q.im.mid()));
        let transform = split(&claims.rounded(&round), &waits.rounded(&round), &q, bits, effort.deadline)?;
        let (re, im) = residues(&transform, &capital, &round, bits).into_real_imag();
        Ok(ComplexBall::new(Ball::point(re), Ball::point(im)))
    };
    let inversion = Inversion {
        transform: &|q| Ok(settled(q.bits(), &|bits| discounted(q, bits))? / q),
        abscissa: Ball::zero(64),
        frequency: phases.frequency(time.to_f64()),
        digits: effort.digits,
        spare_digits: SPARE_DIGITS,
        deadline: effort.deadline,
    };
    Ok(Estimate::estimated(inversion.bromwich(&Ball::new(&time, 512))?))
}
