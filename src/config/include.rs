//! Includes: finding the files, reading them within the limits, and noticing a circle.
//!
//! An included file of a flat format is read into the document of its includer, so a name that both have
//! repeats. `parts` has the way of the nested formats. Either takes a few small frames of the stack for
//! each level, and there are at most [`MAX_INCLUDE_DEPTH`].

use super::items::cut_into_elements;
use super::layer::{Layer, Stack};
use super::report::{Place, Report, Shown};
use super::sources::{self, Files, Identity, Match, Path, Role, Search};
use super::{Error, Quoting};
use crate::base::memory::try_push;
use crate::text::tree::{Id, Tree};
use crate::text::{self, Cause, Context, Document, Format, Header, Include, Limit, Warning};
use crate::text::{MAX_INCLUDE_DEPTH, MAX_INCLUDES, MAX_SIZE};
use std::iter::successors;

const CIRCLE: &str = "it is still being read, so the includes form a circle";
const OTHER_FORMAT: &str = "its name suggests another format than that of its includer";

/// A source that is being read.
#[derive(Clone, Copy)]
pub struct File<'a> {
    /// Its path or label.
    pub name: &'a [u8],
    pub format: Format,
    pub layer: &'a Layer,
    pub identity: Option<Identity>,
    pub includer: Option<&'a File<'a>>,
}

impl File<'_> {
    /// Itself, its includer, and so on.
    fn chain(&self) -> impl Iterator<Item = &File<'_>> {
        successors(Some(self), |file| file.includer)
    }
}

/// What a load reads from.
pub struct Input<'a> {
    pub stack: &'a Stack,
    pub files: &'a mut Files,
    /// Why the first source that could not be read was not.
    pub unreadable: Option<Error>,
    /// How many more paths the includes of the present file may name or list, at any depth.
    paths_left: usize,
    /// How many more bytes they may have.
    bytes_left: usize,
}

impl<'a> Input<'a> {
    pub fn new(stack: &'a Stack, files: &'a mut Files) -> Self {
        Input { stack, files, unreadable: None, paths_left: 0, bytes_left: 0 }
    }

    /// Starts on a file that no other includes, and that has `len` bytes.
    pub fn start_file(&mut self, len: usize) {
        (self.paths_left, self.bytes_left) = (MAX_INCLUDES, MAX_SIZE.saturating_sub(len));
    }
}

/// The load, as the reader of one file sees it.
pub struct Reading<'r, 'a> {
    pub input: &'r mut Input<'a>,
    pub report: &'r mut Report,
    pub file: &'r File<'r>,
    /// The file has been read before, and its warnings given.
    pub is_repeated: bool,
}

/// A file that an include has found.
pub struct Included {
    pub path: Path,
    pub bytes: Vec<u8>,
    format: Format,
    identity: Option<Identity>,
}

impl Included {
    pub fn below<'a>(&'a self, includer: &'a File<'a>) -> File<'a> {
        let Included { format, identity, .. } = *self;
        File { name: self.path.bytes(), format, identity, includer: Some(includer), ..*includer }
    }
}

impl Reading<'_, '_> {
    /// The paths that `include` stands for, in their order.
    #[inline(never)]
    pub fn find(&mut self, include: Include) -> Result<Vec<Match>, text::Error> {
        let (mut list, mut matches) = (Tree::new(b'.')?, Vec::new());
        include.paths.store(&mut list, Id::ROOT, 0)?;
        cut_into_elements(&mut list, Id::ROOT)?;
        for item in list.children(Id::ROOT).filter_map(|id| list[id].value) {
            let Input { files, paths_left, .. } = self.input;
            let mut search = Search { files, includer: self.file.name, paths_left };
            let found = match list.text(item) {
                [] => continue,
                directory if include.is_directory => search.in_directory(directory),
                pattern => search.for_pattern(pattern),
            };
            match found {
                Ok(found) => found.into_iter().try_for_each(|it| try_push(&mut matches, it))?,
                Err(error) => self.fail(include, list.text(item), error, &error)?,
            }
        }
        Ok(matches)
    }

