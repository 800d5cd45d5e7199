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
//! - The lowest bits of a hash only shift its edge, so that [`SIBLINGS`] cost little more than one.
//!
//! The cells are reached without bounds checks. That saves a tenth of the time of a build, and a tenth of
//! the instructions of a cascading lookup.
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

/// How many hashes differ in their lowest bits alone. Their cells lie side by side.
pub const SIBLINGS: u64 = 8;

#[inline(always)]
fn fingerprint(hash: u64) -> u32 {
    (hash & !(SIBLINGS - 1)) as u32
}

/// One choice of hypergraph: the function from a hash to an edge.
#[derive(Clone, Copy)]
struct Graph {
    /// Odd, so that distinct hashes stay distinct.
    multiplier: u64,
    /// The number of places for an unshifted edge in each part. Not 0.
    places: u64,
    /// The number of vertices in each part: [`SIBLINGS`] more.
    part: usize,
}

impl Graph {
    /// The graph to try for `names <= MAX_NAMES` names after `attempt` failures.
    fn new(names: usize, attempt: u32) -> Self {
        // 1.35 vertices a name, as in the paper. The spare ones keep two names of a small set
        // from getting the same edge, and spare its peeling a third of the rounds.
        let places = names as u64 * 45 / 100 + 20 + (names as u64 / 8).min(80);
        Graph { multiplier: seed(attempt.into()) | 1, places, part: (places + SIBLINGS) as usize }
    }

    fn vertices(self) -> usize {
        3 * self.part
    }

    /// One vertex from each part. All are below `self.vertices()`.
    ///
    /// They are the first three digits, to the base `places`, of the remixed hash as a fraction.
    #[inline(always)]
    fn edge(self, hash: u64) -> [usize; 3] {
        let mut fraction = (hash & !(SIBLINGS - 1)).wrapping_mul(self.multiplier);
        let mut vertex = |part: usize| {
            let product = u128::from(fraction) * u128::from(self.places);
            fraction = product as u64;
            part * self.part + (product >> 64) as usize + (hash % SIBLINGS) as usize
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
        Some(self.number(hash)).filter(|&number| number < self.len as usize)
    }

    /// The position of `hash`, or else a random 32-bit number.
    #[inline(always)]
    pub fn number(&self, hash: u64) -> usize {
        let [a, b, c] = self.graph.edge(hash & !(SIBLINGS - 1));
        // SAFETY: every shift of an edge lies within the graph, and each vertex has a cell.
        let cell =
            |vertex| unsafe { *self.cells.as_ptr().add((hash % SIBLINGS) as usize).add(vertex) };
        (cell(a) ^ cell(b) ^ cell(c) ^ fingerprint(hash)) as usize
    }

    /// The lowest [`Opmphm::number`] of `hash` and the higher ones of its [`SIBLINGS`]. Which of them are there
    /// is as good as random, so one vector takes them all and nothing branches.
    #[inline(always)]
    pub fn lowest_number(&self, hash: u64) -> usize {
        let [a, b, c] = self.graph.edge(hash & !(SIBLINGS - 1));
        // SAFETY: every shift of an edge lies within the graph, and each vertex has a cell.
        let cells = |vertex| unsafe {
            &*self.cells.as_ptr().add(vertex).cast::<[u32; SIBLINGS as usize]>()
        };
        let ([a, b, c], mut lowest) = ([cells(a), cells(b), cells(c)], u32::MAX);
        for sibling in (hash % SIBLINGS) as usize..SIBLINGS as usize {
            lowest = lowest.min(a[sibling] ^ b[sibling] ^ c[sibling] ^ fingerprint(hash));
        }
        lowest as usize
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
