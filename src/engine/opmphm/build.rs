//! The mapping step (find an acyclic graph by peeling) and the assignment step.

use super::{Graph, MAX_NAMES, MAX_SEEDS, Opmphm};
use crate::base::memory::try_from_fn;
use crate::engine::BuildError;

impl Opmphm {
    /// Builds the map that sends `hashes[i]` to `i`.
    pub fn build(hashes: &[u64]) -> Result<Self, BuildError> {
        if hashes.len() > MAX_NAMES {
            return Err(BuildError::TooLarge);
        }
        for attempt in 0..MAX_SEEDS {
            let graph = Graph::new(hashes.len(), attempt);
            let mut cells = try_from_fn(graph.vertices(), |_| 0u32)?;
            let mut degrees = try_from_fn(graph.vertices(), |_| 0u8)?;
            let mut queue = try_from_fn(graph.vertices() + 1, |_| 0u32)?;
            if solve(graph, hashes, &mut cells, &mut degrees, &mut queue).is_some() {
                return Ok(Opmphm {
                    graph,
                    cells,
                    len: hashes.len() as u32,
                    seeds_tried: attempt + 1,
                });
            }
        }
        Err(BuildError::NoSeed)
    }
}

fn solve(
    graph: Graph,
    hashes: &[u64],
    cells: &mut [u32],
    degrees: &mut [u8],
    queue: &mut [u32],
) -> Option<()> {
    for (edge, &hash) in hashes.iter().enumerate() {
        for v in graph.edge(hash) {
            *cells.get_mut(v)? ^= edge as u32;
            let degree = degrees.get_mut(v)?;
            *degree = degree.checked_add(1)?;
        }
    }
    let mut tail = 0;
    for (v, &degree) in degrees.iter().enumerate() {
        *queue.get_mut(tail)? = v as u32;
        tail += usize::from(degree == 1);
    }
    let (mut head, mut peeled) = (0, 0);
    while head < tail {
        let leaf = *queue.get(head)? as usize;
        head += 1;
        if *degrees.get(leaf)? == 0 {
            continue;
        }
        let edge = *cells.get(leaf)?;
        for v in graph.edge(*hashes.get(edge as usize)?) {
            *cells.get_mut(v)? ^= edge;
            let degree = degrees.get_mut(v)?;
            *degree = degree.wrapping_sub(1);
            *queue.get_mut(tail)? = v as u32;
            tail += usize::from(*degree == 1);
        }
        *cells.get_mut(leaf)? = edge;
        *queue.get_mut(peeled)? = leaf as u32;
        peeled += 1;
    }
    if peeled != hashes.len() {
        return None;
    }
    for &leaf in queue.get(..peeled)?.iter().rev() {
        let hash = *hashes.get(*cells.get(leaf as usize)? as usize)?;
        let [a, b, c] = graph.edge(hash);
        *cells.get_mut(leaf as usize)? =
            *cells.get(a)? ^ *cells.get(b)? ^ *cells.get(c)? ^ hash as u32;
    }
    Some(())
}
