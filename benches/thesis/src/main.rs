//! The experiments of Micheli, "Alteration Predictive Hybrid Search" (2018).
//!
//! Takes the measurements of one experiment at one size of set, and prints them as tab-separated
//! rows below a header. `benches/report/thesis.py` makes tables and plots of them.

mod break_even;
mod hsearch;
mod hybrid;
mod limit;
mod player;
mod seeds;
mod worst;

use std::process::ExitCode;
use support::Pool;

const USAGE: &str = "usage: thesis seeds|hsearch|break-even|hybrid|limit|worst SIZE";

fn run(arguments: &[String]) -> Option<()> {
    let [experiment, size] = arguments else { return None };
    let size = size.parse().ok().filter(|&size| size >= 2)?;
    let (header, measure): (&str, fn(&mut Pool, usize)) = match experiment.as_str() {
        "seeds" => (seeds::HEADER, seeds::print),
        "hsearch" => (hsearch::HEADER, hsearch::print),
        "break-even" => (break_even::HEADER, break_even::print),
        "hybrid" => (hybrid::HEADER, hybrid::print),
        "limit" => (limit::HEADER, limit::print),
        "worst" => (worst::HEADER, worst::print),
        _ => return None,
    };
    println!("{header}");
    measure(&mut Pool::default(), size);
    Some(())
}

fn main() -> ExitCode {
    // Or a contender would pay for the pages that another has given back.
    #[cfg(target_env = "gnu")]
    // SAFETY: this only sets a parameter of the allocator.
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 30)
    };
    if run(&Vec::from_iter(std::env::args().skip(1))).is_some() {
        return ExitCode::SUCCESS;
    }
    eprintln!("{USAGE}");
    ExitCode::FAILURE
}
