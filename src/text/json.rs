//! JSON, by RFC 8259 but with comments and trailing commas, from the tokens of `hifijson`.

use super::error::NO_FENCES;
use super::spans::Form;
use super::tree::{Id, Kind};
use super::{Cause, Content, Document, Error, Limit, MAX_NESTING, decode};
use crate::base::memory::{try_extend, try_push};
use crate::base::scan;
use hifijson::{Expect, Read, SliceLexer, str};
use hifijson::{escape::Lex as _, num::LexWrite as _, str::LexWrite as _, token::Lex as _};
use memchr::{memchr_iter, memchr2, memmem};

const NO_HASH: &str = "a comment in JSON starts with `//`";
const OPEN_COMMENT: &str = "the comment has no closing `*/`";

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
    /// Skips blanks and comments, and looks at the byte behind them.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            self.lexer.skip_until(|byte| {
                self.line += u32::from(byte == b'\n');
                !matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
            });
            match self.lexer.peek_next() {
                Some(b'/') if self.skip_comment() => {}
                next => return next,
            }
        }
    }

    /// Returns whether a whole comment starts here, and has been skipped.
    #[cold]
    fn skip_comment(&mut self) -> bool {
        let rest = self.lexer.as_slice();
        let len = match rest {
            [b'/', b'/', ..] => memchr2(b'\n', b'\r', rest).or(Some(rest.len())),
            [b'/', b'*', inner @ ..] => memmem::find(inner, b"*/").map(|len| len + 4),
            _ => None,
        };
        let Some(len) = len else { return false };
        self.line += memchr_iter(b'\n', &rest[..len]).count() as u32;
        self.lexer = SliceLexer::new(&rest[len..]);
        true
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
            Some(b'/' | b'#') => return Err(Expect::Value.into()),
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
        self.mark(document, (document.root, Content::Table), [self.lexer.as_slice(); 3])?;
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
            let is_divided = is_first || self.take(b',');
            if self.take(end) {
                if let Some(spans) = &mut document.spans {
                    spans.close(parent, &self.lexer.as_slice()[..0]);
                }
                open.pop();
                continue;
            } else if !is_divided {
                return Err(Expect::CommaOrEnd.into());
            }
            let (next, line) = (self.peek(), self.line);
            let (id, content);
            let mut places = [self.lexer.as_slice(); 3];
            if end == b']' {
                content = self.read_content(&mut string)?;
                id = document.element(parent, content, line)?;
            } else if next == Some(b'"') {
                let key = self.read_string(&mut key)?;
                places[1] = self.lexer.as_slice();
                if !self.take(b':') {
                    return Err(Expect::Colon.into());
                }
                if document.spans.is_some() {
                    self.peek();
                    places[2] = self.lexer.as_slice();
                }
                content = self.read_content(&mut string)?;
                id = document.member(parent, key, content, line)?;
            } else {
                return Err(Expect::String.into());
            }
            self.mark(document, (id, content), places)?;
            opened = matches!(content, Content::List | Content::Table).then_some(id);
        }
    }

    /// Notes where the entry lies that was just read. It gets the text from its key on, from behind that, and from
    /// its value on.
    #[inline]
    fn mark(
        &self,
        document: &mut Document,
        (id, content): (Id, Content),
        [key, after_key, value]: [&[u8]; 3],
    ) -> Result<(), Cause> {
        let Some(spans) = &mut document.spans else { return Ok(()) };
        let form = if matches!(content, Content::List | Content::Table) {
            Form::Brackets
        } else {
            Form::Value
        };
        let (key, rest) = (&key[..key.len() - after_key.len()], self.lexer.as_slice());
        Ok(spans.add(document.tree, (form, id), key, [value, &rest[..0]])?)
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

    /// Reads the string that starts here. If it has escapes, it goes to `buffer`.
    #[inline(always)]
    fn read_string<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<&'b [u8], Cause>
    where
        't: 'b,
    {
        let rest = &self.lexer.as_slice()[1..];
        match scan::find_either_or_control(rest, b'"', b'\\').map(|end| rest.split_at(end)) {
            Some((string, [b'"', rest @ ..])) => {
                self.lexer = SliceLexer::new(rest);
                Ok(string)
            }
            _ => self.decode_string(buffer),
        }
    }

    fn decode_string<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<&'b [u8], Cause> {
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
        (_, [b'/', b'*', ..]) => OPEN_COMMENT,
        (_, [b'#', ..]) => NO_HASH,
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
