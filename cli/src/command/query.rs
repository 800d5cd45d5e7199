//! The verbs that read an image: `get`, `ls`, `dump` and `check`.

use crate::arguments::Arguments;
use crate::failure::{Failure, Place, Result, visible};
use crate::{input, keys, names};
use hyks::Image;
use hyks::internal::image::{Preset, Sizes, sizes};
use std::ffi::OsString;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

pub fn get(given: Arguments) -> Result<()> {
    let (name, (image, place)) = (name(given, "NAME")?, open(given)?);
    let entry = image.get(name).map_err(|it| Failure::at(place, it))?.ok_or(Failure::Absent)?;
    let end: &[u8] = if entry.is_binary() { b"" } else { b"\n" };
    let mut out = output();
    let printed =
        [entry.value().unwrap_or_default(), end].iter().try_for_each(|it| out.write_all(it));
    printed.and_then(|()| out.flush()).map_err(Failure::of_output)
}

pub fn list(given: Arguments) -> Result<()> {
    let (root, (image, place), mut out) = (name(given, "PREFIX")?, open(given)?, output());
    let failure = |error| Failure::at(place, error);
    for entry in image.below(root).map_err(failure)? {
        let name = visible(entry.map_err(failure)?.name().as_bytes());
        writeln!(out, "{name}").map_err(Failure::of_output)?;
    }
    out.flush().map_err(Failure::of_output)
}

pub fn dump(given: Arguments) -> Result<()> {
    let (root, (image, place), mut out) = (name(given, "PREFIX")?, open(given)?, output());
    keys::for_each_in_image(&image, place.0, &root, |item| {
        item.write(&mut out).map_err(Failure::of_output)
    })?;
    out.flush().map_err(Failure::of_output)
}

pub fn check(given: Arguments) -> Result<()> {
    let (image, place) = open(given)?;
    image.check().map_err(|error| Failure::at(place, error))?;
    report(&sizes(&image), &mut output()).map_err(Failure::of_output)
}

fn open(given: Arguments<'_>) -> Result<(Image, Place<'_>)> {
    let path = given.required::<PathBuf>("IMAGE");
    Ok((input::open_image(path)?, Place::of(path)))
}

fn name(given: Arguments, id: &str) -> Result<OsString> {
    names::of_argument(given.required::<OsString>(id))
}

fn output() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(64 << 10, io::stdout().lock())
}

fn report(sizes: &Sizes, out: &mut impl Write) -> io::Result<()> {
    let preset = match sizes.preset {
        Preset::Compact => "compact",
        Preset::Fast => "fast",
    };
    writeln!(out, "checksums  ok\nversion    {}", sizes.version)?;
    writeln!(out, "preset     {preset}\nkeys       {}", sizes.keys)?;
    let width = sizes.file.to_string().len();
    for (part, bytes, unit) in [
        ("file", sizes.file, Some((1.0, "bytes"))),
        ("header", sizes.header, None),
        ("records", sizes.records, Some((1.0, "bytes"))),
        ("order", sizes.order, Some((1.0, "bytes"))),
        ("slots", sizes.slots, Some((1.0, "bytes"))),
        ("function", sizes.function, Some((8.0, "bits"))),
    ] {
        write!(out, "{part:10} {bytes:width$} bytes")?;
        if let Some((factor, unit)) = unit.filter(|_| sizes.keys > 0) {
            write!(out, " {:8.2} {unit} per key", factor * bytes as f64 / sizes.keys as f64)?;
        }
        writeln!(out)?;
    }
    out.flush()
}
