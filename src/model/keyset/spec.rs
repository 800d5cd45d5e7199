//! Lookups through a specification: its overrides, namespaces, fallbacks and default.

use super::lookup::Lookup;
use super::{Answer, Options};
use crate::model::key::{Builder, Held, Key, Meta, NewValue};
use crate::model::name::{Name, Namespace};
use crate::model::resolve::{MAX_SPEC_DEPTH, with_entry_name};
use crate::model::{Error, Result};

/// The specifications from the set that a lookup is in the middle of, innermost first.
pub(super) struct Chain<'a> {
    pub spec: &'a Key,
    pub outer: Option<&'a Chain<'a>>,
}

/// Whether `spec` is on `chain` already. Fails if the chain may grow no longer.
fn leads_back(chain: Option<&Chain>, spec: &Key) -> Result<bool> {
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
    let entry = with_entry_name(list, number, |name| spec.meta().get(name))?;
    Some(entry.string()).filter(|string| !string.is_empty())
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

    /// Looks up each name of a list in turn. An invalid one is a miss.
    fn follow(&mut self, spec: &Key, list: &str, origin: Origin) -> Result<Option<Answer>> {
        let chain = match origin {
            Origin::Caller => None,
            Origin::Set(outer) => Some(Chain { spec, outer }),
        };
        for text in (0..).map_while(|number| entry(spec, list, number)) {
            self.links.count_link(text)?;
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
            self.links.count_namespace(number, word, spec.name())?;
            let Some(namespace) = Namespace::named(word) else { break };
            if let Some(found) = self.exact_in(namespace, spec, Options::NONE)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
