//! The formats of lines, in which a section or a name may repeat.

use super::reading::Reading;
use super::{Edit, GAP, Result, Slot, TABLE, spellings};
use crate::base::memory::{try_concat, try_extend, try_push};
use crate::base::sort::HeapSort;
use crate::config::parse;
use crate::text::spans::{Form, Span};
use crate::text::tree::{Id, Kind};
use crate::text::{Cause, Format, name};

const ONE_VALUE: Cause = Cause::Syntax("the list is written as one value; set all of it");

/// What a name stands for. `Peer.#1.Address.#0` is the first `Address` of the second `[Peer]`.
struct Target<'r> {
    reading: &'r Reading,
    /// The name without those elements.
    name: Vec<u8>,
    occurrence: Option<Occurrence<'r>>,
    /// The position among the values of a name that repeats.
    position: Option<usize>,
}

#[derive(Clone, Copy)]
enum Occurrence<'r> {
    Old(&'r Span),
    /// It is so many past the end of those of this section.
    New(&'r Span, usize),
}

impl<'r> Target<'r> {
    fn of(reading: &'r Reading, name: &[u8]) -> Result<Self> {
        let separator = reading.dialect.separator;
        let mut target = Target { reading, name: Vec::new(), occurrence: None, position: None };
        let mut parts = name::parts(name, separator).peekable();
        try_extend(&mut target.name, parts.next().unwrap_or_default())?;
        while let Some(part) = parts.next() {
            let position = name::position(part).and_then(|it| usize::try_from(it).ok());
            let position = position.filter(|_| !target.has_written_elements());
            let mut headers = reading.headers().filter(|it| it.name == target.name);
            match (position, headers.clone().next(), target.occurrence) {
                (Some(position), Some(first), None) => {
                    let new =
                        Occurrence::New(first, position.saturating_sub(headers.clone().count()));
                    target.occurrence = Some(headers.nth(position).map_or(new, Occurrence::Old));
                }
                (Some(_), ..) if parts.peek().is_none() && target.is_listed() => {
                    target.position = position
                }
                _ => {
                    try_push(&mut target.name, separator)?;
                    try_extend(&mut target.name, part)?;
                }
            }
        }
        Ok(target)
    }

    /// Whether the text itself has names such as `hosts.#0` below this one.
    fn has_written_elements(&self) -> bool {
        let rests =
            self.reading.spans.iter().filter_map(|it| self.reading.below(&self.name, &it.name));
        let mut parts =
            rests.filter_map(|it| name::parts(it, self.reading.dialect.separator).next());
        parts.any(name::is_element)
    }

    fn is_listed(&self) -> bool {
        lists_repeats(self.reading.dialect.format) && self.values().next().is_some()
    }

    fn includes(&self, span: &Span) -> bool {
        match self.occurrence {
            Some(Occurrence::Old(header)) => span.parent.unwrap_or(span.at) == header.at,
            Some(Occurrence::New(..)) => false,
            None => true,
        }
    }

    /// All lines that set the name.
    fn values(&self) -> impl DoubleEndedIterator<Item = &'r Span> + Clone {
        let all = self.reading.spans.iter();
        all.filter(|it| it.form == Form::Value && it.name == self.name && self.includes(it))
    }

    /// Those that make its list, which in systemd's files starts after the last empty one.
    fn items(&self) -> impl Iterator<Item = &'r Span> + Clone {
        let reset = self.values().rfind(|it| it.kind == Kind::Line && it.text.is_empty());
        self.values().filter(move |it| reset.is_none_or(|reset| it.at > reset.at))
    }
}

fn lists_repeats(format: Format) -> bool {
    matches!(format, Format::Ini | Format::Systemd | Format::Directives)
}

