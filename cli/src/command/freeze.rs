//! `hyks freeze`.

use crate::advice::Advisor;
use crate::failure::{Failure, Place, shown};
use crate::input::{self, Input, Reading};
use crate::keys::KeyName;
use crate::layers::{self, Layer};
use crate::progress::Progress;
use crate::warnings::{Kind, Warnings};
use crate::{exit, records};
use hyks::internal::image::{BlockedSignals, Builder, Error, Observer, Options};
use hyks::internal::text::Format;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

pub fn run(
    paths: &[PathBuf],
    reading: &Reading,
    output: &Path,
    options: Options,
) -> Result<(), Failure> {
    input::check_paths(paths)?;
    if input::is_standard(output) {
        return Err(Failure::at("-", "an image cannot go to standard output; name a file"));
    }
    let progress = Progress::reading(input::total_size(paths));
    let warnings = Warnings::beside(progress.bar());
    let mut job = Job { reading, output, progress, warnings, streamed: None };
    let mut builder = job.start(options)?;
    let mut stacked = Layer::new();
    for path in paths {
        let input = job.open(path)?;
        if paths.len() == 1 && input.has_keys() {
            job.stream(input, &mut builder)?;
        } else {
            let layer = layers::read(&input, reading, &job.progress.bar(), &job.warnings)?;
            job.warn_if_empty(&input, layer.len());
            layers::stack(&mut stacked, layer);
        }
    }
    job.add_all(stacked, &mut builder)?;
    job.progress.writing();
    builder.finish(&mut job).map(drop).map_err(|error| job.of_image(error))
}

struct Job<'a> {
    reading: &'a Reading,
    output: &'a Path,
    progress: Progress,
    warnings: Warnings,
    /// The label of the input that went straight to the builder, and the advice on its repeats.
    streamed: Option<(Vec<u8>, String)>,
}

impl Job<'_> {
    fn start(&self, options: Options) -> Result<Builder, Failure> {
        let _blocked = BlockedSignals::new(BlockedSignals::ENDING);
        let builder = Builder::new(self.output, options).map_err(|error| self.of_image(error))?;
        if let Some((directory, name)) = builder.temporary() {
            exit::remove_on_signal(directory, name).map_err(|error| self.of_image(error.into()))?;
        }
        Ok(builder)
    }

    fn open(&self, path: &Path) -> Result<Input, Failure> {
        let input = Input::open(path, self.reading.format)?;
        let identity = (input.status.dev(), input.status.ino());
        let is_output = self.output.metadata().is_ok_and(|old| (old.dev(), old.ino()) == identity);
        // An image may be brought up to date, but text would be lost.
        if is_output && input.format != Format::Image {
            return Err(Failure::at(
                Place::of(self.output),
                "the image would replace its own input",
            ));
        }
        Ok(input)
    }

    /// Adds the Keys of the only input without holding them.
    fn stream(&mut self, input: Input, builder: &mut Builder) -> Result<(), Failure> {
        let mut count = 0;
        records::for_each(&input, self.reading, &self.progress.bar(), &self.warnings, |record| {
            count += 1;
            let mut add = |name: &[u8]| builder.add(name, record.value, record.meta);
            let added = match &self.reading.root {
                None => add(record.name),
                root => {
                    KeyName::parse(record.name).and_then(|it| add(&it.below(root.as_ref()).text()))
                }
            };
            added.map_err(|error| match error {
                Error::System(_) => self.of_image(error),
                _ => record.failure(error),
            })
        })?;
        self.warn_if_empty(&input, count);
        let advice = Advisor::new(&input, self.reading).on_repeat();
        self.streamed = Some((input.label, advice));
        Ok(())
    }

    fn add_all(&self, layer: Layer, builder: &mut Builder) -> Result<(), Failure> {
        layer.into_iter().try_for_each(|(name, key)| {
            let name = name.text();
            key.lend(|value, meta| builder.add(&name, value, meta)).map_err(|error| match error {
                Error::System(_) => self.of_image(error),
                _ => Failure::at(shown(&name), error),
            })
        })
    }

    fn warn_if_empty(&self, input: &Input, keys: usize) {
        if keys == 0 {
            self.warnings.warn(Kind::NoKeys, input.place(), "the file gives no key");
        }
    }

    fn of_image(&self, error: Error) -> Failure {
        Failure::at(Place::of(self.output), error)
    }
}

impl Observer for Job<'_> {
    fn repeated(&mut self, name: &[u8]) {
        let (label, advice) = self.streamed.as_ref().map_or((&[][..], ""), |it| (&it.0, &it.1));
        let message = format_args!("{} is repeated; it takes its last value{advice}", shown(name));
        self.warnings.warn(Kind::Repeat, Place(label, 0), message);
    }

    fn progress(&mut self, done: u64, total: u64) {
        self.progress.advance(done, total);
    }
}
