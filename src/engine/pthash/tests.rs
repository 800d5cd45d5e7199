//! The stages against naive models. `tests/pthash` tests whole functions.

use super::forest::Forest;
use super::mapping::{SKEW, candidates};
use super::ribbon::{Ribbon, Row};
use super::search::Search;
use crate::base::hash::seed;

/// For each slot, its component's number of slots less its number of edges.
fn spare_slots(slots: u16, edges: &[[u16; 2]]) -> Vec<isize> {
    let mut labels = Vec::from_iter(0..slots);
    for edge in edges {
        let [from, to] = edge.map(|end| labels[usize::from(end)]);
        labels.iter_mut().filter(|label| **label == from).for_each(|label| *label = to);
    }
    let mut spare = vec![0; slots.into()];
    labels.iter().for_each(|&label| spare[usize::from(label)] += 1);
    edges.iter().for_each(|edge| spare[usize::from(labels[usize::from(edge[0])])] -= 1);
    labels.iter().map(|&label| spare[usize::from(label)]).collect()
}

fn fits(slots: u16, placed: &[[u16; 2]], new: &[[u16; 2]]) -> bool {
    spare_slots(slots, &[placed, new].concat()).iter().all(|&spare| spare >= 0)
}

#[test]
fn the_forest_takes_what_fits_and_its_filter_is_exact() {
    let mut words = (0..).map(seed);
    let mut below = |limit: u16| (words.next().unwrap() % u64::from(limit)) as u16;
    let mut forest = Forest::default();
    for slots in (1..40).cycle().take(200) {
        forest.reset(slots).unwrap();
        let mut placed = Vec::new();
        for _ in 0..2 * slots {
            let bucket = Vec::from_iter((0..=below(4)).map(|_| [below(slots), below(slots)]));
            assert_eq!(forest.rejects(bucket[0]), !fits(slots, &placed, &bucket[..1]));
            let expected = fits(slots, &placed, &bucket);
            assert_eq!(forest.insert(bucket.iter().copied()), expected);
            if expected {
                placed.extend(bucket);
            }
        }
    }
}

#[test]
fn larger_buckets_go_first_and_each_gets_its_lowest_seed() {
    let mut search = Search::default();
    for len in 1..100u16 {
        let keys = Vec::from_iter((0..len).map(|i| seed(u64::from(len) << 32 | u64::from(i))));
        let buckets = len / 3 + 1;
        let mut homes = Vec::from_iter(keys.iter().map(|key| seed(*key) as u16 % buckets));
        homes.sort_unstable();
        search.order(buckets, homes.iter().map(|&home| home.into())).unwrap();
        assert!(search.run(&keys, 1 << 20).unwrap());

        let members = |bucket| keys.iter().zip(&homes).filter(move |(_, home)| **home == bucket);
        let mut order = Vec::from_iter(0..buckets);
        order.sort_by_key(|&bucket| members(bucket).count());
        let mut placed = Vec::new();
        for &bucket in order.iter().rev() {
            let edges = |s| Vec::from_iter(members(bucket).map(|(&k, _)| candidates(k, s, len)));
            let lowest = (0..).find(|&seed| fits(len, &placed, &edges(seed))).unwrap();
            assert_eq!(search.seeds[usize::from(bucket)], lowest, "{len} keys");
            placed.extend(edges(lowest));
        }
    }
}

#[test]
fn the_ribbon_is_solved_exactly_when_it_can_be() {
    const COLUMNS: usize = 9;
    let mut ribbon = Ribbon::<u32>::default();
    let mut outcomes = [0; 2];
    for round in 0..500 {
        let equations = (0..round % 12).map(|i| seed(round << 8 | i));
        let equations = equations.map(|w| ((w % 6) as usize, (w >> 8) as u32 % 16, w >> 63 == 1));
        let solves =
            |bits: u32| equations.clone().all(|(at, row, bit)| (bits >> at & row).parity() == bit);
        let solution = ribbon.solve(COLUMNS, equations.clone()).unwrap();
        match solution {
            Some(bits) => assert!(solves(bits.iter().rfold(0, |all, &b| all << 1 | u32::from(b)))),
            None => assert!(!(0..1 << COLUMNS).any(solves)),
        }
        outcomes[usize::from(solution.is_some())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn the_table_holds_the_cuckoo_phobic_function() {
    for (i, &entry) in SKEW.iter().enumerate() {
        let x = i as f64 / 32.0 - 1.0;
        let share = match i {
            ..=32 => 0.05 * (x + 1.0),
            64 => 1.0,
            _ => 0.05 + 0.95 * (x + (1.0 - x) * (1.0 - x).ln()),
        };
        assert_eq!(f64::from(entry), (share * 32768.0).round(), "entry {i}");
    }
}
