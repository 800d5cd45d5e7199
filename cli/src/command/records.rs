//! The Keys of an image or of text in the `hyks` syntax, one by one.

use crate::advice::Advisor;
use crate::failure::{Failure, Place, shown};
use crate::input::{Input, Reading};
use crate::read::{for_each_record, map};
use crate::warnings::{Kind, Warnings};
use hyks::internal::image::{Error, Image, Value};
use hyks::internal::text::hyks::{Cause, Fault, Reader};
use hyks::internal::text::{Format, Warning};
use indicatif::ProgressBar;
use std::io::Read;

pub struct Record<'a> {
    pub name: &'a [u8],
    pub value: Value<'a>,
    pub meta: &'a [(&'a [u8], &'a [u8])],
    pub place: Place<'a>,
    advisor: Advisor,
}

impl Record<'_> {
    /// The failure for a record that cannot be a Key.
    pub fn failure(&self, error: Error) -> Failure {
        let place = format!("{}: {}", self.place, shown(self.name));
        if error == Error::InvalidName && self.name.contains(&b'\\') {
            Failure::at(place, self.advisor.explain(&Cause::InvalidName))
        } else {
            Failure::at(place, error)
        }
    }
}

pub fn for_each(
    input: &Input,
    reading: &Reading,
    bar: &ProgressBar,
    warnings: &Warnings,
    mut take: impl FnMut(Record) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let advisor = Advisor::new(input, reading);
    if input.format != Format::Image {
        return read_text(input, advisor, bar, warnings, take);
    }
    let failure = |error| Failure::at(input.place(), error);
    let (mapped, mut bytes);
    let image = if let Some(path) = &input.path {
        mapped = map(path).map_err(failure)?;
        *mapped.image()
    } else {
        bytes = Vec::new();
        let read = input.stream(bar).read_to_end(&mut bytes);
        read.map_err(|error| Failure::at(input.place(), error))?;
        Image::new(&bytes).map_err(failure)?
    };
    for_each_record(&image, None, failure, |name, value, meta| {
        take(Record { name, value, meta, place: input.place(), advisor })
    })
}

fn read_text(
    input: &Input,
    advisor: Advisor,
    bar: &ProgressBar,
    warnings: &Warnings,
    mut take: impl FnMut(Record) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let place = |line| Place(&input.label, line);
    let mut reader = Reader::new(input.stream(bar), |line, doubt| {
        let message = format_args!("{doubt}{}", advisor.on_doubt(doubt));
        warnings.warn(Kind::Line(Warning::Hyks(doubt)), place(line), message);
    });
    if advisor.is_wanted {
        reader.expect_other_formats();
    }
    let of_fault = |Fault { line, cause }| Failure::at(place(line), advisor.explain(&cause));
    let mut by_name = advisor.by_name;
    while let Some(entry) = reader.read().map_err(of_fault)? {
        let place = place(entry.line());
        if let Some(format) = by_name.take() {
            let (name, advice) = (format.name(), advisor.on_name());
            let message =
                format!("the file is named as {name}, but read in the hyks syntax{advice}");
            warnings.warn(Kind::FileName, place, message);
        }
        let meta = &Vec::from_iter(entry.meta());
        take(Record { name: entry.name(), value: entry.value(), meta, place, advisor })?;
    }
    Ok(())
}
