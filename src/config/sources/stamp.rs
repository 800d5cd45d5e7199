//! Telling that a file has changed, without reading it.

use super::Path;
use crate::base::system::{Errno, call};
use rustix::fs::{self, FileType, Stat};
use std::fs::File;
use std::time::{Duration, SystemTime};

/// The coarsest step of a file system's clock, which is FAT's.
const CLOCK_STEP: Duration = Duration::from_secs(2);

/// Which file it is, by whatever path: its device and its inode.
pub type Identity = (u64, u64);

#[derive(Clone, Copy, PartialEq)]
pub struct Stamp {
    pub kind: FileType,
    device: u64,
    inode: u64,
    /// These two are zero for a pipe or a device, whose times move with their use.
    pub size: u64,
    /// The last change to the contents or the attributes, since 1970. No program can set it.
    changed: Duration,
}

impl Stamp {
    pub fn of_path(path: &Path) -> Result<Self, Errno> {
        call(|| fs::stat(path.as_c_str())).map(Stamp::new)
    }

    pub fn of_file(file: &File) -> Result<Self, Errno> {
        call(|| fs::fstat(file)).map(Stamp::new)
    }

    #[allow(clippy::unnecessary_cast, reason = "the types differ between systems")]
    fn new(status: Stat) -> Self {
        let kind = FileType::from_raw_mode(status.st_mode);
        let changed = Duration::new(status.st_ctime.max(0) as u64, status.st_ctime_nsec as u32);
        let has_contents = kind.is_file() || kind.is_dir();
        let (size, changed) =
            if has_contents { (status.st_size as u64, changed) } else { Default::default() };
        Stamp { kind, device: status.st_dev as u64, inode: status.st_ino as u64, size, changed }
    }

    pub fn identity(&self) -> Identity {
        (self.device, self.inode)
    }

    /// Whether a further change could still leave the stamp as it is.
    pub fn is_recent(&self) -> bool {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        now.saturating_sub(self.changed) < CLOCK_STEP
    }
}
