//! The scans with AVX-512, for processors that turn out to have it.
//!
//! A masked load reads just the bytes of a string, however many they are. So these need no branch
//! on the length, which a processor guesses wrongly for about every second name.
//!
//! They are assembly because code with a `target_feature` cannot be inlined into code without it.
//! They use only registers that SSE code does not have, and so need no `vzeroupper`.

use crate::base::select;
use core::arch::asm;
use core::arch::x86_64::{__cpuid, __cpuid_count};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

const WIDTH: usize = 64;

const UNKNOWN: u8 = 0;
const ABSENT: u8 = 1;
const PRESENT: u8 = 2;

static SUPPORT: AtomicU8 = AtomicU8::new(UNKNOWN);

/// Asks the processor, once.
#[inline]
pub(super) fn detect() {
    if SUPPORT.load(Relaxed) == UNKNOWN {
        SUPPORT.store(if is_supported() { PRESENT } else { ABSENT }, Relaxed);
    }
}

#[cold]
#[allow(unused_unsafe, reason = "CPUID is safe from Rust 1.94 on")]
fn is_supported() -> bool {
    const OSXSAVE: u32 = 1 << 27;
    const BMI2_AVX512F_AVX512BW: u32 = 1 << 8 | 1 << 16 | 1 << 30;
    // Not used, but it marks the generations that do not slow their clock for wide vectors.
    const AVX512_VBMI2: u32 = 1 << 6;
    const SSE_AVX_AND_AVX512_STATE: u32 = 0xe6;
    let has = |bits: u32, wanted: u32| bits & wanted == wanted;
    // SAFETY: every x86-64 has CPUID, and OSXSAVE says that XGETBV may be used.
    unsafe {
        if __cpuid(0).eax < 7 || !has(__cpuid(1).ecx, OSXSAVE) {
            return false;
        }
        let (features, saved_state) = (__cpuid_count(7, 0), {
            let low: u32;
            asm!("xgetbv", in("ecx") 0, out("eax") low, out("edx") _, options(nomem, nostack));
            low
        });
        has(saved_state, SSE_AVX_AND_AVX512_STATE)
            && has(features.ebx, BMI2_AVX512F_AVX512BW)
            && has(features.ecx, AVX512_VBMI2)
    }
}

/// Proof that the processor has the instructions of this module.
#[derive(Clone, Copy)]
pub(super) struct Wide(());

impl Wide {
    #[inline(always)]
    pub fn get() -> Option<Wide> {
        (SUPPORT.load(Relaxed) == PRESENT).then_some(Wide(()))
    }

    /// One bit for each of the first `len` bytes, at most 64, in which `a` and `b` differ.
    ///
    /// # Safety
    /// Both have that many bytes.
    #[inline(always)]
    unsafe fn differences(self, a: *const u8, b: *const u8, len: usize) -> u64 {
        let mut lanes = u64::MAX;
        // SAFETY: `self` proves the instructions, and the mask keeps the loads within the bytes.
        unsafe {
            asm!(
                "bzhi {lanes}, {lanes}, {len}",
                "kmovq k1, {lanes}",
                "vmovdqu8 zmm16{{k1}}{{z}}, [{a}]",
                "vpcmpneqb k1{{k1}}, zmm16, [{b}]",
                "kmovq {lanes}, k1",
                lanes = inout(reg) lanes, len = in(reg) len.min(WIDTH), a = in(reg) a, b = in(reg) b,
                out("zmm16") _, out("k1") _, options(pure, readonly, nostack),
            );
        }
        lanes
    }

    /// The length of the common prefix of the first `len` bytes, at most 128, of `a` and `b`.
    ///
    /// # Safety
    /// Both have that many bytes.
    #[inline(always)]
    unsafe fn short_prefix(self, a: *const u8, b: *const u8, len: usize) -> usize {
        let back = len.saturating_sub(WIDTH);
        // SAFETY: these are the first and the last 64 bytes of both, or all of them twice.
        let [first, last] =
            [0, back].map(|at| unsafe { self.differences(a.add(at), b.add(at), len) });
        select(first != 0, first.trailing_zeros() as usize, back + last.trailing_zeros() as usize)
            .min(len)
    }

    #[inline(always)]
    pub fn equal(self, a: &[u8], b: &[u8]) -> bool {
        let len = a.len();
        if len != b.len() {
            return false;
        }
        if len > 2 * WIDTH {
            return a == b;
        }
        let (a, b, back) = (a.as_ptr(), b.as_ptr(), len.saturating_sub(WIDTH));
        // SAFETY: as in `short_prefix`.
        unsafe {
            self.differences(a, b, len) | self.differences(a.add(back), b.add(back), len) == 0
        }
    }

