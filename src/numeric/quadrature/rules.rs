//! Clenshaw–Curtis rules, and the store that keeps each rule once it is built.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use crate::numeric::Ball;

/// How many of the last Chebyshev coefficients stand for the error.
pub(super) const TAIL: usize = 4;

/// Rules by order and precision.
pub(super) struct Store<T: ?Sized>(RwLock<BTreeMap<(usize, u32), Arc<T>>>);

impl<T: ?Sized> Store<T> {
    pub(super) const fn new() -> Self {
        Self(RwLock::new(BTreeMap::new()))
    }

    pub(super) fn get(&self, order: usize, bits: u32, build: impl FnOnce() -> Arc<T>) -> Arc<T> {
        if let Some(rule) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&(order, bits)) {
            return Arc::clone(rule);
        }
        let rule = build();
        Arc::clone(self.0.write().unwrap_or_else(PoisonError::into_inner).entry((order, bits)).or_insert(rule))
    }
}

/// The rule of an even order n on [0, 1], with nodes sin²(jπ/2n) for j = 0, …, n.
pub(super) struct Chebyshev<R> {
    pub(super) nodes: Vec<R>,
    pub(super) weights: Vec<R>,
    /// Row k turns samples into the interpolant's coefficient of degree n − k. An outlier at the
    /// first node gives all rows one sign, and one at the last node alternating signs.
    pub(super) tail: [Vec<R>; TAIL],
}

pub(super) fn chebyshev(order: usize, bits: u32) -> Arc<Chebyshev<Ball>> {
    static STORE: Store<Chebyshev<Ball>> = Store::new();
    STORE.get(order, bits, || Arc::new(build(order, bits + 32, |x| x.with_bits(bits).centre())))
}

pub(super) fn chebyshev_f64(order: usize) -> Arc<Chebyshev<f64>> {
    static STORE: Store<Chebyshev<f64>> = Store::new();
    STORE.get(order, 0, || Arc::new(build(order, 96, |x| x.to_f64())))
}

fn build<R>(n: usize, bits: u32, round: impl Fn(Ball) -> R) -> Chebyshev<R> {
    let cosines: Vec<Ball> = (0..=n).map(|j| (Ball::pi(bits) * j as i64 / n as i64).sin_cos().1).collect();
    let cosine = |multiple: usize| &cosines[n - (multiple % (2 * n)).abs_diff(n)];
    let share = |j: usize| Ball::new(if j.is_multiple_of(n) { 1 } else { 2 }, bits) / n as i64;
    // The mean of T₂ₖ is 1/(1 − 4k²), and the first and the last term of the interpolant count half.
    let means: Vec<Ball> = (0..=n / 2).map(|k| share(2 * k) * (n / 2) as i64 / (1 - 4 * (k * k) as i64)).collect();
    let weight = |j: usize| {
        let mut sum = Ball::zero(bits);
        means.iter().enumerate().for_each(|(k, mean)| sum.add_product(mean, cosine(2 * k * j)));
        sum * share(j)
    };
    Chebyshev {
        nodes: (0..=n).map(|j| round((1 - cosine(j)) / 2)).collect(),
        weights: (0..=n).map(|j| round(weight(j))).collect(),
        tail: std::array::from_fn(|k| (0..=n).map(|j| round(share(j) * cosine((n - k) * j))).collect()),
    }
}
