//! Compiles the C files that the C functions need, and sets these `cfg`s:
//!
//! | `cfg` | Meaning |
//! |---|---|
//! | `portable` | The calls that only Linux has are not used. The variable `HYKS_PORTABLE` asks for that on Linux, for tests |
//! | `yaml` | There is a parser for YAML |
//! | `yaml = "system"` | It is the system's libyaml |

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // CMake sets this one.
    println!("cargo::rustc-check-cfg=cfg(listed_exports)");
    #[cfg(feature = "c-config")]
    compile_c_files();
    choose_system_calls();
    choose_yaml_parser();
}

#[cfg(feature = "c-config")]
fn compile_c_files() {
    let mut files = vec!["src/base/sanitizer.c", "src/ffi/quiet.c"];
    if cfg!(feature = "c-api") {
        files.push("src/ffi/variadic.c");
    }
    files.iter().for_each(|file| println!("cargo::rerun-if-changed={file}"));
    cc::Build::new().files(files).std("c99").compile("hyks_shims");
}

fn choose_system_calls() {
    println!("cargo::rustc-check-cfg=cfg(portable)");
    println!("cargo::rerun-if-env-changed=HYKS_PORTABLE");
    let is_linux = env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux");
    if !is_linux || env::var_os("HYKS_PORTABLE").is_some() {
        println!("cargo::rustc-cfg=portable");
    }
}

fn choose_yaml_parser() {
    println!(r#"cargo::rustc-check-cfg=cfg(yaml, values(none(), "system"))"#);
    let from_system = cfg!(feature = "system-yaml") || (!cfg!(feature = "yaml") && finds_libyaml());
    if from_system {
        println!(r#"cargo::rustc-cfg=yaml="system""#);
    }
    if from_system || cfg!(feature = "yaml") {
        println!("cargo::rustc-cfg=yaml");
    }
}

/// Asks the target's C compiler, as `cmake/Yaml.cmake` does.
#[cfg(feature = "detect-yaml")]
fn finds_libyaml() -> bool {
    let mut link = cc::Build::new().get_compiler().to_command();
    link.args(["-shared", "-include", "yaml.h", "-x", "c", "/dev/null", "-lyaml", "-o"]);
    link.arg(std::path::Path::new(&env::var_os("OUT_DIR").unwrap()).join("has-yaml.so"));
    let is_found = link.output().is_ok_and(|output| output.status.success());
    if !is_found {
        println!("cargo::warning=without YAML, since libyaml was not found (Debian: libyaml-dev)");
    }
    is_found
}

#[cfg(not(feature = "detect-yaml"))]
fn finds_libyaml() -> bool {
    false
}
