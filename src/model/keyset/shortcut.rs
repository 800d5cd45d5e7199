//! The short cut in front of a lookup that has no options, in a set that has settled on an index.
//!
//! It takes the three steps on trust. A text is hashed as it stands, and the index is asked for all the
//! namespaces of a cascade at once. A Key with that very text is the answer, so only a miss has to check
//! that the text was a canonical name. Whatever is in doubt is left to the lookup proper.
//!
//! Such a lookup mostly waits for memory. The processor spends that time on the caller's next lookup, but
//! only if it can see that far, so every instruction counts.

use super::storage::{Hit, Location};
use super::{Expected, KeySet, Keys, SetState, Sought, Spelling};
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{Namespace, Namespaces, full_hash, is_ordinary};
use crate::model::options::Options;
use crate::model::resolve::{REDIRECTIONS, first_namespaces};
use crate::search::{Index, Method};
use core::ptr::null_mut;

impl Spelling<'_> {
    /// Where it is sought first.
    #[inline(always)]
    pub(super) fn namespaces(self, keys: &Keys) -> Namespaces {
        first_namespaces(self.namespace, Options::NONE).and(keys.namespaces())
    }

    /// The position that `index` proposes. A cascade takes the first of `namespaces`, which sorts lowest.
    #[inline(always)]
    pub(super) fn position(self, index: &Index, namespaces: Namespaces) -> Option<usize> {
        let hash = self.hash;
        if !self.cascades {
            return index.candidate(full_hash(self.namespace, hash));
        }
        index.lowest_candidate(hash, namespaces.map(move |namespace| full_hash(namespace, hash)))
    }

    /// The Key that the index of `method` proposes.
    #[inline(always)]
    fn candidate<'a>(
        self,
        set: &'a SetState,
        method: Method,
        namespaces: Namespaces,
        expected: Expected,
    ) -> Result<Option<Hit<'a>>, Detour> {
        let Method::Index(index) = method else {
            return Ok(set.storage.table().ok_or(Detour::Lookup)?.first_hit(namespaces, self.hash));
        };
        let Some(position) = self.position(index, namespaces) else { return Ok(None) };
        let keys = set.keys().ok_or(Detour::Lookup)?;
        let key = match expected {
            Expected::Anything => keys.get(position),
            // A guess might have the same path in a later namespace.
            _ if self.cascades => keys.get_straight(position),
            _ => keys.guess(position),
        };
        Ok(Some((Location::Position(position), key.ok_or(Detour::AnyShortcut)?)))
    }

    /// The same for a cascading name. Most specifications only matter if no namespace has the name.
    #[inline(always)]
    fn cascade<'a>(
        self,
        set: &'a SetState,
        method: Method,
        expected: Expected,
        access: &Access,
    ) -> Result<Option<Hit<'a>>, Detour> {
        let namespaces = self.namespaces(set.keys().ok_or(Detour::Lookup)?);
        if !namespaces.has(Namespace::Spec) {
            return self.candidate(set, method, namespaces, expected);
        }
        let spec = self.candidate(set, method, Namespaces::of(Namespace::Spec), expected)?;
        let value = self.candidate(set, method, namespaces.without(Namespace::Spec), expected)?;
        match spec {
            Some((_, spec)) if value.is_none() || may_redirect(spec, access) => Err(Detour::Lookup),
            _ => Ok(value),
        }
    }

    /// Whether a Key that an index has proposed is the answer.
    #[inline(always)]
    pub(super) fn is_answered_by(self, key: &OwnedKey) -> bool {
        // Neither a specification nor what sorts before it will do for a cascading name.
        let namespace =
            if self.cascades { key.namespace().max(Namespace::Proc) } else { self.namespace };
        key.has_spelling(namespace, self.path, self.hash)
    }

    /// Whether there is no answer, given that an index has proposed none.
    #[inline(always)]
    pub(super) fn is_absent(self, keys: &Keys) -> bool {
        // A cascading Key is the last resort of a cascading name.
        let was_last_search = !self.cascades || !keys.namespaces().has(Namespace::Cascading);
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
    /// The answer of a lookup without options. If a constant is `expected`, it compiles to a short cut for
    /// such names in Keys that lie straight. With `IS_USUAL` it is for the usual index alone.
    #[inline(always)]
    pub fn try_shortcut<const IS_USUAL: bool>(
        &self,
        sought: &impl Sought,
        expected: Expected,
        access: &mut Access,
    ) -> Result<*mut Key, Detour> {
        let set = self.state(access);
        let method = match set.method(None) {
            Method::Order => return Err(Detour::Lookup),
            method if method.is_usual() || !IS_USUAL => method,
            _ => return Err(Detour::AnyShortcut),
        };
        let spelling = sought.spelling(expected, access).ok_or(Detour::AnyShortcut)?;
        let candidate = match spelling.cascades {
            true => spelling.cascade(set, method, expected, access)?,
            false => {
                spelling.candidate(set, method, Namespaces::of(spelling.namespace), expected)?
            }
        };
        let Some((location, key)) = candidate else {
            if !(spelling.is_absent(set.keys().ok_or(Detour::Lookup)?) && set.is_cursor_settled()) {
                return Err(Detour::Lookup);
            }
            self.state_mut(access).searching.count_hash_lookup();
            return Ok(null_mut());
        };
        if !spelling.is_answered_by(key) {
            return Err(Detour::AnyShortcut);
        }
        let key = key.as_ptr();
        let set = self.state_mut(access);
        set.searching.count_hash_lookup();
        set.go_to_found(location);
        Ok(key)
    }
}
