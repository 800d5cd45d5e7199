//! A file's text, and the way back to its bytes.

use super::Result;
use crate::base::memory::{try_concat, try_extend};
use crate::text::{self, Cause, Limit, MAX_SIZE, decode};
use memchr::memchr2;
use std::ops::Range;

const UTF_16_LE: &[u8] = b"\xff\xfe";
const UTF_16_BE: &[u8] = b"\xfe\xff";

/// New text for some bytes of [`Source::text`].
pub struct Splice {
    pub range: Range<usize>,
    pub text: Vec<u8>,
}

pub struct Source {
    /// Each line ends in a line feed, even the last, and there is no byte order mark.
    pub text: Vec<u8>,
    /// The same with the file's own line ends.
    lines: Vec<u8>,
    mark: &'static [u8],
    /// That of the first line. New lines get it too.
    line_end: &'static [u8],
    /// The file's last line has no end.
    is_unended: bool,
}

impl Source {
    pub fn of(bytes: &[u8]) -> std::result::Result<Self, text::Error> {
        let marks = [UTF_16_LE, UTF_16_BE, "\u{feff}".as_bytes()];
        let mark = marks.into_iter().find(|mark| bytes.starts_with(mark)).unwrap_or_default();
        let lines = decode::without_mark(bytes)?;
        let line_end =
            memchr2(b'\r', b'\n', &lines).map_or(&b"\n"[..], |at| line_end(&lines[at..]));
        let is_unended = !matches!(lines[..], [] | [.., b'\r' | b'\n']);
        let lines = try_concat(&[&lines, if is_unended { line_end } else { b"" }])?;
        Ok(Source { text: decode::with_line_feeds(&lines)?, lines, mark, line_end, is_unended })
    }

    /// The text as a reader of the file gets it.
    pub fn as_read(&self) -> &[u8] {
        &self.text[..self.text.len() - usize::from(self.is_unended)]
    }

    /// The file's bytes after `splices`, which are in order. There is at least a line end, since a file that
    /// turns to zero bytes is taken for a write that failed.
    pub fn spliced<'s>(&self, splices: impl IntoIterator<Item = &'s Splice>) -> Result<Vec<u8>> {
        let (mut new, mut rest, mut done) = (Vec::new(), &self.lines[..], 0);
        for Splice { range, text } in splices {
            try_extend(&mut new, take(&mut rest, range.start.saturating_sub(done)))?;
            take(&mut rest, range.end.saturating_sub(range.start.max(done)));
            done = done.max(range.end);
            for (number, line) in text.split(|&byte| byte == b'\n').enumerate() {
                try_extend(&mut new, if number > 0 { self.line_end } else { b"" })?;
                try_extend(&mut new, line)?;
            }
        }
        try_extend(&mut new, rest)?;
        let text = match &new[..] {
            [text @ .., b'\r', b'\n'] | [text @ .., b'\r' | b'\n'] if self.is_unended => text,
            text => text,
        };
        let bytes = self.encode(if text.is_empty() { self.line_end } else { text })?;
        if bytes.len() > MAX_SIZE { Err(Limit::File.into()) } else { Ok(bytes) }
    }

    fn encode(&self, text: &[u8]) -> Result<Vec<u8>> {
        let unit = match self.mark {
            UTF_16_LE => u16::to_le_bytes,
            UTF_16_BE => u16::to_be_bytes,
            _ => return Ok(try_concat(&[self.mark, text])?),
        };
        let text =
            str::from_utf8(text).map_err(|_| Cause::Syntax("the file holds only Unicode"))?;
        let mut bytes = try_concat(&[self.mark])?;
        text.encode_utf16().try_for_each(|it| try_extend(&mut bytes, &unit(it)))?;
        Ok(bytes)
    }
}

/// The line end that `text` starts with.
fn line_end(text: &[u8]) -> &'static [u8] {
    match text {
        [b'\r', b'\n', ..] => b"\r\n",
        [b'\r', ..] => b"\r",
        _ => b"\n",
    }
}

/// Takes as much from `lines` as has `len` bytes in [`Source::text`].
fn take<'a>(lines: &mut &'a [u8], len: usize) -> &'a [u8] {
    let end = (0..len).fold(0, |at, _| at + 1 + usize::from(lines[at..].starts_with(b"\r\n")));
    lines.split_off(..end).unwrap_or_default()
}
