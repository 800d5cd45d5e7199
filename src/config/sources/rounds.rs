//! The course of a load: its rounds, and when the descriptor is to ask for the next.

use super::note::{Note, Round};
use super::stamp::Stamp;
use super::watch::Watcher;
use super::{Files, UNSETTLED};
use crate::base::system::Errno;
use crate::config::{Error, Result};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

/// The most rounds in a load.
const MAX_ROUNDS: usize = 8;
/// The longest time until a load that was put off, or has failed for a passing reason, is tried again.
const RETRY: Duration = Duration::from_secs(1);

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
                let stamp = Stamp::of_path(&note.path);
                // It may have been away just while its directory was listed.
                self.is_torn |= stamp.is_ok() && stamp != note.stamp;
                note.see(stamp, None);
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

    /// The descriptor. The first call makes it, and it is then readable at once if `is_stale`, or if a
    /// file has changed since the last load.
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
