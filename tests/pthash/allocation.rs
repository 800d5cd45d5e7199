//! Builds in which one allocation fails.

#[path = "../support/starving.rs"]
mod starving;

use super::*;
use starving::starved;

#[test]
fn every_failed_allocation_is_reported() {
    let hashes = random(9000);
    for preset in PRESETS {
        let results = Vec::from_iter((0..).map_while(|n| starved(n, || build(preset, &hashes))));
        assert!(results.len() > 10);
        assert!(results.iter().all(|result| *result == Err(BuildError::OutOfMemory)));
    }
}

#[test]
fn a_builder_works_again_after_a_failed_allocation() {
    let hashes = random(500);
    for preset in PRESETS {
        let (shape, section) = (Shape::new(preset, 500).unwrap(), build(preset, &hashes).unwrap());
        for failing in 0.. {
            let mut builder = Builder::new();
            let Some(result) = starved(failing, || builder.build(&shape, &hashes)) else { break };
            assert_eq!(result.err(), Some(BuildError::OutOfMemory));
            assert!(section.starts_with(builder.build(&shape, &hashes).unwrap().bytes()));
        }
    }
}

#[test]
fn opening_and_querying_allocate_nothing() {
    let hashes = random(100);
    for section in PRESETS.map(|preset| build(preset, &hashes).unwrap()) {
        assert_eq!(starved(0, || Function::open(&section).unwrap().get(hashes[0])), None);
    }
}
