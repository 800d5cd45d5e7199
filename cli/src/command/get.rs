//! `hyks get`.

use crate::arguments::Arguments;
use crate::failure::{Failure, Place, Result, shown};
use crate::input::Input;
use crate::warnings::Warnings;
use crate::{names, settings};
use hyks::internal::config::{Fault, Primitive, Type, parts};
use hyks::{Entry, Image, Kind, Node};
use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

/// One value to print.
struct Found {
    /// `None` for a name with no value.
    text: Option<Vec<u8>>,
    is_binary: bool,
    /// Its place and name, for a message.
    subject: String,
}

pub fn run(given: Arguments) -> Result<()> {
    let (path, name) = (given.required::<PathBuf>("FILE"), given.required::<OsString>("NAME"));
    let (mut config, warnings) = (settings::config(given)?, Warnings::default());
    let found = match Input::open_unless_directory(path, given.format())? {
        Some(input) if input.is_meant_as_image() => {
            let place = input.place();
            in_image(&input.into_image()?, place, name, given.separator())?
        }
        input => {
            match input {
                Some(input) => settings::add(&mut config, input)?,
                None => settings::add_all(&mut config, &[path], given.format(), &warnings)?,
            }
            let snapshot = settings::load(config, &warnings)?;
            snapshot.root().find(name).map_or(Ok(None), in_settings)?
        }
    };
    let default = given.optional::<OsString>("default").map(|text| {
        let text = Some(text.as_bytes().to_vec());
        vec![Found { text, is_binary: false, subject: "--default".into() }]
    });
    let mut output = Vec::new();
    for it in found.or(default).ok_or(Failure::Absent)? {
        match given.optional::<String>("type") {
            Some(r#type) => output.extend(normalised(&it, r#type)?.bytes().chain([b'\n'])),
            None => {
                output.extend(it.text.into_iter().flatten().chain((!it.is_binary).then_some(b'\n')))
            }
        }
    }
    let mut out = io::stdout().lock();
    out.write_all(&output).and_then(|()| out.flush()).map_err(Failure::of_output)
}

/// The value of `node`, or those of its elements.
fn in_settings(node: Node) -> Result<Option<Vec<Found>>> {
    let single = |node: Node| match (node.kind(), node.origins().next()) {
        (Kind::Table | Kind::List, _) | (_, None) => Err(no_value(node.path())),
        (_, Some(origin)) => Ok(Found {
            text: origin.value.map(|value| value.as_bytes().to_vec()),
            is_binary: false,
            subject: format!("{}: {}", Place::from(origin), shown(node.path().as_bytes())),
        }),
    };
    match node.kind() {
        Kind::List => node.children().map(single).collect::<Result<_>>().map(Some),
        Kind::Table if node.children_in_order().next().is_none() => Ok(None),
        _ => Ok(Some(vec![single(node)?])),
    }
}

fn no_value(name: &OsStr) -> Failure {
    Failure::at(shown(name.as_bytes()), "is no single value; `hyks show` prints what lies below it")
}

/// The Key `name`, or else the setting that `show` prints as `name`. The image is not loaded, so it may have any
/// size.
fn in_image(
    image: &Image,
    place: Place,
    name: &OsStr,
    separator: char,
) -> Result<Option<Vec<Found>>> {
    let get =
        |key: &[u8]| image.get(OsStr::from_bytes(key)).map_err(|error| Failure::at(place, error));
    let found = |entry: Entry| Found {
        text: entry.value().map(<[u8]>::to_vec),
        is_binary: entry.is_binary(),
        subject: format!("{place}: {}", shown(entry.name().as_bytes())),
    };
    let key = names::of_argument(name);
    if let Some(entry) = key.as_ref().map_or(Ok(None), |key| get(key.as_bytes()))? {
        return Ok(Some(vec![found(entry)]));
    }
    // A part of a Key's name may hold the separator, so each way to divide the name is followed as far as it leads.
    let mut pending = vec![(b"/".to_vec(), Some(name.as_bytes()))];
    while let Some((key, rest)) = pending.pop() {
        let Some(rest) = rest else {
            let element =
                |position| get(&names::child(&key, format!("#{position}").as_bytes())).transpose();
            let entries = match get(&key)? {
                Some(entry) => vec![entry],
                None => (0_u64..).map_while(element).collect::<Result<_>>()?,
            };
            if entries.is_empty() {
                continue;
            }
            return Ok(Some(entries.into_iter().map(found).collect()));
        };
        let mut end = 0;
        for part in parts(rest, separator as u8) {
            end += part.len() + 1;
            let child = names::child(&key, &rest[..end - 1]);
            let below = image.below(OsStr::from_bytes(&child));
            if below.map_err(|error| Failure::at(place, error))?.next().is_some() {
                pending.push((child, rest.get(end..)));
            }
        }
    }
    key.map(|_| None)
}

/// A size is given in bytes, and a duration in seconds.
fn normalised(found: &Found, r#type: &str) -> Result<String> {
    fn parse<T: Primitive>(found: &Found, r#type: Type) -> Result<T> {
        let reason = match r#type.parse(found.text.as_deref().unwrap_or_default()).map(T::of) {
            Ok(Some(value)) => return Ok(value),
            Err(Fault::LeadingZero) => {
                "a leading 0 may or may not mean octal; drop it, or write 0o".into()
            }
            _ => format!("the value is not {type}"),
        };
        Err(Failure::at(&found.subject, reason))
    }
    Ok(match r#type {
        "bool" => (found.text.is_none() || parse(found, Type::Bool)?).to_string(),
        "int" => match parse::<u64>(found, Type::Uint { bits: 64 }) {
            Ok(number) => number.to_string(),
            Err(_) => parse::<i64>(found, Type::Int { bits: 64 })?.to_string(),
        },
        "size" => parse::<u64>(found, Type::Size { bits: 64 })?.to_string(),
        _ => seconds(parse(found, Type::Duration { signed: true })?),
    })
}

fn seconds(nanoseconds: i64) -> String {
    const SECOND: u64 = 1_000_000_000;
    if nanoseconds == i64::MAX {
        return "infinity".into();
    }
    let (sign, size) = (if nanoseconds < 0 { "-" } else { "" }, nanoseconds.unsigned_abs());
    let text = format!("{sign}{}.{:09}", size / SECOND, size % SECOND);
    text.trim_end_matches('0').trim_end_matches('.').into()
}
