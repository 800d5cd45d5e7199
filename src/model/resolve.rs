//! Which member a name stands for: the cascade through the namespaces, and the overrides, namespaces,
//! fallbacks and default of a specification. It serves KeySets and images alike, and itself writes
//! nothing: a default is reported, not created.

use super::Error;
use super::name::{HashedName, Name, Namespace, Namespaces, StackScratch};
use super::options::Options;
use std::io::Write;

/// How many specifications may lie on one chain of links.
pub const MAX_SPEC_DEPTH: usize = 64;

/// How many links one lookup may follow in all. Without this bound, specifications that link to
/// each other twice would take exponential time.
pub const MAX_SPEC_LINKS: usize = 100_000;

/// An entry of a list counts as one more link for each so many bytes.
const BYTES_PER_LINK: usize = 4096;

/// The metadata of a specification that gives the value of last resort.
pub const DEFAULT: HashedName = HashedName::meta(b"default");

/// The namespaces of a cascade. Their order in a set is their priority.
const CASCADE: Namespaces = Namespaces::starting_with(Namespace::Spec);
pub const CASCADE_WITHOUT_SPEC: Namespaces = Namespaces::starting_with(Namespace::Proc);

/// Where a name leads.
pub enum Step<M> {
    Found(M),
    /// To this specification, which [`specified`] reads.
    Specified(M),
    Absent,
}

impl<M> Step<M> {
    pub fn map<N>(self, change: impl FnOnce(M) -> N) -> Step<N> {
        match self {
            Step::Found(member) => Step::Found(change(member)),
            Step::Specified(spec) => Step::Specified(change(spec)),
            Step::Absent => Step::Absent,
        }
    }
}

/// The namespaces in which a lookup of a name in `namespace` searches first.
#[inline(always)]
fn first_namespaces(namespace: Namespace, options: Options) -> Namespaces {
    match options.cascades(namespace) {
        false => Namespaces::of(namespace),
        true if options.has(Options::NO_SPEC) => CASCADE_WITHOUT_SPEC,
        true => CASCADE,
    }
}

/// The cascade, for a name in `namespace`. `find` gives the member with that name's path in the
/// first of some namespaces that has one, and which that is.
#[inline(always)]
pub fn cascade<M, E>(
    namespace: Namespace,
    options: Options,
    mut find: impl FnMut(Namespaces) -> Result<Option<(Namespace, M)>, E>,
) -> Result<Step<M>, E> {
    let (cascades, last_resort) = (options.cascades(namespace), Namespaces::of(namespace));
    let mut namespaces = first_namespaces(namespace, options);
    // A loop, so that `find` is inlined only once.
    loop {
        match find(namespaces)? {
            Some((Namespace::Spec, spec)) if cascades => return Ok(Step::Specified(spec)),
            Some((_, member)) => return Ok(Step::Found(member)),
            None if namespaces == last_resort || options.has(Options::NO_DEFAULT) => {
                return Ok(Step::Absent);
            }
            None => namespaces = last_resort,
        }
    }
}

/// A member of `S`, or none, or an error.
pub type Answer<S> = Result<Option<<S as Members>::Member>, <S as Members>::Error>;

/// Names with metadata.
pub trait Members: Sized {
    /// A Key or a record.
    type Member;
    /// Why a search failed.
    type Error: From<Error>;

    /// The [`cascade`] for `name`, which is that of a link.
    fn cascade(&self, name: Name, options: Options) -> Result<Step<Self::Member>, Self::Error>;

    /// The member with the path of `spec`, in the first of `namespaces` that has one. `options` are
    /// what a callback is to see.
    fn find_path(
        &mut self,
        spec: &Self::Member,
        namespaces: Namespaces,
        options: Options,
    ) -> Answer<Self>;

    /// The name of `member`. Two specifications are one if their paths lie at one address.
    fn name<'a>(&'a self, member: &'a Self::Member) -> Name<'a>;

    /// The metadata `name` of `member`, up to its first NUL.
    fn meta<'a>(
        &'a self,
        member: &'a Self::Member,
        name: HashedName,
    ) -> Result<Option<&'a [u8]>, Self::Error>;
}

/// What a specification leads to.
pub enum Resolution<M> {
    Found(M),
    /// No member, and so to its metadata [`DEFAULT`], if it has that.
    Default,
    Absent,
}

/// Where a specification is from. Only a member can be reached a second time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Caller,
    Members,
}

/// The lookup that `spec` describes. Of the `options` only `NO_DEFAULT` counts.
pub fn specified<S: Members>(
    members: &mut S,
    spec: &S::Member,
    origin: Origin,
    options: Options,
) -> Result<Resolution<S::Member>, S::Error> {
    let chain = Chain { spec, outer: None };
    let chain = (origin == Origin::Members).then_some(&chain);
    let mut found = Resolver { members, links: 0 }.through(spec, chain)?;
    if found.is_none() && !options.has(Options::NO_DEFAULT) {
        found = members.find_path(spec, Namespaces::of(Namespace::Default), Options::NONE)?;
        return Ok(found.map_or(Resolution::Default, Resolution::Found));
    }
    Ok(found.map_or(Resolution::Absent, Resolution::Found))
}

