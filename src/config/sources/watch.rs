//! Knowing when to load again, by inotify.
//!
//! A path is resolved part by part, as the kernel does it, and every directory, link and file on the
//! way is watched for its own change. A directory's entries are watched only where a part is missing
//! or where it holds drop-ins, so a busy neighbour such as a log wakes nobody.
//!
//! Each load sets all watches afresh and then reads. A change thus comes before the reading, or
//! causes an event. The paths are resolved without allocating, so a load that fails for want of
//! memory still leaves them watched.

use crate::base::memory::try_push;
use crate::base::system::{self, Errno, Inotify, PATH_MAX};
use crate::config::layer::{Source, Stack};
use crate::config::{Error, Result};
use libc::{
    IN_ATTRIB, IN_CLOSE_WRITE, IN_CREATE, IN_DELETE, IN_DELETE_SELF, IN_DONT_FOLLOW, IN_MASK_ADD,
    IN_MOVE, IN_MOVE_SELF, IN_MOVED_TO, IN_ONLYDIR,
};
use std::ffi::{CStr, c_int};
use std::os::fd::{AsFd, BorrowedFd};

const DIRECTORY: u32 = IN_ONLYDIR | IN_DELETE_SELF | IN_MOVE_SELF;
/// For files and links. One that is deleted or renamed over loses a link, which is `IN_ATTRIB`.
const FILE: u32 = IN_ATTRIB | IN_CLOSE_WRITE | IN_DELETE_SELF | IN_MOVE_SELF;
const NEW_ENTRIES: u32 = IN_ONLYDIR | IN_CREATE | IN_MOVED_TO;
const ALL_ENTRIES: u32 = NEW_ENTRIES | IN_ATTRIB | IN_CLOSE_WRITE | IN_DELETE | IN_MOVE;

/// The most links on one path, as in Linux.
const MAX_LINKS: usize = 40;

pub struct Watcher {
    inotify: Inotify,
    watches: Vec<c_int>,
}

/// What became of an attempt to watch a path.
#[derive(PartialEq)]
enum Outcome {
    Watched,
    Missing,
    NoDirectory,
    Forbidden,
}

impl Watcher {
    pub fn new() -> Result<Self> {
        Ok(Watcher { inotify: Inotify::new()?, watches: Vec::new() })
    }

    /// Makes the descriptor readable until the next [`Watcher::renew`].
    pub fn wake(&mut self) {
        self.watches.drain(..).for_each(|watch| self.inotify.remove(watch));
    }

    /// Forgets all events, and watches what the paths of `stack` lead through now. It goes on
    /// after an error, and returns the first.
    pub fn renew(&mut self, stack: &Stack) -> Result<()> {
        self.wake();
        self.inotify.drain();
        let mut outcome = Ok(());
        for layer in &stack.layers {
            match &layer.source {
                Source::File(path, _) => outcome = outcome.and(self.follow(path.bytes(), b"")),
                Source::DropIns(drop_ins, _) => {
                    for directory in &drop_ins.directories {
                        outcome = outcome.and(self.follow(directory.bytes(), b""));
                        let follow = |name: &[u8]| {
                            outcome = outcome.and(self.follow(directory.bytes(), name));
                            Ok(())
                        };
                        match drop_ins.for_each_in(directory, follow) {
                            // The load reports these, and their repair is seen.
                            Err(Error::System(Errno(libc::EACCES | libc::ELOOP))) => {}
                            listed => outcome = outcome.and(listed),
                        }
                    }
                }
                Source::Text { .. } | Source::Variables(_) | Source::Keys { .. } => {}
            }
        }
        outcome
    }

    /// Watches the way to `name` in `path`, or to `path` itself. If that is a directory, it watches
    /// the entries too. A path that cannot be resolved is the load's to report.
    fn follow(&mut self, path: &[u8], name: &[u8]) -> Result<()> {
        let (mut resolved, mut rest) = (Resolved::ROOT, Unresolved::EMPTY);
        let (mut links, mut fits) = (0, rest.prepend(name) && rest.prepend(path));
        while fits && let Some(part) = rest.next() {
            match part {
                b"" | b"." => continue,
                b".." => {
                    resolved.pop();
                    continue;
                }
                _ => fits = resolved.push(part),
            }
            // It masks a drop-in, and every program's writing to it would be an event.
            if !fits || resolved.as_c_str() == c"/dev/null" {
                return Ok(());
            }
            match self.add_last_part(&mut resolved)? {
                Outcome::Missing => return Ok(()),
                Outcome::Watched => {}
                Outcome::NoDirectory | Outcome::Forbidden => {
                    if let Some(is_absolute) = rest.prepend_target(resolved.as_c_str())? {
                        resolved.pop();
                        if is_absolute {
                            resolved = Resolved::ROOT;
                        }
                        links += 1;
                        fits = links <= MAX_LINKS;
                    }
                }
            }
        }
        self.add(resolved.as_c_str(), ALL_ENTRIES).map(drop)
    }

