//! One field: its name, what it holds, and its checks.

use super::Schema;
use crate::config::report::Shown;
use crate::config::value::{Fault, Item, Type, Value};
use std::fmt::{self, Display};

/// A setting that every load checks and reads.
#[derive(Default)]
pub struct Field {
    /// Its name within its schema.
    pub name: Vec<u8>,
    /// It has no name, and reads the node that its schema is applied to.
    pub is_own: bool,
    /// What it holds.
    pub shape: Shape,
    /// It is an array or a map with just one name, below which no other field lies. Its schema sets this.
    pub has_only_items: bool,
    /// The text that it has if no layer sets it.
    pub fallback: Option<Vec<u8>>,
    /// It may be absent.
    pub optional: bool,
    /// No message quotes its value.
    pub secret: bool,
    /// A reload may not change it.
    pub fixed: bool,
    /// `NAME_file` may name a file that holds the value.
    pub from_file: bool,
    /// It applies only if the table is there whose name is so many bytes of its own.
    pub within: Option<usize>,
    /// The lowest number that it takes.
    pub min: Option<Bound>,
    /// The highest.
    pub max: Option<Bound>,
    /// A name that it has had before.
    pub was: Option<Vec<u8>>,
    /// What it is for, in the program's words.
    pub help: Option<Vec<u8>>,
    /// Its short option.
    pub letter: Option<u8>,
    /// Where its member lies in the program's struct.
    pub offset: usize,
    /// The size of that member.
    pub size: usize,
}

/// What a field holds.
#[derive(Default)]
pub enum Shape {
    /// One value.
    Value(Type),
    /// A string. If it is a relative path, it is taken from the directory of its file.
    Path,
    /// A string, for the program's parser of this number.
    Custom(usize),
    /// Strings.
    List,
    /// A node, with whatever lies below it.
    #[default]
    Node,
    /// A table. Its members are the fields below it, in the same schema.
    Struct,
    /// One item for each element.
    Array(Schema),
    /// One item for each child that no other field covers.
    Map(Schema),
    /// The name of such a child.
    Name,
    /// Nothing: it is the former name of the field at this position.
    Former(usize),
    /// Nothing: it names the file that holds the value of the field at this position.
    File(usize),
}

impl Shape {
    /// The schema of its items.
    pub fn items(&self) -> Option<&Schema> {
        match self {
            Shape::Array(schema) | Shape::Map(schema) => Some(schema),
            _ => None,
        }
    }

    /// Whether it reads what lies below its name, beyond the elements.
    pub fn is_subtree(&self) -> bool {
        matches!(self, Shape::Node | Shape::Array(_) | Shape::Map(_))
    }

    /// Whether it reads all values of a repeated name.
    pub fn is_list(&self) -> bool {
        matches!(self, Shape::List | Shape::Array(_))
    }

    /// Whether any text is one, even the empty one.
    pub fn is_text(&self) -> bool {
        matches!(self, Shape::Value(Type::String | Type::Utf8 | Type::Bytes) | Shape::Path)
    }
}

/// One end of a range.
pub struct Bound {
    /// As the program wrote it.
    pub text: Vec<u8>,
    /// What that spells.
    pub value: Value<'static>,
}

impl Field {
    /// Whether the program gave it, and it has a value to set or show.
    pub fn is_setting(&self) -> bool {
        !matches!(self.shape, Shape::Struct | Shape::Name | Shape::Former(_) | Shape::File(_))
    }

    /// Whether a load fails if no layer sets it.
    pub fn is_required(&self) -> bool {
        let may_be_absent = self.optional || matches!(self.shape, Shape::Node);
        self.is_setting() && self.fallback.is_none() && !may_be_absent
    }

    /// Whether it is a secret, or its items have one.
    pub fn holds_secret(&self) -> bool {
        self.secret || self.shape.items().is_some_and(Schema::has_secret)
    }

    /// The value of `item`, for a field of one value.
    #[inline]
    pub fn read<'a>(&self, item: Item<'a>) -> Result<Option<Value<'a>>, Fault> {
        let r#type = if let Shape::Value(r#type) = &self.shape { r#type } else { &Type::String };
        r#type.read(item)?.map(|value| self.check_range(value)).transpose()
    }

    /// Refuses a number that lies out of its range.
    pub fn check_range<'a>(&self, value: Value<'a>) -> Result<Value<'a>, Fault> {
        let is_within = self.min.as_ref().is_none_or(|min| min.value.is_at_most(value))
            && self.max.as_ref().is_none_or(|max| value.is_at_most(max.value));
        if is_within { Ok(value) } else { Err(Fault::Text) }
    }
}

/// What a value of this field is, as in "is not ...".
impl Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [min, max] =
            [&self.min, &self.max].map(|it| it.as_ref().map(|it| Shown::value(&it.text)));
        match &self.shape {
            Shape::Value(r#type) => r#type.describe(f, min, max),
            Shape::Path | Shape::File(_) => f.write_str("a path"),
            Shape::Custom(_) | Shape::Name | Shape::Former(_) => f.write_str("a single value"),
            Shape::List | Shape::Array(_) => f.write_str("a list"),
            Shape::Node | Shape::Struct | Shape::Map(_) => f.write_str("a table"),
        }
    }
}
