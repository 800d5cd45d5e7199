//! The events of libyaml. The feature `system-yaml` takes them from the system's library, which
//! survives a failed allocation, and `yaml` from its translation to Rust, which needs no C.
#![allow(unsafe_code)]

#[cfg(yaml = "system")]
use super::system as libyaml;
#[cfg(not(yaml = "system"))]
use libyaml_rs as libyaml;

use crate::base::memory::OutOfMemory;
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::ops::Range;

/// Whether a call of libyaml succeeded. The crate's type for that has no public name.
macro_rules! succeeded {
    ($status:expr) => {{
        #[cfg(yaml = "system")]
        let succeeded = $status != 0;
        #[cfg(not(yaml = "system"))]
        let succeeded = $status.ok;
        succeeded
    }};
}

/// A step of the parser. The starts and ends of documents are left out.
pub struct Event<'a> {
    pub token: Token<'a>,
    /// The name that the node is given, or that an alias refers to.
    pub anchor: Option<&'a [u8]>,
    pub tag: Option<&'a [u8]>,
    /// Its bytes in the text, from the anchor or tag on.
    pub span: Range<u32>,
    /// Where it starts, from 1.
    pub line: u32,
}

#[derive(Clone, Copy)]
pub enum Token<'a> {
    Plain(&'a [u8]),
    /// A scalar in quotes, or after `|` or `>`.
    Quoted(&'a [u8]),
    Alias,
    Sequence,
    Mapping,
    /// The end of a sequence, a mapping or the text.
    End,
}

/// Why the text is not YAML, in libyaml's words, and at which offset.
pub struct Problem {
    pub words: (&'static str, u32),
    /// What it was reading, and where that starts.
    pub context: Option<(&'static str, u32)>,
}

/// Room for libyaml's parser, which points to itself and so may not move.
pub struct State(MaybeUninit<libyaml::yaml_parser_t>);

impl State {
    pub fn new() -> Self {
        State(MaybeUninit::uninit())
    }
}

pub struct Parser<'t> {
    /// Initialised, and borrowed for `'t` along with the text that it reads. A reference would claim
    /// to be the only pointer to it.
    raw: *mut libyaml::yaml_parser_t,
    /// All zeros, or the latest event, whose strings are its own.
    event: libyaml::yaml_event_t,
    span: Range<u32>,
    offsets: Offsets<'t>,
}

impl<'t> Parser<'t> {
    /// `text` is shorter than 4 GiB.
    pub fn new(state: &'t mut State, text: &'t str) -> Result<Self, OutOfMemory> {
        let raw = state.0.as_mut_ptr();
        // SAFETY: `raw` has room for a parser, and is set up only once it is initialised. An event
        // of zeros is libyaml's empty one.
        unsafe {
            if !succeeded!(libyaml::yaml_parser_initialize(raw)) {
                return Err(OutOfMemory);
            }
            libyaml::yaml_parser_set_encoding(raw, libyaml::YAML_UTF8_ENCODING);
            libyaml::yaml_parser_set_input_string(raw, text.as_ptr(), text.len() as _);
            Ok(Parser { raw, event: std::mem::zeroed(), span: 0..0, offsets: Offsets::new(text) })
        }
    }

    /// Goes on to the next event. There is no problem to name if memory ran out.
    #[inline]
    pub fn advance(&mut self) -> Result<(), Option<Problem>> {
        use libyaml::{
            YAML_DOCUMENT_END_EVENT, YAML_DOCUMENT_START_EVENT, YAML_STREAM_START_EVENT,
        };
        loop {
            // SAFETY: by the invariants of both fields. Either call leaves the event valid.
            let status = unsafe {
                libyaml::yaml_event_delete(&mut self.event);
                libyaml::yaml_parser_parse(self.raw, &mut self.event)
            };
            match self.event.type_ {
                _ if !succeeded!(status) => return Err(self.problem()),
                YAML_STREAM_START_EVENT | YAML_DOCUMENT_START_EVENT | YAML_DOCUMENT_END_EVENT => {}
                _ => break,
            }
        }
        self.span = self.offsets.of(self.event.start_mark)..self.offsets.of(self.event.end_mark);
        Ok(())
    }

    /// The event that [`Parser::advance`] went on to.
    #[inline]
    pub fn event(&self) -> Event<'_> {
        let (data, none) = (&self.event.data, std::ptr::null_mut());
        // SAFETY: the type says which member of the union is in use. Its strings last until the event
        // is deleted, which needs `&mut self`, and a scalar always has a value.
        unsafe {
            let (token, anchor, tag) = match self.event.type_ {
                libyaml::YAML_SCALAR_EVENT => {
                    let scalar = data.scalar;
                    let text = std::slice::from_raw_parts(scalar.value, scalar.length as _);
                    let is_plain = scalar.style == libyaml::YAML_PLAIN_SCALAR_STYLE;
                    let token = if is_plain { Token::Plain(text) } else { Token::Quoted(text) };
                    (token, scalar.anchor, scalar.tag)
                }
                libyaml::YAML_SEQUENCE_START_EVENT => {
                    (Token::Sequence, data.sequence_start.anchor, data.sequence_start.tag)
                }
                libyaml::YAML_MAPPING_START_EVENT => {
                    (Token::Mapping, data.mapping_start.anchor, data.mapping_start.tag)
                }
                libyaml::YAML_ALIAS_EVENT => (Token::Alias, data.alias.anchor, none),
                _ => (Token::End, none, none),
            };
            let (span, line) = (self.span.clone(), self.event.start_mark.line as u32 + 1);
            Event { token, anchor: string(anchor), tag: string(tag), span, line }
        }
    }

    #[cold]
    fn problem(&mut self) -> Option<Problem> {
        // SAFETY: the parser is initialised, and its messages are null or string literals.
        let (parser, problem, context) = unsafe {
            let parser = &*self.raw;
            (parser, string(parser.problem.cast()), string(parser.context.cast()))
        };
        let offset = match parser.error {
            libyaml::YAML_READER_ERROR => parser.problem_offset as u32,
            _ => self.offsets.of(parser.problem_mark),
        };
        let words = |bytes: Option<&'static [u8]>| str::from_utf8(bytes?).ok();
        let context = words(context).map(|words| (words, self.offsets.of(parser.context_mark)));
        Some(Problem { words: (words(problem)?, offset), context })
    }
}

impl Drop for Parser<'_> {
    fn drop(&mut self) {
        // SAFETY: by the invariants of both fields, which are not used again.
        unsafe {
            libyaml::yaml_event_delete(&mut self.event);
            libyaml::yaml_parser_delete(self.raw);
        }
    }
}

