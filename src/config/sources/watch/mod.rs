//! Hearing of changes to paths, and of their writers. All that is particular to Linux lies in here.
//!
//! A path is resolved part by part, as the kernel does it, and every directory, link and file on the
//! way is watched for its own change. That happens before the path is read, so a change either comes
//! before the reading or causes an event. There are two queues of events:
//!
//! - The *bell* wakes the program. It watches a directory's entries only where a part is missing or
//!   where it holds drop-ins, so a busy neighbour such as a log wakes nobody.
//! - The *journal* wakes nobody, and hears of every write in a file's directory. It tells whether a
//!   file that has just appeared was renamed there, or was created there and is still open.
//!
//! Where the bell cannot serve, a timer wakes the program every few seconds.
//!
//! | Module | Job |
//! |---|---|
//! | `alarm` | The program's descriptor, its timer, and their renewal in a child of `fork` |
//! | `queue` | An instance of inotify, and what it has heard |
//! | `probe` | Asking the kernel about a file system, and about a file's writers |
//! | `walk` | A path that is being resolved |

mod alarm;
mod probe;
mod queue;
mod walk;

use super::Path;
use super::event::Event;
use crate::base::memory::OutOfMemory;
use crate::base::system::{Errno, Listing};
use alarm::Alarm;
use libc::{
    IN_ATTRIB, IN_CLOSE_WRITE, IN_CREATE, IN_DELETE, IN_DELETE_SELF, IN_EXCL_UNLINK, IN_MODIFY,
    IN_MOVE, IN_MOVE_SELF, IN_MOVED_TO, IN_ONLYDIR,
};
use queue::{Queue, Subject};
use std::ffi::{CStr, c_int};
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;
use walk::Walk;

const DIRECTORY: u32 = IN_ONLYDIR | IN_DELETE_SELF | IN_MOVE_SELF;
/// For files and links. One that is deleted or renamed over loses a link, which is `IN_ATTRIB`.
const FILE: u32 = IN_ATTRIB | IN_MODIFY | IN_CLOSE_WRITE | IN_DELETE_SELF | IN_MOVE_SELF;
const ENTRIES: u32 = IN_ONLYDIR | IN_CREATE | IN_DELETE | IN_MOVE;
const ENTRIES_AND_MODES: u32 = ENTRIES | IN_ATTRIB;
const LOST_ENTRIES: u32 = IN_ONLYDIR | IN_DELETE | IN_MOVED_TO;
const WRITES: u32 = ENTRIES | IN_MODIFY | IN_CLOSE_WRITE | IN_EXCL_UNLINK;

/// How often the program is woken where the bell cannot serve.
pub const POLL_INTERVAL: Duration = Duration::from_secs(3);

pub struct Watcher {
    alarm: Alarm,
    bell: Queue,
    journal: Queue,
    /// Some change to the paths of this round would not ring the bell.
    must_poll: bool,
    /// Why, if the reason is one that an operator can remove, such as a limit.
    fault: Option<Errno>,
    /// The timer is set for nothing but the next poll.
    awaits_poll: bool,
}

/// Where the events about a path are to be found.
#[derive(Clone, Copy, Default)]
pub struct Trail {
    /// The file itself, in the bell.
    file: Option<Subject>,
    /// Its name, or that of the first part that is missing, in the journal.
    entry: Option<Subject>,
    is_remote: bool,
}

/// What a path names.
enum Found {
    Directory,
    FileOrLink(c_int),
    Nothing,
    /// Something that cannot be watched.
    Unknown,
}

impl Watcher {
    pub fn new() -> Result<Self, Errno> {
        let (alarm, bell, journal) = (Alarm::new()?, Queue::default(), Queue::default());
        Ok(Watcher { alarm, bell, journal, must_poll: false, fault: None, awaits_poll: false })
    }

    /// In a child of `fork`, leaves the queues to the parent. A load calls this first.
    pub fn claim(&mut self) -> Result<(), Errno> {
        if self.alarm.claim()? {
            (self.bell, self.journal, self.awaits_poll) = Default::default();
        }
        Ok(())
    }

    /// Starts a round, in which each path is followed anew.
    pub fn start_round(&mut self) {
        self.fault = self.bell.open(|inotify| self.alarm.add(inotify)).err();
        self.must_poll = self.fault.is_some();
        if !self.must_poll {
            // Without it, less is known of a new file's writer.
            _ = self.journal.open(|_| Ok(()));
        }
        self.bell.start_round();
        self.journal.start_round();
    }

    /// Drops the watches that the round has not used. The descriptor stays quiet until there is an
    /// event, or for `delay`.
    pub fn end_round(&mut self, delay: Option<Duration>) {
        self.journal.end_round();
        self.bell.end_round();
        // The round may have read a file before an event that it then took from the queue.
        let delay = if self.bell.has_heard() { Some(Duration::ZERO) } else { delay };
        self.awaits_poll = self.must_poll && delay.is_none();
        self.alarm.set(delay.or(self.must_poll.then_some(POLL_INTERVAL)));
    }

