//! Lookups in which the search Key is more than a name: it has a callback, or is itself a specification.
//!
//! They go through the same resolver, but search by search, since a callback may change anything.

use super::lookup::default_key;
use super::storage::Location;
use super::{KeySet, SetState, Sought, Spelling};
use crate::model::access::Access;
use crate::model::key::{Key, Locks, OwnedKey, Retained, meta};
use crate::model::name::{HashedName, Name, Namespace, Namespaces};
use crate::model::options::Options;
use crate::model::resolve::{self, Members, Origin, Resolution, Step};
use crate::model::{Error, Result};

/// The function that a search Key asks to have called. Only such a Key's value makes one.
#[derive(Clone, Copy)]
pub struct FunctionAddress(usize);

impl FunctionAddress {
    pub fn get(self) -> usize {
        self.0
    }
}

/// Calls the function with the set, the search Key, what was found and the options, and returns its
/// answer. The C layer supplies this, since only it can call an address.
pub type Callback = fn(
    FunctionAddress,
    &KeySet,
    &Retained,
    Option<Retained>,
    Options,
    &mut Access,
) -> Option<Retained>;

const CALLBACK: HashedName = HashedName::meta(b"callback");
const ENGINES: Options = Options::OPMPHM.with(Options::BINARY_SEARCH);

fn retain(key: &OwnedKey) -> Retained {
    Retained::new(key.clone())
}

impl Key {
    /// Whether more than its name matters when it is the search Key: it may be a specification or have a
    /// callback, or looking for one would move the cursor of its metadata.
    #[inline(always)]
    pub fn steers_lookup(&self, options: Options, access: &Access) -> bool {
        #[inline(never)]
        fn by_meta(meta: &SetState) -> bool {
            !meta.is_cursor_within(meta.len())
                || meta.keys().is_some_and(|keys| keys.find_by_order(&CALLBACK).is_some())
        }
        options.has(Options::SPEC) || self.meta(access).is_some_and(by_meta)
    }

    /// The function that it asks to have called after each search for it.
    fn callback_address(&self, access: &Access) -> Option<FunctionAddress> {
        self.get_meta(&CALLBACK, access).filter(|_| self.is_binary(access))?;
        let address = usize::from_ne_bytes(self.value(access).try_into().ok()?);
        (address != 0).then_some(FunctionAddress(address))
    }
}

/// The path of a Key, in some namespace.
#[derive(Clone, Copy)]
struct PathIn<'k>(&'k Key, Namespace);

impl Sought for PathIn<'_> {
    fn spelling<'a>(&'a self, _: Option<Namespace>, access: &'a Access) -> Option<Spelling<'a>> {
        Some(self.0.hashed_name(access).in_namespace(self.1).into())
    }

    fn name<'a>(&'a self, _: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>> {
        Ok(self.0.hashed_name(access).in_namespace(self.1))
    }
}

/// One call of `ksLookup`, with all the searches that it leads to.
struct Lookup<'a> {
    set: &'a KeySet,
    access: &'a mut Access,
    callback: Callback,
    /// The flags that choose an engine, which hold for every search.
    engine: Options,
    /// The specification that is the search Key, once there is one. Others have no callback.
    search_key: *const Key,
    /// The Key of a specification's default, if that is what the lookup has come to.
    default: Option<OwnedKey>,
}

impl KeySet {
    /// Answers any lookup by Key, and returns any member that an added Key has replaced. Deleting the search
    /// Key is left to the caller.
    pub fn steered_lookup(
        &self,
        key: &Retained,
        mut options: Options,
        callback: Callback,
        access: &mut Access,
    ) -> Result<(Option<Retained>, Option<OwnedKey>)> {
        if options.has(Options::SPEC) {
            options = options.without(Options::POP);
        }
        let (cursor, engine) = (self.state(access).cursor(), Options(options.0 & ENGINES.0));
        let search_key = key.as_ptr();
        let mut lookup = Lookup { set: self, access, callback, engine, search_key, default: None };
        let passed_on = options.without(ENGINES.with(Options::DELETE).with(Options::CREATE));
        let answer = lookup.start(key, passed_on).and_then(|found| match found {
            Some(_) => Ok((found, None)),
            None => self.supply(lookup.default, &**key, options, retain, lookup.access),
        });
        answer.inspect_err(|_| self.state(access).move_cursor(cursor))
    }
}