/// # Safety
/// `text` is null, or a C string that lasts for `'a`.
#[inline]
unsafe fn string<'a>(text: *const u8) -> Option<&'a [u8]> {
    // SAFETY: the caller vouches for it.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text.cast()) }.to_bytes())
}

/// Turns marks into offsets of bytes. The crate's marks count bytes, but the library's count
/// characters, so those are counted from the mark before.
struct Offsets<'t> {
    text: &'t str,
    counts_bytes: bool,
    characters: usize,
    offset: usize,
}

impl<'t> Offsets<'t> {
    fn new(text: &'t str) -> Self {
        let counts_bytes = !cfg!(yaml = "system") || text.is_ascii();
        Offsets { text, counts_bytes, characters: 0, offset: 0 }
    }

    #[inline]
    fn of(&mut self, mark: libyaml::yaml_mark_t) -> u32 {
        let index: usize = mark.index as _;
        if self.counts_bytes {
            return index.min(self.text.len()) as u32;
        }
        let (before, after) = self.text.split_at(self.offset);
        let mut rest = after.chars();
        self.offset = match index.checked_sub(self.characters) {
            Some(0) => self.offset,
            Some(ahead) => {
                rest.nth(ahead - 1);
                self.text.len() - rest.as_str().len()
            }
            None => {
                before.char_indices().nth_back(self.characters - index - 1).map_or(0, |it| it.0)
            }
        };
        self.characters = index;
        self.offset as u32
    }
}
