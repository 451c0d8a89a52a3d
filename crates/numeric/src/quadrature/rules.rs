//! Clenshaw–Curtis rules, and the store that keeps each rule once it is built.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use crate::Ball;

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
        let rule = crate::work::uncounted(build);
        Arc::clone(self.0.write().unwrap_or_else(PoisonError::into_inner).entry((order, bits)).or_insert(rule))
    }
}

/// The rule of an even order n on [0, 1], with nodes sin²(jπ/2n) for j = 0, …, n.
pub(super) struct Chebyshev {
    pub(super) nodes: Vec<Ball>,
    pub(super) weights: Vec<Ball>,
    /// Row k turns samples into the interpolant's coefficient of degree n − k. An outlier at the
    /// first node gives all rows one sign, and one at the last node alternating signs.
    pub(super) tail: [Vec<Ball>; TAIL],
}

pub(super) fn chebyshev(order: usize, bits: u32) -> Arc<Chebyshev> {
    static STORE: Store<Chebyshev> = Store::new();
    STORE.get(order, bits, || Arc::new(build(order, bits)))
}

fn build(n: usize, kept_bits: u32) -> Chebyshev {
    let (bits, round) = (kept_bits + 32, |x: Ball| x.with_bits(kept_bits).centre());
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
