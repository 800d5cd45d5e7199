//! INI, as Python's `configparser` reads it. Besides, `//` starts a comment line and ` ;` a trailing
//! comment, quotes around a value are dropped, a setting needs no section, and MySQL's includes work.

use super::lines::{Lines, end, leading_blank, trim, trim_end, trim_start};
use super::{Cause, Document, Error, Format, Include, Scalar, Warning, decode};
use crate::base::memory::{try_extend, try_push};
use crate::base::scan;
use memchr::{memchr, memchr_iter, memchr2, memchr2_iter, memmem};

const SLIPPED: &str = "the line looks like a setting, but its indent makes it part of the value \
                       above; remove the indent, or start that value on a line of its own";
const NO_EQUALS: &str = "expected `=` after the name; for lines like `name value`, ask for the \
                         format `directives`";

pub fn read(bytes: &[u8], document: &mut Document) -> Result<(), Error> {
    let text = decode::lenient(bytes, document)?;
    let mut reader =
        Reader { document, open: None, joined: Vec::new(), last_line: b"", is_desktop: false };
    Lines::new(&text).try_for_each(|(number, line)| reader.read_line(number, line))?;
    reader.close()?;
    document.warn_of_bare_names();
    Ok(())
}

struct Reader<'t, 'd, 'a> {
    document: &'d mut Document<'a>,
    open: Option<Open<'t>>,
    /// The value of the open setting, once that has several lines.
    joined: Vec<u8>,
    /// The last of those lines.
    last_line: &'t [u8],
    /// It is a desktop entry, which has lists that `;` divides, and no comments behind values.
    is_desktop: bool,
}

/// A setting whose value the next line may continue.
struct Open<'t> {
    line: u32,
    indent: usize,
    name: &'t [u8],
    first_line: &'t [u8],
    /// The comment behind the latest line that has one.
    comment: &'t [u8],
    /// The empty lines since the last one of the value. They count only if another follows.
    empty_lines: usize,
}

impl<'t> Reader<'t, '_, '_> {
    fn read_line(&mut self, number: u32, whole: &'t [u8]) -> Result<(), Error> {
        let line = trim_start(whole);
        let (indent, line) = (whole.len() - line.len(), trim_end(line));
        match (&mut self.open, line) {
            (Some(open), []) => open.empty_lines += 1,
            _ if is_comment_or_empty(line) => {}
            (Some(open), _) if indent > open.indent => self.continue_value(number, line)?,
            _ => {
                self.close()?;
                if let Some((path, is_directory)) = include(line) {
                    return self.document.include(Include::of_path(number, path, is_directory)?);
                }
                match section(line).map_err(|cause| cause.at(number))? {
                    Some(name) => self.enter(number, name, line)?,
                    None => self.start_setting(number, indent, line)?,
                }
            }
        }
        Ok(())
    }

    fn enter(&mut self, number: u32, section: &[u8], line: &[u8]) -> Result<(), Error> {
        if trim(section).len() < section.len() {
            self.document.warn(number, Warning::BlankAroundSection);
        }
        self.is_desktop |= section == b"Desktop Entry";
        self.document.enter(number, section)?;
        Ok(self.document.mark_section(line)?)
    }

    fn start_setting(&mut self, number: u32, indent: usize, line: &'t [u8]) -> Result<(), Error> {
        let (line, comment, comment_doubt) =
            if self.is_desktop { (line, &b""[..], None) } else { split_comment(line) };
        let (written, rest) = line.split_at(name_len(line));
        let (name, value) = (trim_end(written), rest.get(1..).map(trim_start));
        let doubt = doubt(name, value);
        // In `Listen 192.0.2.1:22`, the colon belongs to a value.
        let is_undivided = rest.is_empty() || is_inner_colon(rest) && name.len() == written.len();
        if name.is_empty() {
            return Err(Cause::Syntax("the name is missing").at(number));
        } else if is_undivided && name.iter().any(|byte| b" \t".contains(byte)) {
            let doubt = doubt.filter(|_| value.is_none());
            return Err(doubt.map_or(Cause::Syntax(NO_EQUALS), Cause::Doubt).at(number));
        } else if let Some(warning) = doubt.or(comment_doubt) {
            self.document.warn(number, warning);
        }
        let Some(first_line) = value else {
            self.document.set(number, name, Scalar::text(None))?;
            return Ok(self.document.mark_setting(name, [end(name); 2])?);
        };
        self.open = Some(Open { line: number, indent, name, first_line, comment, empty_lines: 0 });
        Ok(())
    }

