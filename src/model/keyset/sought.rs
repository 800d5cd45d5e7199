//! The first step of a lookup: a text or a Key becomes a name with its hash.

use crate::base::scan::Excerpt;
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{HashedName, Name, Namespace};

/// What a caller seeks: a text or a Key. Either may lie in a Key that the lookup changes, so it is read
/// only while the `Access` is borrowed.
pub trait Sought {
    /// The name. It may borrow from `scratch`.
    fn name<'a>(&'a self, scratch: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>>;

    /// The name for the short cut, if it may take that and is as `expected`.
    fn spelling<'a>(&'a self, _expected: Expected, _: &'a Access) -> Option<Spelling<'a>> {
        None
    }

    /// The Key that `KDB_O_CREATE` adds.
    fn to_key(&self, access: &mut Access) -> Result<OwnedKey> {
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
    fn spelling<'a>(&'a self, expected: Expected, access: &'a Access) -> Option<Spelling<'a>> {
        if self.meta_set(access).is_some() {
            return None;
        }
        let (HashedName { name, hash }, path) = self.name_if_hashed(access)?;
        Some(Spelling { is_verified: true, ..Spelling::new(name.namespace, path, hash, expected)? })
    }

    fn to_key(&self, access: &mut Access) -> Result<OwnedKey> {
        self.duplicate(access)
    }
}

/// What a copy of the short cut takes for granted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Anything,
    /// A name that does not cascade.
    Exact,
    In(Namespace),
}

/// A name as the caller has spelt it, and the hash of that spelling.
#[derive(Clone, Copy)]
pub struct Spelling<'a> {
    pub(super) namespace: Namespace,
    /// Apart from `namespace`, so that it is a constant for an [`Expected::Exact`] name.
    pub(super) cascades: bool,
    pub(super) path: Excerpt<'a>,
    pub(super) hash: u64,
    /// It is known to be a canonical name, and to have that hash.
    pub(super) is_verified: bool,
}

impl<'a> Spelling<'a> {
    #[inline(always)]
    fn new(namespace: Namespace, path: Excerpt<'a>, hash: u64, expected: Expected) -> Option<Self> {
        let (namespace, cascades) = match (expected, namespace) {
            (Expected::Exact, Namespace::Cascading) => return None,
            (Expected::Exact, namespace) => (namespace, false),
            (Expected::In(expected), namespace) if namespace != expected => return None,
            (Expected::In(namespace), _) | (_, namespace) => {
                (namespace, namespace == Namespace::Cascading)
            }
        };
        Some(Spelling { namespace, cascades, path, hash, is_verified: false })
    }

    /// `None` unless `text` starts like a name, and is as `expected`.
    #[inline(always)]
    pub fn of_text(text: &'a [u8], expected: Expected) -> Option<Self> {
        let (namespace, path) = match expected {
            Expected::In(namespace) => namespace.strip(text)?,
            _ => Namespace::split(text)?,
        };
        let excerpt = Excerpt::last(text, path.len());
        Spelling::new(namespace, excerpt, Name::plain(namespace, path).hash(), expected)
    }
}
