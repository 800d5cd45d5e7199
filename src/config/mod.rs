//! From files to a typed struct, reloaded safely under threads. `docs/config.md` is the manual.
//!
//! A [`Config`] is a stack of layers. A load reads them all into a draft, lays that out as a tree
//! that never changes, and checks the fields against it. Only then does it replace the current
//! [`Snapshot`], so an error leaves all as it was.
//!
//! | Module | Job |
//! |---|---|
//! | `layer`, `load` | What is to be read, and reading it |
//! | `files`, `variables`, `keys` | Files and drop-ins, the environment, and Keys |
//! | `draft` | Which setting wins, and what it hides |
//! | `snapshot` | The tree, its lookups, and handing it to threads |
//! | `field`, `parse` | Typed values |
//! | `report` | The messages |
//! | `watch` | Knowing when to load again |

mod draft;
mod error;
mod field;
mod files;
mod keys;
mod layer;
mod load;
mod name;
pub mod parse;
mod report;
mod snapshot;
mod variables;
mod watch;

pub use error::{Error, Result};
pub use field::{Field, Found, Kind, List, Value, place};
pub use keys::Keys;
pub use layer::{Flags, Listener};
pub use report::{MAX_MESSAGES, Place, Rejection, Shown};
pub use snapshot::{Current, Node, Origin, Snapshot, diff};

use crate::base::memory::{try_concat, try_with_capacity};
use crate::text::{self, Format, Limit, MAX_SIZE};
use files::{DropIns, Path};
use layer::{Source, Stack};
use report::Report;
use snapshot::Tree;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};
use variables::Variables;
use watch::Watcher;

/// A stack of layers, and the snapshot that was last loaded from them. Each snapshot carries a `T`.
///
/// The `add_` methods put a layer on top. They copy their arguments, and only a load reads a file.
pub struct Config<T = ()> {
    stack: Stack,
    current: Current<T>,
    report: Report,
    watcher: Option<Watcher>,
    state: State,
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
    /// A config with no layers, whose names are divided at `separator`.
    pub fn new(separator: u8) -> Result<Self> {
        if matches!(separator, 0 | b'#' | b'0'..=b'9') {
            return Err(Error::Argument("the separator may not be NUL, `#` or a digit"));
        }
        let (stack, report) = (Stack::new(separator), Report::default());
        Ok(Config { stack, current: Current::new()?, report, watcher: None, state: State::New })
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
        let variables = Variables::new(environment, prefix, self.stack.separator)?;
        self.stack.push(Source::Variables(variables), flags)
    }

    /// Adds the `keys` below their root. `label` stands for the path.
    pub fn add_keys(&mut self, label: &[u8], keys: Keys, flags: Flags) -> Result<()> {
        self.stack.push(Source::Keys { label: try_concat(&[label])?, keys }, flags)
    }

    /// Overrides all layers from the next load on. `None` takes that back.
    pub fn set(&mut self, name: &[u8], value: Option<&[u8]>) -> Result<()> {
        self.stack.set(name, value)
    }

    /// Has every load check and read these fields. Their fallbacks are the lowest layer.
    pub fn set_fields(&mut self, fields: Vec<Field>) -> Result<()> {
        fields.iter().try_for_each(|field| name::check(&field.name, self.stack.separator))?;
        self.stack.fields = fields;
        Ok(())
    }

    /// Supplies the reader of YAML, which the library lacks.
    pub fn set_yaml_reader(&mut self, reader: text::Reader) {
        self.stack.yaml_reader = Some(reader);
    }

    /// Drops the separators at the ends of each section, so that `[/]` is the top level.
    pub fn trim_sections(&mut self) {
        self.stack.trims_sections = true;
    }

    /// Hands the warnings about lines to `listener`, and leaves them out of the message.
    pub fn set_listener(&mut self, listener: Listener) {
        self.stack.listener = Some(listener);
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

    /// Reads all layers. If a name or a value differs from before, has `finish` make a `T` of the
    /// root and the fields' values, makes the result current, and returns true.
    pub fn load_with(
        &mut self,
        finish: impl FnOnce(&Node, &[Value], Rejection) -> Result<T>,
    ) -> Result<bool> {
        if let State::Spoilt(error) = self.state {
            return Err(error);
        }
        self.report.clear();
        let outcome = self.reload(finish);
        if let Err(error) = outcome {
            self.report.fail(error);
        }
        let outcome = self.report.finish().and(outcome);
        self.state = if outcome.is_ok() { State::Loaded } else { State::Failed };
        outcome
    }

    fn reload(
        &mut self,
        finish: impl FnOnce(&Node, &[Value], Rejection) -> Result<T>,
    ) -> Result<bool> {
        match self.watcher.as_mut().map_or(Ok(()), |watcher| watcher.renew(&self.stack)) {
            Err(Error::OutOfMemory) => return Err(Error::OutOfMemory),
            Err(error) => {
                self.report.warn(Place::NOWHERE, format_args!("changes may go unseen: {error}"));
            }
            Ok(()) => {}
        }
        let mut tables = load::read(&self.stack, &mut self.report)?;
        let is_changed = !self.current.has(&tables);
        if is_changed {
            tables.build_index();
        }
        let tree = Tree::new(tables)?;
        let fields = &self.stack.fields;
        let mut values = try_with_capacity(fields.len())?;
        for field in fields {
            field.warn_of_table(tree.root(), fields, &mut self.report);
            values.push(field.read(tree.root(), &mut self.report));
        }
        self.report.status()?;
        if is_changed {
            let settings = finish(tree.root(), &values, self.report.rejection())?;
            self.current.replace(Snapshot::new(settings, tree)?);
        }
        Ok(is_changed)
    }

    /// The last load's errors and then its warnings, one on a line.
    pub fn message(&self) -> &CStr {
        self.report.text()
    }

    /// The same lines, divided into the errors and the warnings.
    pub fn errors_and_warnings(&self) -> (&str, &str) {
        self.report.errors_and_warnings()
    }

    /// Where threads get the current snapshot.
    pub fn current(&self) -> &Current<T> {
        &self.current
    }

    /// A descriptor that turns readable when a load may give something new. A load clears it.
    pub fn watch(&mut self) -> Result<BorrowedFd<'_>> {
        let watcher = match self.watcher.take() {
            Some(watcher) => watcher,
            None => self.start_watching()?,
        };
        Ok(Watcher::as_fd(self.watcher.insert(watcher)))
    }

    fn start_watching(&self) -> Result<Watcher> {
        let mut watcher = Watcher::new()?;
        watcher.renew(&self.stack)?;
        // Nothing has seen what happened between the last load and now.
        if matches!(self.state, State::Loaded | State::Failed) {
            let is_changed = match load::read(&self.stack, &mut Report::default()) {
                Ok(tables) => !self.current.has(&tables),
                Err(Error::OutOfMemory) => return Err(Error::OutOfMemory),
                Err(_) => self.state == State::Loaded,
            };
            if is_changed {
                watcher.wake();
            }
        }
        Ok(watcher)
    }
}

impl Config {
    /// [`Config::load_with`], for snapshots that carry nothing.
    pub fn load(&mut self) -> Result<bool> {
        self.load_with(|_, _, _| Ok(()))
    }
}
