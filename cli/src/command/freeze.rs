//! `hyks freeze`.
//!
//! A single image or `hyks` text is streamed. Otherwise the inputs are loaded as `show` loads them, and
//! each setting becomes a Key. A load keeps no namespaces, metadata or binary values, so the Keys of
//! images and `hyks` text are held beside it.

use crate::arguments::Arguments;
use crate::failure::{Failure, Place, Result};
use crate::input::{self, Evidence, Input};
use crate::keys::{self, Item, Keys};
use crate::progress::Progress;
use crate::warnings::{Kind, Warnings};
use crate::{exit, names, settings};
use hyks::internal::image::Value;
use hyks::internal::text::hyks::INVALID_NAME;
use hyks::{ErrorKind, Format, ImageOptions, ImageWriter, Node, Preset};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs::Metadata;
use std::num::NonZero;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

pub fn run(given: Arguments) -> Result<()> {
    let (paths, output) = (given.inputs(&["INPUT"])?, given.required::<PathBuf>("IMAGE"));
    let root = names::of_argument(given.required::<OsString>("root"))?.into_vec();
    if input::is_standard(output) {
        return Err(Failure::at("-", "an image cannot go to standard output; name a file"));
    }
    let files = Vec::from_iter(paths.iter().map(|path| input::file_status(path)));
    let options = options(given, files.iter().flatten());
    let progress = Progress::reading(files.iter().map(|it| it.as_ref().map(Metadata::len)).sum());
    let warnings = Warnings::beside(progress.bar());

    let job = Job { given, root: &root, output, progress: &progress, warnings: &warnings };
    let first = job.open(paths[0])?;
    let place = if paths.len() == 1 { first.place() } else { Place::of(output) };
    let out = if paths.len() == 1 && first.has_keys() {
        job.stream(first, options)?
    } else {
        let others = paths[1..].iter().map(|path| job.open(path));
        job.merge([Ok(first)].into_iter().chain(others), options)?
    };
    if out.count == 0 {
        warnings.warn(Kind::NoKeys, place, "the file gives no key");
    }

    progress.writing();
    let finished = out.writer.finish_with(|news| match news {
        hyks::Progress::Repeated(name) => keys::warn_of_repeat(place, name.as_bytes(), &warnings),
        hyks::Progress::Steps { done, total } => progress.advance(done, total),
        _ => {}
    });
    finished.map_err(|error| Failure::at(Place::of(output), error))
}

fn options<'a>(given: Arguments, files: impl Iterator<Item = &'a Metadata>) -> ImageOptions {
    let mut options = ImageOptions::default();
    let processors = || std::thread::available_parallelism().map_or(1, NonZero::get);
    options.threads = given.optional("threads").copied().unwrap_or_else(processors);
    options.memory = given.optional("memory").copied().unwrap_or(options.memory);
    if given.required::<String>("preset") == "compact" {
        options.preset = Preset::Compact;
    }
    files.for_each(|file| options.restrict_to_readers_of(file));
    options
}

struct Output<'a> {
    path: &'a Path,
    writer: ImageWriter,
    count: u64,
}

impl<'a> Output<'a> {
    fn create(path: &'a Path, options: ImageOptions) -> Result<Self> {
        Ok(Output { path, writer: exit::create_image(path, options)?, count: 0 })
    }

    fn add(&mut self, item: Item) -> Result<()> {
        self.count += 1;
        let name = OsStr::from_bytes(item.name);
        let added = match item.value {
            Value::Null => self.writer.add(name, None, item.meta),
            Value::Text(text) => self.writer.add(name, Some(text), item.meta),
            Value::Binary(bytes) => self.writer.add_binary(name, bytes, item.meta),
        };
        added.map_err(|error| match error.kind() {
            ErrorKind::System => Failure::at(Place::of(self.path), error),
            ErrorKind::Name => item.failure(INVALID_NAME),
            _ => item.failure(error),
        })
    }
}

struct Job<'a> {
    given: Arguments<'a>,
    root: &'a [u8],
    output: &'a Path,
    progress: &'a Progress,
    warnings: &'a Warnings,
}

/// An input that has been read.
struct Layer<'a> {
    label: &'a OsStr,
    format: Format,
    contents: Contents,
}

enum Contents {
    Text(Vec<u8>),
    Keys(Keys),
}

/// The format of each input, by its label.
type Formats<'a> = HashMap<&'a OsStr, Format>;

impl<'a> Job<'a> {
    fn open(&self, path: &'a Path) -> Result<Input<'a>> {
        let input = Input::open(path, self.given.format())?;
        // An image may be brought up to date, but text would be lost.
        if input.format != Format::Image {
            self.refuse_as_output(&input.status)?;
        }
        if input.evidence == Evidence::None && !self.given.has("format") {
            let advice = "its name does not tell its format; pass --format, such as --format ini";
            Err(Failure::at(input.place(), advice))
        } else {
            Ok(input)
        }
    }

    fn refuse_as_output(&self, input: &Metadata) -> Result<()> {
        match self.output.metadata() {
            Ok(old) if (old.dev(), old.ino()) == (input.dev(), input.ino()) => {
                Err(Failure::at(Place::of(self.output), "the image would replace its own input"))
            }
            _ => Ok(()),
        }
    }

    fn stream(&self, input: Input, options: ImageOptions) -> Result<Output<'a>> {
        let mut out = Output::create(self.output, options)?;
        keys::for_each(input, &self.progress.bar(), self.warnings, |item| match self.root {
            b"/" => out.add(item),
            root => out.add(Item { name: &item.name_under(root)?, ..item }),
        })?;
        Ok(out)
    }

