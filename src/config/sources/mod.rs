//! The files of a config: finding them, reading them, and knowing when to read them again.
//!
//! A load reaches the file system only through [`Files`], which notes what it was asked for.

mod drop_ins;
mod path;
mod read;
mod watch;

pub use drop_ins::{DropIn, DropIns};
pub use path::Path;
pub use read::{IS_DIRECTORY, is_missing};
pub use watch::Watcher;

use super::{Error, Result};
use crate::base::memory::try_push;
use crate::text::Format;

/// What a file is read as, which decides what it means if it has no bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A file that was asked for by its path.
    File(Format),
    /// One that a listing found. If it is empty, it masks its namesakes.
    DropIn,
}

/// A path that a load read or looked for.
struct Note {
    path: Path,
    gave_settings: bool,
}

/// A load's way to the file system.
#[derive(Default)]
pub struct Files {
    notes: Vec<Note>,
}

impl Files {
    /// All of a regular file, of a pipe that has a writer, or of `/dev/null`.
    pub fn read(&mut self, path: &Path, _role: Role) -> Result<Vec<u8>> {
        try_push(&mut self.notes, Note { path: path.try_clone()?, gave_settings: false })?;
        read::read(path)
    }

    /// All entries by their names, and among equal names from the last directory to the first; or a
    /// directory that cannot be listed, and why.
    pub fn list<'d>(&mut self, drop_ins: &'d DropIns) -> Result<Vec<DropIn>, (&'d Path, Error)> {
        drop_ins.list()
    }

    /// Notes that the file which was read from `path` had a setting, whether or not that wins.
    pub fn gave_settings(&mut self, path: &Path) {
        if let Some(note) = self.notes.iter_mut().rfind(|it| it.path.bytes() == path.bytes()) {
            note.gave_settings = true;
        }
    }
}
