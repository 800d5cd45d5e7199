//! The complete lookup: options, callbacks and the cascade through the namespaces.

use super::spec::{Chain, Origin};
use super::{KeySet, Options, Outcome};
use crate::model::Result;
use crate::model::key::{Header, Held, Key, Locks, Meta};
use crate::model::name::{Name, Namespace, Namespaces};
use crate::model::resolve::Links;

/// Calls the function at `address` with the set, the search Key, what was found and the options,
/// and returns its answer. The C layer supplies this, since only it can call an address.
pub type Callback =
    fn(address: usize, &mut KeySet, &Key, Option<Answer>, Options) -> Option<Answer>;

/// A Key that a lookup has found. It is held while the lookup goes on, since a callback may take it
/// out of the set, and is let go without being freed: it may be the callback's own.
pub struct Answer(Option<Held>);

impl Answer {
    /// An answer that keeps `key` alive.
    pub fn new(key: Held) -> Self {
        Answer(Some(key))
    }

    /// The Key.
    pub fn key(&self) -> &Key {
        self.0.as_ref().expect("there until the drop")
    }

    /// The pointer for C, which gets no reference with it.
    pub fn into_ptr(self) -> *mut Header {
        self.key().as_ptr()
    }
}

impl Drop for Answer {
    fn drop(&mut self) {
        self.0.take().map(Held::into_ptr);
    }
}

/// One call of `ksLookup`, with all the searches that it leads to.
pub(super) struct Lookup<'a> {
    pub set: &'a mut KeySet,
    callback: Callback,
    /// The flags that choose an engine, which hold for every search.
    engine: Options,
    pub links: Links,
}

const ENGINES: Options = Options::OPMPHM.with(Options::BINARY_SEARCH);

impl KeySet {
    /// Answers a lookup that needs no Key: one with no callback, that meets no specification and
    /// creates nothing. A Key that `KDB_O_POP` removes is the caller's.
    #[inline(always)]
    pub fn lookup_name(&mut self, name: &Name, options: Options) -> Result<Outcome<*mut Header>> {
        if options.has(Options::SPEC.with(Options::CREATE)) {
            return Ok(Outcome::Undecided);
        }
        Ok(match self.locate(name, options) {
            Outcome::Found((spot, _)) if options.has(Options::POP) => match self.pop_found(spot)? {
                Some(key) => Outcome::Found(key.into_ptr()),
                None => Outcome::Absent,
            },
            Outcome::Found((spot, key)) => {
                let key = key.as_ptr();
                self.go_to_found(spot);
                Outcome::Found(key)
            }
            Outcome::Absent => Outcome::Absent,
            Outcome::Undecided => Outcome::Undecided,
        })
    }

    /// Answers any lookup. Deleting the search Key is left to the caller.
    pub fn lookup(
        &mut self,
        key: &mut Key,
        options: Options,
        callback: Callback,
    ) -> Result<Option<Answer>> {
        let (cursor, unplaced) = (self.lazy_cursor(), self.unplaced);
        let engine = Options(options.0 & ENGINES.0);
        let mut lookup = Lookup { set: self, callback, engine, links: Links::default() };
        let passed_on = options.without(ENGINES.with(Options::DELETE).with(Options::CREATE));
        let answer = match lookup.start(key, passed_on, None) {
            Ok(None) if options.has(Options::CREATE) => {
                key.duplicate().and_then(|copy| lookup.add(copy))
            }
            other => other,
        };
        answer.inspect_err(|_| {
            self.unplaced = unplaced;
            self.move_cursor(cursor);
        })
    }
}

