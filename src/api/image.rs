//! Reading an image.

use super::{Error, Result};
use crate::base::processor::optimised;
use crate::image::{OwnedImage, Record, Records, Value, refuse_nul};
use std::borrow::Cow;
use std::ffi::OsStr;
use std::fmt;
use std::iter::FusedIterator;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// A set of keys that was written once, by `hyks freeze` or an [`ImageWriter`](super::ImageWriter),
/// and is searched with no parsing.
///
/// Nothing in it changes, so any number of threads may use it at once. It holds no file descriptor,
/// and stays as it is when its file is replaced or deleted.
///
/// A foreign, newer or truncated image is refused at once. [`open`](Image::open) finds other damage
/// too. Otherwise that may go unnoticed until [`check`](Image::check), and can make a call fail or answer
/// wrongly, but never crash or hang.
///
/// ```
/// # let path = "tests/image/samples/v1-fast.hyks";
/// let image = hyks::Image::open(path)?;
/// let width = image.get("/width")?.unwrap();
/// assert_eq!(width.name(), "user:/width");
/// assert_eq!(width.value(), Some(&b"1024"[..]));
///
/// for entry in image.below("system:/")? {
///     println!("{}", entry?.name().display());
/// }
/// # Ok::<(), hyks::Error>(())
/// ```
pub struct Image(pub(crate) OwnedImage);

impl Image {
    /// Reads all of the file at `path` into memory, and verifies its checksums.
    ///
    /// # Errors
    /// The file cannot be read, is damaged, or is no image that this release reads.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let opened = OwnedImage::read(path).map(Image);
        opened.map_err(|error| Error::about(path.as_os_str().as_bytes(), error))
    }

    /// Maps the file at `path`, in a time that does not depend on its size. All processes that map it
    /// share its memory.
    ///
    /// # Errors
    /// As for [`open`](Image::open).
    ///
    /// # Safety
    /// Nobody may write to the file or truncate it while the image lives, as `cp` onto it would. Its bytes
    /// would change under shared references, or a read would fault. It may be deleted, or replaced by
    /// renaming, as `hyks freeze` does it.
    #[allow(unsafe_code)]
    pub unsafe fn map(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        // SAFETY: the caller vouches for the file.
        let mapped = unsafe { OwnedImage::map(path) }.map(Image);
        mapped.map_err(|error| Error::about(path.as_os_str().as_bytes(), error))
    }

    /// [`open`](Image::open) for a file of up to 16 MiB, and [`map`](Image::map) for a larger one, as
    /// `hyks_image_open` and the command do it.
    ///
    /// # Errors
    /// As for [`open`](Image::open).
    ///
    /// # Safety
    /// As for [`map`](Image::map), if the file is larger.
    #[allow(unsafe_code)]
    pub unsafe fn open_or_map(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        // SAFETY: the caller vouches for the file.
        let opened = unsafe { OwnedImage::open(path) }.map(Image);
        opened.map_err(|error| Error::about(path.as_os_str().as_bytes(), error))
    }

    /// The image that a `Vec<u8>` or a `&'static [u8]` holds, as from [`include_bytes!`]. It copies
    /// nothing.
    ///
    /// # Errors
    /// The bytes are no image that this release reads.
    pub fn from_bytes(bytes: impl Into<Cow<'static, [u8]>>) -> Result<Self> {
        OwnedImage::new(bytes.into()).map(Image).map_err(Error::new)
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        // The header counts them in 32 bits.
        self.0.image().sizes().keys as usize
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Reads all of the image, and verifies its checksums and its structure.
    ///
    /// # Errors
    /// [`ErrorKind::Damaged`](super::ErrorKind::Damaged).
    pub fn check(&self) -> Result<()> {
        self.0.image().check().map_err(Error::new)
    }

    /// The key called `name`, which may have any spelling.
    ///
    /// A cascading name (`/a/b`) is sought in `proc:/`, `dir:/`, `user:/`, `system:/`, `default:/` and at
    /// last as it is, unless a key in `spec:/` directs otherwise. If that key's metadata `default` is the
    /// answer, the entry has the name of that key and no metadata.
    ///
    /// # Errors
    /// The name is not valid, a specification has too many links, or the image is damaged.
    pub fn get(&self, name: impl AsRef<OsStr>) -> Result<Option<Entry<'_>>> {
        self.find(name.as_ref().as_bytes())
    }

    /// Not generic, so that the lookup is compiled once.
    fn find(&self, name: &[u8]) -> Result<Option<Entry<'_>>> {
        let found = optimised(
            #[inline(always)]
            move || self.0.image().get_bytes(name),
        );
        found.map(|record| record.map(Entry)).map_err(|error| Error::about(name, error))
    }

    /// `root` and the keys below it, in the order of their names. A cascading `root` stands for that path
    /// in every namespace, so `/` gives the whole image. Finding the first takes logarithmic time.
    ///
    /// # Errors
    /// `root` is not valid, or the image is damaged. The iterator ends after an error.
    pub fn below(&self, root: impl AsRef<OsStr>) -> Result<Entries<'_>> {
        let root = root.as_ref().as_bytes();
        let records = refuse_nul(root).and_then(|root| self.0.image().below(root));
        records.map(Entries).map_err(|error| Error::about(root, error))
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Image").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// The iterator of [`Image::below`].
#[derive(Clone)]
pub struct Entries<'a>(Records<'a>);

impl<'a> Iterator for Entries<'a> {
    type Item = Result<Entry<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|record| record.map(Entry).map_err(Error::new))
    }
}

impl FusedIterator for Entries<'_> {}

impl fmt::Debug for Entries<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}

/// A key in an [`Image`], or an entry of a key's metadata.
#[derive(Clone, Copy)]
pub struct Entry<'a>(Record<'a>);

impl<'a> Entry<'a> {
    /// The complete canonical name.
    #[inline]
    pub fn name(self) -> &'a OsStr {
        OsStr::from_bytes(self.0.name())
    }

    /// The bytes of the value, or `None` if none was ever set.
    #[inline]
    pub fn value(self) -> Option<&'a [u8]> {
        match self.0.value() {
            Value::Null => None,
            Value::Text(bytes) | Value::Binary(bytes) => Some(bytes),
        }
    }

    /// Whether the value is binary, and not a string.
    pub fn is_binary(self) -> bool {
        matches!(self.0.value(), Value::Binary(_))
    }

    /// The metadata called `name`, such as `comment` or `meta:/comment`.
    ///
    /// # Errors
    /// The name is not valid, or the image is damaged.
    pub fn meta(self, name: impl AsRef<OsStr>) -> Result<Option<Entry<'a>>> {
        let name = name.as_ref().as_bytes();
        let found = refuse_nul(name).and_then(|name| self.0.meta().get(name));
        found.map(|record| record.map(Entry)).map_err(|error| Error::about(name, error))
    }

    /// All metadata, in the order of the names. An error means that the image is damaged.
    pub fn metadata(self) -> impl Iterator<Item = Result<Entry<'a>>> {
        self.0.meta().iter().map(|record| record.map(Entry).map_err(Error::new))
    }
}

/// It shows no value, which may be a secret.
impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Entry").field("name", &self.name()).finish_non_exhaustive()
    }
}
