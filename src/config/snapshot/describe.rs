//! A node in words that are safe to log.

use super::Node;
use crate::base::display;
use crate::config::report::{Place, Report, Shown};
use crate::config::value::Quoting;
use crate::config::{Error, Result};
use crate::text::tree::{Exposure, Kind};
use std::fmt::Display;
use std::sync::PoisonError;

impl Node {
    /// Its value, if a log may show that. If any field is secret, another has to cover it, and it may not
    /// hold a variable, or look as if a slip had joined one more setting to it.
    pub fn public_value(&self) -> Option<&[u8]> {
        let is_public = |value: &&[u8]| {
            self.record.exposure == Exposure::Public
                && !self.is_expanded()
                && Quoting::OneSetting.allows(value)
        };
        self.value().filter(|value| !self.tables().has_secret || is_public(value))
    }

    /// Whether even the settings as a file leave its value out: a secret, a copy of one, or what holds a variable.
    pub(in crate::config) fn is_withheld(&self) -> bool {
        self.record.exposure == Exposure::Secret || self.is_expanded()
    }

    /// Its whole name, for a log. If any field is secret, that ends where no field covers it.
    pub fn public_path(&self) -> impl Display {
        display::from_fn(|f| {
            let (tables, path) = (self.tables(), self.path());
            let is_covered = |node: &Node| node.record.exposure != Exposure::Unknown;
            if !tables.has_secret || self.is_root() || is_covered(self) {
                return Shown::name(path).fmt(f);
            }
            let mut ends = memchr::memrchr_iter(tables.separator, path);
            let end = ends.find(|&end| tables.find(&path[..end]).is_some_and(is_covered));
            write!(f, "{}***", Shown::name(&path[..end.map_or(0, |end| end + 1)]))
        })
    }

    /// Whether no message may quote it, though its field is no secret.
    pub(in crate::config) fn may_be_secret(&self) -> bool {
        self.tables().has_secret && self.record.exposure != Exposure::Public
    }

    /// One line, such as `server.port = 9000 (local.conf:1)`.
    pub fn describe(&self) -> impl Display {
        display::from_fn(|f| {
            self.public_path().fmt(f)?;
            match (self.public_value(), self.kind()) {
                (_, Kind::Prefix | Kind::Table) => return Ok(()),
                (_, Kind::Bare) => {}
                (_, Kind::List) if self.is_set() => f.write_str(" = []")?,
                (_, Kind::List) => f.write_str(" = [...]")?,
                (Some(value), _) if !self.is_expanded() => write!(f, " = {}", Shown::name(value))?,
                _ => f.write_str(" = ***")?,
            }
            match self.place() {
                Place(source, 0) => write!(f, " ({})", Shown::long(source)),
                Place(source, line) => write!(f, " ({}:{line})", Shown::long(source)),
            }
        })
    }

    /// Lets all nodes of the snapshot add to `report` while `work` runs.
    pub(in crate::config) fn lend_report<T>(
        &self,
        report: &mut Report,
        work: impl FnOnce() -> T,
    ) -> T {
        let lent = || self.tables().report.lock().unwrap_or_else(PoisonError::into_inner);
        *lent() = Some(std::mem::take(report));
        let outcome = work();
        *report = lent().take().unwrap_or_default();
        outcome
    }

    /// Adds an error or a warning about this node to the load that is checking it.
    pub fn report(&self, is_error: bool, text: &[u8]) -> Result<()> {
        let mut lent = self.tables().report.lock().unwrap_or_else(PoisonError::into_inner);
        let report = lent.as_mut().ok_or(Error::Argument("the node's load is over"))?;
        let (place, text) = (
            if self.is_root() { Place::NOWHERE } else { self.place() },
            Shown::long(text.trim_ascii_end()),
        );
        let name = display::from_fn(|f| {
            if self.is_root() { Ok(()) } else { write!(f, "{}: ", self.public_path()) }
        });
        match is_error {
            true => report.error(Error::Value, place, format_args!("{name}{text}")),
            false => report.warn(place, format_args!("{name}{text}")),
        }
        report
            .status()
            .or_else(|error| if error == Error::OutOfMemory { Err(error) } else { Ok(()) })
    }
}
