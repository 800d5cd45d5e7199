//! The fuzzers' drivers. Each has a `check`, which takes any bytes and panics if hyks errs.
//!
//! `scripts/fuzz` feeds them from libFuzzer. The tests feed them seeded bytes, and every input
//! under `found/` that once showed a fault.

pub mod calls;
pub mod edits;
pub mod image;
pub mod model;
pub mod name;
pub mod readers;
pub mod text;

mod grammar;
mod input;
#[path = "../../tests/support/mod.rs"]
mod support;
#[cfg(test)]
mod tests;
