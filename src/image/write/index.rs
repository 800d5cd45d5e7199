//! The second step: reading the records back, for the order table and for their hashes.
//!
//! The seed comes from the records' checksum. So the image depends on its records alone, and yet
//! there is no fixed seed for names to collide under.

use super::Plan;
use super::by_name::{ByName, name};
use super::partitions::{Partitions, WORKER_MEMORY};
use super::progress::Progress;
use super::records::Written;
use super::sort::{Order, Sorter};
use super::stream::{BUFFER, Reader, Writer};
use crate::base::hash::seed;
use crate::base::memory::try_from_fn;
use crate::engine::pthash::Shape;
use crate::image::format::{HEADER_SIZE, Header, Layout, ORDER_STRIDE, Section};
use crate::image::system::Destination;
use crate::image::{Error, Result};
use crate::model::name::Name;
use core::cmp::Ordering;

/// How many seeds are tried. Even the second is all but never needed.
const SEEDS: u64 = 8;

/// The most that the function's directory, which stays in memory, takes for each partition.
const DIRECTORY_RECORD: usize = 16;

/// Items of a hash and the offset of its record, in the order of the hashes.
struct ByHash;

impl ByHash {
    const SIZE: usize = 24;

    #[inline(always)]
    fn unpack(item: &[u8]) -> (u128, u64) {
        let unpack = || {
            let (hash, rest) = item.split_first_chunk()?;
            Some((u128::from_ne_bytes(*hash), u64::from_ne_bytes(*rest.first_chunk()?)))
        };
        unpack().expect("an item is whole")
    }
}

impl Order for ByHash {
    #[inline(always)]
    fn size(_: &[u8]) -> Option<usize> {
        Some(Self::SIZE)
    }

    #[inline(always)]
    fn rank(item: &[u8]) -> u64 {
        (Self::unpack(item).0 >> 64) as u64
    }

    fn compare(a: &[u8], b: &[u8]) -> Ordering {
        Self::unpack(a).0.cmp(&Self::unpack(b).0)
    }
}

/// Writes the three sections that follow the records, and returns the header for the whole.
pub fn write(
    destination: &Destination,
    records: &Written,
    plan: &Plan,
    progress: &mut Progress,
    hash: impl Fn(Name, u64) -> u128,
) -> Result<Header> {
    let layout = Layout::for_records(records.section.size).ok_or(Error::TooLarge)?;
    let shape = Shape::new(plan.preset, records.keys.into())?;
    let workers = plan.threads.min(plan.memory / 4 / WORKER_MEMORY).max(1);
    let set_aside = workers * WORKER_MEMORY + shape.partitions() as usize * DIRECTORY_RECORD;
    let memory = plan.memory.saturating_sub(set_aside + records.largest).max(BUFFER);
    let [order_size, slots_size] = layout.table_sizes(records.keys);
    let slots_start = HEADER_SIZE as u64 + records.section.size + order_size;

    for attempt in 0..SEEDS {
        let seed = seed(records.section.checksum.wrapping_add(attempt));
        let mut sorter = Sorter::new(memory, plan.threads);
        let order =
            scan(destination, records, layout, &mut sorter, progress, |name| hash(name, seed))?;

        let slots = Writer::section(&destination.file, slots_start, plan.buffer)?;
        let function = Writer::section(&destination.file, slots_start + slots_size, BUFFER)?;
        let mut partitions = Partitions::new(shape, layout, workers, slots, function)?;
        let placed = sorter.finish(&destination.directory, |item| {
            progress.step();
            let (hash, offset) = ByHash::unpack(item);
            partitions.push(hash, offset)
        });
        match placed.and_then(|()| partitions.finish()) {
            Ok([slots, function]) => {
                let sections = [records.section, order, slots, function];
                return Ok(Header {
                    namespaces: records.namespaces,
                    keys: records.keys,
                    seed,
                    sections,
                });
            }
            // Two names share a hash, or too many share a partition.
            Err(Error::TooLarge) => destination.file.set_len(slots_start - order_size)?,
            Err(error) => return Err(error),
        }
    }
    Err(Error::TooLarge)
}

/// Writes the order table, and gives `sorter` the hash and the offset of each record.
fn scan(
    destination: &Destination,
    records: &Written,
    layout: Layout,
    sorter: &mut Sorter<ByHash>,
    progress: &mut Progress,
    hash: impl Fn(Name) -> u128,
) -> Result<Section> {
    let stretch = HEADER_SIZE as u64..HEADER_SIZE as u64 + records.section.size;
    let mut order = Writer::section(&destination.file, stretch.end, BUFFER)?;
    let room = records.section.size.min(BUFFER as u64) as usize;
    let mut buffer = try_from_fn(room.max(records.largest), |_| 0)?;
    let mut reader = Reader::new(&destination.file, stretch, &mut buffer);
    let mut offset = 0u64;
    for position in 0..u64::from(records.keys) {
        progress.step();
        reader.advance(ByName::size)?;
        if position % ORDER_STRIDE == 0 {
            order.write(&offset.to_le_bytes()[..layout.width()])?;
        }
        let hash = hash(name(reader.item()));
        sorter.push(&destination.directory, ByHash::SIZE, |out| {
            out.extend_from_slice(&hash.to_ne_bytes());
            out.extend_from_slice(&offset.to_ne_bytes());
        })?;
        offset += reader.item().len() as u64;
    }
    order.finish()
}
