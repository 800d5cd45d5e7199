//! Changing settings in a file, and no other byte of it. `docs/editing.md` is the manual.
//!
//! The reader says where each setting lies. From that follows a *slot*: the bytes that a new value replaces,
//! and what has to be written around it. The spellings of the value are tried in that slot, plainest first.
//! Each result is read back, and only one that differs in just that setting is taken. So a case that is not
//! foreseen here ends in a refusal, and not in a damaged file.
//!
//! | Module | Job |
//! |---|---|
//! | `source` | A file's encoding and line ends, and splicing its text |
//! | `reading` | That text with its spans |
//! | `flat`, `nested` | Finding a name, in the formats of lines and in the others |
//! | `brackets`, `tables`, `blocks` | Adding and removing within brackets, TOML's tables and YAML's blocks |
//! | `lists`, `dotted` | What those share about lists and about TOML's keys |
//! | `spellings` | The ways to write a value |
//! | `check` | Reading back |
//! | `file` | An edit of one file by itself |
//! | `save` | An edit of one of a config's layers |

mod blocks;
mod brackets;
mod check;
mod dotted;
mod file;
mod flat;
mod lists;
mod nested;
mod reading;
mod save;
mod source;
mod spellings;
mod tables;

pub use file::edit_file;
pub use save::Change;

use super::Error;
use super::items::cut_into_elements;
use super::report::{Place, Report};
use crate::base::memory::{OutOfMemory, try_concat, try_push};
use crate::text::spans::{Form, Span};
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{self, Cause, Format, name};
use check::Expected;
use reading::Reading;
use source::Splice;
use spellings::Spelling;
use std::ops::Range;

type Result<T> = std::result::Result<T, Cause>;

/// How a file is read and written.
#[derive(Clone, Copy)]
struct Dialect {
    format: Format,
    separator: u8,
    /// It is INI for a program that knows no sections.
    is_sectionless: bool,
}

impl Dialect {
    fn new(path: &[u8], format: Format, separator: u8) -> Self {
        let is_sysctl = |part: &[u8]| part == b"sysctl.d" || part.ends_with(b"sysctl.conf");
        Dialect { format, separator, is_sectionless: name::parts(path, b'/').any(is_sysctl) }
    }
}

/// A change to a text.
#[derive(Default)]
struct Edit<'r> {
    /// In the order of the text.
    splices: Vec<Splice>,
    /// The spans that it drops, with all that lies in their brackets or blocks, in order.
    gone: Vec<&'r Span>,
    /// The element that it drops, whose later siblings move up.
    gap: Option<Id>,
}

impl Edit<'_> {
    fn splice(&mut self, range: Range<usize>, pieces: &[&[u8]]) -> Result<()> {
        Ok(try_push(&mut self.splices, Splice { range, text: try_concat(pieces)? })?)
    }
}

/// An edit that lacks only its value.
#[derive(Default)]
struct Slot<'r> {
    /// The bytes that give way to `before`, the value and `after`.
    range: Range<usize>,
    before: Vec<u8>,
    after: Vec<u8>,
    /// What else changes.
    edit: Edit<'r>,
    /// The name that the reader will give the setting, if that is not the one asked for.
    name: Option<Vec<u8>>,
    /// The value whose type and quotes the new one takes, if it can.
    model: Option<&'r Span>,
    /// The indent of the value's further lines, if it may have any.
    indent: Option<Vec<u8>>,
}

const GAP: Cause = Cause::Syntax("the element would leave a gap in its list");
const TABLE: Cause =
    Cause::Syntax("it has settings below it; name one of those, or remove it first");

/// The bytes of a file, as they change.
struct Editor {
    dialect: Dialect,
    bytes: Vec<u8>,
    reading: Reading,
    is_changed: bool,
}

impl Editor {
    /// An editor for the file `path`, which has these `bytes`.
    fn new(
        path: &[u8],
        bytes: Vec<u8>,
        dialect: Dialect,
        report: &mut Report,
    ) -> super::Result<Self> {
        let bytes = match dialect.format {
            Format::Json if bytes.trim_ascii().is_empty() => try_concat(&[b"{\n}\n"])?,
            _ => bytes,
        };
        let reading =
            Reading::of(&bytes, dialect, None).map_err(|text::Error { line, cause }| {
                let cause = cause.without_text();
                report.error(Error::from(&cause), Place(path, line), format_args!("{cause}"));
                Error::from(&cause)
            })?;
        Ok(Editor { dialect, bytes, reading, is_changed: false })
    }

    /// Gives `name` a `value`, or removes it. With `is_text`, a new name gets no number or boolean.
    fn change(&mut self, name: &[u8], value: Option<&[u8]>, is_text: bool) -> Result<()> {
        name::check(name, self.dialect.separator)?;
        if name.is_empty() {
            return Err(Cause::Syntax("the name is empty"));
        }
        let kind = is_text.then_some(Kind::String);
        match value {
            None => self.remove(name),
            Some(value) if nested::is_list(&self.reading, name) => self.set_list(name, value, kind),
            Some(value) => self.set(name, value, kind),
        }
    }

