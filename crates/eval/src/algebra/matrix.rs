//! Products, inverses and determinants of small matrices of formulas.

use ruincheck_numeric::Matrix;
use ruincheck_syntax::builtin::{Builtin, MatrixFunction};

use super::value::Head;
use super::{Algebra, Formula, Symbolic};

const LARGEST_ORDER: usize = 32;

pub(super) type Formulas = Matrix<Formula>;

pub(super) fn identity(order: usize) -> Formulas {
    Matrix::from_fn(order, order, |i, j| Formula::constant(u8::from(i == j)))
}

pub(super) fn tabulated(
    rows: usize,
    columns: usize,
    entry: impl Fn(usize, usize) -> Option<Formula>,
) -> Option<Formulas> {
    Matrix::from_rows((0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect::<Option<_>>()?)
}

impl Symbolic {
    fn of_numbers(numbers: &[Formula]) -> Option<Self> {
        Self::list(numbers.iter().map(|number| Some(number.clone().into())))
    }

    fn of_matrix(matrix: &Formulas) -> Option<Self> {
        Self::list((0..matrix.rows()).map(|i| Self::of_numbers(matrix.row(i))))
    }

    fn matrix(&self) -> Option<Formulas> {
        Matrix::from_rows(self.entries()?.iter().map(Self::numbers).collect::<Option<_>>()?)
    }

    pub(super) fn square_matrix(&self) -> Option<Formulas> {
        self.matrix().filter(|matrix| matrix.rows() == matrix.columns() && matrix.rows() <= LARGEST_ORDER)
    }
}

impl Algebra<'_> {
    pub(super) fn dot<'f>(&self, pairs: impl Iterator<Item = (&'f Formula, &'f Formula)>) -> Option<Formula> {
        self.sum(pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| self.multiply(a, b)))
    }

    pub(super) fn matrix_product(&self, a: &Formulas, b: &Formulas) -> Option<Formulas> {
        self.budget.spend(a.rows() * b.columns() * (1 + a.columns() / 16)).filter(|()| a.columns() == b.rows())?;
        tabulated(a.rows(), b.columns(), |i, j| self.dot((0..b.rows()).map(|k| (&a[(i, k)], &b[(k, j)]))))
    }

    /// A list is a row on the left and a column on the right.
    pub(super) fn list_product(&self, left: &Symbolic, right: &Symbolic) -> Option<Symbolic> {
        let row = |list: &Symbolic| Matrix::from_rows(vec![list.numbers()?]);
        match (left.matrix(), right.matrix()) {
            (Some(a), Some(b)) => Symbolic::of_matrix(&self.matrix_product(&a, &b)?),
            (Some(a), None) => Symbolic::of_numbers(self.matrix_product(&a, &row(right)?.transpose())?.entries()),
            (None, Some(b)) => Symbolic::of_numbers(self.matrix_product(&row(left)?, &b)?.entries()),
            (None, None) => Some(self.matrix_product(&row(left)?, &row(right)?.transpose())?[(0, 0)].clone().into()),
        }
    }

    pub(super) fn matrix_power(&self, base: &Symbolic, exponent: i32) -> Option<Symbolic> {
        let base = base.square_matrix()?;
        let step = if exponent < 0 { self.inverse(&base)? } else { base };
        let mut rounds = 0..exponent.unsigned_abs();
        Symbolic::of_matrix(&rounds.try_fold(identity(step.rows()), |power, _| self.matrix_product(&power, &step))?)
    }

    pub(super) fn matrix_function(&self, function: MatrixFunction, argument: &Symbolic) -> Option<Symbolic> {
        match function {
            MatrixFunction::Expm => Symbolic::of_matrix(&self.exponential_or_atoms(argument)?),
            MatrixFunction::Inv => Symbolic::of_matrix(&self.inverse(&argument.square_matrix()?)?),
            MatrixFunction::Det => Some(self.triangulate(&mut rows_of(&argument.square_matrix()?))?.into()),
            MatrixFunction::Transpose => match argument.matrix() {
                Some(matrix) => Symbolic::of_matrix(&matrix.transpose()),
                None => argument.numbers().map(|_| argument.clone()),
            },
            MatrixFunction::Eye => {
                Symbolic::of_matrix(&identity(argument.count().filter(|order| (1..=LARGEST_ORDER).contains(order))?))
            }
            MatrixFunction::Ones => Symbolic::of_numbers(&vec![Formula::constant(1); argument.count()?]),
            MatrixFunction::Length => Some(Formula::constant(argument.entries()?.len()).into()),
        }
    }

    /// The exponential of a triangular matrix, or else an atom for each entry.
    fn exponential_or_atoms(&self, argument: &Symbolic) -> Option<Formulas> {
        let matrix = argument.square_matrix()?;
        let atom = |i, j| {
            let place = Formula::constant(i * matrix.rows() + j).into();
            self.opaque(Head::Call(Builtin::Algebra(MatrixFunction::Expm)), vec![place, argument.clone()])
        };
        self.matrix_exponential(&matrix).or_else(|| tabulated(matrix.rows(), matrix.rows(), atom))
    }

    pub(super) fn inverse(&self, matrix: &Formulas) -> Option<Formulas> {
        let order = matrix.rows();
        let mut rows = rows_of(matrix);
        rows.iter_mut().zip(rows_of(&identity(order))).for_each(|(row, unit)| row.extend(unit));
        self.triangulate(&mut rows).filter(|determinant| !determinant.is_zero())?;
        for pivot in (0..order).rev() {
            let (above, rest) = rows.split_at_mut(pivot);
            self.eliminate(&mut rest[0], above, pivot)?;
        }
        tabulated(order, order, |i, j| Some(rows[i][order + j].clone()))
    }

    /// Clears what is below the diagonal, and gives the determinant of the leading square.
    fn triangulate(&self, rows: &mut [Vec<Formula>]) -> Option<Formula> {
        let mut determinant = Formula::constant(1);
        for pivot in 0..rows.len() {
            let Some(chosen) = (pivot..rows.len()).find(|&i| !rows[i][pivot].is_zero()) else {
                return Some(Formula::default());
            };
            rows.swap(pivot, chosen);
            determinant = self.multiply(&determinant, &rows[pivot][pivot])?;
            determinant = if chosen == pivot { determinant } else { determinant.negated() };
            let (done, below) = rows.split_at_mut(pivot + 1);
            self.eliminate(&mut done[pivot], below, pivot)?;
        }
        Some(determinant)
    }

    /// Scales a row to have 1 in `column`, and clears that column of the others.
    fn eliminate(&self, row: &mut [Formula], others: &mut [Vec<Formula>], column: usize) -> Option<()> {
        let pivot = std::mem::replace(&mut row[column], Formula::constant(1));
        for entry in &mut row[column + 1..] {
            *entry = self.divide(entry, &pivot)?;
        }
        for other in others {
            let weight = std::mem::take(&mut other[column]);
            for (entry, own) in other.iter_mut().zip(row.iter()).skip(column + 1) {
                *entry = self.subtract(entry, &self.multiply(&weight, own)?)?;
            }
        }
        Some(())
    }
}

fn rows_of(matrix: &Formulas) -> Vec<Vec<Formula>> {
    (0..matrix.rows()).map(|i| matrix.row(i).to_vec()).collect()
}
