//! What a node is, by its tag or else by the core schema of YAML 1.2.

use super::parser::Token;
use crate::base::memory::try_concat;
use crate::text::{Cause, LargeCause};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// What follows a key or a dash that has nothing after it.
    Nothing,
    Null,
    String,
    Number,
    Boolean,
    /// `<<`, which is a string unless it is a key.
    Merge,
    Sequence,
    Mapping,
    /// No node, but the end of a sequence, a mapping or the text.
    End,
}

/// The kind of the node that `token` starts, and its text as it is spelt. It is no alias.
#[inline]
pub fn resolve<'a>(token: Token<'a>, tag: Option<&[u8]>) -> Result<(Kind, &'a [u8]), Cause> {
    let (kind, text) = match token {
        Token::Plain(text) => (of_plain(text), text),
        Token::Quoted(text) => (Kind::String, text),
        Token::Sequence => (Kind::Sequence, &[][..]),
        Token::Mapping => (Kind::Mapping, &[][..]),
        Token::End | Token::Alias => (Kind::End, &[][..]),
    };
    Ok((tag.map_or(Ok(kind), |tag| tagged(tag, kind, text))?, text))
}

/// The value of a scalar. Booleans, infinity and NaN get the spellings that they have in TOML.
#[inline]
pub fn value(kind: Kind, text: &[u8]) -> &[u8] {
    match (kind, text) {
        (Kind::Boolean, [b't' | b'T', ..]) => b"true",
        (Kind::Boolean, _) => b"false",
        (Kind::Number, [b'-', b'.', b'i' | b'I', ..]) => b"-inf",
        (Kind::Number, [.., b'.', b'i' | b'I', _, _]) => b"inf",
        (Kind::Number, [b'.', b'n' | b'N', ..]) => b"nan",
        _ => text,
    }
}

fn of_plain(text: &[u8]) -> Kind {
    match text {
        b"" => Kind::Nothing,
        b"~" | b"null" | b"Null" | b"NULL" => Kind::Null,
        b"true" | b"True" | b"TRUE" | b"false" | b"False" | b"FALSE" => Kind::Boolean,
        b"<<" => Kind::Merge,
        [b'0'..=b'9' | b'+' | b'-' | b'.', ..] if is_number(text) => Kind::Number,
        _ => Kind::String,
    }
}

fn is_number(text: &[u8]) -> bool {
    let ([b'+' | b'-', unsigned @ ..] | unsigned) = text;
    match (text, unsigned) {
        (b".nan" | b".NaN" | b".NAN", _) | (_, b".inf" | b".Inf" | b".INF") => true,
        ([b'0', b'x', digits @ ..], _) => are_digits(digits, 16),
        ([b'0', b'o', digits @ ..], _) => are_digits(digits, 8),
        _ if are_digits(unsigned, 10) => true,
        // Rust's floats are YAML's, but for the words `inf`, `infinity` and `nan`.
        (_, [b'0'..=b'9' | b'.', ..]) => {
            str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok())
        }
        _ => false,
    }
}

fn are_digits(text: &[u8], radix: u32) -> bool {
    !text.is_empty() && text.iter().all(|&byte| char::from(byte).is_digit(radix))
}

/// The kind of a node that would be `untagged` but for its tag.
#[cold]
fn tagged(tag: &[u8], untagged: Kind, text: &[u8]) -> Result<Kind, Cause> {
    let standard = tag.strip_prefix(b"tag:yaml.org,2002:");
    let is_collection = matches!(untagged, Kind::Sequence | Kind::Mapping);
    let (kind, fits) = match standard {
        None if tag == b"!" => (if is_collection { untagged } else { Kind::String }, true),
        Some(b"seq" | b"omap" | b"pairs") => (untagged, untagged == Kind::Sequence),
        Some(b"map" | b"set") => (untagged, untagged == Kind::Mapping),
        Some(b"str" | b"timestamp") => (Kind::String, !is_collection),
        Some(b"null") => {
            (Kind::Null, !is_collection && matches!(of_plain(text), Kind::Null | Kind::Nothing))
        }
        // YAML 1.1 has more spellings of these, such as `yes` and `1_000`, which stay text.
        Some(b"bool" | b"int" | b"float" | b"merge") => (of_plain(text), !text.is_empty()),
        // With nothing after it, this is more likely a value, and perhaps a password.
        _ if untagged == Kind::Nothing => {
            return Err(Cause::Syntax("`!` starts a tag; quote a value that starts with one"));
        }
        Some(name) => return Err(LargeCause::Tag(try_concat(&[b"!!", name])?).into()),
        None => return Err(LargeCause::Tag(try_concat(&[tag])?).into()),
    };
    if fits { Ok(kind) } else { Err(Cause::Syntax("the value does not fit its tag")) }
}
