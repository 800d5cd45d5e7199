//! Finding the field or the earlier name that a variable stands for.

use super::search::Search;
use super::words::{cuts, fit, hash_of_letters, numbers, spelt};
use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_push};
use crate::base::sort::HeapSort;
use crate::config::schema::{Schema, letters};
use crate::engine::{BuildError, dynamic::Dynamic};
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{Cause, Limit, name};

/// Of the names that have the same letters, so many are compared with a variable.
const MAX_ALIKE: usize = 64;
/// Of the numbers in a variable, so many are tried as the position of an element.
const MAX_NUMBERS: usize = 8;

/// What a variable stands for.
pub enum Meaning {
    /// No field and no earlier name.
    Nothing,
    Name(Vec<u8>),
    /// Either of two names.
    Ambiguous(Vec<u8>, Vec<u8>),
}

/// Finds names by their letters. It follows the tree as that grows, so that many sources of variables
/// cost no more than one.
#[derive(Default)]
pub struct Matcher {
    /// From the hash of some letters to their latest entry.
    index: Dynamic<u32>,
    /// A node for each name that the tree has ever had, and the entry before it with the same hash.
    entries: Vec<(Id, Option<u32>)>,
    /// The first node that has not been entered.
    next: Id,
}

impl Matcher {
    /// The field or merged name that `variable` stands for, `except` that one. A number in it may also
    /// name an element that a list still lacks.
    pub fn meaning(
        &mut self,
        (tree, schema): (&mut Tree, &Schema),
        variable: &[u8],
        except: Option<&[u8]>,
    ) -> Result<Meaning, Cause> {
        self.catch_up(tree)?;
        let whole = self.best_fit((tree, schema), variable, except)?;
        if !matches!(whole, Meaning::Nothing) {
            return Ok(whole);
        }
        let mut existing = |start: &[u8], wanted: &[u8]| self.existing(tree, start, wanted);
        let hidden = match Search::new(Some(&mut existing)).below(schema, b"", variable)? {
            Some(name) if !schema.is_hidden(&name) => return Ok(Meaning::Name(name)),
            other => other,
        };
        for (before, number, after) in numbers(variable).take(MAX_NUMBERS) {
            let Meaning::Name(list) = self.best_fit((tree, schema), before, except)? else {
                continue;
            };
            let node = tree.find(Id::ROOT, &list)?.map(|id| tree[id]);
            let is_list = node.is_some_and(|it| it.elements > 0 || it.kind == Kind::List)
                || schema.named(&list).any(|field| field.shape.is_list());
            let separator = [tree.separator];
            let mut name = try_concat(&[&list, &separator, b"#", number])?;
            if !is_list || !name::is_element(&name[list.len() + 1..]) {
                continue;
            } else if !after.is_empty() {
                // The first element may know how the rest is spelt.
                let first = try_concat(&[&list, &separator, b"#0", &separator])?;
                let sibling =
                    self.best_fit((tree, schema), &try_concat(&[before, b"_0_", after])?, except)?;
                try_extend(&mut name, &separator)?;
                match sibling {
                    Meaning::Name(it) if it.starts_with(&first) => {
                        try_extend(&mut name, &it[first.len()..])?
                    }
                    _ => try_extend(&mut name, &spelt(after, tree.separator)?)?,
                }
            }
            return Ok(Meaning::Name(name));
        }
        let name = self.hidden_field((tree, schema), variable)?.or(hidden);
        Ok(name.map_or(Meaning::Nothing, Meaning::Name))
    }

    /// The name that `variable` spells in a type which hides its fields: below the innermost table that a
    /// layer has there, or else below the type itself.
    fn hidden_field(
        &self,
        (tree, schema): (&mut Tree, &Schema),
        variable: &[u8],
    ) -> Result<Option<Vec<u8>>, Cause> {
        if !schema.hides_fields {
            return Ok(None);
        }
        let mut name =
            schema.is_hidden(b"").then(|| spelt(variable, tree.separator)).transpose()?;
        for (start, rest) in cuts(variable).filter(|(_, rest)| !rest.is_empty()) {
            let table = match self.existing(tree, b"", start)? {
                Some(it) if tree.find(Id::ROOT, &it)?.is_some_and(|id| tree.has_members(id)) => {
                    Some(it)
                }
                _ => Search::new(None).below(schema, b"", start)?,
            };
            if let Some(table) = table.filter(|table| schema.is_hidden(table)) {
                name =
                    Some(try_concat(&[&table, &[tree.separator], &spelt(rest, tree.separator)?])?);
            }
        }
        Ok(name)
    }

