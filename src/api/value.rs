//! The types that a value can be read as.

use crate::config::{Kind, parse};
use sealed::Parse;
use std::ffi::OsStr;
use std::fmt::Display;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Duration;

/// A type that [`Node::get`](super::Node::get) can give. It is sealed: for a type of your own, parse
/// the `&str`.
///
/// | Type | Reads |
/// |---|---|
/// | `&str` | Any UTF-8. A name with no value is empty |
/// | `&OsStr`, `&Path` | Anything |
/// | `bool` | `true`, `yes`, `on`, `1` and their opposites, in any case. A name with no value is true |
/// | Integers of up to 64 bits | `-12`, `010` (ten), `0x1f`, `0o644`, if it fits |
/// | `f32`, `f64` | `1.5`, `2e3`, `inf` |
/// | [`Size`] | `512`, `64K`, `1.5 MiB`, `2gb`, in powers of 1024 |
/// | [`Duration`] | `250ms`, `1h 30min`, of up to 292 years. A bare number is seconds |
pub trait FromValue<'a>: Parse<'a> {}

/// A number of bytes, which a setting may give with a unit.
///
/// ```
/// let mut config = hyks::Config::new('.')?;
/// config.set("cache", "1.5 KiB")?;
/// assert_eq!(config.load()?.root().get("cache")?, Some(hyks::Size(1536)));
/// # Ok::<(), hyks::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Size(pub u64);

/// Reads what a setting may hold, for a size from elsewhere, such as a command line.
impl std::str::FromStr for Size {
    type Err = super::Error;

    fn from_str(text: &str) -> super::Result<Self> {
        let size = Size::from_value(Some(text.as_bytes()));
        size.ok_or_else(|| super::Error::new(crate::config::Error::Value))
    }
}

mod sealed {
    pub trait Parse<'a>: Sized {
        /// No message quotes the value.
        const MAY_BE_SECRET: bool = false;

        /// What a value has to be, as in "is not ...".
        fn expected() -> impl std::fmt::Display;

        /// `value` is `None` for a name with no value.
        fn from_value(value: Option<&'a [u8]>) -> Option<Self>;
    }
}

/// Implements both traits for `$type`, whose `$parse` takes the value's text.
macro_rules! from_text {
    ($type:ty, $expected:expr, $parse:expr) => {
        impl<'a> FromValue<'a> for $type {}

        impl<'a> Parse<'a> for $type {
            fn expected() -> impl Display {
                $expected
            }

            fn from_value(value: Option<&'a [u8]>) -> Option<Self> {
                $parse(value.unwrap_or_default())
            }
        }
    };
}

macro_rules! integers {
    ($kind:ident: $($type:ty),*) => {
        $(from_text!($type, Kind::$kind { bits: <$type>::BITS }, parse::integer);)*
    };
}

integers!(Int: i8, i16, i32, i64, isize);
integers!(Uint: u8, u16, u32, u64, usize);
from_text!(f32, Kind::Float, |text| parse::float(text).map(|number| number as f32));
from_text!(f64, Kind::Double, parse::double);
from_text!(Size, Kind::Size { bits: u64::BITS }, |text| parse::size(text).map(Size));
from_text!(Duration, "a duration such as 250ms or 1h 30min, from 0 to 292 years", |text| {
    parse::duration(text)?.try_into().ok().map(Duration::from_nanos)
});
from_text!(&'a OsStr, Kind::String, |text| Some(OsStr::from_bytes(text)));
from_text!(&'a Path, Kind::String, |text| Some(Path::new(OsStr::from_bytes(text))));

impl<'a> FromValue<'a> for &'a str {}

impl<'a> Parse<'a> for &'a str {
    const MAY_BE_SECRET: bool = true;

    fn expected() -> impl Display {
        "a string in UTF-8"
    }

    fn from_value(value: Option<&'a [u8]>) -> Option<Self> {
        str::from_utf8(value.unwrap_or_default()).ok()
    }
}

impl FromValue<'_> for bool {}

impl Parse<'_> for bool {
    fn expected() -> impl Display {
        Kind::Bool
    }

    fn from_value(value: Option<&[u8]>) -> Option<Self> {
        value.map_or(Some(true), parse::boolean)
    }
}
