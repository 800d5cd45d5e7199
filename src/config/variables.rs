//! Environment variables, and the names that they stand for.

use super::schema::{Field, Schema, Shape, letters};
use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_push, try_with_capacity};
use crate::base::sort::HeapSort;
use crate::engine::{BuildError, dynamic::Dynamic};
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{Cause, Limit, name};
use xxhash_rust::xxh3::xxh3_64;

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

/// What a variable stands for.
pub enum Meaning {
    /// No field and no earlier name.
    Nothing,
    Name(Vec<u8>),
    /// Either of two names.
    Ambiguous(Vec<u8>, Vec<u8>),
}

/// How well a variable fits a name that has its [`letters`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Letters,
    /// If `__` is taken for the separator, as in a variable that fits no name.
    Spelt,
    /// If `_`, `-` and the separator count as one.
    Equal,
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
        let mut search = Search { tree: Some((self, tree)), steps: MAX_STEPS };
        let hidden = match search.below(schema, b"", variable)? {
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
                _ => Search { tree: None, steps: MAX_STEPS }.below(schema, b"", start)?,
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

/// The whole name that a long option stands for: a field as it is spelt, or as a variable would find it.
pub fn name_of_option(schema: &Schema, option: &[u8]) -> Result<Option<Vec<u8>>, OutOfMemory> {
    let is_option = |it: &Field| !matches!(it.shape, Shape::Struct | Shape::Node | Shape::Map(_));
    let is_literal = schema.matching(option).is_some() || option.contains(&schema.separator());
    let name = match schema.scope(option).field().filter(|_| is_literal) {
        Some(_) => Some(try_concat(&[option])?),
        None => Search { tree: None, steps: MAX_STEPS }
            .below(schema, b"", option)
            .map_err(|_| OutOfMemory)?,
    };
    Ok(name.filter(|name| schema.scope(name).field().is_some_and(is_option)))
}

/// The search for a name that no layer has yet, in the items of arrays and maps.
struct Search<'a> {
    /// It knows the keys that maps have. Without it, maps are left out.
    tree: Option<(&'a Matcher, &'a mut Tree)>,
    /// What is left of [`MAX_STEPS`].
    steps: usize,
}

