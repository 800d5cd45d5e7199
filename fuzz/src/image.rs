//! The image reader on damaged files whose checksums still fit, as a faulty writer would leave
//! them. No use of one may panic or hang, and one that passes the check must answer as a KeySet of
//! its records does.

use crate::input::{Input, META_NAMES};
use crate::support::api::*;
use crate::support::{Parts, Random};
use hyks::internal::image::{
    Builder, Error, Image, MIN_MEMORY, Options, Preset, Record, Value, load,
};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{env, fs, process};
use xxhash_rust::xxh3::xxh3_64;

/// The header has a size and a checksum for each of four sections, and then its own checksum.
const FIRST_FIELD: usize = 32;
const HEADER_SIZE: usize = 104;

/// Most runs start from one of these, since writing a file takes longer than all the rest.
static PREPARED: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let noise = |seed| {
        let mut random = Random::new(seed);
        Vec::from_iter((0..4096).map(|_| random.below(256) as u8))
    };
    (0..64).map(|seed| write(&mut Input(&noise(seed)))).collect()
});

fn write(input: &mut Input) -> Vec<u8> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let path = format!("hyks-fuzz-{}-{}", process::id(), COUNT.fetch_add(1, Relaxed));
    let path = env::temp_dir().join(path);
    let preset = input.pick(&[Preset::Fast, Preset::Compact]);
    let mut builder =
        Builder::new(&path, Options { preset, memory: MIN_MEMORY, threads: 1 }).unwrap();
    for _ in 0..input.pick(&[0, 1, 3, 6, 6, 10, 20, 40]) {
        let (name, bytes) = (input.name(), input.value());
        let value = input.pick(&[Value::Null, Value::Text(&bytes), Value::Binary(&bytes)]);
        let entries = input.below(if name.starts_with(b"spec:") { 6 } else { 2 });
        let meta = Vec::from_iter((0..entries).map(|_| (input.pick(META_NAMES), input.value())));
        let meta = Vec::from_iter(meta.iter().map(|(name, text)| (name.as_bytes(), &text[..])));
        builder.add(&name, value, &meta).unwrap();
    }
    builder.finish(&mut ()).unwrap();
    let file = fs::read(&path).unwrap();
    fs::remove_file(path).unwrap();
    file
}

/// The start of the header, and the four sections.
fn take_apart(file: &[u8]) -> [Vec<u8>; 5] {
    let (header, mut rest) = file.split_at(HEADER_SIZE);
    let mut sizes = header[FIRST_FIELD..].as_chunks().0.iter().step_by(2);
    std::array::from_fn(|piece| match piece {
        0 => header[..FIRST_FIELD].to_vec(),
        _ => {
            rest.split_off(..u64::from_le_bytes(*sizes.next().unwrap()) as usize).unwrap().to_vec()
        }
    })
}

fn seal(pieces: &[Vec<u8>; 5]) -> Vec<u8> {
    let mut header = pieces[0].clone();
    header.resize(FIRST_FIELD, 0);
    let fields = pieces[1..].iter().flat_map(|section| [section.len() as u64, xxh3_64(section)]);
    header.extend(fields.flat_map(u64::to_le_bytes));
    header.extend(xxh3_64(&header).to_le_bytes());
    [header, pieces[1..].concat()].concat()
}

fn damage(input: &mut Input, piece: &mut Vec<u8>) {
    let at = input.below(65_536) % (piece.len() + 1);
    let end = piece.len().min(at + input.pick(&[1, 1, 1, 2, 4, 8, 40]));
    match input.below(8) {
        0..3 => piece[at..end].fill_with(|| input.byte()),
        3 => piece[at..end].fill(input.pick(b"\0\xff/\\%#.")),
        4 => piece[at..end].iter_mut().take(1).for_each(|byte| *byte ^= 1 << input.below(8)),
        5 => {
            let from = input.below(65_536) % (piece.len() - (end - at) + 1);
            piece.copy_within(from..from + end - at, at);
        }
        6 => _ = piece.drain(at..end),
        _ => _ = piece.splice(at..at, vec![input.byte(); input.below(64)]),
    }
}

/// Reads `record` as C would: its strings must end where it says, inside `file`.
fn inspect(file: &[u8], record: Record, with_metadata: bool) {
    for bytes in [record.name(), record.value_with_nul().split_last().unwrap().1] {
        assert_eq!(file[bytes.as_ptr_range().end.addr() - file.as_ptr().addr()], 0);
    }
    if with_metadata {
        _ = record.meta().get(b"default");
        record.meta().iter().flatten().for_each(|entry| inspect(file, entry, false));
    }
}

/// Compares a lookup and a subtree of a sound image with those of `set`, which holds all of it.
fn compare(image: &Image, set: Set, name: &[u8]) {
    unsafe {
        // A default that the lookup adds must not show in the next.
        let copy = ksDup(set);
        let expected = ksLookupByName(copy, c(name).as_ptr(), 0);
        match image.get(name) {
            Ok(Some(record)) => {
                assert!(!expected.is_null());
                assert_eq!(Parts::of(record.name()).1, Parts::of(&read(keyName(expected))).1);
                let (bytes, stored) = (record.value().bytes(), value_of(expected));
                assert!(bytes == stored || record.value_with_nul() == stored || stored == [0]);
            }
            Ok(None) | Err(Error::TooLarge) => assert!(expected.is_null()),
            Err(error) => panic!("{error:?}"),
        }
        ksDel(copy);

        let root = new_key(name);
        let below = ksBelow(set, root);
        let expected = (0..ksGetSize(below)).map(|at| read(keyName(ksAtCursor(below, at))));
        let names = image.below(name).unwrap().map(|record| record.unwrap().name().to_vec());
        assert_eq!(Vec::from_iter(names), Vec::from_iter(expected));
        ksDel(below);
        keyDel(root);
    }
}

pub fn check(data: &[u8]) {
    let input = &mut Input(data);
    let written = match input.below(256) {
        255 => &write(input),
        number => &PREPARED[number % PREPARED.len()],
    };
    let mut pieces = take_apart(written);
    for _ in 0..input.pick(&[0, 1, 1, 1, 2, 3, 8]) {
        let piece = input.pick(&[0, 1, 1, 1, 1, 2, 3, 4, 4]);
        damage(input, &mut pieces[piece]);
    }
    // In an allocation of its own size, so that a sanitizer sees a read past its end.
    let file = seal(&pieces).into_boxed_slice();
    let is_intact = *file == **written;
    let Ok(image) = Image::new(&file) else { return assert!(!is_intact) };
    let is_sound = image.check().is_ok();
    assert!(is_sound || !is_intact);

    let stored = Image::new(written).unwrap().records().map(|record| record.unwrap().name());
    let mut names = Vec::from_iter(stored.skip(input.below(40)).take(2).map(<[u8]>::to_vec));
    names.extend([input.name(), input.name(), b"/".to_vec()]);
    for name in &names {
        let records = image.below(name).into_iter().flatten().flatten();
        let found = image.get(name).ok().flatten();
        records.chain(found).for_each(|record| inspect(&file, record, true));
    }
    let loaded = load(&image, b"/");
    if is_sound {
        let set = loaded.unwrap().cast();
        names.iter().for_each(|name| compare(&image, set, name));
    }
    loaded.into_iter().for_each(|set| _ = unsafe { ksDel(set.cast()) });
}
