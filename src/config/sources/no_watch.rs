//! `watch` outside Linux. POSIX has no descriptor that a file or a timer makes readable, and hyks
//! starts no thread, so no watcher can be made.

use super::Path;
use super::event::Event;
use crate::base::memory::OutOfMemory;
use crate::base::system::Errno;
use crate::config::Error;
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

pub const POLL_INTERVAL: Duration = Duration::MAX;

pub enum Watcher {}

#[derive(Clone, Copy, Default)]
pub struct Trail {}

impl Watcher {
    pub fn new() -> Result<Self, Error> {
        Err(Error::Unsupported("watching files needs Linux; load again on a signal or a timer"))
    }

    pub fn claim(&mut self) -> Result<(), Errno> {
        match *self {}
    }

    pub fn start_round(&mut self) {
        match *self {}
    }

    pub fn end_round(&mut self, _: Option<Duration>) {
        match *self {}
    }

    pub fn is_poll_due(&mut self) -> bool {
        match *self {}
    }

    pub fn await_next_poll(&mut self) {
        match *self {}
    }

    pub fn fault(&self) -> Option<Errno> {
        match *self {}
    }

    pub fn is_disturbed(&mut self) -> bool {
        match *self {}
    }

    pub fn last_event(&mut self, _: Trail) -> Option<Event> {
        match *self {}
    }

    pub fn follow(&mut self, _: &Path) -> Result<Trail, OutOfMemory> {
        match *self {}
    }
}

impl AsFd for Watcher {
    fn as_fd(&self) -> BorrowedFd<'_> {
        match *self {}
    }
}

impl Trail {
    pub fn has_writer(self, _: &File) -> Option<bool> {
        None
    }
}
