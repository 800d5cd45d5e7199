//! What is worked out from a name once: its hash, and its unescaped form. Threads may do that at the same
//! time. Both share one word, which makes most Keys a twentieth smaller.

use crate::base::memory::malloc;
use crate::base::unlikely;
use crate::model::Result;
use crate::model::name::Name;
use core::ptr::{self, NonNull};
use core::slice;
use core::sync::atomic::AtomicU64;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// It is 0 at first, and then the hash, which is odd. Once the unescaped form has been asked for, it is
/// the address of the hash in an allocation of its own, where that form follows.
pub struct Memo(AtomicU64);

impl Memo {
    #[inline(always)]
    pub const fn new(hash: Option<u64>) -> Self {
        Memo(AtomicU64::new(if let Some(hash) = hash { hash | 1 } else { 0 }))
    }

    #[inline(always)]
    fn allocation(word: u64) -> Option<NonNull<u64>> {
        NonNull::new(ptr::with_exposed_provenance_mut(word as usize)).filter(|_| word & 1 == 0)
    }

    /// The hash, if it has been worked out. Not doing so makes editing a long name cheap.
    #[inline(always)]
    pub fn known_hash(&self) -> Option<u64> {
        let word = self.0.load(Acquire);
        if word & 1 == 1 {
            return Some(word);
        }
        unlikely();
        // SAFETY: an allocation starts with the hash, and stays until the memo is cleared.
        Memo::allocation(word).map(|hash| unsafe { hash.read() })
    }

    /// The hash of the name, which is asked for only if that has to be worked out.
    #[inline(always)]
    pub fn hash<'a>(&self, name: impl FnOnce() -> Name<'a>) -> u64 {
        self.known_hash().unwrap_or_else(|| self.work_out_hash(name()))
    }

    #[cold]
    fn work_out_hash(&self, name: Name) -> u64 {
        let hash = name.hash();
        _ = self.0.compare_exchange(0, hash | 1, Relaxed, Relaxed);
        hash
    }

    /// The unescaped form of `name`, which the first call allocates.
    ///
    /// # Safety
    /// It is the same name until the memo is cleared.
    pub unsafe fn unescaped(&self, name: Name) -> Result<&[u8]> {
        let size = name.unescaped_size();
        let start = match Memo::allocation(self.0.load(Acquire)) {
            Some(start) => start,
            None => self.add_unescaped(name, size)?,
        };
        // SAFETY: the form follows the hash, and is that of this name.
        Ok(unsafe { slice::from_raw_parts(start.add(1).as_ptr().cast(), size) })
    }

    fn add_unescaped(&self, name: Name, size: usize) -> Result<NonNull<u64>> {
        let own = malloc(size_of::<u64>() + size)?.cast::<u64>();
        let hash = self.hash(|| name);
        let address = own.expose_provenance().get() as u64;
        // SAFETY: it has that room, and no other thread sees it before the exchange. The loser of a race
        // frees its own.
        unsafe {
            let form = own.add(1).as_ptr().cast::<u8>();
            own.write(hash);
            form.write_bytes(0, size);
            name.write_unescaped(slice::from_raw_parts_mut(form, size));
            let exchange = self.0.compare_exchange(hash | 1, address, AcqRel, Acquire);
            let winner = exchange.err().and_then(Memo::allocation);
            Ok(winner.inspect(|_| libc::free(own.as_ptr().cast())).unwrap_or(own))
        }
    }

    /// Forgets both.
    ///
    /// # Safety
    /// Nothing else uses the memo, or refers to the unescaped form.
    #[inline(always)]
    pub unsafe fn clear(&self) {
        if let Some(start) = Memo::allocation(self.0.load(Relaxed)) {
            // SAFETY: it is from `malloc`.
            unsafe { libc::free(start.as_ptr().cast()) };
        }
        self.0.store(0, Relaxed);
    }
}