/// A name that repeats as a list is left with the one `value`.
pub fn slot<'r>(reading: &'r Reading, name: &[u8], value: &[u8]) -> Result<Slot<'r>> {
    let target = Target::of(reading, name)?;
    let is_item = |it: &&Span| {
        let rest = reading.below(&target.name, &it.name);
        it.form == Form::Value && target.includes(it) && rest.is_some_and(name::is_element)
    };
    let mut slot = match (target.values().next_back(), target.position) {
        (None, _) => Slot {
            edit: reading.without_lines(reading.spans.iter().filter(is_item))?,
            ..addition(&target)?
        },
        (Some(last), Some(position)) => {
            match (target.items().nth(position), target.items().count()) {
                (_, 1) if is_cut(reading, last) => return Err(ONE_VALUE),
                (Some(item), _) => replacement(reading, item, Edit::default())?,
                (None, count) if count == position => after(reading, last)?,
                (None, _) => return Err(GAP),
            }
        }
        (Some(last), None) if !lists_repeats(reading.dialect.format) => {
            replacement(reading, last, Edit::default())?
        }
        (Some(last), None) if target.values().any(|it| it.parent != last.parent) => {
            let reason = "it is set in several sections; name one of them, as in `section.#0.name`";
            return Err(Cause::Syntax(reason));
        }
        // The empty line resets what earlier files have listed, so it stays.
        (Some(last), None) if target.items().next().is_none() && !value.is_empty() => {
            after(reading, last)?
        }
        (Some(last), None) => {
            let first =
                if value.is_empty() { target.values().next() } else { target.items().next() };
            let is_earlier = |it: &Span| {
                it.name == last.name
                    && it.form == Form::Value
                    && first.is_some_and(|first| (first.at..last.at).contains(&it.at))
            };
            let others = reading.spans.iter().filter(|it| is_earlier(it) || is_item(it));
            replacement(reading, last, reading.without_lines(others)?)?
        }
    };
    slot.name = Some(target.name);
    Ok(slot)
}

/// Whether a list that is read from `span` would not have just that one item.
fn is_cut(reading: &Reading, span: &Span) -> bool {
    reading.dialect.format == Format::Ini
        && parse::pieces(reading.value(span).unwrap_or_default()).count() != 1
}

fn replacement<'r>(reading: &'r Reading, old: &'r Span, mut edit: Edit<'r>) -> Result<Slot<'r>> {
    try_push(&mut edit.gone, old)?;
    edit.gone.heap_sort_by_key(|it| it.at);
    let indent = Some(try_concat(&[reading.indent(old.key.start), b"    "])?);
    let mut slot =
        Slot { range: old.text.clone(), edit, model: Some(old), indent, ..Slot::default() };
    if let [b'"', .., b'"', b';'] | [b'\'', .., b'\'', b';'] = reading.written(old)
        && reading.value(old) != Some(reading.written(old))
    {
        slot.range.end -= 1;
    }
    if reading.written(old).starts_with(b"\\\n") && reading.dialect.format == Format::Properties {
        // The name itself may go on in the next line.
        (slot.range.start, slot.before) = (old.key.start, spellings::key(reading, &old.name)?);
        try_push(&mut slot.before, b'=')?;
    } else if matches!(reading.written(old), [] | [b'\n', ..]) {
        slot.range.start = reading.before_blanks(old.text.start).max(old.key.end);
        slot.range.end = slot.range.start.max(if old.text.is_empty() { 0 } else { old.text.end });
        if reading.text()[reading.after_blanks(slot.range.end)] == b'\n' {
            slot.range.end = reading.after_blanks(slot.range.end);
        }
        match reading.text()[old.key.end..slot.range.start] {
            [] => reading.delimit(
                &mut slot.before,
                old.key.len(),
                reading.neighbour(reading.parent(old)),
            )?,
            [b'='] => {}
            _ => try_push(&mut slot.before, b' ')?,
        }
    }
    Ok(slot)
}

/// One more line for the name of `last`.
fn after<'r>(reading: &'r Reading, last: &'r Span) -> Result<Slot<'r>> {
    let key = &reading.text()[last.key.clone()];
    line(reading, reading.next_line(last.text.end), b"", reading.parent(last), key)
}

