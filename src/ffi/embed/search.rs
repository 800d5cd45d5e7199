use super::array::{Array, Named, Naming};
use super::name_bytes;
use crate::base::memory::try_box;
use crate::embed::sorted::{SortedSearch, bisect};
use crate::ffi::statistics::statistic;
use crate::search::{Hooks, Policy};
use alloc::boxed::Box;
use core::ffi::{c_char, c_int, c_void};
use core::ptr;

/// The hybrid search over a host's sorted array. A *run* is the lookups between two changes of the
/// array. A policy decides for each run whether to answer it by binary search or to build an index.
///
/// The search keeps no pointer into the array, so the array may move. A NULL search is valid, and
/// is plain binary search. So is any lookup for which no index can be built, because memory is short
/// or two elements have the same name. A host therefore need not check for any failure.
///
/// The functions that take a `const hyks_search *` write nothing to it, so any number of threads may
/// call them on one search, while none calls the others.
#[allow(non_camel_case_types)]
pub struct hyks_search {
    state: SortedSearch,
    naming: Naming,
    hooks: Option<Hooks<hyks_search>>,
}

/// Returns the name of an element or of a key. `*len` is `HYKS_Z` on entry; set it for a name that
/// does not end at a NUL. The name has to stay valid only until the next callback.
///
/// A key and an element that compare equal must have names of equal bytes. Like the comparison, the
/// function must return, and may not use the search that calls it.
#[allow(non_camel_case_types)]
pub type hyks_name_fn = Option<
    unsafe extern "C" fn(
        object: *const c_void,
        len: *mut usize,
        context: *mut c_void,
    ) -> *const c_char,
>;

/// The comparison of `bsearch`: negative, 0 or positive as `key` sorts before, at or after `element`.
#[allow(non_camel_case_types)]
pub type hyks_compare_fn =
    Option<unsafe extern "C" fn(key: *const c_void, element: *const c_void) -> c_int>;

/// Returns a new search, or NULL if memory is short or `element_name` is NULL.
///
/// `element_name` is given pointers to elements, and `key_name` the keys of lookups. Pass the same
/// function twice if a key is shaped like an element, and NULL for `key_name` if a key is the name
/// itself, as a string. Both receive `context`.
///
/// The policy is the one that the environment variable `HYKS_POLICY` names, or else "predict". The
/// variable is read once, and ignored in a set-user-ID program or if it names no policy.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_search_new(
    element_name: hyks_name_fn,
    key_name: hyks_name_fn,
    context: *mut c_void,
) -> Option<Box<hyks_search>> {
    let naming = Naming { element: element_name?, key: key_name, context };
    let state = SortedSearch::new(Policy::of_process()).ok()?;
    try_box(hyks_search { state, naming, hooks: None }).ok()
}

/// `bsearch` with one more argument: returns an element that compares equal to `key`, or NULL if
/// there is none or `base` or `compare` is NULL.
///
/// The lookup feeds the predictor and may build an index, so it writes to the search. From an index,
/// it costs one hash of the key's name and at most one comparison.
///
/// # Safety
/// `base` has `count` elements of `size` bytes, sorted as `compare` has it. Their names are those of
/// the last lookup, unless `hyks_search_invalidate` was called since. If that is forgotten a lookup
/// may miss, but it never leaves the array and never returns an element that compares unequal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_search_find(
    search: Option<&mut hyks_search>,
    key: *const c_void,
    base: *const c_void,
    count: usize,
    size: usize,
    compare: hyks_compare_fn,
) -> *mut c_void {
    let (Some(search), Some(compare), false) = (search, compare, base.is_null()) else {
        // SAFETY: the caller vouches for the same.
        return unsafe { hyks_search_peek(None, key, base, count, size, compare) };
    };
    let array = Array { base, count, size };
    // SAFETY: the caller vouches for the array, the key and the callbacks.
    let lookup = unsafe { Named::new(array, &search.naming).lookup(key, compare) };
    search.state.find(&lookup).map_or(ptr::null(), |position| array.element(position)).cast_mut()
}

/// As `hyks_search_find`, but read-only: it uses the index if there is one, never builds it, and is
/// not counted.
///
/// # Safety
/// As for `hyks_search_find`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_search_peek(
    search: Option<&hyks_search>,
    key: *const c_void,
    base: *const c_void,
    count: usize,
    size: usize,
    compare: hyks_compare_fn,
) -> *mut c_void {
    let (Some(compare), false) = (compare, base.is_null()) else { return ptr::null_mut() };
    let array = Array { base, count, size };
    // SAFETY: the caller vouches for the array, the key and the callbacks.
    let position = unsafe {
        match search {
            Some(search) => {
                search.state.peek(&Named::new(array, &search.naming).lookup(key, compare))
            }
            None => bisect(count, |position| array.order(position, key, compare)),
        }
    };
    position.map_or(ptr::null(), |position| array.element(position)).cast_mut()
}

