//! The `hyks` command: reads, checks and edits configuration files, and freezes them into images.
//!
//! What a file means, and what a later file does to it, is for the library to say. A verb is a
//! subcommand in `definition`, a line in [`run`], and a function that takes its own arguments.
//!
//! | Module | Job |
//! |---|---|
//! | `definition`, `arguments` | The command line |
//! | `get`, `edit`, `check`, `show`, `diff`, `freeze`, `query` | The verbs |
//! | `output` | The formats that `show` writes |
//! | `input` | Opening an input, and telling its format |
//! | `settings`, `drop_ins` | Inputs as the layers of a `Config` |
//! | `keys`, `names` | The Keys of an image or of `hyks` text, and the names of Keys |
//! | `failure`, `warnings`, `progress` | What goes to standard error |
//! | `exit` | Ending cleanly after a signal or a failed allocation |

mod arguments;
mod check;
mod definition;
mod diff;
mod drop_ins;
mod edit;
mod exit;
mod failure;
mod freeze;
mod get;
mod input;
mod keys;
mod names;
mod output;
mod progress;
mod query;
mod settings;
mod show;
mod warnings;

use arguments::Arguments;
use failure::{Failure, Result};
use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    exit::handle_signals();
    let matches = definition::command().get_matches();
    let (verb, given) = matches.subcommand().expect("a subcommand is required");
    match run(verb, Arguments(given)) {
        Ok(()) | Err(Failure::OutputClosed) => ExitCode::SUCCESS,
        Err(Failure::Absent | Failure::Different) => ExitCode::from(1),
        Err(Failure::Error(message)) => {
            for line in message.lines() {
                let _ = writeln!(io::stderr(), "hyks: {line}");
            }
            ExitCode::from(2)
        }
    }
}

fn run(verb: &str, given: Arguments) -> Result<()> {
    match verb {
        "get" => get::run(given),
        "set" => edit::set(given),
        "unset" => edit::unset(given),
        "check" => check::run(given),
        "show" => show::run(given),
        "diff" => diff::run(given),
        "freeze" => freeze::run(given),
        "ls" => query::list(given),
        "dump" => query::dump(given),
        _ => unreachable!("`definition` has no other subcommand"),
    }
}
