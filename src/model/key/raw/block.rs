//! The allocation that a Key starts, and that copies of its name and value keep alive.
//!
//! ```text
//! Key | Record, ending in the namespace's prefix | path, NUL | padding | Value | bytes, NUL
//! ```
//!
//! It is freed with its last owner. The Key is one owner, and so is each `SharedName` and
//! `SharedValue` that points into it. A name that was made on its own leaves the Key's bytes unused,
//! so that every pointer to a name is one to the start of an allocation, which is what leak checkers
//! look for. A Key that is made without name and value ends after the [`Head`].

use super::form::Form;
use super::memo::Memo;
use crate::base::memory::malloc;
use crate::base::scan::WIDTH;
use crate::base::shared::Owners;
use crate::model::Result;
use crate::model::name::{HashedName, MAX_PREFIX, Name, Namespace};
use core::mem::offset_of;
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The bytes that are left for the Key.
pub const KEY_SIZE: usize = (3 * size_of::<usize>() + 8).next_multiple_of(8);

/// Where the path starts.
pub const PATH: usize = KEY_SIZE + offset_of!(Record, path);

/// The bytes after a path, its NUL first, that are initialised and change only with it. Two paths can
/// thus be compared in whole vectors.
pub const PADDING: usize = WIDTH;

#[repr(C)]
pub struct Head {
    pub owners: Owners,
    /// A [`Form`]. The Key changes a flag in it while copies in other threads read it.
    form: AtomicU32,
}

impl Head {
    const fn new(owners: u32, form: Form) -> Head {
        Head { owners: Owners::new(owners), form: AtomicU32::new(form.0) }
    }

    #[inline(always)]
    pub fn form(&self) -> Form {
        Form(self.form.load(Relaxed))
    }

    #[inline(always)]
    pub fn set_form(&self, form: Form) {
        self.form.store(form.0, Relaxed);
    }
}

/// What describes a name.
#[repr(C)]
pub struct Record {
    pub head: Head,
    pub memo: Memo,
    prefix: [u8; MAX_PREFIX],
    /// The first bytes of the path and its padding.
    path: [u8; 7],
}

impl Record {
    #[inline(always)]
    const fn new(owners: u32, form: Form, namespace: Namespace, hash: Option<u64>) -> Record {
        Record {
            head: Head::new(owners, form),
            memo: Memo::new(hash),
            prefix: namespace.padded_prefix(),
            path: [0; 7],
        }
    }
}

#[repr(C)]
struct Root([u8; KEY_SIZE], Record, [u8; PADDING]);

/// The name `/`, which needs no memory and whose owners are not counted.
static ROOT: Root = {
    let HashedName { name, hash } = HashedName::constant(Namespace::Cascading, b"");
    let record = Record::new(0, Form::new(name, 0), name.namespace, Some(hash));
    Root([0; KEY_SIZE], record, [0; PADDING])
};

/// The start of a block. It owns nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Block(pub NonNull<u8>);

impl Block {
    #[inline(always)]
    pub fn root() -> Block {
        Block(NonNull::from(&ROOT).cast())
    }

    /// The block that `key` starts. A reference reaches no further than the Key, so the block's own pointer
    /// is exposed when it gets one.
    #[inline(always)]
    pub fn of<Key>(key: &Key) -> Block {
        Block(NonNull::with_exposed_provenance(NonNull::from(key).addr()))
    }

    /// A block with room for a Key alone, and one owner.
    #[inline(always)]
    pub fn nameless() -> Result<Block> {
        let block = Block(malloc(KEY_SIZE + size_of::<Head>())?);
        let head = Head::new(1, Form::NONE);
        // SAFETY: it has that room.
        unsafe { block.at(KEY_SIZE).cast::<Head>().write(head) };
        Ok(block)
    }

