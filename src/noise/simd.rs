//! Sixteen f32 lanes on AVX-512, on AVX2 and in portable code, chosen at run time.
//!
//! All three do the same IEEE operations in the same order, so they take the same adaptive decisions. They differ
//! only on NaN and on numbers beyond 32 bits, which `to_int` makes `i32::MIN` on x86 and clamps in portable code.
//! This is the only module with `unsafe`: the kernel needs gathers, which the safe SIMD crates do not offer.
//! An intrinsic is sound here because the types that call it are private, and only `InstructionSet::run` names
//! them, after it has found the processor's features. Gathers clamp their indices to the slice.
#![allow(unsafe_code)]

use std::ops::{Add, Div, Mul, Sub};

pub const LANES: usize = 16;
/// Names the widest instruction set that may be used.
const LIMIT_VARIABLE: &str = "ISOPHON_SIMD";

/// Sixteen lanes in memory, aligned for the widest load.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Array(pub [f32; LANES]);

/// The whole part of log₂ of a positive number, and 0 below 1. Its bits give that sooner than a conversion would.
#[inline(always)]
pub fn octave(x: f32) -> u32 {
    (x.abs().to_bits() >> 23).saturating_sub(127)
}

/// Work that is compiled once per backend. `run` and all it calls must be `#[inline(always)]`, and free of
/// closures over lanes, or it is compiled without the backend's features.
pub trait Kernel<V: Lanes> {
    type Output;
    fn run(self) -> Self::Output;
}

/// Integer operations treat the lanes' bits as 32-bit integers.
pub trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// Runs a kernel as a function of its own, which keeps its caller small.
    fn call<K: Kernel<Self>>(kernel: K) -> K::Output;
    fn splat(value: f32) -> Self;
    fn load(array: &Array) -> Self;
    fn array(self) -> Array;

    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn floor(self) -> Self;
    fn sqrt(self) -> Self;
    fn and(self, other: Self) -> Self;
    fn int_add(self, other: Self) -> Self;
    fn int_sub(self, other: Self) -> Self;
    fn shift_left(self, bits: u32) -> Self;
    /// Keeps the sign.
    fn shift_right(self, bits: u32) -> Self;
    /// Truncates.
    fn to_int(self) -> Self;
    fn to_float(self) -> Self;
    /// `then` where `self < other`, else `otherwise`.
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self;
    fn any_less(self, other: Self) -> bool;
    fn gather(values: &[f32], int_index: Self) -> Self;
    /// Each lane takes the one of its own group of four that the index names, from 0 to 3.
    fn pick(self, int_index: Self) -> Self;
    fn from_quads(quads: [[f32; 4]; 4]) -> Self;

    fn halves_sum(self) -> f32;
    fn largest(self) -> f32;

    /// The first sixteen values.
    #[inline(always)]
    fn load_slice(values: &[f32]) -> Self {
        Self::load(&Array(*values.first_chunk().expect("sixteen values")))
    }

    #[inline(always)]
    fn bits(bits: u32) -> Self {
        Self::splat(f32::from_bits(bits))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.and(Self::bits(0x7fff_ffff))
    }

    #[inline(always)]
    fn scale(self, factor: f32) -> Self {
        self * Self::splat(factor)
    }

    #[inline(always)]
    fn affine(self, factor: f32, term: f32) -> Self {
        self.mul_add(Self::splat(factor), Self::splat(term))
    }

    #[inline(always)]
    fn clamp(self, low: f32, high: f32) -> Self {
        self.max(Self::splat(low)).min(Self::splat(high))
    }

    #[inline(always)]
    fn lerp(self, to: Self, fraction: Self) -> Self {
        (to - self).mul_add(fraction, self)
    }

    /// 1/√x within 7·10⁻⁴: a guess from the bits, and one tuned Newton step.
    #[inline(always)]
    fn rough_rsqrt(self) -> Self {
        let guess = Self::bits(0x5f1f_fff9).int_sub(self.shift_right(1));
        guess * (self * guess * guess).affine(-0.703_952_25, 1.681_914_1)
    }

    /// 1/√x within 10⁻⁶.
    #[inline(always)]
    fn rsqrt(self) -> Self {
        let rough = self.rough_rsqrt();
        rough * (self * rough * rough).affine(-0.5, 1.5)
    }

    /// 2^x within 10⁻⁴.
    #[inline(always)]
    fn exp2(self) -> Self {
        let x = self.clamp(-100.0, 100.0);
        let whole = x.floor();
        let fraction = x - x.floor();
        let power = fraction
            .affine(0.078_024_52, 0.226_067_16)
            .mul_add(fraction, Self::splat(0.695_833_56))
            .mul_add(fraction, Self::splat(0.999_925_2));
        power.int_add(whole.to_int().shift_left(23))
    }

    /// log₂ x within 2·10⁻⁴.
    #[inline(always)]
    fn log2(self) -> Self {
        let fraction = self
            .and(Self::bits(0x007f_ffff))
            .to_float()
            .scale(1.0 / 8_388_608.0);
        let series = fraction
            .affine(-0.080_010_88, 0.315_467_6)
            .mul_add(fraction, Self::splat(-0.672_934_2))
            .mul_add(fraction, Self::splat(1.437_302_2));
        series.mul_add(
            fraction,
            self.shift_right(23).to_float() - Self::splat(126.9999),
        )
    }

    /// The polynomial with these coefficients, from that of the highest power down.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: [f32; N]) -> Self {
        let mut sum = Self::splat(coefficients[0]);
        let mut n = 1;
        while n < N {
            sum = sum.mul_add(self, Self::splat(coefficients[n]));
            n += 1;
        }
        sum
    }

    /// The smallest and the largest lane.
    #[inline(always)]
    fn range(self) -> (f32, f32) {
        (-(Self::splat(0.0) - self).largest(), self.largest())
    }
}

