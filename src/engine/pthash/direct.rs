//! The directing step: each key takes one of its candidates, and no two take the same.
//!
//! The thesis inserts the keys into a cuckoo table, and finds that this scales worst of all its
//! steps. Here the trees are peeled from their leaves and the cycles that remain are walked once,
//! in linear time.

use super::reset;
use crate::base::memory::OutOfMemory;

/// No slot has this number.
const UNDECIDED: u16 = u16::MAX;

/// The undecided keys that have a slot as a candidate.
#[derive(Clone, Copy, Default)]
struct Claims {
    /// Modulo 2^16, which cannot make a false 1: no slot has more claims than keys plus one.
    count: u16,
    /// Their numbers, XORed.
    keys: u16,
}

impl Claims {
    fn change(&mut self, key: u16, by: i16) {
        self.count = self.count.wrapping_add_signed(by);
        self.keys ^= key;
    }
}

#[derive(Default)]
pub struct Director {
    claims: Vec<Claims>,
    leaves: Vec<u16>,
}

impl Director {
    /// Gives each key its slot. `edges` has no conflict, and as many edges as there are slots, so
    /// every component has exactly one cycle.
    pub fn run(&mut self, edges: &[[u16; 2]], slots: &mut Vec<u16>) -> Result<(), OutOfMemory> {
        reset(slots, edges.len(), UNDECIDED)?;
        reset(&mut self.claims, edges.len(), Claims::default())?;
        reset(&mut self.leaves, edges.len() + 1, 0)?;
        let (claims, leaves) = (&mut self.claims[..], &mut self.leaves[..]);
        let other_end = |key: u16, slot: u16| {
            let [a, b] = edges[usize::from(key)];
            a ^ b ^ slot
        };

        for (key, edge) in edges.iter().enumerate() {
            edge.iter().for_each(|&slot| claims[usize::from(slot)].change(key as u16, 1));
        }
        let (mut head, mut tail) = (0, 0);
        for (slot, claim) in claims.iter().enumerate() {
            leaves[tail] = slot as u16;
            tail += usize::from(claim.count == 1);
        }
        while head < tail {
            let leaf = leaves[head];
            head += 1;
            let key = claims[usize::from(leaf)].keys;
            slots[usize::from(key)] = leaf;
            leaves[tail] = other_end(key, leaf);
            let claim = &mut claims[usize::from(leaves[tail])];
            claim.change(key, -1);
            tail += usize::from(claim.count == 1);
        }

        for (first, &[start, _]) in edges.iter().enumerate() {
            let (mut key, mut slot) = (first as u16, start);
            while slots[usize::from(key)] == UNDECIDED {
                slots[usize::from(key)] = slot;
                if other_end(key, slot) == slot {
                    break;
                }
                key ^= claims[usize::from(slot)].keys;
                slot = other_end(key, slot);
            }
        }
        Ok(())
    }
}
