//! A lookup. The name is hashed (`sought`), and one probe mostly finds it or shows it absent (`finder`). Else
//! it is made canonical, and `resolve` follows any specification. Those steps write nothing. Telling the
//! search comes before them, and moving the cursor, popping and creating come after.

use super::finder::{Finder, Verdict};
use super::storage::{Hit, Location};
use super::{Cursor, KeySet, SetState, Sought};
use crate::base::scan;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey, string_bytes};
use crate::model::name::{HashedName, Name, Namespace, Namespaces};
use crate::model::options::Options;
use crate::model::resolve::{self, Members, Origin, Resolution, Step};
use crate::model::{Error, Result};
use core::cell::Cell;

/// What the search has come to. It borrows nothing, so the set may change.
enum Outcome<T> {
    Found(Location, T),
    /// To nothing, and whether the name has cascaded.
    Absent(bool),
    /// To no member after the last specification that it met, and perhaps to the Key of a default.
    Unresolved(Location, Option<OwnedKey>),
}

impl KeySet {
    /// A lookup with no callback and no `KDB_O_SPEC`. It returns what `hand_over` makes of the Key. One that is
    /// popped is then the caller's to free.
    #[inline(always)]
    pub fn lookup<T>(
        &self,
        sought: impl Sought,
        options: Options,
        hand_over: impl Fn(&OwnedKey) -> T + Copy,
        access: &mut Access,
    ) -> Result<Option<T>> {
        if !self.state_mut(access).begin_lookup(options.force()) {
            return self.supply(None, sought, options, hand_over, access).map(|(key, _)| key);
        }
        let finder = self.state(access).finder(options.force()).ok_or(Error::Invalid)?;
        let name = sought.spelling(None, access).map(|name| name.under(options));
        let verdict = if let Some(name) = name { finder.probe(name, access) } else { None };
        let outcome = match verdict {
            Some(Some((location, key))) => Outcome::Found(location, hand_over(key)),
            Some(None) => Outcome::Absent(name.is_some_and(|name| name.cascades)),
            None => self.resolve(sought, options, hand_over, access)?,
        };
        let (last_spec, default) = match outcome {
            Outcome::Found(location, key) => {
                match options.has(Options::POP) {
                    true => self.pop_found(location, access)?,
                    false => self.state_mut(access).go_to_found(location),
                }
                return Ok(Some(key));
            }
            Outcome::Absent(cascades) if !options.has(Options::CREATE) => {
                self.state(access).note_miss(cascades);
                return Ok(None);
            }
            Outcome::Absent(_) => (None, None),
            Outcome::Unresolved(last_spec, default) => (Some(last_spec), default),
        };
        let cursor = self.state(access).cursor();
        last_spec.into_iter().for_each(|spec| self.state_mut(access).go_to_found(spec));
        let answer = self.supply(default, sought, options, hand_over, access);
        answer.map(|(key, _replaced)| key).inspect_err(|_| self.state(access).move_cursor(cursor))
    }

    /// The search for what one probe has left open.
    #[cold]
    #[inline(never)]
    fn resolve<T>(
        &self,
        sought: impl Sought,
        options: Options,
        hand_over: impl Fn(&OwnedKey) -> T,
        access: &mut Access,
    ) -> Result<Outcome<T>> {
        let finder = self.state(access).finder(options.force()).ok_or(Error::Invalid)?;
        let mut scratch = Vec::new();
        let name = match sought.name(&mut scratch, access) {
            Ok(name) => name,
            Err(error) => {
                self.state_mut(access).cancel_lookup(options.force());
                return Err(error);
            }
        };
        let spec = match finder.cascade(&name, options) {
            Step::Found((location, key)) => return Ok(Outcome::Found(location, hand_over(key))),
            Step::Absent => {
                return Ok(Outcome::Absent(options.cascades(name.name.namespace)));
            }
            Step::Specified(spec) => spec,
        };
        let mut reader = Reader::new(finder, spec, access);
        let default = match resolve::specified(&mut reader, &spec, Origin::Members, options)? {
            Resolution::Found((location, key)) => {
                return Ok(Outcome::Found(location, hand_over(key)));
            }
            Resolution::Default => spec.1.peek_meta(&resolve::DEFAULT, access),
            Resolution::Absent => None,
        };
        let default = default.map(|entry| default_key(spec.1, entry, access)).transpose()?;
        Ok(Outcome::Unresolved(reader.last_spec.get(), default))
    }

