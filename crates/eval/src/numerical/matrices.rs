//! Indexing, products and functions of lists and matrices.

use rug::Rational;
use ruincheck_numeric::limits::MAX_MATRIX_ORDER;
use ruincheck_numeric::{Ball, Basis, Failure, Magnitude, Matrix, Outcome};
use ruincheck_syntax::Term;
use ruincheck_syntax::builtin::MatrixFunction;

use super::number::bits_in;
use super::{At, Evaluated, Evaluator, Number, Operand, finite};

/// The products that an exponential takes, roughly.
const PRODUCTS_IN_EXPONENTIAL: u64 = 4;

impl Evaluator<'_> {
    pub(super) fn index(&self, list: &Term, indices: &[Term]) -> Evaluated<Operand> {
        let mut operand = self.eval(list)?;
        for index in indices {
            let number = self.number(index)?;
            let place = number.integer("an index").at(index.span)?;
            operand = match &operand {
                Operand::List(entries) => {
                    let entry = place.to_usize().and_then(|place| entries.get(place.checked_sub(1)?));
                    let outside = || Failure::invalid(format!("the index {number} is not from 1 to {}", entries.len()));
                    entry.ok_or_else(outside).at(index.span)?.clone().resting_on(number.basis(), self.precision)
                }
                other => return Err(other.mismatch("a list")).at(list.span.through(index.span)),
            };
        }
        Ok(operand)
    }

    /// A list is a row on the left and a column on the right.
    pub(super) fn matrix_product(&self, left: &Operand, right: &Operand) -> Outcome<Operand> {
        let read = |side: &Operand| match side.is_matrix() {
            true => side.matrix().map(Some),
            false => side.numbers().map(|row| Matrix::from_rows(vec![row])),
        };
        let misfit = || Failure::invalid(format!("cannot multiply {} by {}", left.described(), right.described()));
        let (a, b) = match (read(left)?, read(right)?) {
            (Some(a), Some(b)) => (a, if right.is_matrix() { b } else { b.transpose() }),
            (None, None) => return Ok(Number::exact(0).into()),
            _ => return Err(misfit()),
        };
        if a.columns() != b.rows() {
            let scaled = |list: &Operand, factor: &Number| {
                list.map(&|entry| Ok(entry.number()?.times(factor, self.precision).bounded()?.into()))
            };
            return match (a.entries(), b.entries()) {
                ([factor], _) => scaled(right, factor),
                (_, [factor]) => scaled(left, factor),
                _ => Err(misfit()),
            };
        }
        let product = self.times(&a, &b)?;
        Ok(match (left.is_matrix(), right.is_matrix()) {
            (true, true) => (&product).into(),
            (false, false) => product[(0, 0)].clone().into(),
            _ => Operand::list(product.entries().iter().cloned()),
        })
    }

    fn times(&self, a: &Matrix<Number>, b: &Matrix<Number>) -> Outcome<Matrix<Number>> {
        let is_absent = |entry: &Number| entry.scale.is_zero() && entry.as_exact().is_some();
        if a.rows().max(b.columns()) > MAX_MATRIX_ORDER {
            return Err(too_large());
        }
        let mut product = Matrix::from_fn(a.rows(), b.columns(), |_, _| Number::exact(0));
        for i in 0..a.rows() {
            for (k, weight) in a.row(i).iter().enumerate().filter(|(_, weight)| !is_absent(weight)) {
                self.spend(b.columns() as u64)?;
                for (j, entry) in b.row(k).iter().enumerate().filter(|(_, entry)| !is_absent(entry)) {
                    let term = weight.times(entry, self.precision);
                    product[(i, j)] = product[(i, j)].plus(&term, self.precision).bounded()?;
                }
            }
        }
        Ok(product)
    }

    pub(super) fn matrix_power(&self, base: &Operand, exponent: &Number) -> Outcome<Operand> {
        let exponent = exponent.integer("the exponent of a matrix")?;
        let base = if exponent < 0 { self.inverse(&square(base)?)? } else { square(base)? };
        let exponent = exponent.abs();
        let mut power = identity(base.rows());
        for bit in (0..exponent.significant_bits()).rev() {
            power = self.times(&power, &power)?;
            if exponent.get_bit(bit) {
                power = self.times(&power, &base)?;
            }
        }
        Ok((&power).into())
    }

    pub(super) fn matrix_function(&self, function: MatrixFunction, argument: &Operand) -> Outcome<Operand> {
        Ok(match (function, argument) {
            (MatrixFunction::Expm, _) => (&self.exponential(&square(argument)?)?).into(),
            (MatrixFunction::Inv, _) => (&self.inverse(&square(argument)?)?).into(),
            (MatrixFunction::Det, _) => self.determinant(&square(argument)?)?.into(),
            (MatrixFunction::Transpose, _) if argument.is_matrix() => (&argument.matrix()?.transpose()).into(),
            (MatrixFunction::Transpose, Operand::List(_) | Operand::Number(_)) => argument.clone(),
            (MatrixFunction::Eye, _) => (&identity(finite::order(argument.number()?)?)).into(),
            (MatrixFunction::Ones, _) => {
                self.list(vec![Number::exact(1).into(); finite::length(argument.number()?)?])?
            }
            (MatrixFunction::Length, Operand::List(entries)) => Number::exact(entries.len()).into(),
            (MatrixFunction::Length | MatrixFunction::Transpose, _) => {
                return Err(argument.mismatch("a list or matrix"));
            }
        })
    }

    fn exponential(&self, matrix: &Matrix<Number>) -> Outcome<Matrix<Number>> {
        if matrix.entries().iter().all(|entry| entry.as_exact().is_some() && entry.is_zero()) {
            return Ok(identity(matrix.rows()));
        }
        self.spend(PRODUCTS_IN_EXPONENTIAL * elimination_work(matrix))?;
        enclosed(&matrix.map(|entry| entry.absolute_ball(self.precision.bits)).exp(), matrix)
    }

    /// The matrix in rationals, if elimination would keep them of moderate size.
    fn as_rationals(&self, matrix: &Matrix<Number>) -> Option<Matrix<Rational>> {
        let rows = (0..matrix.rows()).map(|i| matrix.row(i).iter().map(|entry| entry.as_exact().cloned()).collect());
        let exact = Matrix::from_rows(rows.collect::<Option<_>>()?)?;
        let longest = exact.entries().iter().map(bits_in).max()?;
        (longest as usize * matrix.rows() <= self.precision.exact_bits as usize).then_some(exact)
    }

    fn inverse(&self, matrix: &Matrix<Number>) -> Outcome<Matrix<Number>> {
        self.spend(elimination_work(matrix))?;
        if let Some(exact) = self.as_rationals(matrix) {
            let inverse = exact.inverse().ok_or_else(|| Failure::pole("the matrix is singular"))?;
            return Ok(inverse.map(|entry| Number::rational(entry.clone(), self.precision)));
        }
        let inverse = matrix.map(|entry| entry.ball(self.precision.bits)).inverse();
        enclosed(&inverse.ok_or_else(|| Failure::imprecise("the matrix cannot be told from a singular one"))?, matrix)
    }

    fn determinant(&self, matrix: &Matrix<Number>) -> Outcome<Number> {
        self.spend(elimination_work(matrix))?;
        if let Some(exact) = self.as_rationals(matrix) {
            return Ok(Number::rational(exact.determinant().unwrap_or_default(), self.precision));
        }
        match matrix.map(|entry| entry.ball(self.precision.bits)).determinant() {
            Some(ball) if !ball.contains_zero() => Ok(Number::enclosed(ball, weakest_basis(matrix))),
            _ => self.determinant_without_division(matrix),
        }
    }

    /// Bird's algorithm, which needs no pivot and shows the scale of what cancels: n − 1 times,
    /// X becomes μ(X)·A, where μ keeps what is above the diagonal and puts −Σ_{k>i} X_kk on it.
    fn determinant_without_division(&self, matrix: &Matrix<Number>) -> Outcome<Number> {
        let order = matrix.rows();
        let mut x = matrix.clone();
        for _ in 1..order {
            let mut mu = Matrix::from_fn(order, order, |i, j| if j > i { x[(i, j)].clone() } else { Number::exact(0) });
            for i in (1..order).rev() {
                mu[(i - 1, i - 1)] = mu[(i, i)].minus(&x[(i, i)], self.precision);
            }
            x = self.times(&mu, matrix)?;
        }
        Ok(if order % 2 == 1 { x[(0, 0)].clone() } else { x[(0, 0)].negated() })
    }
}

