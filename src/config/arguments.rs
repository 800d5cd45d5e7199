//! The options of a command line that stand for fields.

use super::schema::{Schema, Shape};
use super::value::Type;
use super::{Error, variables};
use crate::base::memory::{OutOfMemory, try_concat, try_push};

/// A setting from the command line. A name that has several is a list.
pub struct Argument {
    pub name: Vec<u8>,
    pub value: Vec<u8>,
}

/// What the fields take of a command line.
#[derive(Default)]
pub struct Taken {
    /// The settings, in their order.
    pub(super) settings: Vec<Argument>,
    /// The positions of the words that they came from, in order.
    pub positions: Vec<usize>,
    /// The first option that cannot be used, by the name of its field, and why.
    pub refusal: Option<(Vec<u8>, Error)>,
}

const IS_SECRET: Error =
    Error::Argument("a secret may not be an option, since others can read the command line");
const LACKS_VALUE: Error = Error::Argument("the option needs a value");

impl Taken {
    /// Reads `words`, whose first is the program's name, up to `--` or, if `in_order`, an operand.
    pub(super) fn of(
        schema: &Schema,
        words: &[&[u8]],
        in_order: bool,
    ) -> Result<Self, OutOfMemory> {
        let (mut taken, mut rest) = (Taken::default(), (0..).zip(words).skip(1));
        while let Some((position, &word)) = rest.next() {
            let options = match word {
                b"--" => break,
                [b'-', b'-', option @ ..] => long_option(schema, option)?,
                [b'-', letters @ ..] if !letters.is_empty() => short_options(schema, letters)?,
                _ if in_order => break,
                _ => continue,
            };
            if !options.is_empty() {
                try_push(&mut taken.positions, position)?;
            }
            for (name, mut value) in options {
                if value.is_none()
                    && let Some((position, &word)) = rest.next()
                {
                    try_push(&mut taken.positions, position)?;
                    value = Some(word);
                }
                match (
                    value,
                    schema.scope(&name).current_field().is_some_and(|it| it.holds_secret()),
                ) {
                    (_, true) => _ = taken.refusal.get_or_insert((name, IS_SECRET)),
                    (None, _) => _ = taken.refusal.get_or_insert((name, LACKS_VALUE)),
                    (Some(value), _) => try_push(
                        &mut taken.settings,
                        Argument { name, value: try_concat(&[value])? },
                    )?,
                }
            }
        }
        Ok(taken)
    }
}

/// The names that one word sets, each with its value, unless that is the next word. There are none if
/// the word is the program's own.
type Options<'w> = Vec<(Vec<u8>, Option<&'w [u8]>)>;

fn is_switch(schema: &Schema, name: &[u8]) -> bool {
    schema
        .scope(name)
        .current_field()
        .is_some_and(|it| matches!(it.shape, Shape::Value(Type::Bool)))
}

fn long_option<'w>(schema: &Schema, word: &'w [u8]) -> Result<Options<'w>, OutOfMemory> {
    let equals = memchr::memchr(b'=', word);
    let (option, value) = (&word[..equals.unwrap_or(word.len())], equals.map(|at| &word[at + 1..]));
    let mut options = Vec::new();
    if let Some(name) = variables::name_of_option(schema, option)? {
        let value = value.or(is_switch(schema, &name).then_some(b"true"));
        try_push(&mut options, (name, value))?;
    } else if let Some(option) = option.strip_prefix(b"no-").filter(|_| value.is_none())
        && let Some(name) =
            variables::name_of_option(schema, option)?.filter(|it| is_switch(schema, it))
    {
        try_push(&mut options, (name, Some(&b"false"[..])))?;
    }
    Ok(options)
}

/// A word such as `-vp80` is taken only if all its letters are those of fields.
fn short_options<'w>(schema: &Schema, mut letters: &'w [u8]) -> Result<Options<'w>, OutOfMemory> {
    let mut options = Vec::new();
    while let Some(&letter) = letters.split_off_first() {
        let Some(field) = schema.fields().iter().find(|field| field.letter == Some(letter)) else {
            return Ok(Vec::new());
        };
        let value = match is_switch(schema, &field.name) {
            true => Some(&b"true"[..]),
            false => Some(std::mem::take(&mut letters)).filter(|rest| !rest.is_empty()),
        };
        try_push(&mut options, (try_concat(&[&field.name])?, value))?;
    }
    Ok(options)
}
