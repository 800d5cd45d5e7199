//! Damaged files are refused or found out, and no use of one panics or hangs.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

use super::sample::{image_of, rows};
use super::support::{Random, api::ksDel};
use hyks::internal::image::{Error, Image, Preset, Record, load};
use xxhash_rust::xxh3::xxh3_64;

const HEADER_SIZE: usize = 104;

fn images() -> [Vec<u8>; 2] {
    [Preset::Fast, Preset::Compact].map(|preset| image_of(preset, &rows(12)))
}

/// Reads `record` as C would: its strings must end where it says, inside `file`.
fn inspect(file: &[u8], record: Record) {
    for bytes in [record.name(), record.value_with_nul().split_last().unwrap().1] {
        assert_eq!(file[bytes.as_ptr_range().end.addr() - file.as_ptr().addr()], 0);
    }
    _ = record.meta().get(b"default");
    record.meta().iter().flatten().for_each(|entry| inspect(file, entry));
}

/// Uses `file` in every way. If the check passes, all of them must work.
fn exercise(file: &[u8], names: &[String]) -> Result<(), Error> {
    let image = Image::new(file)?;
    let verdict = image.check();
    for name in names.iter().map(String::as_bytes) {
        let found = image.get(name).map(|found| found.map(|record| inspect(file, record)));
        assert!(verdict.is_err() || found.is_ok());
    }
    for root in [&b"/"[..], b"user:/width", b"/%/#1"] {
        image.below(root).into_iter().flatten().flatten().for_each(|record| inspect(file, record));
        let loaded = load(&image, root).map(|set| unsafe { ksDel(set.cast()) });
        assert!(loaded.is_ok() || verdict.is_err());
    }
    verdict
}

fn names() -> Vec<String> {
    let others = ["/alias", "/width", "/absent", "//%/#1/a\\/b"].map(String::from);
    rows(3).into_iter().map(|row| row.0).chain(others).collect()
}

/// Makes the checksums fit again, as a faulty writer would have.
fn reseal(file: &mut [u8]) {
    let mut start = HEADER_SIZE;
    for field in (32..96).step_by(16) {
        let size = u64::from_le_bytes(file[field..][..8].try_into().unwrap()) as usize;
        let Some(section) = file.get(start..start.saturating_add(size)) else { break };
        let checksum = xxh3_64(section);
        file[field + 8..][..8].copy_from_slice(&checksum.to_le_bytes());
        start += size;
    }
    let checksum = xxh3_64(&file[..96]);
    file[96..HEADER_SIZE].copy_from_slice(&checksum.to_le_bytes());
}

#[test]
fn every_flipped_bit_is_found() {
    let names = names();
    for mut file in images() {
        assert_eq!(exercise(&file, &names), Ok(()));
        for bit in 0..8 * file.len() {
            file[bit / 8] ^= 1 << (bit % 8);
            assert!(exercise(&file, &names).is_err(), "bit {bit}");
            assert!(bit / 8 >= HEADER_SIZE || Image::new(&file).is_err());
            file[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn damage_behind_right_checksums_does_no_harm() {
    let (names, mut random, mut refused) = (names(), Random::new(1), 0);
    for image in images() {
        for _ in 0..4000 {
            let mut file = image.clone();
            for _ in 0..1 + random.below(3) {
                let (at, size) = (random.below(file.len()), random.pick(&[1, 1, 1, 2, 4, 40]));
                let any = random.below(256) as u8;
                let byte = random.pick(&[0, 0xff, b'/', b'\\', b'%', any, any]);
                file[at..].iter_mut().take(size).for_each(|place| *place = byte);
            }
            reseal(&mut file);
            refused += usize::from(exercise(&file, &names).is_err());
        }
    }
    // The rest changed values, which only a checksum can tell.
    assert!(refused > 6500, "{refused}");
}

#[test]
fn truncated_foreign_and_newer_files_are_refused() {
    let [file, _] = images();
    let error = |file: &[u8]| Image::new(file).err();
    for size in 1..file.len() {
        assert_eq!(error(&file[..size]), Some(Error::Truncated));
    }
    assert_eq!(error(&[&file[..], b"\n"].concat()), Some(Error::Damaged));
    for foreign in [&b""[..], b"name = value\n", &[0; 4096], &file[1..]] {
        assert_eq!(error(foreign), Some(Error::Foreign));
    }
    // A later version may have any header at all.
    assert_eq!(error(&[&file[..8], &2u32.to_le_bytes()].concat()), Some(Error::Newer));
}
