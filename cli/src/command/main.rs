//! The `hyks` command: reads configuration files, writes frozen images and reads them.
//!
//! | Module | Job |
//! |---|---|
//! | `definition`, `arguments` | The command line |
//! | `freeze`, `show`, `diff`, `read` | The subcommands |
//! | `input` | Opening an input, and telling its format |
//! | `records` | The Keys of an image or of `hyks` text, one by one |
//! | `settings` | The other formats, through the library's `Config` |
//! | `keys`, `layers` | Any input as Keys in memory, and one on top of another |
//! | `failure`, `warnings`, `advice`, `progress` | What goes to standard error |
//! | `exit` | Ending cleanly after a signal or a failed allocation |

mod advice;
mod arguments;
mod definition;
mod diff;
mod exit;
mod failure;
mod freeze;
mod input;
mod keys;
mod layers;
mod progress;
mod read;
mod records;
mod settings;
mod show;
mod warnings;

use arguments::Action;
use failure::Failure;
use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    exit::handle_signals();
    match arguments::parse().and_then(run) {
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

fn run(action: Action) -> Result<(), Failure> {
    match action {
        Action::Freeze { inputs, reading, output, options } => {
            freeze::run(&inputs, &reading, &output, options)
        }
        Action::Show(show) => show::run(&show),
        Action::Diff { paths, reading } => diff::run(&paths, &reading),
        Action::Read { image, query } => read::run(&image, &query),
    }
}
