//! Reading the layers into a draft.
//!
//! A layer that cannot be read is reported and the next is tried, so that one load shows all there
//! is to fix. A limit or a lack of memory ends it at once.

use super::draft::{Cover, Draft};
use super::field::{Hint, Kind, Redacted};
use super::layer::{Flags, Layer, Source, Stack};
use super::report::{Place, Report, Shown};
use super::snapshot::Tables;
use super::sources::{self, DropIn, DropIns, Files, Path, Role};
use super::variables::Variables;
use super::{Error, Keys, Result};
use crate::base::memory::try_push;
use crate::image::{self, Image};
use crate::text::trie::Id;
use crate::text::{self, Cause, Format, Repeats, Setting, Sink, Warning};
use std::fmt::Arguments;

/// All settings. `report` may have errors about names even if this succeeds.
pub fn read(stack: &Stack, files: &mut Files, report: &mut Report) -> Result<Tables> {
    let draft = Draft::new(stack.separator)?;
    let flags = Flags::default();
    let mut load = Load { stack, files, draft, report, flags, settings: 0, unreadable: None };
    load.read_fallbacks()?;
    stack.layers.iter().try_for_each(|layer| load.read_layer(layer))?;
    load.read_overrides()?;
    match load.unreadable {
        Some(error) => Err(error),
        None => Ok(Tables::of(load.draft)?),
    }
}

struct Load<'a> {
    stack: &'a Stack,
    files: &'a mut Files,
    draft: Draft,
    report: &'a mut Report,
    /// Those of the layer that is being read.
    flags: Flags,
    /// How many the sources have given so far.
    settings: usize,
    /// Why the first layer that could not be read was not.
    unreadable: Option<Error>,
}

impl Load<'_> {
    fn read_fallbacks(&mut self) -> Result<()> {
        let fields = &self.stack.fields;
        self.read_pairs(b"default", |draft| {
            for field in fields {
                let id = draft.node(&field.name)?;
                draft.cover(
                    id,
                    if field.kind == Kind::Node { Cover::Subtree } else { Cover::Elements },
                );
                if let Some(fallback) = &field.fallback {
                    draft.set(id, Some(fallback), 0)?;
                }
            }
            Ok(())
        })
    }

    fn read_overrides(&mut self) -> Result<()> {
        let overrides = &self.stack.overrides;
        self.read_pairs(b"override", |draft| {
            overrides.iter().try_for_each(|it| {
                let id = draft.node(&it.name)?;
                draft.set(id, Some(&it.value), 0)
            })
        })
    }

    /// Reads a layer that the program itself gave, which needs no warnings.
    fn read_pairs(
        &mut self,
        source: &[u8],
        read: impl FnOnce(&mut Draft) -> Result<(), Cause>,
    ) -> Result<()> {
        self.draft.start_layer();
        let outcome = self.draft.start_source(source).and_then(|()| read(&mut self.draft));
        outcome.or_else(|cause| self.fail_in(source, cause.at(0)))
    }

    fn read_layer(&mut self, layer: &Layer) -> Result<()> {
        self.draft.start_layer();
        self.flags = layer.flags;
        match &layer.source {
            Source::File(path, format) => {
                let format = format.unwrap_or_else(|| Format::of_path(path.bytes()));
                match self.files.read(path, Role::File(format)) {
                    Ok(bytes) => self.read_file(path, &bytes, Some(format)),
                    Err(error) if self.flags.optional && sources::is_missing(error) => Ok(()),
                    Err(error) => self.fail(path.bytes(), error),
                }
            }
            Source::DropIns(drop_ins, format) => self.read_drop_ins(drop_ins, *format),
            Source::Text { label, text, format } => self.read_bytes(label, text, *format),
            Source::Variables(variables) => self.read_variables(variables),
            Source::Keys { label, keys } => self.read_keys(label, keys),
        }
    }

    fn read_drop_ins(&mut self, drop_ins: &DropIns, format: Option<Format>) -> Result<()> {
        match self.files.list(drop_ins) {
            Ok(entries) => entries
                .chunk_by(|a, b| a.name() == b.name())
                .try_for_each(|namesakes| self.read_drop_in(namesakes, format)),
            Err((directory, error)) => self.fail(directory.bytes(), error),
        }
    }

    /// Reads the first of `namesakes` that is no directory. It masks the others.
    fn read_drop_in(&mut self, namesakes: &[DropIn], format: Option<Format>) -> Result<()> {
        let mut outcomes =
            namesakes.iter().map(|entry| (&entry.path, self.files.read(&entry.path, Role::DropIn)));
        let Some((path, outcome)) = outcomes.find(|it| it.1 != Err(sources::IS_DIRECTORY)) else {
            return Ok(());
        };
        self.draft.start_layer();
        match outcome {
            Ok(bytes) if bytes.is_empty() => {}
            Ok(bytes) => self.read_file(path, &bytes, format)?,
            Err(error) if sources::is_missing(error) => {
                self.report.warn(Place(path.bytes(), 0), format_args!("skipped: {error}"));
            }
            Err(error) => self.fail(path.bytes(), error)?,
        }
        Ok(())
    }

    fn read_file(&mut self, path: &Path, bytes: &[u8], format: Option<Format>) -> Result<()> {
        let before = self.settings;
        self.read_bytes(path.bytes(), bytes, format)?;
        if self.settings > before {
            self.files.gave_settings(path);
        }
        Ok(())
    }

    fn read_bytes(&mut self, source: &[u8], bytes: &[u8], format: Option<Format>) -> Result<()> {
        let format = format.unwrap_or_else(|| Format::of_path(source));
        let image = Image::new(bytes);
        if format == Format::Image || !matches!(image, Err(image::Error::Foreign)) {
            return match image.map_err(Error::from).and_then(|image| Keys::of_image(&image)) {
                Ok(keys) => self.read_keys(source, &keys),
                Err(error) => self.fail(source, error),
            };
        }
        self.draft.reserve_for(bytes.len())?;
        self.read_source(source, format.repeats(), |sink| match format.reader() {
            Some(read) => read(bytes, sink),
            None => Keys::of_text(bytes, sink)?.cascade(sink),
        })
    }

    fn read_keys(&mut self, source: &[u8], keys: &Keys) -> Result<()> {
        self.read_source(source, Repeats::Replace, |sink| keys.cascade(sink))
    }

    fn read_variables(&mut self, variables: &Variables) -> Result<()> {
        for (variable, meaning) in variables.iter().zip(variables.meanings(&self.draft)?) {
            match meaning {
                (name, None) => self.read_source(variable.name(), Repeats::Replace, |sink| {
                    let value = Some(variable.value());
                    let setting = Setting { name: &name, value, line: 0, section_line: 0 };
                    sink.set(setting).map_err(|cause| cause.at(0))
                })?,
                (name, Some(other)) => {
                    let (name, other) = (Shown::name(&name), Shown::name(&other));
                    let message = format_args!("it could stand for {name} or for {other}");
                    self.report.error(Error::Value, Place(variable.name(), 0), message);
                }
            }
        }
        Ok(())
    }

    fn read_source(
        &mut self,
        source: &[u8],
        repeats: Repeats,
        read: impl FnOnce(&mut Intake) -> Result<(), text::Error>,
    ) -> Result<()> {
        let started = self.draft.start_source(source).map_err(|cause| cause.at(0));
        let mut intake = Intake { load: self, source, repeats, repeated: Vec::new() };
        let outcome = started.and_then(|()| read(&mut intake)).and_then(|()| intake.finish());
        outcome.or_else(|error| self.fail_in(source, error))
    }

    fn fail(&mut self, source: &[u8], error: Error) -> Result<()> {
        self.report.error(error, Place(source, 0), format_args!("{error}"));
        self.go_on_after(error)
    }

    fn fail_in(&mut self, source: &[u8], text::Error { line, cause }: text::Error) -> Result<()> {
        self.report.error(Error::from(&cause), Place(source, line), format_args!("{cause}"));
        self.go_on_after(Error::from(&cause))
    }

    fn go_on_after(&mut self, error: Error) -> Result<()> {
        self.unreadable.get_or_insert(error);
        if matches!(error, Error::Limit(_) | Error::OutOfMemory) { Err(error) } else { Ok(()) }
    }
}

