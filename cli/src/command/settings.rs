//! Inputs as the layers of a `Config`, which is how a program reads them.

use crate::arguments::Arguments;
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::warnings::Warnings;
use hyks::internal::config::{compare, parts};
use hyks::{Config, Kind, Node, Snapshot};
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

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
