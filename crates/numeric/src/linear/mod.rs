//! Linear algebra in `f64`, real and complex.
//!
//! Products are summed in a fixed order. nalgebra's real products pick a kernel for the processor,
//! which would change the last digits from one machine to the next.

mod band;
mod dense;
mod krylov;
#[cfg(test)]
mod tests;

pub use band::Band;
pub use dense::{exponential, perron, product};
pub use krylov::Arnoldi;

/// `f64` or `Complex64`.
pub trait Scalar: nalgebra::ComplexField<RealField = f64> + Copy {}

impl<T: nalgebra::ComplexField<RealField = f64> + Copy> Scalar for T {}

/// Σ aᵢbᵢ, as far as the shorter list goes.
#[inline]
pub fn dot<T: Scalar>(a: &[T], b: &[T]) -> T {
    sum_of_products(a, b, |x, y| x * y)
}

/// The same for any kind of product. Four sums side by side need not wait for each other.
#[inline]
pub fn sum_of_products<A: Copy, T: Scalar>(a: &[A], b: &[T], times: impl Fn(A, T) -> T) -> T {
    let length = a.len().min(b.len());
    crate::work::count((length * size_of::<T>() / 16) as u64 + 2);
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [T::zero(); 4];
    for (x, y) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            sums[lane] += times(x[lane], y[lane]);
        }
    }
    a_rest.iter().zip(b_rest).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (x, y)| sum + times(*x, *y))
}

/// target += factor·source.
#[inline]
pub fn add_scaled<T: Scalar>(target: &mut [T], factor: T, source: &[T]) {
    crate::work::count((size_of_val(source) / 16) as u64 + 2);
    for (sum, term) in target.iter_mut().zip(source) {
        *sum += factor * *term;
    }
}

pub fn norm<T: Scalar>(vector: &[T]) -> f64 {
    vector.iter().map(|entry| entry.modulus_squared()).sum::<f64>().sqrt()
}
