//! Lines that are valid, but look as if they were meant otherwise.

use crate::model::name::Namespace;
use crate::text::Cause;
use memchr::memchr2;
use std::fmt;

/// A line that is read as the syntax says, but may have been meant otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Doubt {
    /// The first line that is not UTF-8.
    NotUtf8,
    /// A blank or a colon and no `=`, as in `Port 22`.
    AllName,
    /// A colon that seems to end the name, as in `url: /find?q=1`.
    Colon,
    /// A name that seems to hold a `=`, as in `/a=b/c = value`, or in `/a=b` in a list of names.
    EarlyEquals,
    /// A value that seems to end in a comment, as in `size = 14 # points`.
    Comment,
    /// A name or a value that starts or ends with a no-break space or the like.
    InvisibleEdge,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Doubt::NotUtf8 => "the text is not UTF-8; its bytes are kept as they are",
            Doubt::AllName => "the line has no `=`, so all of it is taken as a name",
            Doubt::Colon => "the name ends at the first `=`, not at the `:`",
            Doubt::EarlyEquals => {
                "the name ends at the first `=`; one that holds a `=` needs @name"
            }
            Doubt::Comment => {
                "what looks like a comment is kept in the value; a comment needs a line of its own"
            }
            Doubt::InvisibleEdge => {
                "a no-break space or the like is kept at the edge of the name or value"
            }
        })
    }
}

/// Looks at the keys' lines for signs of another syntax.
#[derive(Default)]
pub(super) struct Sceptic {
    with_value: u64,
    without_value: u64,
}

impl Sceptic {
    /// Judges a line by what it has before and after its first `=`, blanks included.
    pub fn judge(&mut self, before: &[u8], after: Option<&[u8]>) -> Result<Option<Doubt>, Cause> {
        *if after.is_some() { &mut self.with_value } else { &mut self.without_value } += 1;
        let name = before.trim_ascii_end();
        let unspaced = after.filter(|_| name.len() == before.len());
        if unspaced.is_some() && self.without_value >= 20 * self.with_value {
            return Ok(Some(Doubt::EarlyEquals));
        }
        // A complete name is surely meant as one.
        if is_complete(name) {
            return Ok(unspaced.is_some_and(has_spaced_equals).then_some(Doubt::EarlyEquals));
        }
        let blank = first_blank(name);
        let colon =
            blank.is_some_and(|at| name[..at].ends_with(b":") || name[at + 1..].starts_with(b": "));
        match after {
            Some(_) if colon => Ok(Some(Doubt::Colon)),
            Some(value) => Ok(has_comment(value).then_some(Doubt::Comment)),
            None if colon => Err(Cause::Syntax("`:` does not end a name; write `name = value`")),
            None => Ok((blank.is_some() || name.contains(&b':')).then_some(Doubt::AllName)),
        }
    }
}

/// Whether `name` starts with a slash or a namespace. `//` starts a comment in other syntaxes.
pub(super) fn is_complete(name: &[u8]) -> bool {
    Namespace::split(name).is_some() && !name.starts_with(b"//")
}

fn first_blank(text: &[u8]) -> Option<usize> {
    memchr2(b' ', b'\t', text)
}

/// Whether ` =` follows the first word of `value`, and no quote starts it.
fn has_spaced_equals(value: &[u8]) -> bool {
    let (word, rest) = value.split_at(first_blank(value).unwrap_or(value.len()));
    rest.starts_with(b" =") && !matches!(word, [b'"' | b'\'', ..])
}

/// Whether `value` has a `#` or a `;` between blanks and outside quotes.
fn has_comment(value: &[u8]) -> bool {
    if memchr2(b'#', b';', value).is_none() {
        return false;
    }
    let mut quote = None;
    let mut bytes = value.iter().enumerate();
    while let Some((at, &byte)) = bytes.next() {
        let blank = |at| value.get(at).is_some_and(u8::is_ascii_whitespace);
        match (quote, byte) {
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(open), _) if byte == open => quote = None,
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'#' | b';') if blank(at.wrapping_sub(1)) && blank(at + 1) => return true,
            _ => {}
        }
    }
    false
}

/// Whether `text` starts or ends with a character that looks like a blank and is none, such as the
/// no-break space of a web page.
pub(super) fn has_invisible_edge(text: &[u8]) -> bool {
    let invisible = |character: char| character.is_whitespace() || character == '\u{200b}';
    [text.first(), text.last()].into_iter().flatten().any(|byte| !byte.is_ascii())
        && str::from_utf8(text).is_ok_and(|text| text.trim_matches(invisible).len() < text.len())
}
