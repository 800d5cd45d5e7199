//! The short cut in front of a lookup that has no options, in a set that has settled on an index.
//!
//! It takes the three steps on trust. A text is hashed as it stands, and the index is asked for all the
//! namespaces of a cascade at once. A Key with that very text is the answer, so only a miss has to check
//! that the text was a canonical name. Whatever is in doubt is left to the lookup proper.

use super::storage::Location;
use super::{KeySet, Keys, Sought, Spelling};
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{Namespace, Namespaces, full_hash, is_ordinary};
use crate::model::options::Options;
use crate::model::resolve::first_namespaces;
use crate::search::{Index, Method};

impl Spelling<'_> {
    #[inline(always)]
    fn cascades(&self) -> bool {
        self.namespace == Namespace::Cascading
    }

    /// Where it is sought first.
    #[inline(always)]
    fn namespaces(&self, keys: &Keys) -> Namespaces {
        first_namespaces(self.namespace, Options::NONE).and(keys.namespaces())
    }

    /// The position that `index` proposes. The order of the Keys is that of a cascade.
    #[inline(always)]
    pub(super) fn position(&self, keys: &Keys, index: &Index) -> Option<usize> {
        if !self.cascades() {
            return index.candidate(full_hash(self.namespace, self.hash));
        }
        let hashes = self.namespaces(keys).map(|namespace| full_hash(namespace, self.hash));
        index.lowest_candidate(self.hash, hashes)
    }

    /// Whether the `candidate` that an index has proposed, or its lack, is the answer.
    #[inline(always)]
    pub(super) fn is_answer(&self, keys: &Keys, candidate: Option<&OwnedKey>) -> bool {
        let Some(key) = candidate else {
            // A cascading Key is the last resort of a cascading name.
            let is_last_search = !self.cascades() || !keys.namespaces().has(Namespace::Cascading);
            return is_last_search && (self.is_verified || is_ordinary(self.path));
        };
        let is_meant = match self.cascades() {
            true => key.namespace() > Namespace::Spec,
            false => key.namespace() == self.namespace,
        };
        is_meant && key.has_path(self.path, self.hash)
    }
}

impl KeySet {
    /// The answer of a lookup without options, if the short cut has it.
    #[inline(always)]
    pub fn try_shortcut(&self, sought: &impl Sought, access: &mut Access) -> Option<*mut Key> {
        let set = self.state(access);
        let keys = set.keys()?;
        let (spelling, candidate) = match set.method(None) {
            Method::Order => return None,
            Method::Index(index) => {
                let spelling = sought.spelling(access)?;
                let hit = |position| Some((Location::Position(position), keys.get(position)?));
                (spelling, spelling.position(keys, index).and_then(hit))
            }
            Method::Table => {
                let (table, spelling) = (keys.table()?, sought.spelling(access)?);
                let hit = |namespace| table.hit(namespace, spelling.hash);
                (spelling, spelling.namespaces(keys).find_map(hit))
            }
        };
        if !spelling.is_answer(keys, candidate.map(|(_, key)| key)) {
            return None;
        }
        let found = match candidate {
            Some((location, key)) => {
                let key = key.as_ptr();
                self.state_mut(access).go_to_found(location);
                key
            }
            None => set.is_cursor_settled().then_some(core::ptr::null_mut())?,
        };
        self.state_mut(access).searching.count_hash_lookup();
        Some(found)
    }
}
