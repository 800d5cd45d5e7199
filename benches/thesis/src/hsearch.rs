//! The build of the OPMPHM against that of the C library's `hsearch`: section 5.5 of the thesis.
//!
//! The names are short and random, as in the thesis. glibc's `hsearch` hashes only the first few
//! bytes of a name, so on names with a common prefix its build is quadratic.

use crate::seeds::hashes;
use hyks::internal::Policy;
use hyks::internal::engine::Opmphm;
use std::collections::BTreeSet;
use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::null_mut;
use support::timing::{median, nanoseconds};
use support::{KeySet, Pool, c_string};

/// Nanoseconds for each name. `keyset` has the hashes that Keys cache, and `hashing` hashes the
/// names first. The numbers are loads of `hsearch`'s table, in per cent.
pub const HEADER: &str = "size\tkeyset\thashing\t25\t50\t75\t100";

const LOADS: [usize; 4] = [25, 50, 75, 100];
const SETS: usize = 5;
const REPEATS: usize = 7;
const ENTER: c_int = 1;

#[repr(C)]
struct Entry {
    key: *const c_char,
    data: *mut c_void,
}

unsafe extern "C" {
    fn hcreate(slots: usize) -> c_int;
    fn hsearch(entry: Entry, action: c_int) -> *mut Entry;
    fn hdestroy();
}

fn time_hsearch(names: &[CString], load: usize) -> f64 {
    // SAFETY: only this thread uses the process's table, and destroys it while the names live.
    unsafe {
        let time = nanoseconds(|| {
            assert_ne!(hcreate(names.len() * 100 / load), 0);
            for name in names {
                assert!(!hsearch(Entry { key: name.as_ptr(), data: null_mut() }, ENTER).is_null());
            }
        });
        hdestroy();
        time
    }
}

fn time_keyset(names: &[CString]) -> f64 {
    let mut keys = KeySet::new(names, Policy::Opmphm);
    nanoseconds(|| keys.build_index(1))
}

fn short_names(pool: &mut Pool, count: usize) -> Vec<CString> {
    let mut names = BTreeSet::new();
    while names.len() < count {
        let letters = String::from_iter((0..7).map(|_| pool.rng.alphanumeric()));
        names.insert(c_string(format!("/{letters}")));
    }
    Vec::from_iter(names)
}

pub fn print(pool: &mut Pool, size: usize) {
    let sets = [(); SETS].map(|()| short_names(pool, size));
    let mut rounds = Vec::new();
    for names in sets.iter().cycle().take(SETS * REPEATS) {
        let hashing = || Opmphm::build(&hashes(names)).expect("distinct names have a map");
        let (keyset, hashing) = (time_keyset(names), nanoseconds(hashing));
        let [a, b, c, d] = LOADS.map(|load| time_hsearch(names, load));
        rounds.push([keyset, hashing, a, b, c, d].map(|time| time / size as f64));
    }
    let column = |i: usize| median(rounds.iter().map(|round| round[i])).to_string();
    println!("{size}\t{}", [0, 1, 2, 3, 4, 5].map(column).join("\t"));
}