/// Builds the index now, unless there is one. Call it after loading and before threads start to
/// peek. Every policy but "binary" then uses the index until the next invalidation.
///
/// Returns 0, or -1 if `search` or `base` is NULL or no index can be built.
///
/// # Safety
/// The array is as for `hyks_search_find`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_search_prepare(
    search: Option<&mut hyks_search>,
    base: *const c_void,
    count: usize,
    size: usize,
) -> c_int {
    let (Some(search), false) = (search, base.is_null()) else { return -1 };
    // SAFETY: the caller vouches for the array and the callback.
    let names = unsafe { Named::new(Array { base, count, size }, &search.naming) };
    search.state.prepare(names).map_or(-1, |()| 0)
}

/// Tells the search that a name was added to the array, removed from it or changed. This drops the
/// index and ends the run. It cannot fail, and does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_search_invalidate(search: Option<&mut hyks_search>) {
    if let Some(search) = search {
        search.state.invalidate();
        if let Some(hook) = search.hooks.as_ref().and_then(Hooks::invalidation) {
            hook(search);
        }
    }
}

/// Returns the search for a copy of the array, or NULL if `search` is NULL or memory is short.
///
/// It has the same name functions, which now receive `context`, and the same policy. It shares the
/// predictor, and until either is invalidated the index, whichever of them builds that. Yet it may
/// go to another thread. It inherits no hooks, and its counters start at 0.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_search_copy(
    search: Option<&hyks_search>,
    context: *mut c_void,
) -> Option<Box<hyks_search>> {
    let search = search?;
    let naming = Naming { context, ..search.naming };
    let mut copy = try_box(hyks_search { state: search.state.copy(), naming, hooks: None }).ok()?;
    if let Some(hook) = search.hooks.as_ref().and_then(Hooks::copying) {
        hook(search, &raw mut *copy);
    }
    Some(copy)
}

/// Frees the search. Does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_search_free(search: Option<Box<hyks_search>>) {
    drop(search);
}

/// Chooses how the search decides between binary search and an index. A policy changes speed, never
/// an answer. With n elements, the policies are:
///
/// - "predict": from 6 elements up, the first lookup of a run asks a branch predictor whether the
///   run will pass n + 5000 lookups, and if so builds the index. A run that does pass them builds then.
/// - "tuned": the same with the measured break-even point, which is far lower, at any size.
/// - "binary": never uses an index.
/// - "opmphm", "cefs": builds that index at the first lookup of every run.
/// - "dynamic": as "tuned", since the search is not told what has changed. See `hyks_index_add`.
///
/// Returns 0, or -1 if an argument is NULL or no policy has that name. Does not drop the index.
///
/// # Safety
/// `name` is NULL or a string. It is not kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_search_set_policy(
    search: Option<&mut hyks_search>,
    name: *const c_char,
) -> c_int {
    // SAFETY: the caller vouches for the string.
    let policy = unsafe { name_bytes(name, usize::MAX) }.and_then(Policy::named);
    let (Some(search), Some(policy)) = (search, policy) else { return -1 };
    search.state.set_policy(policy);
    0
}

/// Returns the name of the policy, or NULL for NULL. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_search_policy(search: Option<&hyks_search>) -> *const c_char {
    search.map_or(ptr::null(), |search| search.state.search().policy().name().as_ptr())
}

/// Returns the statistic `which`, one of `HYKS_STAT_*`; 0 for any other number or a NULL search. A
/// count stops at `SIZE_MAX`.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_search_stat(search: Option<&hyks_search>, which: c_int) -> usize {
    let value = search
        .map(|search| search.state.search())
        .map_or(0, |search| statistic(search.counters(), || search.index_bytes(), which));
    value.try_into().unwrap_or(usize::MAX)
}

/// Sets the functions that watch the search, in place of any earlier ones. Each may be NULL, and
/// each receives `context`.
///
/// - `on_invalidate` runs at the end of `hyks_search_invalidate`.
/// - `on_copy` runs at the end of a successful `hyks_search_copy`, and may give the copy hooks.
/// - `on_free` releases the context, when the search is freed or its hooks are replaced. It may not
///   use the search.
///
/// A hook may read the search, but not change or free it, and must return.
///
/// Returns 0, or -1 if `search` is NULL. Then `context` is still the caller's.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_search_set_hooks(
    search: Option<&mut hyks_search>,
    on_invalidate: Option<extern "C" fn(search: &hyks_search, context: *mut c_void)>,
    on_copy: Option<
        extern "C" fn(source: &hyks_search, copy: *mut hyks_search, context: *mut c_void),
    >,
    on_free: Option<extern "C" fn(context: *mut c_void)>,
    context: *mut c_void,
) -> c_int {
    let Some(search) = search else { return -1 };
    search.hooks = Some(Hooks { on_invalidate, on_copy, on_free, context });
    0
}
