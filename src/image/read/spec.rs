//! The complete lookup: the cascade through the namespaces, and the overrides, namespaces,
//! fallbacks and default of a specification. It answers as a KeySet does, without making Keys.

use super::Image;
use super::scratch::Scratch;
use crate::image::format::{Record, hash};
use crate::image::{Error, Result};
use crate::model::keyset::{MAX_SPEC_DEPTH, MAX_SPEC_LINKS};
use crate::model::name::{Name, Namespace, Namespaces};
use std::io::Write;

type Answer<'a> = Result<Option<Record<'a>>>;

/// The specifications that a lookup is in the middle of, innermost first.
pub struct Chain<'a> {
    spec: Record<'a>,
    outer: Option<&'a Chain<'a>>,
}

/// One lookup, with all the searches that it leads to.
pub struct Lookup<'i, 'a> {
    image: &'i Image<'a>,
    /// How many entries of specifications' lists have been read.
    links: usize,
}

/// The first of `answers` that is a record or an error.
fn first<'a>(mut answers: impl Iterator<Item = Answer<'a>>) -> Answer<'a> {
    answers.find_map(Result::transpose).transpose()
}

impl<'i, 'a> Lookup<'i, 'a> {
    pub fn new(image: &'i Image<'a>) -> Self {
        Lookup { image, links: 0 }
    }

    /// Looks `name` up. Only the caller's own name, which has no `chain`, may end in a default.
    pub fn find(&mut self, name: Name, chain: Option<&Chain>) -> Answer<'a> {
        let (image, path_hash) = (self.image, hash::of_path(name, self.image.header.seed));
        let exact = |namespace| image.exact(name.in_namespace(namespace), path_hash);
        if name.namespace != Namespace::Cascading {
            return exact(name.namespace);
        }
        let Some(spec) = exact(Namespace::Spec)? else {
            let itself = chain.is_none().then_some(Namespace::Cascading);
            return first(Namespaces::LAYERS.chain(itself).map(exact));
        };

        let mut open = core::iter::successors(chain, |link| link.outer);
        if open.clone().count() >= MAX_SPEC_DEPTH {
            return Err(Error::TooLarge);
        }
        if open.any(|link| core::ptr::eq(link.spec.name(), spec.name())) {
            return Ok(None);
        }
        let inner = Chain { spec, outer: chain };
        if let Some(found) = self.follow("override", name, &inner)? {
            return Ok(Some(found));
        }
        if let Some(found) = self.try_namespaces(&spec, exact)? {
            return Ok(Some(found));
        }
        let fallback = self.follow("fallback", name, &inner)?;
        if fallback.is_some() || chain.is_some() {
            return Ok(fallback);
        }
        if let Some(found) = exact(Namespace::Default)? {
            return Ok(Some(found));
        }
        Ok(spec.meta().get(b"default")?.map(|default| default.named_as(&spec)))
    }

    /// Looks up each name of a list in turn, up to the specification's `own`. An invalid one is a
    /// miss.
    fn follow(&mut self, list: &str, own: Name, chain: &Chain) -> Answer<'a> {
        let mut scratch = Scratch::new();
        for number in 0.. {
            let Some(text) = self.entry(&chain.spec, list, number)? else { break };
            let target = match scratch.parse(text) {
                Err(Error::InvalidName) => continue,
                target => target?,
            };
            if target.equals(own) {
                break;
            }
            if let Some(found) = self.find(target, Some(chain))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Searches the namespaces that `spec` lists, or the usual ones if it lists none.
    fn try_namespaces(
        &mut self,
        spec: &Record,
        exact: impl Fn(Namespace) -> Answer<'a>,
    ) -> Answer<'a> {
        if spec.meta().get(b"namespace/#0")?.is_none() {
            return first(Namespaces::LAYERS.map(exact));
        }
        let listed = (0..).map_while(|number| {
            self.entry(spec, "namespace", number).map(|word| Namespace::named(word?)).transpose()
        });
        first(listed.map(|namespace| exact(namespace?)))
    }

    /// The string of the entry `list/#number` of `spec`, unless it is missing or empty.
    fn entry<'s>(
        &mut self,
        spec: &Record<'s>,
        list: &str,
        number: usize,
    ) -> Result<Option<&'s [u8]>> {
        let mut name = std::io::Cursor::new([0; 32]);
        write!(name, "{list}/#{number}")?;
        let entry = spec.meta().get(&name.get_ref()[..name.position() as usize])?;
        let string = entry.and_then(|entry| entry.value().bytes().split(|&byte| byte == 0).next());
        let string = string.filter(|string| !string.is_empty());
        self.links += usize::from(string.is_some());
        if self.links > MAX_SPEC_LINKS { Err(Error::TooLarge) } else { Ok(string) }
    }
}
