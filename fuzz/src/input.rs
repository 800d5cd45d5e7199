//! Turns a fuzzer's bytes into choices. Once they run out, every choice is the first.

use crate::support::{PREFIXES, colliding_path};
use hyks::internal::Policy;
use std::ffi::CStr;

/// Parts that are common enough for names to meet, and every kind that has a special spelling.
const SEGMENTS: &[&str] = &[
    "a",
    "b",
    "a",
    "b",
    "a-b",
    "%",
    "..",
    ".",
    "",
    "#1",
    "\\#1",
    "#10",
    "#_10",
    "\\#10",
    "a\\/b",
    "\\%",
    "\\.",
    "a-segment-that-is-longer-than-the-widest-vector-and-then-some-more-bytes",
];

/// The metadata that the library itself reads, and two entries that it does not.
pub const META_NAMES: &[&str] = &[
    "override/#0",
    "override/#1",
    "fallback/#0",
    "fallback/#1",
    "namespace/#0",
    "namespace/#1",
    "default",
    "binary",
    "origvalue",
    "callback",
    "type",
    "meta:/check//#10",
];

pub struct Input<'a>(pub &'a [u8]);

impl Input<'_> {
    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    /// A number below `limit`, which is from 1 to 65,536.
    pub fn below(&mut self, limit: usize) -> usize {
        let high = if limit > 256 { self.byte() } else { 0 };
        usize::from(u16::from_le_bytes([self.byte(), high])) % limit
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// An OR of `flags`, each with odds of one in four.
    pub fn flags(&mut self, flags: &[i32]) -> i32 {
        flags.iter().filter(|_| self.one_in(4)).sum()
    }

    /// The bytes up to the next NUL.
    pub fn string(&mut self) -> Vec<u8> {
        std::iter::repeat_with(|| self.byte()).take_while(|&byte| byte != 0).collect()
    }

    /// A valid path, most often a short one.
    pub fn path(&mut self) -> Vec<u8> {
        let (kinds, count) = (self.pick(&[2, 2, SEGMENTS.len()]), self.pick(&[1, 1, 2, 2, 0, 4]));
        let mut segments: Vec<_> = (0..count).map(|_| self.pick(&SEGMENTS[..kinds])).collect();
        match self.below(64) {
            60..63 => return colliding_path(self.below(8)),
            63 => segments.extend([SEGMENTS[SEGMENTS.len() - 1]; 30]),
            _ => {}
        }
        segments.join("/").into()
    }

    /// A valid name.
    pub fn name(&mut self) -> Vec<u8> {
        let prefix = PREFIXES[self.pick(&[0, 0, 0, 2, 2, 5, 5, 5, 6, 7, 1, 3, 4])];
        [prefix.as_bytes(), b"/", &self.path()].concat()
    }

    /// A string that may mean something as metadata, or has a length near a change of storage.
    pub fn value(&mut self) -> Vec<u8> {
        match self.below(4) {
            0 | 1 => self.name(),
            2 => self.pick(&["user", "system", "spec", "", "1234567", "123", "/\\"]).into(),
            _ => vec![self.byte().max(1); self.below(256)],
        }
    }

    pub fn policy(&mut self) -> &'static CStr {
        self.pick(&Policy::ALL).name()
    }
}
