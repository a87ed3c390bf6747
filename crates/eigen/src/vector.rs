//! Operations on vectors.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

pub(crate) fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// `y += factor · x`
pub(crate) fn add_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

pub(crate) fn scale(x: &mut [f64], factor: f64) {
    x.iter_mut().for_each(|x| *x *= factor);
}

/// Makes a start vector. A regular one would be orthogonal to the modes of a symmetric geometry.
pub(crate) fn randomise(x: &mut [f64], random: &mut ChaCha8Rng) {
    x.fill_with(|| f64::from(random.random::<i32>()) / f64::from(i32::MAX));
}

/// The same on SIMD registers, for slices of whole cache lines.
pub(crate) mod wide {
    use pulp::Simd;

    #[inline(always)]
    pub(crate) fn registers<S: Simd>(x: &[f64]) -> &[S::f64s] {
        S::as_simd_f64s(x).0
    }

    #[inline(always)]
    pub(crate) fn registers_mut<S: Simd>(x: &mut [f64]) -> &mut [S::f64s] {
        S::as_mut_simd_f64s(x).0
    }

    #[inline(always)]
    pub(crate) fn dot<S: Simd>(simd: S, x: &[f64], y: &[f64]) -> f64 {
        let mut sum = simd.splat_f64s(0.0);
        for (&x, &y) in registers::<S>(x).iter().zip(registers::<S>(y)) {
            sum = simd.mul_add_e_f64s(x, y, sum);
        }
        simd.reduce_sum_f64s(sum)
    }

    #[inline(always)]
    pub(crate) fn scale<S: Simd>(simd: S, x: &mut [f64], factor: f64) {
        for x in registers_mut::<S>(x) {
            *x = simd.mul_f64s(simd.splat_f64s(factor), *x);
        }
    }

    /// `y += factor · x`
    #[inline(always)]
    pub(crate) fn add_multiple<S: Simd>(simd: S, y: &mut [f64], factor: f64, x: &[f64]) {
        let factor = simd.splat_f64s(factor);
        for (y, &x) in registers_mut::<S>(y).iter_mut().zip(registers::<S>(x)) {
            *y = simd.mul_add_e_f64s(factor, x, *y);
        }
    }

    /// `y += Σ factors[i] · rows[i]`, where the rows start `stride` apart. This passes over `y`
    /// once where `add_multiple` would four times.
    #[inline(always)]
    pub(crate) fn add_four_multiples<S: Simd>(
        simd: S,
        y: &mut [f64],
        factors: [f64; 4],
        rows: &[f64],
        stride: usize,
    ) {
        let y = registers_mut::<S>(y);
        let len = y.len();
        let row = |index: usize| &registers::<S>(&rows[index * stride..])[..len];
        let rows = [row(0), row(1), row(2), row(3)];
        for (index, y) in y.iter_mut().enumerate() {
            let mut sum = *y;
            for (row, factor) in rows.iter().zip(factors) {
                sum = simd.mul_add_e_f64s(simd.splat_f64s(factor), row[index], sum);
            }
            *y = sum;
        }
    }
}
