//! Instruction sets, and the arithmetic that the kernels are written against.

use bytemuck::Pod;
use pulp::{Simd, WithSimd};

/// The SIMD instructions that the kernels use. The default is the widest that this CPU has.
#[derive(Clone, Copy)]
pub struct InstructionSet(Kind);

#[derive(Clone, Copy)]
enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    Portable,
}

impl Default for InstructionSet {
    fn default() -> Self {
        Self::available()[0]
    }
}

impl std::fmt::Debug for InstructionSet {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}

impl InstructionSet {
    /// All that this CPU has, widest first. The last is the portable one.
    pub fn available() -> Vec<Self> {
        let kinds = [
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Kind::Avx2),
            Some(Kind::Portable),
        ];
        kinds.into_iter().flatten().map(Self).collect()
    }

    /// `avx512`, `avx2` or `portable`.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2(_) => "avx2",
            Kind::Portable => "portable",
        }
    }

    /// How many matrices a batch holds.
    pub fn lanes(self) -> usize {
        struct Count;
        impl WithSimd for Count {
            type Output = usize;
            fn with_simd<S: Simd>(self, _: S) -> usize {
                S::F32_LANES
            }
        }
        self.run(Count)
    }

    /// Its proof of AVX2, unless it is the portable one.
    #[doc(hidden)]
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn avx2(self) -> Option<pulp::x86::V3> {
        match self.0 {
            Kind::Avx512(simd) => Some(*simd),
            Kind::Avx2(simd) => Some(simd),
            Kind::Portable => None,
        }
    }

    /// Runs a closure, compiled for these instructions as far as it is inlined.
    #[doc(hidden)]
    #[inline(always)]
    pub fn vectorise<T>(self, work: impl FnOnce() -> T) -> T {
        struct Closure<F>(F);
        impl<T, F: FnOnce() -> T> WithSimd for Closure<F> {
            type Output = T;
            #[inline(always)]
            fn with_simd<S: Simd>(self, _: S) -> T {
                (self.0)()
            }
        }
        self.run(Closure(work))
    }

    /// Runs a kernel, compiled for these instructions.
    pub(super) fn run<K: WithSimd>(self, kernel: K) -> K::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512(simd) => Simd::vectorize(simd, kernel),
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2(simd) => Simd::vectorize(simd, kernel),
            Kind::Portable => Simd::vectorize(pulp::Scalar128b, kernel),
        }
    }
}

/// The most lanes of any instruction set.
pub(super) const MOST_LANES: usize = 16;

/// Arithmetic on one number from each of several matrices.
pub(super) trait Lanes: Copy {
    type Vector: Pod;
    /// Whether there is one matrix only, so that a register is free to hold a row of a panel.
    const IS_SINGLE: bool = size_of::<Self::Vector>() <= size_of::<f64>();

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a b + c.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
}

/// Defines a kind of lanes by its vector type and its three operations.
macro_rules! lanes {
    ($(#[$doc:meta])* $name:ident: $vector:ty, |$simd:pat_param, $a:ident, $b:ident, $c:ident| $add:expr, $mul:expr, $mul_add:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(super) struct $name<S>(pub(super) S);

        impl<S: Simd> Lanes for $name<S> {
            type Vector = $vector;

            #[inline(always)]
            fn add(self, $a: $vector, $b: $vector) -> $vector {
                let $simd = self.0;
                $add
            }

            #[inline(always)]
            fn mul(self, $a: $vector, $b: $vector) -> $vector {
                let $simd = self.0;
                $mul
            }

            #[inline(always)]
            fn mul_add(self, $a: $vector, $b: $vector, $c: $vector) -> $vector {
                // Only the portable set has four lanes. It would call a slow routine to fuse.
                if S::F32_LANES <= 4 {
                    return self.add(self.mul($a, $b), $c);
                }
                let $simd = self.0;
                $mul_add
            }
        }
    };
}

lanes! {
    /// One register of `f32`.
    Singles: S::f32s, |simd, a, b, c|
        simd.add_f32s(a, b),
        simd.mul_f32s(a, b),
        simd.mul_add_e_f32s(a, b, c)
}
lanes! {
    /// As many `f64`, in two registers.
    Doubles: [S::f64s; 2], |simd, a, b, c|
        [simd.add_f64s(a[0], b[0]), simd.add_f64s(a[1], b[1])],
        [simd.mul_f64s(a[0], b[0]), simd.mul_f64s(a[1], b[1])],
        [simd.mul_add_e_f64s(a[0], b[0], c[0]), simd.mul_add_e_f64s(a[1], b[1], c[1])]
}
lanes! {
    /// A single matrix in `f32`.
    OneSingle: f32, |_, a, b, c| a + b, a * b, a.mul_add(b, c)
}
lanes! {
    /// A single matrix in `f64`.
    OneDouble: f64, |_, a, b, c| a + b, a * b, a.mul_add(b, c)
}
