//! Warnings, of which only the first few of each kind are shown.

use crate::failure::Place;
use hyks::internal::text::Warning;
use indicatif::ProgressBar;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

/// A text in another format raises a warning in every line.
const MOST_OF_A_KIND: u64 = 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Line(Warning),
    Repeat,
    FileName,
    NoKeys,
    NotUnicode,
}

/// Clones count together.
#[derive(Clone)]
pub struct Warnings {
    counts: Arc<Mutex<Vec<(Kind, u64)>>>,
    bar: ProgressBar,
}

impl Warnings {
    pub fn new() -> Self {
        Warnings::beside(ProgressBar::hidden())
    }

    /// Warnings that share the terminal with `bar`.
    pub fn beside(bar: ProgressBar) -> Self {
        Warnings { counts: Arc::default(), bar }
    }

    pub fn warn(&self, kind: Kind, place: Place, message: impl Display) {
        let end = match self.count(kind) {
            ..MOST_OF_A_KIND => "",
            MOST_OF_A_KIND => " (further ones are not shown)",
            _ => return,
        };
        let line = format!("hyks: {place}: warning: {message}{end}\n");
        // A warning that cannot be shown is no reason to give up.
        let _ = self.bar.suspend(|| io::stderr().write_all(line.as_bytes()));
    }

    /// Counts one more of `kind`, and returns how many there have been.
    fn count(&self, kind: Kind) -> u64 {
        let kind =
            if matches!(kind, Kind::Line(Warning::Replaces(_))) { Kind::Repeat } else { kind };
        let mut counts = self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        let at = counts.iter().position(|(known, _)| *known == kind).unwrap_or_else(|| {
            counts.push((kind, 0));
            counts.len() - 1
        });
        counts[at].1 += 1;
        counts[at].1
    }
}
