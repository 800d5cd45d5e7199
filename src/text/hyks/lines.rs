//! Lines from a stream of bytes, whatever its line ends and its form of Unicode.

use super::utf16::Utf16;
use super::{Cause, MAX_LINE};
use memchr::memchr3;
use std::io::Read;
use std::ops::Range;

/// How much is read at a time.
const PIECE: u64 = 64 << 10;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Lines<R> {
    input: R,
    utf16: Option<Utf16>,
    started: bool,
    ended: bool,
    /// Decoded text: lines that are done with, the current one, and what follows it.
    text: Vec<u8>,
    current: Range<usize>,
    indent: usize,
    /// Where the next line starts, unless a line feed is there that belongs to a carriage return.
    next: usize,
    after_return: bool,
    number: u64,
    /// Whether `text` may hold a byte above 127.
    high_bytes: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Self {
        Lines {
            input,
            utf16: None,
            started: false,
            ended: false,
            text: Vec::new(),
            current: 0..0,
            indent: 0,
            next: 0,
            after_return: false,
            number: 0,
            high_bytes: false,
        }
    }

    /// The number of the current line, or of the one that could not be read.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The current line, without its end and without blanks around it.
    pub fn current(&self) -> &[u8] {
        &self.text[self.current.clone()]
    }

    /// The number of blanks before the current line.
    pub fn indent(&self) -> usize {
        self.indent
    }

    pub fn current_is_utf8(&self) -> bool {
        !self.high_bytes || str::from_utf8(self.current()).is_ok()
    }

    /// Moves to the next line. False if there is none.
    pub fn advance(&mut self) -> Result<bool, Cause> {
        self.number += 1;
        if self.after_return {
            while self.next == self.text.len() && self.refill()? {}
            self.next += usize::from(self.text.get(self.next) == Some(&b'\n'));
        }
        let mut len = 0;
        let end = loop {
            let rest = &self.text[self.next + len..];
            let found = memchr3(b'\n', b'\r', 0, rest);
            len += found.unwrap_or(rest.len());
            if len > MAX_LINE {
                return Err(Cause::LongLine);
            }
            if found.is_some() || !self.refill()? {
                break self.text.get(self.next + len).copied();
            }
        };
        match end {
            Some(0) => return Err(Cause::Nul),
            None if len == 0 => {
                (self.current, self.number) = (0..0, self.number - 1);
                return Ok(false);
            }
            _ => {}
        }

        // Files that were joined have a mark at the start of each.
        let mut line = &self.text[self.next..][..len];
        while let Some(rest) = line.strip_prefix(BYTE_ORDER_MARK) {
            line = rest;
        }
        let (whole, line) = (line.len(), line.trim_ascii_start());
        self.indent = whole - line.len();
        let start = self.next + len - line.len();
        self.current = start..start + line.trim_ascii_end().len();
        self.next += len + usize::from(end.is_some());
        self.after_return = end == Some(b'\r');
        Ok(true)
    }

    /// Drops the text before `next`, and reads more. False at the end of the input.
    fn refill(&mut self) -> Result<bool, Cause> {
        if self.utf16.as_ref().is_some_and(|utf16| utf16.is_stuck(self.ended)) {
            return Err(Cause::BadUtf16);
        }
        if self.ended {
            return Ok(false);
        }
        self.text.drain(..std::mem::take(&mut self.next));
        self.current = 0..0;
        let kept = self.text.len();
        self.text.try_reserve(PIECE as usize).map_err(|_| Cause::OutOfMemory)?;
        let read = (&mut self.input).take(PIECE).read_to_end(&mut self.text).map_err(Cause::Io)?;
        self.ended = (read as u64) < PIECE;

        if !std::mem::replace(&mut self.started, true) {
            if let [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] = self.text[..] {
                return Err(Cause::Utf32);
            }
            self.utf16 = Utf16::of(&self.text);
        }
        if let Some(utf16) = &mut self.utf16 {
            utf16.decode(&mut self.text, kept)?;
        }
        self.high_bytes = self.high_bytes || !self.text[kept..].is_ascii();
        Ok(true)
    }
}
