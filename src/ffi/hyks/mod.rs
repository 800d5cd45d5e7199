//! What hyks adds to Elektra's API. The comments in these files become `include/hyks.h`.

#[cfg(feature = "c-api")]
mod batch;
pub(super) mod image;
#[cfg(feature = "c-api")]
mod limits;
#[cfg(feature = "c-api")]
mod search;
#[cfg(feature = "c-api")]
mod version;
