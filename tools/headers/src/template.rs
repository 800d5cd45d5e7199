//! The headers whose order and framing are Elektra's, which cbindgen cannot say. Each is a
//! template beside this crate's manifest, in which a line `@name` stands for that export of
//! `src/ffi/kdb`: its comment, and its prototype from cbindgen.

use crate::pointers;
use cbindgen::ir::Function;
use cbindgen::{Bindings, Builder, Config};
use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;
use std::{fs, mem};

const STEMS: [&str; 2] = ["kdb", "kdb_private"];

/// `mod.rs` would bring in its typedefs, which the template has. The exports of `constructors.rs`
/// are for `variadic.c` alone.
const SKIPPED: [&str; 2] = ["mod.rs", "constructors.rs"];

/// The stem and text of each header. Every export must have exactly one place in them.
pub fn headers(here: &Path, root: &Path) -> Result<Vec<(&'static str, String)>, Box<dyn Error>> {
    let mut declarations = declarations(here, root)?;
    let mut headers = Vec::new();
    for stem in STEMS {
        let (mut text, mut follows_export) = (String::new(), false);
        for line in fs::read_to_string(here.join(format!("{stem}.h.in")))?.lines() {
            if let Some(name) = line.strip_prefix('@') {
                let missing = || format!("{stem}.h.in: {name} is no export, or is placed twice");
                text += if follows_export { "\n" } else { "" };
                text += &declarations.remove(name).ok_or_else(missing)?;
            } else {
                text += line;
            }
            text.push('\n');
            follows_export = line.starts_with('@');
        }
        headers.push((stem, text));
    }
    match declarations.keys().next() {
        Some(name) => Err(format!("{name} needs a line @{name} in a template").into()),
        None => Ok(headers),
    }
}

/// The declaration of each export, by its name.
fn declarations(here: &Path, root: &Path) -> Result<BTreeMap<String, String>, Box<dyn Error>> {
    let mut builder = Builder::new().with_config(Config::from_file(here.join("kdb.toml"))?);
    for source in fs::read_dir(root.join("src/ffi/kdb"))? {
        let source = source?.path();
        if !SKIPPED.iter().any(|skipped| source.ends_with(skipped)) {
            builder = builder.with_src(source);
        }
    }
    let mut bindings = builder.generate()?;
    pointers::lower(&mut bindings);
    mem::take(&mut bindings.functions)
        .into_iter()
        .map(|function| Ok((function.path.name().into(), declare(function, &mut bindings)?)))
        .collect()
}

/// Has `bindings` write `function` alone. A comment that fits on one line gets only one.
fn declare(mut function: Function, bindings: &mut Bindings) -> Result<String, Box<dyn Error>> {
    let comment = match &mem::take(&mut function.documentation.doc_comment)[..] {
        [] => return Err(format!("{} has no comment", function.path.name()).into()),
        [line] if "/** */".len() + line.len() <= bindings.config.line_length => {
            format!("/**{line} */")
        }
        lines => format!("/**\n *{}\n */", lines.join("\n *")),
    };
    let mut prototype = Vec::new();
    bindings.functions = vec![function];
    bindings.write(&mut prototype);
    Ok(format!("{comment}\n{}", String::from_utf8(prototype)?.trim()))
}
