//! A load from start to end, and the descriptor that asks for the next.

use super::schema::Fixed;
use super::snapshot::Tree;
use super::sources::{POLL_INTERVAL, UNSETTLED};
use super::{Checks, Config, Node, Place, Result, Snapshot, State, load};
use std::ops::{Deref, DerefMut};
use std::os::fd::BorrowedFd;

impl<T> Config<T> {
    /// Reads all layers. If a name or a value differs from before, has `finish` make a `T` of the
    /// root, which it puts through the checks, makes the result current, and returns true. A watched config may put
    /// the load off, and returns false then too.
    pub fn load_with(
        &mut self,
        finish: impl FnOnce(&Node, &mut Checks) -> Result<T>,
    ) -> Result<bool> {
        self.written.refusal.clear();
        if let State::Spoilt(error) = self.state {
            // No file can help, so the descriptor falls quiet.
            self.files.finish(Ok(()));
            return Err(error);
        }
        self.report.clear();
        let is_stale = std::mem::take(&mut self.stack.is_edited) || self.state != State::Loaded;
        if !is_stale && self.files.poll_finds_nothing() {
            return Ok(false);
        }
        let mut outcome = self.reload(finish);
        if outcome == Err(UNSETTLED) && self.current.get().is_some() {
            self.report.clear();
            self.files.finish(Err(UNSETTLED));
            return Ok(false);
        }
        if let Err(error) = outcome {
            self.report.fail(error);
        }
        outcome = self.report.finish().and(outcome);
        self.files.finish(outcome.map(drop));
        self.state = if outcome.is_ok() { State::Loaded } else { State::Failed };
        outcome
    }

    fn reload(&mut self, finish: impl FnOnce(&Node, &mut Checks) -> Result<T>) -> Result<bool> {
        let tables = load::read_settled(&self.stack, &mut self.files, &mut self.report)?;
        if let Some(errno) = self.files.watch_fault() {
            let message = format_args!(
                "inotify: {errno}; looking for changes every {}s",
                POLL_INTERVAL.as_secs()
            );
            self.report.warn(Place::NOWHERE, message);
        }
        if self.current.has(&tables, self.detail) {
            return self.report.status().map(|()| false);
        }
        let (schema, fixed_before, report) = (&self.stack.schema, &self.fixed, &mut self.report);
        let checks = Checks { schema, report, fixed_before, fixed: Fixed::default() };
        let (snapshot, fixed) = checked(Tree::new(tables)?, checks, finish)?;
        self.current.replace(snapshot);
        self.fixed = fixed;
        Ok(true)
    }

    /// A descriptor that turns readable when a load may give something new. A load clears it.
    pub fn watch(&mut self) -> Result<BorrowedFd<'_>> {
        self.files.watch(self.stack.is_edited)
    }
}

/// A snapshot of `tree` and of what `finish` makes of it, unless the load has any error. Its fixed settings
/// come with it.
pub(super) fn checked<T>(
    tree: Tree,
    mut checks: Checks,
    finish: impl FnOnce(&Node, &mut Checks) -> Result<T>,
) -> Result<(Snapshot<T>, Fixed)> {
    // Binding adds the faults of values to those of names.
    if checks.schema.is_empty() {
        checks.report.status()?;
    }
    let settings = finish(tree.root(), &mut checks)?;
    checks.report.status()?;
    Ok((Snapshot::new(settings, tree)?, checks.fixed))
}

impl Config {
    /// [`Config::load_with`], for snapshots that carry nothing.
    pub fn load(&mut self) -> Result<bool> {
        self.load_with(|_, _| Ok(()))
    }
}

/// A value that knows whether it was lent for a change.
pub struct Tracked<T> {
    value: T,
    is_edited: bool,
}

impl<T> Tracked<T> {
    pub fn new(value: T) -> Self {
        Tracked { value, is_edited: false }
    }
}

impl<T> Deref for Tracked<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Tracked<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.is_edited = true;
        &mut self.value
    }
}
