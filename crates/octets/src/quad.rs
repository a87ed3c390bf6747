//! Four numbers in one SIMD vector. Every instruction set gives the same bits.

use std::ops::{Add, Div, Mul, Sub};

/// The values at an octet's four lanes of one colour.
pub(crate) trait Quad:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// Another one. Having `self` proves that the processor has the instructions.
    fn load(self, values: &[f64; 4]) -> Self;

    fn values(self) -> [f64; 4];

    fn max(self, other: Self) -> Self;

    /// Its own lanes 0 and 3, and the `other`'s 1 and 2.
    fn across_x(self, other: Self) -> Self;

    /// For each lane, the neighbour's along y: from this octet where y is 0, or else the `next`.
    fn across_y(self, next: Self) -> Self;

    /// The same along z.
    fn across_z(self, next: Self) -> Self;

    #[inline(always)]
    fn abs(self) -> Self {
        self.max(self.load(&[0.0; 4]) - self)
    }

    #[inline(always)]
    fn total(self) -> f64 {
        let [a, b, c, d] = self.values();
        (a + c) + (b + d)
    }
}

/// Evaluates `$body` with `$zero` as the widest [`Quad`] of an instruction set.
macro_rules! with_quad {
    ($instruction_set:expr, |$zero:ident| $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some(simd) = $instruction_set.avx2() {
                break 'chosen simd.vectorize(
                    #[inline(always)]
                    || {
                        let $zero = $crate::quad::Avx::zero(simd);
                        $body
                    },
                );
            }
            let ($zero, _) = ($crate::quad::Portable::default(), $instruction_set);
            $body
        }
    };
}
pub(crate) use with_quad;

macro_rules! arithmetic {
    ($($operation:ident, $method:ident, $intrinsic:ident;)*) => {$(
        impl $operation for Portable {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }

        #[cfg(target_arch = "x86_64")]
        impl $operation for Avx {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.avx.$intrinsic(self.1, other.1))
            }
        }
    )*};
}

arithmetic! {
    Add, add, _mm256_add_pd;
    Sub, sub, _mm256_sub_pd;
    Mul, mul, _mm256_mul_pd;
    Div, div, _mm256_div_pd;
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Portable([f64; 4]);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        let (a, b) = (self.0, other.0);
        Self([join(a[0], b[0]), join(a[1], b[1]), join(a[2], b[2]), join(a[3], b[3])])
    }
}

impl Quad for Portable {
    #[inline(always)]
    fn load(self, values: &[f64; 4]) -> Self {
        Self(*values)
    }

    #[inline(always)]
    fn values(self) -> [f64; 4] {
        self.0
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    fn across_x(self, other: Self) -> Self {
        Self([self.0[0], other.0[1], other.0[2], self.0[3]])
    }

    #[inline(always)]
    fn across_y(self, next: Self) -> Self {
        Self([self.0[1], next.0[0], self.0[3], next.0[2]])
    }

    #[inline(always)]
    fn across_z(self, next: Self) -> Self {
        Self([self.0[2], self.0[3], next.0[0], next.0[1]])
    }
}

#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(crate) struct Avx(pulp::x86::V3, std::arch::x86_64::__m256d);

#[cfg(target_arch = "x86_64")]
impl Avx {
    #[inline(always)]
    pub(crate) fn zero(simd: pulp::x86::V3) -> Self {
        Self(simd, simd.avx._mm256_setzero_pd())
    }
}

#[cfg(target_arch = "x86_64")]
impl Quad for Avx {
    #[inline(always)]
    fn load(self, values: &[f64; 4]) -> Self {
        Self(self.0, pulp::cast(*values))
    }

    #[inline(always)]
    fn values(self) -> [f64; 4] {
        pulp::cast(self.1)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0, self.0.avx._mm256_max_pd(self.1, other.1))
    }

    #[inline(always)]
    fn across_x(self, other: Self) -> Self {
        Self(self.0, self.0.avx._mm256_blend_pd::<0b0110>(self.1, other.1))
    }

    #[inline(always)]
    fn across_y(self, next: Self) -> Self {
        Self(self.0, self.0.avx._mm256_shuffle_pd::<0b0101>(self.1, next.1))
    }

    #[inline(always)]
    fn across_z(self, next: Self) -> Self {
        Self(self.0, self.0.avx._mm256_permute2f128_pd::<0x21>(self.1, next.1))
    }
}
