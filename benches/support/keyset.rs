//! Keys and KeySets, used through the C API as a program would use them.

use hyks::internal::Policy;
use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::hint::black_box;
use std::mem::ManuallyDrop;
use std::ptr::null;

const KEY_VALUE: c_int = 1 << 1;
const KDB_O_POP: c_int = 1 << 1;
const KDB_O_BINSEARCH: c_int = 1 << 22;
const HYKS_STAT_BUILDS: c_int = 0;

type Lookup = unsafe extern "C" fn(*mut c_void, *const c_char, c_int) -> *mut c_void;

unsafe extern "C" {
    fn keyNew(name: *const c_char, ...) -> *mut c_void;
    fn keyDel(key: *mut c_void) -> c_int;
    fn keyAddBaseName(key: *mut c_void, part: *const c_char) -> isize;
    fn keySetMeta(key: *mut c_void, name: *const c_char, value: *const c_char) -> isize;
    fn ksNew(capacity: usize, ...) -> *mut c_void;
    fn ksDel(set: *mut c_void) -> c_int;
    fn ksAppendKey(set: *mut c_void, key: *mut c_void) -> isize;
    fn ksLookupByName(set: *mut c_void, name: *const c_char, options: c_int) -> *mut c_void;
    fn hyks_ks_build_index(set: *mut c_void, threads: c_uint) -> c_int;
    fn hyks_ks_set_policy(set: *mut c_void, name: *const c_char) -> c_int;
    fn hyks_ks_stat(set: *mut c_void, which: c_int) -> u64;
}

/// A live Key that no set holds, which the `unsafe` blocks below rely on.
pub struct Key(*mut c_void);

impl Key {
    /// `None` if the name is invalid.
    pub fn new(name: &CStr) -> Option<Self> {
        // SAFETY: the arguments end with NULL.
        let key = unsafe { keyNew(name.as_ptr(), KEY_VALUE, c"value".as_ptr(), null::<c_void>()) };
        (!key.is_null()).then(|| Key(key))
    }

    pub fn add_base_name(&mut self, part: &CStr) {
        // SAFETY: see the type.
        assert!(unsafe { keyAddBaseName(self.0, part.as_ptr()) } > 0);
    }

    pub fn set_meta(&mut self, name: &CStr) {
        // SAFETY: see the type.
        assert!(unsafe { keySetMeta(self.0, name.as_ptr(), c"value".as_ptr()) } > 0);
    }
}

impl Drop for Key {
    fn drop(&mut self) {
        // SAFETY: see the type.
        unsafe { keyDel(self.0) };
    }
}

/// A live KeySet that nothing else refers to, which the `unsafe` blocks below rely on.
pub struct KeySet {
    set: *mut c_void,
    /// Hidden from the optimiser, which cannot inline a shared library's functions either.
    lookup: Lookup,
}

impl KeySet {
    pub fn new(names: &[CString], policy: Policy) -> Self {
        // SAFETY: the list of Keys ends with NULL.
        let set = unsafe { ksNew(0, null::<c_void>()) };
        let mut keys = KeySet { set, lookup: black_box(ksLookupByName as Lookup) };
        keys.set_policy(policy);
        names.iter().for_each(|name| keys.insert(name));
        keys
    }

    pub fn set_policy(&mut self, policy: Policy) {
        // SAFETY: see the type.
        assert_eq!(unsafe { hyks_ks_set_policy(self.set, policy.name().as_ptr()) }, 0);
    }

    pub fn insert(&mut self, name: &CStr) {
        let key = ManuallyDrop::new(Key::new(name).expect("the name is valid"));
        // SAFETY: see the type. The set takes the Key over.
        assert!(unsafe { ksAppendKey(self.set, key.0) } > 0, "{name:?} was refused");
    }

    /// Removes a name by a lookup that the predictor does not see.
    pub fn remove(&mut self, name: &CStr) {
        // SAFETY: see the type; a popped Key is ours to delete, and NULL gives -1.
        let status =
            unsafe { keyDel((self.lookup)(self.set, name.as_ptr(), KDB_O_POP | KDB_O_BINSEARCH)) };
        assert_eq!(status, 0, "{name:?} was lost");
    }

    #[inline]
    pub fn contains(&mut self, name: &CStr) -> bool {
        // SAFETY: see the type.
        !unsafe { (self.lookup)(self.set, name.as_ptr(), 0) }.is_null()
    }

    /// Builds the index of a set that has none.
    pub fn build_index(&mut self, threads: c_uint) {
        // SAFETY: see the type.
        unsafe {
            let builds = hyks_ks_stat(self.set, HYKS_STAT_BUILDS);
            assert_eq!(hyks_ks_build_index(self.set, threads), 0);
            assert_eq!(hyks_ks_stat(self.set, HYKS_STAT_BUILDS), builds + 1);
        }
    }
}

impl Drop for KeySet {
    fn drop(&mut self) {
        // SAFETY: see the type.
        unsafe { ksDel(self.set) };
    }
}
