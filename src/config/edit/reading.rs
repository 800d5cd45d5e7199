//! A text with its spans, and what its lines show of its style.

use super::source::Source;
use super::{Dialect, Edit, Result};
use crate::base::memory::{try_push, try_write};
use crate::image::{self, Image};
use crate::text::spans::{Form, Span, Spans};
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{self, Cause, Context, Document, Format, Warning};
use memchr::{memchr, memrchr};

/// One file by itself: nothing is included, inherited or taken from the environment.
pub struct Reading {
    pub dialect: Dialect,
    pub source: Source,
    pub tree: Tree,
    pub spans: Vec<Span>,
    pub doubts: Vec<Warning>,
}

/// All variables are set, but for the one that an edit has removed.
struct Surroundings<'a> {
    removed: Option<&'a [u8]>,
    doubts: Result<Vec<Warning>>,
}

impl Context for Surroundings<'_> {
    fn warn(&mut self, _: u32, warning: Warning) {
        if let Ok(doubts) = &mut self.doubts
            && !matches!(warning, Warning::NotUtf8 | Warning::NoValues | Warning::Replaces(_))
            && let Err(error) = try_push(doubts, warning)
        {
            self.doubts = Err(error.into());
        }
    }

    fn variable(&self, name: &[u8]) -> Option<&[u8]> {
        (Some(name) != self.removed).then_some(b"")
    }
}

