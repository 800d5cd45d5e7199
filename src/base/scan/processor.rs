//! Whether an x86-64 processor has AVX2, with BMI1 and BMI2.

use core::arch::asm;
use core::arch::x86_64::{__cpuid, __cpuid_count};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

const UNKNOWN: u8 = 0;
const LACKS: u8 = 1;
const HAS: u8 = 2;

static AVX2: AtomicU8 = AtomicU8::new(UNKNOWN);

/// Whether [`detect`] has found them.
#[inline(always)]
pub(super) fn has_avx2() -> bool {
    AVX2.load(Relaxed) == HAS
}

/// Asks the processor, once.
#[inline]
pub(super) fn detect() {
    if AVX2.load(Relaxed) == UNKNOWN {
        AVX2.store(if ask() { HAS } else { LACKS }, Relaxed);
    }
}

#[cold]
#[allow(unused_unsafe, reason = "CPUID is safe from Rust 1.94 on")]
fn ask() -> bool {
    const OSXSAVE_AVX: u32 = 1 << 27 | 1 << 28;
    const BMI1_AVX2_BMI2: u32 = 1 << 3 | 1 << 5 | 1 << 8;
    const SSE_AND_AVX_STATE: u32 = 0x06;
    let has = |bits: u32, wanted: u32| bits & wanted == wanted;
    // SAFETY: every x86-64 has CPUID, and OSXSAVE says that XGETBV may be used.
    unsafe {
        if __cpuid(0).eax < 7 || !has(__cpuid(1).ecx, OSXSAVE_AVX) {
            return false;
        }
        let saved_state: u32;
        asm!("xgetbv", in("ecx") 0, out("eax") saved_state, out("edx") _, options(nomem, nostack));
        has(saved_state, SSE_AND_AVX_STATE) && has(__cpuid_count(7, 0).ebx, BMI1_AVX2_BMI2)
    }
}
