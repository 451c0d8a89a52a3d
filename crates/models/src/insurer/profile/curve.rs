//! A function that falls to 0, as Legendre series on panels, each good relative to its own size.

use num_complex::Complex64;
use ruincheck_numeric::{Deadline, Failure, Outcome, legendre};

pub(super) const TERMS: usize = 16;
/// Smaller values are taken as 0.
pub(crate) const NEGLIGIBLE: f64 = 1e-290;
/// The size of a panel's last terms, relative to its first.
const TOLERANCE: f64 = 1e-13;
const MOST_FITS: usize = 40_000;

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub from: f64,
    pub to: f64,
    pub series: Vec<f64>,
}

impl Panel {
    fn fit(from: f64, to: f64, f: &dyn Fn(f64) -> f64) -> Self {
        // The mean is taken out first, so that its rounding stays out of the later terms.
        let middle = f(from.midpoint(to));
        let mut series = legendre::fit(TERMS, &mut |x| f(from + (to - from) * (1.0 + x) / 2.0) - middle);
        series[0] += middle;
        Self { from, to, series }
    }

    pub(crate) fn width(&self) -> f64 {
        self.to - self.from
    }

    /// Where x lies, from −1 to 1.
    pub(crate) fn local(&self, x: f64) -> f64 {
        2.0 * (x - self.from) / self.width() - 1.0
    }

    pub(crate) fn at(&self, x: f64) -> f64 {
        legendre::value(&self.series, self.local(x))
    }

    pub(crate) fn mean(&self) -> f64 {
        self.series[0]
    }

    /// The size of the last two terms.
    pub(crate) fn remainder(&self) -> f64 {
        self.series.iter().rev().take(2).map(|term| term.abs()).sum()
    }

    fn integral(&self, from: f64, to: f64) -> f64 {
        let half = (to - from) / 2.0;
        let at = |&(x, weight): &(f64, f64)| weight * self.at(from + half * (1.0 + x));
        half * legendre::gauss(TERMS / 2).iter().map(at).sum::<f64>()
    }

    /// ∫ Pₖ(x)e^(−zx) dx = 2(−1)ᵏiₖ(z), with the modified spherical Bessel functions iₖ. This is the
    /// mean of the series times e^(−z(1 + x)).
    fn damped_mean(&self, z: Complex64) -> Complex64 {
        if z.norm_sqr() < 6.0 {
            // Miller's downward recurrence on iₖ/zᵏ.
            let (mut above, mut current, mut sum, square) = (Complex64::ZERO, Complex64::ONE, Complex64::ZERO, z * z);
            for k in (0..TERMS + 6).rev() {
                (above, current) = (current, (2 * k + 3) as f64 * current + square * above);
                sum = self.series.get(k).map_or(sum, |term| term * current - z * sum);
            }
            // e^z = (1 + z)·i₀ + z·i₁, and the same with −z.
            let growth = |z: Complex64| (1.0 + z) * current + square * above;
            return if z.re >= 0.0 { sum / growth(z) } else { sum / growth(-z) * (-2.0 * z).exp() };
        }
        // Upwards the recurrence loses digits more slowly than the terms shrink.
        let (end, step) = ((-2.0 * z).exp(), z.finv());
        let (mut before, mut current) = ((1.0 + end) * step / -2.0, (1.0 - end) * step / 2.0);
        let mut sum = Complex64::ZERO;
        for (k, term) in self.series.iter().enumerate() {
            sum += term * current;
            (before, current) = (current, before + (2 * k + 1) as f64 * step * current);
        }
        sum
    }
}

/// The panels follow each other from 0 on. Past the last, the function is 0.
#[derive(Clone, Debug)]
pub(crate) struct Curve(pub Vec<Panel>);

