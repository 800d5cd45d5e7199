//! Where a Key keeps its name. Inline or on the heap, `MAX_PREFIX` bytes that end in the
//! namespace's prefix come before the path, and after it a NUL and the rest of [`PADDING`].

use super::{Header, Key, PATH};
use crate::base::prefetch::{LINE, prefetch};
use crate::base::scan::{Inlined, PADDING, Padded};
use crate::base::unlikely;
use crate::engine::binary::Comparison;
use crate::model::name::{MAX_PREFIX, Name, Namespace, full_hash};
use crate::model::{Error, Result};
use core::mem::{ManuallyDrop, offset_of};
use core::ptr::{self, NonNull};
use core::slice;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

const PLAIN: u8 = 1;
const ON_HEAP: u8 = 2;

/// A namespace and the flags of a path, as they lie in a header. One comparison tests both.
#[inline(always)]
fn form(namespace: Namespace, flags: u8) -> u16 {
    u16::from_ne_bytes([namespace as u8, flags])
}

/// # Safety
/// `place` has room for `path` and its padding, and is apart from `path`.
#[inline(always)]
pub(super) unsafe fn write_path(place: *mut u8, path: &[u8]) {
    // SAFETY: the caller vouches for the room.
    unsafe {
        ptr::copy_nonoverlapping(path.as_ptr(), place, path.len());
        place.add(path.len()).write_bytes(0, PADDING);
    }
}

/// A copy of a name on the heap, which a Key can take without failing.
pub struct OwnedName {
    /// From `malloc`: room for a prefix, the path and its padding.
    text: NonNull<u8>,
    path_len: u32,
    hash: u64,
    namespace: Namespace,
    plain: bool,
}

impl OwnedName {
    /// Copies `name`.
    pub fn new(name: Name) -> Result<Self> {
        let Name { path, hash, namespace, plain } = name.within_limit()?;
        // SAFETY: the allocation has the room that `write_path` needs, behind that of a prefix.
        let text = unsafe {
            let text = libc::malloc(MAX_PREFIX + path.len() + PADDING).cast::<u8>();
            let text = NonNull::new(text).ok_or(Error::OutOfMemory)?;
            write_path(text.as_ptr().add(MAX_PREFIX), path);
            text
        };
        Ok(OwnedName { text, path_len: path.len() as u32, hash, namespace, plain })
    }
}

impl Drop for OwnedName {
    fn drop(&mut self) {
        // SAFETY: the text is from `malloc`, and no Key has taken it.
        unsafe { libc::free(self.text.as_ptr().cast()) };
    }
}

impl Key {
    /// The start of the text, if it is on the heap.
    #[inline(always)]
    fn heap_text(&self) -> Option<*mut u8> {
        let on_heap = self.header().path_flags.get() & ON_HEAP != 0;
        // A volatile read keeps this a branch, so that the processor loads an inline path before it
        // has the flags.
        // SAFETY: `rename` stored the pointer there when it set the flag.
        on_heap.then(|| unsafe { self.at(PATH).cast::<*mut u8>().read_volatile() })
    }

    #[inline(always)]
    fn path_start(&self) -> *mut u8 {
        let Some(text) = self.heap_text() else { return self.at(PATH) };
        unlikely();
        text.wrapping_add(MAX_PREFIX)
    }

