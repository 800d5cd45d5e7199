//! The error of the deserializer.
//!
//! The program's code makes most of them, and knows no file or line. Serde's own wording would also
//! quote the value. So a failure keeps only the facts, until a reader that knows the place explains it.

use crate::api::Error;
use crate::base::memory::{OutOfMemory, try_write};
use serde::de::{self, Expected, Unexpected};
use std::fmt::{self, Display};

/// Why a type could not be read.
pub enum Failure {
    /// It has its place and its words.
    Explained(Error),
    /// Something has been learnt, with which another attempt may succeed.
    Retry,
    /// The node sets nothing, as an empty table does.
    Absent,
    /// The type refuses what it was given, and expected this.
    Mismatch(Given, String),
    /// The type has only these variants.
    UnknownVariant(Given, &'static [&'static str]),
    /// The type has no field of this name, but these.
    UnknownField(String, &'static [&'static str]),
    MissingField(&'static str),
    /// The type's own words, which may quote a value.
    Custom(String),
}

/// What a type was given, as far as its error tells.
#[derive(Clone, Copy, PartialEq)]
pub enum Given {
    /// The text at this address. All text is lent from the snapshot, so that tells which it is.
    Text(usize),
    Bool(bool),
    Integer(i128),
    Float(u64),
    List,
    Table,
    Other,
}

impl From<Unexpected<'_>> for Given {
    fn from(unexpected: Unexpected) -> Self {
        match unexpected {
            Unexpected::Str(text) => Given::Text(text.as_ptr().addr()),
            Unexpected::Bytes(text) => Given::Text(text.as_ptr().addr()),
            Unexpected::Bool(is_true) => Given::Bool(is_true),
            Unexpected::Unsigned(number) => Given::Integer(number.into()),
            Unexpected::Signed(number) => Given::Integer(number.into()),
            Unexpected::Float(number) => Given::Float(number.to_bits()),
            Unexpected::Seq => Given::List,
            Unexpected::Map => Given::Table,
            _ => Given::Other,
        }
    }
}

/// The text of `words`.
pub fn try_string(words: impl Display) -> Result<String, OutOfMemory> {
    let mut bytes = Vec::new();
    try_write(&mut bytes, format_args!("{words}"))?;
    Ok(String::from_utf8(bytes).unwrap_or_default())
}

impl Failure {
    /// Whether both say the same, and neither is explained.
    pub fn is_same(&self, other: &Failure) -> bool {
        match (self, other) {
            (Failure::Mismatch(a, expected), Failure::Mismatch(b, too)) => {
                (a, expected) == (b, too)
            }
            (Failure::MissingField(a), Failure::MissingField(b)) => a == b,
            (Failure::Custom(a), Failure::Custom(b)) => a == b,
            _ => false,
        }
    }

    fn with(words: impl Display, make: impl FnOnce(String) -> Failure) -> Failure {
        try_string(words).map_or_else(Failure::from, make)
    }
}

impl de::Error for Failure {
    fn custom<T: Display>(message: T) -> Self {
        // A struct with a flattened member refuses a name in these words.
        Failure::with(message, |message| {
            match message.strip_prefix("unknown field `").and_then(|it| it.strip_suffix('`')) {
                Some(name) => Failure::unknown_field(name, &[]),
                None => Failure::Custom(message),
            }
        })
    }

    fn invalid_type(unexpected: Unexpected, expected: &dyn Expected) -> Self {
        Failure::with(expected, |expected| Failure::Mismatch(unexpected.into(), expected))
    }

    fn invalid_value(unexpected: Unexpected, expected: &dyn Expected) -> Self {
        Failure::invalid_type(unexpected, expected)
    }

    fn invalid_length(len: usize, expected: &dyn Expected) -> Self {
        Failure::custom(format_args!("a list of {len} is not {expected}"))
    }

    fn unknown_variant(variant: &str, variants: &'static [&'static str]) -> Self {
        Failure::UnknownVariant(Unexpected::Str(variant).into(), variants)
    }

    fn unknown_field(name: &str, fields: &'static [&'static str]) -> Self {
        Failure::with(name, |name| Failure::UnknownField(name, fields))
    }

    fn missing_field(field: &'static str) -> Self {
        Failure::MissingField(field)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Explained(error)
    }
}

impl From<OutOfMemory> for Failure {
    fn from(error: OutOfMemory) -> Self {
        Error::new(error).into()
    }
}

/// The program sees this only if its own `Deserialize` prints the failure.
impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::Explained(error) => error.fmt(f),
            Failure::Retry | Failure::Absent => f.write_str("is not set"),
            Failure::Mismatch(_, expected) => write!(f, "expected {expected}"),
            Failure::UnknownVariant(_, variants) => write!(f, "expected one of {variants:?}"),
            Failure::UnknownField(..) => f.write_str("has an unknown setting"),
            Failure::MissingField(field) => write!(f, "{field} is required but not set"),
            Failure::Custom(message) => f.write_str(message),
        }
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}
