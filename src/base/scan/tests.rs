//! The native and the portable vector against byte-wise definitions, at every length and offset.

use super::{portable::Portable, *};

const LONGEST: usize = if cfg!(miri) { 36 } else { 150 };

fn compares<V: Vector>() {
    for len in 0..LONGEST {
        let a: Vec<u8> = (0..len).map(|i| (i * 37) as u8).collect();
        assert!(equal_with::<V>(&a, &a.clone()));
        for at in 0..len {
            let mut b = a.clone();
            b[at] ^= 0x80;
            assert!(!equal_with::<V>(&a, &b) && !equal_with::<V>(&a, &a[..at]));
            for known in [0, at / 2, at] {
                assert_eq!(common_prefix_with::<V>(&a, &b, known), at);
                assert_eq!(common_prefix_with::<V>(&a, &a[..at], known), at);
            }
        }
    }
}

fn finds_markers<V: Vector>() {
    for len in 0..LONGEST {
        for at in 0..len {
            for piece in [&b"\\"[..], b".", b"//", b"/.", b"/0", b"/\xff", b"/\x01"] {
                let mut text = vec![b'a'; len];
                text.splice(at..=at, piece.iter().copied());
                let expected = text.contains(&b'\\')
                    || text[0] <= b'/'
                    || text.windows(2).any(|pair| pair[0] == b'/' && pair[1] <= b'/');
                assert_eq!(has_marker_with::<V>(&text, b'\\', b'/'), expected, "{text:?}");
            }
        }
    }
}

fn finds_words<V: Vector>() {
    for len in 0..2 * LONGEST {
        let words: Vec<u16> = (0..len).map(|i| (i / 2 * 257) as u16).collect();
        for word in words.iter().copied().chain([1, 256]) {
            assert_eq!(find_word_with::<V>(&words, word), words.iter().position(|&w| w == word));
        }
    }
}

#[test]
fn native() {
    compares::<Native>();
    finds_markers::<Native>();
    finds_words::<Native>();
}

#[test]
fn portable() {
    compares::<Portable>();
    finds_markers::<Portable>();
    finds_words::<Portable>();
}
