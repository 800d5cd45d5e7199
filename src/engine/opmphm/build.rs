//! The mapping step (find an acyclic graph by peeling) and the assignment step.
//!
//! No adjacency lists are made. While a graph is peeled, a vertex's cell is the XOR of the numbers of
//! its edges, so a vertex of degree 1, a *leaf*, names its edge.
//!
//! Peeling takes the parts in turn. The leaves of one part have different edges, so a vector scan
//! finds them all and they can be removed in any order. With a queue of leaves each step would wait
//! for the one before it, which takes twice the time.

use super::{Graph, MAX_NAMES, MAX_SEEDS, Opmphm};
use crate::base::memory::try_from_fn;
use crate::base::scan::{GROUP, matching_bytes};
use crate::engine::BuildError;

/// A random graph is peeled in some ten rounds. Crafted hashes could need one for each name.
const MAX_ROUNDS: usize = 100;

/// How many edges are worked out before any of their vertices is written. A processor that does not
/// let loads pass stores to unknown addresses, as in many virtual machines, then waits once for all.
const BATCH: usize = 4;

/// A leaf and its edge.
#[derive(Clone, Copy, Default)]
struct Peeled {
    leaf: u32,
    edge: u32,
}

impl Opmphm {
    /// Builds the map that sends `hashes[i]` to `i`.
    pub fn build(hashes: &[u64]) -> Result<Self, BuildError> {
        if hashes.len() > MAX_NAMES {
            return Err(BuildError::TooLarge);
        }
        let vertices = Graph::new(hashes.len(), 0).vertices();
        let mut cells = try_from_fn(vertices, |_| 0)?;
        let mut degrees = try_from_fn(vertices + GROUP, |_| 0)?;
        let mut order = try_from_fn(hashes.len(), |_| Peeled::default())?;
        for attempt in 0..MAX_SEEDS {
            let graph = Graph::new(hashes.len(), attempt);
            if solve(graph, hashes, &mut cells, &mut degrees, &mut order).is_some() {
                let len = hashes.len() as u32;
                return Ok(Opmphm { graph, cells, len, seeds_tried: attempt + 1 });
            }
            cells.fill(0);
            degrees.fill(0);
        }
        Err(BuildError::NoSeed)
    }
}

/// One attempt. It and its steps give `None` if the graph turns out to be of no use.
fn solve(
    graph: Graph,
    hashes: &[u64],
    cells: &mut [u32],
    degrees: &mut [u8],
    order: &mut [Peeled],
) -> Option<()> {
    let fits = cells.len() >= graph.vertices() && degrees.len() >= graph.vertices();
    let mut solver = fits.then_some(Solver { graph, hashes, cells, degrees })?;
    solver.add_edges()?;
    solver.peel(order)?;
    solver.assign(order)
}

struct Solver<'a> {
    graph: Graph,
    hashes: &'a [u64],
    /// At least one for each vertex of `graph`.
    cells: &'a mut [u32],
    /// The same, and a spare group for the scan to run into.
    degrees: &'a mut [u8],
}

impl Solver<'_> {
    #[inline(always)]
    fn hash(&self, edge: u32) -> Option<u64> {
        self.hashes.get(edge as usize).copied()
    }

    /// Adds `edges` to the graph, or takes them out, and changes the degrees by `change`.
    #[inline(always)]
    fn toggle_batch<const N: usize>(&mut self, edges: [u32; N], change: i8) -> Option<()> {
        let mut vertices = [[0; 3]; N];
        for (vertices, edge) in vertices.iter_mut().zip(edges) {
            *vertices = self.graph.edge(self.hash(edge)?);
        }
        for (vertices, edge) in vertices.into_iter().zip(edges) {
            for vertex in vertices {
                // SAFETY: an edge lies within the graph, and each vertex has a cell and a degree.
                let (cell, degree) = unsafe {
                    (self.cells.get_unchecked_mut(vertex), self.degrees.get_unchecked_mut(vertex))
                };
                (*cell, *degree) = (*cell ^ edge, degree.wrapping_add_signed(change));
            }
        }
        Some(())
    }

    /// [`Solver::toggle_batch`] for `edge(0)` to `edge(count - 1)`.
    #[inline(always)]
    fn toggle(&mut self, count: usize, edge: impl Fn(usize) -> u32, change: i8) -> Option<()> {
        for batch in 0..count / BATCH {
            self.toggle_batch::<BATCH>(core::array::from_fn(|i| edge(batch * BATCH + i)), change)?;
        }
        (count - count % BATCH..count).try_for_each(|i| self.toggle_batch([edge(i)], change))
    }

    /// Fails if a degree outgrows its byte, which takes crafted hashes.
    #[inline(never)]
    fn add_edges(&mut self) -> Option<()> {
        self.toggle(self.hashes.len(), |edge| edge as u32, 1)?;
        let degrees: u32 = self.degrees.iter().map(|&degree| u32::from(degree)).sum();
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
                self.remove(rest.get(..found)?)?;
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
        let size = self.graph.part as usize;
        let (mut start, end, mut found) = (part * size, (part + 1) * size, 0);
        while start < end {
            let mut lanes = matching_bytes(self.degrees.get(start..)?.first_chunk()?, 1);
            lanes &= u64::MAX >> GROUP.saturating_sub(end - start);
            while lanes != 0 {
                let leaf = start + lanes.trailing_zeros() as usize;
                *leaves.get_mut(found)? = Peeled { leaf: leaf as u32, edge: *self.cells.get(leaf)? };
                found += 1;
                lanes &= lanes - 1;
            }
            start += GROUP;
        }
        Some(found)
    }

    #[inline(never)]
    fn remove(&mut self, leaves: &[Peeled]) -> Option<()> {
        self.toggle(leaves.len(), |i| leaves.get(i).map_or(0, |peeled| peeled.edge), -1)
    }

    /// All cells are 0 now. In the reverse order of peeling, no edge's leaf has been used before.
    #[inline(never)]
    fn assign(&mut self, order: &[Peeled]) -> Option<()> {
        for &Peeled { leaf, edge } in order.iter().rev() {
            let hash = self.hash(edge)?;
            // SAFETY: an edge lies within the graph, and each vertex has a cell.
            let [a, b, c] = self.graph.edge(hash).map(|v| unsafe { *self.cells.get_unchecked(v) });
            *self.cells.get_mut(leaf as usize)? = a ^ b ^ c ^ hash as u32 ^ edge;
        }
        Some(())
    }
}
