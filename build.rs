//! Compiles the C shims and names the shared library.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "c-api")]
    {
        let shims = ["src/base/sanitizer.c", "src/ffi/variadic.c", "src/ffi/quiet.c"];
        shims.iter().for_each(|shim| println!("cargo::rerun-if-changed={shim}"));
        cc::Build::new().files(shims).std("c99").compile("hyks_shims");
        // Cargo would also pass these to every cdylib that depends on this crate.
        if option_env!("CARGO_PRIMARY_PACKAGE").is_some() {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libhyks.so.0");
            println!("cargo::rustc-cdylib-link-arg=-Wl,-u,hyks_quiet_panics");
        }
    }
}
