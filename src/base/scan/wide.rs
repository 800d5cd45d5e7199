//! The scans with AVX-512, for processors that turn out to have it.
//!
//! A masked load reads just the bytes of a string, however many they are. So these need no branch
//! on the length, which a processor guesses wrongly for about every second name.
//!
//! They are assembly because code with a `target_feature` cannot be inlined into code without it.
//! They use only registers that SSE code does not have, and so need no `vzeroupper`.

use super::processor::{self, Level};
use crate::base::select;
use core::arch::asm;

const WIDTH: usize = 64;

/// Proof that the processor has the instructions of this module.
#[derive(Clone, Copy)]
pub(super) struct Wide(());

impl Wide {
    #[inline(always)]
    pub fn get() -> Option<Wide> {
        processor::has(Level::Avx512).then_some(Wide(()))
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
