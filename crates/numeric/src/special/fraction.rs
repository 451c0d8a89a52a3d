//! The continued fraction behind both tails of the gamma and beta laws.
//!
//! Each tail is an elementary factor times m₀, where mₖ = ∫₀¹ uᵏ w(u) du for some weight w ≥ 0.
//! Integration by parts gives, for the ratios rₖ = mₖ₊₁ / mₖ,
//!
//! ```text
//! m₀ = 1 / (p + s·r₀),    rₖ₋₁ = k / (p + q·k + (s − t·k)·rₖ).
//! ```
//!
//! Every rₖ lies in [0, 1], so running the recurrence down from that range, with outward
//! rounding, encloses m₀ from any depth. The depth decides only how tight the result is.

use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound};
use rug::{Assign, Float};

use crate::{Ball, Magnitude, work};

const MOST_STEPS: u32 = 2_000_000;
const MOST_STEPS_TIMES_BITS: u32 = 2_000_000_000;
const OUTWARD: [Round; 2] = [Round::Down, Round::Up];

/// The coefficients p, q, s and t of the recurrence.
pub(super) struct Fraction([Ball; 4]);

impl Fraction {
    /// m₀ = x⁻ᵃ eˣ ∫₀ˣ zᵃ⁻¹ e⁻ᶻ dz, with u = 1 − z/x.
    pub(super) fn lower_gamma(a: &Ball, x: &Ball) -> Self {
        Self([a - x, Ball::one(x.bits()), x.clone(), Ball::zero(x.bits())])
    }

    /// m₀ = x⁻ᵃ eˣ ∫ₓ^∞ zᵃ⁻¹ e⁻ᶻ dz, with u = 1 − x/z.
    pub(super) fn upper_gamma(a: &Ball, x: &Ball) -> Self {
        Self([x - a + 1, Ball::new(2, x.bits()), a - 1, Ball::one(x.bits())])
    }

    /// m₀ = x⁻ᵃ (1 − x)⁻ᵇ ∫₀ˣ zᵃ⁻¹ (1 − z)ᵇ⁻¹ dz, with u = (1 − z/x) / (1 − z).
    pub(super) fn beta(a: &Ball, b: &Ball, x: &Ball) -> Self {
        Self([a - (a + b - 1) * x, x + 1, (b - 1) * x, x.clone()])
    }

    fn bits(&self) -> u32 {
        self.0[0].bits()
    }

    /// For each depth from 1 to the budget, whether it should give full precision. A step scales
    /// the error by about the ratio of its two fixed points.
    pub(super) fn depths(&self) -> impl Iterator<Item = (u32, bool)> + use<> {
        let [p, q, s, t] = self.0.each_ref().map(|coefficient| coefficient.to_f64().clamp(-1e150, 1e150));
        let goal = Magnitude::power_of_two(-i64::from(self.bits()));
        (1..MOST_STEPS.min(MOST_STEPS_TIMES_BITS / self.bits())).scan(Magnitude::ONE, move |error, depth| {
            work::count(25);
            let k = f64::from(depth);
            let (linear, product) = (p + q * k, 4.0 * k * (s - t * k));
            let sum = linear + (linear * linear + product).max(0.0).sqrt();
            *error = *error * Magnitude::of(product / sum / sum);
            Some((depth, linear > 0.0 && *error < goal))
        })
    }

    /// m₀, from the depth that the precision of the coefficients asks for.
    pub(super) fn value(&self) -> Ball {
        let depth = self.depths().find(|(_, enough)| *enough);
        depth.map_or_else(|| Ball::unbounded(self.bits()), |(depth, _)| self.value_from(depth))
    }

    /// m₀. The ends are carried apart, because near the centre of a narrow law a step contracts by
    /// less than a ball's radius would gain in a division.
    pub(super) fn value_from(&self, depth: u32) -> Ball {
        let bits = self.bits();
        let [p, q, s, t] = self.0.each_ref().map(|coefficient| [coefficient.lower(), coefficient.upper()]);
        let mut ratio = [0, 1].map(|end| Float::with_val(bits, end));
        let mut divisor = ratio.clone();
        let (mut slope, mut step) = (Float::new(bits), Float::new(64));
        for k in (1..=depth + 1).rev() {
            work::count_operations(8, bits);
            for (end, round) in OUTWARD.into_iter().enumerate() {
                slope.assign_round(&t[1 - end] * -i64::from(k), round);
                slope.add_assign_round(&s[end], round);
                divisor[end].assign_round(&q[end] * k, round);
                divisor[end].add_assign_round(&p[end], round);
                let extreme = &ratio[if slope.is_sign_negative() { 1 - end } else { end }];
                divisor[end].add_assign_round(&slope * extreme, round);
            }
            step.assign(k);
            for (end, round) in OUTWARD.into_iter().enumerate() {
                if divisor[1 - end] > step {
                    ratio[end].assign_round(&step / &divisor[1 - end], round);
                } else {
                    ratio[end].assign(end);
                }
            }
        }
        let [p, _, s, _] = &self.0;
        (p + s * Ball::between(&ratio[0], &ratio[1], bits)).recip()
    }
}
