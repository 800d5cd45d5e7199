//! Frozen images beside tinycdb and LMDB. `run` calls this in a directory that it may fill.

mod cdb;
mod image;
mod lmdb;
mod lookups;

use fastrand::Rng;
use std::ffi::{CStr, CString};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use support::c_string;

/// A name and its value.
type Pair = (CString, String);

/// A file of pairs, read through its C API as a C program would.
trait Store: Sized {
    /// Writes the file. The pairs are in the order of their names' bytes.
    fn write(path: &CStr, pairs: &[Pair]);
    /// Dropping the result closes the file.
    fn open(path: &CStr) -> Self;
    /// The same for a store that can map its file, where `open` may not.
    fn map(path: &CStr) -> Self {
        Self::open(path)
    }
    fn get(&mut self, name: &CStr) -> Option<&[u8]>;
}

/// Gives each name the namespace `user:` and a value of 2 to 17 bytes.
fn pairs(names: Vec<String>) -> impl Iterator<Item = Pair> {
    let mut rng = Rng::with_seed(2);
    names.into_iter().map(move |name| {
        let value = String::from_iter((0..rng.usize(2..18)).map(|_| rng.alphanumeric()));
        (c_string(format!("user:{name}")), value)
    })
}

/// Writes `keys.ini` for hyks and `names.txt` for cmph, both in one random order.
fn write_text(count: usize) -> io::Result<()> {
    let mut names = support::names::generated(count, 1);
    Rng::with_seed(3).shuffle(&mut names);
    let mut keys = BufWriter::new(File::create("keys.ini")?);
    let mut only_names = BufWriter::new(File::create("names.txt")?);
    for (name, value) in pairs(names) {
        let name = name.to_string_lossy();
        writeln!(keys, "{name} = {value}")?;
        writeln!(only_names, "{name}")?;
    }
    keys.flush().and(only_names.flush())
}

fn main() {
    let mut arguments = std::env::args().skip(1);
    let mode = arguments.next().unwrap_or_default();
    let counts: Option<Vec<usize>> = arguments.map(|a| a.parse().ok().filter(|&n| n > 0)).collect();
    let generated =
        |&count: &usize| lookups::report("generated", support::names::generated(count, 1));
    match (mode.as_str(), counts.as_deref()) {
        ("text", Some(&[count])) => write_text(count).expect("the input can be written"),
        ("get", Some([])) => {
            [15_000, 1_000_000].iter().for_each(generated);
            let real = support::names::real();
            if !real.is_empty() {
                lookups::report("real", real);
            }
        }
        ("get", Some(counts)) => counts.iter().for_each(generated),
        _ => {
            eprintln!("usage: images get [KEYS]... | images text KEYS");
            std::process::exit(2);
        }
    }
}
