//! What the cohort's methods need to know of a law.

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::{Law, PhaseType};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::{Ball, Basis, ComplexBall, Estimate, Failure, Outcome};

/// A Gamma or exponential law under that name, however it was written.
pub(super) fn plainest(law: Law) -> Outcome<Law> {
    if let [(_, first), rest @ ..] = &law.parts()[..]
        && matches!(law, Law::Mixture(_))
        && rest.iter().all(|(_, part)| part == first)
    {
        return plainest(Law::clone(first));
    }
    match &law {
        Law::Weibull(weibull) if weibull.shape == 1 => Law::exponential(weibull.scale.clone().recip()),
        Law::Gamma(gamma) if gamma.shape == 1 => Law::exponential(gamma.rate.clone()),
        Law::Erlang(erlang) => plainest(Law::Gamma(erlang.as_gamma())),
        Law::Hyperexponential(_) | Law::Coxian(_) | Law::PhaseType(_) => {
            let exits = law.as_phase_type().map(|chain| chain.exit_rates()).unwrap_or_default();
            match &exits[..] {
                [first, rest @ ..] if rest.iter().all(|exit| exit == first) => Law::exponential(first.clone()),
                _ => Ok(law),
            }
        }
        _ => Ok(law),
    }
}

pub(super) fn exponential_rate(law: &Law) -> Option<&Rational> {
    if let Law::Exponential(exponential) = law { Some(&exponential.rate) } else { None }
}

/// The shape and the rate.
pub(super) fn gamma_parameters(law: &Law) -> Option<(Rational, &Rational)> {
    match law {
        Law::Exponential(exponential) => Some((1.into(), &exponential.rate)),
        Law::Erlang(erlang) => Some((erlang.shape.into(), &erlang.rate)),
        Law::Gamma(gamma) => Some((gamma.shape.clone(), &gamma.rate)),
        _ => None,
    }
}

pub(super) fn fixed_value(law: &Law) -> Option<Rational> {
    let (least, greatest) = law.support();
    greatest.filter(|greatest| *greatest == least)
}

pub(super) fn is_zero(law: &Law) -> bool {
    fixed_value(law).is_some_and(|value| value == 0)
}

pub(super) fn has_transform(law: &Law) -> bool {
    law.laplace(&ComplexBall::from(Ball::one(53))).is_some()
}

/// E e^(−sX), for a law that [`has_transform`].
pub(super) fn transform(law: &Law, s: &ComplexBall) -> Outcome<ComplexBall> {
    law.laplace(s).ok_or_else(super::not_covered)
}

/// The rate at which the tail decays: 0 if it is heavy, and infinite if it ends.
pub(super) fn decay_rate(law: &Law) -> f64 {
    law.mgf_abscissa(64).map_or(f64::INFINITY, |rate| rate.to_f64())
}

/// The parts of the law that are chains with a cycle, whose transforms may have poles off the real axis.
pub(super) fn cyclic_chains(law: &Law) -> Vec<&PhaseType> {
    let chains = law.parts().into_iter().filter_map(|(_, part)| match part {
        Law::PhaseType(chain) => Some(chain),
        _ => None,
    });
    chains.filter(|chain| chain.classes().len() < chain.order()).collect()
}

/// E V = E e^(−X), and 1 − E V to as many digits.
pub(super) fn mean_shares(losses: &Law, bits: u32) -> Outcome<(Ball, Ball, Basis)> {
    let mut working = bits;
    loop {
        let kept = spoiled(Routine::MeanShare, losses.mgf(&Estimate::exact(-1), working)?);
        let lost = 1 - kept.ball(working);
        if lost.digits() >= f64::from(bits - 24) * std::f64::consts::LOG10_2 || working > 8 * bits {
            return Ok((kept.ball(working), lost, kept.basis().max(Basis::Proven)));
        }
        working *= 2;
    }
}

/// The law's kinks, the places around which it has its mass, and `others`.
pub(super) fn breaks(law: &Law, others: &[f64], bits: u32) -> Vec<Ball> {
    let kinks = law.kinks();
    let is_apart = |place: &f64| kinks.iter().all(|kink| (kink.to_f64() - place).abs() > 1e-12 * place);
    let bulk_points = law.fast().bulk_points();
    // What mass is left after the last bulk point would be lost at the near end of one very long panel.
    let farthest = others.iter().copied().fold(0.0, f64::max);
    let onward = bulk_points.last().into_iter().flat_map(|last| (0..8).map(move |k| last * 4f64.powi(1 << k)));
    let onward = onward.take_while(|place| *place < farthest);
    let places = bulk_points.iter().chain(others).copied().chain(onward).filter(is_apart);
    places.map(|place| Ball::new(place, bits)).chain(kinks.iter().map(|kink| Ball::new(kink, bits))).collect()
}

/// E f(X) by quadrature. `turning` has the places around which `f` changes.
pub(super) fn expectation(
    law: &Law,
    f: &dyn Fn(&Ball) -> Outcome<Ball>,
    turning: &[f64],
    effort: &Effort,
) -> Outcome<Ball> {
    let bits = effort.bits() + 16;
    let of_part = |part: &Law| {
        let (least, greatest) = part.support();
        if greatest.as_ref() == Some(&least) {
            return f(&Ball::new(&least, bits));
        }
        let breaks = breaks(part, turning, bits);
        let range =
            Range { from: Some(Ball::new(&least, bits)), to: greatest.map(|end| Ball::new(&end, bits)), breaks };
        integrate(&|x| Ok(f(x)? * part.density(x)), &range, effort.digits + 1, effort.deadline)
    };
    law.parts().into_iter().try_fold(Ball::zero(bits), |sum, (weight, part)| Ok(sum + of_part(part)? * &weight))
}

/// A positive number as an `f64`, with room for products.
pub(super) fn moderate(value: &Rational) -> Outcome<f64> {
    let rounded = value.to_f64();
    if (1e-150..1e150).contains(&rounded) {
        Ok(rounded)
    } else {
        Err(Failure::unreached("it is beyond the range of f64"))
    }
}

/// A level as an `f64`, unless rounding would move it much in relation to a kink of the waits.
pub(super) fn rounded_level(level: &Rational, waits: &Law) -> Outcome<f64> {
    let rounded = moderate(level)?;
    let is_close = |kink: &Rational| kink != level && (kink.to_f64() / rounded - 1.0).abs() < 1e-6;
    if waits.kinks().iter().any(is_close) {
        return Err(Failure::unreached("u/rate is too close to a kink of the waits for f64"));
    }
    Ok(rounded)
}

/// A size that the law often has, and never 0.
pub(super) fn typical(law: &Law) -> f64 {
    let bulk_points = law.fast().bulk_points();
    bulk_points.get(bulk_points.len() / 2).copied().unwrap_or(1.0)
}
