//! What is known of one path, and how long a load has to wait for it.

use super::event::{Action, Event};
use super::stamp::Stamp;
use super::{Path, is_missing, read};
use crate::base::system::Errno;
use std::time::{Duration, Instant};

/// A writer that does not close its file is taken to be done when it has been quiet for this long.
const QUIET_OF_WRITER: Duration = Duration::from_secs(10);
/// The same where it is not known whether there is a writer.
const QUIET_IN_DOUBT: Duration = Duration::from_millis(500);
/// About as long as it takes to close a file.
const CLOSING: Duration = Duration::from_millis(5);
/// Settings whose file has gone stay for this long, since many ways to save pass through that.
const GRACE: Duration = Duration::from_secs(1);

/// A path that a load read or looked for.
pub struct Note {
    pub path: Path,
    pub stamp: Result<Stamp, Errno>,
    /// Of the file's bytes or the directory's names, if those could be read.
    digest: Option<u64>,
    /// When those two were first seen.
    since: Instant,
    /// The stamp was so recent when it was taken that it may have outlasted a change.
    is_racy: bool,
    /// The last digest that was found to be of a whole file, and when.
    whole: Option<(u64, Instant)>,
    /// It has given settings to the current snapshot.
    pub is_live: bool,
    pub round: Round,
}

/// What the present round has found.
#[derive(Default)]
pub struct Round {
    pub is_seen: bool,
    pub gave_settings: bool,
    /// The load has to wait for this path until then, unless it changes.
    pub wait_until: Option<Instant>,
}

impl Note {
    pub fn new(path: Path) -> Self {
        Note {
            path,
            stamp: Err(Errno(libc::ENOENT)),
            digest: None,
            since: Instant::now(),
            is_racy: false,
            whole: None,
            is_live: false,
            round: Round::default(),
        }
    }

    /// Records what is at the path. False if this round has already seen something else there.
    pub fn see(&mut self, stamp: Result<Stamp, Errno>, digest: Option<u64>) -> bool {
        let is_same = (self.stamp, self.digest) == (stamp, digest);
        let is_consistent = !self.round.is_seen || self.stamp == stamp;
        if !is_same {
            (self.stamp, self.digest, self.since) = (stamp, digest, Instant::now());
        }
        self.is_racy = stamp.is_ok_and(|stamp| stamp.is_recent());
        self.round.is_seen = true;
        is_consistent
    }

    pub fn is_missing(&self) -> bool {
        self.stamp.is_err_and(|errno| is_missing(errno.into()))
    }

    /// Whether the bytes are not those that were last found whole.
    pub fn has_new_bytes(&self) -> bool {
        self.digest != self.whole.map(|(digest, _)| digest)
    }

    /// Waits for the file's writer, if it may have one. `has_writer` is the kernel's word, and `event`
    /// the last that was heard of the file.
    pub fn wait_for_writer(
        &mut self,
        has_writer: Option<bool>,
        event: Option<Event>,
        is_empty: bool,
    ) {
        let is_news = |event: &Event| self.whole.is_none_or(|(_, then)| event.heard_at > then);
        let action =
            event.filter(|it| it.action != Action::Finished || is_news(it)).map(|it| it.action);
        let quiet = match (has_writer, action, is_empty) {
            // A new file shows a moment before its maker counts as a writer.
            (Some(false), Some(Action::Created | Action::Removed), true) => QUIET_IN_DOUBT,
            // A truncation shows some time before its event comes, so an empty file is in doubt.
            (Some(false), ..) | (None, Some(Action::Finished), false) => return,
            // A close is announced a moment before it is done, and no event follows.
            (Some(true), Some(Action::Finished), _) => {
                (2 * self.since.elapsed() + CLOSING).min(QUIET_OF_WRITER)
            }
            (Some(true), ..)
            | (None, Some(Action::Written), _)
            | (None, Some(Action::Created), true) => QUIET_OF_WRITER,
            (None, ..) => QUIET_IN_DOUBT,
        };
        self.wait_until(self.since + quiet);
    }

    /// Waits for a file that is missing or empty to come back. A later `event` shows that it has
    /// been back meanwhile.
    pub fn wait_for_return(&mut self, event: Option<Event>) {
        self.since = event.map_or(self.since, |event| event.heard_at.max(self.since));
        self.wait_until(self.since + GRACE);
    }

    fn wait_until(&mut self, end: Instant) {
        if end > Instant::now() {
            self.round.wait_until = self.round.wait_until.max(Some(end));
        }
    }

    /// Records that the file was whole, unless it is waited for. Nothing has disturbed its reading.
    pub fn settle(&mut self) {
        if let (Some(digest), None) = (self.digest, self.round.wait_until) {
            self.whole = Some((digest, Instant::now()));
        }
    }

    /// Whether a load would find what the last one did. It reads only what the stamp leaves in doubt.
    pub fn is_current(&mut self) -> bool {
        let stamp = Stamp::of_path(&self.path);
        let (Ok(stamp), Ok(old), Some(_)) = (stamp, self.stamp, self.digest) else {
            return stamp == self.stamp;
        };
        if stamp == old && !self.is_racy {
            return true;
        }
        let is_racy = stamp.is_recent();
        let digest = match (old.kind, stamp.kind) {
            // Its stamp also moves with hidden files, such as an editor's.
            (old, new) if old.is_dir() && new.is_dir() => read::directory(&self.path, |_| Ok(())),
            _ if stamp == old => read::file(&self.path).map(|contents| contents.digest),
            _ => return false,
        };
        let is_current = digest.ok() == self.digest;
        if is_current {
            (self.stamp, self.is_racy) = (Ok(stamp), is_racy);
        }
        is_current
    }
}
