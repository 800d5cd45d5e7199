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

    /// The name for the short cut, if it may take that and is in any `expected` namespace.
    fn spelling<'a>(&'a self, _expected: Option<Namespace>, _: &'a Access) -> Option<Spelling<'a>> {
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
    fn spelling<'a>(
        &'a self,
        expected: Option<Namespace>,
        access: &'a Access,
    ) -> Option<Spelling<'a>> {
        let HashedName { name, hash } = self.name_if(expected, access)?;
        let spelling =
            Spelling { namespace: name.namespace, path: name.path, hash, is_verified: true };
        self.meta_set(access).is_none().then_some(spelling)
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
    /// `None` unless `text` starts like a name, in any `expected` namespace.
    #[inline(always)]
    pub fn of_text(text: &'a [u8], expected: Option<Namespace>) -> Option<Self> {
        let (namespace, path) = match expected {
            Some(namespace) => namespace.strip(text)?,
            None => Namespace::split(text)?,
        };
        Some(Spelling { namespace, path, hash: hash(path), is_verified: false })
    }
}
