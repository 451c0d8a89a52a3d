//! Sums of draws from a lattice, by fast convolution.
//!
//! The rounding of a Fourier transform is absolute. So the point j carries the weight e^(θj)/M, where
//! M = E e^(θX), and a tilt θ is chosen under which what is asked for is not rare.

use std::sync::Arc;

use num_complex::Complex64;
use ruincheck_numeric::interrupt::checkpoint;
use rustfft::{Fft, FftPlannerScalar};

use super::{Lattice, times_exp};

/// What one convolution adds to the error of numbers up to 1.
pub(super) const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A kernel with no more masses than this is applied directly.
const SPARSE: usize = 48;

/// Convolution with a real kernel, cut off at the kernel's length.
pub(super) enum Convolution {
    Direct(Vec<(usize, f64)>),
    Fourier { plan: Arc<dyn Fft<f64>>, spectrum: Vec<Complex64> },
}

/// The least length of the form 2ᵏ or 3·2ᵏ.
fn smooth_length(least: usize) -> usize {
    least.next_power_of_two().min(3 * least.div_ceil(3).next_power_of_two())
}

impl Convolution {
    pub(super) fn new(planner: &mut FftPlannerScalar<f64>, kernel: &[f64]) -> Self {
        let support: Vec<_> = kernel.iter().copied().enumerate().filter(|(_, mass)| mass.abs() > 1e-22).collect();
        let Some(&(reach, _)) = support.last().filter(|_| support.len() > SPARSE) else { return Self::Direct(support) };
        let length = smooth_length(kernel.len() + reach);
        let mut spectrum: Vec<_> = kernel.iter().map(|mass| Complex64::from(mass / length as f64)).collect();
        spectrum.resize(length, Complex64::ZERO);
        let plan = planner.plan_fft_forward(length);
        ruincheck_numeric::work::count_transform(spectrum.len());
        plan.process(&mut spectrum);
        Self::Fourier { plan, spectrum }
    }

    /// Two sequences at once, as real and imaginary parts.
    pub(super) fn apply(&self, values: &[Complex64]) -> Vec<Complex64> {
        match self {
            Self::Direct(support) => {
                let mut sums = vec![Complex64::ZERO; values.len()];
                for &(place, mass) in support {
                    sums.iter_mut().skip(place).zip(values).for_each(|(sum, value)| *sum += value * mass);
                }
                sums
            }
            Self::Fourier { plan, spectrum } => {
                let mut buffer = values.to_vec();
                buffer.resize(spectrum.len(), Complex64::ZERO);
                ruincheck_numeric::work::count_transform(buffer.len());
                plan.process(&mut buffer);
                // A forward transform between two conjugations is the inverse one.
                buffer.iter_mut().zip(spectrum).for_each(|(value, factor)| *value = (*value * factor).conj());
                ruincheck_numeric::work::count_transform(buffer.len());
                plan.process(&mut buffer);
                buffer.iter().take(values.len()).map(Complex64::conj).collect()
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tilted {
    /// The tilted mass at each point, and as the imaginary part the tilted mass beyond it.
    points: Vec<Complex64>,
    /// ln M.
    pub(super) cumulant: f64,
    /// The absolute error of each tilted number.
    pub(super) noise: f64,
}

impl Tilted {
    /// Under a tilt θ ≥ 0 no tilted tail exceeds 1.
    pub(super) fn new(lattice: &Lattice, tilt: f64) -> Self {
        let cumulant = lattice.cumulant(tilt);
        let point = |(j, (&mass, &tail)): (usize, (&f64, &f64))| {
            let exponent = tilt * j as f64 - cumulant;
            Complex64::new(times_exp(mass, exponent), times_exp(tail, exponent))
        };
        let points = lattice.masses.iter().zip(&lattice.tails).enumerate().map(point).collect();
        Self { points, cumulant, noise: ROUNDING }
    }

    /// For any tilt and any total mass.
    pub(super) fn without_tails(lattice: &Lattice, tilt: f64) -> Self {
        Self::new(&Lattice { masses: lattice.masses.clone(), tails: vec![0.0; lattice.tails.len()] }, tilt)
    }

    /// The sum of no draws.
    fn nothing(&self) -> Self {
        let mut points = vec![Complex64::ZERO; self.points.len()];
        points[0] = Complex64::ONE;
        Self { points, cumulant: 0.0, noise: 0.0 }
    }

    pub(super) fn mass(&self, j: usize) -> f64 {
        self.points[j].re
    }

    pub(super) fn tail(&self, j: usize) -> f64 {
        self.points[j].im
    }

    pub(super) fn convolution(&self, planner: &mut FftPlannerScalar<f64>) -> Convolution {
        Convolution::new(planner, &self.points.iter().map(|point| point.re).collect::<Vec<_>>())
    }

    /// With an independent draw added: either that is too large itself, or the two together are.
    fn plus(&self, draw: &Self, convolution: &Convolution) -> Self {
        checkpoint();
        let (mut points, share) = (convolution.apply(&self.points), (-self.cumulant).exp().min(f64::MAX));
        points.iter_mut().zip(&draw.points).for_each(|(sum, own)| sum.im += share * own.im);
        Self { points, cumulant: self.cumulant + draw.cumulant, noise: self.noise + draw.noise + ROUNDING }
    }

    /// The sums of 0, 1, 2, … draws.
    pub(super) fn powers(&self) -> impl Iterator<Item = Self> {
        let convolution = self.convolution(&mut FftPlannerScalar::new());
        std::iter::successors(Some(self.nothing()), move |sum| Some(sum.plus(self, &convolution)))
    }

    /// The sum of a Poisson number of draws: a short series for a small mean, which is then doubled.
    pub(super) fn compound(&self, mean: f64) -> Self {
        let doublings = (mean * self.cumulant.exp()).log2().ceil().clamp(0.0, 1000.0) as i32;
        let mean = mean * 0.5f64.powi(doublings);
        let (tilted_mean, mut sum) = (mean * self.cumulant.exp(), self.nothing());
        let (mut weight, mut planner) = ((-tilted_mean).exp(), FftPlannerScalar::new());
        (sum.points[0].re, sum.cumulant) = (weight, mean * self.cumulant.exp_m1());
        for (power, count) in self.powers().zip(0..).skip(1) {
            weight *= tilted_mean / f64::from(count);
            sum.points.iter_mut().zip(&power.points).for_each(|(sum, point)| *sum += point * weight);
            sum.noise += weight * power.noise;
            if weight <= 1e-17 * tilted_mean || weight.is_nan() {
                break;
            }
        }
        (0..doublings).fold(sum, |half, _| half.plus(&half, &half.convolution(&mut planner)))
    }
}
