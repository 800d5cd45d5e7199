//! The header, which says where the sections are and has their checksums.

use super::{Layout, bytes_at, hash};
use crate::engine::pthash::Preset;
use crate::image::{Error, Result};
use crate::model::name::{Namespace, Namespaces};

/// The version of the format that is written, and the latest that is read.
pub const VERSION: u32 = 1;

pub const HEADER_SIZE: usize = 104;

/// The high bit and the line ends show a transfer that took the file for text.
const MAGIC: &[u8; 8] = b"\x89hyks\r\n\n";

/// The header is this many 64-bit words: the magic, the version and namespaces, the number of keys,
/// the seed, two for each section, and the checksum of those.
const WORDS: usize = HEADER_SIZE / 8;

#[derive(Clone, Copy)]
pub struct Section {
    pub size: u64,
    pub checksum: u64,
}

#[derive(Clone, Copy)]
pub struct Header {
    /// Those that have a record.
    pub namespaces: Namespaces,
    pub keys: u32,
    pub seed: u64,
    /// The records, the order table, the slots and the function, which follow with no gap.
    pub sections: [Section; 4],
}

/// What an image holds, and the bytes that its parts take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sizes {
    /// The version of its format.
    pub version: u32,
    /// The preset of its function.
    pub preset: Preset,
    /// The number of records.
    pub keys: u64,
    /// The sum of the five below.
    pub file: u64,
    /// The header.
    pub header: u64,
    /// Names, values and metadata.
    pub records: u64,
    /// The table that finds a subtree.
    pub order: u64,
    /// The table from the function's values to the records.
    pub slots: u64,
    /// The minimal perfect hash function.
    pub function: u64,
}

impl Header {
    pub fn to_bytes(self) -> [u8; HEADER_SIZE] {
        let namespaces: u64 = self.namespaces.map(|namespace| 1 << namespace.index()).sum();
        let first = [
            u64::from_le_bytes(*MAGIC),
            u64::from(VERSION) | namespaces << 32,
            self.keys.into(),
            self.seed,
        ];
        let sections = self.sections.into_iter().flat_map(|it| [it.size, it.checksum]);
        let mut bytes = [0; HEADER_SIZE];
        let (fields, checksum) = bytes.split_at_mut(HEADER_SIZE - 8);
        for (place, word) in fields.chunks_exact_mut(8).zip(first.into_iter().chain(sections)) {
            place.copy_from_slice(&word.to_le_bytes());
        }
        checksum.copy_from_slice(&hash::checksum(fields).to_le_bytes());
        bytes
    }

    /// Reads the header of `file`, and makes sure that the sections have the sizes that they must.
    pub fn read(file: &[u8]) -> Result<(Header, Layout)> {
        if file.is_empty() || file.iter().zip(MAGIC).any(|(byte, magic)| byte != magic) {
            return Err(Error::Foreign);
        }
        if bytes_at(file, MAGIC.len()).is_some_and(|bytes| u32::from_le_bytes(bytes) > VERSION) {
            return Err(Error::Newer);
        }
        let bytes: [u8; HEADER_SIZE] = bytes_at(file, 0).ok_or(Error::Truncated)?;
        let words: [u64; WORDS] =
            core::array::from_fn(|i| u64::from_le_bytes(bytes.as_chunks().0[i]));
        let is_present = |&namespace: &Namespace| words[1] >> (32 + namespace.index()) & 1 == 1;
        let present = Namespace::ALL.into_iter().filter(is_present);
        let header = Header {
            namespaces: present.fold(Namespaces::default(), Namespaces::with),
            keys: words[2] as u32,
            seed: words[3],
            sections: [4, 6, 8, 10].map(|i| Section { size: words[i], checksum: words[i + 1] }),
        };
        // This covers the checksum, and the bits that must be 0.
        if header.to_bytes() != bytes {
            return Err(Error::Damaged);
        }
        let [records, order, slots, _] = header.sections.map(|section| section.size);
        let layout = Layout::for_records(records)
            .filter(|layout| layout.table_sizes(header.keys) == [order, slots])
            .ok_or(Error::Damaged)?;
        match (file.len() as u64).cmp(&header.file_size()) {
            core::cmp::Ordering::Less => Err(Error::Truncated),
            core::cmp::Ordering::Equal => Ok((header, layout)),
            core::cmp::Ordering::Greater => Err(Error::Damaged),
        }
    }

    pub fn file_size(&self) -> u64 {
        self.sections.iter().map(|it| it.size).fold(HEADER_SIZE as u64, u64::saturating_add)
    }

    pub fn sizes(&self, preset: Preset) -> Sizes {
        let [records, order, slots, function] = self.sections.map(|section| section.size);
        let (keys, file, header) = (self.keys.into(), self.file_size(), HEADER_SIZE as u64);
        Sizes { version: VERSION, preset, keys, file, header, records, order, slots, function }
    }
}
