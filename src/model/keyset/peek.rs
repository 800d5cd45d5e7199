//! A lookup that writes nothing: it moves no cursor, holds no Key and creates no default.

use super::{Keys, find::Finder};
use crate::model::key::Key;
use crate::model::name::Name;
use crate::model::resolve::{Answer, Members};
use crate::model::{Error, Result};

impl Keys {
    /// The Key that a lookup of `text` without options gives, unless that would have to be created.
    /// Fails only if memory is short.
    #[inline(never)]
    pub(super) fn peek(&self, finder: Finder, text: &[u8]) -> Result<Option<&Key>> {
        let peek = Peek { keys: self, finder };
        match Name::parse(text, &mut Vec::new()).and_then(|name| peek.resolve(name)) {
            Err(error) if error != Error::OutOfMemory => Ok(None),
            answer => answer,
        }
    }
}

struct Peek<'a, 'i> {
    keys: &'a Keys,
    finder: Finder<'i>,
}

impl<'a> Members<'a> for Peek<'a, '_> {
    type Member = &'a Key;
    type Error = Error;

    fn exact(&self, name: Name) -> Answer<'a, Self> {
        Ok(self.keys.probe(self.finder, &name).map(|(_, key)| key))
    }

    fn name(key: &'a Key) -> Name<'a> {
        key.name()
    }

    fn meta(key: &'a Key, name: Name) -> Result<Option<&'a [u8]>> {
        let entry = || key.meta().set()?.keys().filter(|keys| !keys.is_empty())?.find(&name);
        Ok(entry().map(|(_, entry)| entry.string()))
    }

    fn default(_: &'a Key) -> Answer<'a, Self> {
        Ok(None)
    }
}
