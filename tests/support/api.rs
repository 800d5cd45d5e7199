//! The C API, as a C program sees it.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::{null, null_mut};

#[repr(C)]
pub struct OpaqueKey([u8; 0]);
#[repr(C)]
pub struct OpaqueSet([u8; 0]);

pub type Key = *mut OpaqueKey;
pub type Set = *mut OpaqueSet;
type Text = *const c_char;

pub const LOCK_NAME: i32 = 1 << 17;
pub const LOCK_VALUE: i32 = 1 << 18;
pub const LOCK_META: i32 = 1 << 19;
pub const CP_NAME: u32 = 1;
pub const CP_STRING: u32 = 2;
pub const CP_VALUE: u32 = 4;
pub const CP_META: u32 = 8;
pub const O_DEL: i32 = 1;
pub const O_POP: i32 = 2;
pub const O_SPEC: i32 = 1 << 15;
pub const O_CREATE: i32 = 1 << 16;
pub const O_NOCASCADING: i32 = 1 << 17;
pub const O_NOSPEC: i32 = 1 << 18;
pub const O_NODEFAULT: i32 = 1 << 19;
pub const O_OPMPHM: i32 = 1 << 21;
pub const O_BINSEARCH: i32 = 1 << 22;
pub const STAT_BUILDS: i32 = 0;
pub const STAT_INVALIDATIONS: i32 = 1;
pub const STAT_HASH_LOOKUPS: i32 = 2;

unsafe extern "C" {
    pub fn elektraKeyNameCanonicalize(
        name: Text,
        buffer: *mut *mut c_char,
        size: *mut usize,
        offset: usize,
        unescaped_size: *mut usize,
    );
    pub fn elektraKeyNameEscapePart(part: Text, buffer: *mut *mut c_char) -> usize;
    pub fn elektraKeyNameUnescape(canonical: Text, out: *mut u8);
    pub fn elektraKeyNameValidate(name: Text, complete: bool) -> bool;
    pub fn elektraKsPopAtCursor(set: Set, position: isize) -> Key;
    pub fn hyks_ks_build_index(set: Set, threads: u32) -> i32;
    pub fn hyks_ks_find(set: Set, name: Text, length: usize) -> Key;
    pub fn hyks_ks_lookup_many(
        set: Set,
        names: *const Text,
        count: usize,
        found: *mut Key,
    ) -> isize;
    pub fn hyks_ks_policy(set: Set) -> Text;
    pub fn hyks_ks_set_hooks(
        set: Set,
        on_invalidate: Option<unsafe extern "C" fn(Set, *mut c_void)>,
        on_copy: Option<unsafe extern "C" fn(Set, Set, *mut c_void)>,
        on_free: Option<unsafe extern "C" fn(*mut c_void)>,
        context: *mut c_void,
    ) -> i32;
    pub fn hyks_ks_set_policy(set: Set, name: Text) -> i32;
    pub fn hyks_ks_stat(set: Set, which: i32) -> u64;
    pub fn keyAddBaseName(key: Key, part: Text) -> isize;
    pub fn keyAddName(key: Key, path: Text) -> isize;
    pub fn keyBaseName(key: Key) -> Text;
    pub fn keyClear(key: Key) -> i32;
    pub fn keyCmp(a: Key, b: Key) -> i32;
    pub fn keyCopy(dest: Key, source: Key, flags: u32) -> Key;
    pub fn keyCopyAllMeta(dest: Key, source: Key) -> i32;
    pub fn keyCopyMeta(dest: Key, source: Key, name: Text) -> i32;
    pub fn keyDecRef(key: Key) -> u16;
    pub fn keyDel(key: Key) -> i32;
    pub fn keyDetachKeyName(key: Key);
    pub fn keyGetBaseName(key: Key, buffer: *mut u8, max: usize) -> isize;
    pub fn keyGetBaseNameSize(key: Key) -> isize;
    pub fn keyGetBinary(key: Key, buffer: *mut u8, max: usize) -> isize;
    pub fn keyGetMeta(key: Key, name: Text) -> Key;
    pub fn keyGetName(key: Key, buffer: *mut u8, max: usize) -> isize;
    pub fn keyGetNameSize(key: Key) -> isize;
    pub fn keyGetNamespace(key: Key) -> i32;
    pub fn keyGetRef(key: Key) -> u16;
    pub fn keyGetString(key: Key, buffer: *mut u8, max: usize) -> isize;
    pub fn keyGetUnescapedNameSize(key: Key) -> isize;
    pub fn keyGetValueSize(key: Key) -> isize;
    pub fn keyIncRef(key: Key) -> u16;
    pub fn keyIsBelow(ancestor: Key, key: Key) -> i32;
    pub fn keyIsBelowOrSame(ancestor: Key, key: Key) -> i32;
    pub fn keyIsBinary(key: Key) -> i32;
    pub fn keyIsDir(key: Key) -> i32;
    pub fn keyIsDirectlyBelow(parent: Key, key: Key) -> i32;
    pub fn keyIsLocked(key: Key, locks: i32) -> i32;
    pub fn keyIsProc(key: Key) -> i32;
    pub fn keyIsSpec(key: Key) -> i32;
    pub fn keyIsString(key: Key) -> i32;
    pub fn keyIsSystem(key: Key) -> i32;
    pub fn keyIsUser(key: Key) -> i32;
    pub fn keyLock(key: Key, locks: i32) -> i32;
    pub fn keyMeta(key: Key) -> Set;
    pub fn keyName(key: Key) -> Text;
    pub fn keyNextMeta(key: Key) -> Key;
    pub fn keyReplacePrefix(key: Key, old: Key, new: Key) -> i32;
    pub fn keySetBaseName(key: Key, part: Text) -> isize;
    pub fn keySetBinary(key: Key, bytes: *const u8, size: usize) -> isize;
    pub fn keySetMeta(key: Key, name: Text, value: Text) -> isize;
    pub fn keySetName(key: Key, name: Text) -> isize;
    pub fn keySetNamespace(key: Key, namespace: i32) -> isize;
    pub fn keySetRaw(key: Key, bytes: *const u8, size: usize) -> isize;
    pub fn keySetString(key: Key, string: Text) -> isize;
    pub fn keyString(key: Key) -> Text;
    pub fn keyUnescapedName(key: Key) -> *const u8;
    pub fn keyValue(key: Key) -> *const u8;
    pub fn ksAppend(set: Set, added: Set) -> isize;
    pub fn ksAppendKey(set: Set, key: Key) -> isize;
    pub fn ksAtCursor(set: Set, position: isize) -> Key;
    pub fn ksBelow(set: Set, top: Key) -> Set;
    pub fn ksClear(set: Set) -> i32;
    pub fn ksClose(set: Set) -> i32;
    pub fn ksCopy(dest: Set, source: Set) -> i32;
    pub fn ksCopyInternal(set: Set, to: usize, from: usize) -> isize;
    pub fn ksCurrent(set: Set) -> Key;
    pub fn ksCut(set: Set, top: Key) -> Set;
    pub fn ksDecRef(set: Set) -> u16;
    pub fn ksDeepDup(set: Set) -> Set;
    pub fn ksDel(set: Set) -> i32;
    pub fn ksDup(set: Set) -> Set;
    pub fn ksFindHierarchy(set: Set, top: Key, end: *mut isize) -> isize;
    pub fn ksGetAlloc(set: Set) -> usize;
    pub fn ksGetCursor(set: Set) -> isize;
    pub fn ksGetRef(set: Set) -> u16;
    pub fn ksGetSize(set: Set) -> isize;
    pub fn ksIncRef(set: Set) -> u16;
    pub fn ksInit(set: Set) -> i32;
    pub fn ksLookup(set: Set, key: Key, options: i32) -> Key;
    pub fn ksLookupByName(set: Set, name: Text, options: i32) -> Key;
    pub fn ksNext(set: Set) -> Key;
    pub fn ksPop(set: Set) -> Key;
    pub fn ksRename(set: Set, top: Key, new_top: Key) -> isize;
    pub fn ksResize(set: Set, capacity: usize) -> i32;
    pub fn ksRewind(set: Set) -> i32;
    pub fn ksSearch(set: Set, key: Key) -> isize;
    pub fn ksSetCursor(set: Set, position: isize) -> i32;
    pub fn ksSubtract(set: Set, unwanted: Set) -> isize;
}

