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
use alloc::vec::Vec;

/// A random graph is peeled in some ten rounds. Crafted hashes could need one for each name.
const MAX_ROUNDS: usize = 100;

const DEGREE_BITS: u32 = u32::BITS - MAX_NAMES.ilog2();

#[inline(always)]
fn weight(edge: usize) -> u32 {
    (edge as u32) << DEGREE_BITS | 1
}

#[inline(always)]
fn edge_of(weight: u32) -> usize {
    (weight >> DEGREE_BITS) as usize
}

#[inline(always)]
fn degree(cell: u32) -> u8 {
    (cell % (1 << DEGREE_BITS)) as u8
}

/// Up to this many names, their edges stay in the cache, and are worked out once for the three passes.
/// The library without `std` spares itself that copy of the code.
const MAX_STORED_EDGES: usize = if cfg!(test) { 500 } else { 1 << 12 };

/// How many edges are worked out before any of their vertices is written. A processor that does not let
/// loads pass stores to unknown addresses, as in many virtual machines, then waits once for all.
const BATCH: usize = 4;

#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Edge {
    vertices: [u32; 3],
    /// What their cells are to give.
    value: u32,
}

impl Edge {
    #[inline(always)]
    fn new(graph: Graph, position: usize, hash: u64) -> Edge {
        let [a, b, c] = graph.edge(hash);
        Edge {
            vertices: [a as u32, b as u32, c as u32],
            value: fingerprint(hash) ^ position as u32,
        }
    }
}

/// A leaf and the weight of its edge.
#[derive(Clone, Copy)]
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
        let mut order = try_with_capacity(hashes.len())?;
        for attempt in 0..MAX_SEEDS {
            let (graph, cells_now) = (Graph::new(hashes.len(), attempt), cells.as_mut_slice());
            let solved = if cfg!(feature = "std") && hashes.len() <= MAX_STORED_EDGES {
                let edges = try_from_fn(hashes.len(), |at| Edge::new(graph, at, hashes[at]))?;
                Solver::<_, _, 1> { items: &edges, edge: |_, &edge: &Edge| edge, cells: cells_now }
                    .solve(&mut order)
            } else {
                let edge = |at, &hash: &u64| Edge::new(graph, at, hash);
                Solver::<_, _, BATCH> { items: hashes, edge, cells: cells_now }.solve(&mut order)
            };
            if solved.is_some() {
                let len = hashes.len() as u32;
                return Ok(Opmphm { graph, cells, len, seeds_tried: attempt + 1 });
            }
            cells.fill(0);
        }
        Err(BuildError::NoSeed)
    }
}

/// It fetches `N` edges at a time.
struct Solver<'a, T, E, const N: usize> {
    /// One for each name.
    items: &'a [T],
    /// The edge of the name with this position and item.
    edge: E,
    /// One for each vertex of the edges' graph.
    cells: &'a mut [u32],
}

