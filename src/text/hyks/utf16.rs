//! Recognising UTF-16, and turning it into UTF-8 piece by piece.

use crate::base::memory::{OutOfMemory, try_extend};

/// Decodes UTF-16 that arrives in pieces of any size.
pub struct Utf16 {
    unit: fn([u8; 2]) -> u16,
    /// The start of a character whose rest has not arrived, or all from a faulty one on.
    held: Vec<u8>,
}

impl Utf16 {
    /// A decoder, if a text with this `start` is UTF-16. It is if it has the byte order mark, or
    /// starts with two units of which each has exactly one zero byte on the same side: no other
    /// text holds a NUL.
    pub fn of(start: &[u8]) -> Option<Self> {
        let unit = match start {
            [0xff, 0xfe, ..] | [1..=0xff, 0, 1..=0xff, 0, ..] => u16::from_le_bytes,
            [0xfe, 0xff, ..] | [0, 1..=0xff, 0, 1..=0xff, ..] => u16::from_be_bytes,
            _ => return None,
        };
        Some(Utf16 { unit, held: Vec::new() })
    }

    /// Replaces the piece at `out[start..]` by the characters that it completes, up to the first
    /// faulty one.
    pub fn decode(&mut self, out: &mut Vec<u8>, start: usize) -> Result<(), OutOfMemory> {
        try_extend(&mut self.held, &out[start..])?;
        out.truncate(start);
        let units = self.held.as_chunks().0.iter().map(|&pair| (self.unit)(pair));
        let mut used = 0;
        for character in char::decode_utf16(units).map_while(Result::ok) {
            try_extend(out, character.encode_utf8(&mut [0; 4]).as_bytes())?;
            used += 2 * character.len_utf16();
        }
        self.held.drain(..used);
        Ok(())
    }

    /// Whether no more input can make sense of what is held. `ended` says that none will come.
    pub fn is_stuck(&self, ended: bool) -> bool {
        self.held.len() >= if ended { 1 } else { 4 }
    }
}
