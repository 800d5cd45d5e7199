//! Finding a name: the routes that need no Key, no callback and no specification.

use super::{Cursor, KeySet, Keys};
use crate::model::key::Key;
use crate::model::name::{Name, Namespace, Namespaces};
use crate::search::{Force, Index};

/// The `KDB_O_*` flags of a lookup. Unknown bits are kept, for callbacks.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Options(pub i32);

#[allow(missing_docs)]
impl Options {
    pub const NONE: Options = Options(0);
    pub const DELETE: Options = Options(1);
    pub const POP: Options = Options(1 << 1);
    pub const SPEC: Options = Options(1 << 15);
    pub const CREATE: Options = Options(1 << 16);
    pub const NO_CASCADING: Options = Options(1 << 17);
    pub const NO_SPEC: Options = Options(1 << 18);
    pub const NO_DEFAULT: Options = Options(1 << 19);
    pub const CALLBACK: Options = Options(1 << 20);
    pub const OPMPHM: Options = Options(1 << 21);
    pub const BINARY_SEARCH: Options = Options(1 << 22);

    /// Whether any of `flags` is set.
    #[inline(always)]
    pub const fn has(self, flags: Options) -> bool {
        self.0 & flags.0 != 0
    }

    #[inline(always)]
    pub const fn with(self, flags: Options) -> Options {
        Options(self.0 | flags.0)
    }

    #[inline(always)]
    pub const fn without(self, flags: Options) -> Options {
        Options(self.0 & !flags.0)
    }

    #[inline(always)]
    pub(super) fn force(self) -> Option<Force> {
        if self.has(Options::OPMPHM) {
            Some(Force::Index)
        } else {
            self.has(Options::BINARY_SEARCH).then_some(Force::Binary)
        }
    }

    /// Whether a lookup of a name in `namespace` goes through the other namespaces.
    #[inline(always)]
    pub(super) fn cascades(self, namespace: Namespace) -> bool {
        namespace == Namespace::Cascading && !self.has(Options::NO_CASCADING)
    }
}

/// The answer of a route that does not serve every lookup.
pub enum Outcome<T> {
    /// The lookup is done.
    Found(T),
    /// The lookup is done, and found nothing.
    Absent,
    /// The lookup has to take a slower route.
    Undecided,
}

impl Keys {
    /// The position of `name` and its Key, from `index` if there is one.
    #[inline(always)]
    pub(super) fn probe(&self, index: Option<&Index>, name: &Name) -> Option<(usize, &Key)> {
        if !self.namespaces().has(name.namespace) {
            return None;
        }
        let Some(index) = index else { return self.find(name) };
        let position = index.candidate(name.full_hash())?;
        Some((position, self.get(position).filter(|key| key.name().equals(*name))?))
    }

    /// The first Key with the path of `name` in the order of a cascading lookup.
    #[inline(never)]
    pub(super) fn cascade(
        &self,
        index: Option<&Index>,
        name: &Name,
        options: Options,
    ) -> Option<(usize, &Key)> {
        let mut wanted = self.namespaces().and(Namespaces::LAYERS.with(Namespace::Spec));
        if options.has(Options::NO_SPEC) {
            wanted = wanted.without(Namespace::Spec);
        }
        for namespace in wanted {
            if let Some(found) = self.probe(index, &name.in_namespace(namespace)) {
                return Some(found);
            }
        }
        if options.has(Options::NO_DEFAULT) { None } else { self.probe(index, name) }
    }
}

impl KeySet {
    /// The position that a lookup of `name` without a callback gives, unless it meets a Key in
    /// `spec:/`. A miss has its effect on the cursor; a hit is left to the caller.
    #[inline(always)]
    pub(super) fn locate(&mut self, name: &Name, options: Options) -> Outcome<(usize, &Key)> {
        let Some(keys) = self.storage.keys().filter(|keys| !keys.is_empty()) else {
            return Outcome::Absent;
        };
        let hashing = self.search.choose(keys, options.force());
        if hashing && options.force().is_none() {
            self.storage.straighten();
        }
        let (Some(keys), index) = (self.storage.keys(), self.search.index().filter(|_| hashing))
        else {
            return Outcome::Absent;
        };
        let cascades = options.cascades(name.namespace);
        match if cascades { keys.cascade(index, name, options) } else { keys.probe(index, name) } {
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
