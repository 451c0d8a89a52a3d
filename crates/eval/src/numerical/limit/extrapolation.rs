//! Guesses at the limit from the values up to one position.

use ruincheck_numeric::Ball;

use super::sequence::Sequence;
use crate::numerical::Evaluated;

#[derive(Clone, Copy)]
pub(super) enum Extrapolation {
    None,
    /// Removes so many powers of t, known or not, by Wynn's epsilon algorithm.
    Powers(u32),
    /// Removes so many powers of 1/log t, by Neville's scheme.
    Logarithms(u32),
}

/// The position before this one when log t shrinks by a third.
pub(super) fn stage_before(position: u32) -> u32 {
    2 * position / 3
}

impl Extrapolation {
    /// Uses no position below `lowest`, and a lower order where that leaves too few.
    pub(super) fn at(self, sequence: &Sequence, position: u32, lowest: u32) -> Evaluated<Ball> {
        let value = |position| Ok(sequence.sample(position)?.value.ball(2 * sequence.curve.body.bits()));
        match self {
            Self::None => value(position),
            Self::Powers(order) => {
                let order = order.min((position - lowest) / 2);
                Ok(wynn((position - 2 * order..=position).map(value).collect::<Evaluated<_>>()?))
            }
            Self::Logarithms(order) => {
                let earlier = |&position: &u32| Some(stage_before(position)).filter(|&before| before >= lowest.max(1));
                let point = |position| {
                    let y: Ball = value(position)?;
                    Ok((Ball::new(&sequence.t(position), y.bits()).ln().recip(), y))
                };
                let stages = std::iter::successors(Some(position), earlier).take(order as usize + 1);
                Ok(at_zero(stages.map(point).collect::<Evaluated<_>>()?))
            }
        }
    }
}

/// The last entry of the deepest even column that can be computed.
fn wynn(mut column: Vec<Ball>) -> Ball {
    let mut best = column[column.len() - 1].clone();
    let mut previous = vec![Ball::zero(best.bits()); column.len()];
    for depth in 1..column.len() {
        let step = |(pair, diagonal): (&[Ball], &Ball)| (&pair[1] - &pair[0]).recip() + diagonal;
        let next: Vec<Ball> = column.windows(2).zip(&previous[1..]).map(step).collect();
        previous = std::mem::replace(&mut column, next);
        match column.last() {
            Some(entry) if !entry.is_bounded() => break,
            Some(entry) if depth % 2 == 0 => best = entry.clone(),
            _ => {}
        }
    }
    best
}

/// The polynomial through the points (h, y), at h = 0.
fn at_zero(points: Vec<(Ball, Ball)>) -> Ball {
    let (h, mut y): (Vec<Ball>, Vec<Ball>) = points.into_iter().unzip();
    for width in 1..h.len() {
        for i in 0..h.len() - width {
            y[i] = (&y[i] * &h[i + width] - &y[i + 1] * &h[i]) / (&h[i + width] - &h[i]);
        }
    }
    y.swap_remove(0)
}
