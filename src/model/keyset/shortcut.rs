//! The short cut in front of a lookup that has no options, in a set whose policy has chosen an index.
//!
//! It takes the three steps on trust. A text is hashed as it stands, and the index is asked for all the
//! namespaces of a cascade at once. A Key with that very text is the answer, so only a miss has to check
//! that the text was a canonical name. Whatever is in doubt is left to the lookup proper.
//!
//! Such a lookup mostly waits for memory. The processor spends that time on the caller's next lookup, but
//! only if it can see that far, so every instruction counts.

use super::searching::{Route, Settled};
use super::storage::{Hit, Location, Table};
use super::{Expected, KeySet, Keys, SetState, Sought, Spelling};
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{Namespace, Namespaces, full_hash, is_ordinary};
use crate::model::options::Options;
use crate::model::resolve::{REDIRECTIONS, first_namespaces};
use crate::search::{Index, Method};
use core::ptr::null_mut;

/// What proposes Keys.
#[derive(Clone, Copy)]
enum Source<'a> {
    Settled(&'a Settled),
    Index(&'a Keys, &'a Index),
    Table(&'a Keys, Table<'a>),
}

impl<'a> Source<'a> {
    #[inline(always)]
    fn of(set: &'a SetState, route: Route) -> Option<Self> {
        match (route, set.method(None)) {
            (Route::Opmphm | Route::Cefs, _) => {
                set.searching.settled().filter(|it| it.route() == route).map(Source::Settled)
            }
            (Route::Table, _) | (_, Method::Table) => {
                Some(Source::Table(set.keys()?, set.storage.table()?))
            }
            (_, Method::Index(index)) => Some(Source::Index(set.keys()?, index)),
            _ => None,
        }
    }

    #[inline(always)]
    fn len(self) -> usize {
        match self {
            Source::Settled(settled) => settled.keys.slots().len(),
            Source::Index(keys, _) | Source::Table(keys, _) => keys.len(),
        }
    }

    #[inline(always)]
    fn namespaces(self) -> Namespaces {
        match self {
            Source::Settled(settled) => settled.namespaces,
            Source::Index(keys, _) | Source::Table(keys, _) => keys.namespaces(),
        }
    }

    /// The only Key that may be `name`. A cascade takes the first of `namespaces`, which sorts lowest.
    #[inline(always)]
    fn candidate(self, name: Spelling, namespaces: Namespaces) -> Option<Hit<'a>> {
        let (position, key) = match self {
            Source::Settled(Settled { index, keys, .. }) => {
                let position = name.position(index, namespaces);
                (position, keys.slots().get(position)?.as_ref()?)
            }
            Source::Index(keys, index) => {
                let position = name.position(index, namespaces);
                (position, keys.get(position)?)
            }
            Source::Table(_, table) if name.cascades => {
                return table.first_hit(namespaces, name.hash);
            }
            Source::Table(_, table) => return table.hit(name.namespace, name.hash),
        };
        Some((Location::Position(position), key))
    }

    /// The same for a cascading name. Most specifications only matter if no namespace has the name.
    #[inline(always)]
    fn cascade(self, name: Spelling, access: &Access) -> Result<Option<Hit<'a>>, Detour> {
        let namespaces = name.first_of(self.namespaces());
        if !namespaces.has(Namespace::Spec) {
            return Ok(self.candidate(name, namespaces));
        }
        let value = self.candidate(name, namespaces.without(Namespace::Spec));
        match self.candidate(name, Namespaces::of(Namespace::Spec)) {
            Some((_, spec)) if value.is_none() || may_redirect(spec, access) => Err(Detour::Lookup),
            _ => Ok(value),
        }
    }
}

impl Spelling<'_> {
    /// Those of a set's `namespaces` in which it is sought first.
    #[inline(always)]
    pub(super) fn first_of(self, namespaces: Namespaces) -> Namespaces {
        first_namespaces(self.namespace, Options::NONE).and(namespaces)
    }

    /// The full hashes of its path in `namespaces`.
    #[inline(always)]
    fn siblings(self, namespaces: Namespaces) -> impl Iterator<Item = u64> {
        let hash = self.hash;
        namespaces.map(move |namespace| full_hash(namespace, hash))
    }

    /// The position that `index` proposes, which may be beyond the end.
    #[inline(always)]
    pub(super) fn position(self, index: &Index, namespaces: Namespaces) -> usize {
        match self.cascades {
            true => index.lowest_number(self.hash, self.siblings(namespaces)),
            false => index.number(full_hash(self.namespace, self.hash)),
        }
    }

    /// Whether a Key that an index has proposed is the answer.
    #[inline(always)]
    pub(super) fn is_answered_by(self, key: &OwnedKey) -> bool {
        // Neither a specification nor what sorts before it will do for a cascading name.
        let namespaces = match self.cascades {
            true => Namespace::Proc..=Namespace::Default,
            false => self.namespace..=self.namespace,
        };
        key.has_spelling(namespaces, self.path, self.hash)
    }

    /// Whether there is no answer, given that the index of a set with `namespaces` has proposed none.
    #[inline(always)]
    pub(super) fn is_absent(self, namespaces: Namespaces) -> bool {
        // A cascading Key is the last resort of a cascading name.
        let was_last_search = !self.cascades || !namespaces.has(Namespace::Cascading);
        was_last_search && (self.is_verified || is_ordinary(self.path))
    }
}

/// Where a lookup goes that the short cut has not answered.
pub enum Detour {
    /// To the short cut that expects nothing.
    AnyShortcut,
    /// To the lookup proper.
    Lookup,
}

#[inline(always)]
fn may_redirect(spec: &Key, access: &Access) -> bool {
    let Some(meta) = spec.meta(access).and_then(|meta| meta.keys()) else { return false };
    meta.may_have(&REDIRECTIONS[0]) | meta.may_have(&REDIRECTIONS[1])
}

impl KeySet {
    /// The answer of a lookup without options. If `route` and `expected` are constants, it compiles to a
    /// short cut for such sets and names.
    #[inline(always)]
    pub fn try_shortcut(
        &self,
        route: Route,
        sought: &impl Sought,
        expected: Expected,
        access: &mut Access,
    ) -> Result<*mut Key, Detour> {
        let name = sought.spelling(expected, access).ok_or(Detour::AnyShortcut)?;
        let set = self.state(access);
        let source = Source::of(set, route).ok_or(Detour::Lookup)?;
        let candidate = match name.cascades {
            true => source.cascade(name, access)?,
            false => source.candidate(name, Namespaces::of(name.namespace)),
        };
        let Some((location, key)) = candidate else {
            if !(set.is_cursor_within(source.len()) && name.is_absent(source.namespaces())) {
                return Err(Detour::Lookup);
            }
            self.state_mut(access).searching.count_hash_lookup();
            return Ok(null_mut());
        };
        if !name.is_answered_by(key) {
            return Err(Detour::Lookup);
        }
        let key = key.as_ptr();
        let set = self.state_mut(access);
        set.searching.count_hash_lookup();
        set.go_to_found(location);
        Ok(key)
    }
}
