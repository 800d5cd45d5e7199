//! The types that a value can be read as.

use crate::config::{Primitive, Type, Value};
pub(super) use sealed::Parse;
use std::ffi::OsStr;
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
/// | Integers of up to 64 bits | `-12`, `1_000`, `1e6`, `0x1f`, `0o644`, if it fits. `0640` is refused as ambiguous |
/// | `f32`, `f64` | `1.5`, `2e3`, `inf` |
/// | [`Size`] | `512`, `64K`, `1.5 MiB`, `2gb`, in powers of 1024 |
/// | [`Duration`] | `250ms`, `1h 30min`, `2 days`, of up to 292 years, which `infinity` gives. A bare number is seconds |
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
        let size = Size::TYPE.parse(text.as_bytes()).ok().and_then(Size::from_value);
        size.ok_or_else(|| super::Error::new(crate::config::Error::Value))
    }
}

mod sealed {
    use crate::config::{Type, Value};

    pub trait Parse<'a>: Sized {
        const TYPE: Type;

        /// `value` is of that type.
        fn from_value(value: Value<'a>) -> Option<Self>;
    }
}

/// Implements both traits for `$target`, which `$convert` makes of a value of `$type`.
macro_rules! from_value {
    ($target:ty, $type:expr, $convert:expr) => {
        impl<'a> FromValue<'a> for $target {}

        impl<'a> Parse<'a> for $target {
            const TYPE: Type = $type;

            #[inline]
            fn from_value(value: Value<'a>) -> Option<Self> {
                $convert(value)
            }
        }
    };
}

macro_rules! integers {
    ($kind:ident($wide:ty): $($target:ty),*) => {
        $(from_value!($target, Type::$kind { bits: <$target>::BITS }, |it| <$wide>::of(it)?.try_into().ok());)*
    };
}

fn text(value: Value<'_>) -> Option<&[u8]> {
    if let Value::Text(item) = value { Some(item.text()) } else { None }
}

integers!(Int(i64): i8, i16, i32, i64, isize);
integers!(Uint(u64): u8, u16, u32, u64, usize);
from_value!(bool, Type::Bool, bool::of);
from_value!(f32, Type::Float, |it| f64::of(it).map(|number| number as f32));
from_value!(f64, Type::Double, f64::of);
from_value!(Size, Type::Size { bits: u64::BITS }, |it| u64::of(it).map(Size));
from_value!(Duration, Type::Duration { signed: false }, |it| {
    i64::of(it)?.try_into().ok().map(Duration::from_nanos)
});
from_value!(&'a str, Type::Utf8, |it| str::from_utf8(text(it)?).ok());
from_value!(&'a OsStr, Type::Bytes, |it| text(it).map(OsStr::from_bytes));
from_value!(&'a Path, Type::Bytes, |it| text(it).map(|it| Path::new(OsStr::from_bytes(it))));
