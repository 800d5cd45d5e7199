//! The readers.

mod hyks_syntax;
