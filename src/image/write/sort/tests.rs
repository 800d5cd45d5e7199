use super::*;
use crate::base::hash::seed;
use crate::image::system::Destination;

/// A size, two bytes that give the order, and filler.
struct ByPair;

impl Order for ByPair {
    fn size(item: &[u8]) -> Option<usize> {
        item.first().map(|&size| size.into())
    }

    /// Some items have the rank that stands for the end of a source.
    fn rank(item: &[u8]) -> u64 {
        u64::MAX - 0xff + u64::from(item[1])
    }

    fn compare(a: &[u8], b: &[u8]) -> Ordering {
        a[1..3].cmp(&b[1..3])
    }
}

#[test]
#[cfg_attr(miri, ignore = "Miri has no unnamed files")]
fn any_memory_gives_the_order_of_a_stable_sort() {
    let place = Destination::new(
        &std::env::temp_dir().join("hyks-never-written"),
        crate::image::Readers::All,
    )
    .unwrap();
    let item = |number: u64| {
        let [size, first, second, ..] = seed(number).to_le_bytes();
        let mut item =
            [[size.max(11), first, second % 4].as_slice(), &number.to_le_bytes()].concat();
        item.resize(item[0].into(), 0);
        item
    };
    // From one item a run and nine passes, through a few passes, to no run at all.
    for (count, memory, threads) in [
        (0, 1, 1),
        (1, 1, 1),
        (300, 1, 1),
        (9000, 50_000, 1),
        (9000, 200_000, 2),
        (20_000, 1 << 30, 3),
    ] {
        let mut sorter = Sorter::<ByPair>::new(memory, threads);
        for item in (0..count).map(item) {
            sorter.push(&place.directory, item.len(), |out| out.extend(&item)).unwrap();
        }
        let mut expected = Vec::from_iter((0..count).rev().map(item));
        expected.sort_by(|a, b| ByPair::compare(a, b));
        let mut expected = expected.iter();
        let take = |item: &[u8]| {
            assert_eq!(item, expected.next().unwrap());
            Ok(())
        };
        sorter.finish(&place.directory, take).unwrap();
        assert_eq!(expected.next(), None);
    }
}
