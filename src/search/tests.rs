use super::*;
use crate::base::hash::seed;

/// Names, by their hashes.
struct Names(Vec<u64>);

impl SortedNames for Names {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn hashes(&self) -> impl Iterator<Item = u64> {
        self.0.iter().copied()
    }
}

fn names(count: u64) -> Names {
    Names((0..count).map(seed).collect())
}

fn new(policy: Policy) -> Search {
    Search::new(policy).unwrap()
}

/// Plays one lookup, and says whether an index answers it.
fn uses_index(search: &mut Search, names: &mut impl SortedNames, force: Option<Force>) -> bool {
    search.begin_lookup(names, force);
    search.index(force).is_some()
}

/// Plays some lookups, and returns how many of them used binary search.
fn look_up(search: &mut Search, names: &mut Names, lookups: u64) -> u64 {
    (0..lookups).filter(|_| !uses_index(search, names, None)).count() as u64
}

/// The same, for a whole run.
fn run(search: &mut Search, names: &mut Names, lookups: u64) -> u64 {
    let binary = look_up(search, names, lookups);
    search.invalidate();
    binary
}

#[test]
fn predict_builds_once_a_run_passes_n_plus_5000() {
    let (mut names, mut search) = (names(600), new(Policy::Predict));
    assert_eq!(run(&mut search, &mut names, 5600), 5600);
    assert_eq!(search.counters().builds, 0);
    assert_eq!(run(&mut search, &mut names, 5601), 5600);
    let expected = Counters { builds: 1, invalidations: 2, hash_lookups: 1, binary_lookups: 11200 };
    assert_eq!(search.counters(), expected);
}

#[test]
fn predict_leaves_sets_of_up_to_five_names_alone() {
    assert_eq!(run(&mut new(Policy::Predict), &mut names(5), 20_000), 20_000);
    assert_eq!(run(&mut new(Policy::Predict), &mut names(6), 20_000), 5006);
}

#[test]
fn after_eleven_long_runs_the_first_lookup_builds() {
    let (mut names, mut search) = (names(600), new(Policy::Predict));
    for _ in 0..11 {
        assert_eq!(run(&mut search, &mut names, 6000), 5600);
        // Alterations with no lookup between them are no runs.
        search.invalidate();
    }
    assert_eq!(run(&mut search.copy(), &mut names, 1), 0);
    assert_eq!(run(&mut search, &mut names, 6000), 0);
}

#[test]
fn a_run_of_exactly_the_threshold_counts_as_short() {
    let (mut names, mut search) = (names(600), new(Policy::Predict));
    for _ in 0..20 {
        assert_eq!(run(&mut search, &mut names, 5600), 5600);
    }
}

#[test]
fn copies_build_once() {
    let (mut names, mut search) = (names(100), new(Policy::Opmphm));
    let mut earlier = search.copy();
    let builds = [(); 3].map(|()| {
        let mut copy = search.copy();
        assert!(uses_index(&mut copy, &mut names, None));
        copy.counters().builds
    });
    assert_eq!(builds, [1, 0, 0]);
    for search in [&mut search, &mut earlier] {
        assert!(uses_index(search, &mut names, None));
        assert_eq!(search.counters().builds, 0);
    }
}

#[test]
fn an_altered_copy_leaves_the_index_to_the_others() {
    let (mut old, mut search) = (names(100), new(Policy::Opmphm));
    let (mut altered, mut other) = (search.copy(), search.copy());
    look_up(&mut search, &mut old, 1);
    let mut reversed = Names(old.0.iter().rev().copied().collect());
    altered.invalidate();
    look_up(&mut altered, &mut reversed, 1);
    look_up(&mut other, &mut old, 1);
    assert!(index(&altered).is_of(&reversed) && index(&other).is_of(&old));
    assert_eq!([altered.counters().builds, other.counters().builds], [1, 0]);
}

#[test]
fn short_runs_of_many_copies_add_up_to_a_build() {
    let (mut names, search) = (names(100), new(Policy::Tuned));
    let break_even = Policy::Tuned.break_even(100).unwrap();
    let (mut binary, mut builds) = (0, 0);
    for _ in 0..break_even {
        let mut copy = search.copy();
        binary += look_up(&mut copy, &mut names, 3);
        builds += copy.counters().builds;
    }
    assert_eq!((binary, builds), (break_even, 1));
}

