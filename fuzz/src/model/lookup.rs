//! The model of a lookup: the cascade, specifications and options.

use super::World;
use super::keys::{KeyModel, Shared};
use super::sets::{SetModel, child};
use crate::grammar::{CASCADING, DEFAULT, SPEC, is_name};
use crate::input::Input;
use crate::support::api::*;
use crate::support::{PREFIXES, Parts};
use std::rc::Rc;

/// The entries `name/#0` and on, up to the first that is missing or empty.
fn list(spec: &KeyModel, name: &str) -> Vec<Vec<u8>> {
    let entries = (0..).map_while(|number| spec.entry(&format!("{name}/#{number}")));
    entries.take_while(|entry| !entry.is_empty()).map(<[u8]>::to_vec).collect()
}

impl SetModel {
    fn first_in(&self, layers: impl IntoIterator<Item = u8>, name: &Parts) -> Option<Shared> {
        layers
            .into_iter()
            .find_map(|layer| self.members.get(&Parts(layer, name.1.clone())))
            .cloned()
    }

    /// `open` holds the names whose specifications led here. The result may be a new default.
    fn resolve(&self, name: &Parts, options: i32, open: &[Parts]) -> Option<Shared> {
        if name.0 != CASCADING || options & O_NOCASCADING != 0 {
            return self.first_in([name.0], name);
        }
        let layers = || self.first_in(SPEC + 1..=DEFAULT, name);
        let defaults = options & O_NODEFAULT == 0;
        let Some(spec) = self.first_in([SPEC], name).filter(|_| options & O_NOSPEC == 0) else {
            return layers().or_else(|| self.first_in([CASCADING], name).filter(|_| defaults));
        };
        if open.contains(name) {
            return None;
        }
        let (spec, open) = (spec.borrow(), [open, std::slice::from_ref(name)].concat());
        let follow = |links: &str| {
            let targets = list(&spec, links).into_iter().filter(|text| is_name(text));
            let mut targets =
                targets.map(|text| Parts::of(&text)).take_while(|target| target != name);
            targets.find_map(|target| self.resolve(&target, O_NODEFAULT, &open))
        };
        let listed = || {
            let number = |word: Vec<u8>| {
                let prefix = [&word[..], b":"].concat();
                (1..)
                    .zip(PREFIXES)
                    .find(|(_, own)| own.as_bytes() == prefix)
                    .map(|(layer, _)| layer)
            };
            self.first_in(list(&spec, "namespace").into_iter().map_while(number), name)
        };
        let made = || {
            let name = Parts(DEFAULT, name.1.clone());
            Some(KeyModel::expected(name, Some(spec.entry("default")?)).shared())
        };
        follow("override")
            .or_else(|| if spec.entry("namespace/#0").is_some() { listed() } else { layers() })
            .or_else(|| follow("fallback"))
            .or_else(|| self.first_in([DEFAULT], name).or_else(made).filter(|_| defaults))
    }

    /// Looks `text` up, and returns the Key that was found. One that was popped needs a holder.
    fn look_up(&mut self, text: &[u8], by_key: bool, options: i32) -> Option<Shared> {
        let found = match by_key {
            true => unsafe { ksLookup(self.pointer, OwnedKey::new(text).0, options) },
            false => unsafe { ksLookupByName(self.pointer, c(text).as_ptr(), options) },
        };
        let name = Parts::of(text);
        let creates = options & O_CREATE != 0 && (by_key || !self.members.is_empty());
        let resolved = self.resolve(&name, options, &[]);
        let pops = options & O_POP != 0 && resolved.is_some();
        let key = resolved
            .or_else(|| creates.then(|| KeyModel::expected(name, by_key.then_some(b"")).shared()));
        assert_eq!(found.is_null(), key.is_none(), "{}", text.escape_ascii());

        let key = key?;
        if key.borrow().pointer.is_null() {
            key.borrow_mut().pointer = found;
            // The spelling of a root decides what a later edit makes of it.
            let written = Parts::written(&unsafe { read(keyName(found)) });
            assert_eq!(written.clone().settled(), key.borrow().name);
            key.borrow_mut().name = written;
            if !pops {
                self.insert(Rc::clone(&key));
            }
        } else if pops {
            self.edit().remove(&key.borrow().name.clone().settled());
        }
        assert_eq!(found, key.borrow().pointer, "{}", text.escape_ascii());
        assert!(pops || unsafe { ksCurrent(self.pointer) } == found);
        Some(key)
    }
}

pub fn step(world: &mut World, input: &mut Input) {
    let (set, text, by_key) = (input.below(world.sets.len()), input.name(), input.one_in(2));
    if input.one_in(8) {
        for number in 0..world.bulk(input) {
            world.sets[set].look_up(&child(&text, number), by_key, 0);
        }
        return;
    }
    let text = if input.one_in(4) { child(&text, input.below(256)) } else { text };
    let all = [O_POP, O_CREATE, O_NOCASCADING, O_NOSPEC, O_NODEFAULT, O_OPMPHM, O_BINSEARCH];
    let options = if input.one_in(2) { input.flags(&all) } else { 0 };
    let found = world.sets[set].look_up(&text, by_key, options);
    if let Some(key) = found.filter(|_| options & O_POP != 0 || input.one_in(4)) {
        world.hold(input, key);
    }
}
