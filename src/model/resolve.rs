//! The complete lookup for those who may write nothing, which are shared sets and images: the
//! cascade, and the overrides, namespaces, fallbacks and default of a specification.
//!
//! `keyset::spec` cannot serve them, since it works on duplicates of Keys for the sake of callbacks.
//! It shares the limits, and gives the same answers.

use super::Error;
use super::name::{Name, Namespace, Namespaces, Scratch};
use std::io::Write;

/// How many specifications may lie on one chain of links.
pub const MAX_SPEC_DEPTH: usize = 64;

/// How many links one lookup may follow in all. Without this bound, specifications that link to
/// each other twice would take exponential time.
pub const MAX_SPEC_LINKS: usize = 100_000;

/// An entry of a list counts as one more link for each so many bytes.
const BYTES_PER_LINK: usize = 4096;

/// The work that one lookup has done. A specification can be reached many times, so all work that
/// grows with it has to count towards the limit.
#[derive(Default)]
pub(super) struct Links(usize);

impl Links {
    /// Counts an override or a fallback.
    pub fn count_link(&mut self, text: &[u8]) -> Result<(), Error> {
        self.count(1, text.len())
    }

    /// Counts the entry `number` of a list of namespaces, and the search for `name` in that one.
    pub fn count_namespace(&mut self, number: usize, word: &[u8], name: Name) -> Result<(), Error> {
        self.count(usize::from(number >= Namespace::ALL.len()), word.len() + name.path.len())
    }

    fn count(&mut self, links: usize, bytes: usize) -> Result<(), Error> {
        self.0 += links + bytes / BYTES_PER_LINK;
        if self.0 > MAX_SPEC_LINKS { Err(Error::TooLarge) } else { Ok(()) }
    }
}

/// Calls `read` with the name of the metadata `list/#number`.
pub(super) fn with_entry_name<T>(list: &str, number: usize, read: impl FnOnce(Name) -> T) -> T {
    const ROOM: usize = 64;
    let mut path = [0; ROOM];
    let mut rest = &mut path[..];
    let padding = number.checked_ilog10().unwrap_or(0) as usize;
    let written = if number == 0 {
        rest.write_all(list.as_bytes()).and_then(|()| rest.write_all(b"/#0"))
    } else {
        write!(rest, "{list}/#{:_<padding$}{number}", "")
    };
    debug_assert!(written.is_ok());
    let len = ROOM - rest.len();
    read(Name::of_plain(Namespace::Meta, &path[..len]))
}

/// A member of `S`, or none, or an error.
pub type Answer<'a, S> = Result<Option<<S as Members<'a>>::Member>, <S as Members<'a>>::Error>;

/// Names with metadata, which last for `'a`.
pub trait Members<'a>: Sized {
    /// A Key or a record.
    type Member: Copy;
    /// Why a search failed.
    type Error: From<Error>;

    /// The member that is called `name`, which is the caller's, a link's or a member's.
    fn exact(&self, name: Name) -> Answer<'a, Self>;

    /// The name of `member`.
    fn name(member: Self::Member) -> Name<'a>;

    /// The metadata `name` of `member`, up to its first NUL.
    fn meta(member: Self::Member, name: Name) -> Result<Option<&'a [u8]>, Self::Error>;

    /// What stands for the metadata `default` of `spec`.
    fn default(spec: Self::Member) -> Answer<'a, Self>;

    /// What a lookup of `name` without options gives.
    fn resolve(&self, name: Name) -> Answer<'a, Self> {
        let mut lookup = Lookup { members: self, links: Links::default() };
        match lookup.start(name)? {
            Step::Found(member) => Ok(Some(member)),
            Step::Absent if name.namespace == Namespace::Cascading => self.exact(name),
            Step::Absent | Step::End => Ok(None),
            Step::Specified(spec) => lookup.through(spec, None),
        }
    }
}

/// Where a name leads before any specification is read.
enum Step<M> {
    Found(M),
    Specified(M),
    Absent,
    /// A list names its own specification, which ends it.
    End,
}

