//! Passing a file's permissions on to the one that replaces it.
//!
//! The owner comes last. A process with `CAP_CHOWN` but not `CAP_FOWNER` can neither change nor link
//! a file that it has given away.

use super::attributes;
use crate::image::Result;
use std::fs::{File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

/// The user who is still to get a file.
pub struct Owner {
    wanted: u32,
    present: u32,
    /// The whole mode. A change of owner clears the set-ID bits.
    mode: u32,
}

/// Gives `new` the mode and the access control list of `old`, and its group and other extended
/// attributes as far as the process may. A group that is not the old one gets no more rights than
/// everybody had. Returns the owner of `old`, if that is another.
pub fn copy(old: &File, new: &File) -> Result<Option<Owner>> {
    let (wanted, present) = (old.metadata()?, new.metadata()?);
    let mut mode = wanted.mode() & 0o7777;
    if wanted.gid() != present.gid() && fchown(new, None, Some(wanted.gid())).is_err() {
        mode &= !(libc::S_ISGID | libc::S_IRWXG) | (mode & libc::S_IRWXO) << 3;
    }
    attributes::copy(old, new)?;
    let owner = Some(Owner { wanted: wanted.uid(), present: present.uid(), mode })
        .filter(|owner| owner.wanted != owner.present);
    set_mode(new, if owner.is_some() { mode & !libc::S_ISUID } else { mode })?;
    Ok(owner)
}

impl Owner {
    /// Gives `file` away if the process may, and calls `publish`. If that fails it takes the file
    /// back, since in a sticky directory only the owner can remove it.
    pub fn give(self, file: &File, publish: impl FnOnce() -> Result<()>) -> Result<()> {
        if fchown(file, Some(self.wanted), None).is_err() {
            return publish();
        }
        _ = set_mode(file, self.mode);
        let outcome = file.sync_all().map_err(Into::into).and_then(|()| publish());
        outcome.inspect_err(|_| _ = fchown(file, Some(self.present), None))
    }
}

fn set_mode(file: &File, mode: u32) -> Result<()> {
    // Some file systems have one mode for all files, and refuse to set any.
    if file.metadata()?.mode() & 0o7777 != mode {
        file.set_permissions(Permissions::from_mode(mode))?;
    }
    Ok(())
}
