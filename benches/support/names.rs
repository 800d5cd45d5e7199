//! Distinct canonical names without a namespace, such as `/org/editor/window/width`.

use fastrand::Rng;
use std::collections::HashSet;
use std::path::Path;

const WORDS: &str = "account audio auto backup browser cache color command default desktop dialog \
    display editor enabled export filter font format height history import index input interval \
    key label language layout level limit locale media menu mode mouse network option path plugin \
    policy print privacy profile proxy screen search security server session size sound startup \
    style table theme timeout toolbar update value view visible width window zoom";

/// `count` names of a random tree, in the order of a walk through it. Like real names they have
/// about 50 bytes, and share most of those with their neighbours.
pub fn generated(count: usize, seed: u64) -> Vec<String> {
    let words = Vec::from_iter(WORDS.split(' '));
    let mut names = Vec::with_capacity(count);
    grow("/org/example", count, &words, &mut Rng::with_seed(seed), &mut names);
    names
}

/// Appends `count` names below `parent`.
fn grow(parent: &str, count: usize, words: &[&str], rng: &mut Rng, names: &mut Vec<String>) {
    let children = rng.usize(4..32).min(count);
    let mut taken = HashSet::new();
    while taken.len() < children {
        let mut child = format!("{parent}/{}", words[rng.usize(..words.len())]);
        if rng.bool() {
            child = format!("{child}-{}", words[rng.usize(..words.len())]);
        }
        if taken.insert(child.clone()) {
            // The shares differ by one at most, and add up to `count`.
            match (count + taken.len() - 1) / children {
                1 => names.push(child),
                share => grow(&child, share, words, rng, names),
            }
        }
    }
}

/// The names of all files in `../shared/names`, file after file. Empty if there are none.
pub fn real() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/names");
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut files = Vec::from_iter(entries.map(|entry| entry.path()));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "txt"));
    files.sort();
    let read = |file| std::fs::read_to_string(file).expect("a file of names is readable");
    files.iter().flat_map(|file| Vec::from_iter(read(file).lines().map(String::from))).collect()
}
