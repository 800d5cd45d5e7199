//! Safe forms of the system calls that `std` lacks, or in which it would abort if memory were short.
//! Most are `rustix`'s, which allocates nothing for a path that is a C string.
#![allow(unsafe_code)]

use core::ffi::{CStr, c_int};
use core::fmt;
use core::ptr::NonNull;
#[cfg(not(target_os = "linux"))]
use libc::readdir;
#[cfg(target_os = "linux")]
use libc::readdir64 as readdir;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{CWD, Mode, OFlags, openat, readlinkat_raw};
use std::fs::File;
use std::io::{self};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

/// The most bytes in a path, with its NUL.
pub const PATH_MAX: usize = libc::PATH_MAX as usize;

/// The `errno` of a call that failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Errno(pub c_int);

/// The result of a system call.
pub type Result<T> = core::result::Result<T, Errno>;

impl Errno {
    /// The thread's `errno`.
    pub fn last() -> Self {
        io::Error::last_os_error().into()
    }

    /// Makes this the thread's `errno`.
    pub fn set(self) {
        errno::set_errno(errno::Errno(self.0));
    }
}

impl From<io::Error> for Errno {
    fn from(error: io::Error) -> Self {
        Errno(error.raw_os_error().unwrap_or(libc::EIO))
    }
}

impl fmt::Display for Errno {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = [0_u8; 128];
        // SAFETY: `text` has that much room.
        unsafe { libc::strerror_r(self.0, text.as_mut_ptr().cast(), text.len()) };
        match CStr::from_bytes_until_nul(&text).map(CStr::to_str) {
            Ok(Ok(text)) if !text.is_empty() => f.write_str(text),
            _ => write!(f, "system error {}", self.0),
        }
    }
}

/// Makes a system call, again if a signal interrupts it.
pub fn call<T>(call: impl FnMut() -> rustix::io::Result<T>) -> Result<T> {
    rustix::io::retry_on_intr(call).map_err(|error| Errno(error.raw_os_error()))
}

/// Opens `path`, relative to `directory`. The file is not inherited by programs that the host starts,
/// and a pipe or a device is not waited for.
pub fn open_at(directory: impl AsFd, path: &CStr, flags: OFlags, mode: u32) -> Result<File> {
    let flags = flags | OFlags::CLOEXEC | OFlags::NOCTTY;
    #[cfg(target_os = "linux")]
    let flags = flags | OFlags::LARGEFILE;
    let mode = Mode::from_raw_mode(mode as _);
    let open = |flags| call(|| openat(&directory, path, flags, mode)).map(File::from);
    match open(flags | OFlags::NONBLOCK) {
        // Another process has a lease on the file, and now has to give it up.
        Err(Errno(libc::EWOULDBLOCK)) => open(flags),
        other => other,
    }
}

/// [`open_at`] the working directory, for reading.
pub fn open(path: &CStr) -> Result<File> {
    open_at(CWD, path, OFlags::RDONLY, 0)
}

/// Waits until `file` has something to read, or has ended.
pub fn wait_for_input(file: impl AsFd) -> Result<()> {
    call(|| poll(&mut [PollFd::new(&file, PollFlags::IN)], None)).map(drop)
}

/// The same for at most `timeout`. Returns whether it has come to that.
pub fn wait_for_input_within(file: impl AsFd, timeout: Duration) -> Result<bool> {
    // Some systems count the time in milliseconds, and in 32 bits.
    const LONGEST: Duration = Duration::from_secs(24 * 60 * 60);
    let start = Instant::now();
    let left = || timeout.saturating_sub(start.elapsed());
    loop {
        let ready = call(|| {
            let time = Timespec::try_from(left().min(LONGEST)).ok();
            poll(&mut [PollFd::new(&file, PollFlags::IN)], time.as_ref())
        })?;
        if ready > 0 || left().is_zero() {
            return Ok(ready > 0);
        }
    }
}

/// Whether `file`, which is a character device, is the one that `/dev/null` names.
pub fn is_null_device(file: &File) -> Result<bool> {
    #[cfg(not(portable))]
    let null = libc::makedev(1, 3);
    #[cfg(portable)]
    let null = call(|| rustix::fs::stat(c"/dev/null"))?.st_rdev;
    Ok(call(|| rustix::fs::fstat(file))?.st_rdev == null)
}

/// The working directory, in `buffer`.
pub fn working_directory(buffer: &mut [u8]) -> Result<&CStr> {
    // SAFETY: `buffer` has that much room.
    if unsafe { libc::getcwd(buffer.as_mut_ptr().cast(), buffer.len()) }.is_null() {
        return Err(Errno::last());
    }
    CStr::from_bytes_until_nul(buffer).map_err(|_| Errno(libc::ERANGE))
}

/// Puts the target of the symbolic link at `path` into `buffer`, and returns its length.
#[cfg_attr(portable, allow(dead_code, reason = "only the watcher needs it"))]
pub fn read_link(path: &CStr, buffer: &mut [u8]) -> Result<usize> {
    let len = call(|| readlinkat_raw(CWD, path, &mut *buffer))?;
    if len < buffer.len() { Ok(len) } else { Err(Errno(libc::ENAMETOOLONG)) }
}

/// Whether `name` fits `pattern`, which has the wildcards of `glob(7)`.
pub fn fits_pattern(name: &CStr, pattern: &CStr) -> Result<bool> {
    // SAFETY: both are C strings.
    match unsafe { libc::fnmatch(pattern.as_ptr(), name.as_ptr(), 0) } {
        0 => Ok(true),
        libc::FNM_NOMATCH => Ok(false),
        _ => Err(Errno::last()),
    }
}

/// The names in a directory.
pub struct Listing(NonNull<libc::DIR>);

impl Listing {
    /// Opens the directory at `path`.
    pub fn open(path: &CStr) -> Result<Self> {
        // SAFETY: `path` is a C string.
        NonNull::new(unsafe { libc::opendir(path.as_ptr()) }).map(Listing).ok_or_else(Errno::last)
    }

    /// The next name other than `.` and `..`, or `None` at the end.
    pub fn next_name(&mut self) -> Result<Option<&[u8]>> {
        loop {
            Errno(0).set();
            // SAFETY: the stream is open.
            let entry = unsafe { readdir(self.0.as_ptr()) };
            if entry.is_null() {
                return Some(Errno::last()).filter(|errno| errno.0 != 0).map_or(Ok(None), Err);
            }
            // SAFETY: the entry holds a C string, which lasts until the stream is used again.
            let name = unsafe { CStr::from_ptr((&raw const (*entry).d_name).cast()) }.to_bytes();
            if !matches!(name, b"." | b"..") {
                return Ok(Some(name));
            }
        }
    }
}

impl Drop for Listing {
    fn drop(&mut self) {
        // SAFETY: the stream is open, and is not used again.
        unsafe { libc::closedir(self.0.as_ptr()) };
    }
}
