//! The lines of a text that is being written, and its comments.

use super::Outline;
use super::scalar::is_unprintable;
use crate::base::memory::{OutOfMemory, try_extend, try_push, try_write};
use crate::text::tree::Id;

const LINE_BREAKS: [char; 7] = ['\n', '\r', '\x0b', '\x0c', '\u{85}', '\u{2028}', '\u{2029}'];

pub struct Page<'a> {
    pub outline: &'a Outline,
    pub text: Vec<u8>,
    /// What starts a comment.
    mark: &'static str,
    /// Where the text last started a table or a paragraph, so that no empty line is due.
    fresh_at: usize,
}

impl<'a> Page<'a> {
    /// A page with the comment of the root.
    pub fn new(outline: &'a Outline, mark: &'static str) -> Result<Self, OutOfMemory> {
        let mut page = Page { outline, text: Vec::new(), mark, fresh_at: 0 };
        page.comment(Id::ROOT, 0)?;
        page.paragraph()?;
        Ok(page)
    }

    /// Adds an empty line, unless something has just started.
    pub fn paragraph(&mut self) -> Result<(), OutOfMemory> {
        if self.text.len() > self.fresh_at {
            try_push(&mut self.text, b'\n')?;
        }
        self.keep_together();
        Ok(())
    }

    /// Lets no empty line come next.
    pub fn keep_together(&mut self) {
        self.fresh_at = self.text.len();
    }

    /// Starts a paragraph with the comment of `id` and the `line` that opens its section.
    pub fn header(&mut self, id: Id, line: &[u8]) -> Result<(), OutOfMemory> {
        self.paragraph()?;
        self.comment(id, 0)?;
        self.lines(id, 0, line)?;
        if self.outline.tree.children(id).any(|child| self.outline.value(child).is_some()) {
            self.keep_together();
        }
        Ok(())
    }

    /// Adds `lines` as a part of `id`, so they are commented out if that is.
    pub fn lines(&mut self, id: Id, indent: usize, lines: &[u8]) -> Result<(), OutOfMemory> {
        let marks = self.outline.marks(id);
        if marks == 0 {
            try_write(&mut self.text, format_args!("{:indent$}", ""))?;
            try_extend(&mut self.text, lines)?;
            return try_push(&mut self.text, b'\n');
        }
        lines.split(|&byte| byte == b'\n').try_for_each(|line| {
            if let rest @ [_, ..] = line.trim_ascii_start() {
                let indent = indent + line.len() - rest.len();
                try_write(&mut self.text, format_args!("{:indent$}", ""))?;
                (0..marks).try_for_each(|_| try_extend(&mut self.text, self.mark.as_bytes()))?;
                try_extend(&mut self.text, rest)?;
            }
            try_push(&mut self.text, b'\n')
        })
    }

    /// Starts a paragraph with the comment of `id`, if it has one.
    pub fn comment(&mut self, id: Id, indent: usize) -> Result<(), OutOfMemory> {
        let comment = self.outline.comment_of(id).trim_ascii_end();
        if comment.is_empty() {
            return Ok(());
        }
        self.paragraph()?;
        let (mut line, mut previous) = (Vec::new(), '\0');
        for chunk in comment.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '\n' if previous == '\r' => {}
                    _ if LINE_BREAKS.contains(&character) => {
                        self.comment_line(indent, &mut line)?
                    }
                    _ if character != '\t' && is_unprintable(character) => {
                        try_write(&mut line, format_args!("{}", character.escape_unicode()))?;
                    }
                    _ => try_write(&mut line, format_args!("{character}"))?,
                }
                previous = character;
            }
            try_write(&mut line, format_args!("{}", chunk.invalid().escape_ascii()))?;
        }
        self.comment_line(indent, &mut line)
    }

    /// Adds `line`, and empties it.
    fn comment_line(&mut self, indent: usize, line: &mut Vec<u8>) -> Result<(), OutOfMemory> {
        let text = line.trim_ascii_end();
        let blank = if text.is_empty() { "" } else { " " };
        try_write(&mut self.text, format_args!("{:indent$}{}{blank}", "", self.mark))?;
        try_extend(&mut self.text, text)?;
        line.clear();
        try_push(&mut self.text, b'\n')
    }
}
