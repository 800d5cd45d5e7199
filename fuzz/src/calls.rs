//! Any call that the headers allow, with any live arguments: NULL, Keys that only a set holds,
//! metadata as sets, strings that lie inside the Key being changed, Keys renamed within a set, and
//! further calls from callbacks. The headers leave many of the answers open, so this looks for
//! memory errors, leaks and panics alone.

use crate::input::{Input, META_NAMES};
use crate::support::api::*;
use std::cell::Cell;
use std::ffi::{CString, c_char, c_void};
use std::hint::black_box;
use std::ptr::{null, null_mut};

/// A call may make a name several times longer, so a run must stop doing that somewhere.
const LONGEST: isize = 10_000;

struct Program<'a> {
    input: Input<'a>,
    /// The program has a reference on each of these.
    keys: [Key; 4],
    sets: [Set; 3],
    texts: Vec<CString>,
    /// Keys may be put into metadata. A Key can then come to hold itself, and so to leak.
    nests: bool,
    bulk_left: usize,
    in_callback: bool,
}

thread_local! {
    static RUNNING: Cell<*mut c_void> = const { Cell::new(null_mut()) };
}

unsafe fn read_all(set: Set) {
    unsafe {
        for position in (0..ksGetSize(set)).take(8) {
            black_box(read(keyName(ksAtCursor(set, position))));
        }
    }
}

unsafe extern "C" fn on_invalidate(set: Set, context: *mut c_void) {
    unsafe {
        *context.cast::<u32>() += 1;
        read_all(set);
    }
}

unsafe extern "C" fn on_copy(source: Set, copy: Set, _: *mut c_void) {
    unsafe {
        read_all(source);
        watch(copy);
    }
}

unsafe extern "C" fn on_free(context: *mut c_void) {
    drop(unsafe { Box::from_raw(context.cast::<u32>()) });
}

unsafe fn watch(set: Set) {
    let context = Box::into_raw(Box::new(0u32)).cast();
    unsafe {
        if hyks_ks_set_hooks(set, Some(on_invalidate), Some(on_copy), Some(on_free), context) < 0 {
            on_free(context);
        }
    }
}

unsafe extern "C" fn callback(_: Set, _: Key, found: Key, _: i32) -> Key {
    unsafe {
        let program = &mut *RUNNING.get().cast::<Program>();
        if program.input.one_in(2) {
            return found;
        }
        keyIncRef(found);
        program.step();
        release(found);
        program.key()
    }
}

/// Whether a lookup could take the value of `key` for the address of a function.
unsafe fn may_hold_a_function(key: Key) -> bool {
    unsafe { keyIsBinary(key) == 1 && keyGetValueSize(key) == size_of::<usize>() as isize }
}

