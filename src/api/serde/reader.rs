//! The reader of one spot, and how it explains a failure.

use super::failure::{Failure, Given};
use super::guess::{Form, Guesses, Note};
use super::spot::{Role, Spot, masked};
use crate::api::Error;
use crate::config::{Node, Schema};
use serde::de::DeserializeSeed;

/// How many types may lie within one another. It ends a type that holds itself, as `struct A(Vec<A>)`
/// does for any value, before the stack does.
const MAX_DEPTH: u16 = 256;

/// A node that a struct is given.
pub struct Member<'de> {
    pub node: &'de Node,
    /// The position of its field.
    pub field: usize,
}

/// Reads one spot.
#[derive(Clone, Copy)]
pub struct Reader<'r, 'de> {
    pub spot: Spot<'de>,
    /// The tables that earlier layers have for it under other names.
    pub namesakes: &'r [Member<'de>],
    pub guesses: &'r Guesses<'de>,
    schema: Option<&'r Schema>,
    depth: u16,
}

impl<'r, 'de> Reader<'r, 'de> {
    pub fn new(node: &'de Node, schema: Option<&'r Schema>, guesses: &'r Guesses<'de>) -> Self {
        Reader { spot: Spot::of(node), namesakes: &[], guesses, schema, depth: 0 }
    }

    /// The reader of a part of this one's type.
    pub fn part(self, spot: Spot<'de>) -> Result<Self, Failure> {
        if self.depth == MAX_DEPTH {
            return Err(spot.error(format_args!("lies within over {MAX_DEPTH} types")).into());
        }
        let is_same = std::ptr::eq(spot.node(), self.spot.node());
        let namesakes = if is_same { self.namesakes } else { &[] };
        Ok(Reader { spot, namesakes, depth: self.depth + 1, ..self })
    }

    /// Reads with a seed.
    pub fn read_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Failure> {
        self.read_once(|reader| seed.deserialize(reader))
    }

    /// Reads with what serves only once. So a retry is left to the nearest [`Reader::read`].
    pub fn read_once<T>(self, read: impl FnOnce(Self) -> Result<T, Failure>) -> Result<T, Failure> {
        let start = self.guesses.start();
        read(self).map_err(|failure| match self.guesses.learn(start, &failure) {
            Ok(true) => Failure::Retry,
            Ok(false) => self.place(failure, &self.guesses.noted(start), None),
            Err(error) => error.into(),
        })
    }

    /// Explains a failure of this reader's type, which was given what `notes` has. The `culprit` among
    /// that may be known.
    #[cold]
    pub fn place(
        self,
        failure: Failure,
        notes: &[Note<'de>],
        culprit: Option<Spot<'de>>,
    ) -> Failure {
        let spot = culprit.unwrap_or(self.spot);
        let spots = |is_name| {
            notes.iter().map(|it| it.spot).filter(move |it| (it.role == Role::Name) == is_name)
        };
        let given_as = |given: Given| {
            let mut alike = notes.iter().filter(|it| it.given == given).map(|it| it.spot);
            let only = alike.next().filter(|_| alike.next().is_none());
            culprit.or(only).or((notes.len() < 2).then_some(spot))
        };
        let explained = match &failure {
            Failure::Explained(_) | Failure::Retry | Failure::Absent => return failure,
            Failure::Mismatch(given, expected) => given_as(*given).map(|spot| {
                Ok(match Form::expected(expected) {
                    Some(Form::Value(r#type)) if !spot.is_value() => spot.mismatch(r#type),
                    _ => spot.mismatch(expected),
                })
            }),
            Failure::UnknownVariant(given, variants) => {
                given_as(*given).map(|spot| spot.unknown_variant(variants))
            }
            Failure::UnknownField(name, fields) => {
                spots(true).find(|it| it.text() == name.as_bytes()).map(|it| it.unknown(fields))
            }
            Failure::MissingField(field) => Some(spot.missing(field, self.schema)),
            Failure::Custom(message) => {
                let texts = spots(false)
                    .filter(|it| spot.holds(*it))
                    .filter_map(|it| str::from_utf8(it.text()).ok());
                Some(Ok(spot.error(masked(message, texts))))
            }
        };
        explained.map_or_else(|| spot.error(&failure), |it| it.unwrap_or_else(Error::new)).into()
    }

    /// The error for a failure that [`Reader::read`] gave, where nothing may be absent.
    pub fn explain(self, failure: Failure) -> Error {
        match failure {
            Failure::Explained(error) => error,
            _ => self.spot.error("is required but not set"),
        }
    }
}