    fn continue_value(&mut self, number: u32, line: &'t [u8]) -> Result<(), Error> {
        let Some(open) = &mut self.open else { return Ok(()) };
        let (line, comment, comment_doubt) = split_comment(line);
        let (is_second_line, delimiter) = (self.joined.is_empty(), delimiter_of_setting(line));
        if (delimiter.is_some() || include(line).is_some()) && !open.first_line.is_empty() {
            return Err(Cause::Syntax(SLIPPED).at(number));
        } else if delimiter == Some(b'=') || matches!(section(line), Ok(Some(_))) {
            self.document.warn(number, Warning::IndentedSetting);
        } else if is_second_line && open.first_line.is_empty() && is_like_yaml(line) {
            self.document.warn(number, Warning::LooksLike(Format::Yaml));
        } else if let Some(warning) = comment_doubt {
            self.document.warn(number, warning);
        }
        if !comment.is_empty() {
            open.comment = comment;
        }
        self.last_line = line;
        if is_second_line {
            try_extend(&mut self.joined, open.first_line)?;
        }
        for _ in 0..=std::mem::take(&mut open.empty_lines) {
            try_push(&mut self.joined, b'\n')?;
        }
        Ok(try_extend(&mut self.joined, line)?)
    }

    /// Adds the open setting, if there is one.
    fn close(&mut self) -> Result<(), Error> {
        let Some(Open { line, name, first_line, comment, .. }) = self.open.take() else {
            return Ok(());
        };
        let written = if self.joined.is_empty() { first_line } else { &self.joined };
        if matches!(written, [quote @ (b'"' | b'\''), rest @ ..] if !rest.contains(quote)) {
            self.document.warn(line, Warning::OpenQuote);
        }
        let value = match within_quotes(written) {
            None => Scalar::text(Some(written)).before(comment),
            quoted => Scalar::text(quoted),
        };
        self.document.set(line, name, value)?;
        let last_line = if self.joined.is_empty() { first_line } else { self.last_line };
        self.joined.clear();
        Ok(self.document.mark_setting(name, [first_line, last_line])?)
    }
}

/// The path of an `!include` or `!includedir`, and whether `line` is the latter.
fn include(line: &[u8]) -> Option<(&[u8], bool)> {
    let rest = line.strip_prefix(b"!include")?;
    let (rest, is_directory) = rest.strip_prefix(b"dir").map_or((rest, false), |it| (it, true));
    let path = trim_start(split_comment(rest).0);
    (rest.is_empty() || leading_blank(rest).is_some())
        .then(|| (within_quotes(path).unwrap_or(path), is_directory))
}

/// A name ends at the first `=` or `:`, but for a colon as in `fruit:metadata = stream`.
fn name_len(line: &[u8]) -> usize {
    let end = scan::find_either(line, b'=', b':').unwrap_or(line.len());
    if !is_inner_colon(&line[end..]) {
        return end;
    }
    let is_delimiter = |&at: &usize| !is_inner_colon(&line[at..]);
    let next = memchr2_iter(b'=', b':', line).find(is_delimiter);
    let is_spaced = |&at: &usize| {
        matches!(line[at - 1..], [b' ' | b'\t', b'='] | [b' ' | b'\t', b'=', b' ' | b'\t', ..])
    };
    next.filter(is_spaced).unwrap_or(end)
}

/// Whether `text` starts with a colon that has no blank after it.
fn is_inner_colon(text: &[u8]) -> bool {
    matches!(text, [b':', next, ..] if !next.is_ascii_whitespace())
}

fn is_comment_or_empty(text: &[u8]) -> bool {
    matches!(text, [] | [b'#' | b';', ..] | [b'/', b'/', ..])
}

/// The name of the section, if `line` starts one.
#[inline]
fn section(line: &[u8]) -> Result<Option<&[u8]>, Cause> {
    let Some(inner) = line.strip_prefix(b"[") else { return Ok(None) };
    let first = memchr(b']', inner).ok_or(Cause::Syntax("the section has no closing `]`"))?;
    let end =
        memchr_iter(b']', inner).find(|&at| is_comment_or_empty(trim_start(&inner[at + 1..])));
    match end.map(|end| &inner[..end]) {
        Some(name) if memchr2(b'=', b':', &name[first..]).is_some() => Ok(None),
        Some([b'[', .., b']']) => {
            Err(Cause::Syntax("`[[` starts an array of tables; ask for the format `toml`"))
        }
        name => Ok(name),
    }
}

