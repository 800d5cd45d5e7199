//! From files to a typed struct, reloaded safely under threads. `docs/config.md` is the manual.
//!
//! A [`Config`] is a stack of layers. A load reads each into one tree and merges it with those below,
//! lays the result out as a [`Snapshot`] that never changes, and checks the fields against that. Only
//! then does it replace the current snapshot, so an error leaves all as it was.
//!
//! | Module | Job |
//! |---|---|
//! | `layer`, `load` | What is to be read, and reading it |
//! | `sources`, `variables`, `arguments`, `overrides`, `keys` | Files, the environment, the command line, the program's own settings, and Keys |
//! | `include`, `parts` | Files that other files ask for |
//! | `merged` | The steps that each source takes: the next three |
//! | `names` | Matching its names with the fields |
//! | `repeats` | Sections and names that it has twice |
//! | `merge` | The rules of layers |
//! | `spelling`, `items` | Keys that hold the separator, and values that are lists |
//! | `defaults`, `complete` | What no layer sets, and all else that the fields add |
//! | `snapshot` | The result, its lookups, and handing it to threads |
//! | `value`, `parse` | Typed values |
//! | `schema`, `fallback` | The fields |
//! | `texts` | Help, a sample, the settings and a JSON Schema, from the fields |
//! | `exposure` | What logs may show beside a secret |
//! | `edit` | Changing a file |
//! | `report` | The messages |
//! | `reload` | A load from start to end, and knowing when to load again |

mod arguments;
mod complete;
mod defaults;
mod edit;
mod error;
mod exposure;
mod fallback;
mod include;
mod items;
mod keys;
mod layer;
mod load;
mod merge;
mod merged;
mod names;
mod overrides;
mod parse;
mod parts;
mod reload;
mod repeats;
mod report;
mod schema;
mod snapshot;
mod sources;
mod spelling;
mod texts;
mod value;
mod variables;

pub use arguments::Taken;
pub use edit::{Change, edit_file};
pub use error::{Error, Result};
pub use fallback::check_fallback;
pub use keys::{Keys, join};
pub use layer::Flags;
pub use report::{MAX_MESSAGES, Place};
pub use schema::{Bound, Checks, Field, Found, Schema, Shape, Slot, Target};
pub use snapshot::{Current, Detail, Node, Snapshot, diff};
pub use texts::Text;
pub use value::{Fault, Item, Primitive, Quoting, Refusal, Type, Value, items};
#[cfg(feature = "serde")]
pub use {report::Shown, schema::DEFAULT_SECTION, schema::Hint, schema::compare_relaxed};

use crate::base::memory::{OutOfMemory, try_concat, try_push};
use crate::text::{Format, Limit, MAX_SIZE, name};
use layer::{Source, Stack};
use reload::Tracked;
use report::Report;
use schema::Fixed;
use sources::{DropIns, Files, Path, Standard};
use std::ffi::CStr;
use variables::Variables;

/// A stack of layers, and the snapshot that was last loaded from them. Each snapshot carries a `T`.
///
/// The `add_` methods put a layer on top. They copy their arguments, and only a load reads a file.
pub struct Config<T = ()> {
    stack: Tracked<Stack>,
    current: Current<T>,
    report: Report,
    files: Files,
    state: State,
    detail: Detail,
    /// Those of the current snapshot.
    fixed: Fixed,
    written: texts::Written,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// There has been no load.
    New,
    /// Every load fails with this error.
    Spoilt(Error),
    Loaded,
    Failed,
}

impl<T> Config<T> {
    /// A config with no layers, whose names are divided at `separator`. A load gives a new snapshot if that
    /// differs in some `detail`.
    pub fn new(separator: u8, detail: Detail) -> Result<Self> {
        if matches!(separator, 0 | b'#' | b'0'..=b'9') {
            return Err(Error::Argument("the separator may not be NUL, `#` or a digit"));
        }
        let (stack, report) = (Tracked::new(Stack::new(separator)), Report::default());
        Ok(Config {
            stack,
            current: Current::new()?,
            report,
            files: Files::default(),
            state: State::New,
            detail,
            fixed: Fixed::default(),
            written: Default::default(),
        })
    }

    /// Adds a file. Without a format it goes by the file's name.
    pub fn add_file(&mut self, path: &[u8], format: Option<Format>, flags: Flags) -> Result<()> {
        self.stack.push(Source::File(Path::absolute(path)?, format), flags)
    }

    /// Adds the files that end in `suffix`, in the order of their names. Of equal names only the
    /// one in the last directory counts.
    pub fn add_drop_ins(
        &mut self,
        directories: impl IntoIterator<Item = impl AsRef<[u8]>>,
        suffix: &[u8],
        format: Option<Format>,
        flags: Flags,
    ) -> Result<()> {
        self.stack.push(Source::DropIns(DropIns::new(directories, suffix)?, format), flags)
    }

