//! Writes the generated headers in `include/`. With `--check`, fails if one is stale instead.

mod pointers;
mod template;

use std::error::Error;
use std::path::Path;
use std::{env, fs};

/// Each header, and the sources whose exports it declares, in that order. Its configuration is
/// the file of the same stem beside this crate's manifest.
const HEADERS: [(&str, &[&str]); 3] = [
    (
        "hyks",
        &[
            "hyks/version.rs",
            "hyks/limits.rs",
            "statistics.rs",
            "hyks/search.rs",
            "hyks/batch.rs",
            "hyks/image/error.rs",
            "hyks/image/read.rs",
            "hyks/image/write.rs",
            "config/keyset.rs",
        ],
    ),
    (
        "hyks_config",
        &[
            "config/error.rs",
            "config/constants.rs",
            "config/handle.rs",
            "config/layers.rs",
            "config/field.rs",
            "config/bind.rs",
            "config/arguments.rs",
            "config/load.rs",
            "config/save.rs",
            "config/snapshot.rs",
            "config/node.rs",
            "config/text.rs",
        ],
    ),
    (
        "hyks_index",
        &["embed/handle.rs", "embed/index.rs", "embed/list.rs", "statistics.rs", "embed/search.rs"],
    ),
];

fn main() -> Result<(), Box<dyn Error>> {
    let check = env::args().any(|argument| argument == "--check");
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let root = here.join("../..");
    for (stem, sources) in HEADERS {
        let config = cbindgen::Config::from_file(here.join(format!("{stem}.toml")))?;
        let sources = sources.iter().map(|source| root.join("src/ffi").join(source));
        let builder = sources
            .fold(cbindgen::Builder::new().with_config(config), |builder, source| {
                builder.with_src(source)
            });
        let (mut bindings, mut text) = (builder.generate()?, Vec::new());
        pointers::lower(&mut bindings);
        bindings.write(&mut text);
        store(&root, stem, &text, check)?;
    }
    for (stem, text) in template::headers(here, &root)? {
        store(&root, stem, text.as_bytes(), check)?;
    }
    Ok(())
}

/// Writes a header, or with `check` compares it.
fn store(root: &Path, stem: &str, text: &[u8], check: bool) -> Result<(), Box<dyn Error>> {
    let header = format!("include/{stem}.h");
    if !check {
        fs::write(root.join(header), text)?;
    } else if fs::read(root.join(&header))? != text {
        return Err(format!("{header} is stale: run tools/headers without --check").into());
    }
    Ok(())
}
