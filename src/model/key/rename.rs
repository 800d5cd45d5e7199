//! The names that the editing functions give a Key. Each is made before the Key changes, so an
//! argument may be the Key's own name.

use super::SharedName;
use crate::model::name::canonical::{self, Edit};
use crate::model::name::{Name, is_plain, segment};
use crate::model::{Error, Result};

impl SharedName {
    /// The edit that adds a relative name, whose `..` remove parts. `None` if that changes nothing.
    pub fn add_relative(&self, relative: &[u8]) -> Result<Option<Edit>> {
        if !segment::escapes_are_valid(relative) {
            return Err(Error::Invalid);
        }
        let path = self.get().path;
        let edit = Edit::relative(path, relative)?;
        Ok((edit.kept < path.len() || !edit.added.is_empty()).then_some(edit))
    }

    /// The edit that adds an unescaped part.
    pub fn add_part(&self, part: &[u8]) -> Result<Edit> {
        Ok(Edit::part(self.get().path, part)?)
    }

    /// The edit that replaces the last part, or removes it. A root has none.
    pub fn set_last_part(&self, part: Option<&[u8]>) -> Result<Edit> {
        let parent = canonical::parent(self.get().path).ok_or(Error::Invalid)?;
        Ok(match part {
            Some(part) => Edit::part(parent, part)?,
            None => Edit { kept: parent.len(), added: Vec::new() },
        })
    }

    /// The name with `new` in place of `old`, if it is within `old`.
    pub fn with_prefix(&self, old: Name, new: Name) -> Result<Option<SharedName>> {
        let name = self.get();
        let rest = name.path_below(old).filter(|_| name.namespace == old.namespace);
        let Some(rest) = rest else { return Ok(None) };
        let new = Name { plain: new.plain && (name.plain || is_plain(rest)), ..new };
        SharedName::new(new, &[canonical::divider(new.path.len(), rest), rest]).map(Some)
    }

    /// The last part with a NUL, from the canonical name if it needs no unescaping.
    pub fn literal_base_name(&self) -> Option<&[u8]> {
        let (last, text) = (self.get().last_segment(), self.text());
        (segment::unescape(last).count() == last.len())
            .then(|| &text[text.len() - last.len() - 1..])
    }

    /// The last part, unescaped and with a NUL. It lies in the unescaped name, unless there is no memory
    /// for that.
    pub fn base_name(&self) -> Result<&[u8]> {
        let size = segment::unescape(self.get().last_segment()).count() + 1;
        match self.unescaped() {
            Ok(form) => Ok(&form[form.len() - size..]),
            Err(error) => self.literal_base_name().ok_or(error),
        }
    }
}
