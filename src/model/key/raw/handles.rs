//! Pointers to Keys, and what makes and frees a Key.

use super::block::{Block, KEY_SIZE, PADDING, PATH};
use super::refs::Refs;
use super::value::{ALIGN, Value};
use super::{Key, Locks, SharedName, SharedValue};
use crate::model::Result;
use crate::model::access::AccessCell;
use crate::model::keyset::KeySet;
use crate::model::name::{HashedName, Namespace};
use core::cell::{Cell, UnsafeCell};
use core::mem::{ManuallyDrop, forget};
use core::ops::Deref;
use core::ptr::{self, NonNull};

/// The largest value that goes into the block of a new Key, where a copy of the name keeps it alive.
const MAX_SMALL_VALUE: usize = 256;

const _: () = assert!(size_of::<Key>() <= KEY_SIZE && size_of::<Value>() <= ALIGN);
// A `Value` may overlap the padding, but the bytes that C writes may not.
const _: () = assert!(PADDING <= ALIGN + 1);

impl Key {
    #[inline(always)]
    fn counter(&self) -> Refs<'_> {
        Refs { shown: &self.refs, excess: &self.excess_refs }
    }

    /// The number of references, up to [`super::MAX_REFS`].
    pub fn refs(&self) -> u16 {
        self.counter().get()
    }
}

/// One reference to a Key. The last to be dropped frees it.
#[repr(transparent)]
pub struct OwnedKey(NonNull<Key>);

impl OwnedKey {
    /// A Key with a copy of `name` and of any `value`, and no metadata or locks.
    #[inline(always)]
    pub fn new(HashedName { name, hash }: HashedName, value: Option<&[u8]>) -> Result<OwnedKey> {
        if value.is_none() && name.path.is_empty() && name.namespace == Namespace::Cascading {
            return OwnedKey::sharing(SharedName::root(), None);
        }
        // A lookup compares a short path with its padding, as one vector. Metadata seldom has an index,
        // and saves those bytes.
        let compared = if name.namespace == Namespace::Meta { 0 } else { PADDING - 1 };
        let offset = (PATH + name.path.len().max(compared)) / ALIGN + 1;
        match value.zip(u8::try_from(offset).ok()) {
            Some((bytes, offset)) if bytes.len() <= MAX_SMALL_VALUE => {
                let start = usize::from(offset) * ALIGN;
                let size = start + ALIGN + Value::room_for(bytes);
                let block = Block::named(size, 3, name, &[], Some(hash))?;
                // SAFETY: the block has that room. It has counted the Key, the name and the value.
                unsafe {
                    let value = block.0.add(start).cast();
                    Value::write(value, ALIGN, bytes);
                    Ok(OwnedKey::fill(
                        block,
                        SharedName(block),
                        Some(SharedValue { value, offset }),
                    ))
                }
            }
            _ => {
                let value = value.map(SharedValue::new).transpose()?;
                let block = Block::named(0, 2, name, &[], Some(hash))?;
                // SAFETY: the block has counted the Key and the name.
                Ok(unsafe { OwnedKey::fill(block, SharedName(block), value) })
            }
        }
    }

    /// A Key with this very `name` and `value`, and no metadata or locks.
    #[inline(always)]
    pub fn sharing(name: SharedName, value: Option<SharedValue>) -> Result<OwnedKey> {
        // SAFETY: the block has counted the Key.
        Ok(unsafe { OwnedKey::fill(Block::nameless()?, name, value) })
    }

    /// # Safety
    /// `block` is new, and one of its owners is left for the Key.
    #[inline(always)]
    unsafe fn fill(block: Block, name: SharedName, value: Option<SharedValue>) -> OwnedKey {
        let key = Key {
            value: Cell::new(None),
            name: UnsafeCell::new(name),
            meta: AccessCell::new(None),
            refs: 1.into(),
            locks: Cell::new(Locks::NONE),
            value_offset: Cell::new(0),
            excess_refs: 0.into(),
        };
        forget(key.replace_value(value));
        block.0.expose_provenance();
        // SAFETY: every block starts with room for a Key.
        unsafe { block.0.cast().write(key) };
        OwnedKey(block.0.cast())
    }

