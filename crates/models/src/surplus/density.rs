//! The density of a loss in `f64`, as a polynomial on each panel.

use ruincheck_numeric::legendre;

/// It is smooth between its ends. Its panels are in order, with no gaps.
#[derive(Clone, Debug)]
pub(crate) struct Density {
    pub panels: Vec<Panel>,
}

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub low: f64,
    pub high: f64,
    /// The density of the panel's own coordinate in [−1, 1], so that rounding its ends loses no mass.
    pub series: Vec<f64>,
}

/// Takes the nodes of a quadrature rule: a loss, and the mass that it stands for.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(f64, f64);

impl Panel {
    pub(crate) fn new(low: f64, high: f64, mut series: Vec<f64>) -> Self {
        let noise = 2e-14 * series[0].abs();
        series.truncate(series.iter().rposition(|coefficient| coefficient.abs() > noise).unwrap_or(0) + 1);
        Self { low, high, series }
    }

    pub(crate) fn width(&self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn mass(&self) -> f64 {
        2.0 * self.series[0]
    }

    fn coordinate(&self, loss: f64) -> f64 {
        2.0 * (loss - self.low) / self.width() - 1.0
    }

    pub(crate) fn loss_at(&self, coordinate: f64) -> f64 {
        self.low + 0.5 * (coordinate + 1.0) * self.width()
    }

    pub(crate) fn density(&self, loss: f64) -> f64 {
        2.0 * legendre::value(&self.series, self.coordinate(loss)) / self.width()
    }

    pub(crate) fn visit(&self, from: f64, to: f64, degree: usize, visitor: Visitor) {
        for &(node, weight) in legendre::gauss((self.series.len() + degree).div_ceil(2)) {
            let x = from.midpoint(to) + 0.5 * (to - from) * node;
            visitor(self.loss_at(x), 0.5 * (to - from) * weight * legendre::value(&self.series, x));
        }
    }

    /// Equal parts, in the panel's own coordinate, over which e^(θy) changes by at most e⁴.
    pub(crate) fn parts(&self, tilt: f64) -> impl Iterator<Item = (f64, f64)> {
        let count = ((tilt * self.width()).abs() / 4.0).ceil().max(1.0) as u32;
        let edge = move |k: u32| 2.0 * f64::from(k) / f64::from(count) - 1.0;
        (0..count).map(move |k| (edge(k), edge(k + 1)))
    }

    pub(crate) fn tilted(&self, tilt: f64) -> impl Iterator<Item = Self> {
        self.parts(tilt).map(move |(from, to)| {
            let series = legendre::fit(24, &mut |node| {
                let x = from.midpoint(to) + 0.5 * (to - from) * node;
                0.5 * (to - from) * legendre::value(&self.series, x) * (tilt * self.loss_at(x)).exp()
            });
            Self::new(self.loss_at(from), if to == 1.0 { self.high } else { self.loss_at(to) }, series)
        })
    }
}

impl Density {
    /// The panels that reach between `low` and `high`.
    pub(crate) fn panels_within(&self, low: f64, high: f64) -> &[Panel] {
        let rest = &self.panels[self.panels.partition_point(|panel| panel.high <= low)..];
        &rest[..rest.partition_point(|panel| panel.low < high)]
    }

    /// A rule that is exact for polynomials of this degree between `low` and `high`.
    pub(crate) fn visit(&self, low: f64, high: f64, degree: usize, visitor: Visitor) {
        for panel in self.panels_within(low, high) {
            panel.visit(panel.coordinate(low).max(-1.0), panel.coordinate(high).min(1.0), degree, visitor);
        }
    }

    pub(crate) fn mass_between(&self, low: f64, high: f64) -> f64 {
        let mut sum = 0.0;
        for panel in self.panels_within(low, high) {
            if low <= panel.low && panel.high <= high {
                sum += panel.mass();
            } else {
                self.visit(low.max(panel.low), high.min(panel.high), 0, &mut |_, mass| sum += mass);
            }
        }
        sum
    }
}
