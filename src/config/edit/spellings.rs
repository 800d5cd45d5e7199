//! The ways to write a value. They are tried in turn, so one that may be misread does no harm.

use super::reading::Reading;
use super::{Result, Slot, blocks};
use crate::base::memory::{try_concat, try_extend, try_push, try_write};
use crate::text::lines::ends_in_blank;
use crate::text::tree::Kind;
use crate::text::{Cause, Format, write};

pub enum Spelling {
    /// It has to read back as the value.
    Text(Vec<u8>),
    /// It is the value itself, and has to read back as a number or a boolean. TOML's `1_000` does.
    Literal(Vec<u8>),
}

/// The spellings of `value` for `slot`, best first. A new name in a nested format gets `kind`, if that is given.
pub fn of(
    reading: &Reading,
    slot: &Slot,
    value: &[u8],
    kind: Option<Kind>,
) -> Result<Vec<Spelling>> {
    let (format, mut all) = (reading.dialect.format, Vec::new());
    let model = slot.model.filter(|it| it.value.is_some());
    let old = model.map_or(&[][..], |it| match format {
        Format::Yaml => blocks::split_properties(reading, it).1,
        _ => reading.written(it),
    });
    // Quotes that are part of the old value are no style.
    let has_quotes = model.is_some_and(|it| reading.value(it) != Some(old));
    let quote = old.first().copied().filter(|it| has_quotes && b"\"'".contains(it));

    let is_token = value.iter().all(|it| it.is_ascii_alphanumeric() || b"+-._".contains(it));
    let is_literal = match (model.map(|it| it.kind), kind) {
        (_, Some(Kind::String)) => false,
        (Some(kind), _) | (_, Some(kind)) => matches!(kind, Kind::Number | Kind::Boolean),
        (None, None) => is_plainly_literal(value)?,
    };
    if format.is_nested() && is_token && is_literal {
        try_push(&mut all, Spelling::Literal(try_concat(&[value])?))?;
    }

    let indent = slot.indent.as_deref();
    let mut add = |write: &dyn Fn(&mut Vec<u8>) -> Result<()>| {
        let mut text = Vec::new();
        write(&mut text)?;
        Ok::<_, Cause>(try_push(&mut all, Spelling::Text(text))?)
    };
    let within = |quote: &'static [u8]| {
        move |out: &mut Vec<u8>| Ok(try_extend(out, &try_concat(&[quote, value, quote])?)?)
    };
    match format {
        Format::Ini => {
            let first = quote.map(|it| if it == b'"' { "\"" } else { "'" });
            // Other programs start a comment there, even if the blank is a no-break space.
            let is_comment = value.starts_with(b";")
                && slot.before.is_empty()
                && ends_in_blank(&reading.text()[..slot.range.start]);
            for quote in first.into_iter().chain((!is_comment).then_some("")).chain(["\"", "'"]) {
                add(&|out| Ok(write::ini_value(out, value, quote, indent.unwrap_or_default())?))?;
            }
        }
        Format::Env => add(&|out| Ok(write::env_value(out, value, quote)?))?,
        Format::Properties => {
            add(&|out| Ok(write::property(out, value, false, reading.text().is_ascii())?))?
        }
        Format::Directives => {
            let is_plain = !value.is_empty() && !value.iter().any(u8::is_ascii_control);
            if is_plain && quote != Some(b'"') {
                add(&within(if quote.is_some() { b"'" } else { b"" }))?;
            }
            add(&|out| Ok(write::directive(out, value)?))?;
        }
        Format::Json | Format::Toml | Format::Yaml => {
            let text = write::unicode(value)?;
            let is_printable = !text.contains(write::is_unprintable);
            if model.is_some() && !has_quotes && is_printable && is_of_same_sort(old, value) {
                add(&within(b""))?;
            } else if quote == Some(b'\'') && is_printable {
                add(&within(b"'"))?;
            } else if let Some(indent) = indent.filter(|_| write::may_be_block(text)) {
                add(&|out| Ok(write::block(out, text, indent)?))?;
            }
            match quote {
                Some(_) => add(&|out| write::quoted(out, text))?,
                None => add(&|out| write::value(out, format, Kind::String, value))?,
            }
        }
        _ => add(&within(b""))?,
    }
    Ok(all)
}

/// Whether `value` is a number or boolean that every program would give back as it is. `1.10` and `007` are not.
fn is_plainly_literal(value: &[u8]) -> Result<bool> {
    let number = str::from_utf8(value).ok().and_then(|it| it.parse::<f64>().ok());
    let Some(number) = number.filter(|it| it.abs() < 2f64.powi(53)) else {
        return Ok(matches!(value, b"true" | b"false"));
    };
    let mut shortest = Vec::new();
    try_write(&mut shortest, format_args!("{number}"))?;
    Ok(value != b"-0"
        && (value == shortest
            || value.strip_suffix(b".0") == Some(&shortest) && number.fract() == 0.0))
}

/// Whether a program may take both for booleans, or both for dates, though they are text here: YAML 1.1 has
/// `yes`, and TOML has dates.
fn is_of_same_sort(old: &[u8], new: &[u8]) -> bool {
    let is_word = |text: &[u8]| {
        let words = ["yes", "no", "on", "off", "true", "false"];
        words.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(text))
    };
    let is_date =
        |text: &[u8]| matches!(text, [b'0'..=b'9', _, _, _, b'-', ..] | [b'0'..=b'9', _, b':', ..]);
    is_word(old) && is_word(new) || is_date(old) && is_date(new)
}

/// `name` as the key of a line.
pub fn key(reading: &Reading, name: &[u8]) -> Result<Vec<u8>> {
    let mut key = Vec::new();
    match reading.dialect.format {
        Format::Properties => write::property(&mut key, name, true, reading.text().is_ascii())?,
        _ => key = try_concat(&[name])?,
    }
    Ok(key)
}
