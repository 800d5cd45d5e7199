//! A lookup in three steps: the name is read, `resolve` says which names to try, and the storage finds
//! each. Those steps write nothing. Telling the search comes before them, and moving the cursor,
//! popping and creating come after.

use super::storage::{Hit, Location};
use super::{Cursor, KeySet, Keys, SetState, Sought};
use crate::base::scan;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey, string_bytes};
use crate::model::name::{HashedName, Name, Namespace, Namespaces};
use crate::model::options::Options;
use crate::model::resolve::{self, Answer, Members, Origin, Resolution, Step};
use crate::model::{Error, Result};
use crate::search::Method;
use core::cell::Cell;

/// What the three steps have come to. It borrows nothing, so the set may change.
enum Outcome<T> {
    Found(Location, T),
    /// To a Key that is yet to be added, after a search had ended there.
    Default(OwnedKey, Location),
    /// To nothing, after a search had ended there.
    Unresolved(Location),
    /// To nothing, in this many searches.
    Absent(usize),
}

impl KeySet {
    /// A lookup with no callback and no `KDB_O_SPEC`. It returns what `hand_over` makes of the Key. One
    /// that is popped is then the caller's to free.
    #[inline(always)]
    pub fn lookup<T>(
        &self,
        sought: &impl Sought,
        options: Options,
        hand_over: impl Fn(&OwnedKey) -> T,
        access: &mut Access,
    ) -> Result<Option<T>> {
        if !self.state_mut(access).begin_lookup(options.force()) {
            return self.conclude(Outcome::Absent(0), sought, options, hand_over, access);
        }
        let (set, mut scratch) = (self.state(access), Vec::new());
        let (keys, method) = (set.keys().ok_or(Error::Invalid)?, set.method(options.force()));
        let name = match sought.name(&mut scratch, access) {
            Ok(name) => name,
            Err(error) => {
                self.state_mut(access).cancel_lookup(options.force());
                return Err(error);
            }
        };
        let outcome = match keys.cascade(method, &name, options) {
            Step::Found((location, key)) if !options.has(Options::POP) => {
                let found = hand_over(key);
                self.state_mut(access).end_lookup(location);
                return Ok(Some(found));
            }
            Step::Found((location, key)) => Outcome::Found(location, hand_over(key)),
            Step::Specified(spec) => through(keys, method, spec, options, &hand_over, access)?,
            Step::Absent => {
                Outcome::Absent(resolve::first_namespaces(name.name.namespace, options).count())
            }
        };
        self.conclude(outcome, sought, options, hand_over, access)
    }

    /// What a lookup writes.
    #[inline(never)]
    fn conclude<T>(
        &self,
        outcome: Outcome<T>,
        sought: &impl Sought,
        options: Options,
        hand_over: impl Fn(&OwnedKey) -> T,
        access: &mut Access,
    ) -> Result<Option<T>> {
        let new = match outcome {
            Outcome::Found(location, found) if !options.has(Options::POP) => {
                self.state_mut(access).go_to_found(location);
                return Ok(Some(found));
            }
            Outcome::Found(location, found) => {
                self.alter(access, |set| set.pop_found(location))?.map(OwnedKey::into_ptr);
                return Ok(Some(found));
            }
            // A Key that is to be popped at once need not go in.
            Outcome::Default(key, last) if options.has(Options::POP) => {
                self.state_mut(access).go_to_found(last);
                let found = hand_over(&key);
                key.into_ptr();
                return Ok(Some(found));
            }
            Outcome::Default(key, _) => key,
            _ if options.has(Options::CREATE) => sought.to_key(access)?,
            Outcome::Unresolved(last) => {
                self.state_mut(access).go_to_found(last);
                return Ok(None);
            }
            Outcome::Absent(0) => return Ok(None),
            Outcome::Absent(searches) => {
                self.state(access).note_misses(searches);
                return Ok(None);
            }
        };
        self.alter(access, |set| set.append_key(new.clone()))?;
        Ok(Some(hand_over(&new)))
    }
}

impl SetState {
    /// Removes a Key that has just been found, and rewinds.
    fn pop_found(&mut self, location: Location) -> Result<Option<OwnedKey>> {
        match self.keys().and_then(|keys| keys.position(location)) {
            Some(position) => self.pop_at(position),
            None => Ok(None),
        }
    }

    /// An exact lookup that uses no index and so needs no `&mut`, for metadata.
    #[inline(always)]
    pub fn visit(&self, name: &HashedName) -> Option<&OwnedKey> {
        let found = self.keys().filter(|keys| !keys.is_empty())?.find_by_order(name);
        match found {
            Some((position, _)) => self.move_cursor(Cursor::on(position)),
            None => self.note_misses(1),
        }
        found.map(|(_, key)| key)
    }
}

