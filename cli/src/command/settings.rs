//! Inputs as the layers of a `Config`, which is how a program reads them.

use crate::failure::Result;
use crate::input::Input;
use crate::warnings::Warnings;
use hyks::{Config, Node, Snapshot};

pub fn add(config: &mut Config, input: Input) -> Result<()> {
    let (label, format) = (input.label, input.format);
    Ok(config.add_text(label, input.into_bytes()?, Some(format))?)
}

pub fn load(mut config: Config, warnings: &Warnings) -> Result<Snapshot> {
    let loaded = config.load();
    config.warnings().for_each(|warning| warnings.print(warning));
    Ok(loaded?)
}

/// Whether a layer has set `node`, which is then no mere prefix of other names.
pub fn is_setting(node: Node) -> bool {
    node.origins().next().is_some()
}

/// The settings at and below `root`, in order.
pub fn below(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut pending = vec![root];
    let nodes = std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(node.children().rev());
        Some(node)
    });
    nodes.filter(|&node| is_setting(node))
}
