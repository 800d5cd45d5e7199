//! Every policy against a `BTreeMap`, over random alterations, copies and lookups through the C API.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

mod support;

use hyks::internal::Policy;
use std::collections::BTreeMap;
use std::ffi::CStr;
use support::api::*;
use support::{PREFIXES, Parts, Random};

fn entry(key: Key) -> Option<(Parts, String)> {
    let text = |pointer| unsafe { CStr::from_ptr(pointer) };
    (!key.is_null()).then(|| unsafe {
        (Parts::of(text(keyName(key)).to_bytes()), text(keyString(key)).to_str().unwrap().into())
    })
}

/// A set and what it should hold.
struct Pair {
    set: Set,
    model: BTreeMap<Parts, String>,
}

impl Drop for Pair {
    fn drop(&mut self) {
        assert_eq!(unsafe { ksDel(self.set) }, 0);
    }
}

impl Pair {
    fn new(policy: Policy) -> Pair {
        let set = new_set();
        assert_eq!(unsafe { hyks_ks_set_policy(set, policy.name().as_ptr()) }, 0);
        Pair { set, model: BTreeMap::new() }
    }

    fn check(&self) {
        let entries = (0..).map_while(|position| entry(unsafe { ksAtCursor(self.set, position) }));
        assert!(entries.eq(self.model.clone()));
        // A search passes over Keys by their codes, so it goes astray if any alteration spoils one.
        for position in 0..self.model.len() as isize {
            assert_eq!(unsafe { ksSearch(self.set, ksAtCursor(self.set, position)) }, position);
        }
    }

    fn append(&mut self, name: &[u8], value: String) {
        let key = new_key_with(name, value.as_bytes());
        self.model.insert(Parts::of(name), value);
        assert_eq!(unsafe { ksAppendKey(self.set, key) }, self.model.len() as isize);
    }

    fn look_up(&mut self, name: &[u8], by_key: bool, options: i32) {
        let Parts(namespace, parts) = Parts::of(name);
        let layers = if namespace == 1 { &[4, 5, 6, 7, 8, 1][..] } else { &[namespace] };
        let expected =
            layers.iter().find_map(|&layer| self.model.get_key_value(&Parts(layer, parts.clone())));
        let expected = expected.map(|(parts, value)| (parts.clone(), value.clone()));
        let found = if by_key {
            unsafe { ksLookup(self.set, OwnedKey::new(name).0, options) }
        } else {
            unsafe { ksLookupByName(self.set, c(name).as_ptr(), options) }
        };
        assert_eq!(entry(found), expected, "{}", name.escape_ascii());
        match expected {
            Some((parts, _)) if options & O_POP != 0 => {
                self.model.remove(&parts);
                unsafe { keyDel(found) };
            }
            Some(_) if by_key => {
                assert_eq!(unsafe { ksAtCursor(self.set, ksGetCursor(self.set)) }, found)
            }
            Some(_) => assert_eq!(unsafe { ksCurrent(self.set) }, found),
            None => {}
        }
    }

    fn take_within(&mut self, root: &Parts) -> BTreeMap<Parts, String> {
        let (taken, kept) =
            std::mem::take(&mut self.model).into_iter().partition(|(name, _)| name.is_within(root));
        self.model = kept;
        taken
    }
}

struct Names {
    random: Random,
    leaves: usize,
}

impl Names {
    fn root(&mut self) -> String {
        let group = self
            .random
            .pick(&[
                "a",
                "a/b",
                "a-b",
                "org/example/a-long-common-prefix",
                "#1",
                "\\#1",
                "a\\/b",
                "a/%",
                "a//./b",
                &"long/".repeat(if cfg!(miri) { 1 } else { 51 }),
            ])
            .to_owned();
        format!(
            "{}/{group}",
            self.random.pick(&[PREFIXES[5], PREFIXES[6], PREFIXES[6], PREFIXES[7]])
        )
    }

    fn stored(&mut self) -> Vec<u8> {
        let (root, leaf) = (self.root(), self.random.below(self.leaves));
        let name =
            if leaf % 8 == 1 { format!("{root}/#{leaf}") } else { format!("{root}/k{leaf}") };
        name[if self.random.below(9) == 0 { name.find('/').unwrap() } else { 0 }..].into()
    }

    fn asked(&mut self) -> Vec<u8> {
        let name = self.stored();
        let cascading = name.iter().position(|&byte| byte == b'/').unwrap();
        name[self.random.pick(&[0, cascading])..].into()
    }
}

