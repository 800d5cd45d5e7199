//! What goes into a builder comes out, and the bytes depend on nothing else.

use super::support::{Parts, Random, colliding_path};
use super::{Folder, build, build_named, pairs, random_name};
use hyks::internal::hash;
use hyks::internal::image::{Builder, Error, Image, MIN_MEMORY, Observer, Options, Preset, Value};
use std::collections::BTreeMap;

const PRESETS: [Preset; 2] = [Preset::Fast, Preset::Compact];

fn assert_holds_exactly(bytes: &[u8], names: &[String]) {
    let image = Image::new(bytes).unwrap();
    assert_eq!((image.check(), image.sizes().keys), (Ok(()), names.len() as u64));
    for name in names {
        assert_eq!(
            image.get(name.as_bytes()).unwrap().unwrap().value(),
            Value::Text(name.as_bytes())
        );
        assert!(image.get(format!("{name}x").as_bytes()).unwrap().is_none());
    }
}

#[test]
fn small_sizes_build() {
    let names = Vec::from_iter((1..=2000).map(|i| format!("/key{i}")));
    for size in (0..400).chain((400..=names.len()).step_by(13)) {
        // The engine's own tests take the compact preset through all these sizes.
        let preset = PRESETS[usize::from(size % 50 == 49)];
        let bytes = build_named(Options { preset, ..Options::default() }, &names[..size]);
        let image = Image::new(&bytes).unwrap();
        assert_eq!((image.check(), image.sizes().keys), (Ok(()), size as u64));
        assert!(image.get(b"/key0").unwrap().is_none());
    }
}

#[test]
fn regular_names_and_long_common_prefixes_build() {
    for (prefix, count) in
        [("/key".into(), 20_000), (format!("user:{}/", "/long".repeat(1000)), 500)]
    {
        let names = Vec::from_iter((0..count).map(|i| format!("{prefix}{i}")));
        for preset in PRESETS {
            assert_holds_exactly(
                &build_named(Options { preset, ..Options::default() }, &names),
                &names,
            );
        }
    }
}

#[test]
fn names_that_share_a_64_bit_hash_build() {
    let name = |number| [b"user:/", &colliding_path(number)[..]].concat();
    assert_eq!(hash(&colliding_path(0)), hash(&colliding_path(1399)));
    for preset in PRESETS {
        let bytes = build(Options { preset, ..Options::default() }, |builder| {
            for name in (0..1400).step_by(2).map(name) {
                builder.add(&name, Value::Null, &[]).unwrap();
            }
        });
        let image = Image::new(&bytes).unwrap();
        for number in 0..1400 {
            let found = image.get(&name(number)).unwrap().map(|record| record.name().to_vec());
            assert_eq!(found, (number % 2 == 0).then(|| name(number)));
        }
    }
}

#[test]
fn names_that_part_one_by_one_build() {
    let names = Vec::from_iter((1..600).rev().map(|i| format!("/{}b", "a".repeat(9 * i))));
    let shuffled = [&names[300..], &names[..300]].concat();
    assert_holds_exactly(&build_named(Options::default(), &shuffled), &names);
}

#[test]
fn memory_threads_and_order_do_not_change_the_bytes() {
    let mut names = Vec::from_iter((0..60_000).map(|i| format!("user:/folder{}/key{i}", i % 97)));
    for preset in PRESETS {
        let expected = build_named(Options { preset, ..Options::default() }, &names);
        assert_holds_exactly(&expected, &names);
        for (memory, threads) in [(MIN_MEMORY, 1), (MIN_MEMORY + 12_345, 3), (usize::MAX, 4)] {
            names.reverse();
            names.rotate_left(777);
            assert!(build_named(Options { preset, memory, threads }, &names) == expected);
        }
    }
}

#[derive(Default)]
struct Log {
    repeated: Vec<Parts>,
    progress: Vec<(u64, u64)>,
}

impl Observer for Log {
    fn repeated(&mut self, name: &[u8]) {
        self.repeated.push(Parts::of(name));
    }

    fn progress(&mut self, done: u64, total: u64) {
        self.progress.push((done, total));
    }
}

