//! Strings in double quotes, which can spell any bytes and run over any number of lines.

use super::lines::Lines;
use crate::base::memory::{try_extend, try_push};
use crate::model::key::MAX_VALUE_SIZE;
use crate::text::Cause;
use memchr::memchr2;
use std::io::{self, Read, Write};

/// The escapes that are a letter, and the bytes that they stand for.
const LETTERS: [(u8, u8); 5] =
    [(b'\\', b'\\'), (b'"', b'"'), (b'n', b'\n'), (b'r', b'\r'), (b't', b'\t')];

const BAD_ESCAPE: &str = r#"unknown escape; there are \\, \", \n, \r, \t and \xHH"#;

/// Reads the string that follows blanks at `*at` in the current line, and leaves `at` behind it.
pub fn read(lines: &mut Lines<impl Read>, at: &mut usize) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    let opened = lines.current()[*at..].trim_ascii_start().strip_prefix(b"\"");
    let mut rest = opened.ok_or(Cause::Syntax("expected a string in double quotes"))?;
    loop {
        let end =
            memchr2(b'"', b'\\', rest).ok_or(Cause::Syntax("the string has no closing quote"))?;
        let (plain, special) = rest.split_at(end);
        if bytes.len() + plain.len() > MAX_VALUE_SIZE {
            return Err(Cause::Syntax("the string is longer than 1 GiB"));
        }
        try_extend(&mut bytes, plain)?;
        rest = match special {
            [b'"', after @ ..] => {
                *at = lines.current().len() - after.len();
                return Ok(bytes);
            }
            [_, b'x', high, low, after @ ..] => {
                let digit =
                    |byte: &u8| char::from(*byte).to_digit(16).ok_or(Cause::Syntax(BAD_ESCAPE));
                try_push(&mut bytes, (digit(high)? << 4 | digit(low)?) as u8)?;
                after
            }
            [_, letter, after @ ..] => {
                let known = LETTERS.iter().find(|pair| pair.0 == *letter);
                try_push(&mut bytes, known.ok_or(Cause::Syntax(BAD_ESCAPE))?.1)?;
                after
            }
            _ => {
                lines.advance()?;
                lines.current()
            }
        };
    }
}

/// Writes `bytes` as a string, and goes on in a new line after every `width` bytes or so.
pub fn write(out: &mut impl Write, bytes: &[u8], width: usize) -> io::Result<()> {
    let mut text = vec![b'"'];
    for chunk in bytes.utf8_chunks() {
        let valid = chunk.valid().chars().map(Ok);
        for piece in valid.chain(chunk.invalid().iter().copied().map(Err)) {
            // The reader would drop a space at the start of a line.
            let starts_line = text.len() >= width;
            if starts_line {
                text.extend_from_slice(b"\\\n    ");
                out.write_all(&text)?;
                text.clear();
            }
            match piece {
                Ok(' ') if starts_line => escape(b' ', &mut text),
                Ok(character) => spell(character, &mut text),
                Err(byte) => escape(byte, &mut text),
            }
        }
    }
    text.push(b'"');
    out.write_all(&text)
}

fn spell(character: char, text: &mut Vec<u8>) {
    let mut buffer = [0; 4];
    let bytes = character.encode_utf8(&mut buffer).as_bytes();
    if character.is_control() || matches!(character, '"' | '\\') {
        bytes.iter().for_each(|&byte| escape(byte, text));
    } else {
        text.extend_from_slice(bytes);
    }
}

fn escape(byte: u8, text: &mut Vec<u8>) {
    let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
    match LETTERS.iter().find(|pair| pair.1 == byte) {
        Some(&(letter, _)) => text.extend([b'\\', letter]),
        None => text.extend([b'\\', b'x', digit(byte >> 4), digit(byte & 15)]),
    }
}