    /// Whether it is time for a poll, and nothing else has woken the program.
    pub fn is_poll_due(&mut self) -> bool {
        self.awaits_poll && self.alarm.has_expired() && !self.bell.has_heard()
    }

    /// Ends a poll that has found nothing.
    pub fn await_next_poll(&mut self) {
        self.alarm.set(Some(POLL_INTERVAL));
    }

    /// Why inotify has failed in this round, if it has.
    pub fn fault(&self) -> Option<Errno> {
        self.fault
    }

    /// Whether a directory, link or file has changed since this round followed it.
    pub fn is_disturbed(&mut self) -> bool {
        self.bell.is_disturbed()
    }

    /// The last thing that was heard of a path. A writer by another name counts too.
    pub fn last_event(&mut self, trail: Trail) -> Option<Event> {
        let events = [self.bell.last_event(trail.file), self.journal.last_event(trail.entry)];
        events.into_iter().flatten().max()
    }

    /// Watches the way to `path`, and its entries if it is a directory. A path that cannot be
    /// resolved is the load's to report.
    pub fn follow(&mut self, path: &Path) -> Result<Trail, OutOfMemory> {
        let (mut walk, mut trail) = (Walk::new(path.bytes())?, Trail::default());
        while walk.advance()? {
            // It masks a drop-in, and every program's writing to it would be an event.
            if walk.path() == c"/dev/null" {
                return Ok(trail);
            }
            trail.is_remote |= walk.with_parent(|parent| probe::is_remote(parent.path()));
            let found = self.watch_last_part(&mut walk);
            if matches!(found, Found::FileOrLink(_) | Found::Unknown) {
                match walk.follow_link() {
                    Ok(true) => continue,
                    Ok(false) => {}
                    Err(Errno(libc::ELOOP)) => break,
                    Err(errno) => self.fail(errno),
                }
            }
            match found {
                Found::Directory | Found::Unknown if !walk.is_done() => continue,
                Found::Directory => {}
                Found::FileOrLink(watch) => trail.file = Some(Subject::new(watch, b"")),
                Found::Nothing | Found::Unknown => {}
            }
            let directory = walk.with_parent(|parent| self.journal.add(parent.path(), WRITES));
            trail.entry = directory.ok().map(|watch| Subject::new(watch, walk.last_part()));
            break;
        }
        trail.is_remote |= probe::is_remote(walk.path());
        self.must_poll |= trail.is_remote;
        if trail.file.is_none() && walk.is_done() && walk.is_directory() {
            self.watch_entries(&mut walk, ENTRIES_AND_MODES);
            _ = self.journal.add(walk.path(), WRITES);
        }
        if self.fault == Some(Errno(libc::ENOMEM)) { Err(OutOfMemory) } else { Ok(trail) }
    }

    /// Watches what `walk` has reached, or else its place in the directory.
    fn watch_last_part(&mut self, walk: &mut Walk) -> Found {
        let mask = match self.watch(walk.path()) {
            Found::Nothing => ENTRIES,
            Found::Unknown => ENTRIES_AND_MODES,
            found => return found,
        };
        walk.with_parent(|parent| self.watch_entries(parent, mask));
        // It may have appeared before the directory was watched.
        self.watch(walk.path())
    }

    fn watch(&mut self, path: &CStr) -> Found {
        let found = match self.bell.add(path, DIRECTORY) {
            Err(Errno(libc::ENOTDIR)) => self.bell.add(path, FILE).map(Found::FileOrLink),
            added => added.map(|_| Found::Directory),
        };
        match found {
            Ok(found) => found,
            Err(Errno(libc::ENOENT | libc::ENOTDIR | libc::ENAMETOOLONG)) => Found::Nothing,
            Err(Errno(libc::EACCES)) => Found::Unknown,
            Err(errno) => {
                self.fail(errno);
                Found::Unknown
            }
        }
    }

    fn watch_entries(&mut self, directory: &mut Walk, mask: u32) {
        let mut added = self.bell.add(directory.path(), mask);
        // An empty directory can be removed, of which only its parent hears while someone has it open.
        if added.is_ok() && !has_entries(directory.path()) {
            added = directory.with_parent(|parent| self.bell.add(parent.path(), LOST_ENTRIES));
            // It may have been made anew before its parent was watched.
            added = added.and_then(|_| self.bell.add(directory.path(), mask));
        }
        if let Err(errno) = added {
            self.fail(errno);
        }
    }

    fn fail(&mut self, errno: Errno) {
        self.must_poll = true;
        if !matches!(errno.0, libc::EACCES | libc::ENOENT | libc::ENOTDIR) {
            self.fault.get_or_insert(errno);
        }
    }
}

impl AsFd for Watcher {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.alarm.as_fd()
    }
}

impl Trail {
    /// Whether anyone has `file`, which this leads to, open for writing, if the kernel will say.
    pub fn has_writer(self, file: &File) -> Option<bool> {
        if self.is_remote { None } else { probe::has_writer(file) }
    }
}

fn has_entries(directory: &CStr) -> bool {
    Listing::open(directory).is_ok_and(|mut it| matches!(it.next_name(), Ok(Some(_))))
}
