//! The mapping step (find an acyclic graph by peeling) and the assignment step.
//!
//! No adjacency lists are made. While a graph is peeled, a vertex's cell is the sum of the [`weight`]s
//! of its edges: its degree in the low bits, and above them the sum of the edges' numbers. So a vertex
//! of degree 1, a *leaf*, names its edge.
//!
//! Peeling takes the parts in turn. The leaves of one part have different edges, so a vector scan
//! finds them all and they can be removed in any order. With a queue of leaves each step would wait
//! for the one before it, which takes twice the time.

use super::{Graph, MAX_NAMES, MAX_SEEDS, Opmphm, fingerprint};
use crate::base::memory::{fill, try_from_fn, try_with_capacity};
use crate::base::pages::ask_for_huge_pages;
use crate::base::scan::{GROUP, matching_bytes};
use crate::engine::BuildError;

/// A random graph is peeled in some ten rounds. Crafted hashes could need one for each name.
const MAX_ROUNDS: usize = 100;

/// How many edges are worked out before any of their vertices is written. A processor that does not
/// let loads pass stores to unknown addresses, as in many virtual machines, then waits once for all.
const BATCH: usize = 4;

const DEGREE_BITS: u32 = u32::BITS - MAX_NAMES.ilog2();

#[inline(always)]
fn weight(edge: usize) -> u32 {
    (edge as u32) << DEGREE_BITS | 1
}

#[inline(always)]
fn edge_of(weight: u32) -> u32 {
    weight >> DEGREE_BITS
}

#[inline(always)]
fn degree(cell: u32) -> u8 {
    (cell % (1 << DEGREE_BITS)) as u8
}

/// A leaf and the weight of its edge.
#[derive(Clone, Copy, Default)]
struct Peeled {
    leaf: u32,
    weight: u32,
}

impl Opmphm {
    /// Builds the map that sends `hashes[i]` to `i`.
    pub fn build(hashes: &[u64]) -> Result<Self, BuildError> {
        if hashes.len() > MAX_NAMES {
            return Err(BuildError::TooLarge);
        }
        let vertices = Graph::new(hashes.len(), 0).vertices();
        let mut cells = try_with_capacity(vertices)?;
        ask_for_huge_pages(cells.spare_capacity_mut());
        fill(&mut cells, (0..vertices).map(|_| 0));
        let mut order = try_from_fn(hashes.len(), |_| Peeled::default())?;
        for attempt in 0..MAX_SEEDS {
            let graph = Graph::new(hashes.len(), attempt);
            if solve(graph, hashes, &mut cells, &mut order).is_some() {
                let len = hashes.len() as u32;
                return Ok(Opmphm { graph, cells, len, seeds_tried: attempt + 1 });
            }
            cells.fill(0);
        }
        Err(BuildError::NoSeed)
    }
}

/// One attempt. It and its steps give `None` if the graph turns out to be of no use.
fn solve(graph: Graph, hashes: &[u64], cells: &mut [u32], order: &mut [Peeled]) -> Option<()> {
    let mut solver = Solver { graph, hashes, cells: cells.get_mut(..graph.vertices())? };
    solver.add_edges()?;
    solver.peel(order)?;
    solver.assign(order)
}

struct Solver<'a> {
    graph: Graph,
    hashes: &'a [u64],
    /// One for each vertex of `graph`.
    cells: &'a mut [u32],
}

