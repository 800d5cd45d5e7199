//! The error of the deserializer.
//!
//! The program's code makes most of them, and knows no file or line. Serde's own wording would also
//! quote the value. So a failure keeps only the facts, until a reader that knows the place explains it.

use crate::api::Error;
use crate::base::memory::{OutOfMemory, try_push, try_with_capacity, try_write};
use serde::de::{self, Expected, Unexpected};
use std::cell::{Cell, RefCell};
use std::fmt::{self, Display};
use std::mem::ManuallyDrop;

thread_local! {
    /// A copy of each failure that the types which are being read have made, since they may not return it.
    /// Serde gives an error's constructors no other way to the reader. It has no memory between readings.
    static MADE: RefCell<ManuallyDrop<Vec<Failure>>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
    /// Memory was too short for one of the copies.
    static IS_INCOMPLETE: Cell<bool> = const { Cell::new(false) };
}

/// The position of the next failure that a type makes.
pub fn next_made() -> usize {
    MADE.with_borrow(|made| made.len())
}

/// Whether there is any failure from the position `first` on.
pub fn any_made(first: usize) -> bool {
    next_made() > first || IS_INCOMPLETE.get()
}

/// Removes those failures.
pub fn take_made(first: usize) -> Result<Vec<Failure>, OutOfMemory> {
    MADE.with_borrow_mut(|made| {
        let (is_incomplete, failures) = (IS_INCOMPLETE.take(), made.drain(first..));
        let taken = try_with_capacity(failures.len()).map(move |mut taken| {
            taken.extend(failures);
            taken
        });
        if made.is_empty() {
            **made = Vec::new();
        }
        if is_incomplete { Err(OutOfMemory) } else { taken }
    })
}

/// A value that no type expects. An `Option` would take a unit, and a type for any value of JSON a text.
pub const DECOY: &[u8] = b"\xffdecoy";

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

impl Given {
    /// Whether two attempts may mean the same. A type's own copy of a text has a new address in each.
    fn is_like(self, other: Given) -> bool {
        self == other || matches!((self, other), (Given::Text(_), Given::Text(_)))
    }
}

impl From<Unexpected<'_>> for Given {
    fn from(unexpected: Unexpected) -> Self {
        match unexpected {
            // As the name of a variant, the decoy is made valid UTF-8.
            Unexpected::Bytes(DECOY) | Unexpected::Str("\u{fffd}decoy") => Given::Other,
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
                a.is_like(*b) && expected == too
            }
            (Failure::UnknownVariant(a, variants), Failure::UnknownVariant(b, too)) => {
                a.is_like(*b) && variants == too
            }
            (Failure::UnknownField(a, _), Failure::UnknownField(b, _)) => a == b,
            (Failure::MissingField(a), Failure::MissingField(b)) => a == b,
            (Failure::Custom(a), Failure::Custom(b)) => a == b,
            _ => false,
        }
    }

    /// Whether it may be that of a type which is given the [`DECOY`].
    pub fn is_of_decoy(&self) -> bool {
        matches!(
            self,
            Failure::Mismatch(Given::Other, _) | Failure::UnknownVariant(Given::Other, _)
        )
    }

    /// Whether it is that of a struct which is given a field twice.
    pub fn is_duplicate(&self) -> bool {
        matches!(self, Failure::Custom(it) if it.starts_with("duplicate field `"))
    }

    /// A failure that a type makes, with a copy in [`MADE`].
    fn made(make: impl Fn() -> Result<Failure, OutOfMemory>) -> Failure {
        let copied = make().and_then(|copy| MADE.with_borrow_mut(|made| try_push(made, copy)));
        IS_INCOMPLETE.set(IS_INCOMPLETE.get() || copied.is_err());
        make().unwrap_or_else(Failure::from)
    }
}

impl de::Error for Failure {
    fn custom<T: Display>(message: T) -> Self {
        // A struct with a flattened member refuses a name in these words.
        Failure::made(|| {
            let message = try_string(&message)?;
            Ok(match message.strip_prefix("unknown field `").and_then(|it| it.strip_suffix('`')) {
                Some(name) => Failure::UnknownField(try_string(name)?, &[]),
                None => Failure::Custom(message),
            })
        })
    }

    fn invalid_type(unexpected: Unexpected, expected: &dyn Expected) -> Self {
        Failure::made(|| Ok(Failure::Mismatch(unexpected.into(), try_string(expected)?)))
    }

    fn invalid_value(unexpected: Unexpected, expected: &dyn Expected) -> Self {
        Failure::invalid_type(unexpected, expected)
    }

    fn invalid_length(len: usize, expected: &dyn Expected) -> Self {
        Failure::custom(format_args!("a list of {len} is not {expected}"))
    }

    fn unknown_variant(variant: &str, variants: &'static [&'static str]) -> Self {
        Failure::made(|| Ok(Failure::UnknownVariant(Unexpected::Str(variant).into(), variants)))
    }

    fn unknown_field(name: &str, fields: &'static [&'static str]) -> Self {
        Failure::made(|| Ok(Failure::UnknownField(try_string(name)?, fields)))
    }

    fn missing_field(field: &'static str) -> Self {
        Failure::made(|| Ok(Failure::MissingField(field)))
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
