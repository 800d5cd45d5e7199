//! Telling the caller what a build finds and how far it is.

/// The records between two reports.
const INTERVAL: u64 = 4096;

/// Every record is written, hashed and given a slot.
const PASSES: u64 = 3;

/// Watches the end of a build, on the thread that called it.
pub trait Observer {
    /// `name` was added more than once. Each such name is reported once, in order.
    fn repeated(&mut self, _name: &[u8]) {}

    /// `done` of `total` steps have been taken. `total` stays the same, and `done` never falls.
    fn progress(&mut self, _done: u64, _total: u64) {}
}

impl Observer for () {}

pub struct Progress<'a> {
    pub observer: &'a mut dyn Observer,
    done: u64,
    total: u64,
}

impl<'a> Progress<'a> {
    pub fn new(observer: &'a mut dyn Observer, records: u64) -> Self {
        Progress { observer, done: 0, total: PASSES * records }
    }

    /// One record has been through one pass.
    #[inline(always)]
    pub fn step(&mut self) {
        self.done += 1;
        if self.done.is_multiple_of(INTERVAL) {
            // Another seed repeats two passes.
            self.observer.progress(self.done.min(self.total), self.total);
        }
    }

    pub fn complete(self) {
        self.observer.progress(self.total, self.total);
    }
}
