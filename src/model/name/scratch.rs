//! Room for the canonical form of a name that was not written so.

use crate::base::memory::{OutOfMemory, try_from_fn};

/// The longest canonical path that is made on the stack. The header promises this much.
const ON_STACK: usize = 1024;

/// Where a canonical path can be put together.
pub trait Scratch {
    /// Any `len` bytes.
    fn room(&mut self, len: usize) -> Result<&mut [u8], OutOfMemory>;
}

impl Scratch for Vec<u8> {
    fn room(&mut self, len: usize) -> Result<&mut [u8], OutOfMemory> {
        *self = try_from_fn(len, |_| 0)?;
        Ok(self)
    }
}

/// A [`Scratch`] that allocates only for a very long path.
pub struct StackScratch {
    stack: Option<[u8; ON_STACK]>,
    heap: Vec<u8>,
}

impl StackScratch {
    #[inline(always)]
    pub fn new() -> Self {
        StackScratch { stack: None, heap: Vec::new() }
    }
}

impl Scratch for StackScratch {
    fn room(&mut self, len: usize) -> Result<&mut [u8], OutOfMemory> {
        if len > ON_STACK {
            return self.heap.room(len);
        }
        Ok(&mut self.stack.insert([0; ON_STACK])[..len])
    }
}