/// One that this processor has been found to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

/// Work for whichever backend runs it.
pub trait AnyKernel {
    fn run<V: Lanes>(self);
}

struct Entry<K>(K);

impl<V: Lanes, K: AnyKernel> Kernel<V> for Entry<K> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        self.0.run::<V>();
    }
}

impl InstructionSet {
    /// Those that this processor can run, the fastest first.
    pub fn available() -> Vec<Self> {
        let mut kinds = Vec::new();
        #[cfg(target_arch = "x86_64")]
        {
            let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
            kinds.extend((avx2 && is_x86_feature_detected!("avx512f")).then_some(Kind::Avx512));
            kinds.extend(avx2.then_some(Kind::Avx2));
        }
        kinds.extend([Kind::Portable]);
        kinds.into_iter().map(Self).collect()
    }

    /// The fastest that this processor has, and that the environment allows.
    pub fn best() -> Self {
        // A value that names no set is told at the start of the program. Here the safest stands in.
        Self::allowed().unwrap_or(Self(Kind::Portable))
    }

    /// The same, or an error if the environment names no set.
    pub fn allowed() -> crate::base::Result<Self> {
        Self::up_to(&std::env::var(LIMIT_VARIABLE).unwrap_or_default())
    }

    fn up_to(limit: &str) -> crate::base::Result<Self> {
        let widest_bits = match limit.trim().to_ascii_lowercase().as_str() {
            "" | "avx512" => 512,
            "avx2" => 256,
            "portable" => 0,
            _ => crate::base::bail!(
                "{LIMIT_VARIABLE} is {limit:?}, but should be avx512, avx2 or portable"
            ),
        };
        Ok(Self::available()
            .into_iter()
            .find(|set| set.bits() <= widest_bits)
            .unwrap_or(Self(Kind::Portable)))
    }

    fn bits(self) -> u32 {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => 512,
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => 256,
            Kind::Portable => 0,
        }
    }

    pub(super) fn run(self, kernel: impl AnyKernel) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => x86::Avx512::call(Entry(kernel)),
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => x86::Avx2::call(Entry(kernel)),
            Kind::Portable => Portable::call(Entry(kernel)),
        }
    }
}