/// A list in the metadata of a specification, given by the name of its first entry.
#[derive(Clone, Copy)]
struct List(HashedName<'static>);

const OVERRIDES: &List = &List(HashedName::meta(b"override/#0"));
const NAMESPACES: &List = &List(HashedName::meta(b"namespace/#0"));
const FALLBACKS: &List = &List(HashedName::meta(b"fallback/#0"));

/// A specification without this metadata leaves the cascade as it is, as long as that finds a member.
pub const REDIRECTIONS: [HashedName; 2] = [OVERRIDES.0, NAMESPACES.0];

impl List {
    /// Writes the name of a later entry to `room`.
    #[cold]
    fn entry_name<'a>(&self, number: usize, room: &'a mut [u8; 64]) -> HashedName<'a> {
        let (first, padding) = (self.0.name.path, number.ilog10() as usize);
        let mut rest = &mut room[..];
        let written = rest.write_all(&first[..first.len() - 1]);
        let written = written.and_then(|()| write!(rest, "{:_<padding$}{number}", ""));
        debug_assert!(written.is_ok());
        let unused = rest.len();
        Name::plain(Namespace::Meta, &room[..room.len() - unused]).hashed()
    }
}

/// The specifications that a lookup is in the middle of, innermost first.
struct Chain<'c, M> {
    spec: &'c M,
    outer: Option<&'c Chain<'c, M>>,
}

/// `through` and `follow` recurse. The rest is kept out of line, and so off their stack.
struct Resolver<'s, S> {
    members: &'s mut S,
    /// The work so far. A specification can be reached many times, so all work that grows with it
    /// has to count towards the limit.
    links: usize,
}

type OpenChain<'c, S> = Option<&'c Chain<'c, <S as Members>::Member>>;

impl<S: Members> Resolver<'_, S> {
    fn through(&mut self, spec: &S::Member, chain: OpenChain<S>) -> Answer<S> {
        if let Some(found) = self.follow(spec, OVERRIDES, chain)? {
            return Ok(Some(found));
        }
        if let Some(found) = self.try_namespaces(spec)? {
            return Ok(Some(found));
        }
        self.follow(spec, FALLBACKS, chain)
    }

    /// Looks up each name of a list in turn.
    #[inline(always)]
    fn follow(&mut self, spec: &S::Member, list: &List, chain: OpenChain<S>) -> Answer<S> {
        let mut number = 0;
        while let Some(step) = self.link(spec, list, number, chain)? {
            let found = match step {
                Step::Found(member) => Some(member),
                Step::Specified(spec) => {
                    self.through(&spec, Some(&Chain { spec: &spec, outer: chain }))?
                }
                Step::Absent => None,
            };
            if found.is_some() {
                return Ok(found);
            }
            number += 1;
        }
        Ok(None)
    }

    /// Where the entry `number` of a list leads; `None` if it ends the list. An invalid name is a miss,
    /// and so is a specification that is on the chain already.
    #[inline(never)]
    fn link(
        &mut self,
        spec: &S::Member,
        list: &List,
        number: usize,
        chain: OpenChain<S>,
    ) -> Result<Option<Step<S::Member>>, S::Error> {
        let members = &*self.members;
        let Some(text @ [_, ..]) = entry(members, spec, list, number)? else { return Ok(None) };
        count(&mut self.links, 1, text.len())?;
        let own = members.name(spec).in_namespace(Namespace::Cascading);
        let step = match Name::parse_out_of_line(text, &mut StackScratch::new()) {
            Err(Error::Invalid) => Step::Absent,
            Ok(target) if target.equals(own) => return Ok(None),
            target => members.cascade(target?, Options::NO_DEFAULT)?,
        };
        if let Step::Specified(inner) = &step {
            let mut open = core::iter::successors(chain, |link| link.outer);
            if open.clone().count() >= MAX_SPEC_DEPTH {
                return Err(Error::TooLarge.into());
            }
            let path = members.name(inner).path;
            if open.any(|link| core::ptr::eq(members.name(link.spec).path, path)) {
                return Ok(Some(Step::Absent));
            }
        }
        Ok(Some(step))
    }

    /// Searches the namespaces that `spec` lists, or the usual ones if it lists none.
    #[inline(never)]
    fn try_namespaces(&mut self, spec: &S::Member) -> Answer<S> {
        for number in 0.. {
            let word = match entry(self.members, spec, NAMESPACES, number)? {
                None if number == 0 => {
                    let options = Options::NO_SPEC.with(Options::NO_DEFAULT);
                    return self.members.find_path(spec, CASCADE_WITHOUT_SPEC, options);
                }
                word => word.unwrap_or_default(),
            };
            let bytes = word.len() + self.members.name(spec).path.len();
            count(&mut self.links, usize::from(number >= Namespace::ALL.len()), bytes)?;
            let Some(namespace) = Namespace::named(word) else { break };
            let found = self.members.find_path(spec, Namespaces::of(namespace), Options::NONE)?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}

#[inline(always)]
fn entry<'a, S: Members>(
    members: &'a S,
    spec: &'a S::Member,
    list: &List,
    number: usize,
) -> Result<Option<&'a [u8]>, S::Error> {
    match number {
        0 => members.meta(spec, list.0),
        _ => members.meta(spec, list.entry_name(number, &mut [0; 64])),
    }
}

fn count(total: &mut usize, links: usize, bytes: usize) -> Result<(), Error> {
    *total += links + bytes / BYTES_PER_LINK;
    if *total > MAX_SPEC_LINKS { Err(Error::TooLarge) } else { Ok(()) }
}
