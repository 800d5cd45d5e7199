//! The commands that read an image.

use crate::failure::{Failure, Place, shown};
use hyks::internal::image::{self, Image, OwnedImage, Preset, Sizes, Value};
use hyks::internal::text::hyks::{Cause, printable, write_entry};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// What to read from an image. The names are complete.
pub enum Query {
    Get(Vec<u8>),
    List(Vec<u8>),
    Dump(Option<Vec<u8>>),
    Check,
}

/// Why a query ended early.
enum Stop {
    Absent,
    Image(image::Error),
    Output(io::Error),
}

impl From<image::Error> for Stop {
    fn from(error: image::Error) -> Self {
        Stop::Image(error)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Stop::Output(error)
    }
}

pub fn run(path: &Path, query: &Query) -> Result<(), Failure> {
    answer(path, query).map_err(|stop| match (stop, query) {
        (Stop::Absent, _) => Failure::Absent,
        (Stop::Output(error), _) => Failure::of_output(error),
        (
            Stop::Image(image::Error::InvalidName),
            Query::Get(name) | Query::List(name) | Query::Dump(Some(name)),
        ) => Failure::at(shown(name), Cause::InvalidName),
        (Stop::Image(error), _) => Failure::at(Place::of(path), error),
    })
}

pub fn map(path: &Path) -> Result<OwnedImage, image::Error> {
    // SAFETY: images are replaced by renaming, and the manual warns of changing one in place.
    #[allow(unsafe_code)]
    unsafe {
        OwnedImage::map(path)
    }
}

fn answer(path: &Path, query: &Query) -> Result<(), Stop> {
    let mapped = map(path)?;
    let image = mapped.image();
    let out = &mut BufWriter::with_capacity(64 << 10, io::stdout().lock());
    match query {
        Query::Get(name) => match image.get(name)?.ok_or(Stop::Absent)?.value() {
            Value::Binary(bytes) => out.write_all(bytes)?,
            value => write_line(out, value.bytes())?,
        },
        Query::List(root) => {
            for record in image.below(root)? {
                write_line(out, &printable(record?.name()))?;
            }
        }
        Query::Dump(root) => {
            for_each_record(image, root.as_deref(), Stop::Image, |name, value, meta| {
                Ok(write_entry(out, name, value, meta)?)
            })?;
        }
        Query::Check => {
            image.check()?;
            report(&image.sizes(), out)?;
        }
    }
    Ok(out.flush()?)
}

fn write_line(out: &mut impl Write, line: &[u8]) -> io::Result<()> {
    out.write_all(line)?;
    out.write_all(b"\n")
}

/// Verifies `image`, and hands `take` each name, value and metadata, or those within `root`.
pub fn for_each_record<E>(
    image: &Image,
    root: Option<&[u8]>,
    of_image: impl Fn(image::Error) -> E,
    mut take: impl FnMut(&[u8], Value, &[(&[u8], &[u8])]) -> Result<(), E>,
) -> Result<(), E> {
    // Or `freeze` would give damaged bytes a new, valid checksum.
    image.check().map_err(&of_image)?;
    let mut meta = Vec::new();
    for record in root.map_or(Ok(image.records()), |root| image.below(root)).map_err(&of_image)? {
        let record = record.map_err(&of_image)?;
        meta.clear();
        for entry in record.meta().iter() {
            let entry = entry.map_err(&of_image)?;
            meta.push((entry.name(), entry.value().bytes()));
        }
        take(record.name(), record.value(), &meta)?;
    }
    Ok(())
}

fn report(sizes: &Sizes, out: &mut impl Write) -> io::Result<()> {
    let preset = match sizes.preset {
        Preset::Compact => "compact",
        Preset::Fast => "fast",
    };
    writeln!(out, "checksums  ok\nversion    {}", sizes.version)?;
    writeln!(out, "preset     {preset}\nkeys       {}", sizes.keys)?;
    let width = sizes.file.to_string().len();
    for (part, bytes, unit) in [
        ("file", sizes.file, Some((1.0, "bytes"))),
        ("header", sizes.header, None),
        ("records", sizes.records, Some((1.0, "bytes"))),
        ("order", sizes.order, Some((1.0, "bytes"))),
        ("slots", sizes.slots, Some((1.0, "bytes"))),
        ("function", sizes.function, Some((8.0, "bits"))),
    ] {
        write!(out, "{part:10} {bytes:width$} bytes")?;
        if let Some((factor, unit)) = unit.filter(|_| sizes.keys > 0) {
            write!(out, " {:8.2} {unit} per key", factor * bytes as f64 / sizes.keys as f64)?;
        }
        writeln!(out)?;
    }
    Ok(())
}
