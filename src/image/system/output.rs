//! Writing to a file without being killed for it.
#![allow(unsafe_code)]

use crate::image::{Error, Result};
use rustix::process::{Resource, getrlimit};
use std::fs::File;
use std::os::unix::fs::FileExt;

/// Writes `bytes` at `offset`. Past the process's limit on file sizes this fails with `EFBIG`,
/// where the system would end the host with `SIGXFSZ`.
pub fn write_at(file: &File, bytes: &[u8], offset: u64) -> Result<()> {
    let limit = getrlimit(Resource::Fsize).current;
    if limit.is_some_and(|limit| offset + bytes.len() as u64 > limit) {
        return Err(Error::System(libc::EFBIG));
    }
    Ok(file.write_all_at(bytes, offset)?)
}

/// Lets the disk start on what has been written, so that the final sync has less to wait for. That
/// sync reports any error.
#[cfg(not(portable))]
pub fn start_writeback(file: &File, range: core::ops::Range<u64>) {
    use std::os::fd::AsRawFd;
    let (start, len) = (range.start as i64, (range.end - range.start) as i64);
    // SAFETY: the call touches no memory.
    unsafe { libc::sync_file_range(file.as_raw_fd(), start, len, libc::SYNC_FILE_RANGE_WRITE) };
}

#[cfg(portable)]
pub fn start_writeback(_: &File, _: core::ops::Range<u64>) {}
