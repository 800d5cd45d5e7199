//! Value blocks, and ownership of those on the heap.
#![allow(unsafe_code)]

use crate::base::shared::Owners;
use crate::model::{Error, Result};
use core::ptr::{self, NonNull};

/// The size of the largest value.
pub const MAX_VALUE_SIZE: usize = 1 << 30;

/// Value bytes start at a multiple of this within their allocation, so are aligned as it is.
pub(super) const VALUE_ALIGN: usize = 16;

/// Where a value is, in the form that Elektra's diff reads. An uncounted NUL follows the bytes.
#[repr(C)]
pub(super) struct Block {
    /// Null if there are no bytes.
    pub bytes: *mut u8,
    pub size: usize,
}

// SAFETY: the only static block is never written and points nowhere.
unsafe impl Sync for Block {}

/// The block of every value that has no bytes.
static NO_BYTES: Block = Block { bytes: ptr::null_mut(), size: 0 };

/// The start of an allocation whose bytes follow at `HEAP_BYTES`.
#[repr(C)]
struct Heap {
    block: Block,
    owners: Owners,
}

const HEAP_BYTES: usize = size_of::<Heap>().next_multiple_of(VALUE_ALIGN);

/// Stores `value` and a NUL at `bytes`, and describes it in `block`.
///
/// # Safety
/// `block` is writable, and so are `value.len() + 1` bytes at `bytes`, apart from `value`.
#[inline(always)]
pub(super) unsafe fn fill(block: *mut Block, bytes: *mut u8, value: &[u8]) {
    // SAFETY: the caller vouches for both places.
    unsafe {
        ptr::copy_nonoverlapping(value.as_ptr(), bytes, value.len());
        bytes.add(value.len()).write(0);
        block.write(Block { bytes, size: value.len() });
    }
}

/// One owner of a block outside any Key: `NO_BYTES`, or the start of a `Heap`.
pub struct SharedBlock(NonNull<Block>);

impl SharedBlock {
    /// A block with a copy of `value`.
    pub(super) fn new(value: &[u8]) -> Result<Self> {
        if value.is_empty() {
            return Ok(SharedBlock(NonNull::from(&NO_BYTES)));
        }
        if value.len() > MAX_VALUE_SIZE {
            return Err(Error::TooLarge);
        }
        // SAFETY: the allocation has room for a `Heap`, the bytes and a NUL.
        unsafe {
            let start = libc::malloc(HEAP_BYTES + value.len() + 1);
            let heap = NonNull::new(start.cast::<Heap>()).ok_or(Error::OutOfMemory)?;
            (&raw mut (*heap.as_ptr()).owners).write(Owners::one());
            fill(start.cast(), start.cast::<u8>().add(HEAP_BYTES), value);
            Ok(SharedBlock(heap.cast()))
        }
    }

    pub(super) fn into_raw(self) -> *mut Block {
        core::mem::ManuallyDrop::new(self).0.as_ptr()
    }

    /// # Safety
    /// `block` is from `into_raw`, and the result is dropped at most once for each such call.
    pub(super) unsafe fn from_raw(block: NonNull<Block>) -> Self {
        SharedBlock(block)
    }

    fn owners(&self) -> Option<&Owners> {
        // SAFETY: any block but `NO_BYTES` starts a `Heap`, which lives as long as its owners.
        (!ptr::eq(self.0.as_ptr(), &NO_BYTES))
            .then(|| unsafe { &self.0.cast::<Heap>().as_ref().owners })
    }
}

impl Clone for SharedBlock {
    fn clone(&self) -> Self {
        self.owners().inspect(|owners| owners.add());
        SharedBlock(self.0)
    }
}

impl Drop for SharedBlock {
    fn drop(&mut self) {
        if self.owners().is_some_and(Owners::remove) {
            // SAFETY: this was the last owner of an allocation from `malloc`.
            unsafe { libc::free(self.0.as_ptr().cast()) };
        }
    }
}
