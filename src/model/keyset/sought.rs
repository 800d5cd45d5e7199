//! The first step of a lookup: a text or a Key becomes a name with its hash.

use crate::base::hash::hash;
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{HashedName, Name, Namespace};

/// What a caller seeks: a text or a Key. Either may lie in a Key that the lookup changes, so it is read
/// only while the `Access` is borrowed.
pub trait Sought {
    /// The name. It may borrow from `scratch`.
    fn name<'a>(&'a self, scratch: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>>;

    /// The name for the short cut, unless it may not take that.
    fn spelling<'a, const CASCADE: bool>(&'a self, _: &'a Access) -> Option<Spelling<'a>> {
        None
    }

    /// The Key that `KDB_O_CREATE` adds.
    fn to_key(&self, access: &Access) -> Result<OwnedKey> {
        OwnedKey::new(self.name(&mut Vec::new(), access)?, None)
    }
}

impl Sought for Key {
    #[inline(always)]
    fn name<'a>(&'a self, _: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>> {
        Ok(self.hashed_name(access))
    }

    /// A Key with metadata may have a callback.
    #[inline(always)]
    fn spelling<'a, const CASCADE: bool>(&'a self, access: &'a Access) -> Option<Spelling<'a>> {
        let name = self.shared_name(access);
        let Name { path, namespace, .. } = name.get();
        if self.meta_set(access).is_some() || CASCADE != (namespace == Namespace::Cascading) {
            return None;
        }
        Some(Spelling { namespace, path, hash: name.known_hash()?, is_verified: true })
    }

    fn to_key(&self, access: &Access) -> Result<OwnedKey> {
        self.duplicate(access)
    }
}

/// A name as the caller has spelt it, and the hash of that spelling.
#[derive(Clone, Copy)]
pub struct Spelling<'a> {
    pub(super) namespace: Namespace,
    pub(super) path: &'a [u8],
    pub(super) hash: u64,
    /// It is known to be a canonical name, and to have that hash.
    pub(super) is_verified: bool,
}

impl<'a> Spelling<'a> {
    #[inline(always)]
    pub fn of_text(text: &'a [u8]) -> Option<Self> {
        let (namespace, path) = Namespace::split(text)?;
        Some(Spelling { namespace, path, hash: hash(path), is_verified: false })
    }

    /// The same, if the name does or does not `CASCADE`.
    #[inline(always)]
    pub fn of_text_that<const CASCADE: bool>(text: &'a [u8]) -> Option<Self> {
        let (namespace, path) = match CASCADE {
            true => (Namespace::Cascading, text.strip_prefix(b"/")?),
            false => Namespace::split_word(text)?,
        };
        Some(Spelling { namespace, path, hash: hash(path), is_verified: false })
    }
}