impl Lookup<'_> {
    fn start(&mut self, key: &Retained, options: Options) -> Result<Option<Retained>> {
        let namespace = key.namespace();
        let is_exact = !options.has(Options::SPEC) && !options.cascades(namespace);
        if is_exact {
            return self.search(key, namespace, options);
        }
        // A locked name may not go through the namespaces, so the lookup works on the name alone.
        let bare = key.is_locked(Locks::NAME).then(|| key.shared_name(self.access).clone());
        let bare = bare.map(|name| OwnedKey::sharing(name, None)).transpose()?;
        let retained = bare.as_ref().map(retain);
        let key = retained.as_ref().unwrap_or(key);
        if options.has(Options::SPEC) {
            return self.specified(key, Origin::Caller, options);
        }
        let mut met_spec = false;
        let step = resolve::cascade(namespace, options, |namespaces| {
            for namespace in namespaces {
                let options = match namespace {
                    Namespace::Spec => options.with(Options::CALLBACK).without(Options::POP),
                    Namespace::Cascading => options.with(Options::NO_CASCADING),
                    _ => options,
                };
                if let Some(found) = self.search(key, namespace, options)? {
                    // For a specification a callback may give any Key, which is then the answer.
                    met_spec = namespace == Namespace::Spec;
                    return Ok(Some((if met_spec { found.namespace() } else { namespace }, found)));
                }
            }
            Ok::<_, Error>(None)
        });
        let found = match step? {
            Step::Found(found) => Some(found),
            Step::Specified(spec) => self.through(spec, key, options)?,
            Step::Absent => None,
        };
        if let Some(found) = found.as_ref().filter(|_| met_spec && options.has(Options::POP)) {
            self.pop(found)?;
        }
        Ok(found)
    }

    /// One search for the path of `key` in `namespace`, and then any callback.
    fn search(
        &mut self,
        key: &Retained,
        namespace: Namespace,
        options: Options,
    ) -> Result<Option<Retained>> {
        if self.set.state(self.access).is_empty() {
            return Ok(None);
        }
        let address = key.callback_address(self.access);
        let original = key.shared_name(self.access).clone();
        let shown = address.map(|_| original.in_namespace(namespace)).transpose()?;
        let found = self.find(key, namespace, Options(options.0 & Options::POP.0))?;
        let (Some(address), Some(shown)) = (address, shown) else { return Ok(found) };

        key.set_name(shown.clone(), self.access);
        let answer = (self.callback)(address, self.set, key, found, options, self.access);
        let restored = match key.shared_name(self.access) {
            name if name.is(&shown) => original,
            renamed => renamed.in_namespace(original.get().namespace).unwrap_or(original),
        };
        key.set_name(restored, self.access);
        Ok(answer)
    }

    /// The search alone.
    fn find(
        &mut self,
        key: &Key,
        namespace: Namespace,
        options: Options,
    ) -> Result<Option<Retained>> {
        let options = options.with(self.engine).with(Options::NO_CASCADING);
        self.set.lookup(PathIn(key, namespace), options, retain, self.access)
    }

    /// Goes on with a duplicate of the `spec` that was found for `key`, which gets the callback function
    /// of `key` in place of its own value.
    fn through(&mut self, spec: Retained, key: &Key, options: Options) -> Result<Option<Retained>> {
        let copy = spec.duplicate(self.access)?;
        drop(spec);
        // A string of a pointer's size must not turn into a function by becoming binary.
        let is_function = key.value(self.access).len() == size_of::<usize>()
            && key.peek_meta(&meta::BINARY, self.access).is_some();
        match key.share_value().filter(|_| is_function) {
            Some(function) => copy.set_binary(function, self.access)?,
            None => copy.set_value(None, self.access),
        }
        self.specified(&retain(&copy), Origin::Members, options)
    }

    fn specified(
        &mut self,
        spec: &Retained,
        origin: Origin,
        options: Options,
    ) -> Result<Option<Retained>> {
        self.search_key = spec.as_ptr();
        let default = match resolve::specified(self, spec, origin, options)? {
            Resolution::Found(found) => return Ok(Some(found)),
            Resolution::Default => spec.get_meta(&resolve::DEFAULT, self.access),
            Resolution::Absent => None,
        };
        self.default = default.map(|entry| default_key(spec, entry, self.access)).transpose()?;
        Ok(None)
    }

    /// Takes this very Key out of the set, if it is there.
    fn pop(&mut self, key: &Key) -> Result<()> {
        let position =
            self.set.state(self.access).keys().and_then(|keys| keys.position_by_name(key));
        position.map_or(Ok(()), |at| self.set.pop_found(Location::Position(at), self.access))
    }

    fn is_search_key(&self, key: &Retained) -> bool {
        core::ptr::eq(key.as_ptr(), self.search_key)
    }
}

impl Members for Lookup<'_> {
    type Member = Retained;
    type Error = Error;

    fn cascade(&self, name: Name, options: Options) -> Result<Step<Retained>> {
        let set = self.set.state(self.access);
        let Some(finder) = set.finder(self.engine.force()) else { return Ok(Step::Absent) };
        let step = finder.cascade(&name.hashed(), options);
        if let Step::Absent = step {
            set.note_miss(options.cascades(name.namespace));
        }
        Ok(step.map(|(location, key)| {
            finder.keys().position(location).inspect(|&position| set.go_to(position));
            retain(key)
        }))
    }

    fn find_path(
        &mut self,
        spec: &Retained,
        namespaces: Namespaces,
        options: Options,
    ) -> Result<Option<Retained>> {
        for namespace in namespaces {
            let found = match self.is_search_key(spec) {
                true => self.search(spec, namespace, options)?,
                false => self.find(spec, namespace, Options::NONE)?,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn name<'a>(&'a self, member: &'a Retained) -> Name<'a> {
        Key::name(member, self.access)
    }

    fn meta<'a>(&'a self, member: &'a Retained, name: HashedName) -> Result<Option<&'a [u8]>> {
        let entry = match self.is_search_key(member) {
            true => member.get_meta(&name, self.access),
            false => member.peek_meta(&name, self.access),
        };
        Ok(entry.map(|entry| entry.string(self.access).to_bytes()))
    }
}
