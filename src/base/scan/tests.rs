//! Each scan against a byte-wise definition, at every length and offset.

use super::words::{find_by_groups, find_in_group};
use super::*;

/// Miri takes only the lengths at which a scan changes its ways.
fn lengths(end: usize) -> impl Iterator<Item = usize> {
    (0..end).filter(|len| !cfg!(miri) || [0, 1, 7, 8, 17, 33].contains(len))
}

/// Of the numbers below `end`, Miri takes only the first and the last.
fn places(end: usize) -> impl Iterator<Item = usize> {
    (0..end).filter(move |at| !cfg!(miri) || [0, end - 1].contains(at))
}

#[test]
fn compares() {
    for len in lengths(270) {
        let a: Vec<u8> = (0..len).map(|i| (i * 37) as u8).collect();
        assert!(equal(&a, &a.clone()));
        assert_eq!(common_prefix(&a, &a.clone(), 0), len);
        for at in places(len) {
            let mut b = a.clone();
            b[at] ^= 0x80;
            assert!(!equal(&a, &b) && !equal(&a, &a[..at]));
            for known in [0, at / 2, at] {
                assert_eq!(common_prefix(&a, &b, known), at);
                assert_eq!(common_prefix(&a, &a[..at], known), at);
            }
        }
    }
}

#[test]
fn compares_excerpts() {
    for (len, (before, after)) in
        lengths(140).flat_map(|len| [(len, (1, 0)), (len, (8, 0)), (len, (0, 16))])
    {
        let whole = Vec::from_iter((0..before + len + after).map(|i| (i * 37) as u8));
        let excerpt = Excerpt::new(&whole, before..before + len);
        assert!(excerpt.matches(&whole.clone()) && !excerpt.matches(&whole[1..]));
        for at in places(len) {
            let mut other = whole.clone();
            other[before + at] ^= 1;
            assert!(!excerpt.matches(&other), "{before} {len} {at}");
        }
    }
}

#[test]
fn finds_either() {
    for len in lengths(70) {
        let bytes = Vec::from_iter(0..len as u8);
        for a in places(len + 1).map(|a| a as u8) {
            let expected = bytes.iter().position(|&byte| byte == a || byte == 20);
            assert_eq!(find_either(&bytes, a, 20), expected);
        }
    }
}

#[test]
fn finds_markers() {
    for len in lengths(270) {
        assert!(len < 9 || !may_have_marker(b"ab/c.d-".repeat(40)[..len].into()));
        for at in places(len) {
            let pieces =
                [&b"\\"[..], b".", b"//", b"/.", b"/0", b"/\xff", b"/\x01", b"//\\", b"./"];
            for piece in places(pieces.len()).map(|number| pieces[number]) {
                let mut text = vec![b'a'; len];
                text.splice(at..=at, piece.iter().copied());
                let is_marker = |&i: &usize| {
                    let follows = i == 0 || b"./".contains(&text[i - 1]);
                    text[i] == b'\\' || follows && text[i] <= b'/' && text[i] != b'.'
                };
                let expected: Vec<usize> = (0..text.len()).filter(is_marker).collect();
                let mut seen = Vec::new();
                assert!(all_markers(&text, |at| {
                    seen.push(at);
                    true
                }));
                assert_eq!(seen, expected, "{text:?}");
                assert_eq!(all_markers(&text, |_| false), expected.is_empty());
                for prefix in places(3).map(|number| [&b"system:/"[..], b"/", b""][number]) {
                    let whole = [prefix, &text].concat();
                    let may_have = may_have_marker(Excerpt::last(&whole, text.len()));
                    assert!(may_have || expected.is_empty(), "{whole:?}");
                }
            }
        }
    }
}

fn finds_words(find: impl Fn(&[u16], u16) -> Option<usize>) {
    for len in lengths(540) {
        let words: Vec<u16> = (0..len).map(|i| (i / 2 * 129) as u16).collect();
        for word in places(len).map(|at| words[at]).chain([1, 256]) {
            assert_eq!(find(&words, word), words.iter().position(|&other| other == word));
        }
    }
}

#[test]
fn finds_high_words() {
    for len in lengths(50) {
        let word = |i: usize| [0, 1, 0xff, 0x100, 0x7fff, 0x8000, 0xffff][i * i % 23 % 7];
        let words = Vec::from_iter((0..len).map(|i| if i % 19 < 2 { word(i + len) } else { 0 }));
        for range in places(len + 1).flat_map(|end| places(end + 1).map(move |start| start..end)) {
            for least in places(5).map(|number| [0, 1, 0x100, 0x8000, 0xffff][number]) {
                let high = || range.clone().filter(|&at| words[at] >= least);
                let found =
                    [find_at_least, rfind_at_least].map(|find| find(&words, range.clone(), least));
                assert_eq!(
                    found,
                    [high().next(), high().next_back()].map(|at| Some((at?, words[at?])))
                );
            }
        }
    }
}

#[test]
fn matches_bytes() {
    for lanes in places(20).map(|number| crate::base::hash::seed(number as u64)) {
        let bytes = core::array::from_fn(|i| if lanes >> i & 1 == 1 { 200 } else { i as u8 });
        assert_eq!(matching_bytes(&bytes, 200), lanes);
        assert_eq!(matching_of_eight(*bytes.first_chunk().unwrap(), 200) as u8, lanes as u8);
    }
}

#[test]
fn finds_words_with_the_narrowest_vectors_and_the_widest() {
    finds_words(|words, word| {
        find_by_groups(words, word, |group| find_in_group::<64>(group, word))
    });
    finds_words(find_word);
}

#[test]
fn finds_a_word_around_a_gap_whatever_its_ignored_bits() {
    let lengths =
        if cfg!(miri) { vec![7, 17, 70] } else { Vec::from_iter((0..200).chain([1024, 4096])) };
    for len in lengths {
        for gap in [0..0, 0..len / 3, len / 3..len / 2, len / 2..len, len..len, 0..len] {
            let word =
                |i: usize| if gap.contains(&i) { 0 } else { 8 + (i * 37 % (len + 9) * 3) as u16 };
            let words = Vec::from_iter((0..len).map(word));
            for (word, ignored) in places(len)
                .map(|at| words[at].max(8))
                .chain([u16::MAX])
                .zip([0, 3, 7].into_iter().cycle())
            {
                let first = words.iter().position(|other| other | ignored == word | ignored);
                assert_eq!(find_word_around(&words, gap.clone(), word, ignored), first, "{len}");
            }
        }
    }
}
