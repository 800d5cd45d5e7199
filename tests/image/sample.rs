//! The committed images of version 1, which every release must read on every machine. They are
//! never written again: a new version of the format adds samples of its own.

use super::{build, pairs};
use hyks::internal::image::{Image, Options, Preset, VERSION, Value};

pub const SAMPLES: [(Preset, &[u8]); 2] = [
    (Preset::Fast, include_bytes!("samples/v1-fast.hyks")),
    (Preset::Compact, include_bytes!("samples/v1-compact.hyks")),
];

type Row = (String, Value<'static>, &'static [(&'static [u8], &'static [u8])]);

/// A record of each form, in order, and then enough for the fast preset to have two partitions.
pub fn rows(numbered: usize) -> Vec<Row> {
    let mut rows: Vec<Row> = vec![
        ("/cascading".into(), Value::Text(b"itself"), &[]),
        ("meta:/m".into(), Value::Text(b""), &[]),
        (
            "spec:/alias".into(),
            Value::Null,
            &[(b"meta:/default", b"7"), (b"meta:/override/#0", b"/width")],
        ),
        ("proc:/".into(), Value::Null, &[]),
        ("dir:/%/\\#1/a\\/b".into(), Value::Text(b"escaped"), &[]),
        ("user:/bytes".into(), Value::Binary(b"\0\x01\xfe\xff"), &[]),
        ("user:/größe".into(), Value::Binary(b""), &[(b"meta:/comment", b"two\nlines")]),
        (format!("user:/{}", "long".repeat(70)), Value::Text(b"a long name"), &[]),
        ("user:/width".into(), Value::Text(b"1024"), &[]),
        ("system:/width".into(), Value::Text(b"800"), &[]),
    ];
    rows.extend((0..numbered).map(|i| (format!("default:/{i:04}"), Value::Null, &[][..])));
    rows
}

pub fn image_of(preset: Preset, rows: &[Row]) -> Vec<u8> {
    build(Options { preset, ..Options::default() }, |builder| {
        for (name, value, meta) in rows {
            builder.add(name.as_bytes(), *value, meta).unwrap();
        }
    })
}

const NUMBERED: usize = 1100;

#[test]
fn the_samples_are_read() {
    for (preset, bytes) in SAMPLES {
        let (image, rows) = (Image::new(bytes).unwrap(), rows(NUMBERED));
        assert_eq!(image.check(), Ok(()));
        assert_eq!((image.sizes().preset, image.records().count()), (preset, rows.len()));
        for ((name, value, meta), listed) in rows.iter().zip(image.records()) {
            for record in [listed.unwrap(), image.get(name.as_bytes()).unwrap().unwrap()] {
                assert_eq!((record.name(), record.value()), (name.as_bytes(), *value));
                assert_eq!(pairs(&record), *meta);
            }
        }
        assert_eq!(image.get(b"/alias").unwrap().unwrap().value(), Value::Text(b"1024"));
        assert_eq!(image.below(b"/width").unwrap().count(), 2);
    }
}

/// With the test above, this shows that an image from any machine opens on any other.
#[test]
fn every_machine_writes_the_bytes_of_the_samples() {
    assert_eq!(VERSION, 1);
    for (preset, bytes) in SAMPLES {
        assert!(image_of(preset, &rows(NUMBERED)) == bytes);
    }
}
