//! The names that the editing functions give a Key. Each is made before the Key changes, so an
//! argument may be the Key's own name.

use super::{Key, OwnedName};
use crate::base::memory::try_with_capacity;
use crate::model::name::{Name, Namespace, canonical, segment};
use crate::model::{Error, Result};

impl OwnedName {
    fn from_canonical(namespace: Namespace, path: &[u8]) -> Result<Self> {
        OwnedName::new(Name::from_canonical(namespace, path)?)
    }

    /// The complete name `text`.
    pub fn parse(text: &[u8]) -> Result<Self> {
        OwnedName::new(Name::parse(text, &mut Vec::new())?)
    }
}

impl Key {
    /// The name continued with a relative one, whose `..` remove parts. `None` if that has no
    /// segment that counts.
    pub fn name_with_relative(&self, relative: &[u8]) -> Result<Option<OwnedName>> {
        if !segment::escapes_are_valid(relative) {
            return Err(Error::Invalid);
        }
        if segment::Segments::of(relative).all(|segment| matches!(segment, b"" | b".")) {
            return Ok(None);
        }
        let name = self.name();
        OwnedName::from_canonical(name.namespace, &canonical::resolve(name.path, relative)?)
            .map(Some)
    }

    /// The name with one more, unescaped part.
    pub fn name_with_part(&self, part: &[u8]) -> Result<OwnedName> {
        let name = self.name();
        OwnedName::from_canonical(name.namespace, &canonical::with_part(name.path, part)?)
    }

    /// The name with another last part, or without one. A root has none to replace.
    pub fn name_with_base(&self, part: Option<&[u8]>) -> Result<OwnedName> {
        let name = self.name();
        let (parent, _) = canonical::split_last(name.path).ok_or(Error::Invalid)?;
        match part {
            Some(part) => {
                OwnedName::from_canonical(name.namespace, &canonical::with_part(parent, part)?)
            }
            None => OwnedName::from_canonical(name.namespace, parent),
        }
    }

    /// The name with `new` in place of `old`, if it is within `old`.
    pub fn name_with_prefix(&self, old: Name, new: Name) -> Result<Option<OwnedName>> {
        let name = self.name();
        let rest = name.path_below(old).filter(|_| name.namespace == old.namespace);
        let Some(rest) = rest else { return Ok(None) };
        let mut path = try_with_capacity(new.path.len() + 1 + rest.len())?;
        path.extend_from_slice(new.path);
        path.extend((!new.path.is_empty() && !rest.is_empty()).then_some(b'/'));
        path.extend_from_slice(rest);
        OwnedName::from_canonical(new.namespace, &path).map(Some)
    }

    /// The last part, unescaped and with a NUL. It lies in the unescaped name, or if there is no
    /// memory for that and the part needs no unescaping, in the canonical one.
    pub fn base_name(&self) -> Result<&[u8]> {
        let last = self.name().last_segment();
        let size = segment::unescape(last).count() + 1;
        let form = self
            .unescaped()
            .or_else(|error| if size > last.len() { Ok(self.text()) } else { Err(error) })?;
        Ok(&form[form.len() - size..])
    }
}
