//! The model of a KeySet, and the calls that change or copy one.

use super::World;
use super::keys::{self, KeyModel, Shared};
use crate::grammar::{CASCADING, DEFAULT, depth};
use crate::input::{Input, META_NAMES};
use crate::support::Parts;
use crate::support::api::*;
use std::collections::BTreeMap;
use std::ffi::CStr;
use std::rc::Rc;

type Members = BTreeMap<Parts, Shared>;

pub struct SetModel {
    pub pointer: Set,
    /// Shared, as the storage is, until one of the sets changes.
    pub members: Rc<Members>,
}

impl Drop for SetModel {
    fn drop(&mut self) {
        assert_eq!(unsafe { ksDel(self.pointer) }, 0);
    }
}

impl SetModel {
    pub fn empty(policy: &CStr) -> SetModel {
        let set = SetModel { pointer: new_set(), members: Rc::default() };
        assert_eq!(unsafe { hyks_ks_set_policy(set.pointer, policy.as_ptr()) }, 0);
        set
    }

    pub fn edit(&mut self) -> &mut Members {
        Rc::make_mut(&mut self.members)
    }

    pub fn insert(&mut self, key: Shared) {
        key.borrow_mut().locks |= LOCK_NAME;
        let name = key.borrow().name.clone().settled();
        self.edit().insert(name, key);
    }

    fn len(&self) -> isize {
        self.members.len() as isize
    }

    fn append(&mut self, key: Shared) {
        let size = unsafe { ksAppendKey(self.pointer, key.borrow().pointer) };
        self.insert(key);
        assert_eq!(size, self.len());
    }

    /// Checks the address of each Key, or learns it.
    fn identify(&self) {
        assert_eq!(unsafe { ksGetSize(self.pointer) }, self.len());
        for (position, key) in (0..).zip(self.members.values()) {
            let (found, mut key) =
                (unsafe { ksAtCursor(self.pointer, position) }, key.borrow_mut());
            assert!(key.pointer.is_null() || key.pointer == found, "another Key at {position}");
            key.pointer = found;
        }
    }

    pub fn verify(&self) {
        self.identify();
        self.members.values().for_each(keys::verify);
    }

    fn within(&self, top: &Parts) -> Vec<Parts> {
        let from_top = self.members.range(top..).map(|(name, _)| name);
        from_top.take_while(|name| name.is_within(top)).cloned().collect()
    }

    fn take(&mut self, names: Vec<Parts>) -> Members {
        let members = self.edit();
        names.iter().map(|name| members.remove_entry(name).unwrap()).collect()
    }

    fn below(&self, top: &Parts) -> Members {
        let layers = if top.0 == CASCADING { CASCADING..=DEFAULT } else { top.0..=top.0 };
        let names = layers.flat_map(|layer| self.within(&Parts(layer, top.1.clone())));
        names.map(|name| (name.clone(), self.members[&name].clone())).collect()
    }

    fn cut(&mut self, top: &Parts) -> Members {
        let mut taken = Members::new();
        for layer in (CASCADING + 1..DEFAULT).filter(|_| top.0 == CASCADING) {
            taken.extend(self.take(self.within(&Parts(layer, top.1.clone()))));
        }
        let from_top = self.members.range(top..).map(|(name, _)| name);
        let run = from_top.take_while(|name| depth(top, name).is_some()).cloned().collect();
        taken.extend(self.take(run));
        taken
    }

    fn rename(&mut self, old: &Parts, new: &Parts) -> isize {
        if old.0 == CASCADING || new.0 == CASCADING {
            return -1;
        }
        let names = self.within(old);
        let count = names.len();
        let moved = self.take(if *old == new.clone().settled() { Vec::new() } else { names });
        // Of two Keys that get one name, the first stays.
        for (name, key) in moved.into_iter().rev() {
            let key = Rc::try_unwrap(key)
                .map_or_else(|key| key.borrow().duplicate(), |key| key.into_inner());
            let name = Parts(new.0, [&new.1, &name.1[old.1.len()..]].concat());
            self.insert(KeyModel { name, ..key }.shared());
        }
        count as isize
    }

    fn position_of(&self, name: &Parts) -> isize {
        self.members.range(..name).count() as isize
    }
}

/// The name of the `number`th child of `parent`. Their order is not that of the numbers.
pub fn child(parent: &[u8], number: usize) -> Vec<u8> {
    [parent, format!("/{}", number * 7919 % 2003).as_bytes()].concat()
}

