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
    fn heap_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering) {
        sort(self.len(), &mut (self, compare));
    }
}

/// Items by their positions, so that one copy of the algorithm serves all types.
trait Items {
    fn is_less(&mut self, a: usize, b: usize) -> bool;
    fn swap(&mut self, a: usize, b: usize);
}

impl<T, F: FnMut(&T, &T) -> Ordering> Items for (&mut [T], F) {
    fn is_less(&mut self, a: usize, b: usize) -> bool {
        let (items, compare) = self;
        compare(&items[a], &items[b]).is_lt()
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.0.swap(a, b);
    }
}

#[inline(never)]
fn sort(len: usize, items: &mut dyn Items) {
    if !(1..len).any(|at| items.is_less(at, at - 1)) {
        return;
    }
    for parent in (0..len / 2).rev() {
        sift_down(items, len, parent);
    }
    for last in (1..len).rev() {
        items.swap(0, last);
        sift_down(items, last, 0);
    }
}

/// Moves `parent` down to its place in the heap of the first `len` items.
fn sift_down(items: &mut dyn Items, len: usize, mut parent: usize) {
    while parent < len / 2 {
        let (left, right) = (2 * parent + 1, 2 * parent + 2);
        let child = if right < len && items.is_less(left, right) { right } else { left };
        if !items.is_less(parent, child) {
            return;
        }
        items.swap(parent, child);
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