    /// Reads one of those. It gives nothing if it is skipped, or if its error has been reported.
    #[inline(never)]
    pub fn open(&mut self, include: Include, it: Match) -> Result<Option<Included>, text::Error> {
        let (Match { path, is_listed }, includer) = (it, self.file);
        let suggested = Format::suggested_by(path.bytes()).filter(|format| format.is_nested());
        let format = suggested.unwrap_or(includer.format);
        let role = if is_listed { Role::DropIn } else { Role::File(format) };
        let (outcome, identity) = (self.input.files.read(&path, role), self.input.files.at(&path));
        match outcome {
            Err(sources::IS_DIRECTORY) if is_listed => {}
            Err(error) if is_listed && sources::is_missing(error) => {}
            Err(error) => self.fail(include, path.bytes(), error, &error)?,
            Ok(bytes) if bytes.is_empty() => {}
            Ok(_) if includer.chain().any(|file| file.identity == identity) => {
                self.fail(include, path.bytes(), Error::Syntax, &CIRCLE)?
            }
            Ok(_) if format.is_nested() != includer.format.is_nested() => {
                self.fail(include, path.bytes(), Error::Syntax, &OTHER_FORMAT)?
            }
            Ok(_) if includer.chain().count() > MAX_INCLUDE_DEPTH => {
                return Err(Cause::Limit(Limit::IncludeDepth).at(include.line));
            }
            Ok(bytes) => {
                let left = self.input.bytes_left.checked_sub(bytes.len());
                self.input.bytes_left =
                    left.ok_or(Cause::Limit(Limit::Included).at(include.line))?;
                return Ok(Some(Included { path, bytes, format, identity }));
            }
        }
        Ok(None)
    }

    /// Reports that `path` cannot be included. The reading goes on, unless `error` ends the load.
    fn fail(
        &mut self,
        Include { line, paths, .. }: Include,
        path: &[u8],
        error: Error,
        reason: &dyn std::fmt::Display,
    ) -> Result<(), text::Error> {
        // A slip may have made a secret one of the paths.
        let is_quotable = !self.input.stack.schema.has_secret()
            && !paths.is_expanded
            && Quoting::OneSetting.allows(paths.text);
        let path = Shown::long(if is_quotable { path } else { b"what the line names" });
        match error {
            Error::OutOfMemory => return Err(Cause::OutOfMemory.at(line)),
            Error::Limit(Limit::File) => return Err(Cause::Limit(Limit::Included).at(line)),
            Error::Limit(limit) => return Err(Cause::Limit(limit).at(line)),
            _ => self.input.unreadable.get_or_insert(error),
        };
        let place = Place(self.file.name, line);
        self.report.error(error, place, format_args!("cannot include {path}: {reason}"));
        Ok(())
    }

    /// A document for the file, below `root`.
    pub fn document<'d>(&'d mut self, tree: &'d mut Tree, root: Id) -> Document<'d> {
        let (File { format, layer, includer, .. }, stack) = (*self.file, self.input.stack);
        // An `env` file has its own rules for that.
        let expands = layer.flags.expand && format != Format::Env;
        self.input.files.note_reading(self.file.name, format, expands);
        let mut document = Document::below(tree, root, self);
        document.expands = expands;
        document.is_included = includer.is_some();
        if format.reader().is_some() {
            document.include_names = &stack.include_names;
        }
        document
    }
}

impl Context for Reading<'_, '_> {
    fn warn(&mut self, line: u32, warning: Warning) {
        if !self.is_repeated {
            self.report.warn(Place(self.file.name, line), format_args!("{warning}"));
        }
    }

    fn variable(&self, name: &[u8]) -> Option<&[u8]> {
        self.file.layer.variable(name)
    }

    fn include(
        &mut self,
        (tree, root, headers): (&mut Tree, Id, &mut Vec<Header>),
        include: Include,
    ) -> Result<(), text::Error> {
        let Some(read) = self.file.format.reader() else { return Ok(()) };
        for found in self.find(include)? {
            let Some(included) = self.open(include, found)? else { continue };
            let (file, first_value) = (&included.below(self.file), tree.next_value());
            tree.start_source(file.name)?;
            let mut reading =
                Reading { input: self.input, report: self.report, file, is_repeated: false };
            let mut document = reading.document(tree, root);
            document.headers = std::mem::take(headers);
            document.leave_section()?;
            read(&included.bytes, &mut document)?;
            *headers = document.headers;
            if tree.next_value() > first_value {
                self.input.files.gave_settings(&included.path);
            }
            tree.start_source(self.file.name)?;
        }
        Ok(())
    }
}