    /// A block of at least `size` bytes, whose path is that of `name` and then `tail`.
    #[inline(always)]
    pub fn named(
        size: usize,
        owners: u32,
        name: Name,
        tail: &[&[u8]],
        hash: Option<u64>,
    ) -> Result<Block> {
        let len = name.path.len() + tail.iter().map(|piece| piece.len()).sum::<usize>();
        crate::model::name::check_length(name.namespace, len)?;
        let block = Block(malloc(size.max(PATH + len + PADDING))?);
        // SAFETY: it has room for the record, the path and the padding.
        unsafe {
            block.record().write(Record::new(owners, Form::new(name, len), name.namespace, hash));
            ptr::copy_nonoverlapping(name.path.as_ptr(), block.at(PATH), name.path.len());
            block.end_path(name.path.len(), tail);
        }
        Ok(block)
    }

    /// Writes `pieces` and the padding behind the first `len` bytes of the path.
    ///
    /// # Safety
    /// The block has room for them, and nothing else refers to those bytes.
    #[inline(always)]
    pub unsafe fn end_path(self, mut len: usize, pieces: &[&[u8]]) {
        // SAFETY: the caller vouches for the room.
        unsafe {
            for piece in pieces {
                ptr::copy_nonoverlapping(piece.as_ptr(), self.at(PATH + len), piece.len());
                len += piece.len();
            }
            self.at(PATH + len).write_bytes(0, PADDING);
        }
    }

    /// The address `offset` bytes into the block.
    #[inline(always)]
    pub fn at(self, offset: usize) -> *mut u8 {
        self.0.as_ptr().wrapping_add(offset)
    }

    #[inline(always)]
    pub fn record(self) -> *mut Record {
        self.at(KEY_SIZE).cast()
    }

    /// # Safety
    /// The block has an owner for as long as the result is in use.
    #[inline(always)]
    pub unsafe fn head<'a>(self) -> &'a Head {
        // SAFETY: every block has a head.
        unsafe { &*self.record().cast() }
    }

    /// # Safety
    /// The block has a name whose prefix, path and padding hold these bytes. It has an owner and is not
    /// edited for as long as the result is in use.
    #[inline(always)]
    pub unsafe fn bytes<'a>(self, offset: usize, len: usize) -> &'a [u8] {
        // SAFETY: the caller vouches for them.
        unsafe { core::slice::from_raw_parts(self.0.add(offset).as_ptr(), len) }
    }

    /// # Safety
    /// As for [`Block::bytes`], and `form` is that of the name.
    #[inline(always)]
    pub unsafe fn name<'a>(self, form: Form) -> Name<'a> {
        // SAFETY: the caller vouches for it.
        let path = unsafe { self.bytes(PATH, form.len()) };
        Name { path, namespace: form.namespace(), plain: form.is_plain() }
    }

    /// # Safety
    /// The block has a name, and an owner for as long as the result is in use.
    #[inline(always)]
    pub unsafe fn memo<'a>(self) -> &'a Memo {
        // SAFETY: the caller vouches for the record.
        unsafe { &(*self.record()).memo }
    }

    /// Counts one more owner.
    ///
    /// # Safety
    /// The block has an owner.
    #[inline(always)]
    pub unsafe fn retain(self) {
        if self != Block::root() {
            // SAFETY: the caller vouches for the owner.
            unsafe { self.head() }.owners.add();
        }
    }

    /// Takes `count` owners off, and frees the block if they were the last.
    ///
    /// # Safety
    /// The caller stands for that many, and does not use the block again.
    #[inline(always)]
    pub unsafe fn release(self, count: u32) {
        // SAFETY: every block has a head, and one with a name a whole record. The last owner has it to
        // itself, and both allocations are from `malloc`.
        unsafe {
            if self != Block::root() && self.head().owners.remove(count) {
                if self.head().form() != Form::NONE {
                    self.memo().clear();
                }
                libc::free(self.0.as_ptr().cast());
            }
        }
    }
}
