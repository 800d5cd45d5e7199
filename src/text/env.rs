//! dotenv files, as `python-dotenv` reads them. A line that it would skip is an error here.

use super::lines::{Lines, ends_in_blank, leading_blank, trim, trim_start};
use super::{Cause, Document, Error, Format, Warning, decode};
use crate::base::memory::{try_extend, try_push};
use memchr::{memchr, memchr_iter, memchr2};

pub fn read(bytes: &[u8], document: &mut Document) -> Result<(), Error> {
    let text = decode::lenient(bytes, document)?;
    let (mut lines, mut buffer) = (Lines::new(&text), Vec::new());
    while let Some((number, line)) = lines.next() {
        let line = without_export(trim_start(line));
        if is_comment_or_empty(line) {
            continue;
        }
        let (name, rest) = split_name(line).map_err(|cause| cause.at(number))?;
        let (value, comment) =
            read_value(rest, &mut lines, &mut buffer).map_err(|cause| cause.at(number))?;
        match (name, value) {
            ([b'[', .., b']'], None) => document.warn(number, Warning::LooksLike(Format::Ini)),
            (_, Some(value)) if value.windows(2).any(|pair| pair == b"${") => {
                document.warn(number, Warning::Variable);
            }
            _ => {}
        }
        let value = document.set_text(number, name, value)?;
        document.note_comment(value, comment);
    }
    document.warn_of_bare_names();
    Ok(())
}

fn is_comment_or_empty(text: &[u8]) -> bool {
    matches!(trim_start(text), [] | [b'#', ..])
}

fn without_export(line: &[u8]) -> &[u8] {
    let rest = line.strip_prefix(b"export").filter(|rest| leading_blank(rest).is_some());
    rest.map_or(line, trim_start)
}

/// The name that starts `line`, and what follows it.
fn split_name(line: &[u8]) -> Result<(&[u8], &[u8]), Cause> {
    let (name, rest) = if let [b'\'', quoted @ ..] = line {
        let len = memchr(b'\'', quoted).ok_or(Cause::Syntax("the name has no closing quote"))?;
        (&quoted[..len], &quoted[len + 1..])
    } else {
        let ends = |&at: &usize| b"=#".contains(&line[at]) || leading_blank(&line[at..]).is_some();
        line.split_at((0..line.len()).find(ends).unwrap_or(line.len()))
    };
    if name.is_empty() { Err(Cause::Syntax("the name is missing")) } else { Ok((name, rest)) }
}

/// Reads what follows a name: the value and, if that has no quotes, any comment. A value in quotes goes
/// to `buffer`, and may take further `lines`.
fn read_value<'t: 'v, 'v>(
    after_name: &'t [u8],
    lines: &mut Lines<'t>,
    buffer: &'v mut Vec<u8>,
) -> Result<(Option<&'v [u8]>, &'t [u8]), Cause> {
    if is_comment_or_empty(after_name) {
        return Ok((None, b""));
    }
    let written = trim_start(after_name).strip_prefix(b"=").ok_or(Cause::Syntax(
        "expected `=` after the name; for `name: value` ask for the format `ini`, and for \
         `name value` `properties`",
    ))?;
    let &[quote @ (b'"' | b'\''), ref quoted @ ..] = trim_start(written) else {
        let comment = memchr_iter(b'#', written).find(|&at| ends_in_blank(&written[..at]));
        let (value, comment) = written.split_at(comment.unwrap_or(written.len()));
        return Ok((Some(trim(value)), comment));
    };

    buffer.clear();
    let mut rest = quoted;
    loop {
        let (plain, special) = rest.split_at(memchr2(quote, b'\\', rest).unwrap_or(rest.len()));
        try_extend(buffer, plain)?;
        rest = match special {
            [b'\\', letter, after @ ..] => {
                match unescape(quote, *letter) {
                    Some(byte) => try_push(buffer, byte)?,
                    None => try_extend(buffer, &special[..2])?,
                }
                after
            }
            [] | [b'\\'] => {
                try_extend(buffer, special)?;
                try_push(buffer, b'\n')?;
                lines.next().ok_or(Cause::Syntax("the value has no closing quote"))?.1
            }
            [_, after @ ..] if is_comment_or_empty(after) => return Ok((Some(buffer), b"")),
            _ => return Err(Cause::Syntax("only a comment may follow the value's closing quote")),
        };
    }
}

/// The byte that a backslash and `letter` stand for between such quotes.
fn unescape(quote: u8, letter: u8) -> Option<u8> {
    Some(match (quote, letter) {
        (_, b'\\' | b'\'') | (b'"', b'"') => letter,
        (b'"', b'a') => 0x07,
        (b'"', b'b') => 0x08,
        (b'"', b'f') => 0x0c,
        (b'"', b'n') => b'\n',
        (b'"', b'r') => b'\r',
        (b'"', b't') => b'\t',
        (b'"', b'v') => 0x0b,
        _ => return None,
    })
}
