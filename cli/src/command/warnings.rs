//! Warnings: those of a load, and the first few of each kind of the command's own.

use crate::failure::Place;
use hyks::internal::text::hyks::Doubt;
use indicatif::ProgressBar;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Write};

/// A text in another format raises a warning in every line.
const MOST_OF_A_KIND: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Doubt(Doubt),
    Repeat,
    NoKeys,
    NotUnicode,
}

#[derive(Default)]
pub struct Warnings {
    counts: RefCell<HashMap<Kind, u64>>,
    bar: Option<ProgressBar>,
    has_any: Cell<bool>,
}

impl Warnings {
    /// Warnings that share the terminal with `bar`.
    pub fn beside(bar: ProgressBar) -> Self {
        Warnings { bar: Some(bar), ..Warnings::default() }
    }

    pub fn warn(&self, kind: Kind, place: Place, message: impl Display) {
        let count = *self.counts.borrow_mut().entry(kind).and_modify(|n| *n += 1).or_insert(1);
        let end = match count {
            ..MOST_OF_A_KIND => "",
            MOST_OF_A_KIND => " (further ones are not shown)",
            _ => return,
        };
        self.print(format_args!("{place}: warning: {message}{end}"));
    }

    pub fn has_any(&self) -> bool {
        self.has_any.get()
    }

    /// Prints a warning that has its place already.
    pub fn print(&self, warning: impl Display) {
        self.has_any.set(true);
        // A warning that cannot be shown is no reason to give up.
        let print = || _ = io::stderr().write_all(format!("hyks: {warning}\n").as_bytes());
        self.bar.as_ref().map_or_else(print, |bar| bar.suspend(print));
    }
}
