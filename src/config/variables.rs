//! Environment variables, and the names that they stand for.

use super::draft::Draft;
use crate::base::memory::{OutOfMemory, try_concat, try_from_fn, try_push, try_with_capacity};

pub struct Variable {
    name: Vec<u8>,
    value: Vec<u8>,
    /// The letters of the name after the prefix: see [`letters`].
    letters: Vec<u8>,
}

impl Variable {
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    pub fn value(&self) -> &[u8] {
        &self.value
    }
}

/// The name that a variable stands for, and another if it could as well stand for that.
pub type Meaning = (Vec<u8>, Option<Vec<u8>>);

/// The variables that have a prefix, sorted by their letters.
pub struct Variables {
    sorted: Vec<Variable>,
    prefix_len: usize,
    separator: u8,
}

/// How well a variable fits a name.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Fit {
    #[default]
    None,
    /// If `__` is taken for the separator, as in a variable that fits no name.
    Spelt,
    Equal,
}

impl Variables {
    pub fn new(
        environment: impl IntoIterator<Item = (impl AsRef<[u8]>, impl AsRef<[u8]>)>,
        prefix: &[u8],
        separator: u8,
    ) -> Result<Self, OutOfMemory> {
        let mut sorted = Vec::new();
        for (name, value) in environment {
            let (name, value) = (name.as_ref(), value.as_ref());
            if let Some(rest @ [_, ..]) = name.strip_prefix(prefix) {
                let (name, value) = (try_concat(&[name])?, try_concat(&[value])?);
                let mut variable =
                    Variable { name, value, letters: try_with_capacity(rest.len())? };
                variable.letters.extend(letters(rest, separator));
                try_push(&mut sorted, variable)?;
            }
        }
        sorted.sort_unstable_by(|a, b| (&a.letters, &a.name).cmp(&(&b.letters, &b.name)));
        Ok(Variables { sorted, prefix_len: prefix.len(), separator })
    }

    pub fn iter(&self) -> impl Iterator<Item = &Variable> {
        self.sorted.iter()
    }

    /// What each variable stands for, given the fields and the earlier layers in `draft`.
    pub fn meanings(&self, draft: &Draft) -> Result<Vec<Meaning>, OutOfMemory> {
        let mut meanings = try_with_capacity(self.sorted.len())?;
        for variable in &self.sorted {
            meanings.push((self.spelt(variable)?, None));
        }
        if meanings.is_empty() {
            return Ok(meanings);
        }
        let (mut fits, mut name) = (try_from_fn(meanings.len(), |_| Fit::None)?, Vec::new());
        for id in draft.named() {
            draft.trie.path(id, self.separator, &mut name)?;
            let order =
                |it: &Variable| it.letters.iter().copied().cmp(letters(&name, self.separator));
            let first = self.sorted.partition_point(|it| order(it).is_lt());
            for at in (first..fits.len()).take_while(|&at| order(&self.sorted[at]).is_eq()) {
                let fit = self.fit(&self.sorted[at], &name);
                if fit > fits[at] {
                    (fits[at], meanings[at]) = (fit, (try_concat(&[&name])?, None));
                } else if fit == fits[at] && fit > Fit::None {
                    meanings[at].1 = Some(try_concat(&[&name])?);
                }
            }
        }
        Ok(meanings)
    }

    /// The name in lower case, with the separator for each `__`.
    fn spelt(&self, variable: &Variable) -> Result<Vec<u8>, OutOfMemory> {
        let mut name = try_with_capacity(variable.name.len())?;
        name.extend(self.spelling(variable).map(|byte| byte.unwrap_or(self.separator)));
        name.make_ascii_lowercase();
        Ok(name)
    }

    /// The bytes after the prefix, with `None` for each `__`.
    fn spelling(&self, variable: &Variable) -> impl Iterator<Item = Option<u8>> {
        let mut bytes = variable.name[self.prefix_len..].iter().peekable();
        std::iter::from_fn(move || {
            let &byte = bytes.next()?;
            Some((byte != b'_' || bytes.next_if_eq(&&b'_').is_none()).then_some(byte))
        })
    }

    fn fit(&self, variable: &Variable, name: &[u8]) -> Fit {
        let folded = |&byte: &u8| fold(byte, self.separator);
        if variable.name[self.prefix_len..].iter().map(folded).eq(name.iter().map(folded)) {
            return Fit::Equal;
        }
        let fits = |(spelt, byte): (Option<u8>, &u8)| {
            spelt.map_or(*byte == self.separator, |spelt| folded(&spelt) == folded(byte))
        };
        let is_spelt = self.spelling(variable).count() == name.len()
            && self.spelling(variable).zip(name).all(fits);
        if is_spelt { Fit::Spelt } else { Fit::None }
    }
}

/// `byte` in lower case, or `_` for all that may divide words.
fn fold(byte: u8, separator: u8) -> u8 {
    if byte == b'-' || byte == separator { b'_' } else { byte.to_ascii_lowercase() }
}

/// `name` in lower case and without what divides its words. A variable has those of any name it fits.
fn letters(name: &[u8], separator: u8) -> impl Iterator<Item = u8> {
    name.iter().map(move |&byte| fold(byte, separator)).filter(|&byte| byte != b'_')
}
