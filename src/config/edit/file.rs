//! An edit of one file by itself, and the messages about a file that cannot be replaced.

use super::{Dialect, Editor, refuse};
use crate::base::system::Errno;
use crate::config::report::{Place, Report};
use crate::config::sources::{Draft, OVERTAKEN};
use crate::config::{Error, Result};
use crate::image::Readers;
use crate::text::Format;

/// Gives `name` a `value` in the file `path`, or removes it. No other file is read, and no variable, so it
/// works for a file that only its own program can load. An error is explained in `report`.
pub fn edit_file(
    path: &[u8],
    (format, separator): (Format, u8),
    (name, value): (&[u8], Option<&[u8]>),
    report: &mut Report,
) -> Result<()> {
    let mut edit = || {
        let (mut draft, old) = Draft::of(path)?;
        let mut editor = Editor::new(path, old, Dialect::new(path, format, separator), report)?;
        editor.change(name, value, false).map_err(|cause| refuse(report, path, name, cause))?;
        draft.bytes = editor.bytes;
        if editor.is_changed { draft.commit(Readers::All) } else { Ok(()) }
    };
    let outcome = edit();
    finish(report, path, outcome)
}

/// Completes `report`, which may not have the error of `outcome` yet.
pub(super) fn finish<T>(report: &mut Report, path: &[u8], outcome: Result<T>) -> Result<T> {
    if let Err(error) = outcome
        && (report.status().is_ok() || error == Error::OutOfMemory)
    {
        let reason: &dyn std::fmt::Display = match error {
            OVERTAKEN => &"another program has changed the file meanwhile; try again",
            Error::System(Errno(libc::EAGAIN)) => {
                &"another program is at work on the files; try again"
            }
            _ => &error,
        };
        report.error(error, Place(path, 0), format_args!("{reason}"));
    }
    report.finish().and(outcome)
}
