//! Reading the layers, one source after the other.
//!
//! A layer that cannot be read is reported and the next is tried, so that one load shows all there
//! is to fix. A limit or a lack of memory ends it at once.

use super::layer::{Layer, Source, Stack};
use super::merged::Merged;
use super::report::{Place, Report};
use super::snapshot::Tables;
use super::sources::{self, DropIn, DropIns, Files, Path, Role};
use super::{Error, Keys, Result};
use crate::image::{self, Image};
use crate::text::tree::Kind;
use crate::text::{self, Cause, Document, Format};

/// All settings. `report` may have errors about names even if this succeeds.
pub fn read(stack: &Stack, files: &mut Files, report: &mut Report) -> Result<Tables> {
    let merged = Merged::new(&stack.schema, stack.separator, report)?;
    let mut load = Load { stack, files, merged, unreadable: None };
    stack.layers.iter().try_for_each(|layer| load.read_layer(layer))?;
    load.read_overrides().or_else(|cause| load.fail_in(b"override", cause.at(0)))?;
    match load.unreadable {
        Some(error) => Err(error),
        None => Ok(Tables::of(load.merged.finish(load.files)?, stack.schema.has_secret())?),
    }
}

struct Load<'a> {
    stack: &'a Stack,
    files: &'a mut Files,
    merged: Merged<'a>,
    /// Why the first layer that could not be read was not.
    unreadable: Option<Error>,
}

impl Load<'_> {
    fn read_overrides(&mut self) -> Result<(), Cause> {
        self.merged.is_strict = false;
        self.merged.tree.start_source(b"override")?;
        self.merged.add_arguments(&self.stack.arguments)?;
        let tree = &mut self.merged.tree;
        let root = tree.add_root()?;
        for it in self.stack.overrides.sorted()? {
            let id = tree.find_or_add(root, &it.name, 0)?;
            tree.set(id, Kind::String, &it.value, 0)?;
        }
        self.merged.add_patch(root)
    }

    fn read_layer(&mut self, layer: &Layer) -> Result<()> {
        self.merged.is_strict = layer.flags.strict;
        match &layer.source {
            Source::File(path, format) => {
                let format = format.unwrap_or_else(|| Format::of_path(path.bytes()));
                match self.files.read(path, Role::File(format)) {
                    Ok(bytes) => self.read_file(path, &bytes, Some(format)),
                    Err(error) if layer.flags.optional && sources::is_missing(error) => Ok(()),
                    Err(error) => self.fail(path.bytes(), error),
                }
            }
            Source::DropIns(drop_ins, format) => self.read_drop_ins(drop_ins, *format),
            Source::Text { label, text, format } => self.read_bytes(label, text, *format).map(drop),
            Source::Variables(variables) => {
                let outcome = self.merged.add_variables(variables);
                outcome.or_else(|cause| self.fail_in(b"the environment", cause.at(0)))
            }
            Source::Keys { label, keys } => self.read_keys(label, keys).map(drop),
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
        match outcome {
            Ok(bytes) if bytes.is_empty() => {}
            Ok(bytes) => self.read_file(path, &bytes, format)?,
            Err(error) if sources::is_missing(error) => {
                self.merged.report.warn(Place(path.bytes(), 0), format_args!("skipped: {error}"));
            }
            Err(error) => self.fail(path.bytes(), error)?,
        }
        Ok(())
    }

    fn read_file(&mut self, path: &Path, bytes: &[u8], format: Option<Format>) -> Result<()> {
        if self.read_bytes(path.bytes(), bytes, format)? {
            self.files.gave_settings(path);
        }
        Ok(())
    }

    /// Like the following, this returns whether the source has given any name.
    fn read_bytes(&mut self, source: &[u8], bytes: &[u8], format: Option<Format>) -> Result<bool> {
        let format = format.unwrap_or_else(|| Format::of_path(source));
        let image = Image::new(bytes);
        if format == Format::Image || !matches!(image, Err(image::Error::Foreign)) {
            return match image.map_err(Error::from).and_then(|image| Keys::of_image(&image)) {
                Ok(keys) => self.read_keys(source, &keys),
                Err(error) => self.fail(source, error).map(|()| false),
            };
        }
        self.merged.tree.reserve_for(bytes.len())?;
        self.read_source(source, format, |document| match format.reader() {
            Some(read) => read(bytes, document),
            None => Keys::of_text(bytes, document)?.cascade(document),
        })
    }

    fn read_keys(&mut self, source: &[u8], keys: &Keys) -> Result<bool> {
        self.read_source(source, Format::Image, |document| keys.cascade(document))
    }

    fn read_source(
        &mut self,
        source: &[u8],
        format: Format,
        read: impl FnOnce(&mut Document) -> Result<(), text::Error>,
    ) -> Result<bool> {
        let add = || {
            let Merged { tree, report, .. } = &mut self.merged;
            let root = tree.start_source(source).and_then(|()| tree.add_root())?;
            let mut warn = |line, doubt| report.warn(Place(source, line), format_args!("{doubt}"));
            let mut document = Document::below(tree, root, &mut warn);
            read(&mut document)?;
            let (headers, has_names) = (document.headers, tree.first_child(root).is_some());
            self.merged.add_document((root, &headers, format), self.stack.environments())?;
            Ok(has_names)
        };
        add().or_else(|error| self.fail_in(source, error).map(|()| false))
    }

    fn fail(&mut self, source: &[u8], error: Error) -> Result<()> {
        self.merged.report.error(error, Place(source, 0), format_args!("{error}"));
        self.go_on_after(error)
    }

    fn fail_in(&mut self, source: &[u8], text::Error { line, cause }: text::Error) -> Result<()> {
        let cause = if self.stack.schema.has_secret() { cause.without_text() } else { cause };
        self.merged.report.error(Error::from(&cause), Place(source, line), format_args!("{cause}"));
        self.go_on_after(Error::from(&cause))
    }

    fn go_on_after(&mut self, error: Error) -> Result<()> {
        self.unreadable.get_or_insert(error);
        if matches!(error, Error::Limit(_) | Error::OutOfMemory) { Err(error) } else { Ok(()) }
    }
}
