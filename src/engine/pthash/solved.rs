//! What the steps of a build hand to a preset's encoding.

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
