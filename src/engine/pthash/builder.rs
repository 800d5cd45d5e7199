//! Runs the steps on one partition, again with another salt if one of them fails.

use super::direct::Director;
use super::forest::MAX_SLOTS;
use super::mapping::{key, skewed_bucket};
use super::ribbon::Ribbon;
use super::search::Search;
use super::solved::{Partition, Solved};
use super::{Directory, Preset, Shape, compact, fast, reset};
use crate::base::memory::{OutOfMemory, try_extend};
use crate::engine::BuildError;

/// The working memory of a build, kept from one partition to the next. It never affects the result.
#[derive(Default)]
pub struct Builder {
    keys: Vec<u64>,
    search: Search,
    director: Director,
    narrow: Ribbon<u32>,
    wide: Ribbon<u128>,
}

impl Builder {
    /// Allocates nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Builds the function of `hashes`, which are all those of one partition, strictly ascending.
    ///
    /// Fails with `NoSeed` if they are not, and with `NoSeed` or `TooLarge` if they are far from
    /// random.
    pub fn build(&mut self, shape: &Shape, hashes: &[u128]) -> Result<Partition, BuildError> {
        if hashes.len() > MAX_SLOTS {
            return Err(BuildError::TooLarge);
        }
        let [first, last] = [hashes.first(), hashes.last()].map(|h| Some(shape.partition_of(*h?)));
        if first != last || !hashes.is_sorted_by(|a, b| a < b) {
            return Err(BuildError::NoSeed);
        }
        let buckets = shape.buckets();
        let fractions = hashes.iter().map(|&hash| shape.fraction_of(hash));
        let even = fractions.clone().map(|fraction| fast::bucket(fraction, buckets));
        let skewed = fractions.map(|fraction| skewed_bucket(fraction, buckets) as usize);

        // No salt moves a key to another bucket. Where crowded buckets overload the fast preset's
        // ribbon, each equation too many halves the chance of a salt: hence that many salts.
        let (salts, seed_limit) = match shape.preset() {
            Preset::Compact => {
                self.search.order(buckets, skewed).map(|()| (64, compact::SEED_LIMIT))
            }
            Preset::Fast => {
                self.search.order(buckets, even.clone()).map(|()| (u16::MAX, fast::SEED_LIMIT))
            }
        }?;
        let mut partition = Partition::default();
        for salt in 0..salts {
            partition.salt = salt;
            reset(&mut self.keys, hashes.len(), 0)?;
            self.keys.iter_mut().zip(hashes).for_each(|(to, &hash)| *to = key(hash, salt));
            if self.search.run(&self.keys, seed_limit)?
                && self.encode(shape.preset(), even.clone(), &mut partition)?
            {
                return Ok(partition);
            }
        }
        Err(BuildError::NoSeed)
    }

    /// Directs the graph that the search found, and stores it. False if the ribbon fails.
    fn encode(
        &mut self,
        preset: Preset,
        even_buckets: impl Iterator<Item = usize>,
        partition: &mut Partition,
    ) -> Result<bool, OutOfMemory> {
        let Partition { bytes, slots, starts, .. } = partition;
        let Search { seeds, edges, .. } = &self.search;
        self.director.run(edges, slots)?;
        let solved = Solved { keys: &self.keys, seeds, edges, slots };
        Ok(match preset {
            Preset::Fast => fast::encode(&solved, even_buckets, &mut self.narrow, bytes)?,
            Preset::Compact => {
                compact::encode(&solved, &mut self.wide, bytes)?.map(|n| *starts = n).is_some()
            }
        })
    }
}

/// Builds the whole function of strictly ascending `hashes` in memory.
pub fn build(preset: Preset, mut hashes: &[u128]) -> Result<Vec<u8>, BuildError> {
    let shape = Shape::new(preset, hashes.len() as u64)?;
    let (mut builder, mut directory) = (Builder::new(), Directory::new(&shape)?);
    let mut section = Vec::new();
    for number in 0..shape.partitions() {
        let own;
        (own, hashes) = hashes.split_at(
            hashes.iter().take_while(|&&hash| shape.partition_of(hash) == number).count(),
        );
        let partition = builder.build(&shape, own)?;
        directory.push(&partition);
        try_extend(&mut section, partition.bytes())?;
    }
    if !hashes.is_empty() {
        return Err(BuildError::NoSeed);
    }
    try_extend(&mut section, &directory.finish())?;
    Ok(section)
}
