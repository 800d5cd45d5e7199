//! Reading a Key's name in a search.
//!
//! Most Keys still have the name that they were made with. That lies at a fixed offset, where it is read
//! without waiting for the pointer to it, or for the cache line of that pointer.
//!
//! What lends no name, and runs no other code while it reads one, needs no `Access`. So it works while that
//! is busy with a change of the set.

use super::Key;
use super::block::{Block, KEY_SIZE, PADDING, PATH};
use super::form::Form;
use crate::base::prefetch::{LINE, prefetch};
use crate::base::{scan, unlikely};
use crate::engine::binary::Comparison;
use crate::model::access::Access;
use crate::model::name::{HashedName, Name, Namespace, differing, full_hash};
use core::ptr;

impl Key {
    /// The Key's own block and its form, if `is_own` says of that form that it is the Key's name.
    #[inline(always)]
    fn own_name_if(&self, is_own: impl Fn(Form) -> bool) -> Option<(Block, Form)> {
        let block = Block::of(self);
        // SAFETY: the Key is an owner of its block.
        let form = unsafe { block.head() }.form();
        if !is_own(form) {
            unlikely();
            return None;
        }
        Some((block, form))
    }

    /// The block that has the name, and its form.
    #[inline(always)]
    fn name_block(&self) -> (Block, Form) {
        self.own_name_if(Form::is_own).unwrap_or_else(|| self.shared_block())
    }

    #[inline(always)]
    fn shared_block(&self) -> (Block, Form) {
        // SAFETY: nothing is lent.
        let name = unsafe { self.name_unchecked() };
        (name.0, name.form())
    }

    #[inline(always)]
    pub fn namespace(&self) -> Namespace {
        self.name_block().1.namespace()
    }

    /// [`Name::hash`].
    #[inline(always)]
    pub fn hash(&self) -> u64 {
        // SAFETY: nothing is lent.
        unsafe { self.name_block().0.known_hash().unwrap_or_else(|| self.name_unchecked().hash()) }
    }

    /// [`full_hash`] of the name.
    #[inline(always)]
    pub fn full_hash(&self) -> u64 {
        let (block, form) = self.name_block();
        // SAFETY: that is the name's block.
        full_hash(form.namespace(), unsafe { block.known_hash() }.unwrap_or_else(|| self.hash()))
    }

    /// The name with its hash, if that has been worked out.
    #[inline(always)]
    pub fn name_if_hashed<'a>(&'a self, _: &'a Access) -> Option<HashedName<'a>> {
        let (block, form) = self.name_block();
        // SAFETY: that is the name's block, and a writer would have to borrow the `Access` mutably.
        unsafe { Some(HashedName { hash: block.known_hash()?, name: block.name(form) }) }
    }

    /// Whether the name is spelt just so, and is known to have `hash`, as a plain one does.
    #[inline(always)]
    pub fn has_spelling(&self, namespace: Namespace, path: &[u8], hash: u64) -> bool {
        let own = self.own_name_if(|form| form.is_own_and_plain(namespace, path.len()));
        let (block, form) = own.unwrap_or_else(|| self.shared_block());
        // SAFETY: that is the name's block, whose path has this length by then. Nothing is lent.
        unsafe {
            let is_alike = own.is_some()
                || (form.namespace(), form.len()) == (namespace, path.len())
                    && (form.is_plain() || block.known_hash() == Some(hash));
            is_alike && scan::equal(path, block.path(path.len()))
        }
    }

    /// Whether the name is `name`, in any spelling.
    #[inline(always)]
    pub fn is_named(&self, name: &HashedName) -> bool {
        #[cold]
        fn in_another_spelling(key: &Key, name: &HashedName) -> bool {
            key.hash() == name.hash && key.compare_in_general(&name.name).order == 0
        }
        self.has_spelling(name.name.namespace, name.name.path, name.hash)
            || in_another_spelling(self, name)
    }

    /// [`Name::is_within`].
    pub fn is_within(&self, root: Name) -> bool {
        // SAFETY: nothing is lent.
        unsafe { self.name_unchecked() }.get().is_within(root)
    }

    /// The block that has the name and its form, which is plain and in `namespace` if that says so.
    #[inline(always)]
    fn plain_block(&self, namespace: Namespace) -> (Block, Form, bool) {
        if let Some((block, form)) = self.own_name_if(|form| form.is_own_and_plain_in(namespace)) {
            return (block, form, true);
        }
        let (block, form) = self.shared_block();
        (block, form, form.namespace() == namespace && form.is_plain())
    }

    /// [`Name::compare_from`], with this Key's name first.
    #[inline(always)]
    pub fn compare_to_name(&self, name: &Name, known: usize) -> Comparison {
        let (block, form, true) = self.plain_block(name.namespace) else {
            return self.compare_in_general(name);
        };
        if !name.plain {
            return self.compare_in_general(name);
        }
        // SAFETY: the block has that path and its padding. Nothing is lent.
        let own = unsafe { block.path(form.len() + PADDING) };
        let common = scan::common_prefix(own, name.path, known);
        differing(common, scan::byte_or_nul(own, common), scan::byte_or_nul(name.path, common))
    }

    #[inline(never)]
    fn compare_in_general(&self, name: &Name) -> Comparison {
        // SAFETY: nothing is lent.
        unsafe { self.name_unchecked() }.get().compare_from(*name, 0)
    }

    /// The same with the name of `other`. Both paths are padded, so their lengths need no care.
    #[inline(always)]
    pub fn compare(&self, other: &Key, known: usize) -> Comparison {
        #[inline(never)]
        fn in_general(key: &Key, other: &Key) -> Comparison {
            // SAFETY: nothing is lent.
            key.compare_in_general(&unsafe { other.name_unchecked() }.get())
        }
        let (theirs, form) = other.name_block();
        let ((own, own_form, true), true) = (self.plain_block(form.namespace()), form.is_plain())
        else {
            return in_general(self, other);
        };
        let len = own_form.len().min(form.len()) + PADDING;
        // SAFETY: each block has at least that much path and padding. Nothing is lent.
        let (own, theirs) = unsafe { (own.path(len), theirs.path(len)) };
        let (common, a, b) = scan::padded_difference(own, theirs, known);
        differing(common, a, b)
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
