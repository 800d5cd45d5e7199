//! A file as it would be after an edit. A load reads that in its place.

use super::stamp::Stamp;
use super::{Files, Path, is_missing, read};
use crate::base::memory::{try_concat, try_push};
use crate::base::system::Errno;
use crate::config::{Error, Result};
use crate::image::{self, Destination, Lock, Readers, write_at};
use crate::text::Format;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

/// The error of a file that was changed by a program that does not take the lock.
pub const OVERTAKEN: Error = Error::System(Errno(libc::ESTALE));

/// A file that no other edit can replace meanwhile.
pub struct Draft {
    path: Path,
    lock: Lock,
    /// That of the file, unless it is missing.
    stamp: Option<Stamp>,
    /// What it is to hold.
    pub bytes: Vec<u8>,
    /// The paths by which loads have asked for it.
    paths: Vec<Path>,
    /// The format in which it was last read, and whether its variables were expanded.
    pub reading: Option<(Format, bool)>,
}

impl Draft {
    /// Locks the file, and returns a blank draft and the bytes that it has now.
    pub fn of(path: &[u8]) -> Result<(Self, Vec<u8>)> {
        let path = Path::absolute(path)?;
        let lock = Lock::new(path.bytes()).map_err(from_image)?;
        let (stamp, old) = match Stamp::of_path(&path) {
            Ok(stamp) if stamp.kind.is_file() => (Some(stamp), read::file(&path)?.bytes),
            Ok(_) => return Err(from_image(image::Error::NotAFile)),
            Err(errno) if is_missing(errno.into()) => (None, Vec::new()),
            Err(errno) => return Err(errno.into()),
        };
        let bytes = try_concat(&[b"\n"])?;
        Ok((Draft { path, lock, stamp, bytes, paths: Vec::new(), reading: None }, old))
    }

    pub fn is_new(&self) -> bool {
        self.stamp.is_none()
    }

    /// Whether a load has read it as `source`.
    pub fn is_called(&self, source: &[u8]) -> bool {
        self.paths.iter().any(|path| path.bytes() == source)
    }

    /// Replaces the file. If that is new, it is only for `readers`.
    pub fn commit(&self, readers: Readers) -> Result<()> {
        let path = OsStr::from_bytes(self.path.bytes()).as_ref();
        let destination = Destination::new(path, readers).map_err(from_image)?;
        write_at(&destination.file, &self.bytes, 0).map_err(from_image)?;
        match Stamp::of_path(&self.path) {
            Err(errno) if !is_missing(errno.into()) => Err(errno.into()),
            stamp if stamp.ok() != self.stamp => Err(OVERTAKEN),
            _ => destination.commit().map_err(from_image),
        }
    }
}

fn from_image(error: image::Error) -> Error {
    match error {
        image::Error::System(number) => Errno(number).into(),
        image::Error::NotAFile => Error::NotAFile("a directory, a device or a pipe"),
        other => other.into(),
    }
}

impl Files {
    /// Has `draft` stand for its file during `work`. The descriptor wakes after the next [`Files::finish`],
    /// since what was read is not what the files hold.
    pub fn with_draft<T>(
        &mut self,
        draft: Draft,
        work: impl FnOnce(&mut Files) -> T,
    ) -> (Draft, T) {
        self.draft = Some(draft);
        let outcome = work(self);
        self.retry_after = Some(Duration::ZERO);
        (self.draft.take().expect("nothing else takes it"), outcome)
    }

    /// The bytes of the draft, if `path` leads to its file.
    pub(super) fn read_draft(&mut self, path: &Path) -> Result<Option<Vec<u8>>> {
        let Some(draft) = &mut self.draft else { return Ok(None) };
        if !draft.lock.is_for(path.bytes()).map_err(from_image)? {
            return Ok(None);
        }
        try_push(&mut draft.paths, path.try_clone()?)?;
        let bytes = try_concat(&[&draft.bytes])?;
        self.note(path, Stamp::of_path(path), None)?;
        Ok(Some(bytes))
    }

    /// The name that a listing of `directory` lacks, since the draft is not there yet.
    pub(super) fn new_name_in(&self, directory: &Path) -> Result<Option<&[u8]>> {
        let Some(draft) = self.draft.as_ref().filter(|it| it.is_new()) else { return Ok(None) };
        let name = draft.lock.name_in(directory.as_c_str()).map_err(from_image)?;
        Ok(name.filter(|name| !name.starts_with(b".")))
    }

    /// Notes how `source` is read, if it is the draft.
    pub fn note_reading(&mut self, source: &[u8], format: Format, expands: bool) {
        if let Some(draft) = self.draft.as_mut().filter(|it| it.is_called(source)) {
            draft.reading = Some((format, expands));
        }
    }

    /// A namesake of `draft` that has given settings here, and that `with_it` has not even looked for.
    pub fn masked_by(&self, draft: &Draft, with_it: &Files) -> Option<&Path> {
        let is_namesake = |path: &Path| draft.paths.iter().any(|it| name(it) == name(path));
        let paths = self.notes.iter().filter(|it| it.round.gave_settings).map(|it| &it.path);
        paths.into_iter().find(|path| is_namesake(path) && with_it.position(path).is_err())
    }
}

fn name(path: &Path) -> Option<&[u8]> {
    path.bytes().rsplit(|&byte| byte == b'/').next()
}
