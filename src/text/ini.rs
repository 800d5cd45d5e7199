//! INI, as Python's `configparser` reads it. Besides, `//` starts a comment line and ` ;` a trailing
//! comment, quotes around a value are dropped, and a setting needs no section.

use super::lines::{Lines, Output, trim, trim_end, trim_start};
use super::{Cause, Error, Format, Sink, Warning, decode};
use crate::base::memory::{OutOfMemory, try_extend, try_push};
use memchr::{memchr, memchr_iter, memchr2, memchr2_iter};

pub fn read(bytes: &[u8], sink: &mut dyn Sink) -> Result<(), Error> {
    let text = decode::lenient(bytes, sink)?;
    let mut reader = Reader { out: Output::new(sink), open: None, joined: Vec::new() };
    Lines::new(&text).try_for_each(|(number, line)| reader.read_line(number, line))?;
    reader.close()?;
    reader.out.finish();
    Ok(())
}

struct Reader<'t, 's> {
    out: Output<'s>,
    open: Option<Open<'t>>,
    /// The value of the open setting, once that has several lines.
    joined: Vec<u8>,
}

/// A setting whose value the next line may continue.
struct Open<'t> {
    line: u32,
    indent: usize,
    name: &'t [u8],
    first_line: &'t [u8],
    /// The empty lines since the last one of the value. They count only if another follows.
    empty_lines: usize,
}

impl<'t> Reader<'t, '_> {
    fn read_line(&mut self, number: u32, whole: &'t [u8]) -> Result<(), Error> {
        let line = trim_start(whole);
        let (indent, line) = (whole.len() - line.len(), trim_end(line));
        match (&mut self.open, line) {
            (Some(open), []) => open.empty_lines += 1,
            _ if is_comment_or_empty(line) => {}
            (Some(open), _) if indent > open.indent => self.continue_value(number, line)?,
            _ => {
                self.close()?;
                match section(line).map_err(|cause| cause.at(number))? {
                    Some(name) => self.enter(number, name)?,
                    None => self.start_setting(number, indent, line)?,
                }
            }
        }
        Ok(())
    }

    fn enter(&mut self, number: u32, section: &[u8]) -> Result<(), OutOfMemory> {
        if trim(section).len() < section.len() {
            self.out.warn(number, Warning::BlankAroundSection);
        }
        self.out.enter(number, section)
    }

    fn start_setting(&mut self, number: u32, indent: usize, line: &'t [u8]) -> Result<(), Error> {
        if line.starts_with(b"!include") {
            self.out.warn(number, Warning::Include);
            return Ok(());
        }
        let (line, comment_doubt) = without_comment(line);
        let (name, value) = match memchr2(b'=', b':', line) {
            Some(0) => return Err(Cause::Syntax("the name is missing").at(number)),
            Some(at) => (trim_end(&line[..at]), Some(trim_start(&line[at + 1..]))),
            None => (line, None),
        };
        if let Some(warning) = doubt(name, value).or(comment_doubt) {
            self.out.warn(number, warning);
        }
        let Some(first_line) = value else { return self.out.set(number, name, None) };
        self.open = Some(Open { line: number, indent, name, first_line, empty_lines: 0 });
        Ok(())
    }

    fn continue_value(&mut self, number: u32, line: &[u8]) -> Result<(), OutOfMemory> {
        let Some(open) = &mut self.open else { return Ok(()) };
        let (line, comment_doubt) = without_comment(line);
        let is_second_line = self.joined.is_empty();
        if is_like_setting(line) || matches!(section(line), Ok(Some(_))) {
            self.out.warn(number, Warning::IndentedSetting);
        } else if is_second_line && open.first_line.is_empty() && is_like_yaml(line) {
            self.out.warn(number, Warning::LooksLike(Format::Yaml));
        } else if let Some(warning) = comment_doubt {
            self.out.warn(number, warning);
        }
        if is_second_line {
            try_extend(&mut self.joined, open.first_line)?;
        }
        for _ in 0..=std::mem::take(&mut open.empty_lines) {
            try_push(&mut self.joined, b'\n')?;
        }
        try_extend(&mut self.joined, line)
    }

    /// Hands on the open setting, if there is one.
    fn close(&mut self) -> Result<(), Error> {
        let Some(Open { line, name, first_line, .. }) = self.open.take() else { return Ok(()) };
        let value = if self.joined.is_empty() { first_line } else { &self.joined };
        if matches!(value, [quote @ (b'"' | b'\''), rest @ ..] if !rest.contains(quote)) {
            self.out.warn(line, Warning::OpenQuote);
        }
        self.out.set(line, name, Some(without_quotes(value)))?;
        self.joined.clear();
        Ok(())
    }
}

fn is_comment_or_empty(text: &[u8]) -> bool {
    matches!(text, [] | [b'#' | b';', ..] | [b'/', b'/', ..])
}

/// The name of the section, if `line` starts one.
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

/// `line` up to a trailing comment, and any doubt about where that starts. A no-break space starts
/// none, since French puts one before every `;`.
fn without_comment(line: &[u8]) -> (&[u8], Option<Warning>) {
    let mut quotes = Quotes { line, scanned: 0, open: 0..0 };
    let (mut doubt, mut is_list) = (None, line.ends_with(b";"));
    for at in memchr2_iter(b';', b'#', line).filter(|&at| !quotes.enclose(at)) {
        let (before, after) = (&line[..at], &line[at + 1..]);
        let is_colour =
            || matches!(trim_end(before), [.., b'=' | b':']) && !after.starts_with(b" ");
        match (line[at], matches!(before, [.., b' ' | b'\t'])) {
            (b';', true) => {
                return (trim_end(before), is_list.then_some(Warning::CutList).or(doubt));
            }
            (b';', false) => is_list = true,
            (_, true) if !is_colour() => doubt = Some(Warning::HashInValue),
            _ => {}
        }
    }
    (line, doubt)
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

/// Drops a pair of quotes around all of `value`. The outer ones of `"a", "b"` are no pair.
fn without_quotes(value: &[u8]) -> &[u8] {
    let [quote @ (b'"' | b'\''), inner @ .., last] = value else { return value };
    let starts_word = |at: usize| inner.get(at + 1).is_some_and(u8::is_ascii_alphanumeric);
    if last == quote && memchr(*quote, inner).is_none_or(starts_word) { inner } else { value }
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
        (_, None) if memchr2(b' ', b'\t', name).is_some() => Warning::BlankInName,
        (_, Some([b'"', b'"', b'"', ..] | [b'\'', b'\'', b'\'', ..])) => {
            Warning::LooksLike(Format::Toml)
        }
        (_, Some([b'[', items @ ..])) if is_array(items) => Warning::LooksLike(Format::Toml),
        (_, Some([.., b'\\'])) => Warning::FinalBackslash,
        _ => return None,
    })
}

/// As `a = 1` and `a=1` are, but not `libpng>=1.6` or `zlib==1.3`.
fn is_like_setting(line: &[u8]) -> bool {
    let word = line.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(byte));
    let rest = &line[word.count()..];
    holds(line, b" = ") || rest.starts_with(b"=") && !rest.starts_with(b"==")
}

fn is_like_yaml(line: &[u8]) -> bool {
    line.starts_with(b"- ") || line.ends_with(b":") || holds(line, b": ")
}

fn holds(text: &[u8], piece: &[u8]) -> bool {
    text.windows(piece.len()).any(|window| window == piece)
}
