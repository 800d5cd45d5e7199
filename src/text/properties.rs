//! Java's properties, as `java.util.Properties` reads them from UTF-8.

use super::lines::{Lines, end, in_first_line, is_continued};
use super::{Cause, Document, Error, Format, Scalar, Warning, decode};
use crate::base::memory::{try_extend, try_push};
use hifijson::{SliceLexer, escape::Lex};
use memchr::memchr;

pub fn read(bytes: &[u8], document: &mut Document) -> Result<(), Error> {
    let text = decode::lenient(bytes, document)?;
    let mut lines = Lines::new(&text).map(|(number, line)| (number, skip_blanks(line)));
    let [mut joined, mut name, mut value] = [const { Vec::new() }; 3];
    while let Some((number, mut line)) = lines.next() {
        if matches!(line, [] | [b'#' | b'!', ..] | [b'\\']) {
            continue;
        }
        if matches!(line, [b'[', .., b']'] | [b';', ..]) {
            document.warn(number, Warning::LooksLike(Format::Ini));
        }
        let first = line;
        joined.clear();
        while is_continued(line) {
            try_extend(&mut joined, &line[..line.len() - 1])?;
            line = lines.next().map_or(end(line), |(_, line)| line);
        }
        try_extend(&mut joined, line)?;

        let (written_name, written_value) = split(&joined);
        unescape(written_name, &mut name).map_err(|cause| cause.at(number))?;
        unescape(written_value, &mut value).map_err(|cause| cause.at(number))?;
        document.set(number, &name, Scalar::text(Some(&value)))?;
        if document.spans.is_some() {
            let (name, start) = in_first_line(first, &joined, (written_name, written_value));
            document.mark_setting(name, [start, line])?;
        }
    }
    Ok(())
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0c)
}

fn skip_blanks(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| is_blank(byte)).count()..]
}

/// Divides `line` at the first `=`, `:` or blank that is not escaped.
fn split(line: &[u8]) -> (&[u8], &[u8]) {
    let mut is_escaped = false;
    let end = line.iter().position(|byte| {
        let ends = !is_escaped && (is_blank(byte) || b"=:".contains(byte));
        is_escaped = !is_escaped && *byte == b'\\';
        ends
    });
    let (name, rest) = line.split_at(end.unwrap_or(line.len()));
    let ([b'=' | b':', value @ ..] | value) = skip_blanks(rest);
    (name, skip_blanks(value))
}

/// Replaces the contents of `out` by what `text` spells.
fn unescape(mut text: &[u8], out: &mut Vec<u8>) -> Result<(), Cause> {
    out.clear();
    while let Some(at) = memchr(b'\\', text) {
        try_extend(out, &text[..at])?;
        let Some((&letter, rest)) = text[at + 1..].split_first() else { return Ok(()) };
        // These escapes are JSON's, down to the pairs of surrogates.
        let mut lexer = SliceLexer::new(rest);
        if b"tnrfu".contains(&letter) {
            let character = lexer.escape(letter).map_err(|_| {
                Cause::Syntax(r"`\u` needs four hex digits of a character; a backslash is `\\`")
            })?;
            try_extend(out, character.encode_utf8(&mut [0; 4]).as_bytes())?;
        } else {
            try_push(out, letter)?;
        }
        text = lexer.as_slice();
    }
    Ok(try_extend(out, text)?)
}
