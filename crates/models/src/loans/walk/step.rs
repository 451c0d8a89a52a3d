//! The law of one deal's loss in `f64`: atoms, and a density that is a polynomial on each panel.

use num_complex::Complex64;
use ruincheck_numeric::legendre;

use super::Ticks;
use crate::surplus::density::{Density, Panel};

#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    pub atoms: Vec<Atom>,
    pub stretches: Vec<Stretch>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Atom {
    pub ticks: Ticks,
    pub place: f64,
    pub mass: f64,
}

/// A part of the density that is smooth between its ends.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub ends: [Ticks; 2],
    pub density: Density,
}

impl Step {
    pub(crate) fn panels(&self) -> impl Iterator<Item = &Panel> {
        self.stretches.iter().flat_map(|stretch| &stretch.density.panels)
    }

    pub(crate) fn atomic_mass(&self) -> f64 {
        self.atoms.iter().map(|atom| atom.mass).sum()
    }

    pub(crate) fn continuous_mass(&self) -> f64 {
        self.panels().map(Panel::mass).sum()
    }

    /// The mass of the density above `loss`.
    pub(crate) fn continuous_tail(&self, loss: f64) -> f64 {
        self.stretches.iter().map(|stretch| stretch.density.mass_between(loss, f64::INFINITY)).sum()
    }

    pub(crate) fn tail(&self, loss: f64) -> f64 {
        self.continuous_tail(loss) + self.atoms.iter().filter(|atom| atom.place > loss).map(|a| a.mass).sum::<f64>()
    }

    /// E f(Y), for an f that varies no faster than e^(θy).
    pub(crate) fn expectation(&self, tilt: f64, f: &dyn Fn(f64) -> f64) -> f64 {
        let mut sum = self.atoms.iter().map(|atom| atom.mass * f(atom.place)).sum();
        for panel in self.panels() {
            for (from, to) in panel.parts(tilt) {
                panel.visit(from, to, 20, &mut |loss, mass| sum += mass * f(loss));
            }
        }
        sum
    }

    /// The measure e^(θy)·P(Y ∈ dy), which is not normalised.
    pub(super) fn tilted(&self, tilt: f64) -> Self {
        let atoms = self.atoms.iter().map(|atom| Atom { mass: atom.mass * (tilt * atom.place).exp(), ..*atom });
        let stretches = self.stretches.iter().map(|stretch| Stretch {
            ends: stretch.ends,
            density: Density { panels: stretch.density.panels.iter().flat_map(|panel| panel.tilted(tilt)).collect() },
        });
        Self { atoms: atoms.collect(), stretches: stretches.collect() }
    }

    /// ∫ e^(iωy) over the density.
    pub(crate) fn continuous_transform(&self, omega: f64) -> Complex64 {
        let of =
            |p: &Panel| Complex64::cis(omega * p.loss_at(0.0)) * legendre::fourier(&p.series, 0.5 * omega * p.width());
        self.panels().map(of).sum()
    }

    /// A bound on the size of that transform from ω on, by the variation of each panel.
    pub(crate) fn envelope(&self, omega: f64) -> f64 {
        let of = |panel: &Panel| {
            let variation: f64 = (1..).zip(&panel.series).map(|(k, term)| f64::from(4 * k) * term.abs()).sum();
            panel.mass().abs().min(variation / (omega * panel.width()))
        };
        self.panels().map(of).sum()
    }
}