    /// The name.
    #[inline(always)]
    pub fn name(&self) -> Name<'_> {
        let header = self.header();
        Name {
            // SAFETY: the path has that length, and stays until the Key is renamed or freed.
            path: unsafe {
                slice::from_raw_parts(self.path_start(), header.path_len.get() as usize)
            },
            hash: header.hash.get(),
            namespace: header.namespace.get(),
            plain: header.path_flags.get() & PLAIN != 0,
        }
    }

    /// Starts loading the namespace and a path of `len` bytes, or the first lines of a long one.
    /// Reads nothing.
    #[inline(always)]
    pub fn prefetch_name(&self, len: usize) {
        const FIRST: usize = offset_of!(Header, namespace);
        let last = PATH + len;
        for offset in [FIRST, last.min(FIRST + LINE), last] {
            prefetch(self.at(offset));
        }
        if last > FIRST + 2 * LINE {
            prefetch(self.at(FIRST + 2 * LINE));
        }
    }

    /// Starts loading what [`Key::compare_from`] reads first. Reads nothing.
    #[inline(always)]
    pub fn prefetch_for_comparing(&self, known: usize) {
        prefetch(self.at(offset_of!(Header, namespace)));
        prefetch(self.at(PATH + PADDING + known));
    }

    /// The low 32 bits of the number of the cache line that a search reads first.
    #[inline(always)]
    pub fn hint(&self) -> u32 {
        (self.at(offset_of!(Header, path_len)).addr() / LINE) as u32
    }

    /// Starts loading the name of the Key with this `hint`, if it is in the same 256 GB as this one.
    /// Reads nothing, so a wrong or stale hint does no harm.
    #[inline(always)]
    pub fn prefetch_hinted(&self, hint: u32) {
        const REACH: u64 = (LINE as u64) << u32::BITS;
        let offset = u64::from(hint) * LINE as u64;
        let line = self.at(0).map_addr(|own| (own as u64 & !(REACH - 1) | offset) as usize);
        prefetch(line);
        prefetch(line.wrapping_add(LINE));
    }

    /// The namespace, without a look at where the path is.
    #[inline(always)]
    pub fn namespace(&self) -> Namespace {
        self.header().namespace.get()
    }

    /// [`Name::full_hash`], without a look at where the path is.
    #[inline(always)]
    pub fn full_hash(&self) -> u64 {
        full_hash(self.header().namespace.get(), self.header().hash.get())
    }

    /// Whether the name is spelt just so. If `hash` is given, a path that is not plain must have it. A
    /// plain one has that of its spelling, which spares reading the Key's first bytes.
    #[inline(always)]
    pub fn is_spelt(
        &self,
        namespace: Namespace,
        path: &[u8],
        hash: Option<u64>,
        scans: impl Inlined,
    ) -> bool {
        let (header, mut start) = (self.header(), self.at(PATH));
        if self.form() != form(namespace, PLAIN) {
            unlikely();
            start = self.path_start();
            if self.namespace() != namespace || hash.is_some_and(|hash| hash != header.hash.get()) {
                return false;
            }
        }
        // SAFETY: as in `name`.
        scans.equal(path, unsafe { slice::from_raw_parts(start, header.path_len.get() as usize) })
    }

    /// The [`form`] of the name.
    #[inline(always)]
    fn form(&self) -> u16 {
        const NAMESPACE: usize = offset_of!(Header, namespace);
        const { assert!(offset_of!(Header, path_flags) == NAMESPACE + 1) };
        // SAFETY: these are two initialised bytes of the header.
        unsafe { self.at(NAMESPACE).cast::<u16>().read_unaligned() }
    }

    /// [`Name::compare_from`], with this Key's name first.
    #[inline(always)]
    pub fn compare_from(&self, other: &Name, known: usize) -> Comparison {
        #[cold]
        #[inline(never)]
        fn in_general(key: &Key, other: &Name) -> Comparison {
            key.name().compare_from(*other, 0)
        }
        let header = self.header();
        let start = if self.form() == form(other.namespace, PLAIN) {
            self.at(PATH)
        } else if self.namespace() == other.namespace && header.path_flags.get() & PLAIN != 0 {
            unlikely();
            self.path_start()
        } else {
            return in_general(self, other);
        };
        // SAFETY: `write_path` padded the path, and nothing is written during the comparison.
        let padded = unsafe { Padded::new(start, header.path_len.get() as usize) };
        other.compare_to_padded(padded, known).unwrap_or_else(|| in_general(self, other))
    }

    /// The canonical name with its prefix and its NUL.
    pub fn text(&self) -> &[u8] {
        let name = self.name();
        // SAFETY: the prefix is directly before the path, and the NUL directly after it.
        unsafe {
            slice::from_raw_parts(self.path_start().sub(name.namespace.prefix().len()), name.size())
        }
    }

    /// The unescaped name. The first call after a rename allocates it; threads may make that at once.
    pub fn unescaped(&self) -> Result<&[u8]> {
        let (name, cache) = (self.name(), &self.header().unescaped);
        let size = name.unescaped_size();
        let mut form = cache.load(Acquire);
        if form.is_null() {
            // SAFETY: `calloc` gives `size` initialised bytes, which no other thread sees before the
            // exchange. The loser of a race frees its own.
            form = unsafe {
                let own = NonNull::new(libc::calloc(size, 1).cast::<u8>())
                    .ok_or(Error::OutOfMemory)?
                    .as_ptr();
                name.write_unescaped(slice::from_raw_parts_mut(own, size));
                let exchange = cache.compare_exchange(ptr::null_mut(), own, AcqRel, Acquire);
                exchange.inspect_err(|_| libc::free(own.cast())).err().unwrap_or(own)
            };
        }
        // SAFETY: a rename empties the cache, so the form is that of the present name.
        Ok(unsafe { slice::from_raw_parts(form, size) })
    }

    /// Changes the namespace in place, whatever the locks.
    pub fn set_namespace(&mut self, namespace: Namespace) {
        self.header().namespace.set(namespace);
        // SAFETY: there is room for any prefix before the path, and an unescaped form is not empty.
        unsafe {
            self.path_start()
                .sub(MAX_PREFIX)
                .cast::<[u8; MAX_PREFIX]>()
                .write(namespace.padded_prefix());
            if let Some(form) = NonNull::new(self.header().unescaped.load(Relaxed)) {
                form.write(namespace as u8);
            }
        }
    }

    /// Takes `name`, whatever the locks.
    pub fn rename(&mut self, name: OwnedName) {
        let name = ManuallyDrop::new(name);
        self.release_name();
        // SAFETY: every Key has aligned room for a pointer in the place of its path.
        unsafe { self.at(PATH).cast::<*mut u8>().write(name.text.as_ptr()) };
        self.describe_name(
            name.path_len,
            name.hash,
            ON_HEAP | u8::from(name.plain),
            name.namespace,
        );
    }

    /// Takes the name `/`, whatever the locks. This needs no memory.
    pub fn rename_to_root(&mut self) {
        self.release_name();
        // SAFETY: every Key has room for the padding in the place of its path.
        unsafe { write_path(self.at(PATH), b"") };
        self.describe_name(0, Name::ROOT.hash, PLAIN, Namespace::Cascading);
    }

    fn describe_name(&mut self, path_len: u32, hash: u64, flags: u8, namespace: Namespace) {
        let header = self.header();
        header.path_len.set(path_len);
        header.hash.set(hash);
        header.path_flags.set(flags);
        self.set_namespace(namespace);
    }

    /// Frees what the name has on the heap. The caller then stores another, or frees the Key.
    #[inline]
    pub(super) fn release_name(&mut self) {
        let cache = &self.header().unescaped;
        for memory in [self.heap_text(), Some(cache.load(Relaxed)).filter(|form| !form.is_null())]
            .into_iter()
            .flatten()
        {
            // SAFETY: both are from `malloc`, and belong to this Key alone.
            unsafe { libc::free(memory.cast()) };
        }
        cache.store(ptr::null_mut(), Relaxed);
    }
}
