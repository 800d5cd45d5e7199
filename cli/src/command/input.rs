//! Opening an input, and telling its format.

use crate::failure::{Failure, Place};
use crate::keys::KeyName;
use hyks::internal::image::{self, Image};
use hyks::internal::text::{Format, Limit, MAX_SIZE};
use indicatif::ProgressBar;
use std::fs::{File, Metadata};
use std::io::{self, Cursor, IsTerminal, Read};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

/// How many bytes tell an image from text.
const START: u64 = 8;

/// How inputs become Keys.
pub struct Reading {
    /// `None` goes by each file's name.
    pub format: Option<Format>,
    /// The user has named no format, so the files may well be in another.
    pub is_format_assumed: bool,
    /// `None` goes by each file's format.
    pub separator: Option<u8>,
    pub root: Option<KeyName>,
}

pub struct Input {
    /// What messages call it.
    pub label: Vec<u8>,
    pub format: Format,
    pub status: Metadata,
    /// The way to open it again, if it is a regular file.
    pub path: Option<PathBuf>,
    start: Vec<u8>,
    rest: File,
}

impl Input {
    /// Opens `path`, or standard input for `-`. An image is one whatever `format` says.
    pub fn open(path: &Path, format: Option<Format>) -> Result<Self, Failure> {
        let (label, file) = match is_standard(path) {
            true => (&b"(standard input)"[..], standard_input()),
            false => (path.as_os_str().as_encoded_bytes(), File::open(path)),
        };
        let failure = |error| Failure::at(Place(label, 0), error);
        let rest = file.map_err(failure)?;
        let status = rest.metadata().map_err(failure)?;
        if status.is_dir() {
            return Err(Failure::at(Place(label, 0), "is a directory"));
        }
        let mut start = Vec::new();
        (&rest).take(START).read_to_end(&mut start).map_err(failure)?;
        let format = match Image::new(&start) {
            Err(image::Error::Foreign) => format.unwrap_or_else(|| Format::of_path(label)),
            _ => Format::Image,
        };
        let path = (status.is_file() && !is_standard(path)).then(|| path.to_owned());
        Ok(Input { label: label.to_vec(), format, status, path, start, rest })
    }

    pub fn place(&self) -> Place<'_> {
        Place(&self.label, 0)
    }

    /// Whether it holds Keys, with namespaces and metadata, and not mere settings.
    pub fn has_keys(&self) -> bool {
        matches!(self.format, Format::Hyks | Format::Image)
    }

    /// The bytes, which move `bar` as they are read. Call this or [`Input::read_all`], once.
    pub fn stream(&self, bar: &ProgressBar) -> impl Read {
        // A terminal does not repeat the end of its input, and the bar would overwrite the typing.
        let has_ended = (self.start.len() as u64) < START;
        let bar = if self.rest.is_terminal() { ProgressBar::hidden() } else { bar.clone() };
        let rest = (&self.rest).take(if has_ended { 0 } else { u64::MAX });
        bar.wrap_read(Cursor::new(&self.start).chain(rest))
    }

    /// All bytes, up to the library's limit for a file.
    pub fn read_all(&self, bar: &ProgressBar) -> Result<Vec<u8>, Failure> {
        let (mut bytes, limit) = (Vec::new(), MAX_SIZE as u64);
        if self.status.len() <= limit {
            let read = self.stream(bar).take(limit + 1).read_to_end(&mut bytes);
            if read.map_err(|error| Failure::at(self.place(), error))? <= MAX_SIZE {
                return Ok(bytes);
            }
        }
        Err(Failure::at(self.place(), Limit::File))
    }
}

/// Refuses `paths` that name standard input twice, since the second would be empty.
pub fn check_paths(paths: &[PathBuf]) -> Result<(), Failure> {
    match paths.iter().filter(|path| is_standard(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::at("-", "standard input can be read only once")),
    }
}

/// The bytes in all of `paths`, if they are regular files.
pub fn total_size(paths: &[PathBuf]) -> Option<u64> {
    let status = |path: &PathBuf| match is_standard(path) {
        true => standard_input()?.metadata(),
        false => path.metadata(),
    };
    paths.iter().map(|path| status(path).ok().filter(Metadata::is_file).map(|it| it.len())).sum()
}

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn standard_input() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}
