//! Parsing, hashing, order and relations of names against the naive model.

mod support;

use hyks::internal::engine::{Code, code, code_of_class};
use hyks::internal::name::{Name, escape};
use support::{PREFIXES, Parts, Random, key};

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
        return Some(code_of_class(a[0].max(b[0])));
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
    let names: Vec<_> = texts.iter().map(|text| (key(text, b""), Parts::of(text))).collect();
    for (a, a_parts) in &names {
        assert_eq!(a.unescaped().unwrap(), a_parts.unescaped());
        assert_eq!(key(a.text().strip_suffix(b"\0").unwrap(), b"").text(), a.text());
        for (b, b_parts) in &names {
            let (comparison, a, b) = (a.compare_from(&b.name(), 0), a.name(), b.name());
            assert_eq!(comparison.order.cmp(&0), a_parts.cmp(b_parts), "{a_parts:?} {b_parts:?}");
            assert_eq!(a.compare(b), a_parts.cmp(b_parts), "{a_parts:?} {b_parts:?}");
            if let Some(code) = code_of(a_parts, b_parts) {
                assert_eq!([comparison.code, a.compare_from(b, 0).code], [code; 2], "{a:?} {b:?}");
            }
            assert_eq!(a.equals(b), a_parts == b_parts, "{a_parts:?} {b_parts:?}");
            assert_eq!(a.hash == b.hash, a_parts.1 == b_parts.1, "{a_parts:?} {b_parts:?}");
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
