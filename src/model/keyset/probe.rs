//! Asking each kind of index in the fewest instructions.

use super::{KeySet, find::Spot};
use crate::model::key::{Held, Key};
use crate::model::name::{Namespace, Namespaces, full_hash};
use crate::search::Index;

/// The Key that is likely to be the answer: in which namespace it was sought, and where it is. If
/// there is none, the name is absent. A wrong one proves nothing.
type Candidate<'a> = Option<(Namespace, Spot, &'a Key)>;

/// One way to ask an index.
pub(super) trait Probe {
    /// Whether this way suits every index.
    const IS_LAST_RESORT: bool = false;

    /// Whether it may only be used on a set whose Keys are in [`super::Storage::array`].
    const NEEDS_ARRAY: bool = false;

    /// The candidate for the path with this `hash`. `None` if this way does not suit the set or
    /// the hash.
    fn probe(
        set: &KeySet,
        namespace: Namespace,
        hash: u64,
        cascades: bool,
    ) -> Option<Candidate<'_>>;
}

/// Goes through the namespaces in which a lookup seeks its path, until `propose` gives a Key or gives
/// up.
#[inline(always)]
fn first<'a>(
    set: &KeySet,
    namespace: Namespace,
    cascades: bool,
    propose: impl Fn(Namespace) -> Option<Option<(Spot, &'a Key)>>,
) -> Option<Candidate<'a>> {
    if cascades {
        let present = set.keys()?.namespaces();
        for layer in present.and(Namespaces::CASCADE) {
            if let Some((spot, key)) = propose(layer)? {
                return Some(Some((layer, spot, key)));
            }
        }
        if !present.has(namespace) {
            return Some(None);
        }
    }
    Some(propose(namespace)?.map(|(spot, key)| (namespace, spot, key)))
}

#[inline(always)]
fn in_array(array: &[Held], position: usize) -> Option<(Spot, &Key)> {
    Some((Spot::At(position), array.get(position)?))
}

/// An OPMPHM over Keys that lie in order.
pub(super) struct InOpmphm;

impl Probe for InOpmphm {
    const NEEDS_ARRAY: bool = true;

    #[inline(always)]
    fn probe(
        set: &KeySet,
        namespace: Namespace,
        hash: u64,
        cascades: bool,
    ) -> Option<Candidate<'_>> {
        let Index::Opmphm(map) = set.search.index()? else { return None };
        let mut position = usize::MAX;
        if cascades {
            // Which layer has a path is as good as random, so all are asked and nothing branches.
            // The first has the lowest position.
            let siblings = map.siblings(hash);
            for layer in set.keys()?.namespaces().and(Namespaces::CASCADE) {
                position = position.min(siblings.number(full_hash(layer, hash)));
            }
        } else {
            position = map.number(full_hash(namespace, hash));
        }
        let Some((spot, key)) = in_array(set.storage.array(), position) else {
            // A cascading Key is the last resort of a cascading name.
            let is_unsure = cascades && set.keys()?.namespaces().has(namespace);
            return (!is_unsure).then_some(None);
        };
        // A Key that sorts before `spec:/` was proposed by mistake, and so is not taken either.
        let layer = if cascades { key.namespace().max(Namespace::Spec) } else { namespace };
        Some(Some((layer, spot, key)))
    }
}

/// CEFS over Keys that lie in order.
pub(super) struct InCefs;

impl Probe for InCefs {
    const NEEDS_ARRAY: bool = true;

    #[inline(always)]
    fn probe(
        set: &KeySet,
        namespace: Namespace,
        hash: u64,
        cascades: bool,
    ) -> Option<Candidate<'_>> {
        let Index::HintedCefs(store) = set.search.index()? else { return None };
        let array = set.storage.array();
        first(
            set,
            namespace,
            cascades,
            #[inline(always)]
            |layer| {
                let cell = store.first_cell(full_hash(layer, hash));
                let Some(found) = in_array(array, cell.number()) else {
                    return (!cell.may_lie_deeper()).then_some(None);
                };
                array.first()?.prefetch_hinted(cell.hint());
                Some(Some(found))
            },
        )
    }
}

/// The table of the `dynamic` policy.
pub(super) struct InTable;

impl Probe for InTable {
    #[inline(always)]
    fn probe(
        set: &KeySet,
        namespace: Namespace,
        hash: u64,
        cascades: bool,
    ) -> Option<Candidate<'_>> {
        let read = set.keys()?.table().quick_reader()?;
        first(
            set,
            namespace,
            cascades,
            #[inline(always)]
            |layer| {
                let hash = full_hash(layer, hash);
                Some(read(hash)?.map(|key| (Spot::InTable(hash), key)))
            },
        )
    }
}

/// Whichever index there is, however the Keys lie.
pub(super) struct AnyIndex;

impl Probe for AnyIndex {
    const IS_LAST_RESORT: bool = true;

    #[inline(always)]
    fn probe(
        set: &KeySet,
        namespace: Namespace,
        hash: u64,
        cascades: bool,
    ) -> Option<Candidate<'_>> {
        let (index, keys) = (set.search.index(), set.keys()?);
        if index.is_none() && !keys.table().exists() {
            return None;
        }
        first(
            set,
            namespace,
            cascades,
            #[inline(always)]
            |layer| Some(keys.candidate(index, full_hash(layer, hash))),
        )
    }
}
