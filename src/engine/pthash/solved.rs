//! The function of one partition, before and after a preset has encoded it.

/// A partition before it is encoded.
pub struct Solved<'a> {
    pub keys: &'a [u64],
    pub seeds: &'a [u32],
    pub edges: &'a [[u16; 2]],
    pub slots: &'a [u16],
}

impl Solved<'_> {
    /// Each key, and whether it took its second candidate.
    pub fn choices(&self) -> impl Iterator<Item = (u64, bool)> {
        let choices = self.edges.iter().zip(self.slots).map(|(edge, &slot)| edge[0] != slot);
        self.keys.iter().copied().zip(choices)
    }
}

/// A partition that is encoded.
#[derive(Default)]
pub struct Partition {
    pub(super) bytes: Vec<u8>,
    pub(super) slots: Vec<u16>,
    pub(super) salt: u16,
    pub(super) starts: u16,
}

impl Partition {
    /// What to store, directly after the previous partition.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// For each hash, in the order given, its place inside the partition.
    pub fn slots(&self) -> &[u16] {
        &self.slots
    }
}