pub fn step(world: &mut World, input: &mut Input) {
    let (a, b) = (input.below(world.sets.len()), input.below(world.sets.len()));
    let (pointer, other) = (world.sets[a].pointer, world.sets[b].pointer);
    match input.below(16) {
        0 | 1 => {
            let key = world.key(input);
            world.sets[a].append(key);
        }
        2..=5 => {
            let key = keys::new(&input.name());
            for _ in 0..input.below(4) {
                key.borrow_mut().set_meta(input.pick(META_NAMES), Some(&input.value()));
            }
            world.sets[a].append(key);
        }
        6 => {
            let parent = input.name();
            (0..world.bulk(input))
                .for_each(|i| world.sets[a].append(keys::new(&child(&parent, i))));
        }
        7 => {
            let added = Members::clone(&world.sets[b].members);
            world.sets[a].edit().extend(added);
            assert_eq!(unsafe { ksAppend(pointer, other) }, world.sets[a].len());
        }
        8 => {
            let [own, unwanted] = [a, b].map(|set| &world.sets[set].members);
            let common: Vec<_> =
                own.keys().filter(|name| unwanted.contains_key(name)).cloned().collect();
            assert_eq!(unsafe { ksSubtract(pointer, other) }, common.len() as isize);
            if !common.is_empty() {
                world.sets[a].take(common);
            }
        }
        9 => {
            let set = &mut world.sets[a];
            let position = input.below(set.members.len() + 1);
            let (popped, position) = match input.below(2) {
                0 => (unsafe { ksPop(pointer) }, set.members.len().saturating_sub(1)),
                _ => (unsafe { elektraKsPopAtCursor(pointer, position as isize) }, position),
            };
            let name = set.members.keys().nth(position).cloned();
            let key = set.take(Vec::from_iter(name)).into_values().next();
            assert_eq!(key.as_ref().map(|key| key.borrow().pointer).unwrap_or_default(), popped);
            key.into_iter().for_each(|key| world.hold(input, key));
        }
        10 | 11 => copy(world, input, a, b),
        12 => _ = unsafe { hyks_ks_set_policy(pointer, input.policy().as_ptr()) },
        _ => subtree(world, input, a, b),
    }
}

fn copy(world: &mut World, input: &mut Input, dest: usize, source: usize) {
    let (members, source) = (world.sets[source].members.clone(), world.sets[source].pointer);
    let set = &mut world.sets[dest];
    match input.below(7) {
        0 | 1 => *set = SetModel { pointer: unsafe { ksDup(source) }, members },
        2 | 3 => {
            assert_eq!(unsafe { ksCopy(set.pointer, source) }, 1);
            set.members = members;
        }
        4 | 5 => {
            *set = SetModel { pointer: unsafe { ksDeepDup(source) }, members: Rc::default() };
            members.values().for_each(|key| set.insert(key.borrow().duplicate().shared()));
        }
        _ => {
            assert_eq!(unsafe { ksClear(set.pointer) }, 0);
            set.members = Rc::default();
        }
    }
    set.identify();
}

fn subtree(world: &mut World, input: &mut Input, source: usize, result: usize) {
    let (set, text) = (&mut world.sets[source], input.name());
    let (top, key) = (Parts::of(&text), OwnedKey::new(&text));
    let (pointer, members) = match input.below(4) {
        0 => (unsafe { ksCut(set.pointer, key.0) }, set.cut(&top)),
        1 => (unsafe { ksBelow(set.pointer, key.0) }, set.below(&top)),
        2 => {
            let new = input.name();
            let moved = unsafe { ksRename(set.pointer, key.0, OwnedKey::new(&new).0) };
            assert_eq!(moved, set.rename(&top, &Parts::written(&new)));
            return set.identify();
        }
        _ => {
            let (start, count, mut end) = (set.position_of(&top), set.within(&top).len(), 0);
            let place = if set.members.contains_key(&top) { start } else { -1 - start };
            assert_eq!(unsafe { ksSearch(set.pointer, key.0) }, place);
            let start = if count == 0 { set.len() } else { start };
            assert_eq!(unsafe { ksFindHierarchy(set.pointer, key.0, &mut end) }, start);
            return assert_eq!(end, start + count as isize);
        }
    };
    set.identify();
    world.sets[result] = SetModel { pointer, members: Rc::new(members) };
    world.sets[result].identify();
}
