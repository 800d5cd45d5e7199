//! The first step of a lookup: a text or a Key becomes a name with its hash.

use crate::base::hash::hash;
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{HashedName, Namespace};

/// What a caller seeks: a text or a Key. Either may lie in a Key that the lookup changes, so it is read
/// only while the `Access` is borrowed.
pub trait Sought {
    /// The name. It may borrow from `scratch`.
    fn name<'a>(&'a self, scratch: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>>;

    /// The name for the short cut, unless it may not take that.
    fn spelling<'a>(&'a self, _: &'a Access) -> Option<Spelling<'a>> {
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
    fn spelling<'a>(&'a self, access: &'a Access) -> Option<Spelling<'a>> {
        self.meta_set(access).is_none().then(|| Spelling::of_name(self.hashed_name(access)))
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

    #[inline(always)]
    fn of_name(HashedName { name, hash }: HashedName<'a>) -> Self {
        Spelling { namespace: name.namespace, path: name.path, hash, is_verified: true }
    }
}
