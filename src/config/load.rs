//! Reading the layers, one source after the other.
//!
//! A layer that cannot be read is reported and the next is tried, so that one load shows all there
//! is to fix. A limit or a lack of memory ends it at once.

use super::include::{File, Input, Reading};
use super::layer::{Layer, Source, Stack};
use super::merged::{Merged, Patch};
use super::parts::{self, Listed};
use super::report::{Place, Report};
use super::snapshot::Tables;
use super::sources::{self, DropIn, DropIns, Files, Identity, Path, Role, Standard};
use super::{Error, Keys, Result};
use crate::image::{self, Image};
use crate::text::tree::Kind;
use crate::text::{self, Cause, Document, Format};

/// All settings. `report` may have errors about names even if this succeeds.
pub fn read(stack: &Stack, files: &mut Files, report: &mut Report) -> Result<Tables> {
    let merged = Merged::new(stack, report)?;
    let mut load = Load { input: Input::new(stack, files), merged };
    stack.layers.iter().try_for_each(|layer| load.read_layer(layer))?;
    load.read_overrides().or_else(|cause| load.fail_in(cause.into()))?;
    match load.input.unreadable {
        Some(error) => Err(error),
        None => Ok(Tables::of(load.merged.finish(load.input.files)?, stack.schema.has_secret())?),
    }
}

/// The same, as often as it takes for no file to change meanwhile. See [`Files::in_rounds`].
pub fn read_settled(stack: &Stack, files: &mut Files, report: &mut Report) -> Result<Tables> {
    files.in_rounds(|files| {
        report.clear();
        read(stack, files, report)
    })
}

struct Load<'a> {
    input: Input<'a>,
    merged: Merged<'a>,
}

