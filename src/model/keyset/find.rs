//! Finding a name: the routes that need no Key, no callback and no specification.

use super::{Cursor, KeySet, Keys, Options};
use crate::model::Result;
use crate::model::key::{Held, Key};
use crate::model::name::{Name, Namespace, Namespaces};
use crate::search::Index;

/// The answer of a route that does not serve every lookup.
pub enum Outcome<T> {
    /// The lookup is done.
    Found(T),
    /// The lookup is done, and found nothing.
    Absent,
    /// The lookup has to take a slower route.
    Undecided,
}

/// What answers a search.
#[derive(Clone, Copy)]
pub(super) enum Finder<'a> {
    /// The order of the Keys.
    Order,
    Index(&'a Index),
    /// The table if there is one, or else the order.
    Table,
}

/// Where a Key was found.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Spot {
    At(usize),
    /// Under this hash. The position takes a search.
    InTable(u64),
}

impl Keys {
    /// What `index`, or else the table, proposes for `hash`.
    #[inline(always)]
    pub(super) fn candidate(&self, index: Option<&Index>, hash: u64) -> Option<(Spot, &Key)> {
        let Some(index) = index else {
            return Some((Spot::InTable(hash), self.table().reader()?(hash)?));
        };
        let position = index.candidate(hash)?;
        Some((Spot::At(position), self.get(position)?))
    }

    /// Where `name` is, and its Key.
    #[inline(always)]
    pub(super) fn probe(&self, finder: Finder, name: &Name) -> Option<(Spot, &Key)> {
        if !self.namespaces().has(name.namespace) {
            return None;
        }
        let (spot, key) = match finder {
            Finder::Index(index) => self.candidate(Some(index), name.full_hash())?,
            Finder::Table if self.table().exists() => self.candidate(None, name.full_hash())?,
            _ => return self.find(name).map(|(position, key)| (Spot::At(position), key)),
        };
        key.name().equals(*name).then_some((spot, key))
    }

    /// The position of a Key that has just been found.
    #[inline(always)]
    pub(super) fn position(&self, spot: Spot) -> Option<usize> {
        match spot {
            Spot::At(position) => Some(position),
            Spot::InTable(hash) => self.position_of(self.table().reader()?(hash)?),
        }
    }

    /// The first Key with the path of `name` in the order of a cascading lookup.
    #[inline(never)]
    pub(super) fn cascade(
        &self,
        finder: Finder,
        name: &Name,
        options: Options,
    ) -> Option<(Spot, &Key)> {
        let mut wanted = self.namespaces().and(Namespaces::CASCADE);
        if options.has(Options::NO_SPEC) {
            wanted = wanted.without(Namespace::Spec);
        }
        for namespace in wanted {
            if let Some(found) = self.probe(finder, &name.in_namespace(namespace)) {
                return Some(found);
            }
        }
        if options.has(Options::NO_DEFAULT) { None } else { self.probe(finder, name) }
    }
}

impl KeySet {
    /// What answers a search that is `hashing`, or is not.
    #[inline(always)]
    pub(super) fn finder(&self, hashing: bool) -> Finder<'_> {
        if hashing {
            self.search.index().map_or(Finder::Table, Finder::Index)
        } else {
            Finder::Order
        }
    }

    /// Removes a Key that has just been found, and rewinds.
    #[inline(always)]
    pub(super) fn pop_found(&mut self, spot: Spot) -> Result<Option<Held>> {
        match self.keys().and_then(|keys| keys.position(spot)) {
            Some(position) => self.pop_at(position),
            None => Ok(None),
        }
    }

    /// The Key that a lookup of `name` without a callback gives, unless it meets a Key in
    /// `spec:/`. A miss has its effect on the cursor; a hit is left to the caller.
    #[inline(always)]
    pub(super) fn locate(&mut self, name: &Name, options: Options) -> Outcome<(Spot, &Key)> {
        let Some(keys) = self.storage.keys().filter(|keys| !keys.is_empty()) else {
            return Outcome::Absent;
        };
        let hashing = self.search.choose(keys, options.force());
        if hashing && options.force().is_none() && self.search.index().is_some() {
            self.storage.straighten();
        }
        let (Some(keys), finder) = (self.keys(), self.finder(hashing)) else {
            return Outcome::Absent;
        };
        let cascades = options.cascades(name.namespace);
        match if cascades { keys.cascade(finder, name, options) } else { keys.probe(finder, name) }
        {
            Some((_, key)) if cascades && key.name().namespace == Namespace::Spec => {
                Outcome::Undecided
            }
            Some(found) => Outcome::Found(found),
            None => {
                // A cascading lookup is several searches, and the second miss rewinds from the end.
                (0..1 + usize::from(cascades)).for_each(|_| self.note_miss());
                Outcome::Absent
            }
        }
    }

    /// An exact lookup that uses no index and so needs no `&mut`, for metadata.
    #[inline]
    pub fn visit(&self, name: Name) -> Option<&Key> {
        let Some((position, key)) = self.keys().filter(|keys| !keys.is_empty())?.find(&name) else {
            self.note_miss();
            return None;
        };
        self.move_cursor(Cursor::on(position));
        Some(key)
    }
}
