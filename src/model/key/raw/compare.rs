//! What a set asks of its Keys. None of this lends a name, or runs other code while it reads one. So it
//! needs no `Access`, and works while that is busy with a change of the set.
//!
//! Most Keys in a set still have the name that they were made with. That lies at a fixed offset, where a
//! search reads it without waiting for the pointer to it, or for the cache line of that pointer.

use super::block::{Block, KEY_SIZE, PADDING, PATH};
use super::form::Form;
use super::{Key, OwnedKey};
use crate::base::prefetch::{LINE, prefetch};
use crate::base::{scan, unlikely};
use crate::engine::binary::Comparison;
use crate::model::name::{HashedName, Name, Namespace, differing};
use core::{ptr, slice};

impl Key {
    #[inline(always)]
    pub fn namespace(&self) -> Namespace {
        // SAFETY: see the module's description.
        unsafe { self.name_unchecked() }.form().namespace()
    }

    /// [`Name::hash`].
    #[inline(always)]
    pub fn hash(&self) -> u64 {
        // SAFETY: see the module's description.
        unsafe { self.name_unchecked() }.hash()
    }

    /// [`Name::is_within`].
    pub fn is_within(&self, root: Name) -> bool {
        // SAFETY: see the module's description.
        unsafe { self.name_unchecked() }.get().is_within(root)
    }

    /// [`Name::compare_from`] for any spellings, with this Key's name first.
    #[inline(never)]
    fn compare_in_general(&self, name: &Name) -> Comparison {
        // SAFETY: see the module's description.
        unsafe { self.name_unchecked() }.get().compare_from(*name, 0)
    }

    /// Starts loading the first `len` bytes of the name that the Key was made with. Reads nothing.
    #[inline(always)]
    pub fn prefetch_name(&self, len: usize) {
        let last = PATH + len;
        for offset in [KEY_SIZE, last.min(KEY_SIZE + LINE), last] {
            prefetch(ptr::from_ref(self).wrapping_byte_add(offset));
        }
    }
}

impl OwnedKey {
    /// The block that has the name, and its form. That is the Key's own if `is_own` says so of its form.
    #[inline(always)]
    fn name_block(&self, is_own: impl Fn(Form) -> bool) -> Result<(Block, Form), (Block, Form)> {
        // SAFETY: the Key is an owner of both blocks.
        unsafe {
            let form = self.block().head().form();
            if is_own(form) {
                return Ok((self.block(), form));
            }
            unlikely();
            let name = self.name_unchecked();
            Err((name.0, name.form()))
        }
    }

    /// [`Key::namespace`], from the Key's own block if that tells.
    #[inline(always)]
    pub fn likely_namespace(&self) -> Namespace {
        let (Ok((_, form)) | Err((_, form))) =
            self.name_block(|form| form.is_own_and_plain_in(form.namespace()));
        form.namespace()
    }

    /// Whether the name is spelt just so, and is known to have `hash`, as a plain one does.
    #[inline(always)]
    pub fn has_spelling(&self, namespace: Namespace, path: &[u8], hash: u64) -> bool {
        let found = self.name_block(|form| form.is_own_and_plain(namespace, path.len()));
        // SAFETY: see the module's description. The form gives the length of the block's path.
        unsafe {
            let block = match found {
                Ok((block, _)) => block,
                Err((_, form)) if form.namespace() != namespace || form.len() != path.len() => {
                    return false;
                }
                Err((block, form)) if form.is_plain() || self.name_unchecked().has_hash(hash) => {
                    block
                }
                Err(_) => return false,
            };
            scan::equal(path, slice::from_raw_parts(block.at(PATH), path.len()))
        }
    }

    /// Whether the name is `name`, in any spelling.
    #[inline(always)]
    pub fn is_named(&self, &HashedName { name, hash }: &HashedName) -> bool {
        #[cold]
        fn in_another_spelling(key: &Key, name: &HashedName) -> bool {
            key.hash() == name.hash && key.compare_in_general(&name.name).order == 0
        }
        self.has_spelling(name.namespace, name.path, hash)
            || in_another_spelling(self, &HashedName { name, hash })
    }

    /// The path with its padding, if the name is plain and in `namespace`.
    ///
    /// # Safety
    /// The name does not change while the result is in use.
    #[inline(always)]
    unsafe fn padded_path(&self, namespace: Namespace) -> Option<&[u8]> {
        let (block, form) = match self.name_block(|form| form.is_own_and_plain_in(namespace)) {
            Ok(own) => own,
            Err((block, form)) if form.namespace() == namespace && form.is_plain() => (block, form),
            Err(_) => return None,
        };
        // SAFETY: the form gives the length of the block's path.
        Some(unsafe { slice::from_raw_parts(block.at(PATH), form.len() + PADDING) })
    }

    /// [`Name::compare_from`], with this Key's name first.
    #[inline(always)]
    pub fn compare_to_name(&self, name: &Name, known: usize) -> Comparison {
        // SAFETY: see the module's description.
        let Some(own) = unsafe { self.padded_path(name.namespace) }.filter(|_| name.plain) else {
            return self.compare_in_general(name);
        };
        let common = scan::common_prefix(own, name.path, known);
        differing(common, scan::byte_or_nul(own, common), scan::byte_or_nul(name.path, common))
    }

    /// The same with the name of `other`. Both paths are padded, so their lengths need no care.
    #[inline(always)]
    pub fn compare(&self, other: &Key, known: usize) -> Comparison {
        // SAFETY: see the module's description. Both paths are padded.
        unsafe {
            let theirs = other.name_unchecked();
            let name = theirs.get();
            let Some(own) = self.padded_path(name.namespace).filter(|_| name.plain) else {
                return self.compare_in_general(&name);
            };
            let theirs = slice::from_raw_parts(theirs.0.at(PATH), name.path.len() + PADDING);
            let (common, a, b) = scan::padded_difference(own, theirs, known);
            differing(common, a, b)
        }
    }
}