    /// Gives a Key that nobody else has its metadata.
    #[inline(always)]
    pub fn with_meta(self, meta: Option<Box<KeySet>>) -> OwnedKey {
        assert_eq!(self.refs(), 1);
        // SAFETY: this is the only reference, and it is not borrowed.
        *unsafe { &mut (*self.as_ptr()).meta }.get_mut() = meta.map(OwnedSet::from);
        self
    }

    /// Takes a reference on a Key of C's. Unless C has one too, dropping it frees the Key.
    ///
    /// # Safety
    /// `key` is a live Key, and C does not use it after it has been freed.
    #[inline(always)]
    pub unsafe fn from_ptr(key: NonNull<Key>) -> OwnedKey {
        OwnedKey::clone(&ManuallyDrop::new(OwnedKey(key)))
    }

    /// Takes over a reference that C holds, if there is one.
    ///
    /// # Safety
    /// As for [`OwnedKey::from_ptr`], and any references are not just those of other `OwnedKey`s.
    pub unsafe fn adopt(key: NonNull<Key>) -> OwnedKey {
        OwnedKey(key)
    }

    /// The pointer by which C knows the Key.
    #[inline(always)]
    pub fn as_ptr(&self) -> *mut Key {
        self.0.as_ptr()
    }

    /// Gives up the reference without freeing the Key, which is then C's to free.
    #[inline]
    pub fn into_ptr(self) -> *mut Key {
        let key = self.as_ptr();
        self.disown();
        key
    }

    /// The same, and returns how many references are left.
    #[inline]
    pub fn disown(self) -> u16 {
        ManuallyDrop::new(self).counter().remove()
    }

    /// Gives up the reference, and returns the Key if that was the last.
    #[inline(always)]
    fn into_dead(self) -> Option<DeadKey> {
        let key = ManuallyDrop::new(self);
        (key.counter().remove() == 0).then(|| DeadKey(key.0))
    }
}

impl Deref for OwnedKey {
    type Target = Key;

    #[inline(always)]
    fn deref(&self) -> &Key {
        // SAFETY: the reference keeps the Key alive.
        unsafe { self.0.as_ref() }
    }
}

impl Clone for OwnedKey {
    #[inline]
    fn clone(&self) -> Self {
        self.counter().add();
        OwnedKey(self.0)
    }
}

impl Drop for OwnedKey {
    #[inline]
    fn drop(&mut self) {
        if let Some(key) = OwnedKey(self.0).into_dead() {
            key.free_with_meta();
        }
    }
}

/// A Key that has lost its last reference, and that nothing else points to.
struct DeadKey(NonNull<Key>);

impl DeadKey {
    #[inline(always)]
    fn key(&mut self) -> &mut Key {
        // SAFETY: nothing else points to it.
        unsafe { self.0.as_mut() }
    }

    /// Frees the Key, and returns its metadata. Owners of one block leave it together, so a Key that
    /// shares nothing takes no locked instruction.
    #[inline(always)]
    fn free(mut self) -> Option<OwnedSet> {
        let (own, key) = (Block(self.0.cast()), self.key());
        let (name, meta) = (key.name.get_mut().0, key.meta.get_mut().take());
        let (mut of_own, mut of_name) = (1, 1);
        if let Some(value) = key.own_value() {
            match value.block() {
                Some(block) if block == name => of_name += 1,
                Some(block) if block == own => of_own += 1,
                _ => drop(ManuallyDrop::into_inner(value)),
            }
        }
        // SAFETY: these are the owners that the Key and its name and value stood for.
        unsafe {
            if name == own {
                of_own += of_name;
            } else {
                name.release(of_name);
            }
            own.release(of_own);
        }
        meta
    }

