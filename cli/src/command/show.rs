//! `hyks show`.

use crate::arguments::Arguments;
use crate::failure::{Failure, Place, Result, shown, visible};
use crate::warnings::{Kind, Warnings};
use crate::{output, settings};
use hyks::{Config, Node, Places};
use serde::Serializer;
use std::ffi::{OsStr, OsString};
use std::io::{self, BufWriter, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

pub fn run(given: Arguments) -> Result<()> {
    let warnings = Warnings::default();
    let (format, prefix) =
        (given.optional::<String>("output"), given.optional::<OsString>("prefix"));
    if prefix.is_some() && format.is_none_or(|format| format != "sh") {
        return Err(Failure::at("--prefix", "is only for --output sh"));
    }
    let snapshot = settings::load(layers(given, &warnings)?, &warnings)?;
    let (root, separator) = (snapshot.root(), given.separator());
    let nodes = || settings::below(root, separator).into_iter();
    let out = &mut BufWriter::new(io::stdout().lock());
    let printed = match (format, given.flag("json"), given.flag("origin")) {
        (Some(format), ..) => {
            let prefix = prefix.map_or(&[][..], |prefix| prefix.as_bytes());
            out.write_all(&output::text(root, separator, format, prefix)?)
        }
        (_, true, _) => print_json(out, nodes(), &warnings),
        (_, _, origins) => nodes().try_for_each(|node| print_setting(out, node, origins)),
    };
    printed.and_then(|()| out.flush()).map_err(Failure::of_output)
}

fn layers(given: Arguments, warnings: &Warnings) -> Result<Config> {
    let mut config = settings::config(given)?;
    for assignment in given.all::<OsString>("set").map(|it| it.as_bytes()) {
        let Some(at @ 1..) = assignment.iter().position(|&byte| byte == b'=') else {
            return Err(Failure::at(format!("--set {}", shown(assignment)), "expected NAME=VALUE"));
        };
        let [name, value] = [&assignment[..at], &assignment[at + 1..]].map(OsStr::from_bytes);
        config.set(name, value).map_err(|error| Failure::at("--set", error))?;
    }
    let paths = given.inputs(&["FILE"])?;
    match given.optional::<PathBuf>("standard") {
        Some(root) => {
            let mut places = Places::default();
            (places.root, places.user) = (root, given.flag("user"));
            paths.iter().try_for_each(|path| config.add_standard(path, given.format(), places))?
        }
        None => settings::add_all(&mut config, &paths, given.format(), warnings)?,
    }
    config.expand(false);
    for prefix in given.all::<OsString>("env") {
        config.add_env(prefix, std::env::vars_os()).map_err(|error| Failure::at("--env", error))?;
    }
    Ok(config)
}

fn print_setting(out: &mut impl Write, node: Node, with_origins: bool) -> io::Result<()> {
    writeln!(out, "{}{}", visible(node.path().as_bytes()), assignment(node.value()))?;
    let mut origins = node.origins().filter(|_| with_origins);
    origins.next().map_or(Ok(()), |own| writeln!(out, "  from {}", Place::from(own)))?;
    origins.try_for_each(|it| writeln!(out, "  hides {}{}", Place::from(it), assignment(it.value)))
}

/// What follows a name that has `value`.
fn assignment(value: Option<&OsStr>) -> String {
    match value.map(OsStr::as_bytes) {
        None => String::new(),
        Some([]) => " =".into(),
        Some(text) => format!(" = {}", visible(text)),
    }
}

fn print_json<'a>(
    out: &mut impl Write,
    nodes: impl Iterator<Item = Node<'a>>,
    warnings: &Warnings,
) -> io::Result<()> {
    let members = nodes.map(|node| {
        if let Some(origin) = node.origins().next()
            && node.value().into_iter().chain([node.path()]).any(|text| text.to_str().is_none())
        {
            let name = shown(node.path().as_bytes());
            let message = format_args!("{name}: JSON has U+FFFD for the bytes that are not UTF-8");
            warnings.warn(Kind::NotUnicode, origin.into(), message);
        }
        (node.path().to_string_lossy(), node.value().map(OsStr::to_string_lossy))
    });
    let mut json = serde_json::Serializer::pretty(Vec::new());
    json.collect_map(members)?;
    // JSON lets the controls from U+007F on stand as they are, but a terminal obeys them.
    for character in String::from_utf8_lossy(&json.into_inner()).chars() {
        match character {
            '\u{7f}'..='\u{9f}' => write!(out, "\\u{:04x}", u32::from(character))?,
            _ => out.write_all(character.encode_utf8(&mut [0; 4]).as_bytes())?,
        }
    }
    writeln!(out)
}
