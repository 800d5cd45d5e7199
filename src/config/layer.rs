//! What a load is to read.

use super::arguments::Argument;
use super::overrides::Overrides;
use super::schema::Schema;
use super::sources::{DropIns, Path};
use super::variables::Variables;
use super::{Keys, Result};
use crate::base::memory::try_push;
use crate::text::Format;

/// How a layer is read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    /// A missing file is an empty layer.
    pub optional: bool,
    /// A name that no field covers fails the load.
    pub strict: bool,
}

pub enum Source {
    File(Path, Option<Format>),
    DropIns(DropIns, Option<Format>),
    Text { label: Vec<u8>, text: Vec<u8>, format: Option<Format> },
    Variables(Variables),
    Keys { label: Vec<u8>, keys: Keys },
}

pub struct Layer {
    pub source: Source,
    pub flags: Flags,
}

/// The layers, lowest first, between the fields' fallbacks and the overrides.
pub struct Stack {
    pub separator: u8,
    pub schema: Schema,
    pub layers: Vec<Layer>,
    pub arguments: Vec<Argument>,
    pub overrides: Overrides,
}

impl Stack {
    pub fn new(separator: u8) -> Self {
        let (schema, layers, arguments, overrides) = Default::default();
        Stack { separator, schema, layers, arguments, overrides }
    }

    pub fn push(&mut self, source: Source, flags: Flags) -> Result<()> {
        Ok(try_push(&mut self.layers, Layer { source, flags })?)
    }

    /// The layers of variables.
    pub fn environments(&self) -> impl Iterator<Item = &Variables> + Clone {
        self.layers.iter().filter_map(|layer| match &layer.source {
            Source::Variables(variables) => Some(variables),
            _ => None,
        })
    }
}
