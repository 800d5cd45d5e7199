//! `hyks show`.

use crate::failure::{Failure, Place, shown};
use crate::input::{self, Input};
use crate::settings;
use crate::warnings::{Kind, Warnings};
use hyks::internal::config::{Config, Flags, Node, Origin, diff};
use hyks::internal::text::Format;
use hyks::internal::text::hyks::printable;
use indicatif::ProgressBar;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

pub struct Show {
    pub paths: Vec<PathBuf>,
    /// `None` goes by each file's name.
    pub format: Option<Format>,
    pub separator: u8,
    /// Those of the environment variables that count.
    pub prefixes: Vec<Vec<u8>>,
    /// Overrides, as `NAME=VALUE`.
    pub assignments: Vec<Vec<u8>>,
    pub style: Style,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    Origins,
    Json,
}

pub fn run(show: &Show) -> Result<(), Failure> {
    let warnings = Warnings::new();
    let snapshot = settings::load(&mut stack(show, &warnings)?)?;
    let mut nodes = Vec::new();
    diff(None, Some(snapshot.root()), &mut |_, node| nodes.extend(node));
    let out = &mut BufWriter::new(io::stdout().lock());
    let printed = match show.style {
        Style::Json => print_json(out, &nodes, &warnings),
        style => nodes.iter().try_for_each(|node| print_setting(out, node, style)),
    };
    printed.and_then(|()| out.flush()).map_err(Failure::of_output)
}

fn stack(show: &Show, warnings: &Warnings) -> Result<Config, Failure> {
    input::check_paths(&show.paths)?;
    let mut config = settings::config(show.separator, warnings)?;
    for assignment in &show.assignments {
        let place = format!("--set {}", shown(assignment));
        let at = assignment.iter().position(|&byte| byte == b'=').filter(|&at| at > 0);
        let at = at.ok_or_else(|| Failure::at(&place, "expected NAME=VALUE"))?;
        let set = config.set(&assignment[..at], Some(&assignment[at + 1..]));
        set.map_err(|error| Failure::at(&place, error))?;
    }
    for path in &show.paths {
        settings::add(&mut config, &Input::open(path, show.format)?, &ProgressBar::hidden())?;
    }
    let environment = Vec::from_iter(std::env::vars_os());
    for prefix in &show.prefixes {
        let pairs = environment.iter().map(|it| (it.0.as_encoded_bytes(), it.1.as_encoded_bytes()));
        let added = config.add_env(pairs, prefix, Flags::default());
        added.map_err(|error| Failure::at("--env", error))?;
    }
    Ok(config)
}

fn print_setting(out: &mut impl Write, node: &Node, style: Style) -> io::Result<()> {
    let name = visible(node.path());
    match node.value() {
        None => writeln!(out, "{name}"),
        Some([]) => writeln!(out, "{name} ="),
        Some(value) => writeln!(out, "{name} = {}", visible(value)),
    }?;
    if style == Style::Origins {
        let mut origins = (0..).map_while(|depth| node.origin(depth));
        origins.next().map_or(Ok(()), |own| writeln!(out, "  from {}", place(&own)))?;
        for hidden in origins {
            match hidden.value() {
                None => writeln!(out, "  hides {}", place(&hidden)),
                Some(value) => writeln!(out, "  hides {} = {}", place(&hidden), visible(value)),
            }?;
        }
    }
    Ok(())
}

fn place<'a>(origin: &Origin<'a>) -> Place<'a> {
    Place(origin.source.to_bytes(), origin.line.into())
}

/// `text`, in quotes and escaped if it has a control character.
fn visible(text: &[u8]) -> String {
    String::from_utf8_lossy(&printable(text)).into_owned()
}

fn print_json(out: &mut impl Write, nodes: &[&Node], warnings: &Warnings) -> io::Result<()> {
    write!(out, "{{")?;
    for (position, node) in nodes.iter().enumerate() {
        let texts = [node.path(), node.value().unwrap_or_default()];
        if let Some(origin) = node.origin(0)
            && texts.iter().any(|text| str::from_utf8(text).is_err())
        {
            let message = "JSON has U+FFFD for the bytes that are not UTF-8";
            let message = format_args!("{}: {message}", shown(node.path()));
            warnings.warn(Kind::NotUnicode, place(&origin), message);
        }
        let (name, value) = (json(node.path()), node.value().map_or("null".into(), json));
        write!(out, "{}\n  {name}: {value}", if position == 0 { "" } else { "," })?;
    }
    writeln!(out, "{}}}", if nodes.is_empty() { "" } else { "\n" })
}

/// A JSON string. JSON lets the controls from U+007F on stand as they are, but a terminal obeys them.
fn json(text: &[u8]) -> String {
    let string = serde_json::Value::from(String::from_utf8_lossy(text)).to_string();
    string.chars().fold(String::new(), |mut escaped, character| {
        match character.is_control() {
            true => escaped += &format!("\\u{:04x}", u32::from(character)),
            false => escaped.push(character),
        }
        escaped
    })
}
