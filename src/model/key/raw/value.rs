//! The value of a Key, which its copies share. It lies in the block of the Key that was made with it,
//! or in an allocation of its own. Only C changes its bytes.

use super::block::Block;
use crate::base::memory::malloc;
use crate::base::shared::Owners;
use crate::model::{Error, Result};
use core::ptr::{self, NonNull};

/// The size of the largest value.
pub const MAX_VALUE_SIZE: usize = 1 << 30;

/// The bytes start at a multiple of this within their allocation, so are aligned as it is.
pub(super) const ALIGN: usize = 16;

/// Where a value is, in the form that Elektra's diff reads. An uncounted NUL follows the bytes.
#[repr(C)]
pub(super) struct Value {
    /// Null if there are no bytes.
    pub bytes: *mut u8,
    pub size: usize,
}

/// The start of a value's own allocation.
#[repr(C)]
struct Alone {
    value: Value,
    owners: Owners,
}

impl Value {
    /// The room that `bytes` take behind a `Value`.
    #[inline(always)]
    pub fn room_for(bytes: &[u8]) -> usize {
        bytes.len() + usize::from(!bytes.is_empty())
    }

    /// Writes a `Value` at `value`, and `offset` bytes further a copy of `bytes`.
    ///
    /// # Safety
    /// There is room for both, and nothing else refers to it.
    #[inline(always)]
    pub unsafe fn write(value: NonNull<Value>, offset: usize, bytes: &[u8]) {
        // SAFETY: the caller vouches for the room.
        unsafe {
            let mut start = ptr::null_mut();
            if !bytes.is_empty() {
                start = value.as_ptr().cast::<u8>().add(offset);
                ptr::copy_nonoverlapping(bytes.as_ptr(), start, bytes.len());
                start.add(bytes.len()).write(0);
            }
            value.write(Value { bytes: start, size: bytes.len() });
        }
    }
}

/// One owner of a value.
pub struct SharedValue {
    pub(super) value: NonNull<Value>,
    /// How far into a Key's block the value lies, in units of [`ALIGN`]. 0 if it is [`Alone`].
    pub(super) offset: u8,
}

impl SharedValue {
    /// A copy of `bytes`. Even an empty value is allocated, since Elektra's diff takes two Keys with
    /// one `Value` for unchanged.
    pub fn new(bytes: &[u8]) -> Result<Self> {
        const OFFSET: usize = size_of::<Alone>().next_multiple_of(ALIGN);
        if bytes.len() > MAX_VALUE_SIZE {
            return Err(Error::TooLarge);
        }
        let alone = malloc(OFFSET + Value::room_for(bytes))?.cast::<Alone>();
        // SAFETY: the allocation has room for an `Alone` and the bytes.
        unsafe {
            (&raw mut (*alone.as_ptr()).owners).write(Owners::new(1));
            Value::write(alone.cast(), OFFSET, bytes);
        }
        Ok(SharedValue { value: alone.cast(), offset: 0 })
    }

    /// The Key's block that it lies in.
    #[inline(always)]
    pub(super) fn block(&self) -> Option<Block> {
        let start = self.value.as_ptr().wrapping_byte_sub(usize::from(self.offset) * ALIGN);
        NonNull::new(start.cast()).filter(|_| self.offset != 0).map(Block)
    }
}

impl Clone for SharedValue {
    #[inline]
    fn clone(&self) -> Self {
        // SAFETY: this is an owner of one or the other.
        unsafe {
            match self.block() {
                Some(block) => block.retain(),
                None => self.value.cast::<Alone>().as_ref().owners.add(),
            }
        }
        SharedValue { ..*self }
    }
}

impl Drop for SharedValue {
    fn drop(&mut self) {
        // SAFETY: this is an owner of one or the other, and an `Alone` is from `malloc`.
        unsafe {
            if let Some(block) = self.block() {
                block.release(1);
            } else if self.value.cast::<Alone>().as_ref().owners.remove(1) {
                libc::free(self.value.as_ptr().cast());
            }
        }
    }
}
