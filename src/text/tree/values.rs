//! The values of a node, each of which hides the one before.

use super::{Id, Kind, Location, Tree, Value, ValueId, known};
use crate::base::memory::{try_extend, try_push};
use crate::text::{Cause, Limit, MAX_NODES};
use std::iter::successors;

impl Tree {
    /// Gives `id` a value from the current source. It hides the one before.
    #[inline]
    pub fn set(&mut self, id: Id, kind: Kind, text: &[u8], line: u32) -> Result<ValueId, Cause> {
        self.set_at(id, kind, text, self.at(line))
    }

    /// The same from any source.
    #[inline]
    pub fn set_at(
        &mut self,
        id: Id,
        kind: Kind,
        text: &[u8],
        location: Location,
    ) -> Result<ValueId, Cause> {
        let (start, len) = (self.text.len() as u32, text.len() as u32);
        let (hidden, may_be_cut, is_expanded) = Default::default();
        let value = Value { start, len, location, node: id, hidden, kind, may_be_cut, is_expanded };
        let added = self.copy_value(id, value)?;
        try_extend(&mut self.text, text)?;
        Ok(added)
    }

    /// Gives `id` the text and location of `value`, likewise.
    #[inline]
    pub fn copy_value(&mut self, id: Id, value: Value) -> Result<ValueId, Cause> {
        let hidden = self[id].value;
        self.charge(value.len as usize + hidden.map_or(0, |_| self.path_len(id)))?;
        if self.values.len() >= MAX_NODES {
            return Err(Limit::Nodes.into());
        }
        let added = self.next_value();
        try_push(&mut self.values, Value { node: id, hidden, ..value })?;
        self[id].hold(added, value);
        Ok(added)
    }

    /// Gives `value` another text.
    pub fn replace_text(&mut self, value: ValueId, text: &[u8]) -> Result<(), Cause> {
        self.charge(text.len())?;
        (self[value].start, self[value].len) = (self.text.len() as u32, text.len() as u32);
        Ok(try_extend(&mut self.text, text)?)
    }

    /// What `value` and its copies have in common, and no other value that has any text.
    pub fn text_id(&self, value: ValueId) -> (u32, u32) {
        (self[value].start, self[value].len)
    }

    /// The id that the next value gets.
    pub fn next_value(&self) -> ValueId {
        ValueId::MIN.saturating_add(self.values.len() as u32)
    }

    /// The values of `id`, latest first.
    #[inline]
    pub fn history(&self, id: Id) -> impl Iterator<Item = ValueId> + Clone {
        successors(self[id].value, |&value| self[value].hidden)
    }

    /// The text of `value`.
    #[inline]
    pub fn text(&self, value: ValueId) -> &[u8] {
        let Value { start, len, .. } = self[value];
        known(self.text.get(start as usize..start as usize + len as usize))
    }
}
