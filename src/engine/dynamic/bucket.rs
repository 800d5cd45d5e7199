//! The buckets of the main table. Each has a [`List`], the hashes of its entries, and a subtable for
//! what does not fit there. The lists have an array of their own, so that lookups touch few pages.

use super::list::{LIST, List, Print};
use super::{Entry, subtable::Subtable};
use crate::base::memory::{OutOfMemory, try_box};
use crate::base::rows::Rows;
use crate::engine::BuildError;
use alloc::boxed::Box;
use core::ops::Deref;

/// The part of a bucket that most lookups do without.
#[derive(Default)]
#[repr(align(64))]
pub struct Rest<V> {
    /// Of the entries in the list.
    pub hashes: [u64; LIST],
    /// Never empty.
    pub subtable: Option<Box<Subtable<V>>>,
}

/// References to both parts of a bucket.
pub struct Bucket<L, R> {
    pub list: L,
    pub rest: R,
}

pub type BucketRef<'a, V> = Bucket<&'a List<V>, &'a Rest<V>>;
pub type BucketMut<'a, V> = Bucket<&'a mut List<V>, &'a mut Rest<V>>;

#[derive(Default)]
pub struct Buckets<V>(Rows<List<V>, Rest<V>>);

impl<V: Copy + Default> Buckets<V> {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.0.get().0.len()
    }

    /// Appends empty buckets until there are `count`. A failure changes nothing.
    #[inline(never)]
    pub fn grow(&mut self, count: usize) -> Result<(), OutOfMemory> {
        self.0.grow(count)
    }

    #[inline(always)]
    pub fn get(&self, at: usize) -> Option<BucketRef<'_, V>> {
        let (lists, rests) = self.0.get();
        Some(Bucket { list: lists.get(at)?, rest: rests.get(at)? })
    }

    #[inline(always)]
    pub fn get_mut(&mut self, at: usize) -> Option<BucketMut<'_, V>> {
        let (lists, rests) = self.0.get_mut();
        Some(Bucket { list: lists.get_mut(at)?, rest: rests.get_mut(at)? })
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = BucketRef<'_, V>> + Clone {
        let (lists, rests) = self.0.get();
        lists.iter().zip(rests).map(|(list, rest)| Bucket { list, rest })
    }

    #[inline(always)]
    pub fn iter_mut(&mut self) -> impl Iterator<Item = BucketMut<'_, V>> {
        let (lists, rests) = self.0.get_mut();
        lists.iter_mut().zip(rests).map(|(list, rest)| Bucket { list, rest })
    }

    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        let mut copy = Buckets::default();
        copy.grow(self.count())?;
        for (copy, Bucket { list, rest }) in copy.iter_mut().zip(self.iter()) {
            let subtable = rest.subtable.as_ref().map(|subtable| try_box(subtable.try_clone()?));
            (*copy.list, *copy.rest) = (*list, Rest { subtable: subtable.transpose()?, ..*rest });
        }
        Ok(copy)
    }

    pub fn bytes(&self) -> usize {
        let subtables = self.iter().flat_map(|bucket| &bucket.rest.subtable);
        self.0.bytes() + subtables.map(|subtable| subtable.bytes()).sum::<usize>()
    }
}

impl<V: Copy, L: Deref<Target = List<V>>, R: Deref<Target = Rest<V>>> Bucket<L, R> {
    /// Where in the list `hash` is.
    #[inline(always)]
    fn listed(&self, print: Print, hash: u64) -> Option<usize> {
        self.list.find(print).filter(|&at| self.rest.hashes.get(at) == Some(&hash))
    }

    #[inline]
    pub fn subtable_slots(&self) -> usize {
        self.rest.subtable.as_ref().map_or(0, |subtable| subtable.slots())
    }
}

impl<'a, V: Copy> BucketRef<'a, V> {
    #[inline(always)]
    pub fn get(&self, print: Print, hash: u64) -> Option<&'a V> {
        match self.listed(print, hash) {
            Some(at) => self.list.values.get(at),
            None => self.rest.subtable.as_ref()?.get(hash),
        }
    }

    /// The entries in the list.
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = Entry<V>> {
        let places = self.rest.hashes.iter().zip(&self.list.values).zip(self.list.taken());
        places.filter_map(|((&hash, &value), is_taken)| is_taken.then_some(Entry { hash, value }))
    }

    /// The entries in the subtable.
    #[inline(always)]
    pub fn surplus(&self) -> impl Iterator<Item = Entry<V>> {
        self.rest.subtable.iter().flat_map(|subtable| subtable.entries())
    }
}

impl<'a, V: Copy> BucketMut<'a, V> {
    #[inline]
    pub fn into_value(self, print: Print, hash: u64) -> Option<&'a mut V> {
        match self.listed(print, hash) {
            Some(at) => self.list.values.get_mut(at),
            None => self.rest.subtable.as_mut()?.get_mut(hash),
        }
    }

    /// Adds to the list, unless that is full or has the tag.
    #[inline(always)]
    pub fn push(&mut self, print: Print, entry: Entry<V>) -> bool {
        self.list.vacancy(print).map(|at| self.put(at, print, entry)).is_some()
    }

    /// Fills a vacant place in a list that does not have the tag.
    #[inline(always)]
    pub fn put(&mut self, at: usize, print: Print, entry: Entry<V>) {
        self.list.put(at, print, entry.value);
        self.rest.hashes.get_mut(at).into_iter().for_each(|hash| *hash = entry.hash);
    }

    /// Adds a new entry. `slots` is the size of all subtables together, which may grow to `limit`.
    #[inline(always)]
    pub fn add(
        &mut self,
        print: Print,
        entry: Entry<V>,
        slots: &mut usize,
        limit: usize,
    ) -> Result<(), BuildError> {
        if !self.push(print, entry) {
            let others = *slots - self.subtable_slots();
            self.spill(entry, limit.saturating_sub(others))?;
            *slots = others + self.subtable_slots();
        }
        Ok(())
    }

    /// Puts a new entry into the subtable, which may grow to `max_slots`.
    #[cold]
    fn spill(&mut self, entry: Entry<V>, max_slots: usize) -> Result<(), BuildError> {
        if let Some(subtable) = &mut self.rest.subtable {
            return subtable.insert(entry, max_slots);
        }
        let mut subtable = Subtable::new();
        subtable.insert(entry, max_slots)?;
        self.rest.subtable = Some(try_box(subtable)?);
        self.list.set_crowded(true);
        Ok(())
    }

    #[inline(always)]
    pub fn remove_listed(&mut self, print: Print, hash: u64) -> Option<V> {
        let at = self.listed(print, hash)?;
        self.list.vacate(at);
        self.list.values.get(at).copied()
    }

    pub fn remove_surplus(&mut self, hash: u64) -> Option<V> {
        let value = self.rest.subtable.as_mut()?.remove(hash);
        self.rest.subtable.take_if(|subtable| subtable.is_empty());
        self.list.set_crowded(self.rest.subtable.is_some());
        value
    }

    #[inline]
    pub fn for_each_value(&mut self, change: &mut impl FnMut(&mut V)) {
        let places = self.list.taken().zip(&mut self.list.values);
        places.filter(|&(is_taken, _)| is_taken).for_each(|(_, value)| change(value));
        if let Some(subtable) = &mut self.rest.subtable {
            subtable.values_mut().for_each(change);
        }
    }
}
