//! The quickest route: a lookup without options in an index that the policy has settled on.
//!
//! Such a lookup mostly waits for memory. The processor spends that time on the caller's next lookup,
//! but only if it can see that far, so every instruction counts. Each kind of index, the common
//! namespaces and each range of lengths therefore have a copy of the code. A copy ends in the answer,
//! or in a jump that starts afresh, so it keeps no register for what is unusual.
//!
//! A text is hashed as it stands. A Key with the very same text is the answer, so only a miss has to
//! check that the text was a canonical name.

use super::probe::{AnyIndex, InCefs, InOpmphm, InTable, Probe};
use super::{KeySet, find::Spot};
use crate::base::scan::{self, Baseline, Inlined};
use crate::base::{hash, unlikely};
use crate::model::key::Header;
use crate::model::name::{MAX_NAME_SIZE, MAX_PREFIX, Namespace, is_clearly_ordinary, is_ordinary};
use crate::search::Via;
use core::marker::PhantomData;
use core::ptr::null_mut;

/// What the caller of a lookup gave: a text, or a Key that has no metadata. It fits a register.
pub trait Asked<'a>: Copy {
    /// The namespace that it probably has, if that is worth a copy of the code.
    fn likely_namespace(self) -> Option<Namespace>;

    /// The namespace and the hash of the path, if the name is known to be canonical.
    fn parsed(self) -> Option<(Namespace, u64)>;

    /// The namespace and the path as it is spelt, if it is a name and in any `expected` namespace.
    fn spelling(self, expected: Option<Namespace>) -> Option<(Namespace, &'a [u8])>;

    /// Answers the lookup by a route that serves all.
    fn slowly(self, set: &mut KeySet) -> *mut Header;
}

/// The copy of the code for one kind of index, and for the namespace with this number.
struct Route<P, const NAMESPACE: usize>(PhantomData<P>);

/// Stands for any namespace but the cascading one.
const EXACT: usize = 0;
const CASCADING: usize = Namespace::Cascading as usize;
const USER: usize = Namespace::User as usize;
const SYSTEM: usize = Namespace::System as usize;

impl<'a, P: Probe, const NAMESPACE: usize, A: Asked<'a>> scan::Work<&mut KeySet, A>
    for Route<P, NAMESPACE>
{
    type Output = *mut Header;

    #[inline(always)]
    fn run(set: &mut KeySet, asked: A, scans: impl Inlined) -> *mut Header {
        let (expected, cascades) = (Namespace::numbered(NAMESPACE), NAMESPACE == CASCADING);
        if let Some((namespace, hash)) = asked.parsed() {
            let name = (expected.unwrap_or(namespace), None, hash);
            return set.ask::<P>(asked, name, cascades, scans);
        }
        match asked.spelling(expected) {
            Some((namespace, path)) if path.len() <= scan::LONGEST_INLINED => scan::by_length(
                path.len(),
                #[inline(always)]
                || set.ask::<P>(asked, (namespace, Some(path), hash::hash(path)), cascades, scans),
            ),
            _ => ask_anything(set, asked),
        }
    }

    #[inline(always)]
    fn without_vectors(set: &mut KeySet, asked: A) -> *mut Header {
        ask_anything(set, asked)
    }
}

/// The rarer routes, which would make the choice among the others a jump through a table.
#[inline(never)]
fn otherwise<'a>(set: &mut KeySet, asked: impl Asked<'a>) -> *mut Header {
    match set.search.route() {
        Via::Cefs if !set.storage.array().is_empty() => by::<InCefs>(set, asked),
        Via::Order => asked.slowly(set),
        _ => without_array(set, asked),
    }
}

/// Shared Keys may not lie in order. Or a Key was replaced, which loses the array.
#[cold]
#[inline(never)]
fn without_array<'a>(set: &mut KeySet, asked: impl Asked<'a>) -> *mut Header {
    set.storage.find_array();
    by::<AnyIndex>(set, asked)
}

