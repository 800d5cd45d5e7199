//! The two-level adaptive predictor: will the next run of lookups be worth an index?
//!
//! The outcomes of the last runs form a history, which selects a 2-bit saturating counter. Follows
//! Micheli, "Alteration Predictive Hybrid Search" (2018), sections 2.5 and 4.6, after Yeh and Patt.

/// A predictor with `4 * BYTES` counters, so the default has the paper's history of 9 bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Predictor<const BYTES: usize = 128> {
    /// The latest outcome is the lowest bit.
    history: usize,
    /// Four counters to a byte.
    counters: [u8; BYTES],
}

impl<const BYTES: usize> Default for Predictor<BYTES> {
    fn default() -> Self {
        const { assert!(BYTES.is_power_of_two()) };
        Predictor { history: 0, counters: [0; BYTES] }
    }
}

impl<const BYTES: usize> Predictor<BYTES> {
    /// The byte and the shift of the counter that the history selects.
    fn place(&self) -> (usize, usize) {
        (self.history / 4 % BYTES, self.history % 4 * 2)
    }

    fn counter(&self) -> u8 {
        let (byte, shift) = self.place();
        self.counters[byte] >> shift & 3
    }

    /// Whether runs that followed the present history were mostly worth an index.
    pub fn predict(&self) -> bool {
        self.counter() >= 2
    }

    /// Learns whether the run that has ended was worth an index.
    pub fn record(&mut self, worth: bool) {
        let (byte, shift) = self.place();
        let old = self.counter();
        let new = if worth { (old + 1).min(3) } else { old.saturating_sub(1) };
        self.counters[byte] ^= (old ^ new) << shift;
        self.history = (self.history << 1 | usize::from(worth)) % (4 * BYTES);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The numbers of the runs that are predicted wrongly when `pattern` repeats.
    fn mistakes(pattern: &[bool], runs: usize) -> Vec<usize> {
        let mut predictor: Predictor = Predictor::default();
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
        let mut predictor = Predictor { history: 0b011, counters: [0b11_01_01_00, 0b00_10_01_11] };
        predictor.record(false);
        assert_eq!(
            predictor,
            Predictor { history: 0b110, counters: [0b10_01_01_00, 0b00_10_01_11] }
        );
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