    /// Answers a lookup that has found no member: with the `default` of a specification, or with a Key that
    /// `KDB_O_CREATE` asks for. Either joins the set, but for a default that is to be popped at once. Also
    /// returns any member that it has replaced.
    #[cold]
    pub(super) fn supply<T>(
        &self,
        default: Option<OwnedKey>,
        sought: impl Sought,
        options: Options,
        hand_over: impl Fn(&OwnedKey) -> T,
        access: &mut Access,
    ) -> Result<(Option<T>, Option<OwnedKey>)> {
        let new = match default {
            Some(popped) if options.has(Options::POP) => {
                let key = hand_over(&popped);
                popped.disown();
                return Ok((Some(key), None));
            }
            Some(default) => default,
            None if options.has(Options::CREATE) => sought.to_key(access)?,
            None => return Ok((None, None)),
        };
        let replaced = self.alter(access, |set| set.append_key(new.clone()))?;
        Ok((Some(hand_over(&new)), replaced))
    }

    /// Takes a Key that has just been found out of the set without freeing it, and rewinds.
    #[inline(never)]
    pub(super) fn pop_found(&self, location: Location, access: &mut Access) -> Result<()> {
        if let Some(position) = self.state(access).keys().and_then(|keys| keys.position(location)) {
            self.alter(access, |set| set.pop_at(position))?.map(OwnedKey::disown);
        }
        Ok(())
    }
}

impl SetState {
    /// An exact lookup that uses no index and so needs no `&mut`, for metadata.
    #[inline(always)]
    pub fn visit(&self, name: &HashedName) -> Option<&OwnedKey> {
        let found = self.keys()?.find_by_order(name);
        match found {
            Some((position, _)) => self.move_cursor(Cursor::on(position)),
            None => self.note_miss(false),
        }
        found.map(|(_, key)| key)
    }
}

impl<'a> Finder<'a> {
    /// Ends a lookup of `text` that has no options and writes nothing, given the `verdict` of its probe. There is
    /// no answer if it would have to be created, or if `text` has a NUL. Fails only if memory is short.
    #[inline(always)]
    pub(super) fn peek(
        self,
        verdict: Verdict<'a>,
        text: &[u8],
        access: &'a Access,
    ) -> Result<Option<&'a OwnedKey>> {
        let found = match verdict {
            Some(found) => found,
            None => self.resolve_text(text, access)?,
        };
        Ok(found.map(|(_, key)| key))
    }

    #[cold]
    fn resolve_text(self, text: &[u8], access: &'a Access) -> Result<Option<Hit<'a>>> {
        if scan::has_nul(text) {
            return Ok(None);
        }
        let resolve = |name: Name| match self.cascade(&name.hashed(), Options::NONE) {
            Step::Found(hit) => Ok(Resolution::Found(hit)),
            Step::Specified(spec) => {
                let mut reader = Reader::new(self, spec, access);
                resolve::specified(&mut reader, &spec, Origin::Members, Options::NONE)
            }
            Step::Absent => Ok(Resolution::Absent),
        };
        match Name::parse(text, &mut Vec::new()).and_then(resolve) {
            Ok(Resolution::Found(hit)) => Ok(Some(hit)),
            Err(Error::OutOfMemory) => Err(Error::OutOfMemory),
            _ => Ok(None),
        }
    }
}

/// The Key that the entry `default` of `spec` stands for.
pub(super) fn default_key(spec: &Key, default: &Key, access: &Access) -> Result<OwnedKey> {
    let name = spec.hashed_name(access).in_namespace(Namespace::Default);
    OwnedKey::new(name, Some(string_bytes(default.string(access).to_bytes_with_nul())))
}

/// The Keys of a set, as the resolver reads them.
struct Reader<'a> {
    finder: Finder<'a>,
    access: &'a Access,
    /// The latest specification that a search has found, where the cursor is left if nothing else is.
    last_spec: Cell<Location>,
}

impl<'a> Reader<'a> {
    fn new(finder: Finder<'a>, spec: Hit, access: &'a Access) -> Self {
        Reader { finder, access, last_spec: Cell::new(spec.0) }
    }
}

impl<'a> Members for Reader<'a> {
    type Member = Hit<'a>;
    type Error = Error;

    fn cascade(&self, name: Name, options: Options) -> Result<Step<Hit<'a>>> {
        let step = self.finder.cascade(&name.hashed(), options);
        if let Step::Specified((location, _)) = step {
            self.last_spec.set(location);
        }
        Ok(step)
    }

    fn find_path(
        &mut self,
        spec: &Hit,
        namespaces: Namespaces,
        _: Options,
    ) -> resolve::Answer<Self> {
        let found = self.finder.find_in(namespaces, &spec.1.hashed_name(self.access));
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
