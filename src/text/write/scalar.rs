//! The strings, numbers and booleans of JSON, TOML and YAML.

use crate::base::memory::{try_extend, try_push, try_write};
use crate::text::tree::Kind;
use crate::text::{Cause, Format};

/// How far a YAML parser looks for the colon behind a key.
const MAX_YAML_KEY: usize = 1024;

/// Appends a value of `format`. A number or boolean whose text is none becomes a string.
pub fn value(out: &mut Vec<u8>, format: Format, kind: Kind, text: &[u8]) -> Result<(), Cause> {
    let text = unicode(text)?;
    match (kind, Number::of(text)) {
        (Kind::Boolean, _) if matches!(text, "true" | "false") => {}
        (Kind::Number, Some(number)) => return number.write(out, format),
        _ if format == Format::Yaml && may_be_plain(text) => {}
        _ => return quoted(out, text),
    }
    Ok(try_extend(out, text.as_bytes())?)
}

/// Appends a key of `format`.
pub fn key(out: &mut Vec<u8>, format: Format, key: &[u8]) -> Result<(), Cause> {
    let (key, start) = (unicode(key)?, out.len());
    let is_bare = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    match format {
        Format::Toml if !key.is_empty() && key.bytes().all(is_bare) => {
            try_extend(out, key.as_bytes())?;
        }
        Format::Yaml if may_be_plain(key) => try_extend(out, key.as_bytes())?,
        _ => quoted(out, key)?,
    }
    if format == Format::Yaml && out.len() - start > MAX_YAML_KEY {
        return Err(Cause::Syntax("the key is too long for YAML"));
    }
    Ok(())
}

/// Whether YAML reads `text` as that very string without quotes, as a key or a value, in a block or in brackets.
fn may_be_plain(text: &str) -> bool {
    const WORDS: [&str; 9] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
    let is_safe = |it: char| it.is_alphanumeric() || " _./-+@=:".contains(it);
    let is_in_number_or_date = |it: char| it.is_ascii_hexdigit() || " _.-+:xXoOtTzZ".contains(it);
    let starts_string = match text.chars().next() {
        Some('0'..='9') => !text.chars().all(is_in_number_or_date) || text.matches('.').count() > 1,
        Some('.') => text.starts_with("./") || text.starts_with("../"),
        first => first.is_some_and(|it| it.is_alphabetic() || "_/".contains(it)),
    };
    starts_string
        && text.chars().all(is_safe)
        && !text.ends_with([' ', ':'])
        && !text.contains(": ")
        && !WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// `text`, if it is what these formats can hold.
pub fn unicode(text: &[u8]) -> Result<&str, Cause> {
    str::from_utf8(text).map_err(|_| Cause::Syntax("the format holds only UTF-8"))
}

/// Appends `text` in double quotes, with escapes that all three formats have.
pub fn quoted(out: &mut Vec<u8>, text: &str) -> Result<(), Cause> {
    try_push(out, b'"')?;
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => {
                try_write(out, format_args!("{}", character.escape_default()))
            }
            _ if is_unprintable(character) => {
                try_write(out, format_args!("\\u{:04x}", u32::from(character)))
            }
            _ => try_extend(out, character.encode_utf8(&mut [0; 4]).as_bytes()),
        }?;
    }
    Ok(try_push(out, b'"')?)
}

/// Whether `character` is a control, breaks or reverses a line, or may not stand in YAML.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// A number as one of the three formats spells it.
enum Number<'a> {
    /// `inf` or `nan`.
    Word {
        sign: &'a str,
        word: &'a str,
    },
    /// After `0x`, `0o` or `0b`.
    Prefixed {
        text: &'a str,
        value: u128,
    },
    Decimal {
        sign: &'a str,
        whole: &'a str,
        fraction: Option<&'a str>,
        exponent: Option<&'a str>,
    },
}

impl<'a> Number<'a> {
    /// `0640` is none, since it may be meant as octal.
    fn of(text: &'a str) -> Option<Self> {
        let unsigned = |text: &'a str| text.strip_prefix(['+', '-']).unwrap_or(text);
        let are_digits = |text: &str, radix| text.chars().all(|digit| digit.is_digit(radix));
        let split = |text: &'a str, marks: &[char]| {
            text.split_once(marks).map_or((text, None), |(start, rest)| (start, Some(rest)))
        };
        for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
            if let Some(digits) = text.strip_prefix(prefix).filter(|it| are_digits(it, radix)) {
                let value = u128::from_str_radix(digits, radix).ok()?;
                return Some(Number::Prefixed { text, value });
            }
        }
        let sign = if text.starts_with('-') { "-" } else { "" };
        if let word @ ("inf" | "nan") = unsigned(text) {
            return Some(Number::Word { sign: if word == "inf" { sign } else { "" }, word });
        }
        let (mantissa, exponent) = split(unsigned(text), &['e', 'E']);
        let (digits, fraction) = split(mantissa, &['.']);
        let whole = digits.trim_start_matches('0');
        let may_be_octal = digits == unsigned(text) && digits != whole && whole.len() > 1;
        let is_number = !matches!(mantissa, "" | ".")
            && [digits, fraction.unwrap_or_default()].iter().all(|it| are_digits(it, 10))
            && exponent.map(unsigned).is_none_or(|it| !it.is_empty() && are_digits(it, 10));
        (is_number && !may_be_octal).then_some(Number::Decimal { sign, whole, fraction, exponent })
    }

    /// For YAML it takes a spelling that is the same number in its versions 1.1 and 1.2.
    fn write(self, out: &mut Vec<u8>, format: Format) -> Result<(), Cause> {
        let is_yaml = format == Format::Yaml;
        match self {
            Number::Word { .. } if format == Format::Json => {
                return Err(Cause::Syntax("JSON has no infinity and no NaN"));
            }
            Number::Word { sign, word } => {
                try_write(out, format_args!("{sign}{}{word}", if is_yaml { "." } else { "" }))?;
            }
            Number::Prefixed { text, value } => match format {
                Format::Toml => try_extend(out, text.as_bytes())?,
                Format::Yaml if text.starts_with("0x") => try_extend(out, text.as_bytes())?,
                _ => try_write(out, format_args!("{value}"))?,
            },
            Number::Decimal { sign, whole, fraction, exponent } => {
                try_write(out, format_args!("{sign}{whole:0>1}"))?;
                if let Some(fraction) = fraction.or(exponent.and(is_yaml.then_some(""))) {
                    try_write(out, format_args!(".{fraction:0>1}"))?;
                }
                if let Some(exponent) = exponent {
                    let plus = if is_yaml && !exponent.starts_with(['+', '-']) { "+" } else { "" };
                    try_write(out, format_args!("e{plus}{exponent}"))?;
                }
            }
        }
        Ok(())
    }
}
