//! Any input as Keys in memory, and one on top of another.

use crate::advice::Advisor;
use crate::failure::{Failure, Place, shown};
use crate::input::{Input, Reading};
use crate::keys::{Key, KeyName};
use crate::warnings::{Kind, Warnings};
use crate::{records, settings};
use hyks::internal::config::Node;
use hyks::internal::text::Format;
use indicatif::ProgressBar;
use std::collections::{BTreeMap, BTreeSet};

pub type Layer = BTreeMap<KeyName, Key>;

pub fn read(
    input: &Input,
    reading: &Reading,
    bar: &ProgressBar,
    warnings: &Warnings,
) -> Result<Layer, Failure> {
    let mut layer = Layer::new();
    let mut add = |name: KeyName, key, line: u64| {
        if layer.insert(name.clone(), key).is_some() {
            let advice = Advisor::new(input, reading).on_repeat();
            let name = shown(&name.text());
            let message = format_args!("{name} is repeated; it takes its last value{advice}");
            warnings.warn(Kind::Repeat, Place(&input.label, line), message);
        }
    };
    if input.has_keys() {
        records::for_each(input, reading, bar, warnings, |record| {
            let failure = |error| record.failure(error);
            let name = KeyName::parse(record.name).map_err(failure)?.below(reading.root.as_ref());
            add(name, Key::new(record.value, record.meta).map_err(failure)?, record.place.1);
            Ok(())
        })?;
    } else {
        let usual = if input.format == Format::Properties { b'.' } else { b'/' };
        let mut config = settings::config(reading.separator.unwrap_or(usual), warnings)?;
        config.trim_sections();
        settings::add(&mut config, input, bar)?;
        let mut name = reading.root.clone().unwrap_or(KeyName::ROOT);
        add_below(settings::load(&mut config)?.root(), &mut name, &mut add);
    }
    Ok(layer)
}

/// Adds the settings below `node`, which is called `name`.
fn add_below(node: &Node, name: &mut KeyName, add: &mut impl FnMut(KeyName, Key, u64)) {
    let (len, elements) = (name.parts.len(), node.elements().len());
    for (position, child) in node.children().iter().enumerate() {
        name.push(child.name(), position < elements);
        if let Some(origin) = child.origin(0) {
            add(name.clone(), Key::of_setting(origin.value()), origin.line.into());
        }
        add_below(child, name, add);
        name.parts.truncate(len);
    }
}

/// Puts `upper` on top of `lower`. A name that it has, or gives an element, loses its earlier elements.
pub fn stack(lower: &mut Layer, mut upper: Layer) {
    if !lower.is_empty() {
        let assigned = BTreeSet::from_iter(upper.keys().flat_map(|name| {
            name.lists().chain([&name.parts[..]]).map(|parts| (name.namespace, parts))
        }));
        lower
            .retain(|name, _| !name.lists().any(|list| assigned.contains(&(name.namespace, list))));
    }
    lower.append(&mut upper);
}
