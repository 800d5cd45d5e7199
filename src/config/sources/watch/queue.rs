//! An instance of inotify, and what it has heard.
//!
//! A watch lasts for as long as each round adds it again, so no event falls between two rounds.

use crate::base::hash::hash;
use crate::base::system::{Errno, call};
use crate::config::sources::event::{Action, Event};
use libc::{IN_DONT_FOLLOW, IN_MASK_ADD};
use rustix::fs::inotify::{self, CreateFlags, ReadFlags, Reader, WatchFlags};
use std::ffi::{CStr, c_int};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::{Duration, Instant};

/// How long an event is kept that leaves no writer. It need only outlast the load that has heard it.
const MEMORY: Duration = Duration::from_secs(1);

/// An entry of a watched directory, or with an empty name a watched file.
#[derive(Clone, Copy)]
pub struct Subject {
    watch: c_int,
    name_hash: u64,
}

impl Subject {
    pub fn new(watch: c_int, name: &[u8]) -> Self {
        Subject { watch, name_hash: hash(name) }
    }
}

#[derive(Default)]
struct Watch {
    number: c_int,
    mask: u32,
    /// The last event for each hash of a name, sorted by that.
    events: Vec<(u64, Event)>,
    /// This round has added it.
    is_used: bool,
    /// In this round it has had an event.
    has_heard: bool,
    /// One of those was about the watched thing itself, and not an entry of it.
    has_changed: bool,
}

#[derive(Default)]
pub struct Queue {
    inotify: Option<OwnedFd>,
    /// Sorted by their numbers.
    watches: Vec<Watch>,
}

impl Queue {
    /// Makes the instance and shows it to `register`, unless there is one.
    pub fn open(
        &mut self,
        register: impl FnOnce(BorrowedFd) -> Result<(), Errno>,
    ) -> Result<(), Errno> {
        if self.inotify.is_none() {
            let inotify = call(|| inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK))?;
            register(inotify.as_fd())?;
            self.inotify = Some(inotify);
        }
        Ok(())
    }

    pub fn start_round(&mut self) {
        let now = Instant::now();
        for watch in &mut self.watches {
            watch
                .events
                .retain(|(_, it)| it.action > Action::Finished || now - it.heard_at < MEMORY);
        }
        self.drain();
        for watch in &mut self.watches {
            (watch.is_used, watch.has_heard, watch.has_changed) = (false, false, false);
        }
    }

    /// Removes the watches that the round has not added.
    pub fn end_round(&mut self) {
        let Some(inotify) = &self.inotify else { return };
        for watch in self.watches.extract_if(.., |watch| !watch.is_used) {
            // It may have gone with its file.
            _ = inotify::remove_watch(inotify, watch.number);
        }
    }

    /// Watches `path` for the events of `mask`, besides those that this round has asked for already.
    /// Returns the number of the watch.
    pub fn add(&mut self, path: &CStr, mask: u32) -> Result<c_int, Errno> {
        let mut watch = self.add_watch(path, mask | IN_MASK_ADD)?;
        let was_used = std::mem::replace(&mut watch.is_used, true);
        if !was_used && watch.mask & !mask != 0 {
            watch = self.add_watch(path, mask)?;
            (watch.is_used, watch.mask) = (true, 0);
        }
        watch.mask |= mask;
        Ok(watch.number)
    }

    fn add_watch(&mut self, path: &CStr, flags: u32) -> Result<&mut Watch, Errno> {
        let inotify = self.inotify.as_ref().ok_or(Errno(libc::EBADF))?;
        self.watches.try_reserve(1).map_err(|_| Errno(libc::ENOMEM))?;
        let flags = WatchFlags::from_bits_retain(flags | IN_DONT_FOLLOW);
        let number = call(|| inotify::add_watch(inotify, path, flags))?;
        let at = position(&self.watches, number).unwrap_or_else(|at| {
            self.watches.insert(at, Watch { number, ..Watch::default() });
            at
        });
        Ok(&mut self.watches[at])
    }

    /// Whether a watch of this round has had an event in it.
    pub fn has_heard(&mut self) -> bool {
        self.drain();
        self.watches.iter().any(|watch| watch.is_used && watch.has_heard)
    }

    /// Whether something that this round watches has itself changed in it.
    pub fn is_disturbed(&mut self) -> bool {
        self.drain();
        self.watches.iter().any(|watch| watch.is_used && watch.has_changed)
    }

    pub fn last_event(&mut self, subject: Option<Subject>) -> Option<Event> {
        let Subject { watch, name_hash } = subject?;
        self.drain();
        let events = &self.watches[position(&self.watches, watch).ok()?].events;
        events.binary_search_by_key(&name_hash, |it| it.0).ok().map(|at| events[at].1)
    }

    /// Takes in the events that are queued.
    fn drain(&mut self) {
        let Some(inotify) = &self.inotify else { return };
        let mut buffer = [MaybeUninit::uninit(); 1024];
        let mut reader = Reader::new(inotify, &mut buffer);
        loop {
            match reader.next() {
                Ok(event) if !event.events().contains(ReadFlags::QUEUE_OVERFLOW) => {
                    if let Ok(at) = position(&self.watches, event.wd()) {
                        let name = event.file_name().map_or(&[][..], CStr::to_bytes);
                        self.watches[at].hear(name, event.events());
                    }
                }
                Ok(_) => self.watches.iter_mut().for_each(Watch::lose_track),
                Err(rustix::io::Errno::INTR) => {}
                Err(rustix::io::Errno::AGAIN) => return,
                Err(_) => return self.watches.iter_mut().for_each(Watch::lose_track),
            }
        }
    }
}

fn position(watches: &[Watch], number: c_int) -> Result<usize, usize> {
    watches.binary_search_by_key(&number, |watch| watch.number)
}

impl Watch {
    fn hear(&mut self, name: &[u8], flags: ReadFlags) {
        self.has_heard = true;
        self.has_changed |= name.is_empty();
        let action = match flags.bits() {
            bits if bits & libc::IN_MODIFY != 0 => Action::Written,
            bits if bits & libc::IN_CREATE != 0 => Action::Created,
            bits if bits & (libc::IN_CLOSE_WRITE | libc::IN_MOVED_TO) != 0 => Action::Finished,
            bits if bits & (libc::IN_DELETE | libc::IN_MOVED_FROM) != 0 => Action::Removed,
            _ => return,
        };
        let entry = (hash(name), Event { action, heard_at: Instant::now() });
        match self.events.binary_search_by_key(&entry.0, |it| it.0) {
            Ok(at) => self.events[at] = entry,
            Err(at) if self.events.try_reserve(1).is_ok() => self.events.insert(at, entry),
            // A name without an event is one of which nothing is known.
            Err(_) => {}
        }
    }

    /// Events were lost.
    fn lose_track(&mut self) {
        self.events.clear();
        (self.has_heard, self.has_changed) = (true, true);
    }
}
