//! Asking the kernel about a file system, and about a file's writers.
#![allow(unsafe_code)]

use crate::base::system::{Errno, call};
use std::ffi::{CStr, c_int};
use std::fs::File;
use std::os::fd::AsRawFd;

/// The file systems that another machine or a program may change unknown to this kernel, by their
/// numbers in `statfs(2)`.
const REMOTE: [u32; 14] = [
    0x0000_517b, // SMB
    0x0000_6969, // NFS
    0x00c3_6400, // Ceph
    0x0102_1997, // 9P
    0x0116_1970, // GFS2
    0x0bd0_0bd0, // Lustre
    0x5346_414f, // OpenAFS
    0x6573_5546, // FUSE, and so virtiofs and sshfs
    0x6b41_4653, // AFS
    0x7375_7245, // Coda
    0x7461_636f, // OCFS2
    0x786f_4256, // VirtualBox's shared folders
    0xfe53_4d42, // SMB2
    0xff53_4d42, // CIFS
];

#[allow(clippy::unnecessary_cast, reason = "the type differs between systems")]
pub fn is_remote(path: &CStr) -> bool {
    call(|| rustix::fs::statfs(path)).is_ok_and(|system| REMOTE.contains(&(system.f_type as u32)))
}

/// Whether anyone has `file` open for writing. The kernel refuses a read lease just then, but grants
/// leases only to the file's owner and to root: others get `None`.
pub fn has_writer(file: &File) -> Option<bool> {
    const F_SETSIG: c_int = 10;
    // SAFETY: each of the commands below takes a number.
    let control =
        |command, number: c_int| match unsafe { libc::fcntl(file.as_raw_fd(), command, number) } {
            -1 => Err(Errno::last()),
            _ => Ok(()),
        };
    // A writer that comes between the next calls and the last has a signal sent to us. SIGIO would
    // end the process, while SIGURG is ignored by default.
    control(F_SETSIG, libc::SIGURG).ok()?;
    match control(libc::F_SETLEASE, libc::F_RDLCK) {
        Ok(()) => control(libc::F_SETLEASE, libc::F_UNLCK).ok().map(|()| false),
        Err(errno) => (errno.0 == libc::EAGAIN).then_some(true),
    }
}
