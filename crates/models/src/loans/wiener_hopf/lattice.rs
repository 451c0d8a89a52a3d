//! The tilted walk on a lattice. Cell j holds the capitals from j to j + 1 times the spacing.

use std::cell::OnceCell;

use crate::loans::walk::{LatticeLaw, SmallSteps, Ticks, Walk, WalkKey};

/// A spacing that divides `length` into `cells`, with the atoms moved onto it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Rounding {
    length: Ticks,
    cells: Ticks,
    upwards: bool,
}

impl Rounding {
    pub(super) fn cell_of(&self, amount: Ticks) -> i64 {
        (amount * self.cells).div_euclid(self.length) as i64
    }

    fn point_for(&self, loss: Ticks) -> i64 {
        if self.upwards { -self.cell_of(-loss) } else { self.cell_of(loss) }
    }

    fn spacing(&self, walk: &Walk) -> f64 {
        walk.ruler.length(self.length) / self.cells as f64
    }
}

pub(super) struct Lattice<'a> {
    pub(super) walk: &'a Walk,
    pub(super) spacing: f64,
    /// `None` where the lattice only approximates a density.
    pub(super) rounding: Option<Rounding>,
    laws: OnceCell<Vec<LatticeLaw>>,
}

impl<'a> Lattice<'a> {
    pub(super) fn smooth(walk: &'a Walk, spacing: f64) -> Self {
        Self { walk, spacing, rounding: None, laws: OnceCell::new() }
    }

    fn with(walk: &'a Walk, rounding: Rounding) -> Self {
        Self { rounding: Some(rounding), ..Self::smooth(walk, rounding.spacing(walk)) }
    }

    pub(super) fn exact(walk: &'a Walk, span: Ticks) -> Self {
        Self::with(walk, Rounding { length: span, cells: 1, upwards: false })
    }

    /// Of the spacings from `finest` on that meet an atom, the one that moves the atoms least.
    pub(super) fn rounded(walk: &'a Walk, finest: f64, upwards: bool) -> Self {
        let candidates = walk.atoms().flat_map(|atom| {
            let most = (atom.place.abs() / finest) as Ticks;
            (1..=most).map(move |cells| Rounding { length: atom.ticks.abs(), cells, upwards })
        });
        let shift = |rounding: &Rounding| {
            let moved = |ticks: Ticks| rounding.point_for(ticks) as f64 * rounding.spacing(walk);
            walk.atoms().map(|atom| atom.mass * (moved(atom.ticks) - atom.place).abs()).sum::<f64>()
        };
        let best = candidates.min_by(|a, b| shift(a).total_cmp(&shift(b)));
        Self::with(walk, best.expect("the greatest atom has the length 1"))
    }

    pub(super) fn key(&self) -> (WalkKey, u64, Option<Rounding>) {
        (self.walk.key(), self.spacing.to_bits(), self.rounding)
    }

    /// For each state, over one range that holds 0 and 1.
    pub(super) fn laws(&self) -> &[LatticeLaw] {
        self.laws.get_or_init(|| match &self.rounding {
            Some(rounding) => self.rounded_laws(rounding),
            None => self.walk.on_lattice(self.spacing, SmallSteps::OneSided),
        })
    }

    fn rounded_laws(&self, rounding: &Rounding) -> Vec<LatticeLaw> {
        let points = || self.walk.atoms().map(|atom| rounding.point_for(atom.ticks));
        let (first, last) = (points().fold(0, i64::min), points().fold(1, i64::max));
        let nothing = vec![0.0; (last - first + 1) as usize];
        let mut laws = vec![LatticeLaw { first, atoms: nothing.clone(), density: nothing }; self.walk.states()];
        for (law, step) in laws.iter_mut().zip(&self.walk.steps) {
            for atom in &step.atoms {
                let point = rounding.point_for(atom.ticks);
                let shift = point as f64 * self.spacing - atom.place;
                law.atoms[(point - first) as usize] += atom.mass * (self.walk.tilt * shift).exp();
            }
        }
        laws
    }

    /// e^(θx) at the middle of a cell: certain ruin, on the scale.
    pub(super) fn certainty(&self, cell: i64) -> f64 {
        (self.walk.tilt * (cell as f64 + 0.5) * self.spacing).exp()
    }
}