    /// Adds `name` from the last of the standard directories below `root` that has it, and then its drop-ins.
    /// The user's own directory comes last, if it is wanted.
    pub fn add_standard(
        &mut self,
        (root, has_user): (&[u8], bool),
        name: &[u8],
        format: Option<Format>,
        flags: Flags,
    ) -> Result<()> {
        let format = format.unwrap_or_else(|| Format::of_file(name));
        self.stack.push(Source::Standard(Standard::new(root, name, has_user)?, format), flags)
    }

    /// Makes the setting `name`, in every file, list the files that are read in its place.
    pub fn include(&mut self, name: &[u8]) -> Result<()> {
        if name.is_empty() || name.contains(&0) {
            return Err(Error::Argument("the name is empty, or has a NUL"));
        }
        name::check(name, self.stack.separator).map_err(Error::Limit)?;
        Ok(try_push(&mut self.stack.include_names, try_concat(&[name])?)?)
    }

    /// Adds text in memory. `label` stands for the path.
    pub fn add_text(
        &mut self,
        label: &[u8],
        text: &[u8],
        format: Option<Format>,
        flags: Flags,
    ) -> Result<()> {
        if text.len() > MAX_SIZE {
            return Err(Error::Limit(Limit::File));
        }
        let (label, text) = (try_concat(&[label])?, try_concat(&[text])?);
        self.stack.push(Source::Text { label, text, format }, flags)
    }

    /// Adds those of `environment`, which are names and values, that start with `prefix`.
    pub fn add_env(
        &mut self,
        environment: impl IntoIterator<Item = (impl AsRef<[u8]>, impl AsRef<[u8]>)>,
        prefix: &[u8],
        flags: Flags,
    ) -> Result<()> {
        let variables = Variables::new(environment, prefix)?;
        self.stack.push(Source::Variables(variables), flags)
    }

    /// Adds the `keys` below their root. `label` stands for the path.
    pub fn add_keys(&mut self, label: &[u8], keys: Keys, flags: Flags) -> Result<()> {
        self.stack.push(Source::Keys { label: try_concat(&[label])?, keys }, flags)
    }

    /// Overrides all layers from the next load on. `None` takes that back.
    pub fn set(&mut self, name: &[u8], value: Option<&[u8]>) -> Result<()> {
        let Stack { arguments, overrides, separator, .. } = &mut *self.stack;
        match value {
            Some(value) => overrides.set(name, value, *separator)?,
            None => {
                overrides.unset(name);
                arguments.retain(|argument| argument.name != name);
            }
        }
        Ok(())
    }

    /// Finds the options among `words` that stand for fields. The first word is the program's name.
    pub fn find_arguments(&self, words: &[&[u8]], in_order: bool) -> Result<Taken> {
        Ok(Taken::of(&self.stack.schema, words, in_order)?)
    }

    /// Makes those overrides.
    pub fn add_arguments(&mut self, taken: &mut Taken) -> Result<()> {
        let Stack { arguments, overrides, .. } = &mut *self.stack;
        arguments.try_reserve(taken.settings.len()).map_err(OutOfMemory::from)?;
        taken.settings.iter().for_each(|argument| overrides.unset(&argument.name));
        arguments.append(&mut taken.settings);
        Ok(())
    }

    /// The byte between the parts of a name.
    pub fn separator(&self) -> u8 {
        self.stack.separator
    }

    /// Whether there are any fields.
    pub fn has_schema(&self) -> bool {
        !self.stack.schema.is_empty()
    }

    /// Has every load go by these fields.
    pub fn set_schema(&mut self, schema: Schema) {
        if schema.has_map() {
            self.detail = Detail::Everything;
        }
        self.stack.schema = schema;
    }

    /// Whether there has been no load yet, successful or not.
    pub fn is_new(&self) -> bool {
        self.state == State::New
    }

    /// If there has been no load yet, makes every load fail with `error`, which `call` gave for
    /// `subject`. That spares a caller in C a check of each call.
    pub fn spoil(&mut self, call: &str, subject: &[u8], error: Error) {
        if self.is_new() {
            self.report.refuse(call, subject, error);
            self.state = State::Spoilt(self.report.finish().err().unwrap_or(error));
        }
    }

    /// The last load's errors and then its warnings, one on a line, or why a text has failed since.
    pub fn message(&self) -> &CStr {
        let refusal = &self.written.refusal;
        if refusal.status().is_err() { refusal.text() } else { self.report.text() }
    }

    /// The same lines, divided into the errors and the warnings.
    pub fn errors_and_warnings(&self) -> (&str, &str) {
        self.report.errors_and_warnings()
    }

    /// Where threads get the current snapshot.
    pub fn current(&self) -> &Current<T> {
        &self.current
    }
}
