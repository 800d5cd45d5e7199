//! Where a Key keeps its value: in the slot of its own allocation, or in a block that copies share.

use super::Key;
use super::block::{self, Block, SharedBlock, VALUE_ALIGN};
use crate::model::Result;
use core::ffi::CStr;
use core::mem::ManuallyDrop;
use core::ptr::{self, NonNull};

/// The size of the largest value that goes into a slot, and so is copied with its Key.
const MAX_SMALL: usize = 119;

/// What a value is for, which decides where it is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A string. A small one goes into the Key's slot.
    Text,
    /// Always shared with copies: Elektra updates structs in place through such values.
    Binary,
}

#[inline(always)]
pub(super) fn belongs_in_a_slot(bytes: &[u8], kind: Kind) -> bool {
    kind == Kind::Text && (1..=MAX_SMALL).contains(&bytes.len())
}

/// A copy of a value, which the Key that prepared it can take without failing.
pub struct NewValue(Prepared);

enum Prepared {
    NoBlock,
    Small([u8; MAX_SMALL], u8),
    Shared(SharedBlock),
}

impl NewValue {
    /// What a new Key has: not even an empty value block.
    pub const UNSET: NewValue = NewValue(Prepared::NoBlock);
}

impl Key {
    /// Whether a value was ever set. Elektra's diff tells that from an empty value.
    pub fn has_value_block(&self) -> bool {
        !self.header().value.get().is_null()
    }

    /// The value's bytes, which C may write, and which a NUL follows. `None` if there are none.
    #[inline]
    pub fn value_ptr(&self) -> Option<NonNull<[u8]>> {
        // SAFETY: the pointer is null or to a block that the Key keeps alive.
        let block = unsafe { self.header().value.get().as_ref()? };
        Some(NonNull::slice_from_raw_parts(NonNull::new(block.bytes)?, block.size))
    }

    /// The value's bytes.
    #[inline]
    pub fn value(&self) -> &[u8] {
        // SAFETY: they stay until the value is set or the Key is freed.
        self.value_ptr().map_or(&[], |bytes| unsafe { bytes.as_ref() })
    }

    /// The value's bytes up to and with the first NUL, which may be the uncounted one.
    pub fn string_with_nul(&self) -> &[u8] {
        // SAFETY: a NUL follows the bytes, and they stay as those of `value` do.
        let string =
            self.value_ptr().map_or(c"", |bytes| unsafe { CStr::from_ptr(bytes.as_ptr().cast()) });
        string.to_bytes_with_nul()
    }

    /// The value's bytes before the first NUL.
    pub fn string(&self) -> &[u8] {
        self.string_with_nul().strip_suffix(b"\0").unwrap_or_default()
    }

    #[inline(always)]
    fn slot(&self) -> *mut Block {
        let header = self.header();
        let exists = header.slot_room != 0;
        if exists {
            self.at(usize::from(header.slot) * VALUE_ALIGN).cast()
        } else {
            ptr::null_mut()
        }
    }

    /// The Key's own share of its block, if that is not its slot.
    #[inline]
    fn shared_block(&self) -> Option<ManuallyDrop<SharedBlock>> {
        let block = NonNull::new(self.header().value.get())
            .filter(|block| block.as_ptr() != self.slot())?;
        // SAFETY: any block but the slot is from `into_raw`; only `release_value` drops this one.
        Some(ManuallyDrop::new(unsafe { SharedBlock::from_raw(block) }))
    }

    /// Copies `bytes` for [`Key::set_value`] on this Key.
    pub fn prepare_value(&self, bytes: &[u8], kind: Kind) -> Result<NewValue> {
        if belongs_in_a_slot(bytes, kind) && bytes.len() < usize::from(self.header().slot_room) {
            let mut copy = [0; MAX_SMALL];
            copy[..bytes.len()].copy_from_slice(bytes);
            return Ok(NewValue(Prepared::Small(copy, bytes.len() as u8)));
        }
        Ok(NewValue(Prepared::Shared(SharedBlock::new(bytes)?)))
    }

    /// The value, if taking it needs no copy of its bytes.
    pub fn share_value(&self) -> Option<NewValue> {
        match self.shared_block() {
            Some(block) => Some(NewValue(Prepared::Shared(SharedBlock::clone(&block)))),
            None => (!self.has_value_block()).then_some(NewValue::UNSET),
        }
    }

    /// Takes `value`, whatever the locks.
    pub fn set_value(&mut self, value: NewValue) {
        self.release_value();
        match value.0 {
            Prepared::NoBlock => {}
            Prepared::Small(bytes, len) => self.fill_slot(&bytes[..len.into()]),
            Prepared::Shared(block) => self.header().value.set(block.into_raw()),
        }
    }

    /// Makes the slot the value, in a Key that has no block.
    #[inline(always)]
    pub(super) fn fill_slot(&mut self, bytes: &[u8]) {
        assert!(bytes.len() < usize::from(self.header().slot_room));
        let slot = self.slot();
        // SAFETY: the slot is a block, and then `slot_room` bytes at the next aligned offset.
        unsafe { block::fill(slot, slot.cast::<u8>().add(VALUE_ALIGN), bytes) };
        self.header().value.set(slot);
    }

    #[inline]
    pub(super) fn release_value(&mut self) {
        drop(self.shared_block().map(ManuallyDrop::into_inner));
        self.header().value.set(ptr::null_mut());
    }
}
