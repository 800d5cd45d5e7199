use super::*;
use crate::base::hash::seed;

fn names(count: u64) -> Vec<u64> {
    (0..count).map(seed).collect()
}

/// Plays one run, and returns how many of its lookups used binary search.
fn run(search: &mut Search, names: &[u64], lookups: u64) -> u64 {
    let binary = (0..lookups).filter(|_| !search.choose(names, None)).count();
    search.invalidate();
    binary as u64
}

#[test]
fn predict_builds_once_a_run_passes_n_plus_5000() {
    let (names, mut search) = (names(600), Search::new(Policy::Predict));
    assert_eq!(run(&mut search, &names, 5600), 5600);
    assert_eq!(search.counters().builds, 0);
    assert_eq!(run(&mut search, &names, 5601), 5600);
    let expected = Counters { builds: 1, invalidations: 2, hash_lookups: 1, binary_lookups: 11200 };
    assert_eq!(search.counters(), expected);
}

#[test]
fn predict_leaves_sets_below_600_names_alone() {
    assert_eq!(run(&mut Search::new(Policy::Predict), &names(599), 20_000), 20_000);
}

#[test]
fn after_eleven_long_runs_the_first_lookup_builds() {
    let (names, mut search) = (names(600), Search::new(Policy::Predict));
    for _ in 0..11 {
        assert_eq!(run(&mut search, &names, 6000), 5600);
        // Alterations with no lookup between them are no runs.
        search.invalidate();
    }
    assert_eq!(run(&mut search.copy(), &names, 1), 0);
    assert_eq!(run(&mut search, &names, 6000), 0);
}

#[test]
fn a_run_of_exactly_the_threshold_counts_as_short() {
    let (names, mut search) = (names(600), Search::new(Policy::Predict));
    for _ in 0..20 {
        assert_eq!(run(&mut search, &names, 5600), 5600);
    }
}

#[test]
fn a_copy_learns_on_its_own() {
    let (names, mut search) = (names(100), Search::new(Policy::Tuned));
    (0..20).for_each(|_| _ = run(&mut search, &names, 1000));
    let mut copy = search.copy();
    (0..20).for_each(|_| _ = run(&mut copy, &names, 1));
    assert_eq!((run(&mut copy, &names, 1), run(&mut search, &names, 1)), (1, 0));
}

#[test]
fn forced_lookups_override_every_policy_and_teach_nothing() {
    for policy in Policy::ALL {
        let (names, mut search) = (names(700), Search::new(policy));
        for _ in 0..6000 {
            assert!(search.choose(&names[..], Some(Force::Index)));
            assert!(!search.choose(&names[..], Some(Force::Binary)));
        }
        assert_eq!(search.counters().builds, 1);
        assert_eq!(search.choose(&names[..], None), policy != Policy::Binary);
        search.invalidate();
        assert!(search.predictor.is_none() && search.index_bytes() == 0);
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
    let (colliding, mut search) = (Colliding(0.into()), Search::new(Policy::Opmphm));
    for force in [None, Some(Force::Index)].repeat(50) {
        assert!(!search.choose(&colliding, force));
    }
    assert_eq!((colliding.0.get(), search.counters().builds), (1, 0));
    search.invalidate();
    assert!(search.choose(&names(2)[..], None));
}

fn engine(search: &Search) -> Option<Engine> {
    search.index().map(|index| match index {
        Index::Opmphm(_) => Engine::Opmphm,
        Index::Cefs(_) | Index::HintedCefs(_) => Engine::Cefs,
    })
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
        for (names, (by_lookup, on_request)) in [names(10), names(100_000)].iter().zip(expected) {
            let mut search = Search::new(policy);
            search.choose(&names[..], Some(Force::Index));
            assert_eq!(engine(&search), Some(by_lookup));
            search.invalidate();
            search.prepare(&names[..], 2).unwrap();
            assert_eq!(engine(&search), Some(on_request));
            assert!(search.choose(&names[..], None));
            assert_eq!(search.index().unwrap().candidate(names[7]), Some(7));
        }
    }
    assert_eq!([65_535, 65_536].map(|names| Policy::Tuned.engine(names)), [Opmphm, Cefs]);
}
