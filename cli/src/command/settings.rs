//! Inputs as the layers of a `Config`, which is how a program reads them.

use crate::arguments::Arguments;
use crate::drop_ins;
use crate::failure::{Failure, Place, Result};
use crate::input::{Input, is_directory};
use crate::warnings::Warnings;
use hyks::internal::config::{compare, parts};
use hyks::{Config, Format, Kind, Node, Snapshot};
use std::ffi::OsString;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// A config with no layers, which reads files as the options say.
pub fn config(given: Arguments) -> Result<Config> {
    let mut config = Config::new(given.separator())?;
    config.expand(given.flag("expand"));
    for name in given.all::<OsString>("include") {
        config.include(name).map_err(|error| Failure::at("--include", error))?;
    }
    Ok(config)
}

pub fn add(config: &mut Config, input: Input) -> Result<()> {
    let (label, format) = (input.label, input.format);
    Ok(config.add_text(label, input.into_bytes()?, Some(format))?)
}

/// Adds files and directories. Directories that follow one another are one set of drop-ins.
pub fn add_all(
    config: &mut Config,
    paths: &[&Path],
    asked: Option<Format>,
    warnings: &Warnings,
) -> Result<()> {
    for run in paths.chunk_by(|a, b| is_directory(a) && is_directory(b)) {
        if !is_directory(run[0]) {
            add(config, Input::open(run[0], asked)?)?;
            continue;
        }
        for path in drop_ins::list(run, asked)? {
            match path.metadata() {
                Ok(status) if status.len() == 0 => {}
                Ok(_) => add(config, Input::open(&path, asked.or(drop_ins::format(&path)))?)?,
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    warnings.print(format_args!("{}: warning: skipped: {error}", Place::of(&path)));
                }
                Err(error) => return Err(Failure::at(Place::of(&path), error)),
            }
        }
    }
    Ok(())
}

pub fn load(mut config: Config, warnings: &Warnings) -> Result<Snapshot> {
    let loaded = config.load();
    config.warnings().for_each(|warning| warnings.print(warning));
    Ok(loaded?)
}

/// Whether a layer has set `node`. It is then no mere prefix of other names, nor a root that has lost
/// its elements.
pub fn is_setting(node: Node) -> bool {
    node.origins().next().is_some() && !(node.path().is_empty() && node.kind() == Kind::List)
}

/// The settings at and below `root`, in the order of their parts. That does not depend on which of
/// those a file has joined into one key.
pub fn below(root: Node<'_>, separator: char) -> Vec<Node<'_>> {
    let (mut pending, mut settings) = (vec![root], Vec::new());
    while let Some(node) = pending.pop() {
        pending.extend(node.children().rev());
        settings.extend(is_setting(node).then_some(node));
    }
    // The root has no parts, and stays first.
    settings[usize::from(is_setting(root))..].sort_by(|a, b| {
        let [a, b] = [a, b].map(|node| node.path().as_bytes());
        let pairs = parts(a, separator as u8).zip(parts(b, separator as u8));
        let difference = pairs.map(|(a, b)| compare(a, b)).find(|order| order.is_ne());
        difference.unwrap_or(a.len().cmp(&b.len()))
    });
    settings
}
