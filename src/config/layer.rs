//! What a load is to read.

use super::sources::{DropIns, Path};
use super::variables::Variables;
use super::{Error, Field, Keys, Result, name};
use crate::base::memory::{try_concat, try_push};
use crate::text::{Format, Limit, MAX_SIZE};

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

pub struct Override {
    pub name: Vec<u8>,
    pub value: Vec<u8>,
}

/// The layers, lowest first, between the fields' fallbacks and the overrides.
pub struct Stack {
    pub separator: u8,
    pub fields: Vec<Field>,
    pub layers: Vec<Layer>,
    /// Sorted by name.
    pub overrides: Vec<Override>,
}

impl Stack {
    pub fn new(separator: u8) -> Self {
        let (fields, layers, overrides) = Default::default();
        Stack { separator, fields, layers, overrides }
    }

    pub fn push(&mut self, source: Source, flags: Flags) -> Result<()> {
        Ok(try_push(&mut self.layers, Layer { source, flags })?)
    }

    pub fn set(&mut self, name: &[u8], value: Option<&[u8]>) -> Result<()> {
        name::check(name, self.separator)?;
        let position = self.overrides.binary_search_by(|other| other.name[..].cmp(name));
        match (position, value) {
            (_, Some(value)) if value.len() > MAX_SIZE => {
                return Err(Error::Limit(Limit::Expansion));
            }
            (Ok(at), Some(value)) => self.overrides[at].value = try_concat(&[value])?,
            (Err(at), Some(value)) => {
                let new = Override { name: try_concat(&[name])?, value: try_concat(&[value])? };
                try_push(&mut self.overrides, new)?;
                self.overrides[at..].rotate_right(1);
            }
            (Ok(at), None) => _ = self.overrides.remove(at),
            (Err(_), None) => {}
        }
        Ok(())
    }
}
