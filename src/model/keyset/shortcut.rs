//! The short cut in front of a lookup that has no options, in a set that has settled on an index.
//!
//! It takes the three steps on trust. A text is hashed as it stands, and the index is asked for all the
//! namespaces of a cascade at once. A Key with that very text is the answer, so only a miss has to check
//! that the text was a canonical name. Whatever is in doubt is left to the lookup proper.
//!
//! Such a lookup mostly waits for memory. The processor spends that time on the caller's next lookup, but
//! only if it can see that far, so every instruction counts.

use super::storage::Location;
use super::{KeySet, Keys, Sought, Spelling};
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{Namespace, Namespaces, full_hash, is_ordinary};
use crate::model::options::Options;
use crate::model::resolve::first_namespaces;
use crate::search::{Index, Method};
use core::ptr::null_mut;

impl Spelling<'_> {
    #[inline(always)]
    fn cascades(self) -> bool {
        self.namespace == Namespace::Cascading
    }

    /// Where it is sought first.
    #[inline(always)]
    fn namespaces(self, keys: &Keys) -> Namespaces {
        first_namespaces(self.namespace, Options::NONE).and(keys.namespaces())
    }

    /// The position that `index` proposes. The order of the Keys is that of a cascade.
    #[inline(always)]
    pub(super) fn position(self, keys: &Keys, index: &Index) -> Option<usize> {
        let hash = self.hash;
        if !self.cascades() {
            return index.candidate(full_hash(self.namespace, hash));
        }
        let siblings = self.namespaces(keys).map(move |namespace| full_hash(namespace, hash));
        index.lowest_candidate(hash, siblings)
    }

    /// Whether a Key that an index has proposed is the answer.
    #[inline(always)]
    pub(super) fn is_answered_by(self, key: &OwnedKey) -> bool {
        // Neither a specification nor what sorts before it will do for a cascading name.
        let namespace =
            if self.cascades() { key.namespace().max(Namespace::Proc) } else { self.namespace };
        key.has_spelling(namespace, self.path, self.hash)
    }

    /// Whether there is no answer, given that an index has proposed none.
    #[inline(always)]
    pub(super) fn is_absent(self, keys: &Keys) -> bool {
        // A cascading Key is the last resort of a cascading name.
        let was_last_search = !self.cascades() || !keys.namespaces().has(Namespace::Cascading);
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

impl KeySet {
    /// The answer of a lookup without options. With a constant `expected` namespace it compiles to a short
    /// cut for the usual case alone: that namespace, the usual index, and Keys that lie straight.
    #[inline(always)]
    pub fn try_shortcut(
        &self,
        sought: &impl Sought,
        expected: Option<Namespace>,
        access: &mut Access,
    ) -> Result<*mut Key, Detour> {
        let set = self.state(access);
        let method = match set.method(None) {
            Method::Order => return Err(Detour::Lookup),
            method if expected.is_some() && !method.is_usual() => return Err(Detour::AnyShortcut),
            method => method,
        };
        let spelling = sought.spelling(expected, access).ok_or(Detour::AnyShortcut)?;
        let keys = set.keys().ok_or(Detour::Lookup)?;
        let candidate = match method {
            Method::Index(index) => match spelling.position(keys, index) {
                Some(position) => {
                    let key = if expected.is_some() {
                        keys.get_straight(position)
                    } else {
                        keys.get(position)
                    };
                    Some((Location::Position(position), key.ok_or(Detour::AnyShortcut)?))
                }
                None => None,
            },
            _ => keys
                .table()
                .ok_or(Detour::Lookup)?
                .first_hit(spelling.namespaces(keys), spelling.hash),
        };
        let Some((location, key)) = candidate else {
            if !(spelling.is_absent(keys) && set.is_cursor_settled()) {
                return Err(Detour::Lookup);
            }
            self.state_mut(access).searching.count_hash_lookup();
            return Ok(null_mut());
        };
        if !spelling.is_answered_by(key) {
            return Err(Detour::Lookup);
        }
        let key = key.as_ptr();
        let set = self.state_mut(access);
        set.searching.count_hash_lookup();
        set.go_to_found(location);
        Ok(key)
    }
}
