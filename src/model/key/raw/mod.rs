//! A Key's memory: one allocation with the name, its hash and a small value in it.
//!
//! ```text
//! Header, ending in the namespace's prefix | path, NUL | padding | Block | value, NUL
//! ```
//!
//! The prefix ends where the path starts, so the path has a fixed offset and the namespace changes
//! in place. A `Key *` cannot move, so a new name, and a value that outgrows its slot, go to the
//! heap. Nothing outside this folder touches that memory.
#![allow(unsafe_code)]

mod block;
mod name;
mod pinned;
mod refs;
mod value;

pub use block::MAX_VALUE_SIZE;
pub use name::OwnedName;
pub use refs::MAX_REFS;
pub use value::{Kind, NewValue};

use super::{Locks, Meta};
use crate::base::scan::PADDING;
use crate::model::name::{MAX_PREFIX, Name, Namespace};
use crate::model::{Error, Result};
use block::{Block, SharedBlock, VALUE_ALIGN};
use core::cell::{Cell, UnsafeCell};
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, offset_of};
use core::ops::{Deref, DerefMut};
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicPtr, AtomicU16, AtomicU32};
use refs::Refs;

/// The start of a Key's allocation. `pinned` asserts the offsets that outside code relies on.
#[repr(C)]
pub struct Header {
    /// Null, the Key's own slot, or a `SharedBlock` that it owns.
    value: Cell<*mut Block>,
    /// The unescaped name, from `malloc`. Readers make it on first use, so they may race.
    unescaped: AtomicPtr<u8>,
    meta: UnsafeCell<Meta>,
    refs: AtomicU16,
    locks: Cell<Locks>,
    /// The offset of the value slot, in units of `VALUE_ALIGN`.
    slot: u8,
    excess_refs: AtomicU32,
    // What a search reads comes last, where it shares a cache line with the path.
    hash: Cell<u64>,
    path_len: Cell<u32>,
    /// How many bytes the slot takes, the uncounted NUL included. 0 if there is no slot.
    slot_room: u8,
    namespace: Cell<Namespace>,
    /// Bit 0: the path is plain. Bit 1: the place of the path holds a pointer to it.
    path_flags: Cell<u8>,
    prefix: Cell<[u8; MAX_PREFIX]>,
}

const PATH: usize = offset_of!(Header, prefix) + MAX_PREFIX;
const _: () = assert!(PATH == size_of::<Header>() && PATH.is_multiple_of(align_of::<*mut u8>()));

/// The longest path that is stored in the Key's own allocation.
const MAX_INLINE_PATH: usize = 2000;

/// A pointer to a live Key, like a `Key *` in C. It owns nothing: see [`Held`].
///
/// Several may point to one Key, so `&mut` does not prove exclusive access. What stands in for it is
/// the rule of the C API: a name or value that was read is good until that aspect of the Key is
/// changed. The model keeps to it by copying every input ([`OwnedName`], [`NewValue`], a new meta
/// Key) before it changes anything.
#[repr(transparent)]
pub struct Key(NonNull<Header>);

impl Key {
    /// # Safety
    /// `key` is null, or is from [`Key::as_ptr`] and is not freed while the result is in use.
    #[inline(always)]
    pub unsafe fn from_ptr(key: *const Header) -> Option<Key> {
        NonNull::new(key.cast_mut()).map(Key)
    }

    /// The pointer by which C knows the Key.
    #[inline(always)]
    pub fn as_ptr(&self) -> *mut Header {
        self.0.as_ptr()
    }

