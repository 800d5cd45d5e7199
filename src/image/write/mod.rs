//! The external build.
//!
//! Follows Botelho, Kohayakawa and Ziviani, "An Approach for Minimal Perfect Hash Functions for
//! Very Large Databases" (BRZ): spill runs that are sorted by bucket, merge them, and build each
//! bucket's function as it goes by. It departs from the paper in three ways:
//!
//! - An image keeps its records in order, so they are sorted by name first, in the same way.
//! - The runs of the second sort hold a 128-bit hash and an offset, not the key.
//! - A bucket is a partition of Cuckoo-PTHash, with thousands of keys in place of 256.
//!
//! | Module | Step |
//! |---|---|
//! | `records` | Writing the records in order, one of each name |
//! | `index` | Reading them back for the order table and their hashes |
//! | `partitions` | Building the function and the slots from the sorted hashes |

mod by_name;
mod index;
mod partitions;
mod progress;
mod records;
mod sort;
mod stream;
#[cfg(test)]
mod tests;

pub use progress::Observer;

use super::format::record::Draft;
use super::format::{MetadataDraft, hash};
use super::system::{self, Destination, Readers};
use super::{Error, Preset, Result, Sizes, Value, refuse_nul};
use crate::base::threads::MAX_THREADS;
use crate::model::access::Access;
use crate::model::key::Key;
use crate::model::keyset::SetState;
use crate::model::name::Name;
use by_name::ByName;
use progress::Progress;
use sort::Sorter;
use std::ffi::CStr;
use std::os::fd::BorrowedFd;
use std::path::Path;
use stream::{BUFFER, HUGE_BUFFER};

/// The memory cap of [`Options::default`].
pub const DEFAULT_MEMORY: usize = 256 << 20;

/// The lowest memory cap.
pub const MIN_MEMORY: usize = 2 << 20;

/// The part of the cap that is set aside for two ordinary streams and for small things.
const RESERVED: usize = 3 * BUFFER;

/// How an image is built. Only the preset has an effect on its bytes.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The kind of hash function.
    pub preset: Preset,
    /// The most bytes that the build allocates, unless one record takes more than a quarter of them.
    pub memory: usize,
    /// The most threads that work at once, the caller's among them. 0 counts as 1.
    pub threads: usize,
}

impl Default for Options {
    fn default() -> Self {
        Options { preset: Preset::Fast, memory: DEFAULT_MEMORY, threads: 1 }
    }
}

/// How the options are spent.
struct Plan {
    preset: Preset,
    threads: usize,
    /// The buffer of the records, and then that of the slots.
    buffer: usize,
    /// What the buffers leave of the cap.
    memory: usize,
}

impl Plan {
    fn new(Options { preset, memory, threads }: Options) -> Result<Self> {
        if memory < MIN_MEMORY {
            return Err(Error::InvalidArgument);
        }
        let buffer = if memory >= 16 * HUGE_BUFFER { HUGE_BUFFER } else { BUFFER };
        let memory = memory.min(isize::MAX as usize / 2) - RESERVED - buffer;
        Ok(Plan { preset, threads: threads.clamp(1, MAX_THREADS), buffer, memory })
    }
}

/// Takes records in any order and writes their image. Dropping it leaves no trace.
pub struct Builder {
    destination: Destination,
    plan: Plan,
    sorter: Sorter<ByName>,
    added: u64,
    meta: MetadataDraft,
}

impl Builder {
    /// Starts an image that will replace the file at `path`. Scratch files go beside it.
    pub fn new(path: &Path, options: Options) -> Result<Self> {
        Builder::for_readers(path, options, Readers::All)
    }

    /// As [`Builder::new`], but an image that replaces no file is only for `readers`.
    pub fn for_readers(path: &Path, options: Options, readers: Readers) -> Result<Self> {
        let plan = Plan::new(options)?;
        let (destination, sorter) =
            (Destination::new(path, readers)?, Sorter::new(plan.memory, plan.threads));
        Ok(Builder { destination, plan, sorter, added: 0, meta: MetadataDraft::default() })
    }

    /// The directory and the name of the unfinished image, on a file system where it needs a name.
    /// A program that is ended by a signal should remove it.
    pub fn temporary(&self) -> Option<(BorrowedFd<'_>, &CStr)> {
        self.destination.temporary()
    }

    /// Adds a record in place of any earlier one of that name. The names of `meta` are complete or
    /// relative to `meta:/`, and the last of equal ones counts. After an error the builder is as it
    /// was.
    pub fn add(&mut self, name: &[u8], value: Value, meta: &[(&[u8], &[u8])]) -> Result<()> {
        let value = self.meta.fill(value, meta)?;
        self.push(Name::parse(refuse_nul(name)?, &mut Vec::new())?, value)
    }

    /// As [`Builder::add`], for a Key. It moves no cursor.
    pub(crate) fn add_key(&mut self, key: &Key, access: &Access) -> Result<()> {
        fn text(value: &[u8]) -> &[u8] {
            value.strip_suffix(b"\0").unwrap_or(value)
        }
        self.meta.clear();
        for entry in key.meta(access).into_iter().flat_map(SetState::iter) {
            self.meta.push(entry.name(access).with_exact_flag(), text(entry.value(access)))?;
        }
        let value = match (self.meta.settle(), key.has_value()) {
            (true, _) => Value::Binary(key.value(access)),
            (false, true) => Value::Text(text(key.value(access))),
            (false, false) => Value::Null,
        };
        self.push(key.name(access).with_exact_flag(), value)
    }

    /// Adds a record with the metadata that has been settled.
    #[inline(always)]
    fn push(&mut self, name: Name, value: Value) -> Result<()> {
        let draft = Draft::new(name, value, self.meta.size())?;
        self.sorter.push(&self.destination.directory, draft.size(), |out| {
            draft.write(out);
            self.meta.write(out);
        })?;
        self.added += 1;
        Ok(())
    }

    /// Writes the image and puts it in place.
    pub fn finish(self, observer: &mut dyn Observer) -> Result<Sizes> {
        self.finish_with(observer, hash::of)
    }

    /// As [`Builder::finish`], with the hash function as an argument so that a test can spoil it.
    fn finish_with(
        self,
        observer: &mut dyn Observer,
        hash: impl Fn(Name, u64) -> u128,
    ) -> Result<Sizes> {
        let Builder { destination, plan, sorter, added, meta } = self;
        drop(meta);
        let mut progress = Progress::new(observer, added);
        let records = records::write(&destination, sorter, plan.buffer, &mut progress)?;
        let header = index::write(&destination, &records, &plan, &mut progress, hash)?;
        system::write_at(&destination.file, &header.to_bytes(), 0)?;
        destination.commit()?;
        progress.complete();
        Ok(header.sizes(plan.preset))
    }
}

/// Writes the image of `set` in place of the file at `path`. It moves no cursor.
pub fn write(set: &SetState, path: &Path, options: Options, access: &Access) -> Result<Sizes> {
    let mut builder = Builder::new(path, options)?;
    set.iter().try_for_each(|key| builder.add_key(key, access))?;
    builder.finish(&mut ())
}
