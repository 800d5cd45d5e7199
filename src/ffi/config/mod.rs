//! Configs and snapshots. The comments in these files become `include/hyks_config.h`, but for
//! `keyset.rs`, which is in `hyks.h`.
#![allow(non_camel_case_types, reason = "the types have their C names")]

mod arguments;
mod bind;
mod constants;
mod error;
mod field;
mod handle;
#[cfg(feature = "c-api")]
mod keyset;
mod layers;
mod load;
mod node;
mod save;
mod snapshot;
mod structure;
mod table;
mod text;
