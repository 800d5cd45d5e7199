//! The search alone, for a host that keeps its entries in structures of its own.
//!
//! This is all that the small library holds above the search layer. It needs no `std`.

pub mod entries;
pub mod sorted;
