//! From keys to lines.

use super::doubt::has_invisible_edge;
use super::{MAX_LINE, quoted};
use crate::image::Value;
use std::borrow::Cow;
use std::io::{self, Write};

/// Where a string in quotes is continued on the next line.
const WIDTH: usize = 80;

/// Writes the key with the complete `name`, using directives only for what needs them.
pub fn write_entry(
    out: &mut impl Write,
    name: &[u8],
    value: Value,
    meta: &[(&[u8], &[u8])],
) -> io::Result<()> {
    let plain_name = is_plain(name) && !name.contains(&b'=') && !name.starts_with(b"//");
    let plain_value = match value {
        Value::Text(text) if plain_name && name.len() + text.len() + 3 <= MAX_LINE => {
            Some(text).filter(|text| is_plain(text))
        }
        _ => None,
    };
    match plain_value {
        Some([]) => write_all(out, [name, b" =\n"])?,
        Some(text) => write_all(out, [name, b" = ", text, b"\n"])?,
        None => {
            if plain_name && name.len() <= MAX_LINE {
                write_all(out, [name, b"\n"])?;
            } else {
                write_directive(out, "@name", &[name])?;
            }
            match value {
                Value::Null => {}
                Value::Text(text) => write_directive(out, "  @value", &[text])?,
                Value::Binary(bytes) => write_directive(out, "  @binary", &[bytes])?,
            }
        }
    }
    meta.iter().try_for_each(|(name, value)| write_directive(out, "  @meta", &[short(name), value]))
}

/// The name of a metadata entry without `meta:/`, unless the rest would lose another one.
fn short(name: &[u8]) -> &[u8] {
    name.strip_prefix(b"meta:/").filter(|rest| !rest.starts_with(b"meta:/")).unwrap_or(name)
}

/// `name` as it is if that takes one line and cannot upset a terminal, else in double quotes.
pub fn printable(name: &[u8]) -> Cow<'_, [u8]> {
    if is_harmless(name) {
        return name.into();
    }
    let mut text = Vec::new();
    quoted::write(&mut text, name, usize::MAX).expect("writing to memory succeeds");
    text.into()
}

/// Whether `text` is UTF-8 with no control character but the tab.
fn is_harmless(text: &[u8]) -> bool {
    let harmless = |character: char| character == '\t' || !character.is_control();
    text.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'))
        || str::from_utf8(text).is_ok_and(|text| text.chars().all(harmless))
}

/// Whether `text` can stand in a line without quotes.
fn is_plain(text: &[u8]) -> bool {
    text.trim_ascii().len() == text.len() && !has_invisible_edge(text) && is_harmless(text)
}

fn write_all<const N: usize>(out: &mut impl Write, pieces: [&[u8]; N]) -> io::Result<()> {
    pieces.iter().try_for_each(|piece| out.write_all(piece))
}

fn write_directive(out: &mut impl Write, word: &str, strings: &[&[u8]]) -> io::Result<()> {
    out.write_all(word.as_bytes())?;
    for string in strings {
        out.write_all(b" ")?;
        quoted::write(out, string, WIDTH)?;
    }
    out.write_all(b"\n")
}
