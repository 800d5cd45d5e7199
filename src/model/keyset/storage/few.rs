//! A short array of Keys, which is all that most metadata needs.

use super::order::Probe;
use crate::engine::code::FIRST;
use crate::engine::coded::Vacancy;
use crate::model::key::OwnedKey;
use crate::model::name::HashedName;
use core::num::NonZeroU8;

/// As many as leave the whole storage in 56 bytes, which `malloc` rounds to 64.
pub const FEW: usize = 5;

pub struct Few {
    /// The first `len` are there.
    keys: [Option<OwnedKey>; FEW],
    /// A byte of each Key's hash, which spares a miss reading any Key. It is not 0, and so leaves a
    /// value by which `Keys` tells its forms apart.
    tags: [NonZeroU8; FEW],
    len: u8,
}

#[inline(always)]
fn tag(hash: u64) -> NonZeroU8 {
    NonZeroU8::MIN | (hash >> 56) as u8
}

impl Default for Few {
    fn default() -> Self {
        Few { keys: [const { None }; FEW], tags: [NonZeroU8::MIN; FEW], len: 0 }
    }
}

impl Few {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&OwnedKey> {
        self.keys.get(position)?.as_ref()
    }

    #[inline(always)]
    pub fn get_mut(&mut self, position: usize) -> Option<&mut OwnedKey> {
        self.keys.get_mut(position)?.as_mut()
    }

    #[inline(always)]
    pub fn find(&self, name: &HashedName) -> Option<(usize, &OwnedKey)> {
        let mut tagged = (0..self.len().min(FEW)).filter(|&at| self.tags[at] == tag(name.hash));
        tagged.find_map(|at| Some((at, self.get(at).filter(|key| key.is_named(name))?)))
    }

    #[inline(always)]
    pub fn may_have(&self, name: &HashedName) -> bool {
        self.tags.iter().fold(false, |found, &own| found | (own == tag(name.hash)))
    }

    /// Where `probe` is or would go. It starts at the end, since Keys often come in order.
    #[inline(always)]
    pub fn search(&self, probe: &impl Probe) -> Result<usize, Vacancy> {
        let mut next_code = FIRST;
        for (position, key) in self.keys[..self.len()].iter().enumerate().rev() {
            let comparison = probe.compare(key.as_ref().expect("below the length"), 0);
            match comparison.order {
                0 => return Ok(position),
                ..0 => {
                    return Err(Vacancy {
                        position: position + 1,
                        code: comparison.code,
                        next_code,
                    });
                }
                _ => next_code = comparison.code,
            }
        }
        Err(Vacancy { position: 0, code: FIRST, next_code })
    }

    /// There must be room.
    #[inline(always)]
    pub fn insert(&mut self, position: usize, key: OwnedKey) {
        let end = self.len();
        (self.tags[end], self.keys[end]) = (tag(key.hash()), Some(key));
        (position..end).rev().for_each(|at| self.swap(at));
        self.len += 1;
    }

    pub fn remove(&mut self, position: usize) -> Option<OwnedKey> {
        let key = self.keys.get_mut(position)?.take()?;
        self.len -= 1;
        (position..self.len()).for_each(|at| self.swap(at));
        Some(key)
    }

    /// Swaps the Key at `position` with the next.
    #[inline(always)]
    fn swap(&mut self, position: usize) {
        self.keys.swap(position, position + 1);
        self.tags.swap(position, position + 1);
    }

    #[inline(always)]
    pub fn into_iter(self) -> impl Iterator<Item = OwnedKey> {
        self.keys.into_iter().flatten()
    }
}