impl Solver<'_> {
    #[inline(always)]
    fn hash(&self, weight: u32) -> Option<u64> {
        self.hashes.get(edge_of(weight) as usize).copied()
    }

    /// For each of `edges`, a hash and a number, adds the number to the cells on that edge.
    #[inline(always)]
    fn add<const N: usize>(&mut self, edges: [(u64, u32); N]) {
        for (vertices, number) in edges.map(|(hash, number)| (self.graph.edge(hash), number)) {
            for vertex in vertices {
                // SAFETY: an edge lies within the graph, and each vertex has a cell.
                let cell = unsafe { self.cells.get_unchecked_mut(vertex) };
                *cell = cell.wrapping_add(number);
            }
        }
    }

    /// [`Solver::add`] for the `edge` of each of `items` and its position, a batch at a time.
    #[inline(always)]
    fn add_all<T>(&mut self, items: &[T], edge: impl Fn(usize, &T) -> (u64, u32)) {
        let (mut rest, mut done) = (items, 0);
        while let Some((batch, later)) = rest.split_first_chunk::<BATCH>() {
            self.add::<BATCH>(core::array::from_fn(|i| edge(done + i, &batch[i])));
            (rest, done) = (later, done + BATCH);
        }
        rest.iter().zip(done..).for_each(|(item, at)| self.add([edge(at, item)]));
    }

    /// Fails if a degree outgrows its bits, which takes crafted hashes.
    #[inline(never)]
    fn add_edges(&mut self) -> Option<()> {
        self.add_all(self.hashes, |edge, &hash| (hash, weight(edge)));
        let degrees: u32 = self.cells.iter().map(|&cell| u32::from(degree(cell))).sum();
        (degrees as usize == 3 * self.hashes.len()).then_some(())
    }

    /// Removes the edges of leaves until none is left, and fills `order` with them.
    fn peel(&mut self, order: &mut [Peeled]) -> Option<()> {
        let mut peeled = 0;
        for _ in 0..MAX_ROUNDS {
            let before = peeled;
            for part in 0..3 {
                let rest = order.get_mut(peeled..)?;
                let found = self.find_leaves(part, rest)?;
                self.remove(rest.get(..found)?);
                peeled += found;
            }
            if peeled == before || peeled == order.len() {
                break;
            }
        }
        (peeled == order.len()).then_some(())
    }

    /// Writes the leaves of a part to the front of `leaves`, and returns their number.
    #[inline(never)]
    fn find_leaves(&self, part: usize, leaves: &mut [Peeled]) -> Option<usize> {
        let size = self.graph.part;
        let (mut start, end, mut found) = (part * size, (part + 1) * size, 0);
        while start < end {
            // The last group of the last part starts early, so as to end with the cells.
            let from = start.min(self.cells.len().checked_sub(GROUP)?);
            let group: &[u32; GROUP] = self.cells.get(from..)?.first_chunk()?;
            let mut lanes =
                matching_bytes(&core::array::from_fn(|i| degree(group[i])), 1) >> (start - from);
            lanes &= u64::MAX >> GROUP.saturating_sub(end - start);
            while lanes != 0 {
                let leaf = start + lanes.trailing_zeros() as usize;
                *leaves.get_mut(found)? =
                    Peeled { leaf: leaf as u32, weight: *self.cells.get(leaf)? };
                found += 1;
                lanes &= lanes - 1;
            }
            start += GROUP;
        }
        Some(found)
    }

    #[inline(never)]
    fn remove(&mut self, leaves: &[Peeled]) {
        let hashes = self.hashes;
        self.add_all(leaves, |_, leaf| {
            let hash = hashes.get(edge_of(leaf.weight) as usize).copied();
            (hash.unwrap_or_default(), leaf.weight.wrapping_neg())
        });
    }

    /// All cells are 0 now. In the reverse order of peeling, no edge's leaf has been used before.
    #[inline(never)]
    fn assign(&mut self, order: &[Peeled]) -> Option<()> {
        for &Peeled { leaf, weight } in order.iter().rev() {
            let hash = self.hash(weight)?;
            // SAFETY: an edge lies within the graph, and each vertex has a cell.
            let [a, b, c] = self.graph.edge(hash).map(|v| unsafe { *self.cells.get_unchecked(v) });
            *self.cells.get_mut(leaf as usize)? = a ^ b ^ c ^ fingerprint(hash) ^ edge_of(weight);
        }
        Some(())
    }
}
