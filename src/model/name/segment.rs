//! Segments, the text between unescaped slashes, and the parts that they spell.

use crate::base::scan::find_either;

/// The digits of the highest array index.
const MAX_INDEX: &[u8] = b"9223372036854775807";

/// The segments of a path, from either end. An empty path has none.
#[derive(Clone)]
pub struct Segments<'a>(Option<&'a [u8]>);

impl<'a> Segments<'a> {
    /// The segments of `path`.
    pub fn of(path: &'a [u8]) -> Self {
        Segments(Some(path).filter(|path| !path.is_empty()))
    }

    /// The text of those that are left.
    pub fn rest(&self) -> &'a [u8] {
        self.0.unwrap_or_default()
    }
}

/// Whether the byte at `at` is a slash that follows an even number of backslashes.
fn divides(path: &[u8], at: usize) -> bool {
    path[at] == b'/' && path[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0
}

impl<'a> Iterator for Segments<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let path = self.0.take()?;
        let mut at = 0;
        while let Some(found) = path.get(at..).and_then(|rest| find_either(rest, b'/', b'\\')) {
            at += found;
            if path[at] == b'/' {
                self.0 = Some(&path[at + 1..]);
                return Some(&path[..at]);
            }
            at += 2;
        }
        Some(path)
    }
}

impl DoubleEndedIterator for Segments<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let path = self.0.take()?;
        let Some(at) = (0..path.len()).rfind(|&at| divides(path, at)) else { return Some(path) };
        self.0 = Some(&path[..at]);
        Some(&path[at + 1..])
    }
}

/// The underscores that canonicalisation puts into `segment`, which makes `#10` sort after `#9`.
pub fn array_padding(segment: &[u8]) -> usize {
    match segment {
        [b'#', digits @ ..] if digits.len() <= MAX_INDEX.len() && starts_an_index(digits) => {
            digits.len().saturating_sub(1)
        }
        _ => 0,
    }
}

/// Whether these are digits, with no leading zero, of which the first 19 are an index.
fn starts_an_index(digits: &[u8]) -> bool {
    digits.iter().all(u8::is_ascii_digit)
        && digits.first() != Some(&b'0')
        && digits.get(..MAX_INDEX.len()).is_none_or(|first| first <= MAX_INDEX)
}

/// Whether `part`, written as a segment, would mean something other than itself.
pub fn is_reserved(part: &[u8]) -> bool {
    matches!(part, b"%" | b"." | b"..") || array_padding(part) > 0
}

/// Whether every backslash in `path` begins an escape that is allowed there.
pub fn escapes_are_valid(path: &[u8]) -> bool {
    let mut at = 0;
    while let Some(found) = path[at..].iter().position(|&byte| byte == b'\\') {
        at += found;
        let escaped = &path[at + 1..];
        let up_to_slash = || escaped.split(|&byte| byte == b'/').next().unwrap_or_default();
        let valid = match escaped.first() {
            Some(b'\\' | b'/') => true,
            Some(b'#') => starts_an_index(&up_to_slash()[1..]),
            Some(b'%' | b'.') => (at == 0 || path[at - 1] == b'/') && is_reserved(up_to_slash()),
            _ => false,
        };
        if !valid {
            return false;
        }
        at += 2;
    }
    true
}

/// The bytes of the part that a canonical `segment` spells.
pub fn unescape(segment: &[u8]) -> impl Iterator<Item = u8> + Clone {
    let mut bytes = if segment == b"%" { [].iter() } else { segment.iter() };
    core::iter::from_fn(move || match bytes.next()? {
        b'\\' => bytes.next().copied(),
        &byte => Some(byte),
    })
}

/// The bytes of the segment that spells `part`, with no needless escape.
pub fn escape(part: &[u8]) -> impl Iterator<Item = u8> + Clone {
    let lead = if part.is_empty() { Some(b'%') } else { is_reserved(part).then_some(b'\\') };
    let escaped =
        |&byte: &u8| matches!(byte, b'/' | b'\\').then_some(b'\\').into_iter().chain([byte]);
    lead.into_iter().chain(part.iter().flat_map(escaped))
}

/// The offset of the needless backslashes in a canonical `segment`, as in `\#1` or `a\/\.`.
pub fn needless_escapes(segment: &[u8]) -> impl Iterator<Item = usize> {
    let needed = segment.strip_prefix(b"\\").is_some_and(is_reserved);
    let mut bytes = segment.iter().enumerate().skip(if needed { 2 } else { 0 });
    core::iter::from_fn(move || {
        loop {
            let (at, _) = bytes.find(|&(_, &byte)| byte == b'\\')?;
            if !matches!(bytes.next()?.1, b'/' | b'\\') {
                return Some(at);
            }
        }
    })
}
