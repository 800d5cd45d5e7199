//! The verbs that read only images: `ls` and `dump`.

use crate::arguments::Arguments;
use crate::failure::{Failure, Place, Result, visible};
use crate::{input, keys, names};
use hyks::Image;
use std::ffi::OsString;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

pub fn list(given: Arguments) -> Result<()> {
    let (root, (image, place), mut out) = (prefix(given)?, open(given)?, output());
    let failure = |error| Failure::at(place, error);
    for entry in image.below(root).map_err(failure)? {
        let name = visible(entry.map_err(failure)?.name().as_bytes());
        writeln!(out, "{name}").map_err(Failure::of_output)?;
    }
    out.flush().map_err(Failure::of_output)
}

pub fn dump(given: Arguments) -> Result<()> {
    let (root, (image, place), mut out) = (prefix(given)?, open(given)?, output());
    keys::for_each_in_image(&image, place.0, &root, |item| {
        item.write(&mut out).map_err(Failure::of_output)
    })?;
    out.flush().map_err(Failure::of_output)
}

fn open(given: Arguments<'_>) -> Result<(Image, Place<'_>)> {
    let path = given.required::<PathBuf>("IMAGE");
    Ok((input::open_image(path)?, Place::of(path)))
}

fn prefix(given: Arguments) -> Result<OsString> {
    names::of_argument(given.required::<OsString>("PREFIX"))
}

fn output() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(64 << 10, io::stdout().lock())
}
