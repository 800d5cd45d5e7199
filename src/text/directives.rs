//! Lines of a name and a value, as sshd, redis and mosquitto have them.

use super::error::is_block_keyword;
use super::lines::{Lines, end, leading_blank, trim, trim_start};
use super::tree::Kind;
use super::{Cause, Document, Error, Format, Include, LargeCause, Scalar, Warning, decode};
use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_push};
use memchr::memchr;

pub fn read(bytes: &[u8], document: &mut Document) -> Result<(), Error> {
    let text = decode::lenient(bytes, document)?;
    let (mut indents, mut buffer) = (Indents::default(), Vec::new());
    for (number, whole) in Lines::new(&text) {
        if is_comment_or_empty(whole) {
            continue;
        }
        let (name, value) = split_name(trim(whole));
        indents.check(number, name, indent(whole))?;
        check(name, value).map_err(|cause| cause.at(number))?;
        if name.eq_ignore_ascii_case(b"include") {
            include(number, value.unwrap_or_default(), &mut buffer, document)?;
            continue;
        }
        if let Some(warning) = doubt(name, value.unwrap_or_default()) {
            document.warn(number, warning);
        }
        let written = value.unwrap_or(end(name));
        let value = match value.map(|value| unquoted(value, &mut buffer)).transpose()? {
            Some(text @ [_, ..]) => Scalar::new(Kind::Line, text),
            empty_or_none => Scalar::text(empty_or_none),
        };
        document.set(number, name, value)?;
        document.mark_setting(name, [written; 2])?;
    }
    Ok(())
}

fn is_comment_or_empty(line: &[u8]) -> bool {
    matches!(trim_start(line), [] | [b'#', ..])
}

/// The name that starts `line`, and any value.
fn split_name(line: &[u8]) -> (&[u8], Option<&[u8]>) {
    let ends = |&at: &usize| line[at] == b'=' || leading_blank(&line[at..]).is_some();
    let Some(end) = (0..line.len()).find(ends) else { return (line, None) };
    let rest = trim_start(&line[end..]);
    (&line[..end], Some(rest.strip_prefix(b"=").map_or(rest, trim_start)))
}

/// The column in which the text of `line` starts.
fn indent(line: &[u8]) -> usize {
    let blanks = &line[..line.len() - trim_start(line).len()];
    blanks.iter().fold(0, |column, &it| if it == b'\t' { column / 8 * 8 + 8 } else { column + 1 })
}

/// Tells a block from a stray indent, such as is left where a `#` was removed.
#[derive(Default)]
struct Indents<'t> {
    /// The line, name and indent of the latest directive.
    previous: Option<(u32, &'t [u8], usize)>,
    /// The latest name that stood above an indent.
    header: &'t [u8],
}

impl<'t> Indents<'t> {
    /// Refuses an indent below a word that is known to open a block, or below the same word as the last time.
    fn check(&mut self, line: u32, name: &'t [u8], indent: usize) -> Result<(), Error> {
        // A name that is repeated further in continues a list, which may still head a block.
        if self.previous.is_some_and(|it| it.2 < indent && it.1 == name) {
            return Ok(());
        }
        let previous = self.previous.replace((line, name, indent));
        if let Some((line, header, _)) = previous.filter(|it| it.2 < indent)
            && (header == std::mem::replace(&mut self.header, header) || is_block_keyword(header))
        {
            return Err(Cause::from(LargeCause::Block(try_concat(&[header])?)).at(line));
        }
        Ok(())
    }
}

/// Refuses a line that is no setting, or after which the settings are not global.
fn check(name: &[u8], value: Option<&[u8]>) -> Result<(), Cause> {
    let value = value.unwrap_or_default();
    let ends_in_brace = |word: Option<&[u8]>| word.unwrap_or(name).ends_with(b"{");
    match name {
        [] => Err(Cause::Syntax("the name is missing")),
        [b'[', ..] => Err(Cause::Doubt(Warning::LooksLike(Format::Ini))),
        _ if name.eq_ignore_ascii_case(b"match")
            || name.starts_with(b"<")
            || value.contains(&b'{') && ends_in_brace(before_comment(value).last())
            || name.ends_with(b"{") =>
        {
            Err(LargeCause::Block(try_concat(&[name])?).into())
        }
        _ => Ok(()),
    }
}

