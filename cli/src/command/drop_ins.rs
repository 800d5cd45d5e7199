//! The files of directories, as drop-ins.

use crate::failure::{Failure, Place, Result};
use hyks::Format;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// The files of `directories` in the order of their names. Of equal names only the last counts.
///
/// A program knows the suffix of its drop-ins. Here any name counts that tells a format or has no suffix, so that
/// `a.conf.dpkg-old` does not. If there is none, and a format is `asked` for, other suffixes count too.
pub fn list(directories: &[&Path], asked: Option<Format>) -> Result<Vec<PathBuf>> {
    let mut all = BTreeMap::new();
    for directory in directories {
        let failure = |error| Failure::at(Place::of(directory), error);
        for entry in directory.read_dir().map_err(failure)? {
            let entry = entry.map_err(failure)?;
            if !is_set_aside(&entry.file_name()) && !entry.path().is_dir() {
                all.insert(entry.file_name(), entry.path());
            }
        }
    }
    let is_usual = |path: &PathBuf| path.extension().is_none() || Format::of_path(path).is_some();
    let takes_any = asked.is_some() && !all.values().any(is_usual);
    Ok(all.into_values().filter(|path| takes_any || is_usual(path)).collect())
}

fn is_set_aside(name: &OsStr) -> bool {
    matches!(name.as_bytes(), [b'.', ..] | [.., b'~']) || name.as_bytes().starts_with(b"README")
}

/// The format of the drop-in `path`, if its directory tells one, as `cron.service.d` does.
pub fn format(path: &Path) -> Option<Format> {
    let unit = path.parent()?.file_stem()?;
    Format::of_path(unit).filter(|&format| format == Format::Systemd)
}
