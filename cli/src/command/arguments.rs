//! The command line.

use clap::{Arg, ArgMatches, Command, value_parser};
use hyks::internal::image::{DEFAULT_MEMORY, MIN_MEMORY, Options, Preset};
use hyks::internal::text::hyks::complete_name;
use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;

pub enum Action {
    Freeze { input: PathBuf, output: PathBuf, options: Options },
    Read { image: PathBuf, query: Query },
}

/// What to read from an image. The names are complete.
pub enum Query {
    Get(Vec<u8>),
    List(Vec<u8>),
    Dump,
    Check,
}

const STATUS: &str = "Exit status: 0 on success, 1 if `get` finds no such name, 2 on any error.";

const SYNTAX: &str = r#"The input is INI-style text, in UTF-8 or UTF-16:

  # A comment; so is a line that starts with `;`
  [editor/font]              goes before the names below it
  size = 14                  /editor/font/size; the value is kept as written
  monospace                  a name with no value
  user:/editor/theme = dark  a name with a namespace ignores the section

Directives carry what a line cannot. Strings know \\ \" \n \r \t and \xHH:

  @name "/a=b"               starts a key with any name
  @value "two\nlines"        the text of the key above
  @binary "\x00\xff"         or its bytes
  @meta "type" "long"        and its metadata

A repeated name takes its last value, with a warning. After an error, IMAGE is as it was."#;

fn command() -> Command {
    let path = |name| Arg::new(name).required(true).value_parser(value_parser!(PathBuf));
    let name = |name| Arg::new(name).value_parser(value_parser!(OsString));
    let option = |name, value| Arg::new(name).long(name).value_name(value);
    let reading =
        |verb, about| Command::new(verb).about(about).arg(path("IMAGE").help("The image to read"));

    let freeze =
        Command::new("freeze").about("Write an image from text").after_help(SYNTAX).args([
            path("INPUT").help("The text, or - for standard input"),
            path("IMAGE").short('o').long("output").help("The image to write or replace"),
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
        ]);
    Command::new("hyks")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(STATUS)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            freeze,
            reading("get", "Print the value of a name")
                .after_help(STATUS)
                .arg(name("NAME").required(true).help("The name; without a namespace it cascades")),
            reading("ls", "Print the names in order").arg(
                name("PREFIX").default_value("/").help("Print only this name and those below it"),
            ),
            reading("dump", "Print text that `freeze` reads back"),
            reading("check", "Verify the checksums and print the sizes"),
        ])
}

/// Reads the process's arguments. Exits after a mistake or a call for help.
pub fn parse() -> Action {
    let matches = command().get_matches();
    let (verb, given) = matches.subcommand().expect("a subcommand is required");
    let name = |id| {
        let name = complete_name(required::<OsString>(given, id).as_encoded_bytes());
        name.expect("there is memory for an argument")
    };
    let image = required(given, "IMAGE");
    let query = match verb {
        "get" => Query::Get(name("NAME")),
        "ls" => Query::List(name("PREFIX")),
        "dump" => Query::Dump,
        "check" => Query::Check,
        _ => {
            let input = required(given, "INPUT");
            return Action::Freeze { input, output: image, options: options(given) };
        }
    };
    Action::Read { image, query }
}

fn required<T: Clone + Send + Sync + 'static>(given: &ArgMatches, id: &str) -> T {
    given.get_one::<T>(id).expect("the argument is required or has a default").clone()
}

fn options(given: &ArgMatches) -> Options {
    let processors = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let compact = required::<String>(given, "preset") == "compact";
    Options {
        preset: if compact { Preset::Compact } else { Preset::Fast },
        memory: given.get_one("memory").copied().unwrap_or(DEFAULT_MEMORY),
        threads: given.get_one("threads").copied().unwrap_or_else(processors),
    }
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
