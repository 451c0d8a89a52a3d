//! The exponential of a triangular matrix, by its Dunford decomposition.
//!
//! The diagonal of A and the rest of it do not commute unless the entries that link unequal
//! eigenvalues are gone. So a unit triangular V is found with A·V = V·(D + N), where D is the
//! diagonal and N links only equal eigenvalues. Then A = V·D·V⁻¹ + V·N·V⁻¹ is the decomposition,
//! and exp A = V·exp(D)·Σ Nᵏ/k!·V⁻¹. The similarity and D·N = N·D are both checked.

use super::matrix::{Formulas, identity, tabulated};
use super::{Algebra, Formula};

struct Dunford {
    basis: Formulas,
    /// D + N.
    reduced: Formulas,
}

fn is_upper_triangular(matrix: &Formulas) -> bool {
    (0..matrix.rows()).all(|i| matrix.row(i)[..i].iter().all(Formula::is_zero))
}

/// The places above the diagonal, each after those below it and to its left.
fn places(order: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..order).rev().flat_map(move |i| (i + 1..order).map(move |j| (i, j)))
}

impl Algebra<'_> {
    pub(super) fn matrix_exponential(&self, a: &Formulas) -> Option<Formulas> {
        if !is_upper_triangular(a) {
            let upper = Some(a.transpose()).filter(is_upper_triangular)?;
            return Some(self.matrix_exponential(&upper)?.transpose());
        }
        let order = a.rows();
        let dunford = self.decompose(a)?;
        let part = |on_diagonal: bool| {
            let entry =
                |i, j| if (i == j) == on_diagonal { dunford.reduced[(i, j)].clone() } else { Formula::default() };
            Formulas::from_fn(order, order, entry)
        };
        let (diagonal, nilpotent) = (part(true), part(false));
        let is_similar = self.same_products([a, &dunford.basis], [&dunford.basis, &dunford.reduced])?;
        if !is_similar || !self.same_products([&diagonal, &nilpotent], [&nilpotent, &diagonal])? {
            return None;
        }
        let series = self.nilpotent_exponential(&nilpotent)?;
        let middle = tabulated(order, order, |i, j| self.multiply(&self.exp(&a[(i, i)])?, &series[(i, j)]))?;
        self.matrix_product(&self.matrix_product(&dunford.basis, &middle)?, &self.inverse_basis(a, &dunford)?)
    }

    fn same_products(&self, [a, b]: [&Formulas; 2], [c, d]: [&Formulas; 2]) -> Option<bool> {
        let (left, right) = (self.matrix_product(a, b)?, self.matrix_product(c, d)?);
        Some(left.entries().iter().zip(right.entries()).all(|(x, y)| self.same(x, y)))
    }

    /// Entry (i, j) of a product, over the inner indices in `range`.
    fn partial_product(
        &self,
        [a, b]: [&Formulas; 2],
        (i, j): (usize, usize),
        range: std::ops::Range<usize>,
    ) -> Option<Formula> {
        self.dot(range.map(|k| (&a[(i, k)], &b[(k, j)])))
    }

    /// With B = D + N, entry (i, j) of A·V = V·B reads (λᵢ − λⱼ)·Vᵢⱼ − Bᵢⱼ = what is known already.
    fn decompose(&self, a: &Formulas) -> Option<Dunford> {
        let order = a.rows();
        let (mut basis, mut reduced) = (identity(order), a.clone());
        for place @ (i, j) in places(order) {
            let known = self.subtract(
                &self.partial_product([&basis, &reduced], place, i + 1..j)?,
                &self.partial_product([a, &basis], place, i + 1..j + 1)?,
            )?;
            let gap = self.subtract(&a[(i, i)], &a[(j, j)])?;
            (basis[place], reduced[place]) = match gap.is_zero() {
                true => (Formula::default(), known.negated()),
                false => (self.divide(&known, &gap)?, Formula::default()),
            };
        }
        Some(Dunford { basis, reduced })
    }

    /// W = V⁻¹, from W·A = B·W where the eigenvalues differ and from W·V = I where they do not.
    /// The first keeps each entry a plain product when A has one band.
    fn inverse_basis(&self, a: &Formulas, Dunford { basis, reduced }: &Dunford) -> Option<Formulas> {
        let mut inverse = identity(a.rows());
        for place @ (i, j) in places(a.rows()) {
            let gap = self.subtract(&a[(j, j)], &a[(i, i)])?;
            inverse[place] = if gap.is_zero() {
                self.partial_product([&inverse, basis], place, i..j)?.negated()
            } else {
                let gain = self.partial_product([reduced, &inverse], place, i + 1..j + 1)?;
                self.divide(&self.subtract(&gain, &self.partial_product([&inverse, a], place, i..j)?)?, &gap)?
            };
        }
        Some(inverse)
    }

    fn nilpotent_exponential(&self, nilpotent: &Formulas) -> Option<Formulas> {
        let order = nilpotent.rows();
        (1..order).rev().try_fold(identity(order), |tail, k| {
            let product = self.matrix_product(nilpotent, &tail)?;
            tabulated(order, order, |i, j| self.shifted(&self.scaled(&product[(i, j)], (1, k))?, u8::from(i == j)))
        })
    }
}
