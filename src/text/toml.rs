//! TOML 1.1. `toml_parser` cuts the text into tokens and decodes them. Its parser would hold all tokens
//! of a statement in memory and recurse into each bracket, so the grammar is followed here.

use super::error::NO_FENCES;
use super::lines::end;
use super::spans::Form;
use super::tree::{Id, Kind};
use super::{Cause, Content, Document, Error, LargeCause, Limit, MAX_NESTING, decode};
use crate::base::memory::{OutOfMemory, try_extend, try_push};
use std::ops::Range;
use toml_datetime::Datetime;
use toml_parser::decoder::{ScalarKind, StringBuilder};
use toml_parser::lexer::{Lexer, TokenKind as Token};
use toml_parser::{Raw, Source, Span};

pub fn read(bytes: &[u8], document: &mut Document) -> Result<(), Error> {
    let text = decode::utf8(bytes)?;
    if text.starts_with('\u{feff}') {
        return Err(Cause::Syntax("the text has a second byte order mark").at(1));
    }
    let (span, key, scalar, defined, open) = Default::default();
    let (lexer, token) = (Source::new(&text).lex(), Token::Whitespace);
    let tokens = Tokens { text: &text, lexer, token, span, line: 1 };
    let mut reader = Reader { tokens, document, key, scalar, defined, open };
    reader.read_statements().map_err(|cause| {
        let line = reader.tokens.line;
        with_advice(cause, text.lines().nth(line as usize - 1).unwrap_or_default()).at(line)
    })
}

/// Names what a `line` that was pasted from a web page has brought along.
fn with_advice(cause: Cause, line: &str) -> Cause {
    let mut atoms = Source::new(line).lex().filter(|token| token.kind() == Token::Atom);
    let advice = atoms.find_map(|atom| {
        let text = &line[atom.span().start()..atom.span().end()];
        let is_blank = text.contains(|it: char| it.is_whitespace() && !it.is_ascii());
        let blank = "a no-break space or the like stands where TOML needs a plain space";
        is_blank.then_some(blank).or(text.starts_with("```").then_some(NO_FENCES))
    });
    let is_grammar =
        matches!(cause, Cause::Syntax(_)) || matches!(cause.large(), Some(LargeCause::Toml(_)));
    advice.filter(|_| is_grammar).map_or(cause, Cause::Syntax)
}

/// The token that is to be read next, and those behind it.
struct Tokens<'t> {
    text: &'t str,
    lexer: Lexer<'t>,
    token: Token,
    span: Span,
    line: u32,
}

impl<'t> Tokens<'t> {
    #[inline]
    fn advance(&mut self) {
        match self.lexer.next() {
            Some(next) => (self.token, self.span) = (next.kind(), next.span()),
            None => self.token = Token::Eof,
        }
    }

    /// The text of `span`. The offsets of an error in it count from its start.
    #[inline]
    fn raw(&self, span: Span, token: Token) -> Raw<'t> {
        let text = &self.text[span.start()..span.end()];
        Raw::new_unchecked(text, token.encoding(), Span::new_unchecked(0, text.len()))
    }

    /// Takes `token`, if it is next.
    #[inline]
    fn take(&mut self, token: Token) -> bool {
        let is_next = self.token == token;
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Takes `token`, if it is next but for blanks.
    #[inline]
    fn take_spaced(&mut self, token: Token) -> bool {
        self.take(Token::Whitespace);
        self.take(token)
    }

    /// Skips blanks, comments and line ends, and says whether a line has ended.
    fn skip_lines(&mut self) -> Result<bool, Cause> {
        let (first_line, mut error) = (self.line, None);
        loop {
            match self.token {
                Token::Whitespace => {}
                Token::Comment => self.raw(self.span, self.token).decode_comment(&mut error),
                Token::Newline => self.raw(self.span, self.token).decode_newline(&mut error),
                token => return Ok(token == Token::Eof || self.line > first_line),
            }
            if let Some(error) = error {
                return Err(LargeCause::Toml(error).into());
            }
            self.line += u32::from(self.token == Token::Newline);
            self.advance();
        }
    }

    /// Takes a scalar. One without quotes may be several tokens, as `1.5` and a date with a time are.
    fn take_scalar(&mut self) -> Result<Raw<'t>, Cause> {
        let (first, mut span) = (self.token, self.span);
        if first.encoding().is_some() {
            self.advance();
        } else if !matches!(first, Token::Atom | Token::Dot) {
            return Err(Cause::Syntax("expected a value"));
        }
        while first.encoding().is_none() {
            match self.token {
                Token::Atom | Token::Dot => span = span.append(self.span),
                Token::Whitespace => {}
                _ => break,
            }
            self.advance();
        }
        Ok(self.raw(span, first))
    }
}

