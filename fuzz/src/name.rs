//! The name parser, and every function that edits or compares names, against the naive grammar.
//!
//! The input is three strings with a NUL between them.

use crate::grammar::{depth, is_name, is_path};
use crate::input::Input;
use crate::support::Parts;
use crate::support::api::*;
use hyks::internal::Policy;
use std::ptr::null_mut;

/// A Key, and the parts that it should have.
struct Named(Key, Parts);

impl Drop for Named {
    fn drop(&mut self) {
        unsafe { keyDel(self.0) };
    }
}

impl Named {
    fn parse(text: &[u8]) -> Option<Named> {
        let mut named = Named(new_key(b"/"), Parts::of(b"/"));
        let size = unsafe { keySetName(named.0, c(text).as_ptr()) };
        assert_eq!(unsafe { elektraKeyNameValidate(c(text).as_ptr(), true) }, is_name(text));
        named.expect(size, is_name(text).then(|| Parts::written(text)));
        is_name(text).then_some(named)
    }

    fn text(&self) -> Vec<u8> {
        unsafe { read(keyName(self.0)) }
    }

    fn copy(&self) -> Named {
        Named(new_key(&self.text()), self.1.clone())
    }

    fn settled(&self) -> Parts {
        self.1.clone().settled()
    }

    /// Checks a setter that returned `size`, and should have failed or given the name `parts`.
    fn expect(&mut self, size: isize, parts: Option<Parts>) {
        assert_eq!(size, if parts.is_some() { self.text().len() as isize + 1 } else { -1 });
        if let Some(parts) = parts {
            self.1 = parts;
        }
        self.verify();
    }

    fn verify(&self) {
        let (text, unescaped) = (self.text(), self.1.unescaped());
        assert!(is_name(&text), "{}", text.escape_ascii());
        assert_eq!(Parts::written(&text), self.1);
        assert_eq!(self.copy().text(), text);
        let base = self.1.1.last().cloned().unwrap_or_default();
        let mut written = vec![1; unescaped.len()];
        unsafe {
            assert_eq!(keyGetUnescapedNameSize(self.0), unescaped.len() as isize);
            assert_eq!(
                std::slice::from_raw_parts(keyUnescapedName(self.0), unescaped.len()),
                unescaped
            );
            assert_eq!(read(keyBaseName(self.0)), base);
            assert_eq!(keyGetBaseNameSize(self.0), base.len() as isize + 1);
            elektraKeyNameUnescape(c(&text).as_ptr(), written.as_mut_ptr());
        }
        assert_eq!(written, unescaped);
    }
}

/// `elektraKeyNameCanonicalize` agrees with the Key functions, on a name and on a path added to it.
fn canonicalize(steps: &[(&[u8], &Named)]) {
    let (mut buffer, mut size, mut unescaped_size) = (null_mut(), 0, 0);
    for (text, expected) in steps {
        let offset = size;
        unsafe {
            elektraKeyNameCanonicalize(
                c(text).as_ptr(),
                &mut buffer,
                &mut size,
                offset,
                &mut unescaped_size,
            );
            assert_eq!(read(buffer), expected.text());
        }
        assert_eq!(
            (size, unescaped_size),
            (expected.text().len() + 1, expected.1.unescaped().len())
        );
    }
    unsafe { libc::free(buffer.cast()) };
}

/// The names that each editing function makes of `name` and `text`.
fn edits(name: &Named, text: &[u8]) -> [Named; 3] {
    let ([mut extended, mut child, mut sibling], argument) =
        ([(); 3].map(|()| name.copy()), c(text));
    let with_part = |parent: &[Vec<u8>]| Parts(name.1.0, [parent, &[text.to_vec()]].concat());
    unsafe {
        assert_eq!(elektraKeyNameValidate(argument.as_ptr(), false), is_path(text));
        let size = keyAddName(extended.0, argument.as_ptr());
        extended.expect(size, is_path(text).then(|| name.1.clone().extended(text)));
        let size = keyAddBaseName(child.0, argument.as_ptr());
        child.expect(size, Some(with_part(&name.1.1)));
        let size = keySetBaseName(sibling.0, argument.as_ptr());
        sibling.expect(size, name.1.1.split_last().map(|(_, parent)| with_part(parent)));

        let mut escaped = null_mut();
        let length = elektraKeyNameEscapePart(argument.as_ptr(), &mut escaped);
        assert!(read(escaped).len() == length && child.text().ends_with(&read(escaped)));
        libc::free(escaped.cast());
    }
    if is_path(text) {
        canonicalize(&[(&name.text(), name), (text, &extended)]);
    }
    [extended, child, sibling]
}

fn relate(a: &Named, b: &Named) {
    let depth = depth(&a.settled(), &b.settled());
    unsafe {
        assert_eq!(keyCmp(a.0, b.0).cmp(&0), a.1.unescaped().cmp(&b.1.unescaped()));
        assert_eq!(keyIsBelowOrSame(a.0, b.0) == 1, depth.is_some());
        assert_eq!(keyIsBelow(a.0, b.0) == 1, depth > Some(0));
        assert_eq!(keyIsDirectlyBelow(a.0, b.0) == 1, depth == Some(1));
    }
}

fn replace_prefix(name: &Named, old: &Named, new: &Named) {
    let (mut moved, within) = (name.copy(), name.settled().is_within(&old.settled()));
    assert_eq!(unsafe { keyReplacePrefix(moved.0, old.0, new.0) }, within.into());
    if within {
        let rest = &name.settled().1[old.settled().1.len()..];
        moved.1 = Parts(new.1.0, [&new.1.1, rest].concat());
    }
    moved.verify();
}

/// Whatever the spelling and the engine, a set of `names` finds just those, and no invalid text.
fn look_up(names: &[Named], texts: &[Vec<u8>], policy: Policy) {
    let set = new_set();
    unsafe {
        hyks_ks_set_policy(set, policy.name().as_ptr());
        for name in names {
            ksAppendKey(set, new_key(&name.text()));
        }
        for text in texts.iter().cloned().chain(names.iter().map(Named::text)) {
            let asked = is_name(&text).then(|| Parts::of(&text));
            let stored = names.iter().any(|name| Some(name.settled()) == asked);
            let options = if text.starts_with(b"/") { O_NOCASCADING } else { 0 };
            let found = ksLookupByName(set, c(&text).as_ptr(), options);
            let found = (!found.is_null()).then(|| Parts::of(&read(keyName(found))));
            assert_eq!(found, asked.filter(|_| stored), "{}", text.escape_ascii());
        }
        ksDel(set);
    }
}

pub fn check(data: &[u8]) {
    let mut input = Input(data);
    let texts = [(); 3].map(|()| input.string());
    let mut names = Vec::new();
    for text in &texts {
        if let Some(name) = Named::parse(text) {
            canonicalize(&[(text, &name)]);
            names.push(name);
        }
    }
    let base = names.first().map_or_else(|| Named::parse(b"user:/").unwrap(), Named::copy);
    names.extend(edits(&base, &texts[1]));
    for a in &names {
        names.iter().for_each(|b| relate(a, b));
        replace_prefix(a, &base, &names[names.len() / 2 - 1]);
    }
    look_up(&names, &texts, Policy::ALL[data.len() % Policy::ALL.len()]);
}
