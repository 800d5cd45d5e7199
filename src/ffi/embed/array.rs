//! A host's sorted array, seen through its callbacks.

use super::name_bytes;
use crate::base::hash::hash_out_of_line as hash;
use crate::embed::sorted::Lookup;
use crate::search::SortedNames;
use core::cmp::Ordering;
use core::ffi::{c_char, c_int, c_void};

pub type Name = unsafe extern "C" fn(*const c_void, *mut usize, *mut c_void) -> *const c_char;
pub type Compare = unsafe extern "C" fn(*const c_void, *const c_void) -> c_int;

/// How a host gives its names.
#[derive(Clone, Copy)]
pub struct Naming {
    pub element: Name,
    /// `None` if a key is a C string.
    pub key: Option<Name>,
    pub context: *mut c_void,
}

impl Naming {
    /// A null name counts as an empty one.
    ///
    /// # Safety
    /// `callback` accepts `object`, or else that is null or a C string.
    #[inline(always)]
    unsafe fn hash(&self, callback: Option<Name>, object: *const c_void) -> u64 {
        let mut len = usize::MAX;
        // SAFETY: the caller vouches for the object, and the host for the name that it gives.
        let name = unsafe {
            let name = callback.map_or(object.cast(), |name| name(object, &mut len, self.context));
            name_bytes(name, len)
        };
        hash(name.unwrap_or_default())
    }
}

/// The array arguments of `bsearch`.
#[derive(Clone, Copy)]
pub struct Array {
    pub base: *const c_void,
    pub count: usize,
    pub size: usize,
}

impl Array {
    #[inline(always)]
    pub fn element(self, position: usize) -> *const c_void {
        self.base.wrapping_byte_add(position.wrapping_mul(self.size))
    }

    /// `Less` if the element sorts before `key`.
    ///
    /// # Safety
    /// `compare` accepts `key` and the element at `position`.
    #[inline(always)]
    pub unsafe fn order(self, position: usize, key: *const c_void, compare: Compare) -> Ordering {
        // SAFETY: the caller vouches for both.
        0.cmp(&unsafe { compare(key, self.element(position)) })
    }
}

/// An array whose elements the naming accepts.
#[derive(Clone, Copy)]
pub struct Named<'a> {
    array: Array,
    naming: &'a Naming,
}

impl<'a> Named<'a> {
    /// # Safety
    /// `naming` accepts each element, for as long as the result lives.
    #[inline(always)]
    pub unsafe fn new(array: Array, naming: &'a Naming) -> Self {
        Named { array, naming }
    }

    /// # Safety
    /// The naming accepts `key`, and `compare` accepts it with each element.
    #[inline(always)]
    pub unsafe fn lookup(self, key: *const c_void, compare: Compare) -> Sought<'a> {
        Sought { names: self, key, compare }
    }
}

impl SortedNames for Named<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.array.count
    }

    fn hashes(&self) -> impl Iterator<Item = u64> {
        (0..self.count()).map(|position| {
            // SAFETY: see `Named::new`.
            unsafe { self.naming.hash(Some(self.naming.element), self.array.element(position)) }
        })
    }
}

/// A key, and the array in which it is sought.
pub struct Sought<'a> {
    names: Named<'a>,
    key: *const c_void,
    compare: Compare,
}

impl Lookup for Sought<'_> {
    #[inline(always)]
    fn names(&self) -> impl SortedNames {
        self.names
    }

    #[inline(always)]
    fn hash(&self) -> u64 {
        // SAFETY: see `Named::lookup`.
        unsafe { self.names.naming.hash(self.names.naming.key, self.key) }
    }

    #[inline(always)]
    fn compare(&self, position: usize) -> Ordering {
        // SAFETY: see `Named::lookup`; the search layer asks only for positions in the array.
        unsafe { self.names.array.order(position, self.key, self.compare) }
    }
}
