//! `hyks diff`.

use crate::arguments::Arguments;
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::keys::{self, Item, Keys};
use crate::warnings::Warnings;
use crate::{names, settings};
use hyks::internal::image::OwnedRecord;
use std::io::{self, BufWriter, Write};

pub fn run(given: Arguments) -> Result<()> {
    let (paths, warnings) = (given.inputs(&["A", "B"])?, Warnings::default());
    let (old, new) =
        (Input::open(paths[0], given.format())?, Input::open(paths[1], given.format())?);
    let are_keys = old.has_keys() && new.has_keys();
    let read = |input| match are_keys {
        true => keys::read(input, b"/", &warnings),
        false => read_settings(input, given, &warnings),
    };
    let (old, new) = (read(old)?, read(new)?);

    let mut changes = Vec::new();
    for (sign, own, other) in [(b'-', &old, &new), (b'+', &new, &old)] {
        let differs = |&(name, record): &(&Vec<u8>, _)| other.get(name) != Some(record);
        changes.extend(own.iter().filter(differs).map(|(_, record)| (sign, record)));
    }
    // The sort is stable, so what a name was comes before what it is.
    changes.sort_by(|a, b| a.1.compare(b.1));
    match print(&changes).map_err(Failure::of_output) {
        _ if changes.is_empty() => Ok(()),
        Ok(()) | Err(Failure::OutputClosed) => Err(Failure::Different),
        error => error,
    }
}

/// What `show` prints of `input`, as Keys. However a file divides a name, it is the same setting.
fn read_settings(input: Input, given: Arguments, warnings: &Warnings) -> Result<Keys> {
    let (mut config, mut keys) = (settings::config(given)?, Keys::new());
    settings::add(&mut config, input)?;
    let snapshot = settings::load(config, warnings)?;
    let mut add =
        |name: &[u8], node| Item::of_setting(name, node).add_to(&mut keys, b"/").map(drop);
    names::for_each_setting(
        snapshot.root(),
        &mut b"/".to_vec(),
        Some(given.separator()),
        &mut add,
    )?;
    Ok(keys)
}

/// Prints each Key as `dump` would, with its sign before each line.
fn print(changes: &[(u8, &OwnedRecord)]) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    for &(sign, record) in changes {
        let mut text = Vec::new();
        keys::with_item(record, |item| item.write(&mut text))?;
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            out.write_all(&[sign])?;
            out.write_all(line)?;
        }
    }
    out.flush()
}
