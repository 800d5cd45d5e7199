//! Opening an input, and telling its format.

use crate::failure::{Failure, Place, Result};
use hyks::internal::text::hyks::{Names, Reader};
use hyks::internal::text::{Limit, MAX_SIZE};
use hyks::{ErrorKind, Format, Image};
use std::fs::{File, Metadata};
use std::io::{self, Cursor, Read};
use std::os::fd::AsFd;
use std::path::Path;

/// How many bytes are looked at to tell the format.
const START: usize = 64 << 10;

/// What has decided an input's format.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    Option,
    Contents,
    Name,
    /// It is taken for INI, as a program would take it.
    None,
}

pub struct Input<'a> {
    /// What messages call it: its path, unless it is standard input.
    pub label: &'a Path,
    pub format: Format,
    pub evidence: Evidence,
    pub status: Metadata,
    /// It is a regular file that `label` leads to.
    is_named_file: bool,
    start: Vec<u8>,
    rest: File,
}

impl<'a> Input<'a> {
    /// Opens `path`, or standard input for `-`. An image is one whatever `asked` says.
    pub fn open(path: &'a Path, asked: Option<Format>) -> Result<Self> {
        let label = if is_standard(path) { Path::new("(standard input)") } else { path };
        let failure = |error| Failure::at(Place::of(label), error);
        let rest = if is_standard(path) { standard_input() } else { File::open(path) };
        let rest = rest.map_err(failure)?;
        let status = rest.metadata().map_err(failure)?;
        if status.is_dir() {
            return Err(Failure::at(Place::of(label), "is a directory"));
        }
        let mut start = Vec::new();
        (&rest).take(START as u64).read_to_end(&mut start).map_err(failure)?;

        let by_name = Format::of_path(label);
        let (format, evidence) = match (asked, by_name) {
            _ if is_image(&start) => (Format::Image, Evidence::Contents),
            (Some(format), _) => (format, Evidence::Option),
            _ if is_dump(&start, by_name) => (Format::Hyks, Evidence::Contents),
            (_, Some(format)) => (format, Evidence::Name),
            (_, None) => (Format::Ini, Evidence::None),
        };
        let is_named_file = status.is_file() && !is_standard(path);
        Ok(Input { label, format, evidence, status, is_named_file, start, rest })
    }

    /// The same, but a directory gives `None`.
    pub fn open_unless_directory(path: &'a Path, asked: Option<Format>) -> Result<Option<Self>> {
        (!is_directory(path)).then(|| Input::open(path, asked)).transpose()
    }

    /// Whether it is an image, or is called like one and has lost its start.
    pub fn is_meant_as_image(&self) -> bool {
        self.format == Format::Image
            || (self.evidence == Evidence::None || self.start.is_empty())
                && self.label.extension().is_some_and(|it| it == "hyks")
    }

    pub fn place(&self) -> Place<'a> {
        Place::of(self.label)
    }

    /// Whether it holds Keys, with namespaces and metadata, and not mere settings.
    pub fn has_keys(&self) -> bool {
        matches!(self.format, Format::Hyks | Format::Image)
    }

    pub fn into_stream(self) -> impl Read + use<> {
        // A terminal does not repeat the end of its input.
        let rest = self.rest.take(if self.start.len() < START { 0 } else { u64::MAX });
        Cursor::new(self.start).chain(rest)
    }

    /// All bytes, up to the library's limit for a file.
    pub fn into_bytes(self) -> Result<Vec<u8>> {
        let (place, limit) = (self.place(), MAX_SIZE as u64);
        let bytes = (self.status.len() <= limit).then(|| self.read(limit + 1)).transpose()?;
        bytes.filter(|it| it.len() <= MAX_SIZE).ok_or_else(|| Failure::at(place, Limit::File))
    }

    pub fn into_image(self) -> Result<Image> {
        if self.is_named_file {
            return open_image(self.label);
        }
        let place = self.place();
        Image::from_bytes(self.read(u64::MAX)?).map_err(|error| Failure::at(place, error))
    }

    fn read(self, most: u64) -> Result<Vec<u8>> {
        let (place, mut bytes) = (self.place(), Vec::new());
        let read = self.into_stream().take(most).read_to_end(&mut bytes);
        read.map(|_| bytes).map_err(|error| Failure::at(place, error))
    }
}

pub fn open_image(path: &Path) -> Result<Image> {
    // SAFETY: images are replaced by renaming, and the manual warns of changing one in place.
    #[allow(unsafe_code)]
    Ok(unsafe { Image::open_or_map(path) }?)
}

fn is_image(start: &[u8]) -> bool {
    !Image::from_bytes(start.to_vec()).is_err_and(|error| error.kind() == ErrorKind::Foreign)
}

/// Whether `start` is that of a dump or a list of complete names. The dump of an empty image is too,
/// unless the file's name suggests a format.
fn is_dump(start: &[u8], by_name: Option<Format>) -> bool {
    let mut reader = Reader::new(whole_lines(start), |_, _| {});
    // YAML's keys and JSON's comments may start with a slash too.
    let mut fits_its_name = by_name.is_some();
    let mut has_entries = false;
    let has_fault = loop {
        match reader.read() {
            Ok(Some(entry)) => {
                let name = entry.name();
                let has_colon = name.ends_with(b":") || name.windows(2).any(|it| it == b": ");
                fits_its_name &= has_colon || name.starts_with(b"/*");
                has_entries = true;
            }
            end => break end.is_err(),
        }
        if reader.names() == Names::Relative {
            return false;
        }
    };
    match reader.names() {
        Names::None => by_name.is_none() && !has_fault,
        Names::Complete => !(has_entries && fits_its_name),
        Names::Relative => false,
    }
}

/// `start` without a last line that it may have cut short.
fn whole_lines(start: &[u8]) -> &[u8] {
    let last_end = start.iter().rposition(|byte| b"\r\n".contains(byte));
    let Some(end) = last_end.filter(|_| start.len() == START) else { return start };
    // In big-endian UTF-16, a line's end starts a byte earlier.
    &start[..if start.starts_with(b"\xfe\xff") { end & !1 } else { end }]
}

/// The status of `path`, if it is a regular file.
pub fn file_status(path: &Path) -> Option<Metadata> {
    let status = match is_standard(path) {
        true => standard_input().and_then(|file| file.metadata()),
        false => path.metadata(),
    };
    status.ok().filter(Metadata::is_file)
}

pub fn is_directory(path: &Path) -> bool {
    !is_standard(path) && path.is_dir()
}

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn standard_input() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}