/// Takes the copy of the code for `P` and the likely namespace.
#[inline(always)]
fn by<'a, P: Probe>(set: &mut KeySet, asked: impl Asked<'a>) -> *mut Header {
    match asked.likely_namespace() {
        Some(Namespace::Cascading) => scan::fastest::<Route<P, CASCADING>, _, _>(set, asked),
        Some(Namespace::System) if !P::IS_LAST_RESORT => {
            scan::fastest::<Route<P, SYSTEM>, _, _>(set, asked)
        }
        Some(Namespace::User) if !P::IS_LAST_RESORT => {
            scan::fastest::<Route<P, USER>, _, _>(set, asked)
        }
        _ => scan::fastest::<Route<P, EXACT>, _, _>(set, asked),
    }
}

/// For long names, `spec:/`, old processors, and the few hashes that take an index longer.
#[cold]
#[inline(never)]
fn ask_anything<'a>(set: &mut KeySet, asked: impl Asked<'a>) -> *mut Header {
    let Some((namespace, path)) = asked.spelling(None) else { return asked.slowly(set) };
    let hash = asked.parsed().map_or_else(|| hash::hash(path), |(_, hash)| hash);
    let cascades = namespace == Namespace::Cascading;
    set.ask::<AnyIndex>(asked, (namespace, Some(path), hash), cascades, Baseline)
}

impl KeySet {
    /// Answers a lookup without options.
    #[inline(always)]
    pub fn find_quickly<'a>(&mut self, asked: impl Asked<'a>) -> *mut Header {
        match self.search.route() {
            Via::Opmphm if !self.storage.array().is_empty() => by::<InOpmphm>(self, asked),
            Via::OwnIndex => by::<InTable>(self, asked),
            _ => otherwise(self, asked),
        }
    }

    /// A `path` that is not given is read from `asked` once there is a Key to compare it with.
    #[inline(always)]
    fn ask<'a, P: Probe>(
        &mut self,
        asked: impl Asked<'a>,
        (namespace, path, hash): (Namespace, Option<&[u8]>, u64),
        cascades: bool,
        scans: impl Inlined,
    ) -> *mut Header {
        let Some(candidate) = P::probe(self, namespace, hash, cascades) else {
            return if P::IS_LAST_RESORT { asked.slowly(self) } else { ask_anything(self, asked) };
        };
        let Some((layer, spot, key)) = candidate else {
            let short = path.filter(|path| path.len() <= scan::LONGEST_INLINED);
            if asked.parsed().is_some()
                || matches!(short, Some(path) if is_clearly_ordinary(path, scans))
            {
                let len = if P::NEEDS_ARRAY { self.storage.array().len() } else { self.len() };
                return self.miss(len, asked);
            }
            return miss_if_ordinary(self, asked);
        };
        // Not `or_else`: one call that is left in a rare copy costs all copies their registers.
        let path = match path {
            Some(path) => path,
            None => match asked.spelling(None) {
                Some((_, path)) => path,
                None => return asked.slowly(self),
            },
        };
        // A spelling may not have its name's hash. Then an earlier namespace may have been passed
        // over, and the cursor could not be placed.
        let relies_on_hash = cascades || matches!(spot, Spot::InTable(_));
        let hash = (relies_on_hash && asked.parsed().is_none()).then_some(hash);
        if cascades && layer == Namespace::Spec || !key.is_spelt(layer, path, hash, scans) {
            unlikely();
            return asked.slowly(self);
        }
        let key = key.as_ptr();
        self.search.count_hash_lookup();
        self.go_to_found(spot);
        key
    }

    #[inline(always)]
    fn miss<'a>(&mut self, len: usize, asked: impl Asked<'a>) -> *mut Header {
        // With no current Key a miss moves the cursor, which is the slower routes' business.
        if !self.lazy_cursor().is_settled(len) {
            return asked.slowly(self);
        }
        self.search.count_hash_lookup();
        null_mut()
    }
}

#[cold]
#[inline(never)]
fn miss_if_ordinary<'a>(set: &mut KeySet, asked: impl Asked<'a>) -> *mut Header {
    let is_a_name = |path: &[u8]| path.len() < MAX_NAME_SIZE - MAX_PREFIX && is_ordinary(path);
    if asked.spelling(None).is_some_and(|(_, path)| is_a_name(path)) {
        return set.miss(set.len(), asked);
    }
    asked.slowly(set)
}