/// How a key came to be, which decides what may still be added to it.
#[derive(Clone, Copy, PartialEq)]
enum Defined {
    /// By `key = value`. Nothing can be added after the value.
    Value,
    /// As `a` by `[a.b]`. It may still get a header of its own.
    Implied,
    /// By `[a]`.
    Header,
    /// By `[[a]]`.
    ArrayOfTables,
    /// As `a` by `a.b = value`.
    Dotted,
}

struct Reader<'t, 'd, 'a> {
    tokens: Tokens<'t>,
    document: &'d mut Document<'a>,
    /// The latest part of a key.
    key: Decoded<'t>,
    scalar: Decoded<'t>,
    /// For the nodes from the document's root on. Those beyond its end are values.
    defined: Vec<Defined>,
    /// The arrays and inline tables that are open, each with the token that ends it.
    open: Vec<(Id, Token)>,
}

impl Reader<'_, '_, '_> {
    fn read_statements(&mut self) -> Result<(), Cause> {
        let mut section = self.document.root;
        self.tokens.skip_lines()?;
        while self.tokens.token != Token::Eof {
            if self.tokens.take(Token::LeftSquareBracket) {
                section = self.read_header()?;
            } else {
                self.read_member(section)?;
                self.read_open()?;
            }
            if !self.tokens.skip_lines()? {
                return Err(Cause::Syntax("expected the end of the line"));
            }
        }
        Ok(())
    }

    /// Reads what follows the first `[`, and returns the table.
    fn read_header(&mut self) -> Result<Id, Cause> {
        let is_array = self.tokens.take(Token::LeftSquareBracket);
        let start = self.tokens.span.start();
        let (table, stop) = (self.read_key(self.document.root, true)?, self.tokens.span.start());
        if !(0..=usize::from(is_array)).all(|_| self.tokens.take(Token::RightSquareBracket)) {
            return Err(Cause::Syntax(if is_array { "expected `]]`" } else { "expected `]`" }));
        }
        let table =
            match (is_array, self.resolve(table, if is_array { Kind::List } else { Kind::Table })?)
            {
                (false, (id, None | Some(Defined::Implied))) => self.define(id, Defined::Header),
                (true, (id, None | Some(Defined::ArrayOfTables))) => {
                    self.define(id, Defined::ArrayOfTables)?;
                    let table = self.document.element(id, Content::Table, self.tokens.line)?;
                    self.document.tree[table].is_array = true;
                    Ok(table)
                }
                (_, (id, _)) => Err(self.redefined(id)),
            }?;
        if let Some(spans) = &mut self.document.spans {
            let key = self.tokens.text.as_bytes()[start..stop].trim_ascii();
            spans.add(self.document.tree, (Form::Header, table), key, [end(key); 2])?;
        }
        Ok(table)
    }

    /// Reads a key. Its last part stays in `self.key`, and the others lead from `table` to the result.
    fn read_key(&mut self, mut table: Id, is_header: bool) -> Result<Id, Cause> {
        loop {
            self.tokens.take(Token::Whitespace);
            let (Tokens { token, span, .. }, mut error) = (&self.tokens, None);
            if *token != Token::Atom && token.encoding().is_none() {
                return Err(Cause::Syntax("expected a key"));
            }
            self.tokens.raw(*span, *token).decode_key(self.key.reset(), &mut error);
            if let Some(error) = error {
                return Err(LargeCause::Toml(error).into());
            }
            self.tokens.advance();
            if !self.tokens.take_spaced(Token::Dot) {
                return Ok(table);
            }
            table = match (is_header, self.resolve(table, Kind::Table)?) {
                (true, (id, None)) => self.define(id, Defined::Implied)?,
                (false, (id, None | Some(Defined::Implied))) => self.define(id, Defined::Dotted)?,
                (true, (id, Some(Defined::ArrayOfTables))) => {
                    self.document.tree.last_child(id).unwrap_or(id)
                }
                (true, (id, Some(Defined::Implied | Defined::Header))) => id,
                (_, (id, Some(Defined::Dotted))) => id,
                (_, (id, _)) => return Err(self.redefined(id)),
            };
        }
    }

    /// Finds `self.key` in `table`, or adds it as a `kind`. Says how it was defined before.
    fn resolve(&mut self, table: Id, kind: Kind) -> Result<(Id, Option<Defined>), Cause> {
        let (key, line) = (self.key.bytes()?, self.tokens.line);
        let (id, is_new) = self.document.tree.child_or_add(table, key, kind, line)?;
        let defined = self.defined.get(id.number() - self.document.root.number());
        Ok((id, (!is_new).then(|| defined.copied().unwrap_or(Defined::Value))))
    }

    fn define(&mut self, id: Id, defined: Defined) -> Result<Id, Cause> {
        let at = id.number() - self.document.root.number();
        while self.defined.len() <= at {
            try_push(&mut self.defined, Defined::Value)?;
        }
        self.defined[at] = defined;
        Ok(id)
    }

    fn redefined(&self, id: Id) -> Cause {
        Cause::Redefined(self.document.tree[id].location.line)
    }

    /// Reads `key = value`, but only the start of an array or inline table.
    fn read_member(&mut self, table: Id) -> Result<(), Cause> {
        let start = self.tokens.span.start();
        let (table, key) = (self.read_key(table, false)?, start..self.tokens.span.start());
        if !self.tokens.take(Token::Equals) {
            return Err(Cause::Syntax("expected `=` after the key"));
        }
        self.tokens.take(Token::Whitespace);
        match self.resolve(table, Kind::Null)? {
            (id, None) => self.read_value(id, Some(key)),
            (id, Some(_)) => Err(self.redefined(id)),
        }
    }

    /// Reads a scalar or an opening bracket, into the member `target` that is written as `key`, or else
    /// as an element of it.
    fn read_value(&mut self, target: Id, key: Option<Range<usize>>) -> Result<(), Cause> {
        let Tokens { line, token, .. } = self.tokens;
        let (start, mut len) = (self.tokens.span.start(), 1);
        let (content, end) = if self.tokens.take(Token::LeftSquareBracket) {
            (Content::List, Some(Token::RightSquareBracket))
        } else if self.tokens.take(Token::LeftCurlyBracket) {
            (Content::Table, Some(Token::RightCurlyBracket))
        } else {
            let raw = self.tokens.take_scalar()?;
            len = raw.len();
            (self.scalar.read(raw, token, &mut self.tokens.line)?, None)
        };
        let id = match key {
            Some(_) => self.document.fill(target, content, line)?,
            None => self.document.element(target, content, line)?,
        };
        if let Some(spans) = &mut self.document.spans {
            let (text, form) =
                (self.tokens.text.as_bytes(), end.map_or(Form::Value, |_| Form::Brackets));
            let key = text[key.unwrap_or(start..start)].trim_ascii_end();
            spans.add(self.document.tree, (form, id), key, [&text[start..start + len]; 2])?;
        }
        match (end, self.document.tree[id].value) {
            (Some(_), _) if self.open.len() == MAX_NESTING => return Err(Limit::Nesting.into()),
            (Some(end), _) => try_push(&mut self.open, (id, end))?,
            (None, Some(value))
                if self.tokens.token == Token::Comment && token.encoding().is_none() =>
            {
                let comment = self.tokens.raw(self.tokens.span, Token::Comment);
                self.document.note_comment(value, comment.as_bytes());
            }
            (None, _) => {}
        }
        Ok(())
    }

    /// Reads on until all brackets are closed.
    fn read_open(&mut self) -> Result<(), Cause> {
        while let Some(&(parent, end)) = self.open.last() {
            self.tokens.skip_lines()?;
            let is_first = self.document.tree.first_child(parent).is_none();
            let may_go_on = is_first || self.tokens.take(Token::Comma);
            self.tokens.skip_lines()?;
            match (may_go_on && self.tokens.token != Token::Eof, end) {
                _ if self.tokens.token == end => {
                    if let Some(spans) = &mut self.document.spans {
                        spans.close(parent, self.tokens.raw(self.tokens.span, end).as_bytes());
                    }
                    self.tokens.advance();
                    self.open.pop();
                }
                (true, Token::RightSquareBracket) => self.read_value(parent, None)?,
                (true, _) => self.read_member(parent)?,
                (_, Token::RightSquareBracket) => return Err(Cause::Syntax("expected `,` or `]`")),
                _ => return Err(Cause::Syntax("expected `,` or `}`")),
            }
        }
        Ok(())
    }
}

