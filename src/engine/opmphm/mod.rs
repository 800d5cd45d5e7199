//! The order-preserving minimal perfect hash map: from a name's hash to its sorted position.
//!
//! Each name is an edge of a random 3-partite hypergraph. If the graph is acyclic, its vertices can
//! be given values such that the three on each edge combine to that name's position.
//!
//! Follows Micheli, "Alteration Predictive Hybrid Search" (2018), section 4.5, with these
//! departures:
//!
//! - A name is hashed once, and each seed only remixes that hash. A build never reads a name.
//! - There are always three parts. Small sets get spare vertices where the paper adds parts.
//! - Values combine by XOR, not by a sum modulo n, and the hash is XORed in too. The bits that a
//!   position does not need thus act as a fingerprint: for an absent name the result is a random
//!   32-bit number, which is seldom a position.
#![allow(unsafe_code)]

mod build;
#[cfg(test)]
mod tests;

use crate::base::hash::seed;
use crate::base::prefetch::prefetch;
use alloc::vec::Vec;

/// The most names that one map holds. A build needs the other bits of a cell for a degree.
pub const MAX_NAMES: usize = 1 << 26;

/// How many seeds a build tries before it gives up.
pub const MAX_SEEDS: u32 = 10;

/// One choice of hypergraph: the function from a hash to an edge.
#[derive(Clone, Copy)]
struct Graph {
    /// Odd, so that distinct hashes stay distinct.
    multiplier: u64,
    /// The number of vertices in each part. Not 0, and thrice it fits a `u32`.
    part: u32,
}

impl Graph {
    /// The graph to try for `names <= MAX_NAMES` names after `attempt` failures.
    fn new(names: usize, attempt: u32) -> Self {
        // 1.35 vertices a name, as in the paper. The spare ones keep two names of a small set
        // from getting the same edge.
        let part = (names as u64 * 45 / 100) as u32 + 24;
        Graph { multiplier: seed(attempt.into()) | 1, part }
    }

    fn vertices(self) -> usize {
        3 * self.part as usize
    }

    /// One vertex from each part. All are below `self.vertices()`.
    ///
    /// They are the first three digits, to the base `part`, of the remixed hash as a fraction.
    #[inline(always)]
    fn edge(self, hash: u64) -> [usize; 3] {
        let mut fraction = hash.wrapping_mul(self.multiplier);
        let mut vertex = |part: usize| {
            let product = u128::from(fraction) * u128::from(self.part);
            fraction = product as u64;
            part * self.part as usize + (product >> 64) as usize
        };
        [vertex(0), vertex(1), vertex(2)]
    }
}

/// Maps each of the hashes that it was built from to its position.
pub struct Opmphm {
    graph: Graph,
    /// One for each vertex of `graph`.
    cells: Vec<u32>,
    len: u32,
    seeds_tried: u32,
}

impl Opmphm {
    /// The position of `hash`. For one that the map was not built from, this is `None`, or any
    /// position with a probability of n / 2^32.
    #[inline(always)]
    pub fn get(&self, hash: u64) -> Option<usize> {
        // SAFETY: an edge lies within the graph, and `build` makes a cell for each vertex.
        let [a, b, c] = self.graph.edge(hash).map(|v| unsafe { *self.cells.get_unchecked(v) });
        let position = a ^ b ^ c ^ hash as u32;
        (position < self.len).then_some(position as usize)
    }

    /// Starts loading the three cells that [`get`](Self::get) reads.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        for vertex in self.graph.edge(hash) {
            prefetch(self.cells.as_ptr().wrapping_add(vertex));
        }
    }

    /// The heap memory that the map occupies.
    pub fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice())
    }

    /// How many graphs the build constructed, the last being acyclic.
    pub fn seeds_tried(&self) -> u32 {
        self.seeds_tried
    }
}