impl Keys {
    /// Steps two and three, as far as any specification.
    #[inline(always)]
    pub(super) fn cascade(
        &self,
        method: Method,
        name: &HashedName,
        options: Options,
    ) -> Step<Hit<'_>> {
        let Ok(step) = resolve::cascade(
            name.name.namespace,
            options,
            #[inline(always)]
            |namespaces| Ok::<_, core::convert::Infallible>(self.find(method, name, namespaces)),
        );
        step
    }

    /// All three steps, for a lookup of `text` that has no options and writes nothing. There is no answer
    /// if it would have to be created, or if `text` has a NUL. Fails only if memory is short.
    #[inline(never)]
    pub(super) fn peek<'a>(
        &'a self,
        method: Method<'a>,
        text: &[u8],
        access: &'a Access,
    ) -> Result<Option<&'a OwnedKey>> {
        if scan::has_nul(text) {
            return Ok(None);
        }
        let resolve = |name: Name| match self.cascade(method, &name.hashed(), Options::NONE) {
            Step::Found(hit) => Ok(Resolution::Found(hit)),
            Step::Specified(spec) => {
                Reader::new(self, method, spec.0, access).read(spec, Options::NONE)
            }
            Step::Absent => Ok(Resolution::Absent),
        };
        match Name::parse(text, &mut Vec::new()).and_then(resolve) {
            Ok(Resolution::Found((_, key))) => Ok(Some(key)),
            Err(Error::OutOfMemory) => Err(Error::OutOfMemory),
            _ => Ok(None),
        }
    }
}

/// Goes on through the specification that a lookup has met.
#[inline(never)]
fn through<T>(
    keys: &Keys,
    method: Method,
    spec: Hit,
    options: Options,
    hand_over: impl Fn(&OwnedKey) -> T,
    access: &Access,
) -> Result<Outcome<T>> {
    let mut reader = Reader::new(keys, method, spec.0, access);
    let default = match reader.read(spec, options)? {
        Resolution::Found((location, key)) => return Ok(Outcome::Found(location, hand_over(key))),
        Resolution::Default => spec.1.peek_meta(&resolve::DEFAULT, access),
        Resolution::Absent => None,
    };
    Ok(match default {
        Some(default) => {
            Outcome::Default(default_key(spec.1, default, access)?, reader.last_hit.get())
        }
        None => Outcome::Unresolved(reader.last_hit.get()),
    })
}

/// The Key that the entry `default` of `spec` stands for.
pub(super) fn default_key(spec: &Key, default: &Key, access: &Access) -> Result<OwnedKey> {
    let name = spec.hashed_name(access).in_namespace(Namespace::Default);
    OwnedKey::new(name, Some(string_bytes(default.string(access).to_bytes_with_nul())))
}

/// The Keys of a set, as the resolver reads them.
struct Reader<'a> {
    keys: &'a Keys,
    method: Method<'a>,
    access: &'a Access,
    /// The latest specification that a search has found, where the cursor is left if nothing else is.
    last_hit: Cell<Location>,
}

impl<'a> Reader<'a> {
    fn new(keys: &'a Keys, method: Method<'a>, spec: Location, access: &'a Access) -> Self {
        Reader { keys, method, access, last_hit: Cell::new(spec) }
    }

    fn read(&mut self, spec: Hit<'a>, options: Options) -> Result<Resolution<Hit<'a>>> {
        resolve::specified(self, &spec, Origin::Members, options)
    }
}

impl<'a> Members for Reader<'a> {
    type Member = Hit<'a>;
    type Error = Error;

    fn cascade(&self, name: Name, options: Options) -> Result<Step<Hit<'a>>> {
        let step = self.keys.cascade(self.method, &name.hashed(), options);
        if let Step::Specified((location, _)) = step {
            self.last_hit.set(location);
        }
        Ok(step)
    }

    fn find_path(&mut self, spec: &Hit, namespaces: Namespaces, _: Options) -> Answer<Self> {
        let found = self.keys.find(self.method, &spec.1.hashed_name(self.access), namespaces);
        Ok(found.map(|(_, hit)| hit))
    }

    fn name<'b>(&'b self, member: &'b Hit) -> Name<'b> {
        Key::name(member.1, self.access)
    }

    #[inline(always)]
    fn meta<'b>(&'b self, member: &'b Hit, name: HashedName) -> Result<Option<&'b [u8]>> {
        let entry = member.1.peek_meta(&name, self.access);
        Ok(entry.map(|entry| entry.string(self.access).to_bytes()))
    }
}
