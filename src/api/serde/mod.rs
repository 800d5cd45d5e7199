//! Reading settings into any type that implements serde's `Deserialize`.
//!
//! Serde lets a type ask for its parts, but not list them. So a load first *probes* the type for its
//! fields, and then treats names as it does for a C program's. The snapshot is read afterwards, with the
//! same values and messages as a getter's.
//!
//! | Module | Job |
//! |---|---|
//! | `probe` | From a type to a schema |
//! | `spot` | What is being read, and the messages about it |
//! | `reader`, `deserializer` | The reader of a spot, and what it gives a type |
//! | `parts` | Its access to structs, maps, lists and enums |
//! | `guess` | Values for a type that does not say what it wants |
//! | `attempts` | Reading such a type again, until it accepts them or the wrong one is found |
//! | `swallowed` | Finding the values that a flattened `Option` would lose |
//! | `failure` | The error that passes through the program's code |

mod attempts;
mod deserializer;
mod failure;
mod guess;
mod parts;
mod probe;
mod reader;
mod spot;
mod swallowed;

use super::value::Parse;
use super::{Config, Error, Node, Result, Size, Snapshot};
use crate::base::memory::try_write;
use crate::config::{self, Schema};
use guess::Guesses;
use reader::Reader;
use serde::de::{self, Deserialize, DeserializeOwned, Deserializer, Unexpected, Visitor};
use std::borrow::BorrowMut;
use std::fmt;

impl<S> Config<S> {
    /// As [`load`](Config::load), but also reads the settings into a `T`, which is the snapshot's
    /// [`settings`](Snapshot::settings). A config loads only one type, so `S` is `T`.
    ///
    /// Variables, overrides and other spellings are matched against the fields of `T`, and a name that
    /// merely resembles one gets a [warning](Config::warnings). To learn those fields, the first load
    /// calls `T::deserialize` once for each, and ends the call with an error before it gives any value.
    ///
    /// # Errors
    /// Those of `load` and of [`Node::deserialize`]. The current snapshot then stays.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Settings {
    ///     hosts: Vec<String>,
    ///     idle_time: Duration,
    /// }
    ///
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_text("app.ini", "hosts = a, b", None)?;
    /// config.add_env("APP_", [("APP_IDLE_TIME", "2min")])?;
    /// let snapshot = config.load_as::<Settings>()?;
    /// config.warnings().for_each(|warning| eprintln!("{warning}"));
    ///
    /// assert_eq!(snapshot.settings().hosts, ["a", "b"]);
    /// assert_eq!(snapshot.settings().idle_time, Duration::from_secs(120));
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn load_as<T: DeserializeOwned>(&mut self) -> Result<Snapshot<T>>
    where
        Self: BorrowMut<Config<T>>,
    {
        let this: &mut Config<T> = self.borrow_mut();
        if !this.inner.has_schema() {
            let schema = probe::schema_of::<T>(this.inner.separator()).map_err(Error::new)?;
            this.inner.set_schema(schema);
        }
        let loaded = this.inner.load_with(|root, checks| {
            read(root, Some(checks.schema)).or_else(|error| {
                let mut message = Vec::new();
                try_write(&mut message, format_args!("{error}"))?;
                checks.reject(&message);
                Err(error.cause)
            })
        });
        this.outcome(loaded)
    }
}

impl<'a> Node<'a> {
    /// This node, with all below it, as a `T`, which may borrow its strings from the snapshot.
    ///
    /// Values are read as by [`parse`](Node::parse) and lists as by [`items`](Node::items). A name that
    /// differs from a field only in case, `-` and `_` sets that field.
    ///
    /// # Errors
    /// [`ErrorKind::Value`](super::ErrorKind::Value) for the first setting that is missing or refused,
    /// with its file and line. No message quotes a value that was to be a string.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Plugin<'a> {
    ///     name: &'a str,
    ///     cache: hyks::Size,
    /// }
    ///
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_text("app.toml", "plugin = { name = 'zip', cache = '2K' }", None)?;
    /// let snapshot = config.load()?;
    /// config.warnings().for_each(|warning| eprintln!("{warning}"));
    ///
    /// let plugin: Plugin = snapshot.root().find("plugin").unwrap().deserialize()?;
    /// assert_eq!((plugin.name, plugin.cache), ("zip", hyks::Size(2048)));
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn deserialize<T: Deserialize<'a>>(self) -> Result<T> {
        read(self.0, None)
    }
}

fn read<'a, T: Deserialize<'a>>(node: &'a config::Node, schema: Option<&Schema>) -> Result<T> {
    let guesses = Guesses::default();
    let reader = Reader::new(node, schema, &guesses);
    reader.read().map_err(|failure| reader.explain(failure))
}

/// The name of the newtype by which the reader and the probe know a [`Size`].
const SIZE: &str = "hyks::Size";

/// Whether a struct is std's `Duration`.
fn is_duration(name: &str, fields: &[&str]) -> bool {
    name == "Duration" && fields == ["secs", "nanos"]
}

/// The methods of a deserializer for booleans and numbers. Each passes its type to `$method`.
macro_rules! typed_methods {
    ($method:ident) => {
        super::typed_methods! { $method:
            deserialize_bool(bool) deserialize_f32(f32) deserialize_f64(f64)
            deserialize_i8(i8) deserialize_i16(i16) deserialize_i32(i32) deserialize_i64(i64)
            deserialize_u8(u8) deserialize_u16(u16) deserialize_u32(u32) deserialize_u64(u64)
            deserialize_i128(i64) deserialize_u128(u64)
        }
    };
    ($method:ident: $($name:ident($type:ty))*) => {$(
        fn $name<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
            self.$method(<$type>::TYPE, visitor)
        }
    )*};
}
use typed_methods;

/// Takes a number of bytes, or a string such as `64K`, from any format.
impl<'de> Deserialize<'de> for Size {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(SIZE, SizeVisitor)
    }
}

struct SizeVisitor;

impl<'de> Visitor<'de> for SizeVisitor {
    type Value = Size;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", Size::TYPE)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Size, D::Error> {
        inner.deserialize_any(self)
    }

    fn visit_u64<E: de::Error>(self, bytes: u64) -> Result<Size, E> {
        Ok(Size(bytes))
    }

    fn visit_i64<E: de::Error>(self, bytes: i64) -> Result<Size, E> {
        bytes.try_into().map(Size).map_err(|_| E::invalid_value(Unexpected::Signed(bytes), &self))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Size, E> {
        text.parse().map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
    }
}
