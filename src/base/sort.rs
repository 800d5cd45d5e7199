//! Heapsort, for what is short or seldom sorted. Each use of `sort_unstable` is 5 to 12 KB of code, and
//! about three times as fast on long slices. Neither allocates.

use core::cmp::Ordering;

pub trait HeapSort<T> {
    /// As `sort_unstable_by`.
    fn heap_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort_unstable_by_key`.
    fn heap_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.heap_sort_by(|a, b| key(a).cmp(&key(b)));
    }

    /// As `sort_unstable`.
    fn heap_sort(&mut self)
    where
        T: Ord,
    {
        self.heap_sort_by(T::cmp);
    }
}

impl<T> HeapSort<T> for [T] {
    fn heap_sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        sort(self, &mut |a, b| compare(a, b).is_lt());
    }
}

#[inline(never)]
fn sort<T>(items: &mut [T], is_less: &mut dyn FnMut(&T, &T) -> bool) {
    if items.is_sorted_by(|a, b| !is_less(b, a)) {
        return;
    }
    for parent in (0..items.len() / 2).rev() {
        sift_down(items, parent, is_less);
    }
    for last in (1..items.len()).rev() {
        items.swap(0, last);
        sift_down(&mut items[..last], 0, is_less);
    }
}

fn sift_down<T>(heap: &mut [T], mut parent: usize, is_less: &mut dyn FnMut(&T, &T) -> bool) {
    while parent < heap.len() / 2 {
        let (left, right) = (2 * parent + 1, 2 * parent + 2);
        let is_right_larger = right < heap.len() && is_less(&heap[left], &heap[right]);
        let child = if is_right_larger { right } else { left };
        if !is_less(&heap[parent], &heap[child]) {
            return;
        }
        heap.swap(parent, child);
        parent = child;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::hash::seed;

    #[test]
    fn it_agrees_with_the_standard_sort() {
        for len in 0..70 {
            for range in [2, 10, u64::MAX] {
                let mut items = Vec::from_iter((0..len).map(|at| seed(len << 8 | at) % range));
                let mut expected = items.clone();
                expected.sort_unstable();
                items.heap_sort();
                assert_eq!(items, expected);
                expected.reverse();
                items.heap_sort_by_key(|&item| !item);
                assert_eq!(items, expected);
            }
        }
    }
}
