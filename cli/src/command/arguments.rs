//! The arguments of a verb, by the names that `definition` gives them.

use crate::failure::{Failure, Result};
use crate::input;
use clap::ArgMatches;
use hyks::Format;
use std::any::Any;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub struct Arguments<'a>(pub &'a ArgMatches);

impl<'a> Arguments<'a> {
    pub fn optional<T: Any + Clone + Send + Sync>(self, id: &str) -> Option<&'a T> {
        self.0.get_one(id)
    }

    pub fn required<T: Any + Clone + Send + Sync>(self, id: &str) -> &'a T {
        self.optional(id).expect("the argument is required or has a default")
    }

    pub fn all<T: Any + Clone + Send + Sync>(self, id: &str) -> impl Iterator<Item = &'a T> {
        self.0.get_many(id).into_iter().flatten()
    }

    pub fn flag(self, id: &str) -> bool {
        self.0.get_flag(id)
    }

    /// The paths that `ids` give. Only one may be standard input, since a second would be empty.
    pub fn inputs(self, ids: &[&str]) -> Result<Vec<&'a Path>> {
        let paths = Vec::from_iter(ids.iter().flat_map(|id| self.all(id).map(PathBuf::as_path)));
        match paths.iter().filter(|path| input::is_standard(path)).count() {
            0 | 1 => Ok(paths),
            _ => Err(Failure::at("-", "standard input can be read only once")),
        }
    }

    /// The format of all inputs. There is none for `auto`.
    pub fn format(self) -> Option<Format> {
        self.optional::<String>("format")?.parse().ok()
    }

    pub fn separator(self) -> char {
        *self.required("separator")
    }

    /// Whether the user has spelt out `id`, and not left it at its default.
    pub fn has(self, id: &str) -> bool {
        self.0.value_source(id) == Some(clap::parser::ValueSource::CommandLine)
    }
}