/// Defines methods and operators that are always inlined.
macro_rules! methods {
    ($(fn $name:ident($($argument:tt)*) -> $output:ty $body:block)+) => {$(
        #[inline(always)]
        fn $name($($argument)*) -> $output $body
    )+};
}
macro_rules! operators {
    ($type:ty: $($trait:ident::$name:ident($a:ident, $b:ident) $body:block)+) => {$(
        impl $trait for $type {
            type Output = Self;
            #[inline(always)]
            fn $name(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    )+};
}

#[derive(Clone, Copy)]
struct Portable(Array);

macro_rules! each_lane {
    ($n:ident => $value:expr) => {{
        let mut lanes = [0f32; LANES];
        let mut $n = 0;
        while $n < LANES {
            lanes[$n] = $value;
            $n += 1;
        }
        Portable(Array(lanes))
    }};
}

impl Portable {
    #[inline(always)]
    fn int(self, n: usize) -> i32 {
        self.0.0[n].to_bits() as i32
    }
}

#[inline(always)]
fn of_int(bits: i32) -> f32 {
    f32::from_bits(bits as u32)
}

/// Without the instruction, a product in f64 is exact and far quicker than the library's routine.
#[inline(always)]
fn fused(a: f32, b: f32, c: f32) -> f32 {
    if cfg!(any(target_arch = "aarch64", target_feature = "fma")) {
        a.mul_add(b, c)
    } else {
        (f64::from(a) * f64::from(b) + f64::from(c)) as f32
    }
}

operators! { Portable:
    Add::add(a, b) { each_lane!(n => a.0.0[n] + b.0.0[n]) }
    Sub::sub(a, b) { each_lane!(n => a.0.0[n] - b.0.0[n]) }
    Mul::mul(a, b) { each_lane!(n => a.0.0[n] * b.0.0[n]) }
    Div::div(a, b) { each_lane!(n => a.0.0[n] / b.0.0[n]) }
}

impl Lanes for Portable {
    #[inline(never)]
    fn call<K: Kernel<Self>>(kernel: K) -> K::Output {
        kernel.run()
    }

    methods! {
        fn splat(value: f32) -> Self { Self(Array([value; LANES])) }
        fn load(array: &Array) -> Self { Self(*array) }
        fn array(self) -> Array { self.0 }

        fn mul_add(self, factor: Self, term: Self) -> Self { each_lane!(n => fused(self.0.0[n], factor.0.0[n], term.0.0[n])) }
        fn min(self, other: Self) -> Self { self.if_less(other, self, other) }
        fn max(self, other: Self) -> Self { other.if_less(self, self, other) }
        fn floor(self) -> Self {
            let truncated = self.to_int().to_float();
            self.if_less(truncated, truncated - Self::splat(1.0), truncated)
        }
        fn sqrt(self) -> Self { each_lane!(n => self.0.0[n].sqrt()) }
        fn and(self, other: Self) -> Self { each_lane!(n => of_int(self.int(n) & other.int(n))) }
        fn int_add(self, other: Self) -> Self { each_lane!(n => of_int(self.int(n).wrapping_add(other.int(n)))) }
        fn int_sub(self, other: Self) -> Self { each_lane!(n => of_int(self.int(n).wrapping_sub(other.int(n)))) }
        fn shift_left(self, bits: u32) -> Self { each_lane!(n => of_int(self.int(n) << bits)) }
        fn shift_right(self, bits: u32) -> Self { each_lane!(n => of_int(self.int(n) >> bits)) }
        fn to_int(self) -> Self { each_lane!(n => of_int(self.0.0[n] as i32)) }
        fn to_float(self) -> Self { each_lane!(n => self.int(n) as f32) }
        fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self { each_lane!(n => if self.0.0[n] < other.0.0[n] { then.0.0[n] } else { otherwise.0.0[n] }) }
        fn any_less(self, other: Self) -> bool { (0..LANES).fold(false, |any, n| any | (self.0.0[n] < other.0.0[n])) }
        fn gather(values: &[f32], int_index: Self) -> Self { each_lane!(n => values[(int_index.int(n) as u32 as usize).min(values.len() - 1)]) }
        fn pick(self, int_index: Self) -> Self { each_lane!(n => self.0.0[n & !3 | int_index.int(n) as usize & 3]) }
        fn from_quads(quads: [[f32; 4]; 4]) -> Self { each_lane!(n => quads[n / 4][n % 4]) }
        fn largest(self) -> f32 { self.0.0.into_iter().fold(f32::MIN, |most, lane| if lane > most { lane } else { most }) }
        fn halves_sum(self) -> f32 {
            let mut sums = self.0.0;
            for width in [8, 4, 2, 1] {
                for n in 0..width {
                    sums[n] += sums[n + width];
                }
            }
            sums[0]
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::*;
    use std::arch::x86_64::*;
    use std::mem::transmute;

    #[inline(always)]
    fn last_index(values: &[f32]) -> u32 {
        assert!((1..1 << 30).contains(&values.len()));
        values.len() as u32 - 1
    }

    /// The compiler ignores `inline(never)` beside `target_feature`, but cannot inline what it cannot see.
    #[inline(always)]
    fn apart<K, T>(function: unsafe fn(K) -> T) -> unsafe fn(K) -> T {
        std::hint::black_box(function)
    }

    /// Folds two halves of eight lanes into one number.
    macro_rules! fold {
        ($halves:expr, $wide:ident, $narrow:ident) => {
            // SAFETY: this type is used only where the processor has its features.
            unsafe {
                let [low, high]: [__m256; 2] = $halves;
                let eight = $wide(low, high);
                let four = $narrow(
                    _mm256_castps256_ps128(eight),
                    _mm256_extractf128_ps::<1>(eight),
                );
                let two = $narrow(four, _mm_movehl_ps(four, four));
                _mm_cvtss_f32($narrow(two, _mm_movehdup_ps(two)))
            }
        };
    }

    #[derive(Clone, Copy)]
    pub(super) struct Avx512(__m512);

    macro_rules! wide {
        (float $intrinsic:ident($($argument:expr),+)) => {
            // SAFETY: this type is used only where the processor has its features.
            Avx512(unsafe { $intrinsic($($argument.0),+) })
        };
        (int $intrinsic:ident($($argument:expr),+)) => {
            // SAFETY: this type is used only where the processor has its features.
            Avx512(unsafe { _mm512_castsi512_ps($intrinsic($(_mm512_castps_si512($argument.0)),+)) })
        };
    }

    operators! { Avx512:
        Add::add(a, b) { wide!(float _mm512_add_ps(a, b)) }
        Sub::sub(a, b) { wide!(float _mm512_sub_ps(a, b)) }
        Mul::mul(a, b) { wide!(float _mm512_mul_ps(a, b)) }
        Div::div(a, b) { wide!(float _mm512_div_ps(a, b)) }
    }

    impl Lanes for Avx512 {
        #[inline(always)]
        fn call<K: Kernel<Self>>(kernel: K) -> K::Output {
            #[target_feature(enable = "avx512f,avx2,fma")]
            fn with_features<K: Kernel<Avx512>>(kernel: K) -> K::Output {
                kernel.run()
            }
            // SAFETY: `InstructionSet::run` names this type only where it has found these features.
            unsafe { apart(with_features::<K>)(kernel) }
        }

        methods! {
            fn splat(value: f32) -> Self {
                // SAFETY: this type is used only where the processor has its features.
                Self(unsafe { _mm512_set1_ps(value) })
            }
            fn load(array: &Array) -> Self {
                // SAFETY: both types are 64 bytes of floats, for which any bits are valid.
                unsafe { transmute::<Array, Self>(*array) }
            }
            fn array(self) -> Array {
                // SAFETY: both types are 64 bytes of floats, for which any bits are valid.
                unsafe { transmute::<Self, Array>(self) }
            }
            fn mul_add(self, factor: Self, term: Self) -> Self { wide!(float _mm512_fmadd_ps(self, factor, term)) }
            fn min(self, other: Self) -> Self { wide!(float _mm512_min_ps(self, other)) }
            fn max(self, other: Self) -> Self { wide!(float _mm512_max_ps(self, other)) }
            fn floor(self) -> Self {
                // SAFETY: this type is used only where the processor has its features.
                Self(unsafe { _mm512_roundscale_ps::<9>(self.0) })
            }
            fn sqrt(self) -> Self { wide!(float _mm512_sqrt_ps(self)) }
            fn and(self, other: Self) -> Self { wide!(int _mm512_and_si512(self, other)) }
            fn int_add(self, other: Self) -> Self { wide!(int _mm512_add_epi32(self, other)) }
            fn int_sub(self, other: Self) -> Self { wide!(int _mm512_sub_epi32(self, other)) }
            fn shift_left(self, bits: u32) -> Self { let bits = Self::bits(bits); wide!(int _mm512_sllv_epi32(self, bits)) }
            fn shift_right(self, bits: u32) -> Self { let bits = Self::bits(bits); wide!(int _mm512_srav_epi32(self, bits)) }
            fn to_int(self) -> Self {
                // SAFETY: this type is used only where the processor has its features.
                Self(unsafe { _mm512_castsi512_ps(_mm512_cvttps_epi32(self.0)) })
            }
            fn to_float(self) -> Self {
                // SAFETY: this type is used only where the processor has its features.
                Self(unsafe { _mm512_cvtepi32_ps(_mm512_castps_si512(self.0)) })
            }
            fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
                // SAFETY: this type is used only where the processor has its features.
                Self(unsafe { _mm512_mask_blend_ps(_mm512_cmp_ps_mask::<_CMP_LT_OQ>(self.0, other.0), otherwise.0, then.0) })
            }
            fn any_less(self, other: Self) -> bool {
                // SAFETY: this type is used only where the processor has its features.
                unsafe { _mm512_cmp_ps_mask::<_CMP_LT_OQ>(self.0, other.0) != 0 }
            }
            fn gather(values: &[f32], int_index: Self) -> Self {
                let last = Self::bits(last_index(values));
                let index = wide!(int _mm512_min_epu32(int_index, last));
                // SAFETY: the index is clamped to the slice, and the processor has the feature.
                Self(unsafe { _mm512_i32gather_ps::<4>(_mm512_castps_si512(index.0), values.as_ptr()) })
            }
            fn pick(self, int_index: Self) -> Self {
                // SAFETY: this type is used only where the processor has its features.
                Self(unsafe { _mm512_permutevar_ps(self.0, _mm512_castps_si512(int_index.0)) })
            }
            fn from_quads(quads: [[f32; 4]; 4]) -> Self {
                // SAFETY: both types are 64 bytes of floats, for which any bits are valid.
                unsafe { transmute::<Avx2, Self>(Avx2::from_quads(quads)) }
            }
            fn halves_sum(self) -> f32 { fold!(transmute::<Self, [__m256; 2]>(self), _mm256_add_ps, _mm_add_ps) }
            fn largest(self) -> f32 { fold!(transmute::<Self, [__m256; 2]>(self), _mm256_max_ps, _mm_max_ps) }
        }
    }

    #[derive(Clone, Copy)]
    pub(super) struct Avx2([__m256; 2]);

    macro_rules! twice {
        (float $intrinsic:ident($($argument:expr),+)) => { twice!(n => $intrinsic($($argument.0[n]),+)) };
        (int $intrinsic:ident($($argument:expr),+)) => { twice!(n => _mm256_castsi256_ps($intrinsic($(_mm256_castps_si256($argument.0[n])),+))) };
        ($n:ident => $value:expr) => {
            // SAFETY: the processor has the features. The one gather clamps its indices, and the one load reads whole arrays.
            Avx2(unsafe { [{ let $n = 0; $value }, { let $n = 1; $value }] })
        };
    }

    operators! { Avx2:
        Add::add(a, b) { twice!(float _mm256_add_ps(a, b)) }
        Sub::sub(a, b) { twice!(float _mm256_sub_ps(a, b)) }
        Mul::mul(a, b) { twice!(float _mm256_mul_ps(a, b)) }
        Div::div(a, b) { twice!(float _mm256_div_ps(a, b)) }
    }

    impl Lanes for Avx2 {
        #[inline(always)]
        fn call<K: Kernel<Self>>(kernel: K) -> K::Output {
            #[target_feature(enable = "avx2,fma")]
            fn with_features<K: Kernel<Avx2>>(kernel: K) -> K::Output {
                kernel.run()
            }
            // SAFETY: `InstructionSet::run` names this type only where it has found these features.
            unsafe { apart(with_features::<K>)(kernel) }
        }

        methods! {
            fn splat(value: f32) -> Self {
                // SAFETY: this type is used only where the processor has its features.
                Self([unsafe { _mm256_set1_ps(value) }; 2])
            }
            fn load(array: &Array) -> Self {
                // SAFETY: both types are 64 bytes of floats, for which any bits are valid.
                unsafe { transmute::<Array, Self>(*array) }
            }
            fn array(self) -> Array {
                // SAFETY: both types are 64 bytes of floats, for which any bits are valid.
                unsafe { transmute::<Self, Array>(self) }
            }
            fn mul_add(self, factor: Self, term: Self) -> Self { twice!(float _mm256_fmadd_ps(self, factor, term)) }
            fn min(self, other: Self) -> Self { twice!(float _mm256_min_ps(self, other)) }
            fn max(self, other: Self) -> Self { twice!(float _mm256_max_ps(self, other)) }
            fn floor(self) -> Self { twice!(float _mm256_floor_ps(self)) }
            fn sqrt(self) -> Self { twice!(float _mm256_sqrt_ps(self)) }
            fn and(self, other: Self) -> Self { twice!(float _mm256_and_ps(self, other)) }
            fn int_add(self, other: Self) -> Self { twice!(int _mm256_add_epi32(self, other)) }
            fn int_sub(self, other: Self) -> Self { twice!(int _mm256_sub_epi32(self, other)) }
            fn shift_left(self, bits: u32) -> Self { let bits = Self::bits(bits); twice!(int _mm256_sllv_epi32(self, bits)) }
            fn shift_right(self, bits: u32) -> Self { let bits = Self::bits(bits); twice!(int _mm256_srav_epi32(self, bits)) }
            fn to_int(self) -> Self { twice!(n => _mm256_castsi256_ps(_mm256_cvttps_epi32(self.0[n]))) }
            fn to_float(self) -> Self { twice!(n => _mm256_cvtepi32_ps(_mm256_castps_si256(self.0[n]))) }
            fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
                twice!(n => _mm256_blendv_ps(otherwise.0[n], then.0[n], _mm256_cmp_ps::<_CMP_LT_OQ>(self.0[n], other.0[n])))
            }
            fn any_less(self, other: Self) -> bool {
                let less = twice!(n => _mm256_cmp_ps::<_CMP_LT_OQ>(self.0[n], other.0[n]));
                // SAFETY: this type is used only where the processor has its features.
                unsafe { _mm256_movemask_ps(_mm256_or_ps(less.0[0], less.0[1])) != 0 }
            }
            fn gather(values: &[f32], int_index: Self) -> Self {
                let last = Self::bits(last_index(values));
                let index = twice!(int _mm256_min_epu32(int_index, last));
                twice!(n => _mm256_i32gather_ps::<4>(values.as_ptr(), _mm256_castps_si256(index.0[n])))
            }
            fn pick(self, int_index: Self) -> Self { twice!(n => _mm256_permutevar_ps(self.0[n], _mm256_castps_si256(int_index.0[n]))) }
            fn from_quads(quads: [[f32; 4]; 4]) -> Self { twice!(n => _mm256_loadu2_m128(quads[2 * n + 1].as_ptr(), quads[2 * n].as_ptr())) }
            fn halves_sum(self) -> f32 { fold!(self.0, _mm256_add_ps, _mm_add_ps) }
            fn largest(self) -> f32 { fold!(self.0, _mm256_max_ps, _mm_max_ps) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_approximations_keep_their_stated_errors() {
        for x in (1..4000).map(|n| 1.013f32.powi(n - 2000)) {
            let of =
                |function: fn(Portable) -> Portable, x: f32| function(Portable::splat(x)).0.0[0];
            assert!((of(Lanes::rough_rsqrt, x) * x.sqrt() - 1.0).abs() < 7e-4);
            assert!((of(Lanes::rsqrt, x) * x.sqrt() - 1.0).abs() < 1e-6);
            assert!((of(Lanes::log2, x) - x.log2()).abs() < 2e-4, "{x}");
            assert!((of(Lanes::exp2, x.log2()) / x - 1.0).abs() < 1e-4, "{x}");
        }
    }

    #[test]
    fn a_limit_gives_the_widest_set_that_is_no_wider() {
        let bits = |limit| InstructionSet::up_to(limit).unwrap().bits();
        let widest = InstructionSet::available()[0].bits();
        assert_eq!(
            [bits(""), bits("AVX2"), bits("portable")],
            [widest, widest.min(256), 0]
        );
    }
}
