//! What the benchmarks share: names to search for, Keys and KeySets, and a stopwatch.

mod keyset;
pub mod names;
mod pool;
pub mod timing;

pub use keyset::{Key, KeySet};
pub use pool::Pool;
use std::ffi::CString;

pub fn c_string(text: impl Into<Vec<u8>>) -> CString {
    CString::new(text).expect("the text has no NUL")
}
