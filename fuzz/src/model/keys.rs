//! The model of a Key, and the calls that change one.

use super::World;
use crate::grammar::META;
use crate::input::{Input, META_NAMES};
use crate::support::Parts;
use crate::support::api::*;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ptr::{null, null_mut};
use std::rc::Rc;

#[derive(Clone)]
pub struct KeyModel {
    /// Null for a Key that the library made, until the set that holds it is asked.
    pub pointer: Key,
    pub name: Parts,
    /// `None` if no value was ever set, which `keyCopy` tells from an empty one.
    pub bytes: Option<Vec<u8>>,
    pub meta: BTreeMap<Parts, Vec<u8>>,
    pub locks: i32,
}

/// Between calls, its count of owners is the Key's count of references.
pub type Shared = Rc<RefCell<KeyModel>>;

fn meta_name(text: &str) -> Parts {
    Parts(META, Vec::new()).extended(text.trim_start_matches("meta:/").as_bytes())
}

fn string_bytes(string: &[u8]) -> Vec<u8> {
    if string.is_empty() { Vec::new() } else { [string, b"\0"].concat() }
}

impl KeyModel {
    /// A Key that the library is to make, with a `string` for its value.
    pub fn expected(name: Parts, string: Option<&[u8]>) -> KeyModel {
        let (bytes, meta) = (string.map(string_bytes), BTreeMap::new());
        KeyModel { pointer: null_mut(), name, bytes, meta, locks: 0 }
    }

    pub fn duplicate(&self) -> KeyModel {
        KeyModel { pointer: null_mut(), locks: 0, ..self.clone() }
    }

    pub fn shared(self) -> Shared {
        Rc::new(RefCell::new(self))
    }

    pub fn entry(&self, name: &str) -> Option<&[u8]> {
        self.meta.get(&meta_name(name)).map(Vec::as_slice)
    }

    pub fn is_binary(&self) -> bool {
        !self.meta.is_empty() && self.entry("binary").is_some()
    }

    fn value(&self) -> &[u8] {
        let bytes = self.bytes.as_deref().unwrap_or_default();
        if bytes.is_empty() && !self.is_binary() { b"\0" } else { bytes }
    }

    /// Applies `change` unless one of `locks` forbids it, and returns what the call should.
    fn unless(&mut self, locks: i32, change: impl FnOnce(&mut Self) -> usize) -> isize {
        if self.locks & locks == 0 { change(self) as isize } else { -1 }
    }

    pub fn set_meta(&mut self, name: &str, value: Option<&[u8]>) {
        let text = value.map(c);
        let text = text.as_ref().map_or(null(), |text| text.as_ptr());
        let size = unsafe { keySetMeta(self.pointer, c(name.as_bytes()).as_ptr(), text) };
        let expected = self.unless(LOCK_META, |key| {
            key.put(name, value);
            value.map_or(0, |value| value.len() + 1)
        });
        assert_eq!(size, expected);
    }

    fn put(&mut self, name: &str, value: Option<&[u8]>) {
        match value {
            _ if self.locks & LOCK_META != 0 => None,
            Some(value) => self.meta.insert(meta_name(name), value.to_vec()),
            None => self.meta.remove(&meta_name(name)),
        };
    }

    fn set_value(&mut self, input: &mut Input) {
        let (value, pointer) = (input.value(), self.pointer);
        let bytes = if value.is_empty() { null() } else { value.as_ptr() };
        let (size, stored, entries): (_, _, &[_]) = unsafe {
            match input.below(3) {
                0 => {
                    let size = keySetString(pointer, c(&value).as_ptr());
                    (size, string_bytes(&value), &[("binary", None), ("origvalue", None)])
                }
                1 => (keySetBinary(pointer, bytes, value.len()), value, &[("binary", Some(""))]),
                _ => (keySetRaw(pointer, bytes, value.len()), value, &[]),
            }
        };
        let expected = self.unless(LOCK_VALUE, |key| {
            entries.iter().for_each(|(name, value)| key.put(name, value.map(str::as_bytes)));
            key.bytes = Some(stored);
            key.value().len()
        });
        assert_eq!(size, expected);
    }

