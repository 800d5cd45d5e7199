//! The second and third steps of a lookup: the set proposes the only Key that a name can be, and the names
//! are compared. So a wrong, failed or missing index costs time and never an answer.
//!
//! A Key with the very text that the caller gave is the answer, so only a miss has to check that the text was
//! a canonical name. A lookup mostly waits for memory. The processor spends that time on the caller's next
//! lookup, but only if it can see that far, so every instruction here counts.

use super::Spelling;
use super::storage::{Flat, Hit, Keys, Location, ShortRow, Table};
use crate::engine::locality::Locality;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{HashedName, Namespace, Namespaces, full_hash};
use crate::model::options::Options;
use crate::model::resolve::{self, CASCADE_WITHOUT_SPEC, REDIRECTIONS, Step};
use crate::search::Index;
use core::convert::Infallible;

/// Some Keys, and the way in which they are searched.
#[derive(Clone, Copy)]
pub(super) enum Finder<'a> {
    Index(&'a Keys, &'a Index),
    /// The same, with cached pointers.
    Flat(&'a Flat),
    Table(&'a Keys, Table<'a>),
    /// A scan of all tags, in a small set.
    Tags(&'a Keys, ShortRow<'a>),
    /// Binary search and a scan of some tags, or the loop over a few Keys.
    Order(&'a Keys, &'a Locality),
}

/// The Key that was sought or its absence. It is `None` if one probe cannot tell.
pub(super) type Verdict<'a> = Option<Option<Hit<'a>>>;

impl<'a> Finder<'a> {
    #[inline(always)]
    pub fn without_index(keys: &'a Keys, locality: &'a Locality) -> Self {
        match keys.short_row() {
            Some(row) => Finder::Tags(keys, row),
            None => Finder::Order(keys, locality),
        }
    }

