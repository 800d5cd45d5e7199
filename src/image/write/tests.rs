//! Hashes that collide, which only a spoilt hash function can give.

use super::*;
use crate::image::Image;
use core::cell::Cell;

/// Builds 3000 keys with `spoil` applied to their hashes, and checks the image if that works.
fn build(test: &str, verify: bool, spoil: impl Fn(u128, u64) -> u128) -> Result<()> {
    let path = std::env::temp_dir().join(format!("hyks-{test}-{}", std::process::id()));
    let mut builder = Builder::new(&path, Options::default())?;
    (0..3000).try_for_each(|i| builder.add(format!("/{i}").as_bytes(), Value::Null, &[]))?;
    let built = builder.finish_with(&mut (), |name, seed| spoil(hash::of(name, seed), seed));
    let bytes = std::fs::read(&path);
    assert_eq!(std::fs::remove_file(&path).is_ok(), built.is_ok());
    built.and_then(|_| if verify { Image::new(&bytes?)?.check() } else { Ok(()) })
}

#[test]
#[cfg_attr(miri, ignore = "Miri has no unnamed files")]
fn a_collision_leads_to_another_seed() {
    let first = Cell::new(None);
    let spoil = |hash: u128, seed| {
        first.set(first.get().or(Some(seed)));
        if first.get() == Some(seed) && hash.is_multiple_of(500) { u128::MAX } else { hash }
    };
    assert_eq!(build("collision", true, spoil), Ok(()));
}

#[test]
#[cfg_attr(miri, ignore = "Miri has no unnamed files")]
fn hashes_may_share_either_half() {
    for (half, shared) in [("low", u128::from(u64::MAX)), ("high", u128::MAX << 64)] {
        let (previous, count) = (Cell::new(0), Cell::new(0));
        let spoil = |hash: u128, _| {
            count.set(count.get() + 1);
            let other = previous.replace(hash);
            if count.get() % 10 == 0 { hash & !shared | other & shared } else { hash }
        };
        assert_eq!((build(half, false, spoil), count.get()), (Ok(()), 3000));
    }
}

#[test]
#[cfg_attr(miri, ignore = "Miri has no unnamed files")]
fn collisions_under_every_seed_are_an_error() {
    assert_eq!(build("hopeless", true, |_, _| 7), Err(Error::TooLarge));
}
