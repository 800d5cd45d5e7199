//! `hyks diff`.

use crate::failure::Failure;
use crate::input::{self, Input, Reading};
use crate::layers::{self, Layer};
use crate::warnings::Warnings;
use hyks::internal::text::hyks::write_entry;
use indicatif::ProgressBar;
use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

pub fn run(paths: &[PathBuf; 2], reading: &Reading) -> Result<(), Failure> {
    input::check_paths(paths)?;
    let (bar, warnings) = (ProgressBar::hidden(), Warnings::new());
    let read = |path| layers::read(&Input::open(path, reading.format)?, reading, &bar, &warnings);
    let (old, new) = (read(&paths[0])?, read(&paths[1])?);
    if old == new {
        return Ok(());
    }
    match print(&old, &new).map_err(Failure::of_output) {
        Ok(()) | Err(Failure::OutputClosed) => Err(Failure::Different),
        error => error,
    }
}

/// Prints each Key that differs as `dump` would, with `-` or `+` before each line.
fn print(old: &Layer, new: &Layer) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    for name in BTreeSet::from_iter(old.keys().chain(new.keys())) {
        let (before, after) = (old.get(name), new.get(name));
        for (sign, key) in [(b"-", before), (b"+", after)] {
            let Some(key) = key.filter(|_| before != after) else { continue };
            let mut text = Vec::new();
            key.lend(|value, meta| write_entry(&mut text, &name.text(), value, meta))?;
            for line in text.split_inclusive(|&byte| byte == b'\n') {
                out.write_all(sign)?;
                out.write_all(line)?;
            }
        }
    }
    out.flush()
}
