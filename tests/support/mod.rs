//! What the property tests share: seeded randomness and a naive model of names.
#![allow(dead_code)]

pub mod api;

use hyks::internal::seed;

pub struct Random(u64);

impl Random {
    pub fn new(number: u64) -> Self {
        Random(seed(number))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(1);
        (seed(self.0) % limit as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}

pub const PREFIXES: [&str; 8] =
    ["", "meta:", "spec:", "proc:", "dir:", "user:", "system:", "default:"];

/// A name as its namespace's number and its unescaped parts. The derived order is that of a set.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Parts(pub u8, pub Vec<Vec<u8>>);

impl Parts {
    /// Reads a valid name.
    pub fn of(text: &[u8]) -> Parts {
        Parts::written(text).settled()
    }

    /// As [`Parts::of`], but `/%` keeps its one, empty part.
    pub fn written(text: &[u8]) -> Parts {
        let slash = text.iter().position(|&byte| byte == b'/').unwrap();
        let namespace =
            PREFIXES.iter().position(|prefix| prefix.as_bytes() == &text[..slash]).unwrap();
        Parts(namespace as u8 + 1, Vec::new()).extended(&text[slash + 1..])
    }

    /// Continues the name with a valid path, one byte at a time.
    pub fn extended(self, path: &[u8]) -> Parts {
        let (mut parts, mut written, mut part) = (self.1, Vec::new(), Vec::new());
        let mut bytes = path.iter().copied().chain([b'/']);
        while let Some(byte) = bytes.next() {
            if byte != b'/' {
                written.push(byte);
                part.push(if byte == b'\\' { bytes.next().unwrap() } else { byte });
                continue;
            }
            match &written[..] {
                b"" | b"." => {}
                b".." => _ = parts.pop(),
                b"%" => parts.push(Vec::new()),
                [b'#', b'1'..=b'9', ..]
                    if str::from_utf8(&part[1..]).is_ok_and(|n| n.parse::<i64>().is_ok()) =>
                {
                    parts.push([b"#", &b"_".repeat(part.len() - 2)[..], &part[1..]].concat())
                }
                _ => parts.push(part.clone()),
            }
            (written, part) = Default::default();
        }
        Parts(self.0, parts)
    }

    /// The form that decides equality, in which `/%` is the root.
    pub fn settled(self) -> Parts {
        if self.1 == [b""] { Parts(self.0, Vec::new()) } else { self }
    }

    pub fn unescaped(&self) -> Vec<u8> {
        [&[self.0, 0], &self.1.join(&0)[..], &[0]].concat()
    }

    pub fn is_within(&self, root: &Parts) -> bool {
        self.0 == root.0 && self.1.starts_with(&root.1)
    }
}

/// Paths that all have one hash. It multiplies the first two words, each XORed with a seed. If the
/// first word is that seed, the second is lost.
pub fn colliding_path(number: usize) -> Vec<u8> {
    [&seed(0).to_le_bytes(), format!("{number:08}").as_bytes(), &[b'x'; 16]].concat()
}
