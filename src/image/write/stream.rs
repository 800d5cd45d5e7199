//! Buffered writing and reading of one stretch of a file.

use crate::base::memory::try_with_capacity;
use crate::base::prefetch::prefetch;
use crate::image::format::{Section, hash::Checksum};
use crate::image::{Error, Result, system};
use core::ops::Range;
use std::fs::File;
use std::os::unix::fs::FileExt;

/// The size of a stream's buffer.
pub const BUFFER: usize = 128 << 10;

/// The buffer of the large sections, if the cap allows. Linux caches a file in pieces as large as
/// its aligned writes, and can map a piece of this size with one entry of the TLB.
pub const HUGE_BUFFER: usize = 2 << 20;

/// How much of a section is handed to the disk at a time.
const WRITEBACK: u64 = 8 << 20;

/// Appends to a stretch of a file.
pub struct Writer<'a> {
    file: &'a File,
    /// What has left the buffer.
    written: Range<u64>,
    buffer: Vec<u8>,
    /// The buffer is flushed at the multiples of `piece` in the file, and so when it holds `room`.
    piece: usize,
    room: usize,
    /// For a section of the image; scratch data has none, and need never reach the disk.
    checksum: Option<Checksum>,
}

impl<'a> Writer<'a> {
    fn new(file: &'a File, start: u64, piece: usize) -> Result<Self> {
        let (buffer, room) = (try_with_capacity(piece)?, piece - (start % piece as u64) as usize);
        Ok(Writer { file, written: start..start, buffer, piece, room, checksum: None })
    }

    /// A writer of scratch data from `start` on.
    pub fn scratch(file: &'a File, start: u64) -> Result<Self> {
        Writer::new(file, start, BUFFER)
    }

    /// A writer of the section of an image that begins at `start`, with a buffer of `piece` bytes.
    pub fn section(file: &'a File, start: u64, piece: usize) -> Result<Self> {
        Ok(Writer { checksum: Some(Checksum::new()), ..Writer::new(file, start, piece)? })
    }

    #[inline(always)]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.len() > self.room - self.buffer.len() {
            return self.write_in_pieces(bytes);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    #[inline(never)]
    fn write_in_pieces(&mut self, mut bytes: &[u8]) -> Result<()> {
        while let Some(piece) = bytes.split_off(..self.room - self.buffer.len()) {
            self.buffer.extend_from_slice(piece);
            self.flush()?;
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let (from, to) = (self.written.end, self.written.end + self.buffer.len() as u64);
        system::write_at(self.file, &self.buffer, from)?;
        if let Some(checksum) = &mut self.checksum {
            checksum.update(&self.buffer);
            if from / WRITEBACK != to / WRITEBACK {
                let end = to - to % WRITEBACK;
                system::start_writeback(self.file, end - WRITEBACK..end);
            }
        }
        (self.written.end, self.room) = (to, self.piece);
        self.buffer.clear();
        Ok(())
    }

    /// Writes what is left, and describes all that was written.
    pub fn finish(mut self) -> Result<Section> {
        self.flush()?;
        let checksum = self.checksum.as_ref().map_or(0, Checksum::digest);
        Ok(Section { size: self.written.end - self.written.start, checksum })
    }
}

/// Reads a stretch of a file item by item.
pub struct Reader<'a> {
    file: &'a File,
    unread: Range<u64>,
    /// At least as large as any item.
    buffer: &'a mut [u8],
    /// Where the current item is in the buffer.
    item: Range<usize>,
    filled: usize,
}

impl<'a> Reader<'a> {
    /// A reader that stands before the first item.
    pub fn new(file: &'a File, unread: Range<u64>, buffer: &'a mut [u8]) -> Self {
        Reader { file, unread, buffer, item: 0..0, filled: 0 }
    }

    /// The current item, which is empty at the end.
    #[inline(always)]
    pub fn item(&self) -> &[u8] {
        &self.buffer[self.item.clone()]
    }

    /// Moves to the next item. `size` tells its size from its first bytes, given enough of them.
    #[inline(always)]
    pub fn advance(&mut self, size: impl Fn(&[u8]) -> Option<usize>) -> Result<()> {
        loop {
            let rest = &self.buffer[self.item.end..self.filled];
            if let Some(size) = size(rest).filter(|&size| size <= rest.len()) {
                // A merge reads more streams than the processor keeps track of.
                [128, 192]
                    .into_iter()
                    .for_each(|at| prefetch(rest.as_ptr().wrapping_add(size + at)));
                self.item = self.item.end..self.item.end + size;
                return Ok(());
            }
            if !self.refill()? {
                return Ok(());
            }
        }
    }

    /// Drops the current item and reads more. False at the end.
    #[inline(never)]
    fn refill(&mut self) -> Result<bool> {
        self.buffer.copy_within(self.item.end..self.filled, 0);
        (self.filled, self.item) = (self.filled - self.item.end, 0..0);
        let room = &mut self.buffer[self.filled..];
        let len = (room.len() as u64).min(self.unread.end - self.unread.start);
        if len == 0 && self.filled > 0 {
            // These are not the bytes that were written.
            return Err(Error::System(libc::EIO));
        }
        self.file.read_exact_at(&mut room[..len as usize], self.unread.start)?;
        self.unread.start += len;
        self.filled += len as usize;
        Ok(len > 0)
    }
}