    fn copy(&mut self, source: &KeyModel, flags: u32) {
        let has = |flag| flags & flag != 0;
        let needed = [(CP_NAME, LOCK_NAME), (CP_VALUE, LOCK_VALUE), (CP_META, LOCK_META)];
        let refused = needed.iter().any(|&(flag, lock)| has(flag) && self.locks & lock != 0)
            || has(CP_STRING) && (has(CP_VALUE) || source.is_binary());
        assert_eq!(unsafe { keyCopy(self.pointer, source.pointer, flags) }.is_null(), refused);
        if refused || self.pointer == source.pointer {
            return;
        }
        if has(CP_NAME) {
            self.name = source.name.clone();
        }
        if has(CP_VALUE | CP_STRING) {
            self.bytes = source.bytes.clone();
        }
        if has(CP_META) {
            self.meta = source.meta.clone();
        } else if has(CP_VALUE) && source.bytes.is_some() && source.is_binary() {
            self.put("binary", Some(b""));
        }
    }
}

/// A new Key without references, which the caller must hand to a holder.
pub fn new(name: &[u8]) -> Shared {
    KeyModel { pointer: new_key(name), ..KeyModel::expected(Parts::written(name), Some(b"")) }
        .shared()
}

pub fn verify(shared: &Shared) {
    let (key, pointer) = (shared.borrow(), shared.borrow().pointer);
    unsafe {
        assert_eq!(Parts::of(&read(keyName(pointer))), key.name.clone().settled());
        assert_eq!(value_of(pointer), key.value());
        assert_eq!(keyIsBinary(pointer), key.is_binary().into());
        assert_eq!(keyIsLocked(pointer, -1), key.locks);
        assert_eq!(usize::from(keyGetRef(pointer)), Rc::strong_count(shared));
        let meta = keyMeta(pointer);
        let entries = (0..ksGetSize(meta))
            .map(|position| ksAtCursor(meta, position))
            .map(|entry| (Parts::of(&read(keyName(entry))), read(keyString(entry))));
        assert!(entries.eq(key.meta.clone()));
    }
}

pub fn step(world: &mut World, input: &mut Input) {
    if input.one_in(4) {
        let key = new(&input.name());
        return world.hold(input, key);
    }
    let source = world.key(input).borrow().clone();
    let shared = world.key(input);
    let (mut key, entry) = (shared.borrow_mut(), input.pick(META_NAMES));
    let (pointer, entry_text) = (key.pointer, c(entry.as_bytes()));
    match input.below(12) {
        0..=2 => key.set_value(input),
        3 | 4 => key.set_meta(entry, Some(&input.value()[..]).filter(|_| !input.one_in(4))),
        5 => {
            let found = unsafe { keyGetMeta(pointer, entry_text.as_ptr()) };
            let found = (!found.is_null()).then(|| unsafe { read(keyString(found)) });
            assert_eq!(found.as_deref(), key.entry(entry));
        }
        6 => {
            let expected = key.unless(LOCK_META, |key| {
                key.put(entry, source.entry(entry));
                source.entry(entry).is_some().into()
            });
            let copied = unsafe { keyCopyMeta(pointer, source.pointer, entry_text.as_ptr()) };
            assert_eq!(copied as isize, expected);
        }
        7 => {
            let expected = key.unless(LOCK_META, |key| {
                key.meta.extend(source.meta.clone());
                (!source.meta.is_empty()).into()
            });
            assert_eq!(unsafe { keyCopyAllMeta(pointer, source.pointer) } as isize, expected);
        }
        8 | 9 => key.copy(&source, input.below(16) as u32),
        10 => {
            let locks = input.flags(&[LOCK_NAME, LOCK_VALUE, LOCK_META]);
            assert_eq!(unsafe { keyLock(pointer, locks) }, locks & !key.locks);
            key.locks |= locks;
        }
        _ => {
            let path = input.path();
            let size = unsafe { keyAddName(pointer, c(&path).as_ptr()) };
            assert_eq!(size < 0, key.locks & LOCK_NAME != 0);
            if size >= 0 {
                key.name = key.name.clone().extended(&path);
            }
        }
    }
}
