//! Quadrature of the probability of repayment, as the Neumann series gives it on an adaptive grid.

use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_law::Law;
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::{Ball, Basis, Estimate, Outcome};

use super::Transform;
use crate::cohort::grid::{Fredholm, Goal, tolerance};
use crate::cohort::{Event, FREDHOLM, Waits, laws};

pub(in crate::cohort) const METHOD: Method<Transform> = Method {
    about: MethodAbout {
        name: "quadrature of the Neumann series",
        derivation: FREDHOLM,
        covers: "any waits and losses",
        reach: 9,
        pace: Pace::Slow,
    },
    applies: |_| true,
    compute,
};

fn compute(Transform { cohort, s }: &Transform, effort: &Effort) -> Outcome<Estimate> {
    let rounded = if *s == 0 { 0.0 } else { laws::moderate(&s.clone().abs())?.copysign(s.to_f64()) };
    // With a mixed intensity Λ the mean is that at intensity 1 times E[1/Λ], which a grid's lumped end would miss.
    let stretch = cohort.mixing().filter(|_| *s == 0).map(|law| mean_inverse(law, effort)).transpose()?;
    let mut unmixed = cohort.clone();
    if stretch.is_some() {
        unmixed.waits = Waits::Renewal(cohort.unit_waits());
    }
    let mut equation = Fredholm::new(&unmixed, Event::Repayment, Goal::Transform(rounded), effort.deadline)?;
    let (value, error) = equation.solve(0.0, tolerance(effort), 0.0)?;
    let mut integral = Estimate::from_f64(value, error, Basis::Estimated).ball(64) * stretch.unwrap_or(Ball::one(64));
    if *s > 0 {
        integral += &(cohort.unharmed() / s);
    }
    Ok(cohort.in_money(&Estimate::estimated(integral)))
}

/// E[1/Λ] = ∫ P(Λ ≤ λ)/λ² dλ.
fn mean_inverse(law: &Law, effort: &Effort) -> Outcome<Ball> {
    let bits = effort.bits();
    let breaks = laws::breaks(law, &[], bits);
    let range = Range { from: Some(Ball::new(&law.support().0, bits)), to: None, breaks };
    integrate(&|rate| Ok(law.cdf(rate) / rate.square()), &range, effort.digits + 1, effort.deadline)
}
