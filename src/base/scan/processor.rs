//! Which vector instructions an x86-64 processor has beyond SSE2.

use core::arch::asm;
use core::arch::x86_64::{__cpuid, __cpuid_count};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Each has all that those before it have.
#[derive(Clone, Copy)]
pub(super) enum Level {
    Unknown,
    Sse2,
    /// With BMI1 and BMI2.
    Avx2,
    /// With its byte instructions.
    Avx512,
}

static LEVEL: AtomicU8 = AtomicU8::new(Level::Unknown as u8);

/// Whether [`detect`] has found `level`.
#[inline(always)]
pub(super) fn has(level: Level) -> bool {
    LEVEL.load(Relaxed) >= level as u8
}

/// Asks the processor, once.
#[inline]
pub(super) fn detect() {
    if !has(Level::Sse2) {
        LEVEL.store(ask() as u8, Relaxed);
    }
}

#[cold]
#[allow(unused_unsafe, reason = "CPUID is safe from Rust 1.94 on")]
fn ask() -> Level {
    const OSXSAVE_AVX: u32 = 1 << 27 | 1 << 28;
    const BMI1_AVX2_BMI2: u32 = 1 << 3 | 1 << 5 | 1 << 8;
    const AVX512F_AVX512BW: u32 = 1 << 16 | 1 << 30;
    // Not used, but it marks the generations that do not slow their clock for wide vectors.
    const AVX512_VBMI2: u32 = 1 << 6;
    const SSE_AND_AVX_STATE: u32 = 0x06;
    const AVX512_STATE: u32 = 0xe0;
    let has = |bits: u32, wanted: u32| bits & wanted == wanted;
    // SAFETY: every x86-64 has CPUID, and OSXSAVE says that XGETBV may be used.
    let (features, saved_state) = unsafe {
        if __cpuid(0).eax < 7 || !has(__cpuid(1).ecx, OSXSAVE_AVX) {
            return Level::Sse2;
        }
        let low: u32;
        asm!("xgetbv", in("ecx") 0, out("eax") low, out("edx") _, options(nomem, nostack));
        (__cpuid_count(7, 0), low)
    };
    if !has(saved_state, SSE_AND_AVX_STATE) || !has(features.ebx, BMI1_AVX2_BMI2) {
        Level::Sse2
    } else if has(saved_state, AVX512_STATE)
        && has(features.ebx, AVX512F_AVX512BW)
        && has(features.ecx, AVX512_VBMI2)
    {
        Level::Avx512
    } else {
        Level::Avx2
    }
}
