//! JSON, by RFC 8259, from the tokens of `hifijson`.

use super::error::NO_FENCES;
use super::tree::{Id, Kind};
use super::{Cause, Content, Document, Error, Limit, MAX_NESTING, decode};
use crate::base::memory::{try_extend, try_push};
use hifijson::{Expect, Read, SliceLexer, str};
use hifijson::{escape::Lex as _, num::LexWrite as _, str::LexWrite as _, token::Lex as _};

const NO_COMMENTS: &str = "JSON has no comments";

pub fn read(bytes: &[u8], document: &mut Document) -> Result<(), Error> {
    let text = decode::utf8(bytes)?;
    let mut reader = Reader { lexer: SliceLexer::new(text.as_bytes()), line: 1 };
    let outcome = reader.read_top(document);
    outcome.map_err(|cause| with_advice(cause, reader.lexer.as_slice()).at(reader.line))
}

struct Reader<'t> {
    lexer: SliceLexer<'t>,
    line: u32,
}

impl<'t> Reader<'t> {
    /// Skips blanks, and looks at the byte behind them.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        self.lexer.skip_until(|byte| {
            self.line += u32::from(byte == b'\n');
            !matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
        });
        self.lexer.peek_next()
    }

    /// Takes `byte`, if that is what follows the blanks.
    #[inline]
    fn take(&mut self, byte: u8) -> bool {
        self.peek() == Some(byte) && self.lexer.take_next().is_some()
    }

    fn read_top(&mut self, document: &mut Document) -> Result<(), Cause> {
        match self.peek() {
            None => return Ok(()),
            Some(b'{' | b'[') => self.read_items(document)?,
            Some(b'/' | b'#') => return Err(Cause::Syntax(NO_COMMENTS)),
            Some(b'`') => return Err(Cause::Syntax(NO_FENCES)),
            Some(_) => return Err(Cause::Syntax("expected a JSON object or array")),
        }
        self.peek().map_or(Ok(()), |_| Err(Expect::Eof.into()))
    }

    /// Reads the object or array that starts here, with all that it holds.
    fn read_items(&mut self, document: &mut Document) -> Result<(), Cause> {
        let (mut key, mut string) = (Vec::new(), Vec::new());
        // The objects and arrays that are open, each with the byte that ends it.
        let mut open: Vec<(Id, u8)> = Vec::new();
        let mut opened = Some(document.root);
        loop {
            if let Some(id) = opened {
                if open.len() == MAX_NESTING {
                    return Err(Limit::Nesting.into());
                }
                let end = if self.lexer.take_next() == Some(b'{') { b'}' } else { b']' };
                try_push(&mut open, (id, end))?;
            }
            let Some(&(parent, end)) = open.last() else { return Ok(()) };
            let is_first = opened.take().is_some();
            if self.take(end) {
                open.pop();
                continue;
            } else if !is_first && !self.take(b',') {
                return Err(Expect::CommaOrEnd.into());
            }
            let (next, line) = (self.peek(), self.line);
            let (id, content);
            if end == b']' {
                content = self.read_content(&mut string)?;
                id = document.element(parent, content, line)?;
            } else if next == Some(b'"') {
                let key = self.read_string(&mut key)?;
                if !self.take(b':') {
                    return Err(Expect::Colon.into());
                }
                content = self.read_content(&mut string)?;
                id = document.member(parent, key, content, line)?;
            } else {
                return Err(Expect::String.into());
            }
            opened = matches!(content, Content::List | Content::Table).then_some(id);
        }
    }

    /// Reads a scalar, or stops in front of an object or array.
    #[inline]
    fn read_content<'c>(&mut self, buffer: &'c mut Vec<u8>) -> Result<Content<'c>, Cause>
    where
        't: 'c,
    {
        Ok(match self.peek() {
            Some(b'{') => Content::Table,
            Some(b'[') => Content::List,
            Some(b'"') => Content::Scalar(Kind::String, self.read_string(buffer)?),
            Some(b'-' | b'0'..=b'9') => {
                let number = self.lexer.num_bytes().validated();
                Content::Scalar(Kind::Number, number.map_err(|it| Cause::Json(it.into()))?.0)
            }
            Some(b'n' | b't' | b'f') => match self.lexer.null_or_bool().ok_or(Expect::Value)? {
                None => Content::Null,
                Some(true) => Content::Scalar(Kind::Boolean, b"true"),
                Some(false) => Content::Scalar(Kind::Boolean, b"false"),
            },
            _ => return Err(Expect::Value.into()),
        })
    }

    /// Reads the string that starts here into `buffer`.
    #[inline]
    fn read_string<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<&'b [u8], Cause> {
        buffer.clear();
        let on_escape = |lexer: &mut SliceLexer, out: &mut &mut Vec<u8>| {
            let letter = lexer.take_next().ok_or(str::Error::Eof)?;
            let character = lexer.escape(letter).map_err(str::Error::Escape)?;
            Ok::<_, Cause>(try_extend(out, character.encode_utf8(&mut [0; 4]).as_bytes())?)
        };
        let lexer = self.lexer.discarded();
        Ok(lexer.str_fold(buffer, |text, out| Ok(try_extend(out, text)?), on_escape)?)
    }
}

/// Names the habit of other formats that `rest`, the text at an error, shows.
fn with_advice(cause: Cause, rest: &[u8]) -> Cause {
    let Cause::Json(hifijson::Error::Token(expected)) = &cause else { return cause };
    Cause::Syntax(match (expected, rest) {
        (_, [b'/', b'/' | b'*', ..] | [b'#', ..]) => NO_COMMENTS,
        (Expect::String, [b'}', ..]) | (Expect::Value, [b']', ..]) => {
            "JSON allows no comma after the last item"
        }
        (Expect::String, _) => "expected a key in double quotes",
        (Expect::Value, [b'\'', ..]) => "JSON's strings need double quotes",
        _ => return cause,
    })
}

impl From<Expect> for Cause {
    fn from(expected: Expect) -> Self {
        Cause::Json(expected.into())
    }
}

impl From<str::Error> for Cause {
    fn from(error: str::Error) -> Self {
        Cause::Json(error.into())
    }
}