fn step(pair: &mut Pair, other: &mut Pair, names: &mut Names, number: usize) {
    let forced = [0, 0, O_OPMPHM, O_BINSEARCH];
    match names.random.below(16) {
        0..=3 => {
            for i in 0..names.random.pick(&[1, 1, 5, 8 * names.leaves]) {
                pair.append(&names.stored(), format!("{number}.{i}"));
            }
        }
        4..=6 => {
            let long = if cfg!(miri) { 30 } else { 5200 + pair.model.len() };
            for _ in 0..names.random.pick(&[3, 10, 20, long / 20, long / 10, long]) {
                pair.look_up(&names.asked(), names.random.below(3) == 0, 0);
            }
        }
        7 | 8 => {
            for _ in 0..12 {
                let options = names.random.pick(&forced) | names.random.pick(&[0, O_POP]);
                pair.look_up(&names.asked(), names.random.below(2) == 0, options);
            }
        }
        9 => {
            let key = unsafe { ksPop(pair.set) };
            assert_eq!(entry(key), pair.model.pop_last());
            unsafe { keyDel(key) };
        }
        10 => {
            let root = names.root();
            let set = unsafe { ksCut(pair.set, OwnedKey::new(root.as_bytes()).0) };
            Pair { set, model: pair.take_within(&Parts::of(root.as_bytes())) }.check();
        }
        11 => {
            pair.model.extend(other.model.clone());
            assert_eq!(unsafe { ksAppend(pair.set, other.set) }, pair.model.len() as isize);
        }
        12 | 13 => match names.random.below(8) {
            0 | 1 => *pair = Pair { set: unsafe { ksDup(other.set) }, model: other.model.clone() },
            2 | 3 => {
                *pair = Pair { set: unsafe { ksDeepDup(other.set) }, model: other.model.clone() }
            }
            4 | 5 => {
                assert_eq!(unsafe { ksCopy(pair.set, other.set) }, 1);
                pair.model = other.model.clone();
            }
            6 => {
                let before = pair.model.len();
                pair.model.retain(|name, _| !other.model.contains_key(name));
                assert_eq!(
                    unsafe { ksSubtract(pair.set, other.set) },
                    (before - pair.model.len()) as isize
                );
            }
            _ => {
                assert_eq!(unsafe { ksClear(pair.set) }, 0);
                pair.model.clear();
            }
        },
        14 => {
            let roots = [names.root(), names.root()];
            let [old, new] = roots.each_ref().map(|root| Parts::of(root.as_bytes()));
            let [old_key, new_key] = roots.map(|root| OwnedKey::new(root.as_bytes()));
            let moved = pair.take_within(&old);
            assert_eq!(unsafe { ksRename(pair.set, old_key.0, new_key.0) }, moved.len() as isize);
            let renamed = |name: Parts| Parts(new.0, [&new.1, &name.1[old.1.len()..]].concat());
            pair.model.extend(moved.into_iter().map(|(name, value)| (renamed(name), value)));
        }
        _ => {
            let name = names.asked();
            let before = pair.model.range(..Parts::of(&name)).count() as isize;
            let expected =
                if pair.model.contains_key(&Parts::of(&name)) { before } else { -1 - before };
            assert_eq!(unsafe { ksSearch(pair.set, OwnedKey::new(&name).0) }, expected);
        }
    }
    assert_eq!(unsafe { ksGetSize(pair.set) }, pair.model.len() as isize);
}

/// The quick route has a copy of its code for each index, namespace and range of lengths.
#[test]
#[cfg_attr(miri, ignore = "too long")]
fn names_of_every_length_are_found_in_any_spelling() {
    let lengths = || 1..140;
    let path = |len: usize| "abc/de".repeat(len)[..len - 1].to_owned() + "z";
    for (policy, is_shared) in
        Policy::ALL.into_iter().flat_map(|policy| [(policy, true), (policy, false)])
    {
        let mut pair = Pair::new(policy);
        for (len, prefix) in
            lengths().zip(["system:/", "user:/", "dir:/", "/", "user:/"].iter().cycle())
        {
            pair.append(format!("{prefix}{}", path(len)).as_bytes(), len.to_string());
        }
        // The Keys of a shared storage stay where they are, with the gap among them.
        let _copy =
            is_shared.then(|| Pair { set: unsafe { ksDup(pair.set) }, model: BTreeMap::new() });
        pair.look_up(b"/z", false, O_OPMPHM);
        for (len, prefix) in lengths()
            .flat_map(|len| ["system:/", "user:/", "dir:/", "/"].map(|prefix| (len, prefix)))
        {
            let name = format!("{prefix}{}", path(len));
            let slashes = name.match_indices('/').map(|(at, _)| at).chain([name.len()]);
            let respelt = slashes
                .flat_map(|at| ["/", "/."].map(|more| [&name[..at], more, &name[at..]].concat()));
            for name in respelt.chain([name.clone(), format!("{name}y")]) {
                pair.look_up(name.as_bytes(), false, 0);
                pair.look_up(name.as_bytes(), true, 0);
            }
            if !is_shared && pair.model.contains_key(&Parts::of(name.as_bytes())) {
                pair.append(name.as_bytes(), "replaced".into());
                pair.look_up(name.as_bytes(), false, 0);
            }
        }
    }
}

#[test]
fn every_policy_answers_as_a_sorted_map() {
    let (sizes, steps) = if cfg!(miri) { (&[2][..], 25) } else { (&[2, 9, 120][..], 250) };
    for (seed, policy) in Policy::ALL.into_iter().enumerate() {
        let mut hash_lookups = 0;
        for &leaves in sizes {
            let mut names = Names { random: Random::new((seed * 1000 + leaves) as u64), leaves };
            let [mut pair, mut other] = [policy; 2].map(Pair::new);
            for number in 0..steps {
                step(&mut pair, &mut other, &mut names, number);
                hash_lookups =
                    hash_lookups.max(unsafe { hyks_ks_stat(pair.set, STAT_HASH_LOOKUPS) });
                if names.random.below(4) == 0 {
                    pair.check();
                    std::mem::swap(&mut pair, &mut other);
                }
            }
            pair.check();
            other.check();
        }
        assert!(
            cfg!(miri) || policy == Policy::Binary || hash_lookups > 150,
            "{policy:?} was not put to work"
        );
    }
}
