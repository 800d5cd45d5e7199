//! TOML 1.1. `toml_parser` checks the grammar and decodes the strings. The rules on which keys and
//! tables may be defined where are checked here.

use super::error::NO_FENCES;
use super::lines::LineCounter;
use super::trie::Id;
use super::{Cause, Content, Document, Error, Limit, MAX_NESTING, Sink, decode};
use crate::base::memory::{OutOfMemory, try_extend, try_push};
use std::io::Write;
use toml_datetime::Datetime;
use toml_parser::decoder::{IntegerRadix, ScalarKind, StringBuilder};
use toml_parser::lexer::{Token, TokenKind};
use toml_parser::parser::{Event, EventKind, parse_document};
use toml_parser::{ParseError, Raw, Source};

pub fn read(bytes: &[u8], sink: &mut dyn Sink) -> Result<(), Error> {
    let text = decode::utf8(bytes)?;
    if text.starts_with('\u{feff}') {
        return Err(Cause::Syntax("the text has a second byte order mark").at(1));
    }
    let mut reader = Reader {
        source: Source::new(&text),
        lines: LineCounter::new(text.as_bytes()),
        document: Document::new()?,
        section: Id::ROOT,
        brackets: Vec::new(),
        table: None,
        in_header: false,
        key: Decoded::default(),
        scalar: Decoded::default(),
    };
    // A token takes 24 bytes, so only those of one statement are kept.
    let (mut statement, mut depth) = (Vec::new(), 0_usize);
    for token in reader.source.lex() {
        try_push(&mut statement, token)?;
        match token.kind() {
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => depth += 1,
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                depth = depth.saturating_sub(1);
            }
            TokenKind::Newline if depth == 0 => {
                reader.read_statement(&statement)?;
                statement.clear();
            }
            _ => {}
        }
        if depth > MAX_NESTING {
            return Err(Cause::from(Limit::Nesting).at(reader.lines.at(token.span().start())));
        }
    }
    reader.read_statement(&statement)?;
    reader.document.flatten(sink)
}

/// How a key came to be, which decides what may still be added to it.
#[derive(Clone, Copy, Default, PartialEq)]
enum Defined {
    /// By `key = value`. Nothing can be added after the value.
    #[default]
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

struct Reader<'t> {
    source: Source<'t>,
    lines: LineCounter<'t>,
    document: Document<Defined>,
    /// The table of the latest header.
    section: Id,
    /// The arrays and inline tables that are open.
    brackets: Vec<(Id, Content<'static>)>,
    /// Where the parts of a dotted key have led so far.
    table: Option<Id>,
    in_header: bool,
    /// The latest part of a key, which the next event gives its meaning.
    key: Decoded,
    scalar: Decoded,
}

impl<'t> Reader<'t> {
    fn read_statement(&mut self, tokens: &[Token]) -> Result<(), Error> {
        let (mut grammar_error, mut outcome) = (None, Ok(()));
        let mut on_event = |event: Event| {
            if outcome.is_ok() {
                outcome = self.take(event).map_err(|cause| (event.span().start(), cause));
            }
        };
        // The guard bounds the parser's recursion where stray brackets have misled the count above.
        let mut guard =
            toml_parser::parser::RecursionGuard::new(&mut on_event, 2 * MAX_NESTING as u32);
        parse_document(tokens, &mut guard, &mut grammar_error);

        let grammar_error = grammar_error.map(|error: ParseError| {
            let span = error.unexpected().or(error.context());
            (span.map_or(0, |span| span.start()), Cause::Toml(error))
        });
        let (offset, cause) = match (grammar_error, outcome) {
            (_, Err(own @ (_, Cause::OutOfMemory | Cause::Limit(_)))) => own,
            (Some(error), _) | (None, Err(error)) => error,
            (None, Ok(())) => return Ok(()),
        };
        Err(self.with_advice(cause, tokens).at(self.lines.at(offset)))
    }

    /// Names what a statement that was pasted from a web page has brought along.
    fn with_advice(&self, cause: Cause, statement: &[Token]) -> Cause {
        let atoms = statement.iter().filter(|token| token.kind() == TokenKind::Atom);
        let advice = atoms.filter_map(|token| self.source.get(token)).find_map(|atom| {
            let text = atom.as_str();
            let is_blank = text.contains(|it: char| it.is_whitespace() && !it.is_ascii());
            let blank = "a no-break space or the like stands where TOML needs a plain space";
            is_blank.then_some(blank).or(text.starts_with("```").then_some(NO_FENCES))
        });
        advice.filter(|_| matches!(cause, Cause::Toml(_))).map_or(cause, Cause::Syntax)
    }

    fn take(&mut self, event: Event) -> Result<(), Cause> {
        let Some(raw) = self.source.get(event) else { return Ok(()) };
        let (line, mut error) = (self.lines.at(event.span().start()), None);
        match event.kind() {
            EventKind::StdTableOpen | EventKind::ArrayTableOpen => {
                (self.in_header, self.table) = (true, Some(Id::ROOT));
            }
            EventKind::StdTableClose => self.section = self.define_table(line)?,
            EventKind::ArrayTableClose => self.section = self.append_table(line)?,
            EventKind::SimpleKey => {
                raw.decode_key(self.key.reset(), &mut error);
                self.key.bytes()?;
            }
            EventKind::KeySep => self.table = Some(self.descend(line)?),
            EventKind::Scalar => self.take_scalar(raw, line)?,
            EventKind::ArrayOpen => self.open(Content::Array, line)?,
            EventKind::InlineTableOpen => self.open(Content::Table, line)?,
            EventKind::ArrayClose | EventKind::InlineTableClose => _ = self.brackets.pop(),
            EventKind::Comment => raw.decode_comment(&mut error),
            EventKind::Newline => raw.decode_newline(&mut error),
            EventKind::KeyValSep | EventKind::ValueSep => {}
            EventKind::Whitespace | EventKind::Error => {}
        }
        error.map_or(Ok(()), |error| Err(Cause::Toml(error)))
    }

