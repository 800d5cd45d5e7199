//! JSON, by RFC 8259, from the tokens of `hifijson`.

use super::error::NO_FENCES;
use super::lines::LineCounter;
use super::trie::Id;
use super::{Cause, Content, Document, Error, Limit, MAX_NESTING, Sink, decode};
use crate::base::memory::try_extend;
use hifijson::{Expect, Read, SliceLexer, str};
use hifijson::{escape::Lex as _, num::LexWrite as _, str::LexWrite as _, token::Lex as _};

const NO_COMMENTS: &str = "JSON has no comments";

pub fn read(bytes: &[u8], sink: &mut dyn Sink) -> Result<(), Error> {
    let text = decode::utf8(bytes)?;
    let text = text.as_bytes();
    let mut lexer = SliceLexer::new(text);
    let mut reader = Reader {
        document: Document::new()?,
        lines: LineCounter::new(text),
        len: text.len(),
        key: Vec::new(),
        string: Vec::new(),
    };
    if let Err(cause) = reader.read_top(&mut lexer) {
        return Err(with_advice(cause, lexer.as_slice()).at(reader.line(&lexer)));
    }
    reader.document.flatten(sink)
}

struct Reader<'t> {
    document: Document,
    lines: LineCounter<'t>,
    len: usize,
    /// The latest key and the latest string, decoded.
    key: Vec<u8>,
    string: Vec<u8>,
}

impl Reader<'_> {
    fn line(&mut self, lexer: &SliceLexer) -> u32 {
        self.lines.at(self.len - lexer.as_slice().len())
    }

    fn read_top(&mut self, lexer: &mut SliceLexer) -> Result<(), Cause> {
        match lexer.ws_peek() {
            None => return Ok(()),
            Some(b'{') => {}
            Some(b'[') => self.document.make_array(),
            Some(b'/' | b'#') => return Err(Cause::Syntax(NO_COMMENTS)),
            Some(b'`') => return Err(Cause::Syntax(NO_FENCES)),
            Some(_) => return Err(Cause::Syntax("expected a JSON object or array")),
        }
        lexer.exactly_one(SliceLexer::ws_peek, |_, lexer| self.read_items(lexer, Id::ROOT, 1))
    }

    /// Reads the object or array that starts here into `parent`.
    fn read_items(
        &mut self,
        lexer: &mut SliceLexer,
        parent: Id,
        depth: usize,
    ) -> Result<(), Cause> {
        if depth > MAX_NESTING {
            return Err(Limit::Nesting.into());
        }
        let is_object = lexer.take_next() == Some(b'{');
        lexer.seq(if is_object { b'}' } else { b']' }, SliceLexer::ws_peek, |next, lexer| {
            let line = self.line(lexer);
            if is_object {
                if next != b'"' {
                    return Err(Expect::String.into());
                }
                read_string(lexer, &mut self.key)?;
                lexer.expect(SliceLexer::ws_peek, b':').ok_or(Expect::Colon)?;
            }
            let content = read_content(lexer, &mut self.string)?;
            let id = match is_object {
                true => self.document.insert(parent, &self.key, content, line)?,
                false => self.document.push(parent, content, line)?,
            };
            match content {
                Content::Array | Content::Table => self.read_items(lexer, id, depth + 1),
                Content::Null | Content::Scalar(_) => Ok(()),
            }
        })
    }
}

/// Reads a scalar, or stops in front of an object or array.
fn read_content<'t: 'c, 'c>(
    lexer: &mut SliceLexer<'t>,
    buffer: &'c mut Vec<u8>,
) -> Result<Content<'c>, Cause> {
    Ok(match lexer.ws_peek() {
        Some(b'{') => Content::Table,
        Some(b'[') => Content::Array,
        Some(b'"') => {
            read_string(lexer, buffer)?;
            Content::Scalar(buffer)
        }
        Some(b'-' | b'0'..=b'9') => {
            let number = lexer.num_bytes().validated();
            Content::Scalar(number.map_err(|error| Cause::Json(error.into()))?.0)
        }
        Some(b'n' | b't' | b'f') => match lexer.null_or_bool().ok_or(Expect::Value)? {
            None => Content::Null,
            Some(true) => Content::Scalar(b"true"),
            Some(false) => Content::Scalar(b"false"),
        },
        _ => return Err(Expect::Value.into()),
    })
}

/// Replaces the contents of `out` by the string that starts here.
fn read_string(lexer: &mut SliceLexer, out: &mut Vec<u8>) -> Result<(), Cause> {
    out.clear();
    let on_escape = |lexer: &mut SliceLexer, out: &mut &mut Vec<u8>| {
        let letter = lexer.take_next().ok_or(str::Error::Eof)?;
        let character = lexer.escape(letter).map_err(str::Error::Escape)?;
        Ok(try_extend(out, character.encode_utf8(&mut [0; 4]).as_bytes())?)
    };
    lexer.discarded().str_fold(out, |text, out| Ok(try_extend(out, text)?), on_escape).map(drop)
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