impl<T, E: Fn(usize, &T) -> Edge, const N: usize> Solver<'_, T, E, N> {
    /// One attempt. It and its steps give `None` if the graph turns out to be of no use.
    fn solve(&mut self, order: &mut Vec<Peeled>) -> Option<()> {
        self.add_edges()?;
        self.peel(order)?;
        self.assign(order)
    }

    #[inline(always)]
    fn edge(&self, number: usize) -> Option<Edge> {
        Some((self.edge)(number, self.items.get(number)?))
    }

    /// Adds the weights of `count` edges, the i-th being `weight(i)`, to their cells, or takes them off.
    #[inline(always)]
    fn apply<const ADDS: bool>(
        &mut self,
        count: usize,
        weight: impl Fn(usize) -> u32,
    ) -> Option<()> {
        let whole = count - count % N;
        (0..whole / N).try_for_each(|batch| {
            self.apply_batch::<ADDS, N>(core::array::from_fn(|i| weight(batch * N + i)))
        })?;
        (whole..count).try_for_each(|at| self.apply_batch::<ADDS, 1>([weight(at)]))
    }

    #[inline(always)]
    fn apply_batch<const ADDS: bool, const M: usize>(&mut self, weights: [u32; M]) -> Option<()> {
        let mut edges = [Edge::default(); M];
        for (edge, weight) in edges.iter_mut().zip(weights) {
            *edge = self.edge(edge_of(weight))?;
        }
        for (edge, weight) in edges.into_iter().zip(weights) {
            let mut update = |vertex: u32| {
                // SAFETY: an edge lies within the graph, and each vertex has a cell.
                let cell = unsafe { self.cells.get_unchecked_mut(vertex as usize) };
                *cell = if ADDS { cell.wrapping_add(weight) } else { cell.wrapping_sub(weight) };
            };
            let [a, b, c] = edge.vertices;
            update(a);
            update(b);
            update(c);
        }
        Some(())
    }

    /// Fails if a degree outgrows its bits, which takes crafted hashes.
    #[inline(never)]
    fn add_edges(&mut self) -> Option<()> {
        self.apply::<true>(self.items.len(), weight)?;
        let degrees: u32 = self.cells.iter().map(|&cell| u32::from(degree(cell))).sum();
        (degrees as usize == 3 * self.items.len()).then_some(())
    }

    /// Removes the edges of leaves until none is left, and fills `order` with them.
    fn peel(&mut self, order: &mut Vec<Peeled>) -> Option<()> {
        order.clear();
        for _ in 0..MAX_ROUNDS {
            let before = order.len();
            for part in 0..3 {
                let peeled = order.len();
                find_leaves(self.cells, part, order)?;
                self.remove(order.get(peeled..)?)?;
            }
            if order.len() == before || order.len() == self.items.len() {
                break;
            }
        }
        (order.len() == self.items.len()).then_some(())
    }

    #[inline(never)]
    fn remove(&mut self, leaves: &[Peeled]) -> Option<()> {
        self.apply::<false>(leaves.len(), |at| leaves.get(at).map_or(0, |leaf| leaf.weight))
    }

    /// All cells are 0 now. In the reverse order of peeling, no edge's leaf has been used before.
    #[inline(never)]
    fn assign(&mut self, order: &[Peeled]) -> Option<()> {
        for &Peeled { leaf, weight } in order.iter().rev() {
            let Edge { vertices: [a, b, c], value } = self.edge(edge_of(weight))?;
            // SAFETY: an edge lies within the graph, and each vertex has a cell.
            let cell = |vertex: u32| unsafe { *self.cells.get_unchecked(vertex as usize) };
            *self.cells.get_mut(leaf as usize)? = cell(a) ^ cell(b) ^ cell(c) ^ value;
        }
        Some(())
    }
}

/// Appends the leaves of a part to `order`.
#[inline(never)]
fn find_leaves(cells: &[u32], part: usize, order: &mut Vec<Peeled>) -> Option<()> {
    let size = cells.len() / 3;
    let (mut start, end, mut found) = (part * size, (part + 1) * size, 0);
    let leaves = order.spare_capacity_mut();
    while start < end {
        // The last group of the last part starts early, so as to end with the cells.
        let from = start.min(cells.len().checked_sub(GROUP)?);
        let group: &[u32; GROUP] = cells.get(from..)?.first_chunk()?;
        let mut lanes = matching_bytes(&core::array::from_fn(|i| degree(group[i])), 1);
        lanes &= u64::MAX << (start - from) & u64::MAX >> GROUP.saturating_sub(end - from);
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize % GROUP;
            leaves
                .get_mut(found)?
                .write(Peeled { leaf: (from + lane) as u32, weight: group[lane] });
            found += 1;
            lanes &= lanes - 1;
        }
        start += GROUP;
    }
    // SAFETY: that many were written, in a row, at the start of the spare capacity.
    unsafe { order.set_len(order.len() + found) };
    Some(())
}