fn too_large() -> Failure {
    Failure::invalid(format!("a matrix may have at most {MAX_MATRIX_ORDER} rows and columns"))
}

fn square(operand: &Operand) -> Outcome<Matrix<Number>> {
    match operand.matrix()? {
        matrix if matrix.rows() != matrix.columns() => Err(operand.mismatch("a square matrix")),
        matrix if matrix.rows() > MAX_MATRIX_ORDER => Err(too_large()),
        matrix => Ok(matrix),
    }
}

fn identity(order: usize) -> Matrix<Number> {
    Matrix::from_fn(order, order, |i, j| Number::exact(u8::from(i == j)))
}

fn elimination_work(matrix: &Matrix<Number>) -> u64 {
    (matrix.rows() as u64).pow(3) / 2
}

fn weakest_basis(matrix: &Matrix<Number>) -> Basis {
    matrix.entries().iter().map(Number::basis).fold(Basis::Exact, Basis::max)
}

/// The `result` of a function of `argument`. An entry that may be zero takes the scale of its row.
fn enclosed(result: &Matrix<Ball>, argument: &Matrix<Number>) -> Outcome<Matrix<Number>> {
    let basis = weakest_basis(argument);
    let mut numbers = result.map(|_| Number::exact(0));
    for i in 0..result.rows() {
        let largest = result.row(i).iter().map(Ball::magnitude).fold(Magnitude::ZERO, Magnitude::max);
        for (j, entry) in result.row(i).iter().enumerate() {
            let scale = if entry.sign().is_none() { largest } else { Magnitude::ZERO };
            numbers[(i, j)] = Number::enclosed(entry.clone(), basis).with_scale(scale).bounded()?;
        }
    }
    Ok(numbers)
}