    /// A borrow of the Key that fits a register.
    #[inline(always)]
    pub fn lend(&self) -> Lent<'_> {
        Lent(self.0, PhantomData)
    }

    /// Whether both are one Key.
    pub fn is(&self, other: &Key) -> bool {
        self.0 == other.0
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: the Key is live, and what changes in a header is in cells.
        unsafe { self.0.as_ref() }
    }

    /// The address `offset` bytes into the allocation.
    #[inline(always)]
    fn at(&self, offset: usize) -> *mut u8 {
        self.as_ptr().cast::<u8>().wrapping_add(offset)
    }

    /// The locks that are set.
    #[inline]
    pub fn locks(&self) -> Locks {
        self.header().locks.get().and(Locks::ALL)
    }

    /// Sets `locks`. A Key that has them is not written, since another thread may share it.
    #[inline]
    pub fn lock(&self, locks: Locks) {
        if self.locks().and(locks) != locks {
            self.header().locks.set(self.locks().or(locks));
        }
    }

    /// Removes all locks.
    pub(super) fn unlock(&mut self) {
        self.header().locks.set(Locks::NONE);
    }

    /// The metadata.
    #[inline(always)]
    pub fn meta(&self) -> &Meta {
        // SAFETY: see the rule on `Key`.
        unsafe { &*self.header().meta.get() }
    }

    /// The metadata, whatever the locks.
    pub fn meta_mut(&mut self) -> &mut Meta {
        // SAFETY: see the rule on `Key`.
        unsafe { &mut *self.header().meta.get() }
    }

    #[inline(always)]
    fn counter(&self) -> Refs<'_> {
        Refs { shown: &self.header().refs, excess: &self.header().excess_refs }
    }

    /// The number of references, up to [`MAX_REFS`].
    pub fn refs(&self) -> u16 {
        self.counter().get()
    }

    /// A new reference.
    #[inline]
    pub fn hold(&self) -> Held {
        self.counter().add();
        Held(Key(self.0))
    }

    /// Drops a reference that C holds, if there is one, and returns the new count. Never frees.
    ///
    /// # Safety
    /// No [`Held`] loses its reference by this.
    pub unsafe fn unhold(&self) -> u16 {
        self.counter().remove()
    }

    /// Frees the Key, and the meta Keys that only it holds.
    ///
    /// Those may have metadata in turn, to any depth. So this does not recurse: the Keys that are
    /// being emptied form a stack, linked through their value pointers.
    ///
    /// # Safety
    /// Nothing uses the Key afterwards.
    pub unsafe fn free(&mut self) {
        let push = |mut dead: Key, below: Option<Key>| {
            dead.release_name();
            dead.release_value();
            dead.header().value.set(below.map_or(ptr::null_mut(), |key| key.as_ptr().cast()));
            Some(dead)
        };
        let mut stack = push(Key(self.0), None);
        while let Some(mut top) = stack.take() {
            stack = match top.meta_mut().dismantle().map(ManuallyDrop::new) {
                Some(entry) if entry.counter().remove() == 0 => push(Key(entry.0.0), Some(top)),
                Some(_) => Some(top),
                None => {
                    drop(core::mem::take(top.meta_mut()));
                    let below = NonNull::new(top.header().value.get().cast()).map(Key);
                    // SAFETY: the allocation is from `malloc`, and has lost its last reference.
                    unsafe { libc::free(top.as_ptr().cast()) };
                    below
                }
            };
        }
    }
}

/// Like `&Key`, but the pointer itself and not its address.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Lent<'a>(NonNull<Header>, PhantomData<&'a Key>);

impl<'a> Lent<'a> {
    /// The namespace and the hash of the path, without a look at where the path is.
    #[inline(always)]
    pub fn parts(self) -> (Namespace, u64) {
        (Key(self.0).namespace(), Key(self.0).header().hash.get())
    }

    /// [`Key::name`].
    #[inline(always)]
    pub fn name(self) -> Name<'a> {
        // SAFETY: the name lies in the Key's memory, which stays borrowed, and not in the pointer.
        unsafe { core::mem::transmute::<Name<'_>, Name<'a>>(Key(self.0).name()) }
    }

    /// # Safety
    /// The Key is not freed while the result is in use.
    #[inline(always)]
    pub unsafe fn key(self) -> Key {
        Key(self.0)
    }
}