impl Program<'_> {
    fn own_set(&mut self) -> Set {
        self.input.pick(&self.sets)
    }

    unsafe fn set(&mut self) -> Set {
        match self.input.below(16) {
            15 => null_mut(),
            12.. if self.nests => unsafe { keyMeta(self.key()) },
            _ => self.own_set(),
        }
    }

    unsafe fn key(&mut self) -> Key {
        let held = self.input.pick(&self.keys);
        let set = match self.input.below(8) {
            0..4 => return held,
            4..7 => self.own_set(),
            _ => unsafe { keyMeta(held) },
        };
        unsafe { ksAtCursor(set, self.position(set)) }
    }

    unsafe fn position(&mut self, set: Set) -> isize {
        self.input.below(unsafe { ksGetSize(set) }.max(0) as usize + 2) as isize - 1
    }

    unsafe fn text(&mut self) -> *const c_char {
        let text = match self.input.below(12) {
            0..3 => self.input.pick(META_NAMES).into(),
            3..6 => self.input.value(),
            6 | 7 => self.input.path(),
            8 => return unsafe { keyName(self.key()) },
            9 => return unsafe { keyBaseName(self.key()) },
            10 => return unsafe { keyString(self.key()) },
            _ => return null(),
        };
        self.texts.push(c(&text));
        self.texts[self.texts.len() - 1].as_ptr()
    }

    /// Takes a reference on `key`, in place of an older one.
    unsafe fn keep(&mut self, key: Key) {
        unsafe {
            keyIncRef(key);
            release(std::mem::replace(&mut self.keys[self.input.below(4)], key));
        }
    }

    /// Takes over a new set. A callback may not free the set that is being searched.
    unsafe fn keep_set(&mut self, mut set: Set) {
        unsafe {
            if !self.in_callback {
                std::mem::swap(&mut self.sets[self.input.below(3)], &mut set);
            }
            ksDel(set);
        }
    }

    fn options(&mut self) -> i32 {
        let all = [O_DEL, O_POP, O_SPEC, O_CREATE, O_NOCASCADING, O_NOSPEC, O_NODEFAULT, O_OPMPHM];
        if self.input.one_in(2) { self.input.flags(&all) } else { 0 }
    }

    unsafe fn change_key(&mut self) {
        unsafe {
            let (key, other, text) = (self.key(), self.key(), self.text());
            let grows = keyGetNameSize(key) < LONGEST && keyGetNameSize(other) < LONGEST;
            let (mut buffer, size) = ([0; 64], self.input.below(65));
            let (bytes, length) = (keyValue(other), keyGetValueSize(other).max(0) as usize);
            match self.input.below(20) {
                0 => _ = keySetName(key, text),
                1 if grows => _ = keyAddName(key, text),
                2 if grows => _ = keyAddBaseName(key, text),
                3 if grows => _ = keySetBaseName(key, text),
                4 if grows => _ = keyReplacePrefix(key, self.key(), other),
                5 => _ = keySetNamespace(key, self.input.below(10) as i32),
                6 => _ = keySetString(key, text),
                7 => _ = keySetBinary(key, bytes, length.min(size)),
                8 => _ = keySetRaw(key, bytes, length),
                9..12 => _ = keySetMeta(key, text, self.text()),
                12 => _ = keyCopy(key, other, self.input.below(16) as u32),
                13 => _ = keyCopyMeta(key, other, text),
                14 => _ = keyCopyAllMeta(key, other),
                // This would unlock a meta Key, which could then be given metadata that holds itself.
                15 if !self.nests && keyIsLocked(key, LOCK_META) != 0 => {}
                15 => _ = keyClear(key),
                16 => _ = keyLock(key, self.input.flags(&[LOCK_NAME, LOCK_VALUE, LOCK_META])),
                17 => self.keep(keyGetMeta(key, text)),
                18 => self.keep(keyNextMeta(key)),
                _ => {
                    let getters = [keyGetName, keyGetBaseName, keyGetString, keyGetBinary];
                    self.input.pick(&getters)(key, buffer[64 - size..].as_mut_ptr(), size);
                }
            }
        }
    }

    unsafe fn change_set(&mut self) {
        unsafe {
            let (set, other, key) = (self.set(), self.set(), self.key());
            match self.input.below(18) {
                0..3 => _ = ksAppendKey(set, key),
                3 => _ = ksAppend(set, other),
                4 => _ = ksSubtract(set, other),
                5 => _ = ksCopy(set, other),
                6 => _ = self.input.pick(&[ksClear, ksClose])(set),
                7 => self.keep_set(ksDup(set)),
                8 => self.keep_set(ksDeepDup(set)),
                9 => self.keep_set(ksCut(set, key)),
                10 => self.keep_set(ksBelow(set, key)),
                11 if keyGetNameSize(key) < LONGEST => _ = ksRename(set, self.key(), key),
                12 => {
                    let position = self.position(set);
                    self.keep(elektraKsPopAtCursor(set, position));
                }
                13 => {
                    let take = self.input.pick(&[ksPop, ksNext, ksCurrent]);
                    self.keep(take(set));
                }
                14 => _ = ksSetCursor(set, self.position(set)),
                15 => _ = ksResize(set, self.input.below(256)),
                16 => _ = hyks_ks_set_policy(set, self.input.policy().as_ptr()),
                _ => watch(set),
            }
        }
    }

    /// Appends new Keys that only the set holds.
    unsafe fn fill(&mut self) {
        let count = self.input.pick(&[0, 0, 0, 0, 0, 3, 40, 600]).min(self.bulk_left);
        self.bulk_left -= count;
        unsafe {
            let (set, name) = (self.set(), self.input.name());
            for number in (0..=count).rev() {
                let key = new_key(&name);
                if number > 0 {
                    keyAddName(key, c(number.to_string().as_bytes()).as_ptr());
                } else {
                    keySetMeta(key, self.text(), self.text());
                }
                keyIncRef(key);
                ksAppendKey(set, key);
                release(key);
            }
        }
    }

    unsafe fn look_up(&mut self) {
        unsafe {
            let (set, options) = (self.set(), self.options());
            let found = match self.input.below(3) {
                0 => ksLookupByName(set, self.text(), options),
                1 => ksLookupByName(set, c(&self.input.name()).as_ptr(), options),
                _ => {
                    let key = self.key();
                    black_box((ksSearch(set, key), ksFindHierarchy(set, key, null_mut())));
                    if may_hold_a_function(key) { null_mut() } else { ksLookup(set, key, options) }
                }
            };
            self.keep(found);
        }
    }

    /// The callback reaches the program too, so nothing may borrow that during the lookup.
    unsafe fn look_up_with_callback(program: *mut Self) {
        unsafe {
            let (key, address) = (new_key(&(*program).input.name()), callback as *const ());
            keySetMeta(key, c"callback".as_ptr(), c"".as_ptr());
            keySetBinary(
                key,
                address.expose_provenance().to_ne_bytes().as_ptr(),
                size_of::<usize>(),
            );
            keyIncRef(key);
            let (set, options) = ((*program).own_set(), (*program).options());
            (*program).in_callback = true;
            let found = ksLookup(set, key, options);
            (*program).in_callback = false;
            (*program).keep(found);
            release(key);
        }
    }

    unsafe fn step(&mut self) {
        unsafe {
            match self.input.below(16) {
                0..5 => self.change_key(),
                5..10 => self.change_set(),
                10 | 11 => self.fill(),
                12..15 => self.look_up(),
                _ => {
                    let key = new_key(&self.input.name());
                    self.keep(key);
                }
            }
        }
    }
}

