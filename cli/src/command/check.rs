//! `hyks check`.

use crate::arguments::Arguments;
use crate::failure::{Failure, Place, Result};
use crate::input::Input;
use crate::settings;
use crate::warnings::Warnings;
use hyks::internal::image::{Preset, Sizes, sizes};
use std::io::{self, Write};
use std::path::Path;

/// Checks each file by itself, and goes on after one that fails.
pub fn run(given: Arguments) -> Result<()> {
    let (paths, mut errors) = (given.inputs(&["FILE"])?, Vec::new());
    for path in &paths {
        match check(path, given, paths.len() > 1) {
            Err(Failure::Error(message)) => errors.push(message),
            Err(Failure::OutputClosed) | Ok(()) => {}
            Err(other) => return Err(other),
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(Failure::Error(errors.join("\n"))) }
}

fn check(path: &Path, given: Arguments, is_one_of_many: bool) -> Result<()> {
    let (mut config, warnings) = (settings::config(given)?, Warnings::default());
    match Input::open_unless_directory(path, given.format())? {
        Some(input) if input.is_meant_as_image() => {
            let (place, image, mut out) = (input.place(), input.into_image()?, io::stdout().lock());
            image.check().map_err(|error| Failure::at(place, error))?;
            let heading = if is_one_of_many { format!("{place}:\n") } else { String::new() };
            let printed =
                out.write_all(heading.as_bytes()).and_then(|()| report(&sizes(&image), &mut out));
            return printed.map_err(Failure::of_output);
        }
        Some(input) => settings::add(&mut config, input)?,
        None => settings::add_all(&mut config, &[path], given.format(), &warnings)?,
    }
    settings::load(config, &warnings)?;
    match warnings.has_any() && given.flag("deny-warnings") {
        true => Err(Failure::at(Place::of(path), "has warnings, and --deny-warnings is given")),
        false => Ok(()),
    }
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
