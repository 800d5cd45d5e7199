//! A bucket of the main table: a short list, and a subtable for what does not fit there.

use super::{Entry, subtable::Subtable};
use crate::base::memory::{OutOfMemory, try_box};
use crate::base::prefetch::prefetch;
use crate::base::scan::find_word;
use crate::base::unlikely;
use crate::engine::BuildError;
use alloc::boxed::Box;

/// The most entries in a list.
pub const LIST: usize = 16;

/// What a miss reads comes first, and then what a hit waits for.
#[derive(Default)]
#[repr(C)]
pub struct Bucket<V> {
    /// The first `len` are odd and distinct, so a tag names one entry at most. The others are 0.
    tags: [u16; LIST],
    /// Never empty.
    subtable: Option<Box<Subtable<V>>>,
    values: [V; LIST],
    len: usize,
    hashes: [u64; LIST],
}

impl<V: Copy> Bucket<V> {
    /// Where in the list `hash` is. Users index by `% LIST`, which shows any compiler the bound.
    #[inline(always)]
    fn listed(&self, tag: u16, hash: u64) -> Option<usize> {
        find_word(&self.tags, tag).filter(|&at| self.hashes[at % LIST] == hash)
    }

    #[inline(always)]
    pub fn get(&self, tag: u16, hash: u64) -> Option<&V> {
        // The value then arrives together with the tags. Its user need not wait for the hash.
        prefetch(core::ptr::from_ref(self).wrapping_byte_add(64));
        match self.listed(tag, hash) {
            Some(at) => Some(&self.values[at % LIST]),
            None => self.subtable.as_ref()?.get(hash),
        }
    }

    #[inline(always)]
    pub fn listed_candidate(&self, tag: u16) -> Option<Option<&V>> {
        if self.subtable.is_some() {
            unlikely();
            return None;
        }
        prefetch(core::ptr::from_ref(self).wrapping_byte_add(80));
        Some(find_word(&self.tags, tag).map(|at| &self.values[at % LIST]))
    }

    #[inline]
    pub fn get_mut(&mut self, tag: u16, hash: u64) -> Option<&mut V> {
        match self.listed(tag, hash) {
            Some(at) => Some(&mut self.values[at % LIST]),
            None => self.subtable.as_mut()?.get_mut(hash),
        }
    }

    /// Appends to the list, unless that is full or has the tag.
    #[inline(always)]
    pub fn push(&mut self, tag: u16, entry: Entry<V>) -> bool {
        let fits = self.len < LIST && find_word(&self.tags, tag).is_none();
        if fits {
            self.append(tag, entry);
        }
        fits
    }

    /// Appends to a list that is not full and does not have the tag.
    #[inline(always)]
    pub fn append(&mut self, tag: u16, entry: Entry<V>) {
        let at = self.len % LIST;
        (self.tags[at], self.hashes[at], self.values[at]) = (tag, entry.hash, entry.value);
        self.len = at + 1;
    }

    /// Puts a new entry into the subtable, which may grow to `max_slots`.
    #[cold]
    pub fn spill(&mut self, entry: Entry<V>, max_slots: usize) -> Result<(), BuildError> {
        match &mut self.subtable {
            Some(subtable) => subtable.insert(entry, max_slots),
            None => {
                let mut subtable = Subtable::new();
                subtable.insert(entry, max_slots)?;
                self.subtable = Some(try_box(subtable)?);
                Ok(())
            }
        }
    }

    #[inline]
    pub fn remove(&mut self, tag: u16, hash: u64) -> Option<V> {
        if let Some(at) = self.listed(tag, hash) {
            let at = at % LIST;
            let value = self.values[at];
            self.len -= 1;
            let last = self.len % LIST;
            self.tags[at] = self.tags[last];
            self.hashes[at] = self.hashes[last];
            self.values[at] = self.values[last];
            self.tags[last] = 0;
            return Some(value);
        }
        let value = self.subtable.as_mut()?.remove(hash);
        self.subtable.take_if(|subtable| subtable.is_empty());
        value
    }

    /// The entries in the list.
    #[inline(always)]
    pub fn list(&self) -> impl Iterator<Item = Entry<V>> {
        let pairs = self.hashes.iter().zip(&self.values).take(self.len);
        pairs.map(|(&hash, &value)| Entry { hash, value })
    }

    /// The entries in the subtable.
    #[inline(always)]
    pub fn surplus(&self) -> impl Iterator<Item = Entry<V>> {
        self.subtable.iter().flat_map(|subtable| subtable.entries())
    }

    #[inline]
    pub fn for_each_value(&mut self, change: &mut impl FnMut(&mut V)) {
        self.values.iter_mut().take(self.len).for_each(&mut *change);
        if let Some(subtable) = &mut self.subtable {
            subtable.values_mut().for_each(change);
        }
    }

    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        let subtable = self.subtable.as_ref().map(|subtable| try_box(subtable.try_clone()?));
        Ok(Bucket { subtable: subtable.transpose()?, ..*self })
    }

    #[inline(always)]
    pub fn has_subtable(&self) -> bool {
        self.subtable.is_some()
    }

    #[inline]
    pub fn subtable_slots(&self) -> usize {
        self.subtable.as_ref().map_or(0, |subtable| subtable.slots())
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.subtable.as_ref().map_or(0, |subtable| subtable.bytes())
    }
}
