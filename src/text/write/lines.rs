//! The values of `env`, `properties` and `directives`.

use crate::base::memory::{OutOfMemory, try_extend, try_push, try_write};

/// Appends `value` for a shell and for dotenv alike. It gets the `quote` that is wished for, if that will do.
pub fn env_value(out: &mut Vec<u8>, value: &[u8], quote: Option<u8>) -> Result<(), OutOfMemory> {
    let has = |special: &[u8]| value.iter().any(|byte| special.contains(byte));
    let is_safe = |byte: &u8| byte.is_ascii_alphanumeric() || b"_./:@%+,=-".contains(byte);
    // dotenv has escapes in single quotes too, and none for `$` and `` ` `` in double quotes.
    let may_be_single =
        !has(b"'\r") && !value.ends_with(b"\\") && !value.windows(2).any(|it| it == br"\\");
    let quote: &[u8] = match quote {
        None if value.iter().all(is_safe) => b"",
        _ if may_be_single && (quote == Some(b'\'') || has(b"$`")) => b"'",
        _ => b"\"",
    };
    try_extend(out, quote)?;
    for &byte in value {
        match (quote, byte) {
            (b"\"", b'\r') => try_extend(out, br"\r"),
            (b"\"", b'"' | b'\\' | b'$' | b'`') => try_extend(out, &[b'\\', byte]),
            _ => try_push(out, byte),
        }?;
    }
    try_extend(out, quote)
}

/// Appends a name or a value of `properties`. In a file that `is_ascii` it keeps to that, since Java may
/// read it as Latin-1.
pub fn property(
    out: &mut Vec<u8>,
    text: &[u8],
    is_name: bool,
    is_ascii: bool,
) -> Result<(), OutOfMemory> {
    let start = out.len();
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\\' | '\n' | '\r' | '\t' => {
                    try_write(out, format_args!("{}", character.escape_default()))
                }
                ' ' | '=' | ':' if is_name || out.len() == start => {
                    try_extend(out, &[b'\\', character as u8])
                }
                '#' | '!' | ';' | '[' if is_name && out.len() == start => {
                    try_extend(out, &[b'\\', character as u8])
                }
                _ if super::is_unprintable(character) || is_ascii && !character.is_ascii() => {
                    let mut units = [0; 2];
                    let mut units = character.encode_utf16(&mut units).iter();
                    units.try_for_each(|unit| try_write(out, format_args!("\\u{unit:04x}")))
                }
                _ => try_write(out, format_args!("{character}")),
            }?;
        }
        try_extend(out, chunk.invalid())?;
    }
    Ok(())
}

/// Appends `value` in the double quotes of `directives`.
pub fn directive(out: &mut Vec<u8>, value: &[u8]) -> Result<(), OutOfMemory> {
    try_push(out, b'"')?;
    for &byte in value {
        match byte {
            b'"' | b'\\' | ..b' ' | 0x7f => try_write(out, format_args!("{}", byte.escape_ascii())),
            _ => try_push(out, byte),
        }?;
    }
    try_push(out, b'"')
}