    fn best_fit(
        &self,
        (tree, schema): (&mut Tree, &Schema),
        variable: &[u8],
        except: Option<&[u8]>,
    ) -> Result<Meaning, Cause> {
        let (separator, mut key, mut name) = (tree.separator, Vec::new(), Vec::new());
        let hash = hash_of_letters(variable, separator, &mut key)?;
        let (mut meaning, mut best) = (Meaning::Nothing, None);
        let mut offer = |name: &[u8]| {
            if except == Some(name) {
                return Ok(());
            }
            let fit = Some(fit(variable, name, separator));
            meaning = match std::mem::replace(&mut meaning, Meaning::Nothing) {
                _ if fit > best => Meaning::Name(try_concat(&[name])?),
                Meaning::Name(first) if fit == best && first != name => {
                    let mut both = [first, try_concat(&[name])?];
                    both.heap_sort();
                    let [a, b] = both;
                    Meaning::Ambiguous(a, b)
                }
                kept => kept,
            };
            best = if fit > best { fit } else { best };
            Ok::<_, OutOfMemory>(())
        };
        schema.with_letters(&key).try_for_each(|field| offer(&field.name))?;
        for id in self.chain(self.index.get(hash)) {
            tree.path(Id::ROOT, id, &mut name)?;
            let node = tree.find(Id::ROOT, &name)?.map(|id| tree[id]);
            let is_named = node.is_some_and(|it| {
                !it.is_copy && (it.value.is_some() || it.elements > 0 || it.kind == Kind::List)
            });
            if is_named && letters(&name, separator).eq(key.iter().copied()) {
                offer(&name)?;
            }
        }
        Ok(meaning)
    }

    /// The name of a listed node that has the letters of `wanted`, and starts with `start`.
    fn existing(
        &self,
        tree: &mut Tree,
        start: &[u8],
        wanted: &[u8],
    ) -> Result<Option<Vec<u8>>, Cause> {
        let (mut key, mut name) = (Vec::new(), Vec::new());
        for id in self.chain(self.index.get(hash_of_letters(wanted, tree.separator, &mut key)?)) {
            tree.path(Id::ROOT, id, &mut name)?;
            let is_alike =
                name.starts_with(start) && letters(&name, tree.separator).eq(key.iter().copied());
            if is_alike && tree.find(Id::ROOT, &name)?.is_some_and(|id| tree[id].key_parts > 0) {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    fn chain(&self, latest: Option<u32>) -> impl Iterator<Item = Id> {
        let entry = |at: Option<u32>| at.map(|at| self.entries[at as usize]);
        std::iter::successors(entry(latest), move |&(_, before)| entry(before)).map(|(id, _)| id)
    }

    fn catch_up(&mut self, tree: &Tree) -> Result<(), Cause> {
        let [mut name, mut other, mut key] = [const { Vec::new() }; 3];
        'nodes: for id in tree.ids_from(self.next).filter(|&id| tree.parent(id).is_some()) {
            tree.path(Id::ROOT, id, &mut name)?;
            let (hash, new) =
                (hash_of_letters(&name, tree.separator, &mut key)?, self.entries.len() as u32);
            let latest = self.index.insert(hash, new).map_err(|error| match error {
                BuildError::OutOfMemory => Cause::OutOfMemory,
                BuildError::TooLarge | BuildError::NoSeed => Limit::Nodes.into(),
            })?;
            for (count, known) in self.chain(latest).enumerate() {
                tree.path(Id::ROOT, known, &mut other)?;
                if other == name || count == MAX_ALIKE {
                    continue 'nodes;
                }
            }
            try_push(&mut self.entries, (id, latest))?;
            self.index.get_mut(hash).into_iter().for_each(|latest| *latest = new);
        }
        self.next = tree.next_id();
        Ok(())
    }
}