    /// Watches what `path` names, or else its place in the directory.
    fn add_last_part(&mut self, path: &mut Resolved) -> Result<Outcome> {
        let entries = match self.add_entry(path.as_c_str())? {
            Outcome::Missing => NEW_ENTRIES,
            Outcome::Forbidden => ALL_ENTRIES,
            outcome => return Ok(outcome),
        };
        path.with_parent(|parent| self.add(parent, entries))?;
        // It may have appeared before the directory was watched.
        self.add_entry(path.as_c_str())
    }

    fn add_entry(&mut self, path: &CStr) -> Result<Outcome> {
        match self.add(path, DIRECTORY)? {
            Outcome::NoDirectory => Ok(match self.add(path, FILE)? {
                Outcome::Watched => Outcome::NoDirectory,
                Outcome::NoDirectory => Outcome::Missing,
                outcome => outcome,
            }),
            outcome => Ok(outcome),
        }
    }

    fn add(&mut self, path: &CStr, mask: u32) -> Result<Outcome> {
        match self.inotify.add(path, mask | IN_DONT_FOLLOW | IN_MASK_ADD) {
            Ok(watch) => {
                // A watch that is not noted is not removed, which costs no more than a needless load.
                _ = try_push(&mut self.watches, watch);
                Ok(Outcome::Watched)
            }
            Err(Errno(libc::ENOENT | libc::ENAMETOOLONG)) => Ok(Outcome::Missing),
            Err(Errno(libc::ENOTDIR)) => Ok(Outcome::NoDirectory),
            Err(Errno(libc::EACCES)) => Ok(Outcome::Forbidden),
            Err(errno) => Err(errno.into()),
        }
    }
}

impl AsFd for Watcher {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.inotify.as_fd()
    }
}

/// The part of a path that is done, and has no links. The root is empty, and a NUL follows.
struct Resolved {
    bytes: [u8; PATH_MAX],
    len: usize,
}

impl Resolved {
    const ROOT: Self = Resolved { bytes: [0; PATH_MAX], len: 0 };

    fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.bytes).ok().filter(|it| !it.is_empty()).unwrap_or(c"/")
    }

    /// False if there is no room.
    fn push(&mut self, part: &[u8]) -> bool {
        let Some([slash, room @ .., nul]) = self.bytes.get_mut(self.len..self.len + part.len() + 2)
        else {
            return false;
        };
        (*slash, *nul) = (b'/', 0);
        room.copy_from_slice(part);
        self.len += 1 + part.len();
        true
    }

    fn pop(&mut self) {
        self.len = memchr::memrchr(b'/', &self.bytes[..self.len]).unwrap_or(0);
        self.bytes[self.len] = 0;
    }

    fn with_parent<T>(&mut self, work: impl FnOnce(&CStr) -> T) -> T {
        let len = self.len;
        self.pop();
        let result = work(self.as_c_str());
        (self.bytes[self.len], self.len) = (b'/', len);
        result
    }
}

/// The parts that are still to come, each with a slash after it. They lie at the end of the buffer,
/// so that a link's target can go in front.
struct Unresolved {
    bytes: [u8; PATH_MAX],
    start: usize,
}

impl Unresolved {
    const EMPTY: Self = Unresolved { bytes: [0; PATH_MAX], start: PATH_MAX };

    fn next(&mut self) -> Option<&[u8]> {
        let rest = &self.bytes[self.start..];
        let len = memchr::memchr(b'/', rest)?;
        self.start += len + 1;
        Some(&rest[..len])
    }

    /// False if there is no room.
    fn prepend(&mut self, path: &[u8]) -> bool {
        let Some(start) = self.start.checked_sub(path.len() + 1) else { return false };
        self.bytes[start..][..path.len()].copy_from_slice(path);
        (self.bytes[self.start - 1], self.start) = (b'/', start);
        true
    }

    /// If `path` is a link, prepends its target and says whether that is absolute.
    fn prepend_target(&mut self, path: &CStr) -> Result<Option<bool>> {
        let len = match system::read_link(path, &mut self.bytes[..self.start]) {
            Err(Errno(libc::EINVAL | libc::EACCES | libc::ENOENT)) => return Ok(None),
            len => len?,
        };
        self.bytes[len] = b'/';
        self.start -= len + 1;
        self.bytes.copy_within(..=len, self.start);
        Ok(Some(self.bytes[self.start] == b'/'))
    }
}
