//! Holding snapshots.

use super::handle::hyks_config;
use super::node::hyks_node;
use super::structure::Structure;
use crate::config::{self, Node, Snapshot};
use crate::ffi::guard::{guard, uncancelled};
use core::ffi::{c_int, c_void};
use core::mem::ManuallyDrop;
use core::ptr;

/// What a load gave: a tree of nodes, and the bound struct. It never changes, so any number of threads
/// may read it. Nothing that reads it allocates or locks, and all pointers into it are good while it
/// is held.
#[expect(dead_code, reason = "it gives the header its type")]
pub struct hyks_snapshot {
    _opaque: (),
}

/// What a `const hyks_snapshot *` is: one pointer, null for `None`. An export that leaves the hold
/// with its caller takes it as `ManuallyDrop`.
type Hold = Option<Snapshot<Option<Structure>>>;

/// Makes `*snapshot` the current snapshot, and releases the old one, which may be another config's.
/// Returns 1 if it changed, else 0, which costs one atomic load and writes nothing. Before the first
/// load the current one is NULL.
///
/// Any thread may call it, while another uses the config. It never waits for a load and cannot fail,
/// but may not overlap `hyks_config_free`.
///
/// # Safety
/// `snapshot` is NULL, or `*snapshot` is NULL or held by the caller.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_refresh(
    config: Option<&hyks_config>,
    snapshot: Option<&mut Hold>,
) -> c_int {
    match (config, snapshot) {
        (Some(config), Some(held)) => config.current.refresh(held).into(),
        _ => 0,
    }
}

/// Takes one more hold on `snapshot`, and returns it. Any thread may.
///
/// # Safety
/// `snapshot` is NULL or held, here and below.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_snapshot_retain(snapshot: ManuallyDrop<Hold>) -> Hold {
    Hold::clone(&snapshot)
}

/// Gives up one hold. Any thread may.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_snapshot_release(snapshot: Hold) {
    drop(snapshot);
}

/// Returns the struct of `hyks_config_bind`, or NULL if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_snapshot_struct(snapshot: ManuallyDrop<Hold>) -> *const c_void {
    let structure = snapshot.as_ref().and_then(|snapshot| snapshot.settings().as_ref());
    structure.map_or(ptr::null(), |structure| structure.as_ptr())
}

/// Returns the node above all names. Its name and path are "".
#[unsafe(no_mangle)]
pub extern "C" fn hyks_snapshot_root(snapshot: ManuallyDrop<Hold>) -> *const hyks_node {
    snapshot.as_ref().map_or(ptr::null(), |it| hyks_node::of(it.root()))
}

/// Calls `changed`, unless NULL, in order for each setting whose value differs. `before` is NULL if the
/// setting is new, and `after` if it is gone. A NULL snapshot is empty. Returns how many there were.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_snapshot_diff(
    old_snapshot: ManuallyDrop<Hold>,
    new_snapshot: ManuallyDrop<Hold>,
    changed: Option<
        unsafe extern "C" fn(
            before: *const hyks_node,
            after: *const hyks_node,
            context: *mut c_void,
        ),
    >,
    context: *mut c_void,
) -> usize {
    let [old, new] = [&old_snapshot, &new_snapshot].map(|it| it.as_ref().map(|it| it.root()));
    let mut count = 0;
    let mut report = |before: Option<&Node>, after: Option<&Node>| {
        let [before, after] = [before, after].map(|node| node.map_or(ptr::null(), hyks_node::of));
        if let Some(changed) = changed {
            // SAFETY: the caller vouches for the function and its context.
            unsafe { changed(before, after, context) };
        }
        count += 1;
    };
    guard((), || {
        uncancelled(|| config::diff(old, new, &mut report));
        Ok(())
    });
    count
}
