//! Parsing, hashing, order and relations of names against the naive model.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

mod support;

use hyks::internal::engine::{Code, code, code_of_class};
use hyks::internal::name::{Name, Namespace, escape};
use support::api::*;
use support::{PREFIXES, Parts, Random};

/// Valid segments: ordinary ones, and every kind that is dropped, padded or has two spellings.
const SEGMENTS: &[&[u8]] = &[
    b"a",
    b"b",
    b"a-b",
    b"a b",
    b"a.",
    b"\x01",
    b"\xff",
    b"a-segment-longer-than-a-vector",
    b"",
    b".",
    b"..",
    b"...",
    b"%",
    b"%a",
    b"\\%",
    b"\\.",
    b"\\..",
    b"#",
    b"\\#",
    b"#0",
    b"#1",
    b"\\#1",
    b"#01",
    b"#10",
    b"#_10",
    b"\\#10",
    b"#10a",
    b"a#1",
    b"a\\#1",
    b"a\\/b",
    b"a\\/.",
    b"a\\/\\.",
    b"a\\\\",
    b"\\/",
    b"a:b",
    b"#9223372036854775807",
    b"#9223372036854775808",
];

fn random_name(random: &mut Random) -> Vec<u8> {
    let kinds = random.pick(&[2, 8, SEGMENTS.len()]);
    let segments: Vec<_> = (0..random.below(5)).map(|_| random.pick(&SEGMENTS[..kinds])).collect();
    [random.pick(&PREFIXES[4..6]).as_bytes(), b"/", &segments.join(&b'/')].concat()
}

/// The offset-value code of the higher of two names that differ.
fn code_of(a: &Parts, b: &Parts) -> Option<Code> {
    let (a, b) = (a.unescaped(), b.unescaped());
    if a[0] != b[0] {
        return Some(code_of_class(a[0].max(b[0]) - Namespace::Cascading.number()));
    }
    let (a, b) = (&a[2..a.len() - 1], &b[2..b.len() - 1]);
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let byte = *a.max(b).get(common)?;
    Some(code(common, if byte < b'/' { byte + 1 } else { byte }))
}

#[test]
fn names_behave_as_their_parts() {
    let mut random = Random::new(1);
    let mut texts: Vec<_> =
        (0..if cfg!(miri) { 12 } else { 900 }).map(|_| random_name(&mut random)).collect();
    texts.extend(
        SEGMENTS.iter().filter(|_| !cfg!(miri)).map(|&segment| [b"dir:/", segment].concat()),
    );
    let mut scratches = vec![Vec::new(); texts.len()];
    let names = texts.iter().zip(&mut scratches).map(|(text, scratch)| {
        (OwnedKey::new(text), Name::parse(text, scratch).unwrap(), Parts::of(text))
    });
    let names = Vec::from_iter(names);
    for &(ref a_key, a, ref a_parts) in &names {
        unsafe {
            let (text, size) = (read(keyName(a_key.0)), keyGetUnescapedNameSize(a_key.0) as usize);
            let unescaped = std::slice::from_raw_parts(keyUnescapedName(a_key.0), size);
            assert_eq!(unescaped, a_parts.unescaped());
            assert_eq!(read(keyName(OwnedKey::new(&text).0)), text);
        }
        for &(ref b_key, b, ref b_parts) in &names {
            let order = unsafe { keyCmp(a_key.0, b_key.0) }.cmp(&0);
            assert_eq!([order, a.compare(b)], [a_parts.cmp(b_parts); 2], "{a_parts:?} {b_parts:?}");
            if let Some(code) = code_of(a_parts, b_parts) {
                assert_eq!(a.compare_from(b, 0).code, code, "{a:?} {b:?}");
            }
            assert_eq!(a.equals(b), a_parts == b_parts, "{a_parts:?} {b_parts:?}");
            assert_eq!(a.hash() == b.hash(), a_parts.1 == b_parts.1, "{a_parts:?} {b_parts:?}");
            assert_eq!(a.is_within(b), a_parts.is_within(b_parts), "{a_parts:?} {b_parts:?}");
        }
    }
}

#[test]
fn any_part_survives_escaping() {
    let mut random = Random::new(2);
    for _ in 0..if cfg!(miri) { 20 } else { 20_000 } {
        let part: Vec<u8> = (0..random.below(5)).map(|_| random.pick(b"a/\\%.#10_")).collect();
        let text: Vec<u8> = b"/x/".iter().copied().chain(escape(&part)).collect();
        assert_eq!(Parts::of(&text).1, [b"x".to_vec(), part]);
        assert_eq!(Name::parse(&text, &mut Vec::new()).unwrap().path, &text[1..]);
    }
}