    fn merge(
        &self,
        inputs: impl Iterator<Item = Result<Input<'a>>>,
        mut options: ImageOptions,
    ) -> Result<Output<'a>> {
        let mut layers = Vec::new();
        for input in inputs {
            let input = input?;
            let (label, format, size) = (input.label.as_os_str(), input.format, input.status.len());
            let contents = match input.has_keys() {
                true => Contents::Keys(keys::read(input, self.root, self.warnings)?),
                false => Contents::Text(input.into_bytes()?),
            };
            layers.push(Layer { label, format, contents });
            self.progress.bar().inc(size);
        }
        let formats = Formats::from_iter(layers.iter().map(|layer| (layer.label, layer.format)));
        let has_settings = layers.iter().any(|layer| matches!(layer.contents, Contents::Text(_)));

        let (mut config, mut keys) = (settings::config(self.given)?, Keys::new());
        for Layer { label, format, contents } in layers {
            // Keys go into the image as they are.
            config.expand(self.given.flag("expand") && matches!(contents, Contents::Text(_)));
            match contents {
                Contents::Text(text) => config.add_text(label, text, Some(format))?,
                Contents::Keys(layer) => {
                    if has_settings {
                        config.add_text(label, self.text_below_root(&layer), Some(Format::Hyks))?;
                    }
                    put_on_top(&mut keys, layer);
                }
            }
        }
        let snapshot = settings::load(config, self.warnings)?;
        for path in included_files(snapshot.root(), &formats) {
            let status = path.metadata().map_err(|error| Failure::at(Place::of(path), error))?;
            self.refuse_as_output(&status)?;
            options.restrict_to_readers_of(&status);
        }
        let mut out = Output::create(self.output, options)?;
        if has_settings {
            self.add_settings(snapshot.root(), &mut keys, &formats, &mut out)?;
        }
        keys.into_values().try_for_each(|record| keys::with_item(&record, |item| out.add(item)))?;
        Ok(out)
    }

    /// The Keys that files can reach, as text that a load reads as settings.
    fn text_below_root(&self, keys: &Keys) -> Vec<u8> {
        let mut text = Vec::new();
        for (name, record) in keys {
            let Some(path) = names::path_below(self.root, name) else { continue };
            let name = &[b"/", path].concat();
            let written =
                keys::with_item(record, |it| Item { name, meta: &[], ..it }.write(&mut text));
            written.expect("writing to memory succeeds");
        }
        text
    }

    /// Adds the settings that come from files, and drops the `keys` that those have replaced or removed.
    fn add_settings(
        &self,
        root: Node,
        keys: &mut Keys,
        formats: &Formats,
        out: &mut Output,
    ) -> Result<()> {
        let format = |node: Node| {
            let source = node.origins().next()?.source;
            formats.get(source).copied().or_else(|| Format::of_path(source))
        };
        let mut from_keys = HashSet::new();
        keys.retain(|name, record| {
            let Some(path) = names::path_below(self.root, name) else { return true };
            let name = names::of_path(path, self.given.separator());
            let node = if path.is_empty() { Some(root) } else { root.find(name) };
            let won =
                node.filter(|&node| matches!(format(node), Some(Format::Hyks | Format::Image)));
            from_keys.extend(won.map(Node::path));
            // A root without a value is no setting, so no file has removed it.
            won.is_some() || path.is_empty() && record.get().value().bytes().is_empty()
        });

        let may_ask = !self.given.has("separator");
        names::for_each_setting(root, &mut self.root.to_vec(), None, &mut |name, node| {
            let item = Item::of_setting(name, node);
            let is_flat =
                || !matches!(format(node), Some(Format::Toml | Format::Json | Format::Yaml));
            if from_keys.contains(node.path()) {
                Ok(())
            } else if may_ask && node.path().as_bytes().contains(&b'/') && is_flat() {
                let advice = "the name holds a `/`; pass `--separator /` if that divides it, and \
                              `--separator .` if not";
                Err(Failure::at(item.place, advice))
            } else {
                out.add(item)
            }
        })
    }
}

/// The files that have given values below `root`, and are none of the `inputs`.
fn included_files<'a>(root: Node<'a>, inputs: &Formats) -> BTreeSet<&'a Path> {
    let (mut pending, mut files) = (vec![root], BTreeSet::new());
    while let Some(node) = pending.pop() {
        pending.extend(node.children());
        let sources = node.origins().filter(|it| it.line.is_some()).map(|it| it.source);
        files.extend(sources.filter(|source| !inputs.contains_key(source)).map(Path::new));
    }
    files
}

/// A list is replaced as a whole: a name that `upper` has, or gives an element, loses the Key and the
/// elements that it had in `lower`.
fn put_on_top(lower: &mut Keys, upper: Keys) {
    let assigned = upper.keys().flat_map(|name| names::lists(name).chain([&name[..]]));
    for list in BTreeSet::from_iter(assigned.filter(|_| !lower.is_empty())) {
        let start = names::start_of_elements(list);
        let near =
            lower.range(start.clone()..).map(|it| it.0).take_while(|it| it.starts_with(&start));
        let elements = near.filter(|name| names::lists(name).any(|it| it == list));
        for name in Vec::from_iter(elements.cloned()) {
            lower.remove(&name);
        }
        lower.remove(list);
    }
    lower.extend(upper);
}
