//! What hyks adds to Elektra's API. The comments in these files become `include/hyks.h`.

mod batch;
#[allow(non_camel_case_types, reason = "the types have their C names")]
pub mod image;
#[allow(non_camel_case_types, reason = "the types have their C names")]
mod image_builder;
mod limits;
mod search;
mod version;
