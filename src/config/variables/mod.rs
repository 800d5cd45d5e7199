//! Environment variables, and the names that they stand for.

mod matcher;
mod search;
mod words;

pub use matcher::{Matcher, Meaning};
pub use search::name_of_option;
pub use words::spelt;

use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_push};
use crate::base::sort::HeapSort;

pub struct Variable {
    pub name: Vec<u8>,
    pub value: Vec<u8>,
}

/// The variables that have a prefix, sorted by their names.
pub struct Variables {
    sorted: Vec<Variable>,
    prefix: Vec<u8>,
}

impl Variables {
    pub fn new(
        environment: impl IntoIterator<Item = (impl AsRef<[u8]>, impl AsRef<[u8]>)>,
        prefix: &[u8],
    ) -> Result<Self, OutOfMemory> {
        let mut variables = Variables { sorted: Vec::new(), prefix: try_concat(&[prefix])? };
        for (name, value) in environment {
            if variables.after_prefix(name.as_ref()).is_some() {
                let (name, value) = (try_concat(&[name.as_ref()])?, try_concat(&[value.as_ref()])?);
                try_push(&mut variables.sorted, Variable { name, value })?;
            }
        }
        variables.sorted.heap_sort_by(|a, b| a.name.cmp(&b.name));
        Ok(variables)
    }

    /// Each variable, and its name after the prefix.
    pub fn iter(&self) -> impl Iterator<Item = (&Variable, &[u8])> {
        self.sorted.iter().filter_map(|it| Some((it, self.after_prefix(&it.name)?)))
    }

    /// The value of the variable with this whole name.
    pub fn get(&self, name: &[u8]) -> Option<&[u8]> {
        let at = self.sorted.binary_search_by(|it| it.name[..].cmp(name)).ok()?;
        Some(&self.sorted[at].value)
    }

    /// Appends the name of a variable that sets `name`.
    pub fn spell(&self, name: &[u8], separator: u8, out: &mut Vec<u8>) -> Result<(), OutOfMemory> {
        try_extend(out, &self.prefix)?;
        if self.prefix.last().is_some_and(|&byte| byte != b'_') {
            try_push(out, b'_')?;
        }
        name.iter().filter(|&&byte| byte != b'#').try_for_each(|&byte| {
            let is_gap = byte == b'-' || byte == separator;
            try_push(out, if is_gap { b'_' } else { byte.to_ascii_uppercase() })
        })
    }

    /// What follows the prefix and one `_`, if `name` has the prefix and something follows.
    pub fn after_prefix<'a>(&self, name: &'a [u8]) -> Option<&'a [u8]> {
        let rest = name.strip_prefix(&self.prefix[..])?;
        Some(rest.strip_prefix(b"_").unwrap_or(rest)).filter(|rest| !rest.is_empty())
    }
}
