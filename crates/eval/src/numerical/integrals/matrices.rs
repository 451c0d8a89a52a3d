//! Products and functions of matrices on a tape.

use std::rc::Rc;

use ruincheck_numeric::Matrix;
use ruincheck_syntax::builtin::{Builtin, MatrixFunction};
use ruincheck_syntax::{Operator, Term, TermKind};

use super::compile::{Compiled, Compiler, Context, LONGEST_TAPE, need};
use super::flow::{Flow, Ladder};
use super::tape::{Node, Op, Shape};
use crate::numerical::{Evaluated, Number};

fn as_row(shape: &Shape) -> Option<Vec<Node>> {
    let Shape::List(entries) = shape else { return None };
    entries.iter().map(|entry| if let Shape::Number(node) = entry { Some(*node) } else { None }).collect()
}

fn as_matrix(shape: &Shape) -> Option<Matrix<Node>> {
    let Shape::List(rows) = shape else { return None };
    Matrix::from_rows(rows.iter().map(as_row).collect::<Option<_>>()?)
}

fn shape_of(matrix: &Matrix<Node>) -> Shape {
    Shape::List((0..matrix.rows()).map(|i| Shape::list(matrix.row(i).iter().copied())).collect())
}

impl<'a> Compiler<'_, 'a> {
    fn has_room_for(&self, operations: usize) -> Option<()> {
        (self.tape.ops.len() + operations < LONGEST_TAPE).then_some(())
    }

    /// A list is a row on the left and a column on the right.
    pub(super) fn matrix_product(&mut self, left: &Shape, right: &Shape) -> Option<Shape> {
        let lone = |shape| Matrix::from_rows(vec![as_row(shape)?]);
        let (left_matrix, right_matrix) = (as_matrix(left), as_matrix(right));
        let kinds = (left_matrix.is_some(), right_matrix.is_some());
        let rows = left_matrix.or_else(|| lone(left))?;
        let columns = right_matrix.as_ref().map(Matrix::transpose).or_else(|| lone(right))?;
        self.has_room_for(2 * rows.entries().len() * columns.rows())
            .filter(|()| rows.columns() == columns.columns())?;
        let product = Matrix::from_fn(rows.rows(), columns.rows(), |i, j| self.tape.dot(rows.row(i), columns.row(j)));
        Some(match kinds {
            (true, true) => shape_of(&product),
            (false, false) => Shape::Number(product[(0, 0)]),
            _ => Shape::list(product.entries().iter().copied()),
        })
    }

    pub(super) fn matrix_power(&mut self, base: &Shape, exponent: Node) -> Option<Shape> {
        let exponent = self.tape.as_constant(exponent)?.as_integer()?.to_i8().filter(|exponent| *exponent != 0)?;
        let matrix = as_matrix(base).filter(|matrix| matrix.rows() == matrix.columns())?;
        let base = shape_of(&if exponent < 0 { self.invert(&matrix)?.0 } else { matrix });
        (1..exponent.unsigned_abs()).try_fold(base.clone(), |power, _| self.matrix_product(&power, &base))
    }

    pub(super) fn matrix_function(
        &mut self,
        function: MatrixFunction,
        argument: &'a Term,
        context: &Context<'a>,
    ) -> Compiled {
        if function == MatrixFunction::Expm {
            let (ladder, time) = need!(self.exponent(argument, context)?);
            let order = ladder.order();
            let unit = |i| (0..order).map(|j| Number::exact(u8::from(i == j))).collect();
            return Ok(Some(Shape::List((0..order).map(|i| Shape::list(self.flow(unit(i), &ladder, time))).collect())));
        }
        let argument = need!(self.compile(argument, context)?);
        Ok(match (function, as_matrix(&argument)) {
            (MatrixFunction::Transpose, Some(matrix)) => Some(shape_of(&matrix.transpose())),
            (MatrixFunction::Transpose, None) => Some(argument),
            (MatrixFunction::Inv, Some(matrix)) => self.invert(&matrix).map(|(inverse, _)| shape_of(&inverse)),
            (MatrixFunction::Det, Some(matrix)) => self.invert(&matrix).map(|(_, det)| Shape::Number(det)),
            _ => None,
        })
    }

    /// The inverse and the determinant, by Gauss–Jordan elimination with the first pivot that is not always zero.
    fn invert(&mut self, matrix: &Matrix<Node>) -> Option<(Matrix<Node>, Node)> {
        let order = matrix.rows();
        self.has_room_for(4 * order.pow(3)).filter(|()| matrix.columns() == order)?;
        let tape = &mut *self.tape;
        let (zero, one) = (tape.exact(0), tape.exact(1));
        let extended =
            |i| matrix.row(i).iter().copied().chain((0..order).map(move |j| if i == j { one } else { zero }));
        let mut rows: Vec<Vec<Node>> = (0..order).map(|i| extended(i).collect()).collect();
        let mut determinant = one;
        for k in 0..order {
            let chosen = (k..order).find(|&i| !tape.is_zero(rows[i][k]))?;
            rows.swap(k, chosen);
            let pivot = rows[k][k];
            let signed = if chosen == k { pivot } else { tape.push(Op::Negate(pivot)) };
            determinant = tape.multiply(determinant, signed);
            for j in k + 1..2 * order {
                if tape.is_zero(rows[k][j]) {
                    continue;
                }
                rows[k][j] = tape.push(Op::Divide(rows[k][j], pivot));
                for i in (0..order).filter(|&i| i != k) {
                    let product = tape.dot(&[rows[i][k]], &[rows[k][j]]);
                    rows[i][j] = tape.subtract(rows[i][j], product);
                }
            }
        }
        Some((Matrix::from_fn(order, order, |i, j| rows[i][order + j]), determinant))
    }

    /// A constant row times `expm(A*t)`, which is far cheaper than the whole exponential.
    pub(super) fn row_times_exponential(&mut self, row: &Shape, right: &'a Term, context: &Context<'a>) -> Compiled {
        let TermKind::Call(Builtin::Algebra(MatrixFunction::Expm), arguments) = &right.kind else { return Ok(None) };
        let row = need!(as_row(row)).into_iter().map(|node| self.tape.as_constant(node).cloned());
        let row: Vec<Number> = need!(row.collect::<Option<_>>().filter(|_| context.varies(right)));
        let (ladder, time) = need!(self.exponent(&arguments[0], context)?);
        Ok((ladder.order() == row.len()).then(|| Shape::list(self.flow(row, &ladder, time))))
    }

    pub(super) fn flow(&mut self, row: Vec<Number>, ladder: &Rc<Ladder>, time: Node) -> Vec<Node> {
        row.iter().for_each(|entry| self.tape.rest_on(entry.basis()));
        self.tape.push_group(Op::Flow(Flow::new(&row, Rc::clone(ladder)), time), row.len())
    }

    /// A term that is a constant square matrix times a number.
    fn exponent(&mut self, term: &'a Term, context: &Context<'a>) -> Evaluated<Option<(Rc<Ladder>, Node)>> {
        if let Some(constant) = context.constant(term) {
            let matrix = need!(constant.matrix().ok().filter(|m| constant.is_matrix() && m.rows() == m.columns()));
            matrix.entries().iter().for_each(|entry| self.tape.rest_on(entry.basis()));
            return Ok(Some((Ladder::new(matrix, self.tape.body.bits()), self.tape.exact(1))));
        }
        let (left, right, divides) = match &term.kind {
            TermKind::Negate(inner) => {
                return Ok(self.exponent(inner, context)?.map(|(ladder, t)| (ladder, self.tape.push(Op::Negate(t)))));
            }
            TermKind::Binary(Operator::Multiply, left, right) => (&**left, &**right, false),
            TermKind::Binary(Operator::Divide, left, right) => (&**left, &**right, true),
            _ => return Ok(None),
        };
        let ((ladder, time), factor) = match self.exponent(left, context)? {
            Some(found) => (found, right),
            None if divides => return Ok(None),
            None => (need!(self.exponent(right, context)?), left),
        };
        let factor = need!(self.number(factor, context)?);
        Ok(Some((ladder, self.tape.push(if divides { Op::Divide(time, factor) } else { Op::Multiply(time, factor) }))))
    }
}
