//! The descriptor that a program polls: an epoll set that holds a timer, and whatever is added.
//!
//! A child of `fork` would share both with its parent, and whichever loaded first would silence the
//! other. The child may poll before it calls us again, so a fork handler puts a new set and a new
//! timer under the same numbers. That timer expires at once, and the load which follows does the rest.
#![allow(unsafe_code)]

use crate::base::system::{self, Errno, call};
use rustix::event::epoll::{self, EventData, EventFlags};
use rustix::io::{DupFlags, dup3};
use rustix::time::{self, Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec};
use std::mem::ManuallyDrop;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::process;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, AtomicUsize};
use std::time::Duration;

/// The most alarms in a process.
const MAX_ALARMS: usize = 4096;

/// What the fork handler knows of an alarm. It can take no lock, since another thread may have held it.
struct Entry {
    /// The process that has made the descriptors, or 0 if the entry is free.
    process: AtomicU32,
    epoll: AtomicI32,
    timer: AtomicI32,
}

static ENTRIES: [Entry; MAX_ALARMS] = [const {
    Entry { process: AtomicU32::new(0), epoll: AtomicI32::new(0), timer: AtomicI32::new(0) }
}; MAX_ALARMS];
/// No entry from here on has ever been used.
static ENTRIES_END: AtomicUsize = AtomicUsize::new(0);
static HAS_HANDLER: AtomicBool = AtomicBool::new(false);

pub struct Alarm {
    descriptors: Descriptors,
    entry: &'static Entry,
    /// The process that has last used it.
    user: u32,
}

impl Alarm {
    pub fn new() -> Result<Self, Errno> {
        // Two threads may both register the handler, which then finds nothing left to do.
        if !HAS_HANDLER.load(SeqCst) {
            // SAFETY: the handler makes only system calls, as one in a child of threads must.
            match unsafe { libc::pthread_atfork(None, None, Some(renew_all)) } {
                0 => HAS_HANDLER.store(true, SeqCst),
                error => return Err(Errno(error)),
            }
        }
        let (descriptors, user) = (Descriptors::new()?, process::id());
        let take = |entry: &Entry| entry.process.compare_exchange(0, user, SeqCst, SeqCst).is_ok();
        let at = ENTRIES.iter().position(take).ok_or(Errno(libc::EMFILE))?;
        let entry = &ENTRIES[at];
        entry.epoll.store(descriptors.epoll.as_raw_fd(), SeqCst);
        entry.timer.store(descriptors.timer.as_raw_fd(), SeqCst);
        ENTRIES_END.fetch_max(at + 1, SeqCst);
        Ok(Alarm { descriptors, entry, user })
    }

    /// Whether this is the first use in a child of `fork`. The set then holds only its timer.
    pub fn claim(&mut self) -> Result<bool, Errno> {
        // The handler may have failed, and `_Fork` and `clone` do not run it.
        self.descriptors.make_own(self.entry)?;
        let user = self.entry.process.load(SeqCst);
        Ok(std::mem::replace(&mut self.user, user) != user)
    }

    /// Makes the set readable whenever `source` is.
    pub fn add(&self, source: BorrowedFd) -> Result<(), Errno> {
        self.descriptors.add(source)
    }

    /// Has the timer expire after `delay`, or never. Until then it is not readable.
    pub fn set(&self, delay: Option<Duration>) {
        if self.descriptors.set(delay).is_ok() && delay == Some(Duration::ZERO) {
            // Even that takes an interrupt, and the program may poll without waiting.
            _ = system::wait_for_input(&self.descriptors.timer);
        }
    }

    pub fn has_expired(&self) -> bool {
        rustix::io::read(&self.descriptors.timer, &mut [0; 8]).is_ok()
    }
}

impl AsFd for Alarm {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.descriptors.epoll.as_fd()
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        self.entry.process.store(0, SeqCst);
    }
}

struct Descriptors {
    epoll: OwnedFd,
    timer: OwnedFd,
}

impl Descriptors {
    fn new() -> Result<Self, Errno> {
        let descriptors = Descriptors { epoll: new_epoll()?, timer: new_timer()? };
        descriptors.add(descriptors.timer.as_fd())?;
        Ok(descriptors)
    }

    fn add(&self, source: BorrowedFd) -> Result<(), Errno> {
        call(|| epoll::add(&self.epoll, source, EventData::new_u64(0), EventFlags::IN))
    }

    fn set(&self, delay: Option<Duration>) -> Result<(), Errno> {
        // To the kernel, zero means never.
        let delay = delay.map_or(Duration::ZERO, |delay| delay.max(Duration::from_nanos(1)));
        let it_value = Timespec::try_from(delay).map_err(|_| Errno(libc::EINVAL))?;
        let setting = Itimerspec { it_interval: Timespec::default(), it_value };
        call(|| time::timerfd_settime(&self.timer, TimerfdTimerFlags::empty(), &setting)).map(drop)
    }

    /// Replaces both, if they are another process's.
    fn make_own(&mut self, entry: &Entry) -> Result<(), Errno> {
        let process = process::id();
        if entry.process.load(SeqCst) == process {
            return Ok(());
        }
        // This fails unless the one is a set that holds the other. A child may have closed them,
        // and have the numbers for files of its own by the time that it forks again.
        call(|| epoll::modify(&self.epoll, &self.timer, EventData::new_u64(0), EventFlags::IN))?;
        let (epoll, timer) = (new_epoll()?, new_timer()?);
        call(|| dup3(&epoll, &mut self.epoll, DupFlags::CLOEXEC))?;
        call(|| dup3(&timer, &mut self.timer, DupFlags::CLOEXEC))?;
        self.add(self.timer.as_fd())?;
        entry.process.store(process, SeqCst);
        self.set(Some(Duration::ZERO))
    }
}

fn new_epoll() -> Result<OwnedFd, Errno> {
    call(|| epoll::create(epoll::CreateFlags::CLOEXEC))
}

fn new_timer() -> Result<OwnedFd, Errno> {
    let flags = TimerfdFlags::CLOEXEC | TimerfdFlags::NONBLOCK;
    call(|| time::timerfd_create(TimerfdClockId::Monotonic, flags))
}

/// The fork handler.
extern "C" fn renew_all() {
    let errno = Errno::last();
    let entries = ENTRIES.iter().take(ENTRIES_END.load(SeqCst));
    for entry in entries.filter(|entry| entry.process.load(SeqCst) != 0) {
        // SAFETY: they are never closed from here, no other thread runs, and `make_own` checks that
        // they are an alarm's before it touches them.
        let [epoll, timer] =
            [&entry.epoll, &entry.timer].map(|it| unsafe { OwnedFd::from_raw_fd(it.load(SeqCst)) });
        _ = ManuallyDrop::new(Descriptors { epoll, timer }).make_own(entry);
    }
    errno.set();
}
