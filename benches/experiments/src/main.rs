//! Takes the measurements of one experiment at the given set sizes, and prints them as
//! tab-separated rows below a header. The scripts in `benches/report` make tables and plots of them.

mod break_even;
mod hsearch;
mod hybrid;
mod keyset;
mod lookup;
mod player;
mod pool;
mod seeds;
mod worst;

use pool::Pool;
use std::process::ExitCode;

const USAGE: &str = "usage: experiments EXPERIMENT real|generated SIZE...
EXPERIMENT is break-even, seeds, hsearch, hybrid, worst, lookup, or pool for the number of names";

fn run(arguments: &[String]) -> Option<()> {
    let [experiment, source, sizes @ ..] = arguments else { return None };
    let mut pool = match source.as_str() {
        "real" => Pool::real(),
        "generated" => Pool::generated(),
        _ => return None,
    };
    let (header, measure): (&str, fn(&mut Pool, usize)) = match experiment.as_str() {
        "break-even" => (break_even::HEADER, break_even::print),
        "seeds" => (seeds::HEADER, seeds::print),
        "hsearch" => (hsearch::HEADER, hsearch::print),
        "hybrid" => (hybrid::HEADER, hybrid::print),
        "worst" => (worst::HEADER, worst::print),
        "lookup" => (lookup::HEADER, lookup::print),
        "pool" => {
            println!("names\n{}", pool.real_names());
            return Some(());
        }
        _ => return None,
    };
    println!("{header}");
    for size in sizes {
        measure(&mut pool, size.parse().ok().filter(|&size| size >= 2)?);
    }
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
