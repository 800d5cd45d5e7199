//! TOML's dotted keys.

use super::Result;
use super::reading::Reading;
use crate::base::memory::try_extend;
use crate::text::spans::Span;
use crate::text::{Format, name, write};

/// Whether a dotted key in `table` starts as `name` does, which continues the name of that table.
pub fn is_dotted(reading: &Reading, table: Option<&Span>, name: &[u8]) -> bool {
    let first = name::parts(name, reading.dialect.separator).next().unwrap_or_default();
    let mut keys = reading
        .entries(table)
        .filter_map(|it| table.map_or(Some(&it.name[..]), |table| reading.rest(table, &it.name)));
    keys.any(|key| reading.below(first, key).is_some())
}

/// Divides `name` in front of its first element, with which an array starts.
pub fn split_keys(name: &[u8], separator: u8) -> (&[u8], Option<&[u8]>) {
    let parts = name::parts(name, separator).enumerate();
    let keys = parts.take_while(|(at, part)| *at == 0 || !name::is_element(part));
    let end: usize = keys.map(|(_, part)| part.len() + 1).sum();
    (&name[..end - 1], name.get(end..))
}

/// Appends the parts of `keys` as a dotted key.
pub fn write_keys(out: &mut Vec<u8>, keys: &[u8], separator: u8) -> Result<()> {
    for (at, key) in name::parts(keys, separator).enumerate() {
        try_extend(out, if at > 0 { b"." } else { b"" })?;
        write::key(out, Format::Toml, key)?;
    }
    Ok(())
}