#[test]
fn names_come_out_in_order_and_the_last_of_equal_ones_counts() {
    for (count, depth, memory, threads) in
        [(50, 1, MIN_MEMORY, 1), (20_000, 3, usize::MAX, 3), (70_000, 7, MIN_MEMORY, 2)]
    {
        let (folder, mut random) = (Folder::new(), Random::new(count));
        let options = Options { memory, threads, ..Options::default() };
        let mut builder = Builder::new(&folder.image(), options).unwrap();
        let mut model = BTreeMap::<Parts, Vec<u64>>::new();
        for number in 0..count {
            let name = random_name(&mut random, depth);
            builder.add(name.as_bytes(), Value::Binary(&number.to_le_bytes()), &[]).unwrap();
            model.entry(Parts::of(name.as_bytes())).or_default().push(number);
        }
        let mut log = Log::default();
        builder.finish(&mut log).unwrap();

        let bytes = std::fs::read(folder.image()).unwrap();
        let image = Image::new(&bytes).unwrap();
        assert_eq!(image.check(), Ok(()));
        let read = image.records().map(Result::unwrap).map(|record| {
            (
                Parts::of(record.name()),
                u64::from_le_bytes(record.value().bytes().try_into().unwrap()),
            )
        });
        assert!(
            read.eq(model.iter().map(|(name, numbers)| (name.clone(), *numbers.last().unwrap())))
        );
        let repeated = model.iter().filter(|(_, numbers)| numbers.len() > 1);
        assert!(log.repeated.iter().eq(repeated.map(|(name, _)| name)));

        let &(done, total) = log.progress.last().unwrap();
        assert!(done == total && log.progress.len() as u64 > count / 4096);
        assert!(log.progress.is_sorted() && log.progress.iter().all(|step| step.1 == total));
    }
}

#[test]
fn records_of_every_size_survive_even_beyond_the_cap() {
    let sizes = [0, 1, 253, 254, 255, 256, 65_535, 65_536, 200_000, MIN_MEMORY + 1];
    let filler = Vec::from_iter((0..=MIN_MEMORY).map(|i| i as u8));
    let name = |size: usize| format!("/{}", "n".repeat(size));
    let add = |builder: &mut Builder| {
        for size in sizes {
            builder.add(name(size).as_bytes(), Value::Null, &[]).unwrap();
            builder
                .add(format!("dir:/{size}").as_bytes(), Value::Text(&filler[..size]), &[])
                .unwrap();
        }
    };
    let bytes = build(Options { memory: MIN_MEMORY, ..Options::default() }, add);
    assert!(bytes == build(Options::default(), add));
    let image = Image::new(&bytes).unwrap();
    assert_eq!(image.check(), Ok(()));
    for size in sizes {
        let value = |name: String| image.get(name.as_bytes()).unwrap().unwrap().value();
        assert_eq!(value(name(size)), Value::Null);
        assert!(value(format!("/{size}")) == Value::Text(&filler[..size]));
    }
}

#[test]
fn metadata_is_put_in_order_and_binary_is_a_type() {
    let bytes = build(Options::default(), |builder| {
        let meta: [(&[u8], &[u8]); 5] = [
            (b"z", b"old"),
            (b"a/#10", b"1"),
            (b"meta:/z/", b"new"),
            (b"a/#9", b""),
            (b"", b"\0\n"),
        ];
        builder.add(b"/text", Value::Text(b"t"), &meta).unwrap();
        builder.add(b"/flagged", Value::Text(b"t"), &[(b"binary", b"")]).unwrap();
        builder.add(b"/said", Value::Null, &[(b"binary", b"yes")]).unwrap();
    });
    let image = Image::new(&bytes).unwrap();
    let [text, flagged, said] =
        ["/text", "/flagged", "/said"].map(|name| image.get(name.as_bytes()).unwrap().unwrap());
    let expected: [(&[u8], &[u8]); 4] =
        [(b"meta:/", b"\0\n"), (b"meta:/a/#9", b""), (b"meta:/a/#_10", b"1"), (b"meta:/z", b"new")];
    assert_eq!(pairs(&text), expected);
    for (name, value) in expected.into_iter().chain([(&b"a/#10"[..], &b"1"[..])]) {
        assert_eq!(text.meta().get(name).unwrap().unwrap().value(), Value::Text(value));
    }
    assert!(text.meta().get(b"a").unwrap().is_none());
    assert_eq!((flagged.value(), flagged.meta().len()), (Value::Binary(b"t"), 0));
    assert_eq!((said.value(), said.meta().len()), (Value::Binary(b""), 1));
}

#[test]
fn a_refused_record_leaves_no_trace() {
    let good = |builder: &mut Builder| builder.add(b"/good", Value::Null, &[]).unwrap();
    let bytes = build(Options::default(), |builder| {
        for name in [&b""[..], b"a", b"user:a", b"other:/a", b"/a\\", b"/a\0b"] {
            assert_eq!(builder.add(name, Value::Null, &[(b"m", b"")]), Err(Error::InvalidName));
        }
        for name in [b"a\\", b"a\0"] {
            assert_eq!(builder.add(b"/a", Value::Null, &[(name, b"")]), Err(Error::InvalidName));
        }
        let too_long = [b"/", &vec![b'n'; 1 << 24][..]].concat();
        assert_eq!(builder.add(&too_long, Value::Null, &[]), Err(Error::TooLarge));
        good(builder);
    });
    assert_eq!(bytes, build(Options::default(), good));
    let options = Options { memory: MIN_MEMORY - 1, ..Options::default() };
    assert_eq!(Builder::new(&Folder::new().image(), options).err(), Some(Error::InvalidArgument));
}
