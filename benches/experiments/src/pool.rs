//! Where the experiments' names and random numbers come from. Both are the same in every run.

use fastrand::Rng;
use std::ffi::CString;
use support::names;

/// A source of sets of names.
pub struct Pool {
    real: Vec<String>,
    pub rng: Rng,
}

impl Pool {
    /// Gives real names, and generated ones for a set that is larger than their number.
    pub fn real() -> Self {
        Pool { real: names::real(), ..Pool::generated() }
    }

    /// Gives generated names.
    pub fn generated() -> Self {
        Pool { real: Vec::new(), rng: Rng::with_seed(1) }
    }

    pub fn real_names(&self) -> usize {
        self.real.len()
    }

    /// `count` names in `system:`. Real ones are consecutive, so that they share their prefixes.
    pub fn draw(&mut self, count: usize) -> Vec<CString> {
        let in_system = |name: &String| text(format!("system:{name}"));
        match self.real.len().checked_sub(count) {
            Some(spare) => {
                self.real[self.rng.usize(..=spare)..][..count].iter().map(in_system).collect()
            }
            None => names::generated(count, self.rng.u64(..)).iter().map(in_system).collect(),
        }
    }
}

/// A C string.
pub fn text(bytes: impl Into<Vec<u8>>) -> CString {
    CString::new(bytes).expect("a name has no NUL")
}
