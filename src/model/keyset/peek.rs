//! A lookup that writes nothing: it moves no cursor, holds no Key and creates no default.
//!
//! `spec.rs` cannot serve here, since it works on duplicates of Keys for the sake of callbacks.

use super::spec::{Chain, entry_from, leads_back};
use super::{Keys, MAX_SPEC_LINKS, Options};
use crate::model::key::Key;
use crate::model::name::{Name, Namespace};
use crate::model::{Error, Result};
use crate::search::Index;

impl Keys {
    /// The Key that a lookup of `text` without options gives, unless that would have to be created.
    /// Fails only if memory is short.
    #[inline(never)]
    pub(super) fn peek(&self, index: Option<&Index>, text: &[u8]) -> Result<Option<&Key>> {
        let mut peek = Peek { keys: self, index, links: 0 };
        let mut scratch = Vec::new();
        match Name::parse(text, &mut scratch).and_then(|name| peek.find(&name, None)) {
            Err(error) if error != Error::OutOfMemory => Ok(None),
            answer => answer,
        }
    }
}

struct Peek<'a, 'i> {
    keys: &'a Keys,
    index: Option<&'i Index>,
    /// How many links of specifications have been followed.
    links: usize,
}

/// The metadata of `key` called `name`.
fn meta<'a>(key: &'a Key, name: Name) -> Option<&'a Key> {
    Some(key.meta().set()?.keys().filter(|keys| !keys.is_empty())?.find(&name)?.1)
}

fn entries<'a>(spec: &'a Key, list: &str) -> impl Iterator<Item = &'a [u8]> {
    (0..).map_while(move |number| entry_from(|name| meta(spec, name), list, number))
}

impl<'a> Peek<'a, '_> {
    fn exact(&self, name: &Name) -> Option<&'a Key> {
        Some(self.keys.probe(self.index, name)?.1)
    }

    fn cascade(&self, name: &Name, options: Options) -> Option<&'a Key> {
        Some(self.keys.cascade(self.index, name, options)?.1)
    }

    /// Looks up a name that the caller gave, or one that a link of `chain` did.
    fn find(&mut self, name: &Name, chain: Option<&Chain>) -> Result<Option<&'a Key>> {
        if name.namespace != Namespace::Cascading {
            return Ok(self.exact(name));
        }
        match self.cascade(name, chain.map_or(Options::NONE, |_| Options::NO_DEFAULT)) {
            Some(spec) if spec.name().namespace == Namespace::Spec => self.through(spec, chain),
            found => Ok(found),
        }
    }

    fn through(&mut self, spec: &Key, outer: Option<&Chain>) -> Result<Option<&'a Key>> {
        if leads_back(outer, spec)? {
            return Ok(None);
        }
        let chain = Chain { spec, outer };
        let mut found = self.follow(&chain, "override")?.or_else(|| self.try_namespaces(spec));
        if found.is_none() {
            found = self.follow(&chain, "fallback")?;
        }
        if found.is_none() && outer.is_none() {
            found = self.exact(&spec.name().in_namespace(Namespace::Default));
        }
        Ok(found)
    }

    fn follow(&mut self, chain: &Chain, list: &str) -> Result<Option<&'a Key>> {
        let own = chain.spec.name().in_namespace(Namespace::Cascading);
        for text in entries(chain.spec, list) {
            self.links += 1;
            if self.links > MAX_SPEC_LINKS {
                return Err(Error::TooLarge);
            }
            let found = match Name::parse(text, &mut Vec::new()) {
                Err(Error::Invalid) => None,
                Ok(target) if target.equals(own) => break,
                target => self.find(&target?, Some(chain))?,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn try_namespaces(&self, spec: &Key) -> Option<&'a Key> {
        if meta(spec, const { Name::literal(Namespace::Meta, b"namespace/#0") }).is_none() {
            return self.cascade(&spec.name(), Options::NO_SPEC.with(Options::NO_DEFAULT));
        }
        entries(spec, "namespace")
            .map_while(Namespace::named)
            .find_map(|namespace| self.exact(&spec.name().in_namespace(namespace)))
    }
}
