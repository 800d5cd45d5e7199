//! The settings that a program puts above all layers.

use super::{Error, Result};
use crate::base::memory::{OutOfMemory, try_concat, try_from_fn, try_push};
use crate::base::sort::HeapSort;
use crate::engine::dynamic::Dynamic;
use crate::text::{Limit, MAX_SIZE, name};
use xxhash_rust::xxh3::xxh3_64;

pub struct Override {
    pub name: Vec<u8>,
    pub value: Vec<u8>,
}

#[derive(Default)]
pub struct Overrides {
    all: Vec<Override>,
    /// From the hash of a name to its position.
    index: Dynamic<u32>,
    /// Some name could not be entered, so one that the index lacks may be there all the same.
    is_incomplete: bool,
}

impl Overrides {
    fn position(&self, name: &[u8]) -> Option<usize> {
        let proposed = self.index.get(xxh3_64(name)).map(|at| at as usize);
        let scan = || self.all.iter().position(|it| it.name == name);
        proposed
            .filter(|&at| self.all[at].name == name)
            .or_else(|| self.is_incomplete.then(scan)?)
    }

    pub fn set(&mut self, name: &[u8], value: &[u8], separator: u8) -> Result<()> {
        name::check(name, separator).map_err(Error::Limit)?;
        if value.len() > MAX_SIZE {
            return Err(Error::Limit(Limit::Expansion));
        }
        let value = try_concat(&[value])?;
        if let Some(at) = self.position(name) {
            self.all[at].value = value;
        } else {
            try_push(&mut self.all, Override { name: try_concat(&[name])?, value })?;
            self.is_incomplete |=
                !matches!(self.index.insert(xxh3_64(name), self.all.len() as u32 - 1), Ok(None));
        }
        Ok(())
    }

    pub fn unset(&mut self, name: &[u8]) {
        let Some(at) = self.position(name) else { return };
        if self.index.get(xxh3_64(name)) == Some(at as u32) {
            self.index.remove(xxh3_64(name));
        }
        self.all.swap_remove(at);
        let moved = self.all.get(at).and_then(|moved| self.index.get_mut(xxh3_64(&moved.name)));
        moved
            .into_iter()
            .filter(|it| **it as usize == self.all.len())
            .for_each(|it| *it = at as u32);
    }

    /// All of them in the order of their names, so that the order of the calls makes no difference.
    pub fn sorted(&self) -> Result<Vec<&Override>, OutOfMemory> {
        let mut sorted = try_from_fn(self.all.len(), |at| &self.all[at])?;
        sorted.heap_sort_by_key(|it| &it.name);
        Ok(sorted)
    }
}
