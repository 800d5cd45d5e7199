//! dotenv files, as `python-dotenv` reads them, but `\$` and single quotes are a shell's. A line that it
//! would skip is an error here, and so is a variable that is not set.

use super::expand::{Expansion, Insert, insert};
use super::lines::{Lines, ends_in_blank, leading_blank, trim, trim_start};
use super::tree::Kind;
use super::{Cause, Document, Error, Format, Scalar, Warning, decode};
use memchr::{memchr, memchr_iter, memchr2};

pub fn read(bytes: &[u8], document: &mut Document) -> Result<(), Error> {
    let text = decode::lenient(bytes, document)?;
    let (mut lines, mut expansion) = (Lines::new(&text), Expansion::default());
    while let Some((number, line)) = lines.next() {
        let line = without_export(trim_start(line));
        if is_comment_or_empty(line) {
            continue;
        }
        let (name, rest) = split_name(line).map_err(|cause| cause.at(number))?;
        let mut holds_a_cut = false;
        let insert = &mut |name: &[u8], text: &mut Vec<u8>| {
            let Document { tree, root, context, .. } = document;
            let earlier = tree.find(*root, name)?.and_then(|id| tree[id].value);
            let earlier = earlier.filter(|&value| tree[value].kind != Kind::Bare);
            holds_a_cut |= earlier.is_some_and(|value| tree[value].may_be_cut);
            insert(earlier.map(|value| tree.text(value)).or_else(|| context.variable(name)), text)
        };
        let (mut value, written) =
            read_value(rest, &mut lines, &mut expansion, insert).map_err(|it| it.at(number))?;
        value.may_be_cut |= holds_a_cut;
        if let ([b'[', .., b']'], Kind::Bare) = (name, value.kind) {
            document.warn(number, Warning::LooksLike(Format::Ini));
        }
        document.set(number, name, value)?;
        document.mark_setting(&line[..line.len() - rest.len()], written)?;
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

/// Reads what follows a name: the value, and the first and last parts of it as it is written. A value in quotes
/// may take further `lines`.
fn read_value<'t: 'v, 'v>(
    after_name: &'t [u8],
    lines: &mut Lines<'t>,
    expansion: &'v mut Expansion,
    insert: &mut impl Insert,
) -> Result<(Scalar<'v>, [&'t [u8]; 2]), Cause> {
    if is_comment_or_empty(after_name) {
        return Ok((Scalar::text(None), [&after_name[..0]; 2]));
    }
    let written = trim_start(after_name).strip_prefix(b"=").ok_or(Cause::Syntax(
        "expected `=` after the name; for `name: value` ask for the format `ini`, and for \
         `name value` `directives`",
    ))?;
    expansion.clear();
    if let &[quote @ (b'"' | b'\''), ref quoted @ ..] = trim_start(written) {
        let last = read_quoted(quote, quoted, lines, expansion, insert)?;
        return Ok((expansion.finish(Scalar::text(Some(b"")))?, [trim_start(written), last]));
    }
    let comment = memchr_iter(b'#', written).find(|&at| ends_in_blank(&written[..at]));
    let (value, comment) = written.split_at(comment.unwrap_or(written.len()));
    let written = trim(value);
    let value = Scalar::text(Some(written)).before(comment);
    if memchr(b'$', value.text).is_none() {
        return Ok((value, [written; 2]));
    }
    let mut rest = value.text;
    while let Some(at) = memchr(b'\\', rest) {
        let (escape, after) = rest[at..].split_at((rest.len() - at).min(2));
        expansion.push(&rest[..at], insert)?;
        expansion.push_plain(if escape == br"\$" { b"$" } else { escape })?;
        rest = after;
    }
    expansion.push(rest, insert)?;
    Ok((expansion.finish(value)?, [written; 2]))
}

/// Reads from behind an opening `quote` to the end of the line that closes it, and returns the closing quote.
fn read_quoted<'t>(
    quote: u8,
    mut rest: &'t [u8],
    lines: &mut Lines<'t>,
    expansion: &mut Expansion,
    insert: &mut impl Insert,
) -> Result<&'t [u8], Cause> {
    loop {
        let (plain, special) = rest.split_at(memchr2(quote, b'\\', rest).unwrap_or(rest.len()));
        match quote {
            b'"' => expansion.push(plain, insert)?,
            _ => expansion.push_plain(plain)?,
        }
        rest = match special {
            [] | [b'\\'] => {
                expansion.push_plain(special)?;
                expansion.push_plain(b"\n")?;
                lines.next().ok_or(Cause::Syntax("the value has no closing quote"))?.1
            }
            [b'\\', letter, after @ ..] if quote == b'"' => {
                let byte = unescape(*letter).map(|byte| [byte]);
                expansion.push_plain(byte.as_ref().map_or(&special[..2], |byte| byte))?;
                after
            }
            // No shell would take `'it\'s'`, which is how `python-dotenv` writes a quote.
            [b'\\', b'\'', after @ ..] if !is_comment_or_empty(after) => {
                expansion.push_plain(b"'").map(|()| after)?
            }
            [b'\\', after @ ..] => expansion.push_plain(br"\").map(|()| after)?,
            [_, after @ ..] if is_comment_or_empty(after) => return Ok(&special[..1]),
            _ => return Err(Cause::Syntax("only a comment may follow the value's closing quote")),
        };
    }
}

/// The byte that a backslash and `letter` stand for between double quotes.
fn unescape(letter: u8) -> Option<u8> {
    Some(match letter {
        b'\\' | b'\'' | b'"' | b'$' | b'`' => letter,
        b'a' => 0x07,
        b'b' => 0x08,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0b,
        _ => return None,
    })
}
