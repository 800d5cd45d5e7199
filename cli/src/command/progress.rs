//! The bar that `freeze` shows on a terminal.

use indicatif::{ProgressBar, ProgressStyle};

/// Dropping it clears the bar.
pub struct Progress(ProgressBar);

impl Progress {
    /// Starts the first stage, for inputs of `size` bytes if that is known.
    pub fn reading(size: Option<u64>) -> Self {
        let bar = ProgressBar::no_length();
        match size {
            Some(size) => {
                bar.set_style(style("Reading [{wide_bar}] {bytes} of {total_bytes}"));
                bar.set_length(size);
            }
            None => bar.set_style(style("Reading {bytes}")),
        }
        Progress(bar)
    }

    /// A handle on the bar, for those who move it or write beside it.
    pub fn bar(&self) -> ProgressBar {
        self.0.clone()
    }

    /// Starts the second stage.
    pub fn writing(&self) {
        self.0.set_style(style("Writing [{wide_bar}] {percent:>3}%"));
        self.advance(0, 1);
    }

    pub fn advance(&self, done: u64, total: u64) {
        self.0.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ")
}
