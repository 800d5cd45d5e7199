//! Copies of the lookup for its usual cases: no options, and a policy that has nothing to decide.
//!
//! Each is the probe of [`KeySet::lookup`], compiled with the kind of finder and the namespace as constants. It
//! then keeps all that it needs in registers, which saves a third of the instructions. A copy that does not
//! suit after all, or whose probe cannot tell, changes nothing and passes the lookup on.

use super::finder::Finder;
use super::{KeySet, SetState, Sought};
use crate::base::processor::{optimised_or, optimised_with};
use crate::base::unlikely;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::Namespace::{self, Cascading, System, User};
use crate::model::options::Options;
use crate::search::Index;
use core::ptr::null_mut;

impl KeySet {
    /// A lookup without options, by the copy that suits or else `otherwise`. None of these copies can panic, so
    /// an export jumps to them and needs no frame of its own. That saves a twentieth of the time.
    #[inline(always)]
    pub fn lookup_plain<S: Sought>(
        &self,
        sought: S,
        otherwise: impl Copy + Fn(&KeySet, S, &mut Access) -> *mut Key,
        access: &mut Access,
    ) -> *mut Key {
        let (guess, set) = (sought.guess(access), self.state(access));
        let is_layered = guess == Some(Cascading) && set.by_opmphm_in_layers().is_some();
        let call = Call { set: self, sought, otherwise, access };
        // Each closure is a type of its own, and so makes a copy.
        match guess {
            _ if is_layered => call.probe(SetState::by_opmphm_in_layers, || Some(Cascading)),
            Some(Cascading) => call.choose_finder(|| Some(Cascading)),
            Some(User) => call.choose_finder(|| Some(User)),
            Some(System) => call.choose_finder(|| Some(System)),
            _ => call.choose_finder(|| None),
        }
    }

    /// [`KeySet::lookup`], with NULL for an error.
    #[inline(always)]
    pub fn lookup_with<S: Sought>(
        &self,
        sought: S,
        options: Options,
        access: &mut Access,
    ) -> *mut Key {
        let otherwise =
            |set: &_, sought, access: &mut _| in_general(set, sought, Options::NONE, access);
        let set = self.state(access);
        // One copy serves all namespaces here, since the first takes long anyway and the second is seldom used.
        if options == Options::NONE && set.by_order().is_some() {
            Call { set: self, sought, otherwise, access }.probe(SetState::by_order, || None)
        } else if options == Options::NONE && set.by_index().is_some() {
            Call { set: self, sought, otherwise, access }.probe(SetState::by_index, || None)
        } else {
            in_general(self, sought, options, access)
        }
    }
}

#[inline(always)]
#[rustfmt::skip]
fn in_general(set: &KeySet, sought: impl Sought, options: Options, access: &mut Access) -> *mut Key {
    optimised_with((options, access), #[inline(always)] move |(options, access)| {
        set.lookup(sought, options, OwnedKey::as_ptr, access).ok().flatten().unwrap_or(null_mut())
    })
}

/// A lookup on its way to a copy, which passes it on to `otherwise` if need be.
struct Call<'a, S, F> {
    set: &'a KeySet,
    sought: S,
    otherwise: F,
    access: &'a mut Access,
}

impl<S: Sought, F: Copy + Fn(&KeySet, S, &mut Access) -> *mut Key> Call<'_, S, F> {
    /// This tests just enough to tell the copies apart. Each then checks that it suits.
    #[inline(always)]
    fn choose_finder(self, namespace: impl Fn() -> Option<Namespace>) -> *mut Key {
        let set = self.set.state(self.access);
        if set.by_opmphm().is_some() {
            return self.probe(SetState::by_opmphm, namespace);
        }
        unlikely();
        let is_short = || set.keys().is_some_and(|keys| keys.short_row().is_some());
        match set.searching.search().filter(|search| search.is_hashing(None)) {
            Some(_) if set.by_cefs().is_some() => self.probe(SetState::by_cefs, namespace),
            Some(it) if it.index(None).is_none() => self.probe(SetState::by_table, namespace),
            None if is_short() => self.probe(SetState::by_tags, namespace),
            _ => (self.otherwise)(self.set, self.sought, self.access),
        }
    }

    #[inline(always)]
    #[rustfmt::skip]
    fn probe(
        self,
        finder: impl Fn(&SetState) -> Option<Finder>,
        namespace: impl Fn() -> Option<Namespace>,
    ) -> *mut Key {
        let Call { set: ks, sought, otherwise, access } = self;
        optimised_or(access, #[inline(always)] move |access| {
            let set = ks.state(access);
            if let Some(name) = sought.spelling(namespace(), access)
                && let Some(finder) = finder(set)
            {
                if let hit @ Some((location, key)) = finder.propose(name) {
                    let found = key.as_ptr();
                    if finder.judge(name, hit, access).is_some() {
                        ks.state_mut(access).go_to_found(location);
                        ks.state_mut(access).searching.count_decided_lookup();
                        return found;
                    }
                } else if finder.judge(name, None, access).is_some() && set.is_cursor_within(finder.len()) {
                    ks.state_mut(access).searching.count_decided_lookup();
                    return null_mut();
                }
            }
            otherwise(ks, sought, access)
        }, move |access, _| otherwise(ks, sought, access))
    }
}

/// The set's finder, if it is of a certain kind and the policy has nothing to decide.
impl SetState {
    #[inline(always)]
    fn by_opmphm(&self) -> Option<Finder<'_>> {
        let flat = self.searching.flat()?;
        matches!(flat.index, Index::Opmphm(_)).then_some(Finder::Flat(flat))
    }

    #[inline(always)]
    fn by_opmphm_in_layers(&self) -> Option<Finder<'_>> {
        self.by_opmphm().filter(|finder| finder.has_only_layers())
    }

    #[inline(always)]
    fn by_cefs(&self) -> Option<Finder<'_>> {
        let flat = self.searching.flat()?;
        matches!(flat.index, Index::Prefetching(_)).then_some(Finder::Flat(flat))
    }

    /// An index over Keys that do not lie flat, as shared ones may not. If they do, the general lookup has to
    /// notice that.
    #[inline(always)]
    fn by_index(&self) -> Option<Finder<'_>> {
        let (index, keys) = (self.searching.search()?.index(None)?, self.keys()?);
        keys.as_array().is_none().then_some(Finder::Index(keys, index))
    }

    #[inline(always)]
    fn by_table(&self) -> Option<Finder<'_>> {
        let (search, keys) = (self.searching.search()?, self.keys()?);
        let is_chosen = search.is_hashing(None) && search.index(None).is_none();
        Some(Finder::Table(keys, keys.table().filter(|_| is_chosen)?))
    }

    #[inline(always)]
    fn by_tags(&self) -> Option<Finder<'_>> {
        let keys = self.keys().filter(|_| self.has_decided_on_order())?;
        Some(Finder::Tags(keys, keys.short_row()?))
    }

    #[inline(always)]
    fn by_order(&self) -> Option<Finder<'_>> {
        let keys = self.keys().filter(|keys| keys.short_row().is_none())?;
        self.has_decided_on_order().then(|| Finder::Order(keys, self.searching.locality()))
    }
}
