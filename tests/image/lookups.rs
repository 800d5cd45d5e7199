//! An image answers as the KeySet that it was written from.

use super::support::{Parts, Random, key};
use super::{Folder, build, build_named, random_name, random_path};
use hyks::internal::image::{self, Error, Image, MappedImage, Options, Value};
use hyks::internal::model::{Held, Key, Meta};
use hyks::internal::model::{KeySet, Options as LookupOptions};
use hyks::internal::name::Name;

/// A set in which each Key has its number as its value, and those in `spec:/` have random rules.
fn random_set(random: &mut Random, size: usize, depth: usize) -> KeySet {
    let mut set = KeySet::new(0);
    for number in 0..size {
        let name = random_name(random, depth);
        let mut key = key(name.as_bytes(), format!("{number}\0").as_bytes());
        for _ in 0..if name.starts_with("spec:") { random.below(6) } else { 0 } {
            let list = random.pick(&["override", "fallback", "namespace", "default"]);
            let value = match (list, random.below(8)) {
                (_, 0) => random.pick(&["", "invalid"]).into(),
                ("namespace", _) => random.pick(&["spec", "dir", "user", "system"]).into(),
                (_, 1 | 2) => random_name(random, depth),
                _ => random_path(random, depth),
            };
            let rule = if list == "default" {
                list.into()
            } else {
                format!("{list}/#{}", random.below(4) / 2)
            };
            let entry =
                Meta::entry(Meta::literal(rule.as_bytes()), format!("{value}\0").as_bytes());
            key.meta_mut().put(&entry.unwrap()).unwrap();
        }
        set.append_key(&key).unwrap();
    }
    set
}

fn mapped(set: &KeySet) -> MappedImage {
    let folder = Folder::new();
    image::write(set, &folder.image(), Options::default()).unwrap();
    MappedImage::open(&folder.image()).unwrap()
}

#[test]
fn get_finds_what_a_lookup_finds() {
    let (mut found, mut absent) = (0, 0);
    for round in 0..300 {
        let mut random = Random::new(round);
        let (size, depth) = (random.below(120), 1 + random.below(2));
        let set = random_set(&mut random, size, depth);
        let mapped = mapped(&set);
        for _ in 0..100 {
            let name = random.pick(&[random_name, random_path])(&mut random, depth);
            // A default that a lookup adds must not show in the next.
            let mut copy = set.duplicate().unwrap();
            let mut sought = key(name.as_bytes(), b"");
            let answer = copy.lookup(&mut sought, LookupOptions::NONE, |_, _, _, found, _| found);
            let expected = answer.unwrap().map(|answer| answer.key().string().to_vec());
            let got = mapped.image().get(name.as_bytes()).unwrap();
            assert_eq!(
                got.map(|record| record.value().bytes().to_vec()),
                expected,
                "{round} {name}"
            );
            *if got.is_some() { &mut found } else { &mut absent } += 1;
        }
    }
    assert!(found > 5000 && absent > 5000);
}

fn describe(set: Option<&KeySet>) -> Vec<String> {
    let keys = set.and_then(KeySet::keys).into_iter().flat_map(|keys| keys.iter());
    let one = |key: &Key| {
        let (name, meta) = (key.name(), describe(key.meta().set()));
        format!("{:?} {:?} {:?} {meta:?}", name.namespace, name.path, key.value())
    };
    keys.map(one).collect()
}

#[test]
fn a_subtree_is_what_a_set_has_below_its_root() {
    for round in 0..60 {
        let mut random = Random::new(round);
        let size = random.below(600);
        let set = random_set(&mut random, size, 3);
        let mapped = mapped(&set);
        assert_eq!(describe(Some(&mapped.image().load(b"/").unwrap())), describe(Some(&set)));
        for _ in 0..20 {
            let root = random.pick(&[random_name, random_path])(&mut random, 2);
            let expected =
                set.below(Name::parse(root.as_bytes(), &mut Vec::new()).unwrap()).unwrap();
            let loaded = mapped.image().load(root.as_bytes()).unwrap();
            assert_eq!(describe(Some(&loaded)), describe(Some(&expected)), "{round} {root}");
            let records = mapped.image().below(root.as_bytes()).unwrap();
            let names = Vec::from_iter(records.map(|record| Parts::of(record.unwrap().name())));
            assert!(names.len() == expected.len() && names.is_sorted());
        }
    }
}

#[test]
fn a_key_without_a_value_stays_one() {
    let mut set = KeySet::new(0);
    set.append_key(&Held::new(Name::ROOT, None).unwrap()).unwrap();
    set.append_key(&key(b"/empty", b"")).unwrap();
    let loaded = mapped(&set).image().load(b"/").unwrap();
    assert_eq!([0, 1].map(|at| loaded.get(at).unwrap().has_value_block()), [false, true]);
}

#[test]
fn names_that_are_long_or_invalid() {
    let names = Vec::from_iter((1015..1030).map(|size| format!("user:/{}/#_10", "n".repeat(size))));
    let bytes = build_named(Options::default(), &names);
    let image = Image::new(&bytes).unwrap();
    for name in &names {
        let respelt = name.replace("#_10", "x/../#10/");
        assert_eq!(image.get(respelt.as_bytes()).unwrap().unwrap().name(), name.as_bytes());
    }
    for name in ["", "a", "user:", "/a\\", "/\\a"].map(str::as_bytes) {
        assert_eq!(image.get(name).err(), Some(Error::InvalidName));
        assert_eq!(image.below(name).err(), Some(Error::InvalidName));
    }
}

#[test]
fn long_links_count_towards_the_limit() {
    // The last specification is reached 2^11 times, and each link of it counts as 1 or as 65.
    for (size, expected) in [(4000, Ok(None)), (64 * 4096, Err(Error::TooLarge))] {
        let bytes = build(Options::default(), |builder| {
            for step in 0..12 {
                let next = if step < 11 { format!("/{}", step + 1) } else { "x".repeat(size) };
                let rules = [b"override/#0", b"fallback/#0"].map(|it| (&it[..], next.as_bytes()));
                builder.add(format!("spec:/{step}").as_bytes(), Value::Null, &rules).unwrap();
            }
        });
        assert_eq!(Image::new(&bytes).unwrap().get(b"/0").map(|found| found.map(drop)), expected);
    }
}

#[test]
fn chains_of_links_are_bounded() {
    for (length, links, expected) in
        [(64, 1, Ok(None)), (65, 1, Err(Error::TooLarge)), (40, 2, Err(Error::TooLarge))]
    {
        let bytes = build(Options::default(), |builder| {
            for step in 0..length {
                let next = format!("/{}", step + 1);
                let rules =
                    [&b"override/#0"[..], b"fallback/#0"].map(|rule| (rule, next.as_bytes()));
                builder
                    .add(format!("spec:/{step}").as_bytes(), Value::Null, &rules[..links])
                    .unwrap();
            }
        });
        assert_eq!(Image::new(&bytes).unwrap().get(b"/0").map(|found| found.map(drop)), expected);
    }
}
