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
//! | `stamp`, `note` | What is known of a path, and how long it is waited for |
//! | `watch` | Hearing of changes |

mod drop_ins;
mod note;
mod path;
mod read;
mod stamp;
mod watch;

pub use drop_ins::{DropIn, DropIns};
pub use path::Path;
pub use read::{IS_DIRECTORY, is_missing};
pub use watch::POLL_INTERVAL;

use super::{Error, Result};
use crate::base::memory::OutOfMemory;
use crate::base::system::Errno;
use crate::text::Format;
use note::{Note, Round};
use read::Contents;
use stamp::Stamp;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};
use watch::{Event, Trail, Watcher};

/// The most rounds in a load.
const MAX_ROUNDS: usize = 8;
/// The longest time until a load that was put off, or has failed for a passing reason, is tried again.
const RETRY: Duration = Duration::from_secs(1);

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
    /// When the last load wanted another, whatever the files did.
    retry_after: Option<Duration>,
}

/// What a round calls.
impl Files {
    /// All of a regular file, of a pipe that has a writer, or of `/dev/null`.
    pub fn read(&mut self, path: &Path, role: Role) -> Result<Vec<u8>> {
        let trail = self.follow(path)?;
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
            Role::File(_) if is_empty && self.notes[at].is_live => Err(EMPTIED),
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
        visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        self.follow(directory)?;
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

/// What a load calls.
impl Files {
    /// Runs `round` until no file changes under it, and gives its result, or [`UNSETTLED`] if the load
    /// is to be put off. [`Files::finish`] has to follow.
    pub fn in_rounds<T>(&mut self, mut round: impl FnMut(&mut Files) -> Result<T>) -> Result<T> {
        let mut rounds = 0;
        loop {
            self.start_round()?;
            let outcome = round(self);
            rounds += 1;
            if let Err(error) = outcome
                && error != UNSETTLED
                && is_passing(error)
            {
                return outcome;
            }
            self.look_for_the_unlisted()?;
            let is_last = rounds == MAX_ROUNDS;
            let is_disturbed = self.is_disturbed(is_last);
            if !is_disturbed {
                self.notes.iter_mut().filter(|note| note.round.is_seen).for_each(Note::settle);
            }
            let end = self.notes.iter().filter_map(|note| note.round.wait_until).max();
            self.retry_after = match end {
                Some(end) => Some(end.saturating_duration_since(Instant::now()).min(RETRY)),
                None if is_disturbed && !is_last => continue,
                None if is_disturbed && self.may_wait() => Some(Duration::ZERO),
                None => return outcome,
            };
            return Err(UNSETTLED);
        }
    }

    fn start_round(&mut self) -> Result<()> {
        (self.is_torn, self.retry_after) = (false, None);
        self.notes.iter_mut().for_each(|note| note.round = Round::default());
        if let Some(watcher) = &mut self.watcher {
            watcher.claim()?;
            watcher.start_round();
        }
        Ok(())
    }

    /// Looks for the live files that the round has not asked for, such as a drop-in that has gone.
    fn look_for_the_unlisted(&mut self) -> Result<()> {
        for at in 0..self.notes.len() {
            let note = &mut self.notes[at];
            if let Some(watcher) = &mut self.watcher
                && note.is_live
                && !note.round.is_seen
            {
                let trail = watcher.follow(&note.path)?;
                note.see(Stamp::of_path(&note.path), None);
                self.wait_if_gone(at, trail);
            }
        }
        Ok(())
    }

    /// Whether the round may have read files of different versions. In the last round a directory
    /// does not count, lest the files that others keep in it hold up every load.
    fn is_disturbed(&mut self, is_last: bool) -> bool {
        let seen = || self.notes.iter().filter(|note| note.round.is_seen);
        // What a pipe gave cannot be read again.
        if seen().any(|note| note.stamp.is_ok_and(|stamp| stamp.kind.is_fifo())) {
            return false;
        }
        if self.watcher.is_none() && seen().count() < 2 {
            return false;
        }
        let counts = |note: &&Note| !(is_last && note.stamp.is_ok_and(|stamp| stamp.kind.is_dir()));
        self.is_torn
            || seen().filter(counts).any(|note| Stamp::of_path(&note.path) != note.stamp)
            || self.watcher.as_mut().is_some_and(Watcher::is_disturbed)
    }

    /// Ends a load. If it has succeeded, the current snapshot has the settings of its last round.
    pub fn finish(&mut self, outcome: Result<()>) {
        if outcome.is_ok() {
            self.notes.iter_mut().for_each(|note| note.is_live = note.round.gave_settings);
        }
        self.notes.retain(|note| note.round.is_seen || note.is_live);
        self.has_loaded = true;
        self.retry_after = self.retry_after.or(outcome.is_err_and(is_passing).then_some(RETRY));
        // A child of `fork` that could not claim the watcher must leave it to its parent.
        if let Some(watcher) = &mut self.watcher
            && watcher.claim().is_ok()
        {
            watcher.end_round(self.retry_after);
        }
    }

    /// Whether the descriptor has woken only for a poll, and no file has changed. That ends the poll.
    pub fn poll_finds_nothing(&mut self) -> bool {
        let Some(watcher) = &mut self.watcher else { return false };
        let is_idle =
            watcher.claim().is_ok() && watcher.is_poll_due() && are_current(&mut self.notes);
        if is_idle {
            watcher.await_next_poll();
        }
        is_idle
    }

    /// Why the last load has left some path to be polled, if an operator can do something about it.
    pub fn watch_fault(&self) -> Option<Errno> {
        self.watcher.as_ref()?.fault()
    }

    /// Starts to watch, unless it has. If so, the descriptor is readable at once if `is_stale`, or if
    /// a file has changed since the last load.
    pub fn watch(&mut self, is_stale: bool) -> Result<BorrowedFd<'_>> {
        let watcher = match self.watcher.take() {
            Some(watcher) => watcher,
            None => {
                let mut watcher = Watcher::new()?;
                watcher.start_round();
                self.notes.iter().try_for_each(|note| watcher.follow(&note.path).map(drop))?;
                let is_stale = is_stale || !are_current(&mut self.notes);
                watcher.end_round(if is_stale { Some(Duration::ZERO) } else { self.retry_after });
                watcher
            }
        };
        Ok(Watcher::as_fd(self.watcher.insert(watcher)))
    }
}

fn are_current(notes: &mut [Note]) -> bool {
    notes.iter_mut().filter(|note| note.round.is_seen).all(Note::is_current)
}

/// Whether `error` may go away with no change to any file.
fn is_passing(error: Error) -> bool {
    use libc::{EACCES, ELOOP, ENAMETOOLONG, ENOENT, ENOTDIR, ENXIO, EPERM};
    match error {
        Error::System(Errno(number)) => {
            ![EACCES, ELOOP, ENAMETOOLONG, ENOENT, ENOTDIR, ENXIO, EPERM].contains(&number)
        }
        _ => error == Error::OutOfMemory,
    }
}
