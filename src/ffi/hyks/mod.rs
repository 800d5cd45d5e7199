//! What hyks adds to Elektra's API. The comments in these files become `include/hyks.h`.

mod batch;
pub(super) mod image;
mod limits;
mod search;
mod version;