/// `line` up to a trailing comment, the comment, and any doubt about where that starts. A no-break space
/// starts none, since French puts one before every `;`.
#[inline]
fn split_comment(line: &[u8]) -> (&[u8], &[u8], Option<Warning>) {
    if scan::find_either(line, b';', b'#').is_none() {
        return (line, b"", None);
    }
    let mut quotes = Quotes { line, scanned: 0, open: 0..0 };
    let (mut doubt, mut is_list) = (None, line.ends_with(b";"));
    for at in memchr2_iter(b';', b'#', line).filter(|&at| !quotes.enclose(at)) {
        let (before, after) = (&line[..at], &line[at + 1..]);
        let is_colour =
            || matches!(trim_end(before), [.., b'=' | b':']) && !after.starts_with(b" ");
        match (line[at], matches!(before, [.., b' ' | b'\t'])) {
            (b';', true) => {
                return (
                    trim_end(before),
                    &line[at..],
                    is_list.then_some(Warning::CutList).or(doubt),
                );
            }
            (b';', false) => is_list = true,
            (_, true) if !is_colour() => doubt = Some(Warning::HashInValue),
            _ => {}
        }
    }
    (line, b"", doubt)
}

/// The pairs of quotes in a line. One inside a word, as in `it's`, opens no pair.
struct Quotes<'a> {
    line: &'a [u8],
    scanned: usize,
    open: std::ops::Range<usize>,
}

impl Quotes<'_> {
    /// Whether a pair encloses `offset`, which is beyond those asked about before.
    fn enclose(&mut self, offset: usize) -> bool {
        while self.scanned < offset {
            let (before, rest) = self.line.split_at(self.scanned);
            self.scanned += 1;
            if let [quote @ (b'"' | b'\''), rest @ ..] = rest
                && !before.last().is_some_and(u8::is_ascii_alphanumeric)
                && let Some(len) = memchr(*quote, rest)
            {
                self.open = self.scanned..self.scanned + len;
                self.scanned += len + 1;
            }
        }
        self.open.contains(&offset)
    }
}

/// What a pair of quotes around all of `value` holds. A `;` may follow them. The outer ones of
/// `"a", "b"` are no pair.
fn within_quotes(value: &[u8]) -> Option<&[u8]> {
    let [quote @ (b'"' | b'\''), rest @ ..] = value else { return None };
    let inner = rest.strip_suffix(b";").unwrap_or(rest).strip_suffix(&[*quote])?;
    let starts_word = |at: usize| inner.get(at + 1).is_some_and(u8::is_ascii_alphanumeric);
    memchr(*quote, inner).is_none_or(starts_word).then_some(inner)
}

/// How the first line of a setting may have been meant otherwise.
fn doubt(name: &[u8], value: Option<&[u8]>) -> Option<Warning> {
    let is_array = |items: &[u8]| match items {
        [inner @ .., b']'] => inner.iter().any(|byte| b",\"'".contains(byte)),
        _ => !items.contains(&b']'),
    };
    Some(match (name, value) {
        ([b'{', ..], _) | ([b'"', .., b'"'], Some([.., b',' | b'{'])) => {
            Warning::LooksLike(Format::Json)
        }
        (b"---" | [b'-', b' ', ..], _) => Warning::LooksLike(Format::Yaml),
        ([b'!', ..], _) => Warning::LooksLike(Format::Properties),
        _ if name.starts_with(b"export ") => Warning::LooksLike(Format::Env),
        ([b'[', ..], None) => Warning::NotASection,
        (_, Some([b'"', b'"', b'"', ..] | [b'\'', b'\'', b'\'', ..])) => {
            Warning::LooksLike(Format::Toml)
        }
        (_, Some([b'[', items @ ..])) if is_array(items) => Warning::LooksLike(Format::Toml),
        (_, Some([.., b'\\'])) => Warning::FinalBackslash,
        _ => return None,
    })
}

/// The `=` or `:` of a line like `a = 1`, `a=1` or `a: 1`. `libpng>=1.6`, `zlib==1.3`, `http://h` and
/// the end of a text in Base64 have none.
fn delimiter_of_setting(line: &[u8]) -> Option<u8> {
    let is_in_name =
        |byte: &&u8| byte.is_ascii_alphanumeric() || **byte > 127 || b"._-".contains(byte);
    let (name, rest) = line.split_at(line.iter().take_while(is_in_name).count());
    match trim_start(rest) {
        _ if memmem::find(line, b" = ").is_some() => Some(b'='),
        _ if name.is_empty() || rest == b"=" => None,
        [b'=', b'=', ..] => None,
        [delimiter @ b'=', ..] | [delimiter @ b':', b' ' | b'\t', ..] => Some(*delimiter),
        _ => None,
    }
}

fn is_like_yaml(line: &[u8]) -> bool {
    line.starts_with(b"- ") || line.ends_with(b":") || memmem::find(line, b": ").is_some()
}
