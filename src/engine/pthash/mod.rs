//! Cuckoo-PTHash: a minimal perfect hash function that is queried straight from its stored bytes.
//!
//! Follows Waibel, "Cuckoo-PTHash: Exploring Cuckoo Hashing in the PTHash Framework" (KIT, 2024).
//! Keys fall into buckets, each bucket gets a seed that gives each of its keys two candidate
//! slots, and a one-bit retrieval structure says which of the two a key took.
//!
//! | Module | Stage |
//! |---|---|
//! | `mapping` | From a hash to its bucket and its candidates (section 4.2) |
//! | `search` | Ordering the buckets and searching their seeds (4.1) |
//! | `forest` | The union-find with undo (4.3) and the filter (4.4) |
//! | `direct` | Choosing a candidate for each key (4.1) |
//! | `ribbon` | Storing the choices (2.4) |
//! | `compact`, `fast` | The presets' encodings, and the queries that read them (2.5) |
//!
//! The hashes are split into partitions, which the thesis leaves to future work. Each is built on
//! its own and in cache, in integer arithmetic alone, so its bytes are the same everywhere. Each
//! module names its own departures. `docs/image-function.md` specifies the bytes.

mod builder;
mod compact;
mod direct;
mod directory;
mod fast;
mod forest;
mod mapping;
mod ribbon;
mod search;
mod shape;
mod solved;
#[cfg(test)]
mod tests;

pub use builder::{Builder, build};
pub use directory::Directory;
pub use shape::{MAX_KEYS, Preset, Shape};
pub use solved::Partition;

/// A stored function.
#[derive(Clone, Copy)]
pub struct Function<'a> {
    shape: Shape,
    /// The partitions, and what follows them: a read may run past the end of the last one.
    section: &'a [u8],
    directory: &'a [u8],
}

impl<'a> Function<'a> {
    /// Reads the trailer of `section`, in constant time. `None` if it does not describe a function.
    pub fn open(section: &'a [u8]) -> Option<Self> {
        let (rest, trailer) = section.split_last_chunk()?;
        let shape = Shape::from_trailer(trailer)?;
        let directory = rest.get(rest.len().checked_sub(directory::size(&shape)?)?..)?;
        Some(Function { shape, section, directory })
    }

    /// The preset and sizes that the function was built with.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The index of `hash`, below the number of keys, if it is one that the function was built on.
    ///
    /// Any other hash, or damaged bytes, give `None` or an arbitrary number.
    #[inline(always)]
    pub fn get(&self, hash: u128) -> Option<u32> {
        match self.shape.preset() {
            Preset::Fast => fast::get(self, hash),
            Preset::Compact => compact::get(self, hash),
        }
    }
}

/// The `N` bytes at `offset`, if they are all there.
#[inline(always)]
fn read<const N: usize>(bytes: &[u8], offset: u64) -> Option<[u8; N]> {
    let offset = usize::try_from(offset).ok()?;
    bytes.get(offset..offset.checked_add(N)?)?.try_into().ok()
}

/// Makes `items` hold `len` copies of `item`, in the allocation that it has if that is enough.
fn reset<T: Clone>(
    items: &mut Vec<T>,
    len: usize,
    item: T,
) -> Result<(), crate::base::memory::OutOfMemory> {
    items.clear();
    items.try_reserve(len)?;
    items.resize(len, item);
    Ok(())
}
