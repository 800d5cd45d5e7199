//! A reader that is written from `docs/image-format.md` alone. `tests/pthash` does the same for the
//! function, so this one borrows the library's.

use super::sample::SAMPLES;
use super::support::Random;
use super::{build, pairs, random_name};
use hyks::internal::image::{Image, Options, Value};
use hyks::internal::pthash::Function;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

const PREFIXES: [&str; 8] =
    ["/", "meta:/", "spec:/", "proc:/", "dir:/", "user:/", "system:/", "default:/"];

fn take<'a>(bytes: &mut &'a [u8], len: usize) -> &'a [u8] {
    bytes.split_off(..len).unwrap()
}

fn number(bytes: &mut &[u8], len: usize) -> u64 {
    take(bytes, len).iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

fn segments(path: &[u8]) -> Vec<Vec<u8>> {
    let (mut segments, mut is_escaped) = (vec![vec![]], false);
    for &byte in path {
        match byte {
            b'/' if !is_escaped => segments.push(vec![]),
            _ => segments.last_mut().unwrap().push(byte),
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    segments
}

fn part(segment: &[u8]) -> Vec<u8> {
    let mut bytes = segment.iter().copied().filter(|_| segment != b"%");
    std::iter::from_fn(|| {
        bytes.next().and_then(|b| if b == b'\\' { bytes.next() } else { Some(b) })
    })
    .collect()
}

fn written(part: &[u8]) -> String {
    let part = str::from_utf8(part).unwrap();
    let is_index = |text: &str| text.parse().is_ok_and(|n: i64| n >= 10 && n.to_string() == text);
    match part {
        "" => "%".into(),
        "%" | "." | ".." => format!("\\{part}"),
        _ if part.strip_prefix('#').is_some_and(is_index) => format!("\\{part}"),
        _ => part.replace('\\', "\\\\").replace('/', "\\/"),
    }
}

struct Record<'a> {
    name: &'a [u8],
    /// The namespace and the parts.
    rank: (usize, Vec<Vec<u8>>),
    value: Value<'a>,
    meta: Vec<Record<'a>>,
}

impl<'a> Record<'a> {
    fn read(bytes: &mut &'a [u8]) -> Self {
        let flags = number(bytes, 1) as usize;
        let is_long = flags >> 6 == 1;
        let widths = if is_long { [3, 4, 4] } else { [1, 2, 0] };
        let [name, value, meta] = widths.map(|width| number(bytes, width) as usize);
        assert!(flags < 128 && is_long == (name > 0xff || value > 0xffff || meta > 0));
        let [name, [0], value, [0], meta] = [name, 1, value, 1, meta].map(|len| take(bytes, len))
        else {
            panic!("a zero is missing");
        };
        let path = name.strip_prefix(PREFIXES[flags & 7].as_bytes()).unwrap();
        let segments = segments(path);
        assert_eq!(flags & 8 != 0, path.contains(&b'\\') || segments.iter().any(|it| it == b"%"));
        let value = [Value::Null, Value::Text(value), Value::Binary(value)][flags >> 4 & 3];
        let rank = (flags & 7, segments.iter().map(|it| part(it)).collect());
        Record { name, rank, value, meta: Self::read_metadata(meta) }
    }

    fn read_metadata(bytes: &'a [u8]) -> Vec<Self> {
        let size = if bytes.is_empty() { 0 } else { number(&mut &*bytes, 4) as usize };
        let (table, mut rest) = bytes.split_at(size);
        let entries = Vec::from_iter(table.chunks(4).map(|mut offset| {
            assert_eq!(number(&mut offset, 4) as usize, bytes.len() - rest.len());
            Record::read(&mut rest)
        }));
        assert!(rest.is_empty() && entries.is_sorted_by(|a, b| a.rank < b.rank));
        entries
    }

    fn hash(&self, seed: u64) -> u128 {
        let (namespace, parts) = &self.rank;
        let text = Vec::from_iter(parts.iter().map(|part| written(part))).join("/");
        xxh3_128_with_seed(if text == "%" { b"" } else { text.as_bytes() }, seed)
            ^ (*namespace as u128).wrapping_mul(0x9e3779b97f4a7c15f39cc0605cedc835)
    }
}

fn read(file: &[u8]) -> Vec<Record<'_>> {
    let (mut header, mut body) = file.split_at(104);
    assert_eq!(take(&mut header, 8), [0x89, 0x68, 0x79, 0x6b, 0x73, 0x0d, 0x0a, 0x0a]);
    let [version, namespaces, keys, seed] = [4, 4, 8, 8].map(|width| number(&mut header, width));
    let [section, mut order, slots, function] = [(); 4].map(|()| {
        let section = take(&mut body, number(&mut header, 8) as usize);
        assert_eq!(number(&mut header, 8), xxh3_64(section));
        section
    });
    assert_eq!((version, number(&mut header, 8), body.len()), (1, xxh3_64(&file[..96]), 0));

    let bits = usize::BITS - section.len().leading_zeros();
    let width = (bits as usize + 4).div_ceil(8);
    let (function, mut rest) = (Function::open(function).unwrap(), section);
    let records = Vec::from_iter((0..keys).map(|position| {
        let offset = (section.len() - rest.len()) as u64;
        if position % 16 == 0 {
            assert_eq!(number(&mut order, width), offset);
        }
        let record = Record::read(&mut rest);
        let hash = record.hash(seed);
        let slot = number(&mut &slots[width * function.get(hash).unwrap() as usize..], width);
        assert_eq!(slot, ((hash % (1 << (8 * width))) >> bits << bits) as u64 + offset);
        record
    }));
    assert!(rest.is_empty() && order.is_empty() && slots.len() == width * records.len());
    assert!(records.is_sorted_by(|a, b| a.rank < b.rank));
    assert_eq!(namespaces, records.iter().fold(0, |all, record| all | 1 << record.rank.0));
    records
}

#[test]
fn the_page_describes_what_is_written() {
    let random_image = |count: u64| {
        let mut random = Random::new(count);
        build(Options::default(), |builder| {
            for _ in 0..count {
                let [name, first, second] = [4, 2, 2].map(|depth| random_name(&mut random, depth));
                let meta = [&first, &second]
                    .map(|it| (&it.as_bytes()[it.find('/').unwrap()..], &b"m"[..]));
                let value = Value::Text(first.as_bytes());
                builder.add(name.as_bytes(), value, &meta[..random.below(3)]).unwrap();
            }
        })
    };
    let samples = SAMPLES.map(|(_, bytes)| bytes.to_vec());
    for file in samples.into_iter().chain([0, 1, 100, 5000].map(random_image)) {
        let (own, image) = (read(&file), Image::new(&file).unwrap());
        assert_eq!(own.len() as u64, image.sizes().keys);
        for (own, theirs) in own.iter().zip(image.records().map(Result::unwrap)) {
            assert_eq!((own.name, own.value), (theirs.name(), theirs.value()));
            assert!(own.meta.iter().map(|it| (it.name, it.value.bytes())).eq(pairs(&theirs)));
        }
    }
}
