//! What the readers of lines share: numbering them and trimming them.

use crate::base::scan;
use memchr::memchr_iter;

/// The lines of a text, without their line feeds, and each with its number.
#[derive(Clone)]
pub struct Lines<'a> {
    rest: &'a [u8],
    number: u32,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Lines { rest: text, number: 0 }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (u32, &'a [u8]);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let line = match scan::find_either(self.rest, b'\n', b'\n') {
            Some(end) => &self.rest.split_off(..end + 1)?[..end],
            None if self.rest.is_empty() => return None,
            None => std::mem::take(&mut self.rest),
        };
        self.number += 1;
        // Files that were joined have a byte order mark at the start of each.
        Some((self.number, line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)))
    }
}

/// Finds the lines of offsets, by counting from the offset before.
pub struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: u32,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        LineCounter { text, offset: 0, line: 1 }
    }

    pub fn at(&mut self, offset: usize) -> u32 {
        let count = |from, to| memchr_iter(b'\n', &self.text[from..to]).count() as u32;
        if offset >= self.offset {
            self.line += count(self.offset, offset);
        } else {
            self.line -= count(offset, self.offset);
        }
        self.offset = offset;
        self.line
    }
}

/// The length of the white space that `text` starts with, which may be a no-break space or the like.
#[inline]
pub fn leading_blank(text: &[u8]) -> Option<usize> {
    match *text.first()? {
        b'!'..=0x7f => None,
        b' ' | b'\t'..=b'\r' => Some(1),
        _ => wide_blank(text.get(..2), text.get(..3)),
    }
}

#[inline]
fn trailing_blank(text: &[u8]) -> Option<usize> {
    let last = |count| text.get(text.len().checked_sub(count)?..);
    match *text.last()? {
        b'!'..=0x7f => None,
        b' ' | b'\t'..=b'\r' => Some(1),
        _ => wide_blank(last(2), last(3)),
    }
}

/// The length of whichever is one character of white space: those `two` bytes or those `three`.
#[cold]
#[inline(never)]
fn wide_blank(two: Option<&[u8]>, three: Option<&[u8]>) -> Option<usize> {
    let mut texts = [two, three].into_iter().filter_map(|bytes| str::from_utf8(bytes?).ok());
    texts.find(|text| text.parse().is_ok_and(char::is_whitespace)).map(str::len)
}

pub fn ends_in_blank(text: &[u8]) -> bool {
    trailing_blank(text).is_some()
}

#[inline]
pub fn trim_start(mut text: &[u8]) -> &[u8] {
    while let Some(len) = leading_blank(text) {
        text = &text[len..];
    }
    text
}

#[inline]
pub fn trim_end(mut text: &[u8]) -> &[u8] {
    while let Some(len) = trailing_blank(text) {
        text = &text[..text.len() - len];
    }
    text
}

#[inline]
pub fn trim(text: &[u8]) -> &[u8] {
    trim_end(trim_start(text))
}

/// The empty text at the end of `text`.
pub fn end(text: &[u8]) -> &[u8] {
    &text[text.len()..]
}

/// The `name` that starts the `joined` lines and the `value` that ends them, as far as they lie in the `first`.
#[inline]
pub fn in_first_line<'a>(
    first: &'a [u8],
    joined: &[u8],
    (name, value): (&[u8], &[u8]),
) -> (&'a [u8], &'a [u8]) {
    let len = first.len() - usize::from(is_continued(first));
    (&first[..name.len().min(len)], &first[(joined.len() - value.len()).min(len)..])
}

/// Whether `line` ends in a backslash that no other escapes.
pub fn is_continued(line: &[u8]) -> bool {
    line.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}