/// Takes the settings of one source.
pub struct Intake<'l, 'a> {
    load: &'l mut Load<'a>,
    source: &'l [u8],
    repeats: Repeats,
    /// The nodes whose repeats become a list.
    repeated: Vec<Id>,
}

impl Intake<'_, '_> {
    /// Gives the root a value, which no name can.
    pub fn set_root(&mut self, value: &[u8], line: u32) -> Result<(), Cause> {
        self.load.draft.set(Id::ROOT, Some(value), line)
    }

    #[cold]
    fn repeat(&mut self, id: Id, setting: Setting, earlier: u32) -> Result<(), Cause> {
        let (line, name) = (setting.line, Redacted(setting.name, &self.load.stack.fields));
        let outcome = match self.repeats {
            Repeats::Replace => Some("the last value counts"),
            Repeats::ResettableList if earlier > setting.section_line => None,
            _ => Some("it has the last value, and all as a list"),
        };
        match (outcome, earlier) {
            (None, _) => {}
            (Some(outcome), 0) => {
                self.tell(line, format_args!("{name}: is set twice; {outcome}"));
            }
            (Some(outcome), _) => {
                let message = format_args!("{name}: is also set in line {earlier}; {outcome}");
                self.tell(line, message);
            }
        }
        if self.repeats != Repeats::Replace && self.load.draft.recent(id).nth(1).is_none() {
            try_push(&mut self.repeated, id)?;
        }
        Ok(())
    }

    fn tell(&mut self, line: u32, message: Arguments) {
        self.load.report.warn(Place(self.source, line), message);
    }

    fn finish(&mut self) -> Result<(), text::Error> {
        let list = |&id| self.load.draft.list_repeats(id, self.repeats);
        self.repeated.iter().try_for_each(list).map_err(|cause| cause.at(0))
    }
}

impl Sink for Intake<'_, '_> {
    fn separator(&self) -> u8 {
        self.load.stack.separator
    }

    fn set(&mut self, setting: Setting) -> Result<(), Cause> {
        let Load { stack, draft, report, flags, .. } = &mut *self.load;
        let id = draft.node(setting.name)?;
        if flags.strict && !draft.is_covered(id) {
            let name = Redacted(setting.name, &stack.fields);
            let hint =
                Hint { unknown: setting.name, fields: &stack.fields, separator: stack.separator };
            let place = Place(self.source, setting.line);
            report.error(Error::Value, place, format_args!("{name}: unknown setting{hint}"));
        }
        let earlier = draft.recent(id).next().map(|entry| entry.line);
        if let Some(earlier) = earlier {
            self.repeat(id, setting, earlier)?;
        }
        self.load.settings += 1;
        self.load.draft.set(id, setting.value, setting.line)
    }

    fn warn(&mut self, line: u32, warning: Warning) {
        self.tell(line, format_args!("{warning}"));
    }
}
