//! Text that is written when it is shown, and so needs no allocation.

use core::fmt::{self, Display, Formatter};

/// What `write` writes. This is `fmt::from_fn`, which is newer than the oldest Rust that builds the crate.
pub fn from_fn<F: Fn(&mut Formatter) -> fmt::Result>(write: F) -> impl Display {
    struct FromFn<F>(F);

    impl<F: Fn(&mut Formatter) -> fmt::Result> Display for FromFn<F> {
        fn fmt(&self, f: &mut Formatter) -> fmt::Result {
            self.0(f)
        }
    }

    FromFn(write)
}