/// The specifications that a lookup is in the middle of, innermost first.
struct Chain<'c> {
    spec: Name<'c>,
    outer: Option<&'c Chain<'c>>,
}

struct Lookup<'s, S> {
    members: &'s S,
    links: Links,
}

impl<'a, S: Members<'a>> Lookup<'_, S> {
    /// The member with the path of `name` in the first of `namespaces` that has one.
    fn first(&self, name: Name, namespaces: Namespaces) -> Answer<'a, S> {
        let mut answers = namespaces.map(|it| self.members.exact(name.in_namespace(it)));
        answers.find_map(Result::transpose).transpose()
    }

    fn start(&self, name: Name) -> Result<Step<S::Member>, S::Error> {
        if name.namespace != Namespace::Cascading {
            return Ok(self.members.exact(name)?.map_or(Step::Absent, Step::Found));
        }
        Ok(match self.first(name, Namespaces::CASCADE)? {
            Some(spec) if S::name(spec).namespace == Namespace::Spec => Step::Specified(spec),
            found => found.map_or(Step::Absent, Step::Found),
        })
    }

    /// An invalid link is a miss. Not inlined, which keeps the scratch space out of the recursion.
    #[inline(never)]
    fn start_link(&self, text: &[u8], spec: Name) -> Result<Step<S::Member>, S::Error> {
        let own = spec.in_namespace(Namespace::Cascading);
        match Scratch::new().parse(text) {
            Err(Error::Invalid) => Ok(Step::Absent),
            Ok(target) if target.compare(own).is_eq() => Ok(Step::End),
            target => self.start(target?),
        }
    }

    /// A specification that leads back to itself is a miss, and only the outermost has a default.
    fn through(&mut self, spec: S::Member, outer: Option<&Chain>) -> Answer<'a, S> {
        let chain = Chain { spec: S::name(spec), outer };
        let mut open = core::iter::successors(outer, |link| link.outer);
        if open.clone().count() >= MAX_SPEC_DEPTH {
            return Err(Error::TooLarge.into());
        }
        if open.any(|link| core::ptr::eq(link.spec.path, chain.spec.path)) {
            return Ok(None);
        }
        if let Some(found) = self.follow(spec, "override", &chain)? {
            return Ok(Some(found));
        }
        if let Some(found) = self.try_namespaces(spec)? {
            return Ok(Some(found));
        }
        let fallback = self.follow(spec, "fallback", &chain)?;
        if fallback.is_some() || outer.is_some() {
            return Ok(fallback);
        }
        let stored = self.members.exact(chain.spec.in_namespace(Namespace::Default))?;
        if stored.is_some() { Ok(stored) } else { S::default(spec) }
    }

    /// Looks up each name of a list in turn.
    fn follow(&mut self, spec: S::Member, list: &str, chain: &Chain) -> Answer<'a, S> {
        for number in 0.. {
            let Some(text @ [_, ..]) = Self::entry(spec, list, number)? else { break };
            self.links.count_link(text)?;
            let found = match self.start_link(text, chain.spec)? {
                Step::Found(member) => Some(member),
                Step::Specified(inner) => self.through(inner, Some(chain))?,
                Step::Absent => None,
                Step::End => break,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Searches the namespaces that `spec` lists, or the usual ones if it lists none.
    fn try_namespaces(&mut self, spec: S::Member) -> Answer<'a, S> {
        let name = S::name(spec);
        for number in 0.. {
            let word = match Self::entry(spec, "namespace", number)? {
                None if number == 0 => return self.first(name, Namespaces::LAYERS),
                word => word.unwrap_or_default(),
            };
            self.links.count_namespace(number, word, name)?;
            let Some(namespace) = Namespace::named(word) else { break };
            if let Some(found) = self.members.exact(name.in_namespace(namespace))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn entry(spec: S::Member, list: &str, number: usize) -> Result<Option<&'a [u8]>, S::Error> {
        with_entry_name(list, number, |name| S::meta(spec, name))
    }
}
