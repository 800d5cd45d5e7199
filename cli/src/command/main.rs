//! The `hyks` command: writes frozen images and reads them.

mod arguments;
mod failure;
mod freeze;
mod progress;
mod read;

use arguments::{Action, Query};
use failure::Failure;
use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let outcome = match arguments::parse() {
        Action::Freeze { input, output, options } => freeze::run(&input, &output, options),
        Action::Read { image, query } => read::run(&image, &query),
    };
    match outcome {
        Ok(()) | Err(Failure::OutputClosed) => ExitCode::SUCCESS,
        Err(Failure::Absent) => ExitCode::from(1),
        Err(Failure::Error(message)) => {
            let _ = writeln!(io::stderr(), "hyks: {message}");
            ExitCode::from(2)
        }
    }
}
