//! The quickest route: a lookup without options in an index that the policy has settled on.
//!
//! Such a lookup mostly waits for memory. The processor spends that time on the caller's next lookup,
//! but only if it can see that far, so every instruction counts. Each function here therefore ends
//! in the answer or in a jump, and leaves whatever is unusual to [`Asked::slowly`].

use super::{KeySet, Keys, find::Spot};
use crate::base::{hash, scan, unlikely};
use crate::model::key::{Header, Key};
use crate::model::name::{Name, Namespace, Namespaces, full_hash, is_ordinary};
use crate::search::Index;
use core::ptr::null_mut;

/// Longer paths are hashed and compared by calls, for which every lookup would save registers.
const LONGEST_PATH: usize = 128;

/// What the caller of a lookup gave. It should fit a register.
pub trait Asked {
    /// Whether its `path` is known, without a call, to be canonical and hashed as a Key's would be.
    fn is_clearly_canonical(&self, path: &[u8]) -> bool;

    /// Answers the lookup by a route that serves all.
    fn slowly(self, set: &mut KeySet) -> *mut Header;
}

/// What an index says to a path. With a plain tag the compiler turns it into mere jumps.
#[repr(u8)]
enum Verdict {
    Found(Spot, *mut Header),
    /// No Key has the hash.
    Absent,
    Undecided,
}

/// `candidate` gives the only Key that may have a hash, and where it is.
#[inline(always)]
fn judge<'a, const CASCADES: bool>(
    keys: &Keys,
    (namespace, path, hash): (Namespace, &[u8], u64),
    candidate: impl Fn(u64) -> Option<(Spot, &'a Key)>,
) -> Verdict {
    let mut found = None;
    if CASCADES {
        for layer in keys.namespaces().and(Namespaces::CASCADE) {
            if let Some(candidate) = candidate(full_hash(layer, hash)) {
                found = Some((layer, candidate));
                break;
            }
        }
    }
    if found.is_none() && (!CASCADES || keys.namespaces().has(namespace)) {
        found = candidate(full_hash(namespace, hash)).map(|candidate| (namespace, candidate));
    }
    let Some((layer, (spot, key))) = found else { return Verdict::Absent };
    let (name, key) = (key.name(), key.as_ptr());
    // With a wrong hash, an earlier namespace may have been passed over. A plain path cannot have one.
    let is_it = path.len() <= LONGEST_PATH
        && (!CASCADES || layer != Namespace::Spec && (name.plain || name.hash == hash))
        && name.namespace == layer
        && scan::equal(path, name.path);
    if is_it { Verdict::Found(spot, key) } else { Verdict::Undecided }
}

impl KeySet {
    /// Whether the quick route is worth a try.
    #[inline(always)]
    pub fn is_hashing(&self) -> bool {
        self.search.is_hashing()
    }

    /// Looks up a name that has not been parsed.
    ///
    /// It hashes the text as it stands. A Key with that hash and the very same text is the answer,
    /// so only a miss has to check that the text was a canonical name.
    #[inline(always)]
    pub fn find_text(&mut self, text: &[u8], asked: impl Asked) -> *mut Header {
        match Namespace::split(text) {
            Some((namespace, path)) if path.len() <= LONGEST_PATH => {
                let hash = hash::hash(path);
                if namespace == Namespace::Cascading {
                    return self.ask_opmphm::<true>(namespace, path, hash, asked);
                }
                self.ask_opmphm::<false>(namespace, path, hash, asked)
            }
            _ => asked.slowly(self),
        }
    }

    /// Looks up the name of a Key.
    #[inline(always)]
    pub fn find_parsed(&mut self, name: Name, asked: impl Asked) -> *mut Header {
        if name.namespace == Namespace::Cascading {
            return self.find_cascading(name.path, name.hash, asked);
        }
        self.ask_opmphm::<false>(name.namespace, name.path, name.hash, asked)
    }

    #[inline(never)]
    fn find_cascading(&mut self, path: &[u8], hash: u64, asked: impl Asked) -> *mut Header {
        self.ask_opmphm::<true>(Namespace::Cascading, path, hash, asked)
    }

    #[inline(always)]
    fn ask_opmphm<const CASCADES: bool>(
        &mut self,
        namespace: Namespace,
        path: &[u8],
        hash: u64,
        asked: impl Asked,
    ) -> *mut Header {
        let Some(index) = self.search.index() else {
            unlikely();
            return self.ask_table::<CASCADES>(namespace, path, hash, asked);
        };
        let (Index::Opmphm(map), Some(keys)) = (index, self.keys()) else {
            unlikely();
            return self.ask_other::<CASCADES>(namespace, path, hash, asked);
        };
        let Some(array) = keys.as_array() else {
            unlikely();
            return self.ask_other::<CASCADES>(namespace, path, hash, asked);
        };
        let siblings = map.siblings(hash);
        let verdict = judge::<CASCADES>(
            keys,
            (namespace, path, hash),
            #[inline(always)]
            |hash| {
                let position = if CASCADES { siblings.number(hash) } else { map.number(hash) };
                Some((Spot::At(position), array.get(position)?.as_deref()?))
            },
        );
        self.conclude(verdict, path, asked)
    }

    #[inline(never)]
    fn ask_other<const CASCADES: bool>(
        &mut self,
        namespace: Namespace,
        path: &[u8],
        hash: u64,
        asked: impl Asked,
    ) -> *mut Header {
        let (Some(index), Some(keys)) = (self.search.index(), self.keys()) else {
            return asked.slowly(self);
        };
        let verdict = judge::<CASCADES>(
            keys,
            (namespace, path, hash),
            #[inline(always)]
            |hash| {
                let position = index.candidate(hash)?;
                Some((Spot::At(position), keys.get(position)?))
            },
        );
        self.conclude(verdict, path, asked)
    }

    #[inline(never)]
    fn ask_table<const CASCADES: bool>(
        &mut self,
        namespace: Namespace,
        path: &[u8],
        hash: u64,
        asked: impl Asked,
    ) -> *mut Header {
        let verdict = self.keys().and_then(
            #[inline(always)]
            |keys| {
                let read = keys.table().reader()?;
                Some(judge::<CASCADES>(
                    keys,
                    (namespace, path, hash),
                    #[inline(always)]
                    |hash| Some((Spot::InTable(hash), read(hash)?)),
                ))
            },
        );
        self.conclude(verdict.unwrap_or(Verdict::Undecided), path, asked)
    }

    #[inline(always)]
    fn conclude(&mut self, verdict: Verdict, path: &[u8], asked: impl Asked) -> *mut Header {
        match verdict {
            Verdict::Found(spot, key) => {
                self.search.count_hash_lookup();
                self.go_to_found(spot);
                key
            }
            Verdict::Absent if asked.is_clearly_canonical(path) => self.miss(asked),
            Verdict::Absent => self.miss_if_ordinary(path, asked),
            Verdict::Undecided => asked.slowly(self),
        }
    }

    #[inline(never)]
    fn miss_if_ordinary(&mut self, path: &[u8], asked: impl Asked) -> *mut Header {
        if is_ordinary(path) { self.miss(asked) } else { asked.slowly(self) }
    }

    #[inline(always)]
    fn miss(&mut self, asked: impl Asked) -> *mut Header {
        // With no current Key a miss moves the cursor, which is the slower routes' business.
        if !self.lazy_cursor().is_settled(self.len()) {
            return asked.slowly(self);
        }
        self.search.count_hash_lookup();
        null_mut()
    }
}
