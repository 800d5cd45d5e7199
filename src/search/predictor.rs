//! The two-level adaptive predictor: will the next run of lookups be worth an index?
//!
//! The outcomes of the last runs form a history, which selects a 2-bit saturating counter. Follows
//! Micheli, "Alteration Predictive Hybrid Search" (2018), sections 2.5 and 4.6, after Yeh and Patt.

use core::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};

/// A predictor with `4 * BYTES` counters, so the default has the paper's history of 9 bits.
///
/// Threads may share it. If two record at once, a lesson may be lost.
pub struct Predictor<const BYTES: usize = 128> {
    /// The latest outcome is the lowest bit.
    history: AtomicUsize,
    /// Four counters to a byte.
    counters: [AtomicU8; BYTES],
}

impl<const BYTES: usize> Default for Predictor<BYTES> {
    fn default() -> Self {
        const { assert!(BYTES.is_power_of_two()) };
        Predictor { history: AtomicUsize::new(0), counters: [const { AtomicU8::new(0) }; BYTES] }
    }
}

impl<const BYTES: usize> Predictor<BYTES> {
    /// The byte and the shift of the counter that `history` selects.
    fn counter(&self, history: usize) -> (&AtomicU8, usize) {
        (&self.counters[history / 4 % BYTES], history % 4 * 2)
    }

    /// Whether runs that followed the present history were mostly worth an index.
    pub fn predict(&self) -> bool {
        let (byte, shift) = self.counter(self.history.load(Relaxed));
        byte.load(Relaxed) >> shift & 3 >= 2
    }

    /// Learns whether the run that has ended was worth an index.
    pub fn record(&self, worth: bool) {
        let history = self.history.load(Relaxed);
        let (byte, shift) = self.counter(history);
        let counters = byte.load(Relaxed);
        let old = counters >> shift & 3;
        let new = if worth { (old + 1).min(3) } else { old.saturating_sub(1) };
        byte.store(counters ^ (old ^ new) << shift, Relaxed);
        self.history.store((history << 1 | usize::from(worth)) % (4 * BYTES), Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The numbers of the runs that are predicted wrongly when `pattern` repeats.
    fn mistakes(pattern: &[bool], runs: usize) -> Vec<usize> {
        let predictor: Predictor = Predictor::default();
        let outcomes = pattern.iter().cycle().take(runs).enumerate();
        let wrong = outcomes.filter(|&(_, &worth)| {
            let guess = predictor.predict();
            predictor.record(worth);
            guess != worth
        });
        wrong.map(|(run, _)| run).collect()
    }

    #[test]
    fn follows_the_example_of_the_paper() {
        // Section 2.5: the states 0, 1, 1, 3, 3, 1, 2, 0, the history 011, and the outcome 0.
        let counters = [0b11_01_01_00, 0b00_10_01_11].map(AtomicU8::new);
        let predictor = Predictor { history: 0b011.into(), counters };
        predictor.record(false);
        let counters = predictor.counters.each_ref().map(|byte| byte.load(Relaxed));
        assert_eq!(counters, [0b10_01_01_00, 0b00_10_01_11]);
        assert_eq!(predictor.history.load(Relaxed), 0b110);
        assert!(predictor.predict());
    }

    #[test]
    fn learns_constant_outcomes() {
        assert_eq!(mistakes(&[false], 100), []);
        // Nine runs fill the history, and two more raise its counter to 2.
        assert_eq!(mistakes(&[true], 100), Vec::from_iter(0..11));
    }

    #[test]
    fn learns_alternation() {
        // Run 8 is the first to see 010101010, and runs 8 and 10 raise its counter to 2.
        assert_eq!(mistakes(&[true, false], 100), [0, 2, 4, 6, 8, 10]);
    }

    #[test]
    fn sees_nine_runs_back_and_no_further() {
        let one_in = |period| Vec::from_iter((1..=period).map(|run| run == period));
        // Nine zeros announce the long run. At first they also precede runs 0 to 8.
        assert_eq!(mistakes(&one_in(10), 200), [9, 19]);
        // Nine zeros precede a short and a long run in turn, so their counter never reaches 2.
        assert_eq!(mistakes(&one_in(11), 110), Vec::from_iter((10..110).step_by(11)));
    }

    #[test]
    fn one_exception_does_not_turn_a_saturated_counter() {
        let mut pattern = vec![true; 60];
        pattern[30] = false;
        // The exception, then the nine histories that hold it; all ones is still trusted.
        assert_eq!(mistakes(&pattern, 60), Vec::from_iter((0..11).chain(30..40)));
    }
}