/// A key or a scalar, as the parser decodes it. Most are one piece of the text, and are not copied.
#[derive(Default)]
struct Decoded<'t> {
    /// The first piece, until there is a second.
    borrowed: &'t [u8],
    joined: Vec<u8>,
    is_incomplete: bool,
    is_multiline: bool,
}

impl<'t> Decoded<'t> {
    fn reset(&mut self) -> &mut Self {
        self.borrowed = &[];
        self.joined.clear();
        self
    }

    #[inline]
    fn append(&mut self, piece: &'t [u8]) {
        if self.borrowed.is_empty() && self.joined.is_empty() {
            self.borrowed = piece;
        } else {
            self.append_copy(piece);
        }
    }

    fn append_copy(&mut self, piece: &[u8]) {
        for piece in [std::mem::take(&mut self.borrowed), piece] {
            self.is_incomplete |= try_extend(&mut self.joined, piece).is_err();
        }
    }

    fn append_without(&mut self, text: &'t [u8], unwanted: u8) {
        text.split(|&byte| byte == unwanted).for_each(|piece| self.append(piece));
    }

    fn bytes(&self) -> Result<&[u8], OutOfMemory> {
        if self.is_incomplete {
            return Err(OutOfMemory);
        }
        Ok(if self.joined.is_empty() { self.borrowed } else { &self.joined })
    }

