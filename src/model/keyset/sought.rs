//! The first step of a lookup: a text or a Key is hashed as it stands.

use crate::base::scan::Excerpt;
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{HashedName, MAX_NAME_SIZE, Name, Namespace, full_hash};
use crate::model::options::Options;

/// What a caller seeks: a text or a Key. Either may lie in a Key that the lookup changes, so a lookup reads it
/// only before its first change to a Key.
pub trait Sought: Copy {
    /// The namespace that the name seems to have, if that is quick to tell.
    fn guess(self, _: &Access) -> Option<Namespace> {
        None
    }

    /// The name as it is spelt, unless it is plainly not canonical, or not in a namespace that is `expected`.
    fn spelling<'a>(
        &'a self,
        expected: Option<Namespace>,
        access: &'a Access,
    ) -> Option<Spelling<'a>>;

    /// The canonical name. It may borrow from `scratch`.
    fn name<'a>(&'a self, scratch: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>>;

    /// The Key that `KDB_O_CREATE` adds.
    fn to_key(&self, access: &mut Access) -> Result<OwnedKey> {
        OwnedKey::new(self.name(&mut Vec::new(), access)?, None)
    }
}

impl Sought for &Key {
    #[inline(always)]
    fn guess(self, _: &Access) -> Option<Namespace> {
        Some(self.namespace())
    }

    #[inline(always)]
    fn spelling<'a>(
        &'a self,
        expected: Option<Namespace>,
        access: &'a Access,
    ) -> Option<Spelling<'a>> {
        let (name, path) = self.name_if_hashed(access)?;
        let namespace = expected.unwrap_or(name.name.namespace);
        let cascades = namespace == Namespace::Cascading;
        let spelling = Spelling { namespace, cascades, path, ..name.into() };
        (name.name.namespace == namespace).then_some(spelling)
    }

    #[inline(always)]
    fn name<'a>(&'a self, _: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>> {
        Ok(self.hashed_name(access))
    }

    fn to_key(&self, access: &mut Access) -> Result<OwnedKey> {
        self.duplicate(access)
    }
}

/// A name as the caller has spelt it, and the hash of that spelling. It may be neither canonical nor valid.
#[derive(Clone, Copy)]
pub struct Spelling<'a> {
    pub(super) namespace: Namespace,
    /// It stands for its path in the first namespace from `proc:/` on that has it.
    pub(super) cascades: bool,
    pub(super) path: Excerpt<'a>,
    pub(super) hash: u64,
    /// [`Name::plain`], if the name is known to be canonical and to have that hash.
    plain: Option<bool>,
}

/// Just that name, even if it is in the cascading namespace.
impl<'a> From<HashedName<'a>> for Spelling<'a> {
    #[inline(always)]
    fn from(HashedName { name, hash }: HashedName<'a>) -> Self {
        let Name { namespace, path, plain } = name;
        Spelling { namespace, cascades: false, path: path.into(), hash, plain: Some(plain) }
    }
}

impl<'a> Spelling<'a> {
    /// [`Sought::spelling`] for a text.
    #[inline(always)]
    pub fn of_text(text: &'a [u8], expected: Option<Namespace>) -> Option<Self> {
        if text.len() >= MAX_NAME_SIZE {
            return None;
        }
        let (namespace, path) = match expected {
            Some(namespace) => namespace.strip(text)?,
            None => Namespace::split(text)?,
        };
        Some(Spelling {
            namespace,
            cascades: namespace == Namespace::Cascading,
            path: Excerpt::last(text, path.len()),
            hash: Name::plain(namespace, path).hash(),
            plain: None,
        })
    }

    /// The name as a lookup with `options` seeks it.
    #[inline(always)]
    pub(super) fn under(self, options: Options) -> Self {
        Spelling { cascades: self.cascades && !options.has(Options::NO_CASCADING), ..self }
    }

    /// Its path in just that namespace.
    #[inline(always)]
    pub(super) fn in_namespace(self, namespace: Namespace) -> Self {
        Spelling { namespace, cascades: false, ..self }
    }

    /// The [`full_hash`] of the first name that it stands for.
    #[inline(always)]
    pub(super) fn first_hash(self) -> u64 {
        full_hash(if self.cascades { Namespace::Proc } else { self.namespace }, self.hash)
    }

    /// Whether `key` has a name that it stands for, spelt just so.
    #[inline(always)]
    pub(super) fn is_that_of(self, key: &Key) -> bool {
        let namespaces = match self.cascades {
            true => Namespace::Proc..=Namespace::Default,
            false => self.namespace..=self.namespace,
        };
        key.has_spelling(namespaces, self.path, self.hash)
    }

    /// The name, if it is surely canonical. For a text that takes a scan.
    #[inline(always)]
    pub(super) fn checked(self) -> Option<Name<'a>> {
        match self.plain {
            Some(plain) => Some(Name { namespace: self.namespace, path: self.path.bytes(), plain }),
            None => Name::if_ordinary(self.namespace, self.path),
        }
    }
}
