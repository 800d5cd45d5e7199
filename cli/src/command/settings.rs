//! Reading files as a program does, through the library's `Config`.

use crate::failure::{Failure, Place};
use crate::input::Input;
use crate::warnings::{Kind, Warnings};
use hyks::internal::config::{Config, Flags, Snapshot};
use indicatif::ProgressBar;

/// A config with no layers.
pub fn config(separator: u8, warnings: &Warnings) -> Result<Config, Failure> {
    let mut config = Config::new(separator).map_err(|error| Failure::Error(error.to_string()))?;
    let warnings = warnings.clone();
    config.set_listener(Box::new(move |source, line, warning, message| {
        let kind = warning.map_or(Kind::Repeat, Kind::Line);
        warnings.warn(kind, Place(source, line.into()), message);
    }));
    Ok(config)
}

pub fn add(config: &mut Config, input: &Input, bar: &ProgressBar) -> Result<(), Failure> {
    let added =
        config.add_text(&input.label, &input.read_all(bar)?, Some(input.format), Flags::default());
    added.map_err(|error| Failure::at(input.place(), error))
}

pub fn load(config: &mut Config) -> Result<Snapshot, Failure> {
    let snapshot = config.load().ok().and_then(|_| config.current().get());
    snapshot.ok_or_else(|| Failure::Error(config.message().to_string_lossy().into_owned()))
}