    #[inline(always)]
    pub fn keys(self) -> &'a Keys {
        match self {
            Finder::Flat(flat) => flat.keys(),
            Finder::Index(keys, _) | Finder::Table(keys, _) => keys,
            Finder::Tags(keys, _) | Finder::Order(keys, _) => keys,
        }
    }

    /// The only Key that `name` can be, if that is canonical.
    #[inline(always)]
    pub fn propose(self, name: Spelling) -> Option<Hit<'a>> {
        match self {
            Finder::Index(keys, index) => {
                let position = self.position(index, name);
                Some((Location::Position(position), keys.get(position)?))
            }
            Finder::Flat(flat) => {
                let position = self.position(&flat.index, name);
                Some((Location::Position(position), flat.get(position)?))
            }
            Finder::Table(_, table) if name.cascades => {
                table.first_hit(self.namespaces_of(name), name.hash)
            }
            Finder::Table(_, table) => table.hit(name.namespace, name.hash),
            Finder::Tags(_, row) if name.cascades => {
                // The layers differ in two bits of a tag. Comparing the third halves the chance matches.
                let ignored = if self.has_only_layers() { 0b011 } else { 0b111 };
                row.first_tagged(full_hash(Namespace::User, name.hash), ignored)
            }
            Finder::Tags(_, row) => row.first_tagged(name.first_hash(), 0),
            Finder::Order(keys, locality) => {
                // Only a canonical name has a place in the order, so this one way checks the spelling first.
                let checked = HashedName { name: name.checked()?, hash: name.hash };
                for namespace in self.namespaces_of(name) {
                    if let Some((position, key)) =
                        keys.propose(&checked.in_namespace(namespace), locality)
                    {
                        return Some((Location::InBlock(position), key));
                    }
                }
                None
            }
        }
    }

    /// The position that `index` proposes, which may be beyond the end. The namespaces of a cascade sort in the
    /// order of their priority, so it takes the lowest.
    #[inline(always)]
    pub fn position(self, index: &Index, name: Spelling) -> usize {
        if !name.cascades {
            return index.number(name.first_hash());
        }
        let possible = self.namespaces_of(name).map(|namespace| full_hash(namespace, name.hash));
        match self.has_only_layers() {
            // These four fit one vector.
            true => index.lowest_number(full_hash(Namespace::Dir, name.hash), possible),
            false => index.lowest_number(name.first_hash(), possible),
        }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        if let Finder::Flat(flat) = self { flat.len() } else { self.keys().len() }
    }

    /// The namespaces that may have Keys.
    #[inline(always)]
    fn namespaces(self) -> Namespaces {
        if let Finder::Flat(flat) = self { flat.namespaces } else { self.keys().namespaces() }
    }

    /// The namespaces in which `name` is sought.
    #[inline(always)]
    fn namespaces_of(self, name: Spelling) -> Namespaces {
        if name.cascades {
            CASCADE_WITHOUT_SPEC.and(self.namespaces())
        } else {
            Namespaces::of(name.namespace)
        }
    }

    /// Compares the `proposal` with `name`, or checks the spelling if there is none.
    #[inline(always)]
    fn compare(name: Spelling, proposal: Option<Hit<'a>>) -> Verdict<'a> {
        match proposal {
            Some((_, key)) => name.is_that_of(key).then_some(proposal),
            None => name.checked().map(|_| None),
        }
    }

    /// The same, and for a cascade whether anything outside its namespaces has a say.
    #[inline(always)]
    pub fn judge(self, name: Spelling, proposal: Option<Hit<'a>>, access: &Access) -> Verdict<'a> {
        let found = Finder::compare(name, proposal)?;
        if !name.cascades || self.has_only_layers() {
            return Some(found);
        }
        // A miss may still lead to a cascading Key. A specification matters after a miss, or if it redirects.
        let mut others = Namespaces::of(Namespace::Spec);
        if found.is_none() {
            others = others.with(Namespace::Cascading);
        }
        for namespace in others.and(self.namespaces()) {
            if let Some((_, key)) = self.propose(name.in_namespace(namespace))
                && (found.is_none() || may_redirect(key, access))
            {
                return None;
            }
        }
        Some(found)
    }

    /// Whether all Keys are in the *layers*: `dir:/`, `user:/`, `system:/` or `default:/`, as in most sets.
    #[inline(always)]
    pub fn has_only_layers(self) -> bool {
        self.namespaces().and(Namespaces::starting_with(Namespace::Dir)) == self.namespaces()
    }

    /// Proposes a Key, and judges that.
    #[inline(always)]
    pub fn probe(self, name: Spelling, access: &Access) -> Verdict<'a> {
        self.judge(name, self.propose(name), access)
    }

    /// The Key called `name`. Binary search decides if the proposal is wrong, or is spelt in another way.
    #[inline(never)]
    pub fn find(self, name: &HashedName) -> Option<Hit<'a>> {
        let spelling = Spelling::from(*name);
        Finder::compare(spelling, self.propose(spelling)).unwrap_or_else(|| {
            let position = self.keys().search(&name.name).ok()?;
            Some((Location::Position(position), self.keys().get(position)?))
        })
    }

    /// The Key with the path of `name` in the first of `namespaces` that has one, and which that is.
    pub fn find_in(
        self,
        namespaces: Namespaces,
        name: &HashedName,
    ) -> Option<(Namespace, Hit<'a>)> {
        let mut namespaces = namespaces.and(self.namespaces());
        namespaces
            .find_map(|namespace| Some((namespace, self.find(&name.in_namespace(namespace))?)))
    }

    /// [`resolve::cascade`] among these Keys.
    pub fn cascade(self, name: &HashedName, options: Options) -> Step<Hit<'a>> {
        let find = |namespaces| Ok::<_, Infallible>(self.find_in(namespaces, name));
        let Ok(step) = resolve::cascade(name.name.namespace, options, find);
        step
    }
}

#[inline(always)]
fn may_redirect(spec: &Key, access: &Access) -> bool {
    let Some(meta) = spec.meta(access).and_then(|meta| meta.keys()) else { return false };
    meta.may_have(&REDIRECTIONS[0]) | meta.may_have(&REDIRECTIONS[1])
}

impl Keys {
    /// The position of `name` and its Key, found without an index. This is how metadata is read.
    #[inline(always)]
    pub fn find_by_order(&self, name: &HashedName) -> Option<(usize, &OwnedKey)> {
        #[inline(never)]
        fn among_many<'a>(keys: &'a Keys, name: &HashedName) -> Option<(usize, &'a OwnedKey)> {
            let (location, key) = Finder::without_index(keys, &Locality::SCATTERED).find(name)?;
            Some((keys.position(location)?, key))
        }
        if let Keys::Few(few) = self { few.find(name) } else { among_many(self, name) }
    }
}
