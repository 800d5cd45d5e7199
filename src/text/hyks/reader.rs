//! From lines to entries.

use super::doubt::{Sceptic, has_invisible_edge, is_complete};
use super::entry::{Entry, Kind};
use super::lines::Lines;
use super::{Doubt, INVALID_NAME, quoted};
use crate::base::memory::{OutOfMemory, try_concat, try_extend};
use crate::model::name::{Namespace, segment::escapes_are_valid};
use crate::text::{Cause, Error};
use memchr::{memchr, memchr_iter};
use std::io::Read;

/// What a line is. The first bytes decide.
enum Line {
    Ignored,
    Section,
    Key,
    /// With the place where its strings start.
    Directive(Directive, usize),
}

enum Directive {
    Name,
    Value(Kind),
    Meta,
}

/// How a text has written its names so far. That tells a dump from a file in another format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Names {
    /// It has had none.
    None,
    /// Each has a leading slash or a namespace, or lies in a section that has a namespace.
    Complete,
    /// Some name or section might as well be that of an INI file.
    Relative,
}

/// Reads a text entry by entry. It holds one line at a time.
pub struct Reader<R, W> {
    lines: Lines<R>,
    warn: W,
    sceptic: Sceptic,
    names: Names,
    /// The current line belongs to the next entry.
    held: bool,
    seen_other_encoding: bool,
    /// What comes before a name in this section: a complete name with a final slash, or
    /// nothing before the first section.
    prefix: Vec<u8>,
    entry: Entry,
}

impl<R: Read, W: FnMut(u32, Doubt)> Reader<R, W> {
    /// `warn` gets each doubt with the number of its line. `input` needs no buffer.
    pub fn new(input: R, warn: W) -> Self {
        Reader {
            lines: Lines::new(input),
            warn,
            sceptic: Sceptic::default(),
            names: Names::None,
            held: false,
            seen_other_encoding: false,
            prefix: Vec::new(),
            entry: Entry::default(),
        }
    }

    /// How the lines so far have written their names, also a line that had a fault.
    pub fn names(&self) -> Names {
        self.names
    }

    /// The next entry, or `None` at the end. Do not go on after a fault.
    pub fn read(&mut self) -> Result<Option<&Entry>, Error> {
        match self.read_entry() {
            Ok(found) => Ok(found.then_some(&self.entry)),
            Err(cause) => Err(cause.at(self.lines.number())),
        }
    }

    /// Reads a key and its directives, up to the line that starts something else.
    fn read_entry(&mut self) -> Result<bool, Cause> {
        let mut found = false;
        while std::mem::take(&mut self.held) || self.lines.advance()? {
            match classify(self.lines.current())? {
                Line::Ignored => {}
                Line::Section | Line::Key | Line::Directive(Directive::Name, _) if found => {
                    self.held = true;
                    break;
                }
                Line::Section => self.read_section()?,
                Line::Key => {
                    self.read_key()?;
                    found = true;
                }
                Line::Directive(directive, at) => {
                    if !found && !matches!(directive, Directive::Name) {
                        return Err(Cause::Syntax(
                            "the directive needs a key above it, in the same section",
                        ));
                    }
                    self.read_directive(directive, at)?;
                    found = true;
                }
            }
        }
        Ok(found)
    }

    fn check_encoding(&mut self) {
        if !self.seen_other_encoding && !self.lines.current_is_utf8() {
            self.seen_other_encoding = true;
            (self.warn)(self.lines.number(), Doubt::NotUtf8);
        }
    }

    fn read_section(&mut self) -> Result<(), Cause> {
        self.check_encoding();
        let line = self.lines.current();
        let namespace = Namespace::split(line[1..].trim_ascii_start()).map(|(it, _)| it);
        if namespace.is_none_or(|namespace| namespace == Namespace::Cascading) {
            self.names = Names::Relative;
        }
        let end = memchr_iter(b']', line).find(|&at| is_comment_or_blank(&line[at + 1..]));
        let cause = || match line.contains(&b']') {
            true => Cause::Syntax("only a comment may follow a section's `]`"),
            false => Cause::Syntax("the section has no closing `]`"),
        };
        let name = line[1..end.ok_or_else(cause)?].trim_ascii();
        check_characters(name)?;
        if !escapes_are_valid(name) {
            return Err(Cause::Syntax(INVALID_NAME));
        }
        if has_invisible_edge(name) {
            (self.warn)(self.lines.number(), Doubt::InvisibleEdge);
        }
        self.prefix = complete_name(&try_concat(&[name, b"/"])?)?;
        // One final slash keeps the names canonical, which spares the builder a copy of each.
        if self.prefix.ends_with(b"//") && !self.prefix.ends_with(b"\\//") {
            self.prefix.pop();
        }
        Ok(())
    }

