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
use crate::base::scan::{self, Excerpt};
use crate::base::unlikely;
use crate::engine::binary::Comparison;
use crate::model::access::Access;
use crate::model::name::{HashedName, MAX_PREFIX, Name, Namespace, differing, full_hash};
use core::ops::RangeInclusive;
use core::ptr;

impl Key {
    /// The Key's own block and its form, which says whether that is the Key's name.
    #[inline(always)]
    fn own_block(&self) -> (Block, Form) {
        let block = Block::of(self);
        // SAFETY: the Key is an owner of its block.
        (block, unsafe { block.head() }.form())
    }

    /// The block that has the name, and its form.
    #[inline(always)]
    fn name_block(&self) -> (Block, Form) {
        let (block, form) = self.own_block();
        if form.is_own() { (block, form) } else { self.shared_block() }
    }

    #[inline(always)]
    fn shared_block(&self) -> (Block, Form) {
        unlikely();
        // SAFETY: nothing is lent.
        let name = unsafe { self.name_unchecked() };
        (name.0, name.form())
    }

    #[inline(always)]
    pub fn namespace(&self) -> Namespace {
        self.name_block().1.namespace()
    }

    /// The namespace and [`Name::hash`].
    #[inline(always)]
    fn namespace_and_hash(&self) -> (Namespace, u64) {
        let (block, form) = self.name_block();
        // SAFETY: that is the name's block, and nothing is lent.
        (form.namespace(), unsafe { block.memo().hash(|| block.name(form)) })
    }

    /// [`Name::hash`].
    #[inline(always)]
    pub fn hash(&self) -> u64 {
        self.namespace_and_hash().1
    }

    /// [`full_hash`] of the name.
    #[inline(always)]
    pub fn full_hash(&self) -> u64 {
        let (namespace, hash) = self.namespace_and_hash();
        full_hash(namespace, hash)
    }

    /// The name with its hash, if that has been worked out, and its path in the padding.
    #[inline(always)]
    pub fn name_if_hashed<'a>(&'a self, _: &'a Access) -> Option<(HashedName<'a>, Excerpt<'a>)> {
        let (block, form) = self.name_block();
        // SAFETY: that is the name's block, and a writer would have to borrow the `Access` mutably.
        unsafe {
            let path = Excerpt::new(block.bytes(PATH, form.len() + PADDING), 0..form.len());
            Some((HashedName { hash: block.memo().known_hash()?, name: block.name(form) }, path))
        }
    }

    /// Whether the name is in one of `namespaces`, is spelt just so, and is known to have `hash`, as a plain
    /// one does. The margins of `path` are parts of the namespace's prefix and of a Key's padding.
    #[inline(always)]
    pub fn has_spelling(
        &self,
        namespaces: RangeInclusive<Namespace>,
        path: Excerpt,
        hash: u64,
    ) -> bool {
        let (len, (before, after)) = (path.bytes().len(), path.margins());
        let (mut block, mut form) = self.own_block();
        if !form.is_own_and_plain(&namespaces, len) {
            (block, form) = self.shared_block();
            // SAFETY: that is the name's block.
            let is_hashed_so =
                form.is_plain() || unsafe { block.memo() }.known_hash() == Some(hash);
            if !(form.len() == len && namespaces.contains(&form.namespace()) && is_hashed_so) {
                return false;
            }
        }
        // SAFETY: the block has a path of this length, between a prefix and the padding. Nothing is lent.
        (before <= MAX_PREFIX && after <= PADDING)
            && path.matches(unsafe { block.bytes(PATH - before, before + len + after) })
    }

    /// Whether the name is `name`, in any spelling.
    #[inline(always)]
    pub fn is_named(&self, name: &HashedName) -> bool {
        #[cold]
        fn in_another_spelling(key: &Key, name: &HashedName) -> bool {
            key.hash() == name.hash && key.compare_in_general(&name.name).order == 0
        }
        let Name { namespace, path, .. } = name.name;
        self.has_spelling(namespace..=namespace, path.into(), name.hash)
            || in_another_spelling(self, name)
    }

    /// [`Name::is_within`].
    pub fn is_within(&self, root: Name) -> bool {
        // SAFETY: nothing is lent.
        unsafe { self.name_unchecked() }.get().is_within(root)
    }

    /// [`Name::compare_from`], with this Key's name first.
    #[inline(always)]
    pub fn compare_to_name(&self, name: &Name, known: usize) -> Comparison {
        let (mut block, mut form) = self.own_block();
        if !(form.is_own_and_plain_in(name.namespace) && name.plain) {
            (block, form) = self.shared_block();
            if !(form.namespace() == name.namespace && form.is_plain() && name.plain) {
                return self.compare_in_general(name);
            }
        }
        // SAFETY: the block has that path and its padding. Nothing is lent.
        let own = unsafe { block.bytes(PATH, form.len() + PADDING) };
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
        let (mut own, mut theirs) = (self.own_block(), other.own_block());
        if !own.1.is_own_and_plain_like(theirs.1) {
            unlikely();
            (own, theirs) = (self.name_block(), other.name_block());
            if !(own.1.namespace() == theirs.1.namespace()
                && own.1.is_plain()
                && theirs.1.is_plain())
            {
                return in_general(self, other);
            }
        }
        let len = own.1.len().min(theirs.1.len()) + PADDING;
        // SAFETY: each block has at least that much path and padding. Nothing is lent.
        let (own, theirs) = unsafe { (own.0.bytes(PATH, len), theirs.0.bytes(PATH, len)) };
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

#[cfg(test)]
mod tests {
    use crate::model::access::Access;
    use crate::model::key::OwnedKey;
    use crate::model::name::{Name, Namespace::User};

    #[test]
    fn keys_of_one_name_have_one_spelling_whatever_their_values() {
        for len in 1..if cfg!(miri) { 9 } else { 70 } {
            let name = Name::plain(User, &[b'a'; 70][..len]).hashed();
            let keys =
                [None, Some(&b"x"[..]), Some(b"yy")].map(|it| OwnedKey::new(name, it).unwrap());
            // SAFETY: no other call has these Keys.
            let access = unsafe { Access::new() };
            for sought in &keys {
                let (_, path) = sought.name_if_hashed(&access).unwrap();
                assert!(
                    keys.iter().all(|key| key.has_spelling(User..=User, path, name.hash)),
                    "{len}"
                );
            }
        }
    }
}
