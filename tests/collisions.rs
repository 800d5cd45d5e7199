//! Names that share a 64-bit hash get right answers, and cost a bounded number of failed builds.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

mod support;

use hyks::internal::Policy;
use hyks::internal::name::Name;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use support::api::*;
use support::colliding_path;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

/// Every attempt at a build allocates, and a search does not.
struct Counting;

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const ORDINARY: usize = if cfg!(miri) { 3 } else { 700 };

fn colliding(prefix: &str, number: usize) -> Vec<u8> {
    [prefix.as_bytes(), &colliding_path(number)].concat()
}

/// A set of ordinary names, and of the first `count` colliding names with even numbers.
fn crafted_set(policy: Policy, count: usize) -> Set {
    let set = new_set();
    let ordinary = (0..ORDINARY).map(|number| format!("user:/{number}").into_bytes());
    unsafe { hyks_ks_set_policy(set, policy.name().as_ptr()) };
    for name in ordinary.chain((0..count).map(|number| colliding("user:/", 2 * number))) {
        unsafe { ksAppendKey(set, new_key(&name)) };
    }
    set
}

/// Looks up stored and absent colliding names in each way, and returns how often hyks allocated.
fn look_up(set: Set, count: usize, lookups: usize) -> usize {
    let mut allocations = 0;
    for round in 0..lookups {
        let number = round % (2 * count + 1);
        let name = colliding(["user:/", "/"][round / 2 % 2], number);
        let (text, key) = (c(&name), OwnedKey::new(&name));
        let options = if round % 7 == 6 { O_OPMPHM } else { 0 };
        let before = ALLOCATIONS.get();
        let found =
            unsafe { [ksLookupByName(set, text.as_ptr(), options), ksLookup(set, key.0, options)] };
        allocations += ALLOCATIONS.get() - before;
        let stored =
            (number.is_multiple_of(2) && number < 2 * count).then(|| colliding("user:/", number));
        for found in found {
            assert_eq!((!found.is_null()).then(|| unsafe { read(keyName(found)) }), stored);
        }
    }
    allocations
}

#[test]
fn the_names_collide() {
    let hash = |number| Name::parse(&colliding("user:/", number), &mut Vec::new()).unwrap().hash();
    assert_eq!(hash(0), hash(1));
}

#[test]
fn answers_are_right_and_failed_builds_are_not_repeated() {
    let (counts, long_run) =
        if cfg!(miri) { (&[1, 5][..], 12) } else { (&[1, 2, 5, 700][..], 4000) };
    for policy in Policy::ALL {
        // With one such name the index is built, and proposes its Key for the absent ones.
        for &count in counts {
            let set = crafted_set(policy, count);
            for _ in 0..2 {
                let allocations = look_up(set, count, long_run);
                assert!(allocations < 200, "{policy:?} allocated {allocations} times");
                assert_eq!(look_up(set, count, long_run / 4), 0, "{policy:?} tried again");
                unsafe { keyDel(elektraKsPopAtCursor(set, 0)) };
            }
            unsafe { ksDel(set) };
        }
    }
}

#[test]
fn the_dynamic_policy_does_not_try_again_after_every_alteration() {
    let set = crafted_set(Policy::Dynamic, 2);
    let rounds = (0..ORDINARY).map(|_| {
        unsafe { keyDel(elektraKsPopAtCursor(set, 0)) };
        look_up(set, 2, 1)
    });
    assert!(rounds.sum::<usize>() < 50);
    unsafe { ksDel(set) };
}
