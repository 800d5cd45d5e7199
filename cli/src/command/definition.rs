//! The subcommands, their options and their help. The man pages and completions are made from this.

use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use hyks::internal::image::{DEFAULT_MEMORY, MIN_MEMORY};
use hyks::internal::text::Format;
use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;

const STATUS: &str = "Exit status: 0 on success, 1 if `get` finds no such name or `diff` finds a \
                      difference, 2 on any error.";

const SYNTAX: &str = r#"Without --format, the input is in the hyks syntax, in UTF-8 or UTF-16:

  # A comment; so is a line that starts with `;`
  [editor/font]         goes before the names below it
  size = 14             /editor/font/size; the value is kept as it is
  monospace             a name with no value
  user:/theme = dark    a name with a namespace ignores the section

Directives carry what a line cannot. Strings know \\ \" \n \r \t and \xHH:

  @name "/a=b"          starts a key with any name
  @value "two\nlines"   the text of the key above
  @binary "\x00\xff"    or its bytes
  @meta "type" "long"   and its metadata

A repeated name takes its last value, with a warning. After an error, IMAGE is as it was.

Read the output of `dconf dump` with --format ini, which drops the quotes around its strings."#;

const BY_FORMAT: &str = "What divides a name into parts [default: . for properties, else /]";

pub fn command() -> Command {
    let prefix = || text("PREFIX").help("Print only this name and those below it");
    let reading =
        |verb, about| Command::new(verb).about(about).arg(path("IMAGE").help("The image to read"));
    Command::new("hyks")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(STATUS)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            freeze(),
            show(),
            diff(),
            reading("get", "Print the value of a name")
                .after_help(STATUS)
                .arg(text("NAME").required(true).help("The name; without a namespace it cascades")),
            reading("ls", "Print the names in order").arg(prefix().default_value("/")),
            reading("dump", "Print text that `freeze` reads back").arg(prefix()),
            reading("check", "Verify the checksums and print the sizes"),
        ])
}

fn freeze() -> Command {
    Command::new("freeze").about("Write an image from files").after_help(SYNTAX).args([
        path("INPUT")
            .num_args(1..)
            .help("Files or images, or - for standard input; later ones win"),
        path("IMAGE").short('o').long("output").help("The image to write or replace"),
        format(),
        separator().help(BY_FORMAT),
        text("root")
            .long("root")
            .value_name("NAME")
            .help("Goes before all names that have no namespace, as in user:/app"),
        option("memory", "SIZE").value_parser(memory).help(format!(
            "The memory to build in, with K, M or G; the rest spills to disk [default: {}M]",
            DEFAULT_MEMORY >> 20
        )),
        option("threads", "N")
            .value_parser(threads)
            .help("The most threads to build on [default: one per processor]"),
        option("preset", "PRESET")
            .value_parser(["fast", "compact"])
            .default_value("fast")
            .help("Quicker lookups, or a smaller hash function"),
    ])
}

fn show() -> Command {
    let flag = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let repeated = |name, value| text(name).long(name).value_name(value).action(ArgAction::Append);
    Command::new("show").about("Print the settings that a program would get from files").args([
        path("FILE").num_args(1..).help("Files or images, or - for standard input; later ones win"),
        format().default_value("auto"),
        separator().default_value(".").help("What divides a name into parts"),
        repeated("env", "PREFIX").help("Put the variables that start with PREFIX above the files"),
        repeated("set", "NAME=VALUE").help("Put this setting above all others"),
        flag("origin").help("Add each value's file and line, and the values that it hides"),
        flag("json").conflicts_with("origin").help("Print one flat JSON object"),
    ])
}

fn diff() -> Command {
    Command::new("diff")
        .about("Compare two files or images by their settings")
        .after_help(STATUS)
        .args([
            path("A").help("The old file or image, or - for standard input"),
            path("B").help("The new one"),
            format().default_value("auto"),
            separator().help(BY_FORMAT),
        ])
}

fn path(name: &'static str) -> Arg {
    Arg::new(name).value_name(name).required(true).value_parser(value_parser!(PathBuf))
}

fn text(name: &'static str) -> Arg {
    Arg::new(name).value_parser(value_parser!(OsString)).value_hint(ValueHint::Other)
}

fn option(name: &'static str, value: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).value_hint(ValueHint::Other)
}

fn format() -> Arg {
    let names = ["auto"].into_iter().chain(Format::ALL.map(Format::name));
    option("format", "FORMAT")
        .value_parser(Vec::from_iter(names))
        .help("The format of the files; auto goes by each one's name. An image needs none")
}

fn separator() -> Arg {
    option("separator", "CHARACTER").value_parser(|text: &str| match *text.as_bytes() {
        [byte] if byte != b'#' && !byte.is_ascii_digit() => Ok(byte),
        _ => Err("expected one ASCII character, other than `#` or a digit"),
    })
}

fn threads(text: &str) -> Result<usize, &'static str> {
    text.parse().map(NonZero::get).map_err(|_| "expected a whole number, 1 or more")
}

/// Reads a size such as `65536`, `64M`, `64 MiB` or `1.5gb`. The units are powers of 1024.
fn memory(text: &str) -> Result<usize, String> {
    let mistake = || "expected a size such as 64M or 2G".to_string();
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let number: f64 = text[..end].parse().map_err(|_| mistake())?;
    let power = match text[end..].trim_start().to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err(mistake()),
    };
    match (number * 1024f64.powi(power)) as usize {
        ..MIN_MEMORY => Err(format!("the least is {}M", MIN_MEMORY >> 20)),
        bytes => Ok(bytes),
    }
}
