//! The name of a Key, which its copies share. Its bytes stay where they are, unchanged, for as long as
//! it has several owners.

use super::block::{Block, PADDING, PATH, Record};
use super::form::Form;
use crate::model::Result;
use crate::model::name::canonical::Edit;
use crate::model::name::{HashedName, Name, Namespace, check_length, is_plain};
use core::slice;

/// An edited path beyond this length gets room to grow, which keeps a series of edits linear.
const LONG_PATH: usize = 256;

/// One owner of a block that has a name.
#[repr(transparent)]
pub struct SharedName(pub(super) Block);

impl SharedName {
    /// The name `/`.
    #[inline(always)]
    pub fn root() -> Self {
        SharedName(Block::root())
    }

    /// A copy of `name`, whose path is continued with the canonical pieces of `tail`.
    pub fn new(name: Name, tail: &[&[u8]]) -> Result<Self> {
        Block::named(0, 1, name, tail, None).map(SharedName)
    }

    /// The same path in `namespace`.
    pub fn in_namespace(&self, namespace: Namespace) -> Result<Self> {
        if namespace == self.get().namespace {
            return Ok(self.clone());
        }
        let hash = self.record().memo.known_hash();
        Block::named(0, 1, self.get().in_namespace(namespace), &[], hash).map(SharedName)
    }

    /// Whether both are one copy of a name.
    pub fn is(&self, other: &SharedName) -> bool {
        self.0 == other.0
    }

    #[inline(always)]
    fn record(&self) -> &Record {
        // SAFETY: this keeps the block alive, and only `edit` changes the record.
        unsafe { &*self.0.record() }
    }

    #[inline(always)]
    pub(super) fn form(&self) -> Form {
        self.record().head.form()
    }

    #[inline(always)]
    pub fn get(&self) -> Name<'_> {
        // SAFETY: this is an owner, and only `edit` changes the path.
        unsafe { self.0.name(self.form()) }
    }

    /// The canonical name with its prefix and its NUL.
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        let name = self.get();
        // SAFETY: the prefix is directly before the path, and the NUL directly after it.
        unsafe {
            slice::from_raw_parts(self.0.at(PATH - name.namespace.prefix().len()), name.size())
        }
    }

    /// [`Name::hash`].
    #[inline(always)]
    pub fn hash(&self) -> u64 {
        self.record().memo.hash(|| self.get())
    }

    #[inline(always)]
    pub fn hashed(&self) -> HashedName<'_> {
        HashedName { hash: self.hash(), name: self.get() }
    }

    /// The unescaped form, which the first call allocates.
    pub fn unescaped(&self) -> Result<&[u8]> {
        if self.0 == Block::root() {
            return Ok(const { &[Namespace::Cascading.number(), 0, 0] });
        }
        // SAFETY: `edit` clears the memo.
        unsafe { self.record().memo.unescaped(self.get()) }
    }

    /// Changes the end of the path: in place if there is room and no other owner, else in a copy.
    pub(super) fn edit(&mut self, edit: &Edit) -> Result<()> {
        let (old, tail) = (self.get(), edit.tail());
        let plain = (old.plain || edit.kept == 0) && is_plain(&edit.added);
        let kept = Name { path: &old.path[..edit.kept], plain, ..old };
        let len = edit.kept + tail[0].len() + tail[1].len();
        check_length(old.namespace, len)?;
        let form = Form::new(kept, len);
        // SAFETY: a name that grows has its room at the start of the block. Then this is the only owner and
        // is borrowed mutably, and the new path fits. Otherwise the block is new, and has no Key.
        unsafe {
            let head = self.0.head();
            if head.form().grows() && len <= *self.0.at(0).cast() && head.owners.is_sole() {
                head.set_form(form.growing());
                self.record().memo.clear();
                self.0.end_path(edit.kept, &tail);
                return Ok(());
            }
            let room = if len > LONG_PATH { len + len / 2 } else { len };
            let block = Block::named(PATH + room + PADDING, 1, kept, &tail, None)?;
            block.at(0).cast::<usize>().write(room);
            block.head().set_form(form.growing());
            *self = SharedName(block);
        }
        Ok(())
    }
}

impl Clone for SharedName {
    #[inline]
    fn clone(&self) -> Self {
        // SAFETY: this is an owner.
        unsafe { self.0.retain() };
        SharedName(self.0)
    }
}

impl Drop for SharedName {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this is an owner.
        unsafe { self.0.release(1) };
    }
}
