//! `hyks freeze`.

use crate::failure::{Failure, shown};
use crate::progress::Progress;
use hyks::internal::image::{Builder, Error, Observer, Options};
use hyks::internal::text::hyks::{Cause, Fault, Reader};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::{fd::AsFd, unix::fs::MetadataExt};
use std::path::Path;

/// How often each kind of doubt is told. A text in another syntax raises one in every line.
const MOST_DOUBTS: u64 = 10;

pub fn run(input: &Path, output: &Path, options: Options) -> Result<(), Failure> {
    let (source, file) = match input.to_str() {
        Some("-") => ("(standard input)".into(), standard_input()),
        _ => (input.display().to_string(), File::open(input)),
    };
    let file = file.map_err(|error| Failure::at(&source, error))?;
    let about = file.metadata().map_err(|error| Failure::at(&source, error))?;
    let refuse = |cause| Err(Failure::at(output.display(), cause));
    if about.is_dir() {
        return Err(Failure::at(&source, "is a directory"));
    } else if output == Path::new("-") {
        return refuse("an image cannot go to standard output; name a file");
    } else if output
        .metadata()
        .is_ok_and(|old| (old.dev(), old.ino()) == (about.dev(), about.ino()))
    {
        return refuse("the image would replace its own input");
    }

    let progress = Progress::reading(about.is_file().then_some(about.len()));
    let mut job = Job { source: &source, output, progress };
    let mut builder = Builder::new(output, options).map_err(|error| job.of_image(error))?;
    if file.is_terminal() {
        // The bar would overwrite what is being typed.
        job.add_all(file, &mut builder)?;
    } else {
        job.add_all(job.progress.watch(file), &mut builder)?;
    }
    job.progress.writing();
    builder.finish(&mut job).map(drop).map_err(|error| job.of_image(error))
}

fn standard_input() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

struct Job<'a> {
    /// What messages call the input.
    source: &'a str,
    output: &'a Path,
    progress: Progress,
}

impl Job<'_> {
    fn add_all(&self, input: impl Read, builder: &mut Builder) -> Result<(), Failure> {
        let place = |line| format!("{}:{line}", self.source);
        let of_text = |Fault { line, cause }| Failure::at(place(line), cause);
        let mut counts = HashMap::new();
        let mut reader = Reader::new(input, |line, doubt| {
            match *counts.entry(doubt).and_modify(|count| *count += 1).or_insert(1_u64) {
                ..MOST_DOUBTS => self.progress.warn(place(line), doubt),
                MOST_DOUBTS => {
                    self.progress.warn(place(line), format!("{doubt} (further ones are not shown)"))
                }
                _ => {}
            }
        });
        while let Some(entry) = reader.read().map_err(of_text)? {
            builder.add(entry.name(), entry.value(), &Vec::from_iter(entry.meta())).map_err(
                |error| {
                    let place = format!("{}: {}", place(entry.line()), shown(entry.name()));
                    match error {
                        Error::InvalidName if entry.name().contains(&b'\\') => {
                            Failure::at(place, Cause::InvalidName)
                        }
                        Error::System(_) => self.of_image(error),
                        _ => Failure::at(place, error),
                    }
                },
            )?;
        }
        Ok(())
    }

    fn of_image(&self, error: Error) -> Failure {
        Failure::at(self.output.display(), error)
    }
}

impl Observer for Job<'_> {
    fn repeated(&mut self, name: &[u8]) {
        let name = shown(name);
        self.progress
            .warn(self.source, format_args!("{name} is repeated; it takes its last value"));
    }

    fn progress(&mut self, done: u64, total: u64) {
        self.progress.advance(done, total);
    }
}
