//! Merging sorted sources with a tree of losers.

use super::Order;
use crate::base::memory::try_from_fn;
use crate::base::select;
use crate::image::Result;

/// Items in order.
pub trait Source {
    /// The current item. It is empty before the first and after the last.
    fn item(&self) -> &[u8];

    fn advance(&mut self) -> Result<()>;
}

/// A source, with the rank of its current item.
#[derive(Clone, Copy)]
struct Player {
    rank: u64,
    source: usize,
}

impl Player {
    /// The next item of `source`.
    #[inline(always)]
    fn next<O: Order>(sources: &mut [impl Source], source: usize) -> Result<Self> {
        sources[source].advance()?;
        let item = sources[source].item();
        Ok(Player { rank: if item.is_empty() { u64::MAX } else { O::rank(item) }, source })
    }

    #[inline(always)]
    fn beats<O: Order>(self, other: Player, sources: &[impl Source]) -> bool {
        if self.rank != other.rank {
            return self.rank < other.rank;
        }
        let (own, theirs) = (sources[self.source].item(), sources[other.source].item());
        if own.is_empty() || theirs.is_empty() {
            return theirs.is_empty();
        }
        // Who wins is a toss-up, so no branch depends on it.
        (O::compare(own, theirs) as i8) < i8::from(self.source > other.source)
    }
}

/// Hands the items of all `sources` to `sink` in order. Of equal ones, a later source's come first.
pub fn merge<O: Order>(
    sources: &mut [impl Source],
    mut sink: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let count = sources.len();
    if count == 0 {
        return Ok(());
    }
    // Node `i` is the match between the winners of `2i` and `2i + 1`, and the sources are the nodes
    // from `count` on. First each node gets its winner, and then, from the root down, its loser.
    let mut tree = try_from_fn(2 * count, |_| Player { rank: 0, source: 0 })?;
    for source in 0..count {
        tree[count + source] = Player::next::<O>(sources, source)?;
    }
    for node in (1..count).rev() {
        tree[node] =
            tree[2 * node + usize::from(tree[2 * node + 1].beats::<O>(tree[2 * node], sources))];
    }
    let mut winner = tree[1];
    for node in 1..count {
        tree[node] = tree[2 * node + usize::from(tree[2 * node].source == tree[node].source)];
    }

    while let item @ [_, ..] = sources[winner.source].item() {
        sink(item)?;
        winner = Player::next::<O>(sources, winner.source)?;
        let mut node = (count + winner.source) / 2;
        while node > 0 {
            let rival = tree[node];
            let lost = rival.beats::<O>(winner, sources);
            (tree[node], winner) = (select(lost, winner, rival), select(lost, rival, winner));
            node /= 2;
        }
    }
    Ok(())
}
