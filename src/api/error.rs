//! The one error type.

use crate::base::system::Errno;
use crate::config::{self, Place};
use crate::image;
use std::fmt::{self, Arguments, Write};

/// The result of a call that may fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. It changed nothing.
///
/// It displays as what is wrong and where, which after a load is one line for each fault. That is safe
/// to log: control characters are escaped, and long values are cut short.
///
/// ```
/// let mut config = hyks::Config::new('.')?;
/// config.add_text("app.ini", "[server]\nport = 80a", None)?;
/// let error = config.load()?.root().get::<u16>("server.port").unwrap_err();
/// assert_eq!(error.kind(), hyks::ErrorKind::Value);
/// assert_eq!(
///     error.to_string(),
///     r#"app.ini:2: server.port: "80a" is not a whole number from 0 to 65535"#
/// );
/// # Ok::<(), hyks::Error>(())
/// ```
pub struct Error {
    pub(super) cause: config::Error,
    /// Empty if the cause says it all, or if there was no memory for more.
    message: String,
}

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument makes no sense.
    Argument,
    /// The name of a key is not valid.
    Name,
    /// A file, a name, a nesting or a chain of links is past its limit.
    Limit,
    /// An allocation failed.
    OutOfMemory,
    /// A system call failed, and [`Error::raw_os_error`] says why.
    System,
    /// The path leads to a directory, a device or a pipe that cannot be read.
    NotAFile,
    /// The file was to be an image, and is none.
    Foreign,
    /// The image has a later version of the format than this release reads.
    Newer,
    /// The image is shorter than it was written.
    Truncated,
    /// The image's bytes are not those that were written.
    Damaged,
    /// A line breaks its format's rules.
    Syntax,
    /// A value is missing, unexpected, out of range or of the wrong type.
    Value,
}

impl Error {
    /// Not a `From`, which would be public.
    pub(super) fn new(cause: impl Into<config::Error>) -> Self {
        let cause = match cause.into() {
            // An image's words for it would allocate.
            config::Error::Image(image::Error::System(errno)) => Errno(errno).into(),
            cause => cause,
        };
        Error { cause, message: String::new() }
    }

    /// An error about `subject`, which is a path or a name.
    pub(super) fn about(subject: &[u8], cause: impl Into<config::Error>) -> Self {
        let Error { cause, .. } = Error::new(cause);
        Error::with_message(cause, format_args!("{}{cause}", Place(subject, 0)))
    }

    #[cold]
    pub(super) fn with_message(cause: config::Error, message: Arguments) -> Self {
        let mut text = FallibleString(String::new());
        let message = text.write_fmt(message).map_or(String::new(), |()| text.0);
        Error { message, ..Error::new(cause) }
    }

    /// What went wrong. If a load found several faults, this is the kind of one of them.
    pub fn kind(&self) -> ErrorKind {
        use {config::Error as Config, image::Error as Image};
        match self.cause {
            Config::Argument(_) | Config::Image(Image::InvalidArgument) => ErrorKind::Argument,
            Config::Limit(_) | Config::Image(Image::TooLarge) => ErrorKind::Limit,
            Config::OutOfMemory | Config::Image(Image::OutOfMemory) => ErrorKind::OutOfMemory,
            Config::System(_) | Config::Unsupported(_) | Config::Image(Image::System(_)) => {
                ErrorKind::System
            }
            Config::NotAFile(_) | Config::Image(Image::NotAFile) => ErrorKind::NotAFile,
            Config::Image(Image::InvalidName) => ErrorKind::Name,
            Config::Image(Image::Foreign) => ErrorKind::Foreign,
            Config::Image(Image::Newer) => ErrorKind::Newer,
            Config::Image(Image::Truncated) => ErrorKind::Truncated,
            Config::Image(Image::Damaged) => ErrorKind::Damaged,
            Config::Syntax | Config::Empty(_) => ErrorKind::Syntax,
            Config::Value => ErrorKind::Value,
        }
    }

    /// The `errno` of an [`ErrorKind::System`], such as `ENOENT` for a missing file.
    pub fn raw_os_error(&self) -> Option<i32> {
        match self.cause {
            config::Error::System(Errno(number)) => Some(number),
            config::Error::Unsupported(_) => Some(libc::ENOSYS),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.message.is_empty() { self.cause.fmt(f) } else { f.write_str(&self.message) }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Error");
        fields.field("kind", &self.kind()).field("message", &format_args!("{self}")).finish()
    }
}

impl std::error::Error for Error {}

struct FallibleString(String);

impl Write for FallibleString {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
        self.0.write_str(text)
    }
}