impl Reading {
    /// Reads `bytes`, from which the name `removed` has just gone.
    pub fn of(
        bytes: &[u8],
        dialect: Dialect,
        removed: Option<&[u8]>,
    ) -> std::result::Result<Self, text::Error> {
        let is_text = matches!(Image::new(bytes), Err(image::Error::Foreign));
        let read = dialect.format.reader().filter(|_| is_text);
        let read = read.ok_or(Cause::Syntax("an image or a text of Keys cannot be edited"))?;
        let (source, mut tree) = (Source::of(bytes)?, Tree::new(dialect.separator)?);
        let text = source.as_read();
        // The reader would decode that once more, and the spans would not be those of `text`.
        if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] = text {
            return Err(Cause::Syntax("the text has a second byte order mark").at(1));
        }
        let (mut spans, doubts) = (Spans::of(text), Ok(Vec::new()));
        let mut surroundings = Surroundings { removed, doubts };
        let mut document = Document::below(&mut tree, Id::ROOT, &mut surroundings);
        document.spans = Some(&mut spans);
        read(text, &mut document)?;
        Ok(Reading { dialect, source, tree, spans: spans.all, doubts: surroundings.doubts? })
    }

    pub fn text(&self) -> &[u8] {
        &self.source.text
    }

    /// The value of `span` as it is written.
    pub fn written(&self, span: &Span) -> &[u8] {
        &self.text()[span.text.clone()]
    }

    pub fn value(&self, span: &Span) -> Option<&[u8]> {
        span.value.map(|value| self.tree.text(value))
    }

    /// Whether the value of `span` may take something from other lines.
    pub fn may_expand(&self, span: &Span) -> bool {
        self.dialect.format == Format::Env && self.written(span).contains(&b'$')
    }

    /// Whether `span` has `value`, whatever the rest of the file says.
    pub fn is_plainly(&self, span: &Span, value: &[u8]) -> bool {
        self.value(span) == Some(value) && span.kind != Kind::Bare && !self.may_expand(span)
    }

    /// What follows `start` and a separator in `name`.
    pub fn below<'n>(&self, start: &[u8], name: &'n [u8]) -> Option<&'n [u8]> {
        name.strip_prefix(start)?.strip_prefix(&[self.dialect.separator])
    }

    /// Whether `name` is `start`, or lies below it.
    pub fn is_within(&self, start: &[u8], name: &[u8]) -> bool {
        name == start || self.below(start, name).is_some()
    }

    /// The rest of `name`, if it lies below `span`.
    pub fn rest<'n>(&self, span: &Span, name: &'n [u8]) -> Option<&'n [u8]> {
        if span.id == Id::ROOT { Some(name) } else { self.below(&span.name, name) }
    }

    pub fn parent(&self, span: &Span) -> Option<&Span> {
        span.parent.map(|at| &self.spans[at])
    }

    /// What stands directly in `parent`, or else at the top level before any header.
    pub fn entries(
        &self,
        parent: Option<&Span>,
    ) -> impl DoubleEndedIterator<Item = &Span> + use<'_> {
        let parent = parent.map(|span| span.at);
        self.spans.iter().filter(move |it| it.parent == parent && it.form != Form::Header)
    }

    pub fn headers(&self) -> impl DoubleEndedIterator<Item = &Span> + Clone {
        self.spans.iter().filter(|span| span.form == Form::Header)
    }

    pub fn line_start(&self, offset: usize) -> usize {
        memrchr(b'\n', &self.text()[..offset]).map_or(0, |at| at + 1)
    }

    /// The start of the line after that of `offset`.
    pub fn next_line(&self, offset: usize) -> usize {
        memchr(b'\n', &self.text()[offset..]).map_or(self.text().len(), |len| offset + len + 1)
    }

    /// Where the blanks that end at `offset` start.
    pub fn before_blanks(&self, offset: usize) -> usize {
        offset - self.text()[..offset].iter().rev().take_while(|it| is_blank(it)).count()
    }

    /// Where those that start at `offset` end.
    pub fn after_blanks(&self, offset: usize) -> usize {
        offset + self.text()[offset..].iter().take_while(|it| is_blank(it)).count()
    }

    pub fn starts_line(&self, offset: usize) -> bool {
        matches!(self.text()[..self.before_blanks(offset)], [] | [.., b'\n'])
    }

    /// That of the line of `offset`.
    pub fn indent(&self, offset: usize) -> &[u8] {
        let start = self.line_start(offset);
        &self.text()[start..self.after_blanks(start)]
    }

    /// What the text adds to the indent for each level.
    pub fn indent_step(&self) -> &[u8] {
        let keys =
            self.spans.iter().filter(|it| !it.key.is_empty() && self.starts_line(it.key.start));
        keys.map(|it| self.indent(it.key.start)).find(|it| !it.is_empty()).unwrap_or(b"  ")
    }

    /// The setting whose style a new one takes: the last in `parent` that shows any, or else in the text.
    pub fn neighbour(&self, parent: Option<&Span>) -> Option<&Span> {
        let shows_style = |span: &&Span| {
            matches!(span.form, Form::Value | Form::Brackets)
                && !span.key.is_empty()
                && !matches!(self.written(span), [] | [b'\\', b'\n', ..])
                && self.line_start(span.text.start) <= span.key.start
        };
        self.entries(parent).rfind(shows_style).or_else(|| self.spans.iter().rfind(shows_style))
    }

    /// Appends what goes between a key of `len` bytes and its value, as `neighbour` has it. If that is padded
    /// to a column, so is this.
    pub fn delimit(&self, out: &mut Vec<u8>, len: usize, neighbour: Option<&Span>) -> Result<()> {
        let usual = match self.dialect.format {
            Format::Ini | Format::Toml => " = ",
            Format::Json | Format::Yaml => ": ",
            Format::Directives => " ",
            _ => "=",
        };
        let between = neighbour.map(|it| &self.text()[it.key.end..it.text.start]);
        let is_plain = |text: &&[u8]| text.iter().all(|it| is_blank(it) || b"=:".contains(it));
        let between = between.filter(is_plain).and_then(|it| str::from_utf8(it).ok());
        let between = between.unwrap_or(usual);
        let rest = between.trim_start_matches(' ');
        let padding = match (between.len() - rest.len(), neighbour) {
            (padding @ 2.., Some(it)) => (it.key.len() + padding).saturating_sub(len).max(1),
            (padding, _) => padding,
        };
        Ok(try_write(out, format_args!("{:padding$}{rest}", ""))?)
    }

    /// Where a new setting goes in the section `header`, or else at the top level: behind the last one.
    pub fn end_of_section(&self, header: Option<&Span>) -> usize {
        match (self.entries(header).next_back().or(header), self.headers().next()) {
            (Some(last), _) => self.next_line(last.text.end),
            (None, Some(first)) => self.above_comment(self.line_start(first.key.start)),
            (None, None) => self.text().len(),
        }
    }

    /// The start of the comment directly above the line `start`, unless that comment heads the file.
    fn above_comment(&self, start: usize) -> usize {
        let mut top = start;
        while let Some(above) = top.checked_sub(1).map(|end| self.line_start(end)) {
            if !b"#;".contains(&self.text()[self.after_blanks(above)]) {
                return top;
            }
            top = above;
        }
        start
    }

    /// What sets a new header at `offset` apart from the lines above.
    pub fn paragraph(&self, offset: usize) -> &'static [u8] {
        if self.text()[..offset].trim_ascii().is_empty() { b"" } else { b"\n" }
    }

    /// Removes the lines of `spans`, which are in order. A header takes the empty line above it along.
    pub fn without_lines<'r>(&self, spans: impl Iterator<Item = &'r Span>) -> Result<Edit<'r>> {
        let mut edit = Edit::default();
        for span in spans {
            let start = self.line_start(span.key.start);
            let has_gap = span.form == Form::Header && self.text()[..start].ends_with(b"\n\n");
            edit.splice(start - usize::from(has_gap)..self.next_line(span.text.end), &[])?;
            try_push(&mut edit.gone, span)?;
        }
        Ok(edit)
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}