/// Tells the leak checker to overlook what is allocated from now on, or to look again.
fn overlook_leaks(_overlook: bool) {
    #[cfg(fuzzing)]
    {
        unsafe extern "C" {
            safe fn __lsan_disable();
            safe fn __lsan_enable();
        }
        if _overlook { __lsan_disable() } else { __lsan_enable() }
    }
}

pub fn check(data: &[u8]) {
    let mut input = Input(data);
    let nests = input.one_in(2) && !cfg!(miri);
    nests.then(|| overlook_leaks(true));
    let program = &raw mut *Box::leak(Box::new(Program {
        input,
        keys: [null_mut(); 4],
        sets: [(); 3].map(|()| new_set()),
        texts: Vec::new(),
        nests,
        bulk_left: if cfg!(miri) { 5 } else { 1500 },
        in_callback: false,
    }));
    RUNNING.set(program.cast());
    unsafe {
        while !(*program).input.is_spent() {
            match (*program).input.one_in(12) {
                true => Program::look_up_with_callback(program),
                false => (*program).step(),
            }
        }
        let program = Box::from_raw(program);
        program.keys.into_iter().for_each(|key| release(key));
        program.sets.into_iter().for_each(|set| _ = ksDel(set));
    }
    nests.then(|| overlook_leaks(false));
}