impl Search<'_> {
    /// The whole name that `words` stand for in `schema`, whose names follow `start`.
    fn below(
        &mut self,
        schema: &Schema,
        start: &[u8],
        words: &[u8],
    ) -> Result<Option<Vec<u8>>, Cause> {
        let (separator, mut key) = (schema.separator(), Vec::new());
        let Some(steps) = self.steps.checked_sub(1) else { return Ok(None) };
        self.steps = steps;
        hash_of_letters(words, separator, &mut key)?;
        let fit = |field: &&Field| fit(words, &field.name, separator);
        let field =
            if words.is_empty() { schema.own() } else { schema.with_letters(&key).max_by_key(fit) };
        if let Some(field) = field {
            return Ok(Some(Schema::whole_name(start, field)?));
        }
        for field in schema.aliases().filter(|it| matches!(it.shape, Shape::Former(_))) {
            let is_its_name = |&(name, _): &(&[u8], _)| {
                letters(name, separator).eq(letters(&field.name, separator))
            };
            let current = schema.current(field);
            if let Some((_, rest)) =
                cuts(words).find(is_its_name).filter(|_| !schema.is_shared(field))
                && let Some(name) =
                    self.below(schema, start, &try_concat(&[&current.name, b"_", rest])?)?
                && let Some(tail) = name[start.len()..].strip_prefix(&current.name[..])
            {
                return Ok(Some(try_concat(&[start, &field.name, tail])?));
            }
        }
        for (field, items) in schema.containers() {
            let is_its_name = |&(name, _): &(&[u8], _)| {
                letters(name, separator).eq(letters(&field.name, separator))
            };
            let rest = if field.is_own {
                Some(words)
            } else {
                cuts(words).find(is_its_name).map(|it| it.1)
            };
            let Some(rest) = rest.filter(|rest| !rest.is_empty()) else { continue };
            let list =
                try_concat(&[start, &field.name, &[separator][usize::from(field.is_own)..]])?;
            let found = match field.shape {
                Shape::Array(_) => self.in_array(items, &list, rest)?,
                _ => self.in_map(items, &list, rest)?,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn in_array(
        &mut self,
        items: &Schema,
        start: &[u8],
        words: &[u8],
    ) -> Result<Option<Vec<u8>>, Cause> {
        let Some((number, rest)) = cuts(words).next() else { return Ok(None) };
        let item = try_concat(&[start, b"#", number, &[items.separator()]])?;
        match name::is_element(&item[start.len()..item.len() - 1]) {
            true => self.below(items, &item, rest),
            // A single table needs no number.
            false => self.below(items, start, words),
        }
    }

    /// A key that the map has wins over a new one, and a short one over a long one.
    fn in_map(
        &mut self,
        items: &Schema,
        start: &[u8],
        words: &[u8],
    ) -> Result<Option<Vec<u8>>, Cause> {
        for (is_new, (key, rest)) in
            [false, true].into_iter().flat_map(|it| cuts(words).map(move |cut| (it, cut)))
        {
            let Some((matcher, tree)) = &mut self.tree else { break };
            let new = try_concat(&[start, &spelt(key, items.separator())?])?;
            let Some(item) =
                (if is_new { Some(new) } else { matcher.existing(tree, start, &new)? })
            else {
                continue;
            };
            if let Some(name) =
                self.below(items, &try_concat(&[&item, &[items.separator()]])?, rest)?
            {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }
}

/// Each way to cut `words` behind one of them, without the `_` and `-` between both sides.
fn cuts(words: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let is_gap = |at: usize| words.get(at).is_none_or(|byte| b"_-".contains(byte));
    let ends = (1..=words.len()).filter(move |&at| is_gap(at) && !is_gap(at - 1));
    ends.take(MAX_WORDS).map(move |at| {
        (&words[..at], &words[(at..words.len()).find(|&at| !is_gap(at)).unwrap_or(words.len())..])
    })
}

/// So many words of a variable may come before a member's name, and so many ways to read it are tried.
const MAX_WORDS: usize = 32;
const MAX_STEPS: usize = 1000;
/// Of the names that have the same letters, so many are compared with a variable.
const MAX_ALIKE: usize = 64;
/// Of the numbers in a variable, so many are tried as the position of an element.
const MAX_NUMBERS: usize = 8;

/// Replaces the contents of `key` by the letters of `name`, and hashes them.
fn hash_of_letters(name: &[u8], separator: u8, key: &mut Vec<u8>) -> Result<u64, OutOfMemory> {
    key.clear();
    key.try_reserve(name.len())?;
    key.extend(letters(name, separator));
    Ok(xxh3_64(key))
}

/// Each word of `variable` that is a number, from the last, between what comes before and after it.
fn numbers(variable: &[u8]) -> impl Iterator<Item = (&[u8], &[u8], &[u8])> {
    memchr::memrchr_iter(b'_', variable).filter_map(|at| {
        let (before, rest) = (&variable[..at], &variable[at + 1..]);
        let (number, after) =
            rest.split_at(rest.iter().take_while(|it| it.is_ascii_digit()).count());
        let ([b'_', b'_', after @ ..] | [b'_', after @ ..] | after @ []) = after else {
            return None;
        };
        (!number.is_empty()).then(|| (before.strip_suffix(b"_").unwrap_or(before), number, after))
    })
}

/// The name of a variable that stands for no other: in lower case, with the separator for each `__`.
pub fn spelt(variable: &[u8], separator: u8) -> Result<Vec<u8>, OutOfMemory> {
    let mut name = try_with_capacity(variable.len())?;
    name.extend(
        spelling(variable).map(|byte| byte.map_or(separator, |it| it.to_ascii_lowercase())),
    );
    Ok(name)
}

/// The bytes of `variable`, with `None` for each `__`.
fn spelling(variable: &[u8]) -> impl Iterator<Item = Option<u8>> + Clone {
    let mut bytes = variable.iter().peekable();
    std::iter::from_fn(move || {
        let &byte = bytes.next()?;
        Some((byte != b'_' || bytes.next_if_eq(&&b'_').is_none()).then_some(byte))
    })
}

fn fit(variable: &[u8], name: &[u8], separator: u8) -> Fit {
    let fold =
        |byte: u8| if byte == b'-' || byte == separator { b'_' } else { byte.to_ascii_lowercase() };
    let name = name.iter().copied().filter(|&byte| byte != b'#');
    let fits = |(spelt, byte): (Option<u8>, u8)| {
        spelt.map_or(byte == separator, |it| fold(it) == fold(byte))
    };
    if variable.iter().copied().map(fold).eq(name.clone().map(fold)) {
        Fit::Equal
    } else if spelling(variable).count() == name.clone().count()
        && spelling(variable).zip(name).all(fits)
    {
        Fit::Spelt
    } else {
        Fit::Letters
    }
}
