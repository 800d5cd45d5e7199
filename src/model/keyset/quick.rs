//! The quickest route: a lookup without options in an index that the policy has settled on.
//!
//! Such a lookup mostly waits for memory. The processor spends that time on the caller's next lookup,
//! but only if it can see that far, so every instruction counts. Each function here therefore ends
//! in the answer or in a jump, and leaves whatever is unusual to [`Asked::slowly`].

use super::{KeySet, Keys, find::Spot};
use crate::base::scan::{Baseline, Inlined};
use crate::base::{hash, unlikely};
use crate::engine::opmphm::Opmphm;
use crate::model::key::{Header, Held, Key};
use crate::model::name::{
    Name, Namespace, Namespaces, full_hash, is_clearly_ordinary, is_ordinary,
};
use crate::search::Index;
use core::ptr::null_mut;

/// Longer paths are hashed and compared by calls, for which every lookup would save registers.
const LONGEST_PATH: usize = 128;

/// What the caller of a lookup gave. It should fit a register.
pub trait Asked {
    /// Whether it is a Key, whose name is canonical, rather than any text.
    const IS_KEY: bool;

    /// Answers the lookup by a route that serves all.
    fn slowly(self, set: &mut KeySet) -> *mut Header;
}

/// A name as it was spelt, with the hash of that spelling. A function that is not inlined takes the
/// fields one by one, since a struct would be passed in memory and its call could be no jump.
#[derive(Clone, Copy)]
struct Spelling<'a>(Namespace, &'a [u8], u64);

/// What an index says to a spelling. With a plain tag the compiler turns it into mere jumps.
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
    Spelling(namespace, path, hash): Spelling,
    scans: impl Inlined,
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
        && scans.equal(path, name.path);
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
    pub fn find_text(
        &mut self,
        text: &[u8],
        asked: impl Asked,
        scans: impl Inlined,
    ) -> *mut Header {
        match Namespace::split(text) {
            Some((namespace, path)) if path.len() <= LONGEST_PATH => {
                let spelling = Spelling(namespace, path, hash::hash(path));
                if namespace == Namespace::Cascading {
                    return self.ask::<true>(spelling, asked, scans);
                }
                self.ask::<false>(spelling, asked, scans)
            }
            _ => asked.slowly(self),
        }
    }

    /// The commonest hit for the name of `key`, or else `None` and no effect. It reads the name from the
    /// Key where it needs it, which leaves few registers to save.
    #[inline(always)]
    pub fn hit_for(&mut self, key: &Key, scans: impl Inlined) -> Option<*mut Header> {
        let (map, _, array) = self.opmphm().filter(|_| key.namespace() != Namespace::Cascading)?;
        let position = map.siblings(key.full_hash()).number(key.full_hash());
        let found = array.get(position)?.as_deref()?;
        let (name, own, found) = (key.name(), found.name(), found.as_ptr());
        if name.namespace != own.namespace
            || name.path.len() > LONGEST_PATH
            || !scans.equal(name.path, own.path)
        {
            return None;
        }
        Some(self.hit(Spot::At(position), found))
    }

    /// Looks up the name of a Key.
    #[inline(always)]
    pub fn find_parsed(&mut self, name: Name, asked: impl Asked) -> *mut Header {
        let spelling = Spelling(name.namespace, name.path, name.hash);
        if name.namespace == Namespace::Cascading {
            return self.ask::<true>(spelling, asked, Baseline);
        }
        self.ask::<false>(spelling, asked, Baseline)
    }

    /// The OPMPHM, if that is the index and the Keys lie in order.
    #[inline(always)]
    fn opmphm(&self) -> Option<(&Opmphm, &Keys, &[Option<Held>])> {
        let (Index::Opmphm(map), keys) = (self.search.index()?, self.keys()?) else { return None };
        Some((map, keys, keys.as_array()?))
    }

    /// Asks an OPMPHM over Keys that lie in order, and passes any other index on.
    #[inline(always)]
    fn ask<const CASCADES: bool>(
        &mut self,
        spelling: Spelling,
        asked: impl Asked,
        scans: impl Inlined,
    ) -> *mut Header {
        let Spelling(namespace, path, hash) = spelling;
        let Some((map, keys, array)) = self.opmphm() else {
            unlikely();
            return self.ask_other::<CASCADES>(namespace, path, hash, asked);
        };
        let siblings = map.siblings(hash);
        let verdict = judge::<CASCADES>(
            keys,
            spelling,
            scans,
            #[inline(always)]
            |hash| {
                let position = siblings.number(hash);
                Some((Spot::At(position), array.get(position)?.as_deref()?))
            },
        );
        self.conclude(verdict, path, asked, scans)
    }

    #[inline(never)]
    fn ask_other<const CASCADES: bool>(
        &mut self,
        namespace: Namespace,
        path: &[u8],
        hash: u64,
        asked: impl Asked,
    ) -> *mut Header {
        let (Some(keys), spelling) = (self.keys(), Spelling(namespace, path, hash)) else {
            return asked.slowly(self);
        };
        let verdict = if let Some(index) = self.search.index() {
            judge::<CASCADES>(
                keys,
                spelling,
                Baseline,
                #[inline(always)]
                |hash| {
                    let position = index.candidate(hash)?;
                    Some((Spot::At(position), keys.get(position)?))
                },
            )
        } else if let Some(read) = keys.table().reader() {
            judge::<CASCADES>(
                keys,
                spelling,
                Baseline,
                #[inline(always)]
                |hash| Some((Spot::InTable(hash), read(hash)?)),
            )
        } else {
            Verdict::Undecided
        };
        self.conclude(verdict, path, asked, Baseline)
    }

    #[inline(always)]
    fn conclude<A: Asked>(
        &mut self,
        verdict: Verdict,
        path: &[u8],
        asked: A,
        scans: impl Inlined,
    ) -> *mut Header {
        match verdict {
            Verdict::Found(spot, key) => self.hit(spot, key),
            Verdict::Absent if A::IS_KEY || is_clearly_ordinary(path, scans) => self.miss(asked),
            Verdict::Absent => self.miss_if_ordinary(path, asked),
            Verdict::Undecided => asked.slowly(self),
        }
    }

    #[inline(always)]
    fn hit(&mut self, spot: Spot, key: *mut Header) -> *mut Header {
        self.search.count_hash_lookup();
        self.go_to_found(spot);
        key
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
