//! From the command line to what is to be done.

use crate::definition::command;
use crate::failure::Failure;
use crate::input::Reading;
use crate::keys::KeyName;
use crate::read::Query;
use crate::show::{Show, Style};
use clap::ArgMatches;
use hyks::internal::image::{DEFAULT_MEMORY, Options, Preset};
use hyks::internal::text::{Format, hyks::complete_name};
use std::ffi::OsString;
use std::num::NonZero;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

pub enum Action {
    Freeze { inputs: Vec<PathBuf>, reading: Reading, output: PathBuf, options: Options },
    Show(Show),
    Diff { paths: [PathBuf; 2], reading: Reading },
    Read { image: PathBuf, query: Query },
}

/// Reads the process's arguments. Exits after a call for help, or a mistake in their syntax.
pub fn parse() -> Result<Action, Failure> {
    let matches = command().get_matches();
    let (verb, given) = matches.subcommand().expect("a subcommand is required");
    let read = |query| Action::Read { image: required(given, "IMAGE"), query };
    Ok(match verb {
        "freeze" => {
            let root = name(given, "root")?.map(|root| KeyName::of_argument(&root)).transpose()?;
            Action::Freeze {
                inputs: all(given, "INPUT"),
                reading: Reading { root, ..reading(given) },
                output: required(given, "IMAGE"),
                options: options(given),
            }
        }
        "show" => Action::Show(show(given)),
        "diff" => Action::Diff {
            paths: ["A", "B"].map(|id| required(given, id)),
            reading: reading(given),
        },
        "get" => read(Query::Get(name(given, "NAME")?.unwrap_or_default())),
        "ls" => read(Query::List(name(given, "PREFIX")?.unwrap_or_default())),
        "dump" => read(Query::Dump(name(given, "PREFIX")?)),
        _ => read(Query::Check),
    })
}

fn required<T: Clone + Send + Sync + 'static>(given: &ArgMatches, id: &str) -> T {
    given.get_one::<T>(id).expect("the argument is required or has a default").clone()
}

fn all<T: Clone + Send + Sync + 'static>(given: &ArgMatches, id: &str) -> Vec<T> {
    given.get_many(id).into_iter().flatten().cloned().collect()
}

/// A complete Key name.
fn name(given: &ArgMatches, id: &str) -> Result<Option<Vec<u8>>, Failure> {
    let name = given.get_one::<OsString>(id).map(|name| complete_name(name.as_encoded_bytes()));
    name.transpose().map_err(|_| Failure::at(id, "out of memory"))
}

fn reading(given: &ArgMatches) -> Reading {
    let word = given.get_one::<String>("format");
    Reading {
        format: word.map_or(Some(Format::Hyks), |word| Format::named(word.as_bytes())),
        is_format_assumed: word.is_none(),
        separator: given.get_one("separator").copied(),
        root: None,
    }
}

fn show(given: &ArgMatches) -> Show {
    let texts = |id| all(given, id).into_iter().map(OsString::into_vec).collect();
    Show {
        paths: all(given, "FILE"),
        format: reading(given).format,
        separator: required(given, "separator"),
        prefixes: texts("env"),
        assignments: texts("set"),
        style: match (given.get_flag("json"), given.get_flag("origin")) {
            (true, _) => Style::Json,
            (_, true) => Style::Origins,
            _ => Style::Plain,
        },
    }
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
