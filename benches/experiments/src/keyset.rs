//! A KeySet, used through the C API as a program would use it.

use hyks::internal::Policy;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::hint::black_box;
use std::ptr::null;

const KEY_VALUE: c_int = 1 << 1;
const KDB_O_POP: c_int = 1 << 1;
const KDB_O_BINSEARCH: c_int = 1 << 22;
const HYKS_STAT_HASH_LOOKUPS: c_int = 2;

type Lookup = unsafe extern "C" fn(*mut c_void, *const c_char, c_int) -> *mut c_void;

unsafe extern "C" {
    fn keyNew(name: *const c_char, ...) -> *mut c_void;
    fn keyDel(key: *mut c_void) -> c_int;
    fn ksNew(capacity: usize, ...) -> *mut c_void;
    fn ksDel(set: *mut c_void) -> c_int;
    fn ksAppendKey(set: *mut c_void, key: *mut c_void) -> isize;
    fn ksLookupByName(set: *mut c_void, name: *const c_char, options: c_int) -> *mut c_void;
    fn hyks_ks_set_policy(set: *mut c_void, name: *const c_char) -> c_int;
    fn hyks_ks_stat(set: *mut c_void, which: c_int) -> u64;
}

/// Every `unsafe` block below relies on `set` being a live KeySet that nothing else refers to.
pub struct KeySet {
    set: *mut c_void,
    /// Hidden from the optimiser, which cannot inline a shared library's functions either.
    lookup: Lookup,
}

impl KeySet {
    pub fn new(names: &[CString], policy: Policy) -> Self {
        // SAFETY: the list of Keys ends with NULL.
        let set = unsafe { ksNew(0, null::<c_void>()) };
        assert!(!set.is_null());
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
        // SAFETY: see the type; the arguments of `keyNew` end with NULL.
        let size = unsafe {
            let key = keyNew(name.as_ptr(), KEY_VALUE, c"value".as_ptr(), null::<c_void>());
            ksAppendKey(self.set, key)
        };
        assert!(size > 0, "{name:?} was refused");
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

    /// How many lookups an index has answered.
    pub fn hash_lookups(&self) -> u64 {
        // SAFETY: see the type.
        unsafe { hyks_ks_stat(self.set, HYKS_STAT_HASH_LOOKUPS) }
    }
}

impl Drop for KeySet {
    fn drop(&mut self) {
        // SAFETY: see the type.
        unsafe { ksDel(self.set) };
    }
}
