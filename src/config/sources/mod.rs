//! The files of a config: finding them, reading them, and knowing when to read them again.
//!
//! A load reaches the file system only through [`Files`], which notes each path that it reads or looks
//! for. If the config is watched, just those paths are. One reading of all layers is a *round*:
//!
//! - If a file has changed during a round, there is another, so a snapshot is from one version.
//! - If a file is being written, or one that gave settings has only just gone, the load is put off,
//!   and the descriptor wakes when it is worth another try.
//!
//! | Module | Job |
//! |---|---|
//! | `path`, `read`, `drop_ins` | Paths, their contents, and the order of drop-ins |
//! | `search`, `standard` | The paths of includes, and the standard places of a program's file |
//! | `draft` | A file as it would be after an edit |
//! | `stamp`, `note` | What is known of a path, and how long it is waited for |
//! | `rounds` | The course of a load, and when to ask for the next |
//! | `watch`, `event` | Hearing of changes. Outside Linux, `no_watch` refuses to |

mod draft;
mod drop_ins;
mod event;
mod note;
mod path;
mod read;
mod rounds;
mod search;
mod stamp;
mod standard;
#[cfg_attr(portable, path = "no_watch.rs")]
mod watch;

pub use draft::{Draft, OVERTAKEN};
pub use drop_ins::{DropIn, DropIns};
pub use path::Path;
pub use read::{IS_DIRECTORY, MISSING, is_missing};
pub use search::{Match, Search};
pub use stamp::Identity;
pub use standard::Standard;
pub use watch::POLL_INTERVAL;

use super::{Error, Result};
use crate::base::memory::OutOfMemory;
use crate::base::system::Errno;
use crate::text::Format;
use event::Event;
use note::Note;
use read::Contents;
use stamp::Stamp;
use std::time::Duration;
use watch::{Trail, Watcher};

/// The error of a file that is being waited for, and of a load that is put off.
pub const UNSETTLED: Error = Error::System(Errno(libc::EAGAIN));

const EMPTIED: Error = Error::Empty(
    "the file has turned empty, as after a write that failed; \
     to empty it on purpose, leave a blank line in it",
);
const EMPTY_JSON: Error =
    Error::Empty("the file is empty, which is not JSON; to empty it on purpose, write {} in it");

/// What a file is read as, which decides what it means if it has no bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A file that was asked for by its path.
    File(Format),
    /// One in a standard place. If it has always been empty, it masks the vendor's.
    Standard,
    /// One that a listing found. If it is empty, it masks its namesakes.
    DropIn,
}

/// A load's way to the file system.
#[derive(Default)]
pub struct Files {
    /// Those of the last round, and the live ones, sorted by their paths.
    notes: Vec<Note>,
    watcher: Option<Watcher>,
    /// A first load never waits.
    has_loaded: bool,
    /// The round has found two different files at one path.
    is_torn: bool,
    /// How soon the last load has to be tried again, even if no file changes.
    retry_after: Option<Duration>,
    draft: Option<Draft>,
}

impl Files {
    /// All of a regular file, of a pipe that has a writer, or of `/dev/null`.
    pub fn read(&mut self, path: &Path, role: Role) -> Result<Vec<u8>> {
        let trail = self.follow(path)?;
        if let Some(bytes) = self.read_draft(path)? {
            return Ok(bytes);
        }
        let Contents { file, stamp, bytes, digest } = match read::file(path) {
            Ok(contents) => contents,
            Err(error) => {
                let stamp = match error {
                    Error::System(errno) if is_missing(error) => Err(errno),
                    _ => Stamp::of_path(path),
                };
                let at = self.note(path, stamp, None)?;
                self.wait_if_gone(at, trail);
                return Err(error);
            }
        };
        let at = self.note(path, Ok(stamp), Some(digest))?;
        let is_empty = stamp.kind.is_file() && bytes.is_empty();
        if self.may_wait() && stamp.kind.is_file() && self.notes[at].has_new_bytes() {
            let event = self.last_event(trail);
            let note = &mut self.notes[at];
            note.wait_for_writer(trail.has_writer(&file), event, is_empty);
            if is_empty && note.is_live && role == Role::DropIn {
                note.wait_for_return(None);
            }
        }
        match role {
            _ if self.notes[at].round.wait_until.is_some() => Err(UNSETTLED),
            Role::File(Format::Json) if is_empty => Err(EMPTY_JSON),
            Role::File(_) | Role::Standard if is_empty && self.notes[at].is_live => Err(EMPTIED),
            _ => Ok(bytes),
        }
    }

    /// All entries by their names, and among equal names from the last directory to the first; or a
    /// directory that cannot be listed, and why.
    pub fn list<'d>(&mut self, drop_ins: &'d DropIns) -> Result<Vec<DropIn>, (&'d Path, Error)> {
        drop_ins.list(self)
    }

    /// Calls `visit` with each name in `directory` that is not hidden. The directory may be missing.
    fn for_each_in(
        &mut self,
        directory: &Path,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        self.follow(directory)?;
        self.new_name_in(directory)?.map_or(Ok(()), &mut visit)?;
        let stamp = Stamp::of_path(directory);
        let digest = read::directory(directory, visit);
        self.note(directory, stamp, digest.ok())?;
        match digest {
            Err(error) if !is_missing(error) => Err(error),
            _ => Ok(()),
        }
    }

    /// Notes that the file which was read from `path` had a setting, whether or not that wins.
    pub fn gave_settings(&mut self, path: &Path) {
        if let Ok(at) = self.position(path) {
            self.notes[at].round.gave_settings = true;
        }
    }

    /// Which file was last seen at `path`.
    pub fn at(&self, path: &Path) -> Option<Identity> {
        self.notes[self.position(path).ok()?].stamp.ok().as_ref().map(Stamp::identity)
    }

    fn position(&self, path: &Path) -> Result<usize, usize> {
        self.notes.binary_search_by(|note| note.path.bytes().cmp(path.bytes()))
    }

    /// Records what is at `path`, and returns the position of its note.
    fn note(
        &mut self,
        path: &Path,
        stamp: Result<Stamp, Errno>,
        digest: Option<u64>,
    ) -> Result<usize, OutOfMemory> {
        let at = match self.position(path) {
            Ok(at) => at,
            Err(at) => {
                self.notes.try_reserve(1)?;
                self.notes.insert(at, Note::new(path.try_clone()?));
                at
            }
        };
        self.is_torn |= !self.notes[at].see(stamp, digest);
        Ok(at)
    }

    fn follow(&mut self, path: &Path) -> Result<Trail, OutOfMemory> {
        self.watcher.as_mut().map_or(Ok(Trail::default()), |watcher| watcher.follow(path))
    }

    fn last_event(&mut self, trail: Trail) -> Option<Event> {
        self.watcher.as_mut()?.last_event(trail)
    }

    fn may_wait(&self) -> bool {
        self.watcher.is_some() && self.has_loaded
    }

    fn wait_if_gone(&mut self, at: usize, trail: Trail) {
        if self.may_wait() && self.notes[at].is_live && self.notes[at].is_missing() {
            let event = self.last_event(trail);
            self.notes[at].wait_for_return(event);
        }
    }
}