/// Includes each word of `paths`, as sshd does.
fn include(
    line: u32,
    paths: &[u8],
    buffer: &mut Vec<u8>,
    document: &mut Document,
) -> Result<(), Error> {
    let mut paths = before_comment(paths);
    let first = paths.next().unwrap_or_default();
    [first].into_iter().chain(paths).try_for_each(|path| {
        document.include(Include::of_path(line, unquoted(path, buffer)?, false)?)
    })
}

/// How a line may have been meant otherwise.
fn doubt(name: &[u8], value: &[u8]) -> Option<Warning> {
    // As the first word, it may start a colour.
    let is_comment = |(at, word): (usize, &[u8])| word[0] == b'#' && (at > 0 || word == b"#");
    Some(match (name, value) {
        ([b';', ..] | [.., b':'], _) => Warning::LooksLike(Format::Ini),
        (_, [b'"' | b'\'', ..]) if quoted_len(value).is_none() => Warning::OpenQuote,
        (_, [.., b'\\']) => Warning::FinalBackslash,
        _ if value.contains(&b'#') && words(value).enumerate().any(is_comment) => {
            Warning::HashInDirective
        }
        _ => return None,
    })
}

/// The words of `text`. One that starts with a quote may hold blanks, and keeps its quotes.
fn words(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut has_open_quote = false;
    std::iter::from_fn(move || {
        text = trim_start(text);
        // After a quote that is never closed, looking for more ends would take quadratic time.
        let quoted = if has_open_quote { None } else { quoted_len(text) };
        has_open_quote |= quoted.is_none() && matches!(text, [b'"' | b'\'', ..]);
        let end =
            (quoted.unwrap_or(0)..text.len()).find(|&at| leading_blank(&text[at..]).is_some());
        text.split_off(..end.unwrap_or(text.len())).filter(|word| !word.is_empty())
    })
}

fn before_comment(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    words(text).take_while(|word| !word.starts_with(b"#"))
}

/// The length of the quoted string that starts `text`, with its quotes.
fn quoted_len(text: &[u8]) -> Option<usize> {
    let [quote @ (b'"' | b'\''), rest @ ..] = text else { return None };
    let mut is_escaped = false;
    let end = rest.iter().position(|byte| {
        let is_end = byte == quote && !is_escaped;
        is_escaped = !is_escaped && *byte == b'\\' && *quote == b'"';
        is_end
    });
    end.map(|end| end + 2)
}

/// What `value` holds if it is one quoted string, and else `value`. The escapes are those of redis.
fn unquoted<'v>(value: &'v [u8], buffer: &'v mut Vec<u8>) -> Result<&'v [u8], OutOfMemory> {
    let mut rest = match value {
        _ if quoted_len(value) != Some(value.len()) => return Ok(value),
        [b'"', inner @ .., _] => inner,
        _ => return Ok(&value[1..value.len() - 1]),
    };
    buffer.clear();
    while let Some(at) = memchr(b'\\', rest) {
        let hex = |at: usize| char::from(*rest.get(at)?).to_digit(16);
        let (byte, len) = match (rest[at + 1], hex(at + 2), hex(at + 3)) {
            (b'x', Some(high), Some(low)) => ((high << 4 | low) as u8, 4),
            (b'a', ..) => (0x07, 2),
            (b'b', ..) => (0x08, 2),
            (b'n', ..) => (b'\n', 2),
            (b'r', ..) => (b'\r', 2),
            (b't', ..) => (b'\t', 2),
            (other, ..) => (other, 2),
        };
        try_extend(buffer, &rest[..at])?;
        try_push(buffer, byte)?;
        rest = &rest[at + len..];
    }
    try_extend(buffer, rest).map(|()| &buffer[..])
}
