//! Names the shared library, and keeps its caught panics from printing (see `src/ffi/quiet.c`).

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libhyks.so.0");
        println!("cargo::rustc-cdylib-link-arg=-Wl,-u,hyks_quiet_panics");
    }
}
