//! `${NAME}` and `${NAME:-text}` in a value, as a shell reads them. The text may hold more of them.
//!
//! Only what was written is scanned, so what is inserted is never expanded again.

use super::tree::Kind;
use super::{Cause, LargeCause, Limit, MAX_SIZE, Scalar};
use crate::base::memory::{try_concat, try_extend};
use memchr::{memchr2, memmem};

const MALFORMED: Cause = Cause::Syntax(
    "expected `${NAME}` or `${NAME:-text}`; a plain `${` is written `$${`, or in `env` files `\\${`",
);

/// Appends the value of a variable to a text, and returns whether the variable is set.
pub trait Insert: FnMut(&[u8], &mut Vec<u8>) -> Result<bool, Cause> {}

impl<F: FnMut(&[u8], &mut Vec<u8>) -> Result<bool, Cause>> Insert for F {}

/// Appends `value` as an [`Insert`] does.
pub fn insert(value: Option<&[u8]>, text: &mut Vec<u8>) -> Result<bool, Cause> {
    try_extend(text, value.unwrap_or_default())?;
    Ok(value.is_some())
}

/// A value that is being expanded, piece by piece.
#[derive(Default)]
pub struct Expansion {
    text: Vec<u8>,
    /// How many `${NAME:-` wait for their `}`.
    open: usize,
    /// How many of the innermost of those lie in a text that is not needed.
    skipped: usize,
    is_expanded: bool,
    /// Something was inserted that JSON would take for its own syntax.
    has_punctuation: bool,
    /// How much of the text is known to end within a string of JSON or not, and which.
    scanned: (usize, bool),
}

impl Expansion {
    /// `written`, with the variables that `variable` finds. `$${` stands for a plain `${`.
    // Its frame is large, and would else be on the stack at each level of includes.
    #[inline(never)]
    pub fn of<'s, 'v>(
        &'s mut self,
        written: Scalar<'s>,
        variable: impl Fn(&[u8]) -> Option<&'v [u8]>,
    ) -> Result<Scalar<'s>, Cause> {
        if !written.text.contains(&b'$') {
            return Ok(written);
        }
        let mut insert = |name: &[u8], text: &mut Vec<u8>| insert(variable(name), text);
        let mut start = 0;
        self.clear();
        for at in memmem::find_iter(written.text, b"$${") {
            self.push(&written.text[start..at], &mut insert)?;
            self.push_plain(b"${")?;
            start = at + 3;
        }
        self.push(&written.text[start..], &mut insert)?;
        self.finish(written)
    }

    /// Starts another value.
    pub fn clear(&mut self) {
        self.text.clear();
        *self = Expansion { text: std::mem::take(&mut self.text), ..Expansion::default() };
    }

    /// Appends `piece` as it is.
    pub fn push_plain(&mut self, piece: &[u8]) -> Result<(), Cause> {
        Ok(try_extend(&mut self.text, if self.skipped == 0 { piece } else { b"" })?)
    }

    /// Appends `piece`, with its variables expanded.
    pub fn push(&mut self, mut piece: &[u8], insert: &mut impl Insert) -> Result<(), Cause> {
        while let Some(at) = memchr2(b'$', b'}', piece) {
            self.push_plain(&piece[..at])?;
            piece = match &piece[at..] {
                [b'$', b'{', rest @ ..] => self.push_variable(rest, insert)?,
                [b'}', rest @ ..] if self.open > 0 => {
                    (self.open, self.skipped) = (self.open - 1, self.skipped.saturating_sub(1));
                    rest
                }
                rest => self.push_plain(&rest[..1]).map(|()| &rest[1..])?,
            };
        }
        self.push_plain(piece)
    }

    /// Takes the name that starts `text` and its `}` or `:-`, and returns the rest.
    fn push_variable<'t>(
        &mut self,
        text: &'t [u8],
        insert: &mut impl Insert,
    ) -> Result<&'t [u8], Cause> {
        let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte);
        let (name, rest) = text.split_at(text.iter().take_while(is_in_name).count());
        let (has_default, rest) = match rest {
            _ if name.is_empty() => return Err(MALFORMED),
            [b'}', rest @ ..] => (false, rest),
            [b':', b'-', rest @ ..] => (true, rest),
            _ => return Err(MALFORMED),
        };
        let start = self.text.len();
        if self.skipped == 0 && !insert(name, &mut self.text)? && !has_default {
            return Err(LargeCause::Unset(try_concat(&[name])?).into());
        } else if self.text.len() > MAX_SIZE {
            return Err(Limit::Expansion.into());
        }
        let marks: &[u8] = if self.is_in_string(start) { br#""\"# } else { br#"",/[]{}"# };
        let inserted = &self.text[start..];
        self.is_expanded |= !inserted.is_empty();
        self.has_punctuation |= inserted.iter().any(|byte| marks.contains(byte) || *byte < b' ');
        if has_default {
            self.open += 1;
            self.skipped += usize::from(self.skipped > 0 || !inserted.is_empty());
        }
        Ok(rest)
    }

    /// Whether a string of JSON would be open at `offset`, which is not before those asked about earlier.
    fn is_in_string(&mut self, offset: usize) -> bool {
        let (at, is_open) = &mut self.scanned;
        while *at < offset {
            *is_open ^= self.text[*at] == b'"';
            *at += if self.text[*at] == b'\\' { 2 } else { 1 };
        }
        *is_open
    }

    /// The value, which takes the place of `written`.
    pub fn finish(&self, written: Scalar) -> Result<Scalar<'_>, Cause> {
        if self.open > 0 {
            return Err(MALFORMED);
        }
        let kind = match self.text.trim_ascii() {
            // As a JSON array it would get some of its structure from a variable.
            [b'[', .., b']'] if self.has_punctuation => Kind::Line,
            // An empty line would reset its setting.
            [] if self.text.is_empty() && written.kind == Kind::Line => Kind::String,
            _ => written.kind,
        };
        let Scalar { may_be_cut, .. } = written;
        Ok(Scalar { kind, text: &self.text, may_be_cut, is_expanded: self.is_expanded })
    }
}
