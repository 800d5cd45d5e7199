//! Where the UAPI Configuration Files Specification looks for a program's file and its drop-ins.

use super::{DropIns, Path, path::suffix};
use crate::base::environment;
use crate::base::memory::{OutOfMemory, try_concat, try_push};
use crate::config::{Error, Result};

/// The vendor's first, and the administrator's last.
const DIRECTORIES: [&[u8]; 4] = [b"/usr/lib", b"/usr/local/lib", b"/run", b"/etc"];

/// The places of one file.
pub struct Standard {
    /// Each replaces those before it.
    pub candidates: Vec<Path>,
    pub drop_ins: DropIns,
}

impl Standard {
    /// Those of `name` in the system below `root`, and then the user's if `has_user`.
    pub fn new(root: &[u8], name: &[u8], has_user: bool) -> Result<Self> {
        if matches!(name, [] | [b'/', ..] | [.., b'/']) {
            return Err(Error::Argument("expected a relative name, such as app/app.conf"));
        }
        let (mut candidates, mut directories) = (Vec::new(), Vec::new());
        let mut add = |start: &[u8], directory: &[u8]| {
            let start = start.strip_suffix(b"/").unwrap_or(start);
            let path = try_concat(&[start, directory, b"/", name])?;
            try_push(&mut candidates, Path::absolute(&path)?)?;
            Ok::<_, Error>(try_push(&mut directories, try_concat(&[&path, b".d"])?)?)
        };
        DIRECTORIES.into_iter().try_for_each(|directory| add(root, directory))?;
        if has_user && let Some(directory) = user_directory() {
            add(&directory?, b"")?;
        }
        Ok(Standard { candidates, drop_ins: DropIns::new(directories, suffix(name))? })
    }

    /// The candidate in `/etc`.
    pub fn usual(&self) -> &Path {
        &self.candidates[DIRECTORIES.len() - 1]
    }
}

/// That of the XDG Base Directory Specification, which ignores a relative path.
fn user_directory() -> Option<Result<Vec<u8>, OutOfMemory>> {
    let below = |variable, rest: &[u8]| {
        environment::read(variable, |it| it.starts_with(b"/").then(|| try_concat(&[it, rest])))
    };
    below(c"XDG_CONFIG_HOME", b"").or_else(|| below(c"HOME", b"/.config"))
}