    fn set(&mut self, name: &[u8], value: &[u8], kind: Option<Kind>) -> Result<()> {
        let (reading, is_nested) = (&self.reading, self.dialect.format.is_nested());
        let slot =
            if is_nested { nested::slot(reading, name) } else { flat::slot(reading, name, value) }?;
        if let [old] = slot.edit.gone[..]
            && reading.is_plainly(old, value)
        {
            return Ok(());
        }
        let name = slot.name.as_deref().unwrap_or(name);
        for spelling in spellings::of(reading, &slot, value, kind)? {
            match self.fill(&slot, name, value, &spelling) {
                Err(Cause::Syntax(_) | Cause::Doubt(_)) => {}
                outcome => return outcome.map(|result| self.take(result)),
            }
        }
        // If not even the plainest of values can stand there, the fault lies with the place.
        self.fill(&slot, name, b"0", &Spelling::Text(try_concat(&[b"0"])?))?;
        Err(Cause::Syntax("the format cannot spell that value"))
    }

    fn fill(
        &self,
        slot: &Slot,
        name: &[u8],
        value: &[u8],
        spelling: &Spelling,
    ) -> Result<(Vec<u8>, Reading)> {
        let (text, value) = match spelling {
            Spelling::Text(text) => (text, Some(value)),
            Spelling::Literal(text) => (text, None),
        };
        let (mut range, mut before) = (slot.range.clone(), &slot.before[..]);
        // No line is to end in a blank.
        if matches!(text[..], [] | [b'\n', ..]) && !before.ends_with(b"\n") {
            before = before.trim_ascii_end();
            if before.is_empty() {
                range.start = self.reading.before_blanks(range.start);
            }
        }
        let own = Splice { range, text: try_concat(&[before, text, &slot.after])? };
        let others = &slot.edit.splices;
        let (earlier, later) =
            others.split_at(others.partition_point(|it| it.range.start <= own.range.start));
        let bytes = self.reading.source.spliced(earlier.iter().chain([&own]).chain(later))?;
        let reading =
            check::read_back(&self.reading, &bytes, &slot.edit, Expected::Set(name, value))?;
        Ok((bytes, reading))
    }

    /// A list stays one. It gets the items that `value` has when it is read as a list, one by one, so that its
    /// layout stays too.
    fn set_list(&mut self, name: &[u8], value: &[u8], kind: Option<Kind>) -> Result<()> {
        let mut items = Tree::new(self.dialect.separator)?;
        items.set(Id::ROOT, Kind::String, value, 0)?;
        cut_into_elements(&mut items, Id::ROOT)?;
        let (is_json, separator) =
            (value.trim_ascii_start().starts_with(b"["), self.dialect.separator);
        let element = |position| -> std::result::Result<_, OutOfMemory> {
            try_concat(&[name, &[separator], name::element(position, &mut [0; _])])
        };
        for (position, id) in (0..).zip(items.children(Id::ROOT)) {
            let item = items[id].value.ok_or(Cause::Syntax("an item is no single value"))?;
            let kind = kind.or(is_json.then_some(items[id].kind));
            self.set(&element(position)?, items.text(item), kind)?;
        }
        let surplus = element(items[Id::ROOT].elements)?;
        self.remove_while(&surplus, |reading| reading.spans.iter().any(|it| it.name == surplus))
    }

    fn remove(&mut self, name: &[u8]) -> Result<()> {
        // Once an element has gone, the next has its name.
        let is_element = ends_in_element(name, self.dialect.separator);
        let (is_repeated, mut is_first) = (self.dialect.format.is_nested() && !is_element, true);
        self.remove_while(name, |_| std::mem::take(&mut is_first) || is_repeated)
    }

    /// An edit removes only one entry from brackets or a block, so a name may take several.
    fn remove_while(
        &mut self,
        name: &[u8],
        mut goes_on: impl FnMut(&Reading) -> bool,
    ) -> Result<()> {
        let mut is_first = true;
        while goes_on(&self.reading) {
            let reading = &self.reading;
            let edit = match self.dialect.format.is_nested() {
                true => nested::removal(reading, name, std::mem::take(&mut is_first))?,
                false => flat::removal(reading, name)?,
            };
            if edit.gone.is_empty() {
                break;
            }
            let bytes = reading.source.spliced(&edit.splices)?;
            let reading = check::read_back(reading, &bytes, &edit, Expected::Removed(name))?;
            self.take((bytes, reading));
        }
        Ok(())
    }

    fn take(&mut self, (bytes, reading): (Vec<u8>, Reading)) {
        self.is_changed |= bytes != self.bytes;
        (self.bytes, self.reading) = (bytes, reading);
    }

    /// The name under which the file last sets what `is_meant` looks for.
    fn spelling(
        &self,
        is_meant: impl Fn(&[u8]) -> std::result::Result<bool, OutOfMemory>,
    ) -> Result<Option<Vec<u8>>> {
        for span in self.reading.spans.iter().rev().filter(|it| it.form != Form::Header) {
            if span.id != Id::ROOT && is_meant(&span.name)? {
                return Ok(Some(try_concat(&[&span.name])?));
            }
        }
        Ok(None)
    }
}

/// Reports that `name` cannot be changed in the file `path`.
fn refuse(report: &mut Report, path: &[u8], name: &[u8], cause: Cause) -> Error {
    let error = match Error::from(&cause) {
        Error::Syntax => Error::Value,
        other => other,
    };
    let name = super::report::Shown::name(name);
    report.error(error, Place(path, 0), format_args!("{name}: {cause}"));
    error
}

fn ends_in_element(name: &[u8], separator: u8) -> bool {
    name::parts(name, separator).next_back().is_some_and(name::is_element)
}
