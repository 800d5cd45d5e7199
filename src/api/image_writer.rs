//! Writing an image.

use super::{Error, Result};
use crate::image::{self, Builder, Observer, Readers, Value};
use std::ffi::{CStr, OsStr};
use std::fmt;
use std::fs::Metadata;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// The kind of an image's hash function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// Quicker lookups.
    #[default]
    Fast,
    /// A smaller function.
    Compact,
}

/// How an image is built. Only the preset has an effect on its bytes.
#[derive(Clone, Copy, Debug)]
pub struct ImageOptions {
    /// The kind of hash function.
    pub preset: Preset,
    /// The most bytes that the build allocates: 256 MiB by default, and at least
    /// [`MIN_MEMORY`](Self::MIN_MEMORY). The rest spills to scratch files beside the image.
    pub memory: usize,
    /// The most threads that work at once. By default that is the caller's alone.
    pub threads: usize,
    readers: Readers,
}

impl ImageOptions {
    /// The lowest cap on memory, which is 2 MiB.
    pub const MIN_MEMORY: usize = image::MIN_MEMORY;

    /// Makes a new image no more readable than `file`, whose contents it will hold. Call it for each
    /// such file. An image that replaces another has that one's permissions all the same.
    pub fn restrict_to_readers_of(&mut self, file: &Metadata) {
        self.readers = self.readers.and_of(file);
    }
}

impl Default for ImageOptions {
    fn default() -> Self {
        let image::Options { memory, threads, .. } = image::Options::default();
        ImageOptions { preset: Preset::default(), memory, threads, readers: Readers::All }
    }
}

/// What [`ImageWriter::finish_with`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The key of this name was added more than once.
    Repeated(&'a OsStr),
    /// The work goes on.
    Steps {
        /// The steps that have been taken. It never falls.
        done: u64,
        /// The steps in all. It stays the same.
        total: u64,
    },
}

/// Takes any number of keys in any order, and writes their [`Image`](super::Image).
///
/// The file is replaced atomically and durably, and only by [`finish`](ImageWriter::finish). A writer
/// that is dropped before leaves no trace.
///
/// ```
/// use hyks::{Image, ImageOptions, ImageWriter};
///
/// # let path = std::env::temp_dir().join(format!("hyks-sample-{}", std::process::id()));
/// let mut writer = ImageWriter::create(&path, ImageOptions::default())?;
/// writer.add("user:/editor/size", Some(b"14"), &[(b"type", b"long")])?;
/// writer.add("system:/editor/size", Some(b"10"), &[])?;
/// writer.finish()?;
///
/// let image = Image::open(&path)?;
/// assert_eq!(image.get("/editor/size")?.unwrap().value(), Some(&b"14"[..]));
/// # std::fs::remove_file(path).unwrap();
/// # Ok::<(), hyks::Error>(())
/// ```
pub struct ImageWriter(Builder);

impl ImageWriter {
    /// Starts an image that will replace the file at `path`, or what a link there points to.
    ///
    /// # Errors
    /// The directory cannot be written to, `path` leads to something other than a regular file, or the
    /// memory is below the least.
    pub fn create(path: impl AsRef<Path>, options: ImageOptions) -> Result<Self> {
        let ImageOptions { preset, memory, threads, readers } = options;
        let preset = match preset {
            Preset::Fast => image::Preset::Fast,
            Preset::Compact => image::Preset::Compact,
        };
        let (path, options) = (path.as_ref(), image::Options { preset, memory, threads });
        let started = Builder::for_readers(path, options, readers).map(ImageWriter);
        started.map_err(|error| Error::about(path.as_os_str().as_bytes(), error))
    }

    /// Adds a key in place of any earlier one of its name, which starts with a slash or a namespace.
    /// `metadata` holds names, such as `comment` or `meta:/comment`, and their texts.
    ///
    /// # Errors
    /// A name is not valid, a size is past its limit, or a scratch file cannot be written. The writer is
    /// then as it was.
    #[inline]
    pub fn add(
        &mut self,
        name: impl AsRef<OsStr>,
        text: Option<&[u8]>,
        metadata: &[(&[u8], &[u8])],
    ) -> Result<()> {
        let value = text.map_or(Value::Null, Value::Text);
        self.0.add(name.as_ref().as_bytes(), value, metadata).map_err(Error::new)
    }

    /// As [`add`](ImageWriter::add), for a value that is [binary](super::Entry::is_binary).
    pub fn add_binary(
        &mut self,
        name: impl AsRef<OsStr>,
        bytes: &[u8],
        metadata: &[(&[u8], &[u8])],
    ) -> Result<()> {
        self.0.add(name.as_ref().as_bytes(), Value::Binary(bytes), metadata).map_err(Error::new)
    }

    /// The directory and the hidden name of the unfinished image, on a file system where it cannot do
    /// without one. A program that is ended by a signal should remove it.
    pub fn temporary_file(&self) -> Option<(BorrowedFd<'_>, &CStr)> {
        self.0.temporary()
    }

    /// Writes the image, and puts it in place.
    ///
    /// # Errors
    /// The disk is full, for example. The old file then stays, unless only the last step failed, which
    /// makes the new name durable.
    pub fn finish(self) -> Result<()> {
        self.finish_with(|_| {})
    }

    /// As [`finish`](ImageWriter::finish), with reports to `observe` on this thread.
    pub fn finish_with(self, observe: impl FnMut(Progress)) -> Result<()> {
        self.0.finish(&mut Reports(observe)).map(drop).map_err(Error::new)
    }
}

impl fmt::Debug for ImageWriter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("ImageWriter").finish_non_exhaustive()
    }
}

struct Reports<F>(F);

impl<F: FnMut(Progress)> Observer for Reports<F> {
    fn repeated(&mut self, name: &[u8]) {
        self.0(Progress::Repeated(OsStr::from_bytes(name)));
    }

    fn progress(&mut self, done: u64, total: u64) {
        self.0(Progress::Steps { done, total });
    }
}