impl Curve {
    /// `f` between the `breaks`, which start at 0. No panel is split below the width `finest`.
    pub(super) fn tabulate(f: &dyn Fn(f64) -> f64, breaks: &[f64], finest: f64, deadline: Deadline) -> Outcome<Self> {
        let mut pending: Vec<_> = breaks.windows(2).rev().map(|ends| (ends[0], ends[1])).collect();
        let mut panels = Vec::new();
        for _ in 0..MOST_FITS {
            deadline.check()?;
            let Some((from, to)) = pending.pop().filter(|(from, _)| f(*from) > NEGLIGIBLE) else {
                return Ok(Self(panels));
            };
            let panel = Panel::fit(from, to, f);
            // A value carries the rounding of its logarithm, and that of its place times the slope.
            let noise = panel.mean() * panel.mean().ln().abs() + panel.series[1].abs() * to / panel.width();
            let allowed = TOLERANCE * panel.mean() + 32.0 * f64::EPSILON * noise;
            // A function that falls cannot hide anything between nodes if its ends are met too.
            let ends = [from.next_up(), to.next_down()].map(|end| (panel.at(end) - f(end)).abs());
            let is_resolved = panel.remainder() <= allowed && ends.iter().all(|gap| *gap <= 16.0 * allowed);
            if is_resolved || panel.width() <= finest.max(8.0 * f64::EPSILON * to) {
                panels.push(panel);
            } else {
                pending.extend([(from.midpoint(to), to), (from, from.midpoint(to))]);
            }
        }
        Err(Failure::unreached("a law cannot be tabulated in f64"))
    }

    pub(crate) fn end(&self) -> f64 {
        self.0.last().map_or(0.0, |panel| panel.to)
    }

    /// The panels that end after x.
    pub(crate) fn after(&self, x: f64) -> &[Panel] {
        &self.0[self.0.partition_point(|panel| panel.to <= x)..]
    }

    pub(crate) fn at(&self, x: f64) -> f64 {
        self.after(x).first().map_or(0.0, |panel| panel.at(x))
    }

    /// The panels that meet a range, each with the ends of what they have in common.
    pub(crate) fn within(&self, from: f64, to: f64) -> impl Iterator<Item = (&Panel, f64, f64)> {
        let panels = self.after(from).iter().take_while(move |panel| panel.from < to);
        panels.map(move |panel| (panel, from.max(panel.from), to.min(panel.to)))
    }

    pub(crate) fn integral(&self, from: f64, to: f64) -> f64 {
        self.within(from, to).map(|(panel, from, to)| panel.integral(from, to)).sum()
    }

    pub(crate) fn mean_over(&self, from: f64, to: f64) -> f64 {
        self.integral(from, to) / (to - from)
    }

    /// The integral from x on, of which `rest` lies past the last panel.
    pub(super) fn integrated(&self, mut rest: f64) -> Self {
        let integrate = |panel: &Panel| {
            let integral = Panel::fit(panel.from, panel.to, &|x| rest + panel.integral(x, panel.to));
            rest += panel.mean() * panel.width();
            integral
        };
        let mut panels: Vec<_> = self.0.iter().rev().map(integrate).collect();
        panels.reverse();
        Self(panels)
    }

    /// ∫ e^(−sx)·f(x) dx.
    pub(crate) fn transform(&self, s: Complex64) -> Complex64 {
        let mut sum = Complex64::ZERO;
        for panel in &self.0 {
            ruincheck_numeric::work::count(150);
            let ln_mass = (panel.mean() * panel.width()).abs().max(f64::MIN_POSITIVE).ln();
            if (ln_mass - (s.re * panel.from).min(s.re * panel.to)).exp() > 1e-19 * sum.l1_norm() {
                let shape = panel.damped_mean(s * panel.width() / 2.0) / panel.mean().abs().max(f64::MIN_POSITIVE);
                sum += (ln_mass - s * panel.from).exp() * shape;
            } else if s.re * panel.from > 1.0 {
                break;
            }
        }
        sum
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.len() * (size_of::<Panel>() + 8 * TERMS)
    }
}

#[cfg(feature = "testing")]
impl ruincheck_numeric::fault::Spoil for Curve {
    /// Only far out, where no check of the bulk would notice.
    fn spoil(mut self) -> Self {
        let far = self.0.iter_mut().filter(|panel| panel.mean() < 1e-15);
        far.flat_map(|panel| &mut panel.series).for_each(|term| *term = term.spoil());
        self
    }
}
