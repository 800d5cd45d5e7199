//! Writing to a file without being killed for it.
#![allow(unsafe_code)]

use crate::image::{Error, Result};
use std::fs::File;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;

/// Writes `bytes` at `offset`. Past the process's limit on file sizes this fails with `EFBIG`,
/// where the system would end the host with `SIGXFSZ`.
pub fn write_at(file: &File, bytes: &[u8], offset: u64) -> Result<()> {
    let mut limit = libc::rlimit64 { rlim_cur: u64::MAX, rlim_max: u64::MAX };
    // SAFETY: the call writes only to `limit`.
    unsafe { libc::getrlimit64(libc::RLIMIT_FSIZE, &mut limit) };
    if offset + bytes.len() as u64 > limit.rlim_cur {
        return Err(Error::System(libc::EFBIG));
    }
    Ok(file.write_all_at(bytes, offset)?)
}

/// Lets the disk start on what has been written, so that the final sync has less to wait for. That
/// sync reports any error.
pub fn start_writeback(file: &File, range: core::ops::Range<u64>) {
    let (start, len) = (range.start as i64, (range.end - range.start) as i64);
    // SAFETY: the call touches no memory.
    unsafe { libc::sync_file_range(file.as_raw_fd(), start, len, libc::SYNC_FILE_RANGE_WRITE) };
}