/// A line for a name that the file lacks, in the section with the longest name that fits.
fn addition<'r>(target: &Target<'r>) -> Result<Slot<'r>> {
    let (reading, name) = (target.reading, &target.name[..]);
    let key = |rest| spellings::key(reading, rest);
    let fits = |it: &&Span| {
        it.id != Id::ROOT && reading.rest(it, name).is_some_and(|it| !it.starts_with(b"#"))
    };
    let header = match target.occurrence {
        Some(Occurrence::Old(header)) => Some(header),
        Some(Occurrence::New(first, 0)) => return section(reading, &first.name, name),
        Some(Occurrence::New(..)) => return Err(GAP),
        None => reading.headers().filter(fits).max_by_key(|it| it.name.len()),
    };
    if let (None, Some(new)) = (header, new_section(reading, name)) {
        return section(reading, new, name);
    }
    let header = header.or_else(|| reading.headers().rfind(|it| it.id == Id::ROOT));
    let rest = header.map_or(Some(name), |header| reading.rest(header, name)).ok_or(TABLE)?;
    line(reading, reading.end_of_section(header), b"", header, &key(rest)?)
}

/// The section to make for `name`, unless the top level is where the file has such names.
fn new_section<'n>(reading: &Reading, name: &'n [u8]) -> Option<&'n [u8]> {
    let (dialect, has_sections) = (reading.dialect, reading.headers().next().is_some());
    let mut ends = (0..name.len())
        .filter(|&at| name[at] == dialect.separator && name.get(at + 1) != Some(&b'#'));
    let first = &name[..ends.clone().next()?];
    let is_alike = |it: &Span| match has_sections {
        true => reading.below(first, &it.name).is_some(),
        false => it.name.contains(&dialect.separator),
    };
    match dialect.format {
        Format::Systemd => Some(first),
        Format::Ini if !dialect.is_sectionless && !reading.entries(None).any(is_alike) => {
            ends.next_back().map(|end| &name[..end])
        }
        _ => None,
    }
}

fn section<'r>(reading: &'r Reading, section: &[u8], name: &[u8]) -> Result<Slot<'r>> {
    let (end, rest) = (reading.text().len(), reading.below(section, name).ok_or(TABLE)?);
    let header = try_concat(&[reading.paragraph(end), b"[", section, b"]\n"])?;
    line(reading, end, &header, reading.headers().next_back(), rest)
}

/// A line at `offset`, below `above`, in the style of those in the section `header`.
fn line<'r>(
    reading: &'r Reading,
    offset: usize,
    above: &[u8],
    header: Option<&Span>,
    key: &[u8],
) -> Result<Slot<'r>> {
    // With another indent, the line might continue the one before, or the next this one.
    let start = reading.entries(header).next_back().map_or(&[][..], |last| {
        let start = &reading.text()[reading.line_start(last.key.start)..last.key.start];
        start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start)
    });
    let (mut before, after) = (try_concat(&[above, start, key])?, try_concat(&[b"\n"])?);
    reading.delimit(&mut before, key.len(), reading.neighbour(header))?;
    let indent = Some(try_concat(&[start, b"    "])?);
    Ok(Slot { range: offset..offset, before, after, indent, ..Slot::default() })
}

/// Removes the lines that set `name`, or if there are none, the sections and settings below it.
pub fn removal<'r>(reading: &'r Reading, name: &[u8]) -> Result<Edit<'r>> {
    let target = Target::of(reading, name)?;
    let is_below = |it: &&Span| {
        it.id != Id::ROOT && reading.is_within(&target.name, &it.name) && target.includes(it)
    };
    match (target.values().next_back(), target.position) {
        (Some(last), Some(_)) if target.items().count() == 1 && is_cut(reading, last) => {
            Err(ONE_VALUE)
        }
        (Some(_), Some(position)) => {
            reading.without_lines(target.items().nth(position).into_iter())
        }
        (Some(_), None) => reading.without_lines(target.values()),
        (None, _) => reading.without_lines(reading.spans.iter().filter(is_below)),
    }
}