// Miri cannot call the variadic constructors, which are written in C. These are their Rust halves.
unsafe extern "C" {
    fn hyks_key_with_string(name: Text, string: Text) -> Key;
    fn hyks_set_from_arguments(capacity: usize, arguments: *mut c_void) -> Set;
}

/// A Key without references, whose value is `string`.
pub fn new_key_with(name: &[u8], string: &[u8]) -> Key {
    let key = unsafe { hyks_key_with_string(c(name).as_ptr(), c(string).as_ptr()) };
    assert!(!key.is_null(), "{}", name.escape_ascii());
    key
}

/// A Key without references or a value.
pub fn new_key(name: &[u8]) -> Key {
    let key = unsafe { hyks_key_with_string(c(name).as_ptr(), null()) };
    assert!(!key.is_null(), "{}", name.escape_ascii());
    key
}

pub fn new_set() -> Set {
    unsafe { hyks_set_from_arguments(0, null_mut()) }
}

/// A Key that is deleted with this.
pub struct OwnedKey(pub Key);

impl OwnedKey {
    pub fn new(name: &[u8]) -> Self {
        OwnedKey(new_key(name))
    }
}

impl Drop for OwnedKey {
    fn drop(&mut self) {
        unsafe { keyDel(self.0) };
    }
}

/// A string in an allocation of its own size, so that a sanitizer sees a read past its end.
pub fn c(text: &[u8]) -> CString {
    CString::new(text).unwrap()
}

/// # Safety
/// `text` is a string.
pub unsafe fn read(text: Text) -> Vec<u8> {
    assert!(!text.is_null());
    unsafe { CStr::from_ptr(text) }.to_bytes().to_vec()
}

/// # Safety
/// `key` is live.
pub unsafe fn value_of(key: Key) -> Vec<u8> {
    match unsafe { keyGetValueSize(key) } {
        0 => Vec::new(),
        size => unsafe { std::slice::from_raw_parts(keyValue(key), size as usize) }.to_vec(),
    }
}

/// Drops a reference that the caller holds, and frees the Key if that was the last.
///
/// # Safety
/// `key` is null or live.
pub unsafe fn release(key: Key) {
    unsafe {
        keyDecRef(key);
        keyDel(key);
    }
}
