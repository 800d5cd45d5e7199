//! Holding and comparing snapshots.

use super::Node;
use crate::config::{self, Current};
use std::fmt;

/// What a load gave: a tree of [`Node`]s, and a `T` that was made of it.
///
/// The tree never changes, and may outlive its [`Config`](super::Config). A clone shares it, as that of
/// an `Arc` does. Give each thread a clone, which it [refreshes](Snapshot::refresh) where it can take
/// new settings, such as before a request.
///
/// ```
/// let mut config = hyks::Config::new('.')?;
/// let mut snapshot = config.load()?;
/// let worker = std::thread::spawn(move || {
///     while !snapshot.refresh() {
///         std::thread::yield_now();
///     }
///     snapshot.root().get::<bool>("verbose")
/// });
///
/// config.set("verbose", "yes")?;
/// config.load()?;
/// assert_eq!(worker.join().unwrap()?, Some(true));
/// # Ok::<(), hyks::Error>(())
/// ```
pub struct Snapshot<T = ()> {
    held: config::Snapshot<T>,
    current: Current<T>,
}

impl<T> Snapshot<T> {
    /// The current snapshot of a config that has been loaded.
    pub(super) fn of(current: &Current<T>) -> Self {
        let held = current.get().expect("a config keeps a snapshot from its first load on");
        Snapshot { held, current: current.clone() }
    }

    /// The node above all names. Its own name is empty.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node(self.held.root())
    }

    /// What [`Config::load_with`](super::Config::load_with) made of the tree.
    #[inline]
    pub fn settings(&self) -> &T {
        self.held.settings()
    }

    /// Moves on to its config's current snapshot, and returns whether that was another. If not, this is
    /// one atomic load. It never waits for a load, and leaves the clones as they are.
    #[inline]
    pub fn refresh(&mut self) -> bool {
        let is_stale = !self.current.is(&self.held);
        if is_stale {
            *self = Snapshot::of(&self.current);
        }
        is_stale
    }

    /// Calls `changed`, in order, for each setting whose value differs in `newer`. It gets the node here
    /// and the node there, with `None` for the side that lacks the setting.
    ///
    /// ```
    /// let mut config = hyks::Config::new('.')?;
    /// config.add_text("app.ini", "host = a\nport = 80", None)?;
    /// let old = config.load()?;
    /// config.set("port", "81")?;
    /// let new = config.load()?;
    ///
    /// let mut names = Vec::new();
    /// old.diff(&new, |before, after| names.extend(before.or(after).map(|node| node.path())));
    /// assert_eq!(names, ["port"]);
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn diff<'a>(
        &'a self,
        newer: &'a Self,
        mut changed: impl FnMut(Option<Node<'a>>, Option<Node<'a>>),
    ) {
        let (old, new) = (Some(self.held.root()), Some(newer.held.root()));
        config::diff(old, new, &mut |before, after| changed(before.map(Node), after.map(Node)));
    }
}

impl<T> Clone for Snapshot<T> {
    fn clone(&self) -> Self {
        Snapshot { held: self.held.clone(), current: self.current.clone() }
    }
}

/// It shows no settings, which may hold a secret.
impl<T> fmt::Debug for Snapshot<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Snapshot").finish_non_exhaustive()
    }
}