#[test]
fn an_altered_copy_that_guesses_wrongly_teaches_the_next() {
    let (mut names, search) = (names(100), new(Policy::Tuned));
    let mut builds_of_a_copy = |lookups| {
        let mut copy = search.copy();
        copy.invalidate();
        let binary = look_up(&mut copy, &mut names, lookups);
        (binary, copy.counters().builds)
    };
    let break_even = Policy::Tuned.break_even(100).unwrap();
    for _ in 0..11 {
        assert_eq!(builds_of_a_copy(100), (break_even, 1));
    }
    assert_eq!(builds_of_a_copy(100), (0, 1));
    assert_eq!(builds_of_a_copy(1), (0, 1));
    assert_eq!(builds_of_a_copy(1), (1, 0));
}

#[test]
fn forced_lookups_override_every_policy_and_teach_nothing() {
    for policy in Policy::ALL {
        let (mut names, mut search) = (names(700), new(policy));
        // One more long run would turn the predictor.
        (0..10).for_each(|_| search.predictor.record(true));
        for _ in 0..6000 {
            assert!(uses_index(&mut search, &mut names, Some(Force::Index)));
            assert!(!uses_index(&mut search, &mut names, Some(Force::Binary)));
        }
        assert_eq!(search.counters().builds, 1);
        search.invalidate();
        assert_eq!(search.index_bytes(), 0);
        assert!(!search.predictor.predict());
        search.predictor.record(true);
        assert!(search.predictor.predict());
        uses_index(&mut search, &mut names, Some(Force::Index));
        assert_eq!(uses_index(&mut search, &mut names, None), policy != Policy::Binary);
    }
}

#[test]
fn a_failed_build_is_not_repeated_before_the_names_change() {
    struct Colliding(core::cell::Cell<usize>);
    impl SortedNames for Colliding {
        fn count(&self) -> usize {
            2
        }
        fn hashes(&self) -> impl Iterator<Item = u64> {
            self.0.set(self.0.get() + 1);
            [7, 7].into_iter()
        }
    }
    let (mut colliding, mut search) = (Colliding(0.into()), new(Policy::Opmphm));
    for force in [None, Some(Force::Index)].repeat(50) {
        assert!(!uses_index(&mut search, &mut colliding, force));
    }
    assert_eq!((colliding.0.get(), search.counters().builds), (1, 0));
    search.invalidate();
    assert!(uses_index(&mut search, &mut names(2), None));
}

fn index(search: &Search) -> &Index {
    search.own.index.as_ref().unwrap()
}

fn engine(search: &Search) -> Engine {
    if matches!(index(search), Index::Opmphm(_)) { Engine::Opmphm } else { Engine::Cefs }
}

#[test]
#[cfg_attr(miri, ignore)]
fn each_policy_builds_its_engine() {
    use Engine::{Cefs, Opmphm};
    // For a small set and a large one: what a lookup builds, and what a request does.
    for (policy, expected) in [
        (Policy::Predict, [(Opmphm, Opmphm), (Opmphm, Cefs)]),
        (Policy::Tuned, [(Opmphm, Opmphm), (Cefs, Cefs)]),
        (Policy::Opmphm, [(Opmphm, Opmphm), (Opmphm, Opmphm)]),
        (Policy::Cefs, [(Cefs, Cefs), (Cefs, Cefs)]),
    ] {
        for (mut names, (by_lookup, on_request)) in
            [names(10), names(100_000)].into_iter().zip(expected)
        {
            let mut search = new(policy);
            uses_index(&mut search, &mut names, Some(Force::Index));
            assert_eq!(engine(&search), by_lookup);
            search.invalidate();
            search.prepare(&mut names, 2).unwrap();
            assert_eq!(engine(&search), on_request);
            assert!(uses_index(&mut search, &mut names, None));
            assert_eq!(index(&search).candidate(names.0[7]), Some(7));
        }
    }
    assert_eq!([65_535, 65_536].map(|names| Policy::Tuned.engine(names)), [Opmphm, Cefs]);
}