    /// Frees the Key, and the meta Keys that only it holds.
    ///
    /// Those may have metadata in turn, to any depth. So this does not recurse: such Keys wait on a
    /// stack, linked through their value pointers.
    #[inline(never)]
    fn free_with_meta(self) {
        let (mut meta, mut waiting) = (self.free(), None::<DeadKey>);
        while let Some(set) = meta.take() {
            set.delete_with(|entry| {
                let Some(mut entry) = entry.into_dead() else { return };
                if entry.key().meta.get_mut().is_none() {
                    return drop(entry.free());
                }
                drop(entry.key().replace_value(None));
                entry.key().value.set(waiting.take().map(|next| next.0.cast()));
                waiting = Some(entry);
            });
            if let Some(mut entry) = waiting.take() {
                waiting = entry.key().value.take().map(|next| DeadKey(next.cast()));
                meta = entry.free();
            }
        }
    }
}

/// A reference that keeps a Key alive across a callback, and never frees it: the Key may be C's.
pub struct Retained(ManuallyDrop<OwnedKey>);

impl Retained {
    pub fn new(key: OwnedKey) -> Self {
        Retained(ManuallyDrop::new(key))
    }

    /// The pointer by which C knows the Key.
    pub fn as_ptr(&self) -> *mut Key {
        self.0.as_ptr()
    }
}

impl Deref for Retained {
    type Target = Key;

    fn deref(&self) -> &Key {
        &self.0
    }
}

impl Drop for Retained {
    fn drop(&mut self) {
        self.counter().remove();
    }
}

/// The address of a Key that something else keeps alive, or none.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct KeyAddress(Option<NonNull<Key>>);

impl KeyAddress {
    #[inline(always)]
    pub fn of(key: &OwnedKey) -> Self {
        KeyAddress(Some(key.0))
    }

    /// # Safety
    /// An `OwnedKey` has the Key while the result is in use.
    #[inline(always)]
    pub unsafe fn key(&self) -> Option<&OwnedKey> {
        // SAFETY: an `OwnedKey` is a transparent pointer, and the caller vouches for its reference.
        self.0.as_ref().map(|pointer| unsafe { &*ptr::from_ref(pointer).cast() })
    }
}

/// A set that C may point to as well, which a `Box` would not allow. Dropping it is `ksDel`: a set that
/// has references is left to them.
#[repr(transparent)]
pub struct OwnedSet(NonNull<KeySet>);

impl From<Box<KeySet>> for OwnedSet {
    #[inline(always)]
    fn from(set: Box<KeySet>) -> Self {
        OwnedSet(Box::leak(set).into())
    }
}

impl OwnedSet {
    /// # Safety
    /// `set` is from a `Box`. Unless it has references, nothing uses it after this is dropped.
    pub unsafe fn adopt(set: NonNull<KeySet>) -> Self {
        OwnedSet(set)
    }

    /// The pointer by which C knows the set.
    #[inline(always)]
    pub fn as_ptr(&self) -> *mut KeySet {
        self.0.as_ptr()
    }

    /// Drops it, and hands `sink` the Keys that it would release.
    #[inline(always)]
    fn delete_with(self, sink: impl FnMut(OwnedKey)) {
        let set = ManuallyDrop::new(self);
        if set.refs() == 0 {
            // SAFETY: it is from a `Box`, and has no other holder.
            unsafe { Box::from_raw(set.as_ptr()) }.release_keys(sink);
        }
    }
}

impl Deref for OwnedSet {
    type Target = KeySet;

    #[inline(always)]
    fn deref(&self) -> &KeySet {
        // SAFETY: this keeps the set alive.
        unsafe { self.0.as_ref() }
    }
}

impl Drop for OwnedSet {
    fn drop(&mut self) {
        OwnedSet(self.0).delete_with(drop);
    }
}
