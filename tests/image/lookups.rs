//! Lookups at the limits.

use super::{build, build_named};
use hyks::internal::image::{Error, Image, Options, Value};

#[test]
fn names_that_are_long_or_invalid() {
    let names = Vec::from_iter((1015..1030).map(|size| format!("user:/{}/#_10", "n".repeat(size))));
    let bytes = build_named(Options::default(), &names);
    let image = Image::new(&bytes).unwrap();
    for name in &names {
        let respelt = name.replace("#_10", "x/../#10/");
        assert_eq!(image.get(respelt.as_bytes()).unwrap().unwrap().name(), name.as_bytes());
    }
    for name in ["", "a", "user:", "/a\\", "/\\a"].map(str::as_bytes) {
        assert_eq!(image.get(name).err(), Some(Error::InvalidName));
        assert_eq!(image.below(name).err(), Some(Error::InvalidName));
    }
}

#[test]
fn long_links_count_towards_the_limit() {
    // The last specification is reached 2^11 times, and each link of it counts as 1 or as 65.
    for (size, expected) in [(4000, Ok(None)), (64 * 4096, Err(Error::TooLarge))] {
        let bytes = build(Options::default(), |builder| {
            for step in 0..12 {
                let next = if step < 11 { format!("/{}", step + 1) } else { "x".repeat(size) };
                let rules = [b"override/#0", b"fallback/#0"].map(|it| (&it[..], next.as_bytes()));
                builder.add(format!("spec:/{step}").as_bytes(), Value::Null, &rules).unwrap();
            }
        });
        assert_eq!(Image::new(&bytes).unwrap().get(b"/0").map(|found| found.map(drop)), expected);
    }
}

#[test]
fn chains_of_links_are_bounded() {
    for (length, links, expected) in
        [(64, 1, Ok(None)), (65, 1, Err(Error::TooLarge)), (40, 2, Err(Error::TooLarge))]
    {
        let bytes = build(Options::default(), |builder| {
            for step in 0..length {
                let next = format!("/{}", step + 1);
                let rules =
                    [&b"override/#0"[..], b"fallback/#0"].map(|rule| (rule, next.as_bytes()));
                builder
                    .add(format!("spec:/{step}").as_bytes(), Value::Null, &rules[..links])
                    .unwrap();
            }
        });
        assert_eq!(Image::new(&bytes).unwrap().get(b"/0").map(|found| found.map(drop)), expected);
    }
}
