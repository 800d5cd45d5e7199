//! A path that is being resolved, part by part.

use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_from_fn};
use crate::base::system::{self, Errno, PATH_MAX};
use rustix::fs::{FileType, lstat};
use std::ffi::CStr;

/// The most links on one path, as in Linux.
const MAX_LINKS: usize = 40;

pub struct Walk {
    /// The parts that are done, each after a slash, and a NUL. Only the last may be a link.
    done: Vec<u8>,
    /// The parts that are to come.
    rest: Vec<u8>,
    links: usize,
}

impl Walk {
    /// Starts at the root.
    pub fn new(path: &[u8]) -> Result<Self, OutOfMemory> {
        Ok(Walk { done: try_concat(&[b"\0"])?, rest: try_concat(&[path])?, links: 0 })
    }

    /// What has been reached.
    pub fn path(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.done).ok().filter(|it| !it.is_empty()).unwrap_or(c"/")
    }

    pub fn last_part(&self) -> &[u8] {
        self.path().to_bytes().rsplit(|&byte| byte == b'/').next().unwrap_or_default()
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn is_directory(&self) -> bool {
        lstat(self.path()).is_ok_and(|status| FileType::from_raw_mode(status.st_mode).is_dir())
    }

    /// Goes on to the next part that is a name. False if there is none.
    pub fn advance(&mut self) -> Result<bool, OutOfMemory> {
        while !self.is_done() {
            let len = memchr::memchr(b'/', &self.rest).unwrap_or(self.rest.len());
            let is_name = !matches!(&self.rest[..len], b"" | b"." | b"..");
            if is_name {
                self.done.pop();
                let pieces = [b"/", &self.rest[..len], b"\0"];
                pieces.iter().try_for_each(|piece| try_extend(&mut self.done, piece))?;
            } else if &self.rest[..len] == b".." {
                self.cut(self.last_slash());
            }
            self.rest.drain(..self.rest.len().min(len + 1));
            if is_name {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// If the last part is a link, takes it back and goes on with its target.
    pub fn follow_link(&mut self) -> Result<bool, Errno> {
        let no_memory = |OutOfMemory| Errno(libc::ENOMEM);
        let mut buffer = try_from_fn(PATH_MAX, |_| 0).map_err(no_memory)?;
        let target = match system::read_link(self.path(), &mut buffer) {
            Err(Errno(libc::EINVAL | libc::EACCES | libc::ENOENT | libc::ENOTDIR)) => {
                return Ok(false);
            }
            len => &buffer[..len?],
        };
        self.links += 1;
        if self.links > MAX_LINKS {
            return Err(Errno(libc::ELOOP));
        }
        self.rest = try_concat(&[target, b"/", &self.rest]).map_err(no_memory)?;
        self.cut(if target.starts_with(b"/") { 0 } else { self.last_slash() });
        Ok(true)
    }

    /// Steps back to the directory for as long as `work` takes. The root is its own parent.
    pub fn with_parent<T>(&mut self, work: impl FnOnce(&mut Walk) -> T) -> T {
        let slash = self.last_slash();
        let byte = std::mem::take(&mut self.done[slash]);
        let result = work(self);
        self.done[slash] = byte;
        result
    }

    fn last_slash(&self) -> usize {
        memchr::memrchr(b'/', self.path().to_bytes()).unwrap_or(0)
    }

    fn cut(&mut self, len: usize) {
        self.done.truncate(len + 1);
        self.done[len] = 0;
    }
}
