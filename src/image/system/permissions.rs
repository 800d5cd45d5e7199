//! Passing a file's permissions on to the one that replaces it, or that is made from it.
//!
//! The owner comes last. A process with `CAP_CHOWN` but not `CAP_FOWNER` can neither change nor link
//! a file that it has given away.

use crate::image::Result;
use std::fs::{File, Metadata, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

/// Who may read all of some files, besides their owners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readers {
    /// Everybody.
    All,
    /// The members of this group.
    Group(u32),
    /// Nobody.
    None,
}

impl Readers {
    /// Those of them who may also read `file`.
    pub fn and_of(self, file: &Metadata) -> Readers {
        match (self, file.mode() & 0o044) {
            (_, 0o044) => self,
            (Readers::All, 0o040) => Readers::Group(file.gid()),
            (Readers::Group(group), 0o040) if group == file.gid() => self,
            _ => Readers::None,
        }
    }

    /// The mode to create a file for them with.
    pub(super) fn mode(self) -> u32 {
        match self {
            Readers::All => 0o666,
            Readers::Group(_) => 0o640,
            Readers::None => 0o600,
        }
    }

    /// Takes away the rights of the group of a `new` file, if that is not theirs.
    pub(super) fn check_group(self, new: &File) -> Result<()> {
        let Readers::Group(group) = self else { return Ok(()) };
        let status = new.metadata()?;
        if status.gid() == group { Ok(()) } else { set_mode(new, status.mode() & 0o700) }
    }
}

/// The user who is still to get a file.
pub struct Owner {
    wanted: u32,
    present: u32,
    /// The whole mode. A change of owner clears the set-ID bits.
    mode: u32,
}

/// Gives `new` the mode and the access control list of `old`, and its group and other extended
/// attributes as far as the process may. A group that is not the old one gets no more rights than
/// everybody had. Returns the owner of `old`, if that is another. Only on Linux are the list and the
/// attributes passed on.
pub fn copy(old: &File, new: &File) -> Result<Option<Owner>> {
    let (wanted, present) = (old.metadata()?, new.metadata()?);
    let mut mode = wanted.mode() & 0o7777;
    if wanted.gid() != present.gid() && fchown(new, None, Some(wanted.gid())).is_err() {
        mode &= !(SET_GROUP_ID | 0o070) | (mode & 0o007) << 3;
    }
    #[cfg(not(portable))]
    super::attributes::copy(old, new)?;
    let owner = Some(Owner { wanted: wanted.uid(), present: present.uid(), mode })
        .filter(|owner| owner.wanted != owner.present);
    set_mode(new, if owner.is_some() { mode & !SET_USER_ID } else { mode })?;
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
