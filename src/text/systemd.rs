//! Unit files, by `systemd.syntax(7)`. Quotes and escapes stay in a value, since each of systemd's
//! settings has its own rules for them.

use super::lines::{Lines, end, in_first_line, is_continued, trim, trim_end, trim_start};
use super::tree::Kind;
use super::{Cause, Document, Error, Scalar, Warning, decode};
use crate::base::memory::{try_extend, try_push};
use memchr::memchr;

pub fn read(bytes: &[u8], document: &mut Document) -> Result<(), Error> {
    let text = decode::lenient(bytes, document)?;
    let mut lines =
        Lines::new(&text).filter(|(_, line)| !matches!(trim_start(line), [b'#' | b';', ..]));
    let mut joined = Vec::new();
    while let Some((number, mut line)) = lines.next() {
        let first = line;
        joined.clear();
        while is_continued(line) {
            try_extend(&mut joined, &line[..line.len() - 1])?;
            try_push(&mut joined, b' ')?;
            line = lines.next().map_or(end(line), |(_, line)| line);
        }
        try_extend(&mut joined, line)?;
        read_line(number, trim(&joined), [first, line], document)?;
    }
    Ok(())
}

/// `line` is joined from those between `first` and `last`.
fn read_line(
    number: u32,
    line: &[u8],
    [first, last]: [&[u8]; 2],
    document: &mut Document,
) -> Result<(), Error> {
    match (line, memchr(b'=', line)) {
        ([], _) => {}
        ([b'[', section @ .., b']'], _) => {
            document.enter(number, section)?;
            document.mark_section(first)?;
        }
        ([b'[', ..], _) => {
            return Err(Cause::Syntax("the line of a section must end with its `]`").at(number));
        }
        (_, None | Some(0)) => document.warn(number, Warning::NoAssignment),
        (_, Some(at)) => {
            if document.headers.is_empty() {
                document.warn(number, Warning::NoSection);
            }
            let value = Scalar::new(Kind::Line, trim_start(&line[at + 1..]));
            let name = trim_end(&line[..at]);
            document.set(number, name, value)?;
            if document.spans.is_some() {
                let (name, start) = in_first_line(trim(first), line, (name, value.text));
                document.mark_setting(name, [start, trim_end(last)])?;
            }
        }
    }
    Ok(())
}
