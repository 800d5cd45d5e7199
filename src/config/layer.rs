//! What a load is to read.

use super::arguments::Argument;
use super::overrides::Overrides;
use super::schema::Schema;
use super::sources::{DropIns, Path, Standard};
use super::variables::Variables;
use super::{Keys, Result};
use crate::base::environment;
use crate::base::memory::try_push;
use crate::text::Format;

/// How a layer is read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    /// A missing file is an empty layer.
    pub optional: bool,
    /// A name that no field covers fails the load.
    pub strict: bool,
    /// `${NAME}` in a value comes from the environment.
    pub expand: bool,
}

pub enum Source {
    File(Path, Option<Format>),
    DropIns(DropIns, Option<Format>),
    Standard(Standard, Format),
    Text { label: Vec<u8>, text: Vec<u8>, format: Option<Format> },
    Variables(Variables),
    Keys { label: Vec<u8>, keys: Keys },
}

impl Source {
    /// Whether it may read an `env` file, which always expands.
    fn may_be_env(&self) -> bool {
        let format = match self {
            Source::File(path, format) => format.or(Some(Format::of_file(path.bytes()))),
            Source::Text { label, format, .. } => format.or(Some(Format::of_file(label))),
            Source::DropIns(it, format) => format.or(Format::suggested_by(it.suffix())),
            Source::Standard(_, format) => Some(*format),
            Source::Variables(_) | Source::Keys { .. } => return false,
        };
        format.is_none_or(|format| format == Format::Env)
    }
}

pub struct Layer {
    pub source: Source,
    pub flags: Flags,
    /// The environment as it was when the layer was added, if the layer may need it.
    environment: Option<Variables>,
}

impl Layer {
    /// What `${name}` stands for.
    pub fn variable(&self, name: &[u8]) -> Option<&[u8]> {
        self.environment.as_ref()?.get(name)
    }
}

/// The layers, lowest first, between the fields' fallbacks and the overrides.
pub struct Stack {
    pub separator: u8,
    pub schema: Schema,
    pub layers: Vec<Layer>,
    pub arguments: Vec<Argument>,
    pub overrides: Overrides,
    /// The settings that include files.
    pub include_names: Vec<Vec<u8>>,
}

impl Stack {
    pub fn new(separator: u8) -> Self {
        let (schema, layers, arguments, overrides, include_names) = Default::default();
        Stack { separator, schema, layers, arguments, overrides, include_names }
    }

    pub fn push(&mut self, source: Source, flags: Flags) -> Result<()> {
        let environment = (flags.expand || source.may_be_env())
            .then(|| environment::with_all(|all| Variables::new(all, b"")))
            .transpose()?;
        Ok(try_push(&mut self.layers, Layer { source, flags, environment })?)
    }

    /// The layers of variables.
    pub fn environments(&self) -> impl Iterator<Item = &Variables> + Clone {
        self.layers.iter().filter_map(|layer| match &layer.source {
            Source::Variables(variables) => Some(variables),
            _ => None,
        })
    }
}
