//! Reading the hashes of Keys on several threads, for an index that is built on request.
#![allow(unsafe_code)]

use super::tiered::Tiered;
use crate::base::memory::OutOfMemory;
use crate::base::threads::try_from_fn_on;
use crate::model::key::OwnedKey;

struct Hashes<'a>(&'a Tiered<OwnedKey>);

// SAFETY: the threads only read hashes, which is atomic where it writes, and the thread that has the
// Keys waits for them.
unsafe impl Sync for Hashes<'_> {}

impl Hashes<'_> {
    #[inline(always)]
    fn at(&self, position: usize) -> u64 {
        self.0.get(position).map_or(0, |key| key.full_hash())
    }
}

/// The full hashes of `keys`, in order.
pub fn hashes(keys: &Tiered<OwnedKey>, threads: usize) -> Result<Vec<u64>, OutOfMemory> {
    let hashes = Hashes(keys);
    try_from_fn_on(threads, keys.len(), |position| hashes.at(position))
}

#[cfg(test)]
mod tests {
    use super::super::Marks;
    use super::*;
    use crate::model::key::SharedName;
    use crate::model::name::{Name, Namespace, full_hash};

    #[test]
    fn threads_work_out_the_hash_of_one_shared_name() {
        let (name, mut keys) = (Name::plain(Namespace::User, b"a"), Tiered::default());
        let shared = SharedName::new(name, &[]).unwrap();
        keys.layout().reserve(3, 3).unwrap();
        for _ in 0..3 {
            keys.push(OwnedKey::sharing(shared.clone(), None).unwrap(), Marks { tag: 1, code: 0 });
        }
        assert_eq!(hashes(&keys, 3).unwrap(), [full_hash(Namespace::User, name.hash()); 3]);
    }
}
