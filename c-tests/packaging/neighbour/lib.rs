//! A library with its own copy of Rust's runtime.

/// Panics, and returns whether the panic was caught.
#[unsafe(no_mangle)]
pub extern "C" fn neighbour_catches_a_panic() -> bool {
    std::panic::catch_unwind(|| panic!("the neighbour's panic")).is_err()
}