    /// Decodes the scalar `raw`, which starts with `token`, and moves `line` on to its end or its error.
    fn read(&mut self, raw: Raw<'t>, token: Token, line: &mut u32) -> Result<Content<'_>, Cause> {
        self.is_multiline = matches!(token, Token::MlBasicString | Token::MlLiteralString);
        let mut error: Option<toml_parser::ParseError> = None;
        let kind = raw.decode_scalar(self.reset(), &mut error);
        if self.is_multiline {
            let end = error.as_ref().and_then(|it| it.unexpected()).map(|it| it.start());
            *line += line_feeds(raw, end.unwrap_or(raw.len()));
        }
        if let Some(error) = error {
            return Err(LargeCause::Toml(error).into());
        }
        let kind = match kind {
            ScalarKind::String => Kind::String,
            ScalarKind::DateTime if raw.as_str().parse::<Datetime>().is_err() => {
                return Err(Cause::Syntax("invalid date or time; expected 1979-05-27T07:32:00Z"));
            }
            ScalarKind::Integer(radix) if !is_integer(self.bytes()?, radix.value()) => {
                return Err(Cause::Syntax("invalid integer; expected digits"));
            }
            kind => {
                self.reset().append_without(raw.as_bytes(), b'_');
                match kind {
                    ScalarKind::DateTime => Kind::String,
                    ScalarKind::Boolean(_) => Kind::Boolean,
                    _ => Kind::Number,
                }
            }
        };
        Ok(Content::Scalar(kind, self.bytes()?))
    }
}

fn line_feeds(raw: Raw, end: usize) -> u32 {
    raw.as_bytes().iter().take(end).filter(|&&byte| byte == b'\n').count() as u32
}

fn is_integer(text: &[u8], radix: u32) -> bool {
    let ([b'+' | b'-', digits @ ..] | digits) = text;
    !digits.is_empty() && digits.iter().all(|&digit| char::from(digit).is_digit(radix))
}

impl<'t> StringBuilder<'t> for Decoded<'t> {
    fn clear(&mut self) {
        self.reset();
    }

    /// A string of several lines is the same whatever the file's line ends.
    fn push_str(&mut self, text: &'t str) -> bool {
        match self.is_multiline {
            true => self.append_without(text.as_bytes(), b'\r'),
            false => self.append(text.as_bytes()),
        }
        true
    }

    fn push_char(&mut self, character: char) -> bool {
        self.append_copy(character.encode_utf8(&mut [0; 4]).as_bytes());
        true
    }
}