    /// `None` for long strings, where skipping a known prefix counts for more than width.
    #[inline(always)]
    pub fn common_prefix(self, a: &[u8], b: &[u8]) -> Option<usize> {
        let len = a.len().min(b.len());
        // SAFETY: both have `len` bytes.
        (len <= 2 * WIDTH).then(|| unsafe { self.short_prefix(a.as_ptr(), b.as_ptr(), len) })
    }

    /// For the first 64 bytes of `text`, one bit for each backslash, one for each dot, one for each
    /// slash, and one for each byte up to `/`.
    #[inline(always)]
    fn classes(self, text: &[u8]) -> [u64; 4] {
        let (backslashes, dots, slashes): (u64, u64, u64);
        let mut low = u64::MAX;
        // SAFETY: `self` proves the instructions, and the mask keeps the load within `text`.
        unsafe {
            asm!(
                "bzhi {low}, {low}, {len}",
                "kmovq k1, {low}",
                "vmovdqu8 zmm16{{k1}}{{z}}, [{text}]",
                "vpbroadcastb zmm17, {backslash:e}",
                "vpcmpeqb k2{{k1}}, zmm16, zmm17",
                "kmovq {backslashes}, k2",
                "vpbroadcastb zmm17, {dot:e}",
                "vpcmpeqb k2{{k1}}, zmm16, zmm17",
                "kmovq {dots}, k2",
                "vpbroadcastb zmm17, {slash:e}",
                "vpcmpeqb k2{{k1}}, zmm16, zmm17",
                "kmovq {slashes}, k2",
                "vpcmpleub k2{{k1}}, zmm16, zmm17",
                "kmovq {low}, k2",
                low = inout(reg) low, backslashes = out(reg) backslashes, dots = out(reg) dots,
                slashes = out(reg) slashes,
                len = in(reg) text.len().min(WIDTH), text = in(reg) text.as_ptr(),
                backslash = in(reg) u32::from(b'\\'), dot = in(reg) u32::from(b'.'),
                slash = in(reg) u32::from(b'/'),
                out("zmm16") _, out("zmm17") _, out("k1") _, out("k2") _,
                options(pure, readonly, nostack),
            );
        }
        [backslashes, dots, slashes, low]
    }

    #[inline(always)]
    pub fn all_markers(self, text: &[u8], mut accept: impl FnMut(usize) -> bool) -> bool {
        let (mut start, mut carry) = (0, 1);
        loop {
            let mut next = |at: usize| {
                let [backslashes, dots, slashes, low] = self.classes(&text[at.min(text.len())..]);
                let leaders = dots | slashes;
                let followers = leaders << 1 | core::mem::replace(&mut carry, leaders >> 63);
                backslashes | followers & low & !dots
            };
            let mut markers = u128::from(next(start)) | u128::from(next(start + WIDTH)) << WIDTH;
            while markers != 0 {
                if !accept(start + markers.trailing_zeros() as usize) {
                    return false;
                }
                markers &= markers - 1;
            }
            start += 2 * WIDTH;
            if start >= text.len() {
                return true;
            }
        }
    }

    /// Whether `word` is among `words`, and if so where it is first.
    #[inline(always)]
    pub fn find_in_group(self, words: &[u16; 128], word: u16) -> Option<usize> {
        let (front, back): (u64, u64);
        // SAFETY: `self` proves the instructions, and the four loads are the array.
        unsafe {
            asm!(
                "vpbroadcastw zmm16, {word:e}",
                "vpcmpeqw k1, zmm16, [{words}]",
                "vpcmpeqw k2, zmm16, [{words} + 64]",
                "kunpckdq k1, k2, k1",
                "kmovq {front}, k1",
                "vpcmpeqw k1, zmm16, [{words} + 128]",
                "vpcmpeqw k2, zmm16, [{words} + 192]",
                "kunpckdq k1, k2, k1",
                "kmovq {back}, k1",
                front = out(reg) front, back = out(reg) back,
                word = in(reg) u32::from(word), words = in(reg) words.as_ptr(),
                out("zmm16") _, out("k1") _, out("k2") _, options(pure, readonly, nostack, preserves_flags),
            );
        }
        let matches = u128::from(front) | u128::from(back) << 64;
        (matches != 0).then(|| matches.trailing_zeros() as usize)
    }
}
