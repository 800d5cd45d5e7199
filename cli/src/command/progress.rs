//! What `freeze` tells while it works: a bar on a terminal, and warnings anywhere.

use indicatif::{ProgressBar, ProgressStyle};
use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, BufWriter, Read, Stderr, Write};

/// Dropping it clears the bar and flushes the warnings.
pub struct Progress {
    bar: ProgressBar,
    /// A text may repeat millions of names.
    warnings: RefCell<BufWriter<Stderr>>,
}

impl Progress {
    /// Starts the first stage, for an input of `size` bytes if that is known.
    pub fn reading(size: Option<u64>) -> Self {
        let bar = ProgressBar::no_length();
        match size {
            Some(size) => {
                bar.set_style(style("Reading [{wide_bar}] {bytes} of {total_bytes}"));
                bar.set_length(size);
            }
            None => bar.set_style(style("Reading {bytes}")),
        }
        Progress { bar, warnings: RefCell::new(BufWriter::new(io::stderr())) }
    }

    /// `input`, moving the bar as it is read.
    pub fn watch<R: Read>(&self, input: R) -> impl Read + use<R> {
        self.bar.wrap_read(input)
    }

    /// Starts the second stage.
    pub fn writing(&self) {
        self.bar.set_style(style("Writing [{wide_bar}] {percent:>3}%"));
        self.advance(0, 1);
    }

    pub fn advance(&self, done: u64, total: u64) {
        self.flush();
        self.bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
    }

    pub fn warn(&self, place: impl Display, warning: impl Display) {
        let line = format!("hyks: {place}: warning: {warning}\n");
        let warnings = self.warnings.borrow();
        let full = warnings.buffer().len() + line.len() >= warnings.capacity();
        drop(warnings);
        if full {
            self.flush();
        }
        // A warning that cannot be shown is no reason to give up the image.
        let _ = self.warnings.borrow_mut().write_all(line.as_bytes());
    }

    fn flush(&self) {
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.buffer().is_empty() {
            let _ = self.bar.suspend(|| warnings.flush());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ")
}
