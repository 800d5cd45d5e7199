//! The memory that code outside the core touches. `libelektra-kdb` is compiled against Elektra's
//! private structs, so on 64-bit targets these offsets are part of the ABI.
#![cfg(target_pointer_width = "64")]

use super::{Key, Locks, Value};
use crate::model::keyset::STORAGE_OFFSET;
use core::mem::offset_of;

const _: () = {
    // The diff compares the pointers to the values, then their two fields.
    assert!(offset_of!(Key, value) == 0);
    assert!(offset_of!(Value, bytes) == 0 && offset_of!(Value, size) == 8);

    // It compares the pointers to the meta sets, then the first words of those sets.
    assert!(offset_of!(Key, meta) == 16 && STORAGE_OFFSET == 0);

    // Elektra's internal tests read the count.
    assert!(offset_of!(Key, refs) == 24);

    // `kdbGet` and `kdbSet` read, set and clear the locks.
    assert!(offset_of!(Key, locks) == 26 && size_of::<Locks>() == 1);
    assert!(
        Locks::NAME.bits() == 0x02 && Locks::VALUE.bits() == 0x04 && Locks::META.bits() == 0x08
    );
};
