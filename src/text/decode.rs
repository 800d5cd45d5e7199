//! From the bytes of a file to its text, which is UTF-8, or UTF-16 with a byte order mark.

use super::lines::LineCounter;
use super::{Cause, Document, Error, Warning};
use crate::base::memory::{OutOfMemory, try_extend, try_with_capacity};
use memchr::memchr;
use std::borrow::Cow;

/// The text of a format that insists on Unicode.
pub fn utf8(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let error = |text: &[u8], error: std::str::Utf8Error| {
        Cause::Syntax("the text is not UTF-8").at(LineCounter::new(text).at(error.valid_up_to()))
    };
    match without_mark(bytes)? {
        Cow::Borrowed(text) => str::from_utf8(text).map(Cow::from).map_err(|e| error(text, e)),
        Cow::Owned(text) => {
            String::from_utf8(text).map(Cow::from).map_err(|e| error(e.as_bytes(), e.utf8_error()))
        }
    }
}

/// The text of a format that is read by lines, which then all end in a line feed. Bytes that are
/// not UTF-8 are kept, with a warning.
pub fn lenient<'a>(bytes: &'a [u8], document: &mut Document) -> Result<Cow<'a, [u8]>, Error> {
    let mut text = without_mark(bytes)?;
    if text.starts_with(b"<?xml") {
        return Err(Cause::Syntax("the text is XML, which hyks does not read").at(1));
    }
    if memchr(b'\r', &text).is_some() {
        text = with_line_feeds(&text)?.into();
    }
    if let Err(error) = str::from_utf8(&text) {
        document.warn(LineCounter::new(&text).at(error.valid_up_to()), Warning::NotUtf8);
    }
    Ok(text)
}

/// The text after any byte order mark, in UTF-8 if that was of UTF-16.
pub fn without_mark(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
    match bytes {
        [0, ..] | [_, 0, ..] | [0xff, 0xfe, 0, 0, ..] => Err(Cause::Syntax(
            "the text starts with a NUL; expected UTF-8, or UTF-16 with a byte order mark",
        )
        .at(1)),
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes).map(Cow::from),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes).map(Cow::from),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => Ok(rest.into()),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>, Error> {
    let broken = |before: &[u8]| {
        let line = LineCounter::new(before).at(before.len());
        Cause::Syntax("the UTF-16 text has half a character").at(line)
    };
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = try_with_capacity(pairs.len())?;
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let character = character.map_err(|_| broken(&text))?;
        try_extend(&mut text, character.encode_utf8(&mut [0; 4]).as_bytes())?;
    }
    if odd_byte.is_empty() { Ok(text) } else { Err(broken(&text)) }
}

/// `text` with a line feed for each CRLF and each lone carriage return.
pub fn with_line_feeds(mut text: &[u8]) -> Result<Vec<u8>, OutOfMemory> {
    let mut clean = try_with_capacity(text.len())?;
    while let Some(at) = memchr(b'\r', text) {
        clean.extend_from_slice(&text[..at]);
        text = &text[at + 1..];
        clean.extend((!text.starts_with(b"\n")).then_some(b'\n'));
    }
    clean.extend_from_slice(text);
    Ok(clean)
}
