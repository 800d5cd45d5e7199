//! A load from start to end, and the descriptor that asks for the next.

use super::report::Report;
use super::snapshot::Tree;
use super::sources::{Files, Watcher};
use super::{Config, Error, Node, Place, Rejection, Result, Snapshot, State, Value, load};
use crate::base::memory::try_with_capacity;
use std::os::fd::{AsFd, BorrowedFd};

impl<T> Config<T> {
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
        let mut tables = load::read(&self.stack, &mut Files::default(), &mut self.report)?;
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
            let is_changed =
                match load::read(&self.stack, &mut Files::default(), &mut Report::default()) {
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
