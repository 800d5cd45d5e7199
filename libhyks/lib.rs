//! The C library, for `cargo build` in a checkout. It is a package of its own so that a crate that
//! depends on hyks gets no C function, and links no library that it does not use.

extern crate hyks;
