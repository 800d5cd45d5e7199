//! Lookups through a specification: its overrides, namespaces, fallbacks and default.

use super::lookup::Lookup;
use super::{Answer, Options};
use crate::model::key::{Builder, Held, Key, Meta, NewValue};
use crate::model::name::{Name, Namespace};
use crate::model::{Error, Result};
use std::io::Write;

/// How many specifications may lie on one chain of links.
pub const MAX_SPEC_DEPTH: usize = 64;

/// How many links one lookup may follow in all. Without this bound, specifications that link to
/// each other twice would take exponential time.
pub const MAX_SPEC_LINKS: usize = 100_000;

/// An entry of a list counts as one more link for each so many bytes.
const BYTES_PER_LINK: usize = 4096;

/// The specifications from the set that a lookup is in the middle of, innermost first.
pub(super) struct Chain<'a> {
    pub spec: &'a Key,
    pub outer: Option<&'a Chain<'a>>,
}

/// Whether `spec` is on `chain` already. Fails if the chain may grow no longer.
pub(super) fn leads_back(chain: Option<&Chain>, spec: &Key) -> Result<bool> {
    let mut open = core::iter::successors(chain, |link| link.outer);
    if open.clone().count() >= MAX_SPEC_DEPTH {
        return Err(Error::TooLarge);
    }
    Ok(open.any(|link| link.spec.name().in_namespace(Namespace::Spec).equals(spec.name())))
}

/// Where a specification is from. Only one from the set can be reached a second time.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Caller,
    /// It was reached through this chain.
    Set(Option<&'a Chain<'a>>),
}

/// The entry `list/#number` of `spec`, unless it is missing or empty.
fn entry<'a>(spec: &'a Key, list: &str, number: usize) -> Option<&'a [u8]> {
    entry_from(|name| spec.meta().get(name), list, number)
}

/// As [`entry`], where `meta` finds the specification's metadata.
pub(super) fn entry_from<'a>(
    meta: impl FnOnce(Name) -> Option<&'a Key>,
    list: &str,
    number: usize,
) -> Option<&'a [u8]> {
    const ROOM: usize = 64;
    let mut path = [0; ROOM];
    let mut rest = &mut path[..];
    let padding = number.checked_ilog10().unwrap_or(0) as usize;
    if number == 0 {
        rest.write_all(list.as_bytes()).and_then(|()| rest.write_all(b"/#0")).ok()?;
    } else {
        write!(rest, "{list}/#{:_<padding$}{number}", "").ok()?;
    }
    let len = ROOM - rest.len();
    let name = Name::literal(Namespace::Meta, &path[..len]);
    Some(meta(name)?.string()).filter(|string| !string.is_empty())
}

impl Lookup<'_> {
    /// Goes on with a duplicate of the `spec` that was found for `key`, which gets the callback
    /// function of `key` in place of its own value. A specification that leads back to itself is a
    /// miss.
    pub fn through(
        &mut self,
        spec: Answer,
        key: &Key,
        options: Options,
        chain: Option<&Chain>,
    ) -> Result<Option<Answer>> {
        if leads_back(chain, spec.key())? {
            return Ok(None);
        }
        let mut copy = spec.key().duplicate()?;
        // A string of a pointer's size must not turn into a function by becoming binary.
        if key.value().len() == size_of::<usize>() && key.meta().has(Meta::BINARY) {
            let function = copy.prepare_bytes(key.value())?;
            copy.set_binary(function)?;
        } else {
            copy.set_value(NewValue::UNSET);
        }
        drop(spec);
        self.specified(&mut copy, options, Origin::Set(chain))
    }

    /// The lookup that `spec` describes. It is left in any namespace.
    pub fn specified(
        &mut self,
        spec: &mut Key,
        options: Options,
        origin: Origin,
    ) -> Result<Option<Answer>> {
        if let Some(found) = self.follow(spec, "override", origin)? {
            return Ok(Some(found));
        }
        if let Some(found) = self.try_namespaces(spec)? {
            return Ok(Some(found));
        }
        if let Some(found) = self.follow(spec, "fallback", origin)? {
            return Ok(Some(found));
        }
        if options.has(Options::NO_DEFAULT) {
            return Ok(None);
        }
        if let Some(found) = self.exact_in(Namespace::Default, spec, Options::NONE)? {
            return Ok(Some(found));
        }
        let Some(default) = spec.meta().get(const { Meta::literal(b"default") }) else {
            return Ok(None);
        };
        let mut key = Builder::default();
        key.string(default.string_with_nul())?;
        let key = key.finish(spec.name().in_namespace(Namespace::Default))?;
        // A Key that is to be popped at once need not go in.
        if options.has(Options::POP) { Ok(Some(Answer::new(key))) } else { self.add(key) }
    }

    /// Counts `links` and the reading of `text`. A specification can be reached many times, so all
    /// work that grows with it has to count towards the limit.
    fn count_links(&mut self, links: usize, text: &[u8]) -> Result<()> {
        self.links += links + text.len() / BYTES_PER_LINK;
        if self.links > MAX_SPEC_LINKS { Err(Error::TooLarge) } else { Ok(()) }
    }

    /// Looks up each name of a list in turn. An invalid one is a miss.
    fn follow(&mut self, spec: &Key, list: &str, origin: Origin) -> Result<Option<Answer>> {
        let chain = match origin {
            Origin::Caller => None,
            Origin::Set(outer) => Some(Chain { spec, outer }),
        };
        for text in (0..).map_while(|number| entry(spec, list, number)) {
            self.count_links(1, text)?;
            let mut target = match Name::parse(text, &mut Vec::new()) {
                Err(Error::Invalid) => continue,
                name => Held::new(name?, None)?,
            };
            if target.name().equals(spec.name().in_namespace(Namespace::Cascading)) {
                break;
            }
            if let Some(found) = self.start(&mut target, Options::NO_DEFAULT, chain.as_ref())? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Searches the namespaces that `spec` lists, or the usual ones if it lists none.
    fn try_namespaces(&mut self, spec: &mut Key) -> Result<Option<Answer>> {
        if spec.meta().get(const { Meta::literal(b"namespace/#0") }).is_none() {
            return self.cascading(spec, Options::NO_SPEC.with(Options::NO_DEFAULT), None);
        }
        for number in 0.. {
            let word = entry(spec, "namespace", number).unwrap_or_default();
            self.count_links(usize::from(number >= Namespace::ALL.len()), word)?;
            let Some(namespace) = Namespace::named(word) else { break };
            if let Some(found) = self.exact_in(namespace, spec, Options::NONE)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