/// The address of a Key that something else keeps alive, or none.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Unheld(Option<NonNull<Header>>);

impl Unheld {
    /// The address of `key`.
    #[inline(always)]
    pub fn of(key: &Key) -> Self {
        Unheld(Some(key.0))
    }

    /// # Safety
    /// The Key is not freed while the result is in use.
    #[inline(always)]
    pub unsafe fn key(&self) -> Option<&Key> {
        // SAFETY: a `Key` is a transparent pointer, and the caller vouches for its life.
        self.0.as_ref().map(|pointer| unsafe { &*ptr::from_ref(pointer).cast() })
    }
}

/// One reference to a Key. The last to be dropped frees it.
#[repr(transparent)]
pub struct Held(Key);

impl Held {
    /// A Key with no metadata or locks. `value` of `None` gives it no value block.
    #[inline(always)]
    pub fn new(name: Name, value: Option<(&[u8], Kind)>) -> Result<Held> {
        let (small, shared) = match value {
            Some((bytes, kind)) if value::belongs_in_a_slot(bytes, kind) => (Some(bytes), None),
            Some((bytes, _)) => (None, Some(SharedBlock::new(bytes)?)),
            None => (None, None),
        };
        let long = (name.path.len() > MAX_INLINE_PATH).then(|| OwnedName::new(name)).transpose()?;
        let inline = if long.is_some() { Name::ROOT } else { name };

        // The block of a value is as long as the padding of a path, and may overlap it.
        const { assert!(size_of::<*mut u8>() <= PADDING && PADDING <= VALUE_ALIGN) };
        let path_end = PATH + inline.path.len();
        let slot = (path_end.max(PATH + PADDING - 1) | (VALUE_ALIGN - 1)) + 1;
        // `malloc` rounds to 8 more than a multiple of 16, so the spare room is free.
        let slot_room = small.map_or(0, |bytes| ((bytes.len() + 8) | 15) - 7);
        let size =
            if small.is_some() { slot + VALUE_ALIGN + slot_room } else { path_end + PADDING };
        // SAFETY: `malloc` has no precondition.
        let header = unsafe { libc::malloc(size) }.cast::<Header>();
        let mut key = Key(NonNull::new(header).ok_or(Error::OutOfMemory)?);
        // SAFETY: the allocation has room for the header, and then for the path and its padding.
        unsafe {
            header.write(Header {
                value: Cell::new(shared.map_or(ptr::null_mut(), SharedBlock::into_raw)),
                hash: Cell::new(inline.hash),
                meta: UnsafeCell::default(),
                refs: AtomicU16::new(1),
                locks: Cell::new(Locks::NONE),
                namespace: Cell::new(inline.namespace),
                path_len: Cell::new(inline.path.len() as u32),
                unescaped: AtomicPtr::default(),
                excess_refs: AtomicU32::new(0),
                slot: (slot / VALUE_ALIGN) as u8,
                slot_room: slot_room as u8,
                path_flags: Cell::new(u8::from(inline.plain)),
                prefix: Cell::new(inline.namespace.padded_prefix()),
            });
            name::write_path(key.at(PATH), inline.path);
        }
        if let Some(bytes) = small {
            key.fill_slot(bytes);
        }
        if let Some(name) = long {
            key.rename(name);
        }
        Ok(Held(key))
    }

    /// Gives up the reference without freeing the Key, which is then C's to free.
    #[inline]
    pub fn into_ptr(self) -> *mut Header {
        let key = ManuallyDrop::new(self);
        key.counter().remove();
        key.as_ptr()
    }
}

impl Deref for Held {
    type Target = Key;

    #[inline(always)]
    fn deref(&self) -> &Key {
        &self.0
    }
}

impl DerefMut for Held {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Key {
        &mut self.0
    }
}

impl Drop for Held {
    #[inline]
    fn drop(&mut self) {
        if self.counter().remove() == 0 {
            // SAFETY: that was the last reference.
            unsafe { self.free() };
        }
    }
}