impl Lookup<'_> {
    /// Appends a new Key, which is the answer.
    pub fn add(&mut self, key: Held) -> Result<Option<Answer>> {
        self.set.append_key(&key)?;
        Ok(Some(Answer::new(key)))
    }

    /// Chooses among the three kinds of lookup.
    pub fn start(
        &mut self,
        key: &mut Key,
        options: Options,
        chain: Option<&Chain>,
    ) -> Result<Option<Answer>> {
        let namespace = key.name().namespace;
        if !options.has(Options::SPEC) && !options.cascades(namespace) {
            return self.exact(key, options);
        }
        let mut bare =
            key.is_locked(Locks::NAME).then(|| Held::new(key.name(), None)).transpose()?;
        let key = bare.as_deref_mut().unwrap_or(key);
        let answer = if options.has(Options::SPEC) {
            self.specified(key, options.without(Options::POP), Origin::Caller)
        } else {
            self.cascading(key, options, chain)
        };
        key.set_namespace(namespace);
        answer
    }

    /// One search for the name of `key`, and then its callback.
    fn exact(&mut self, key: &Key, options: Options) -> Result<Option<Answer>> {
        if self.set.is_empty() {
            return Ok(None);
        }
        let found = match self.set.locate(&key.name(), self.engine.with(Options::NO_CASCADING)) {
            Outcome::Found((spot, _)) if options.has(Options::POP) => self.set.pop_found(spot)?,
            Outcome::Found((spot, key)) => {
                let key = key.hold();
                self.set.go_to_found(spot);
                Some(key)
            }
            Outcome::Absent | Outcome::Undecided => None,
        };
        let found = found.map(Answer::new);
        Ok(match callback_address(key) {
            Some(address) => (self.callback)(address, self.set, key, found, options),
            None => found,
        })
    }

    /// An exact search for the path of `key` in `namespace`, where it leaves the Key.
    pub fn exact_in(
        &mut self,
        namespace: Namespace,
        key: &mut Key,
        options: Options,
    ) -> Result<Option<Answer>> {
        key.set_namespace(namespace);
        self.exact(key, options)
    }

    /// Looks the path of `key` up through its specification, or else namespace by namespace.
    pub fn cascading(
        &mut self,
        key: &mut Key,
        options: Options,
        chain: Option<&Chain>,
    ) -> Result<Option<Answer>> {
        if !options.has(Options::NO_SPEC) {
            let for_spec = options.with(Options::CALLBACK).without(Options::POP);
            if let Some(found) = self.exact_in(Namespace::Spec, key, for_spec)? {
                let is_spec = found.key().name().namespace == Namespace::Spec;
                let answer =
                    if is_spec { self.through(found, key, options, chain)? } else { Some(found) };
                if let Some(answer) = answer.as_ref().filter(|_| options.has(Options::POP)) {
                    self.pop(answer.key())?;
                }
                return Ok(answer);
            }
        }
        for namespace in Namespaces::LAYERS {
            if let Some(found) = self.exact_in(namespace, key, options)? {
                return Ok(Some(found));
            }
        }
        if options.has(Options::NO_DEFAULT) {
            return Ok(None);
        }
        self.exact_in(Namespace::Cascading, key, options.with(Options::NO_CASCADING))
    }

    /// Takes this very Key out of the set, if it is there.
    fn pop(&mut self, key: &Key) -> Result<()> {
        match self.set.keys().and_then(|keys| keys.find(&key.name())).filter(|(_, own)| own.is(key))
        {
            Some((position, _)) => self.set.pop_at(position).map(drop),
            None => Ok(()),
        }
    }
}

const CALLBACK: Name = Meta::literal(b"callback");

impl Key {
    /// Whether only its name matters when it is the search Key: it has no callback, and looking
    /// for one would not move the cursor of its metadata.
    #[inline(always)]
    pub fn is_mere_name(&self) -> bool {
        self.meta().set().is_none_or(|meta| {
            meta.lazy_cursor().is_settled(meta.len())
                && meta.keys().is_none_or(|keys| keys.find(&CALLBACK).is_none())
        })
    }
}

/// The function that `key` asks to have called after each search for it.
fn callback_address(key: &Key) -> Option<usize> {
    key.meta().get(CALLBACK).filter(|_| key.is_binary())?;
    Some(usize::from_ne_bytes(key.value().try_into().ok()?)).filter(|&address| address != 0)
}