    fn read_key(&mut self) -> Result<(), Cause> {
        self.check_encoding();
        let (line, number) = (self.lines.current(), self.lines.number());
        let (written, value) = match memchr(b'=', line) {
            Some(at) => (&line[..at], Some(&line[at + 1..])),
            None => (line, None),
        };
        let name = written.trim_ascii_end();
        let is_relative = self.prefix.is_empty() && !is_complete(name);
        self.names = self.names.max(if is_relative { Names::Relative } else { Names::Complete });
        check_characters(name)?;
        if let Some(doubt) = self.sceptic.judge(written, value)? {
            (self.warn)(number, doubt);
        }
        start(&mut self.entry, number, &self.prefix, name)?;
        if let Some(value) = value {
            self.entry.kind = Kind::Text;
            try_extend(&mut self.entry.bytes, value.trim_ascii_start())?;
        }
        if has_invisible_edge(name) || has_invisible_edge(&self.entry.bytes) {
            (self.warn)(number, Doubt::InvisibleEdge);
        }
        Ok(())
    }

    fn read_directive(&mut self, directive: Directive, mut at: usize) -> Result<(), Cause> {
        self.check_encoding();
        let number = self.lines.number();
        let mut string = || quoted::read(&mut self.lines, &mut at);
        match directive {
            Directive::Name => {
                // No other format has this directive.
                self.names = self.names.max(Names::Complete);
                start(&mut self.entry, number, &self.prefix, &string()?)?;
            }
            Directive::Value(_) if self.entry.kind != Kind::Null => {
                return Err(Cause::Syntax("the key has a value already"));
            }
            Directive::Value(kind) => (self.entry.kind, self.entry.bytes) = (kind, string()?),
            Directive::Meta => {
                let (name, value) = (string()?, string()?);
                if name.contains(&0) || !escapes_are_valid(&name) {
                    return Err(Cause::Syntax(INVALID_NAME));
                }
                self.entry.push_meta(&name, &value)?;
            }
        }
        match is_comment_or_blank(&self.lines.current()[at..]) {
            true => Ok(()),
            false => Err(Cause::Syntax("only a comment may follow the directive")),
        }
    }
}

fn classify(line: &[u8]) -> Result<Line, Cause> {
    Ok(match line {
        [] | [b'#' | b';', ..] => Line::Ignored,
        [b'[', ..] => Line::Section,
        [b'@', rest @ ..] => {
            let word = &rest[..rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
            if !rest[word.len()..].trim_ascii_start().starts_with(b"\"") {
                return Ok(Line::Key);
            }
            let directive = match word {
                b"name" => Directive::Name,
                b"value" => Directive::Value(Kind::Text),
                b"binary" => Directive::Value(Kind::Binary),
                b"meta" => Directive::Meta,
                _ => {
                    return Err(Cause::Syntax(
                        "unknown directive; there are @name, @value, @binary and @meta",
                    ));
                }
            };
            Line::Directive(directive, 1 + word.len())
        }
        _ => Line::Key,
    })
}

fn is_comment_or_blank(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start(), [] | [b'#' | b';', ..])
}

fn check_characters(name: &[u8]) -> Result<(), Cause> {
    let is_control = |byte: u8| byte < b' ' && byte != b'\t';
    // Without an early exit, this vectorises.
    match name.iter().fold(false, |any, &byte| any | is_control(byte)) {
        true => Err(Cause::Syntax("the name has a control character")),
        false => Ok(()),
    }
}

/// Makes `entry` the key `name` with nothing else.
fn start(entry: &mut Entry, line: u32, prefix: &[u8], name: &[u8]) -> Result<(), Cause> {
    if name.is_empty() {
        return Err(Cause::Syntax("the name is missing"));
    }
    (entry.line, entry.kind) = (line, Kind::Null);
    entry.bytes.clear();
    entry.clear_meta();
    entry.name.clear();
    Ok(join(prefix, name, &mut entry.name)?)
}

/// Appends `name` to `out`, after `prefix` unless it has a namespace.
fn join(prefix: &[u8], name: &[u8], out: &mut Vec<u8>) -> Result<(), OutOfMemory> {
    let prefix = if prefix.is_empty() { b"/" } else { prefix };
    let (prefix, name) = match Namespace::split(name) {
        Some((Namespace::Cascading, path)) => (prefix, path),
        Some(_) => (&[][..], name),
        None => (prefix, name),
    };
    try_extend(out, prefix)?;
    try_extend(out, name)
}

/// `name`, with a leading slash if it has neither that nor a namespace.
pub fn complete_name(name: &[u8]) -> Result<Vec<u8>, OutOfMemory> {
    let mut complete = Vec::new();
    join(b"", name, &mut complete).map(|()| complete)
}
