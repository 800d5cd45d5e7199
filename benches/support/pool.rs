//! Where sets of names and random numbers come from. Both are the same in every run.

use crate::{c_string, names};
use fastrand::Rng;
use std::ffi::CString;

/// Gives real names, and generated ones for a set that is larger than their number.
pub struct Pool {
    real: Vec<String>,
    pub rng: Rng,
}

impl Default for Pool {
    fn default() -> Self {
        Pool { real: names::real(), rng: Rng::with_seed(1) }
    }
}

impl Pool {
    /// `count` names in `system:`. Real ones are consecutive, so that they share their prefixes.
    pub fn draw(&mut self, count: usize) -> Vec<CString> {
        let in_system = |name: &String| c_string(format!("system:{name}"));
        match self.real.len().checked_sub(count) {
            Some(spare) => {
                self.real[self.rng.usize(..=spare)..][..count].iter().map(in_system).collect()
            }
            None => names::generated(count, self.rng.u64(..)).iter().map(in_system).collect(),
        }
    }
}
