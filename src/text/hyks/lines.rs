//! Lines from a stream of bytes, whatever its line ends.

use super::MAX_LINE;
use crate::text::{Cause, Error, Limit, MAX_SIZE, decode};
use memchr::memchr3;
use std::io::Read;
use std::ops::Range;

/// How much is read at a time.
const PIECE: u64 = 64 << 10;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

const NO_NUL: &str = "the line has a NUL byte; expected UTF-8, or UTF-16 with a byte order mark";

pub struct Lines<R> {
    input: R,
    started: bool,
    ended: bool,
    /// Decoded text: lines that are done with, the current one, and what follows it.
    text: Vec<u8>,
    current: Range<usize>,
    /// Where the next line starts, unless a line feed is there that belongs to a carriage return.
    next: usize,
    after_return: bool,
    number: u32,
    /// Whether `text` may hold a byte above 127.
    high_bytes: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Self {
        Lines {
            input,
            started: false,
            ended: false,
            text: Vec::new(),
            current: 0..0,
            next: 0,
            after_return: false,
            number: 0,
            high_bytes: false,
        }
    }

    /// The number of the current line, or of the one that could not be read.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The current line, without its end and without blanks around it.
    pub fn current(&self) -> &[u8] {
        &self.text[self.current.clone()]
    }

    pub fn current_is_utf8(&self) -> bool {
        !self.high_bytes || str::from_utf8(self.current()).is_ok()
    }

    /// Moves to the next line. False if there is none.
    pub fn advance(&mut self) -> Result<bool, Cause> {
        self.number = self.number.saturating_add(1);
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
                return Err(Cause::Syntax("the line is longer than 16 MiB"));
            }
            if found.is_some() || !self.refill()? {
                break self.text.get(self.next + len).copied();
            }
        };
        match end {
            Some(0) => return Err(Cause::Syntax(NO_NUL)),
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
        let line = line.trim_ascii_start();
        let start = self.next + len - line.len();
        self.current = start..start + line.trim_ascii_end().len();
        self.next += len + usize::from(end.is_some());
        self.after_return = end == Some(b'\r');
        Ok(true)
    }

    /// Drops the text before `next`, and reads more. False at the end of the input.
    fn refill(&mut self) -> Result<bool, Cause> {
        if self.ended {
            return Ok(false);
        }
        self.text.drain(..std::mem::take(&mut self.next));
        self.current = 0..0;
        let kept = self.text.len();
        self.read_piece()?;
        if !std::mem::replace(&mut self.started, true)
            && matches!(self.text[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
        {
            self.read_utf16()?;
        }
        self.high_bytes = self.high_bytes || !self.text[kept..].is_ascii();
        Ok(true)
    }

    fn read_piece(&mut self) -> Result<(), Cause> {
        self.text.try_reserve(PIECE as usize).map_err(|_| Cause::OutOfMemory)?;
        let read = (&mut self.input).take(PIECE).read_to_end(&mut self.text);
        self.ended = (read.map_err(|error| Cause::Unreadable(error.into()))? as u64) < PIECE;
        Ok(())
    }

    /// Reads and decodes all of a text that is not UTF-8, as the other formats do.
    fn read_utf16(&mut self) -> Result<(), Cause> {
        while !self.ended {
            self.read_piece()?;
            if self.text.len() > MAX_SIZE {
                return Err(Limit::File.into());
            }
        }
        let decoded = decode::without_mark(&self.text).map_err(|Error { line, cause }| {
            self.number = line;
            cause
        });
        self.text = decoded?.into_owned();
        Ok(())
    }
}