/// What a source holds.
#[derive(Clone, Copy)]
enum Contents<'a> {
    Text(&'a [u8]),
    Keys(&'a Keys),
}

impl<'a> Load<'a> {
    fn read_overrides(&mut self) -> Result<(), Cause> {
        self.merged.is_strict = false;
        self.merged.tree.start_source(b"override")?;
        self.merged.add_arguments(&self.input.stack.arguments)?;
        let tree = &mut self.merged.tree;
        let patch = Patch::new(tree)?;
        for it in self.input.stack.overrides.sorted()? {
            let id = patch.node(tree, &it.name)?;
            tree.set(id, Kind::String, &it.value, 0)?;
        }
        patch.roots.into_iter().try_for_each(|root| self.merged.add_patch(root))
    }

    fn read_layer(&mut self, layer: &Layer) -> Result<()> {
        self.merged.is_strict = layer.flags.strict;
        match &layer.source {
            Source::File(path, format) => {
                let format = format.unwrap_or_else(|| Format::of_file(path.bytes()));
                match self.input.files.read(path, Role::File(format)) {
                    Ok(bytes) => self.read_file(layer, path, &bytes, Some(format)),
                    Err(error) if layer.flags.optional && sources::is_missing(error) => Ok(()),
                    Err(error) => self.fail(path.bytes(), error),
                }
            }
            Source::DropIns(drop_ins, format) => {
                self.read_drop_ins(layer, drop_ins, *format).map(drop)
            }
            Source::Standard(places, format) => self.read_standard(layer, places, *format),
            Source::Text { label, text, format } => {
                self.read_bytes(top_file(layer, label, *format, None), text).map(drop)
            }
            Source::Variables(variables) => {
                self.merged.add_variables(variables, layer).or_else(|it| self.fail_in(it.into()))
            }
            Source::Keys { label, keys } => {
                self.read_keys(top_file(layer, label, Some(Format::Image), None), keys).map(drop)
            }
        }
    }

    /// Reads the last candidate that exists, and then the drop-ins. One of them all is required.
    fn read_standard(&mut self, layer: &Layer, places: &Standard, format: Format) -> Result<()> {
        let (files, candidates) = (&mut *self.input.files, places.candidates.iter().rev());
        let mut outcomes = candidates.map(|path| (path, files.read(path, Role::Standard)));
        let found = outcomes.find(|it| !it.1.as_ref().is_err_and(|&it| sources::is_missing(it)));
        match &found {
            Some((path, Ok(bytes))) => self.read_file(layer, path, bytes, Some(format))?,
            Some((path, Err(error))) => self.fail(path.bytes(), *error)?,
            None => {}
        }
        let has_drop_ins = self.read_drop_ins(layer, &places.drop_ins, Some(format))?;
        if found.is_none() && !has_drop_ins && !layer.flags.optional {
            let (place, error) = (Place(places.usual().bytes(), 0), sources::MISSING);
            let message = format_args!("{error}, here or in the other standard places");
            self.merged.report.error(error, place, message);
            self.go_on_after(error)?;
        }
        Ok(())
    }

    /// Returns false if there are none.
    fn read_drop_ins(
        &mut self,
        layer: &Layer,
        drop_ins: &DropIns,
        format: Option<Format>,
    ) -> Result<bool> {
        match self.input.files.list(drop_ins) {
            Ok(entries) => entries
                .chunk_by(|a, b| a.name() == b.name())
                .try_for_each(|namesakes| self.read_drop_in(layer, namesakes, format))
                .map(|()| !entries.is_empty()),
            Err((directory, error)) => self.fail(directory.bytes(), error).map(|()| true),
        }
    }

    /// Reads the first of `namesakes` that is no directory. It masks the others.
    fn read_drop_in(
        &mut self,
        layer: &Layer,
        namesakes: &[DropIn],
        format: Option<Format>,
    ) -> Result<()> {
        let files = &mut *self.input.files;
        let mut outcomes =
            namesakes.iter().map(|it| (&it.path, files.read(&it.path, Role::DropIn)));
        let Some((path, outcome)) = outcomes.find(|it| it.1 != Err(sources::IS_DIRECTORY)) else {
            return Ok(());
        };
        match outcome {
            Ok(bytes) if bytes.is_empty() => {}
            Ok(bytes) => self.read_file(layer, path, &bytes, format)?,
            Err(error) if sources::is_missing(error) => {
                self.merged.report.warn(Place(path.bytes(), 0), format_args!("skipped: {error}"));
            }
            Err(error) => self.fail(path.bytes(), error)?,
        }
        Ok(())
    }

    fn read_file(
        &mut self,
        layer: &Layer,
        path: &Path,
        bytes: &[u8],
        format: Option<Format>,
    ) -> Result<()> {
        let file = top_file(layer, path.bytes(), format, self.input.files.at(path));
        if self.read_bytes(file, bytes)? {
            self.input.files.gave_settings(path);
        }
        Ok(())
    }

    /// Like the next two, this returns whether the source has given any name.
    fn read_bytes(&mut self, file: File, bytes: &[u8]) -> Result<bool> {
        let image = Image::new(bytes);
        if file.format == Format::Image || !matches!(image, Err(image::Error::Foreign)) {
            return match image.map_err(Error::from).and_then(|image| Keys::of_image(&image)) {
                Ok(keys) => self.read_keys(File { format: Format::Image, ..file }, &keys),
                Err(error) => self.fail(file.name, error).map(|()| false),
            };
        }
        self.merged.tree.reserve_for(bytes.len())?;
        self.input.start_file(bytes.len());
        self.read_source(&file, Contents::Text(bytes))
            .or_else(|it| self.fail_in(it).map(|()| false))
    }

    fn read_keys(&mut self, file: File, keys: &Keys) -> Result<bool> {
        self.read_source(&file, Contents::Keys(keys)).or_else(|it| self.fail_in(it).map(|()| false))
    }

    /// Reads each part of `file`, and between two the files that it includes there.
    fn read_source(&mut self, file: &File, contents: Contents) -> Result<bool, text::Error> {
        let mut part = 0;
        loop {
            let (has_names, includes) = self.read_part(file, contents, part)?;
            let Some(includes) = includes else { return Ok(has_names) };
            for include in includes.iter().map(Listed::include) {
                for found in self.reading(file).find(include)? {
                    let Some(it) = self.reading(file).open(include, found)? else { continue };
                    if self.read_source(&it.below(file), Contents::Text(&it.bytes))? {
                        self.input.files.gave_settings(&it.path);
                    }
                    self.merged.tree.start_source(file.name)?;
                }
            }
            part += 1;
        }
    }

    /// Puts one of the [`parts`] of `file` on top. Returns whether the file has any name, and what it
    /// includes next.
    #[inline(never)]
    fn read_part(
        &mut self,
        file: &File,
        contents: Contents,
        part: usize,
    ) -> Result<(bool, Option<Vec<Listed>>), text::Error> {
        let (Merged { tree, report, .. }, stack) = (&mut self.merged, self.input.stack);
        let root = tree.start_source(file.name).and_then(|()| tree.add_root())?;
        let mut reading = Reading { input: &mut self.input, report, file, is_repeated: part > 0 };
        let mut document = reading.document(tree, root);
        match (contents, file.format.reader()) {
            (Contents::Text(bytes), Some(read)) => read(bytes, &mut document)?,
            (Contents::Text(bytes), None) => {
                Keys::of_text(bytes, &mut document)?.cascade(&mut document)?
            }
            (Contents::Keys(keys), _) => keys.cascade(&mut document)?,
        }
        let Document { headers, .. } = document;
        let has_names = tree.first_child(root).is_some();
        let includes = match file.format.is_nested() {
            true => parts::keep(tree, root, &stack.include_names, part)?,
            false => None,
        };
        self.merged.add_document(root, &headers, file.format)?;
        Ok((has_names, includes))
    }

    fn reading<'r>(&'r mut self, file: &'r File) -> Reading<'r, 'a> {
        Reading { input: &mut self.input, report: self.merged.report, file, is_repeated: false }
    }

    fn fail(&mut self, source: &[u8], error: Error) -> Result<()> {
        self.merged.report.error(error, Place(source, 0), format_args!("{error}"));
        self.go_on_after(error)
    }

    /// Reports an error in the tree's current source.
    fn fail_in(&mut self, text::Error { line, cause }: text::Error) -> Result<()> {
        let cause = if self.input.stack.schema.has_secret() { cause.without_text() } else { cause };
        let Merged { tree, report, .. } = &mut self.merged;
        report.error(Error::from(&cause), Place::of(tree, tree.at(line)), format_args!("{cause}"));
        self.go_on_after(Error::from(&cause))
    }

    fn go_on_after(&mut self, error: Error) -> Result<()> {
        self.input.unreadable.get_or_insert(error);
        if matches!(error, Error::Limit(_) | Error::OutOfMemory) { Err(error) } else { Ok(()) }
    }
}

/// A source that no other includes. Without a format it goes by its name.
fn top_file<'a>(
    layer: &'a Layer,
    name: &'a [u8],
    format: Option<Format>,
    identity: Option<Identity>,
) -> File<'a> {
    let format = format.unwrap_or_else(|| Format::of_file(name));
    File { name, format, layer, identity, includer: None }
}