    /// Finds the latest part of the key, or adds it with `content`. Says how it was defined before.
    fn resolve(&mut self, content: Content, line: u32) -> Result<(Id, Option<Defined>), Cause> {
        let innermost = self.brackets.last().map_or(self.section, |&(id, _)| id);
        let table = self.table.take().unwrap_or(innermost);
        let (id, is_new) = self.document.find_or_insert(table, self.key.bytes()?, content, line)?;
        Ok((id, (!is_new).then(|| *self.document.mark(id))))
    }

    fn redefined(&self, id: Id) -> Cause {
        Cause::Redefined(self.document.line(id))
    }

    /// The table that a part in front of a dot stands for.
    fn descend(&mut self, line: u32) -> Result<Id, Cause> {
        let (id, defined) = self.resolve(Content::Table, line)?;
        match (self.in_header, defined) {
            (true, None) => *self.document.mark(id) = Defined::Implied,
            (false, None | Some(Defined::Implied)) => *self.document.mark(id) = Defined::Dotted,
            (true, Some(Defined::ArrayOfTables)) => {
                return Ok(self.document.last(id).unwrap_or(id));
            }
            (true, Some(Defined::Implied | Defined::Header)) | (_, Some(Defined::Dotted)) => {}
            _ => return Err(self.redefined(id)),
        }
        Ok(id)
    }

    fn define_table(&mut self, line: u32) -> Result<Id, Cause> {
        self.in_header = false;
        let (id, defined) = self.resolve(Content::Table, line)?;
        if !matches!(defined, None | Some(Defined::Implied)) {
            return Err(self.redefined(id));
        }
        *self.document.mark(id) = Defined::Header;
        Ok(id)
    }

    fn append_table(&mut self, line: u32) -> Result<Id, Cause> {
        self.in_header = false;
        let (id, defined) = self.resolve(Content::Array, line)?;
        if !matches!(defined, None | Some(Defined::ArrayOfTables)) {
            return Err(self.redefined(id));
        }
        *self.document.mark(id) = Defined::ArrayOfTables;
        self.document.push(id, Content::Table, line)
    }

    fn add_value(&mut self, content: Content, line: u32) -> Result<Id, Cause> {
        if let Some(&(array, Content::Array)) = self.brackets.last() {
            return self.document.push(array, content, line);
        }
        match self.resolve(content, line)? {
            (id, None) => Ok(id),
            (id, Some(_)) => Err(self.redefined(id)),
        }
    }

    fn open(&mut self, content: Content<'static>, line: u32) -> Result<(), Cause> {
        let id = self.add_value(content, line)?;
        Ok(try_push(&mut self.brackets, (id, content))?)
    }

    fn take_scalar(&mut self, raw: Raw<'t>, line: u32) -> Result<(), Cause> {
        let mut scalar = std::mem::take(&mut self.scalar);
        scalar.read(raw)?;
        self.add_value(Content::Scalar(scalar.bytes()?), line)?;
        self.scalar = scalar;
        Ok(())
    }
}

/// A key or a scalar, as the parser decodes it.
#[derive(Default)]
struct Decoded {
    bytes: Vec<u8>,
    is_incomplete: bool,
}

impl Decoded {
    fn reset(&mut self) -> &mut Self {
        self.bytes.clear();
        self
    }

    fn append(&mut self, bytes: &[u8]) {
        self.is_incomplete |= try_extend(&mut self.bytes, bytes).is_err();
    }

    fn bytes(&self) -> Result<&[u8], OutOfMemory> {
        if self.is_incomplete { Err(OutOfMemory) } else { Ok(&self.bytes) }
    }

    /// Becomes the value of the scalar `raw`.
    fn read(&mut self, raw: Raw) -> Result<(), Cause> {
        let mut error = None;
        let kind = raw.decode_scalar(self.reset(), &mut error);
        let digits = str::from_utf8(self.bytes()?).unwrap_or_default();
        match (error, kind) {
            (Some(error), _) => return Err(Cause::Toml(error)),
            (_, ScalarKind::String) => {}
            (_, ScalarKind::DateTime) if raw.as_str().parse::<Datetime>().is_err() => {
                return Err(Cause::Syntax("invalid date or time; expected 1979-05-27T07:32:00Z"));
            }
            (_, ScalarKind::Integer(radix)) if !is_integer(digits, radix.value()) => {
                return Err(Cause::Syntax("invalid integer; expected digits"));
            }
            (_, ScalarKind::Integer(IntegerRadix::Bin)) => {
                let number = u64::from_str_radix(digits, 2)
                    .map_err(|_| Cause::Syntax("the number has more than 64 bits"))?;
                self.reset().bytes.try_reserve(20).map_err(OutOfMemory::from)?;
                write!(self.bytes, "{number}").expect("20 digits fit");
            }
            _ => {
                self.reset();
                raw.as_str().split('_').for_each(|piece| self.append(piece.as_bytes()));
            }
        }
        Ok(())
    }
}

fn is_integer(text: &str, radix: u32) -> bool {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))
}

impl StringBuilder<'_> for Decoded {
    fn clear(&mut self) {
        self.reset();
    }

    /// A string of several lines is the same whatever the file's line ends.
    fn push_str(&mut self, text: &str) -> bool {
        text.split('\r').for_each(|piece| self.append(piece.as_bytes()));
        true
    }

    fn push_char(&mut self, character: char) -> bool {
        self.append(character.encode_utf8(&mut [0; 4]).as_bytes());
        true
    }
}
