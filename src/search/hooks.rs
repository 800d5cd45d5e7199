//! Functions by which a user watches the invalidations and copies of a `Subject`.

use core::ffi::c_void;

/// A user's functions, and the context that each receives. Dropping them calls `on_free`.
///
/// The subject calls them once its own change is complete, since they may look at it.
pub struct Hooks<Subject> {
    /// Told that the subject's names have changed.
    pub on_invalidate: Option<extern "C" fn(&Subject, *mut c_void)>,
    /// Told that the subject was copied, and given the copy.
    pub on_copy: Option<extern "C" fn(&Subject, &mut Subject, *mut c_void)>,
    /// Releases the context.
    pub on_free: Option<extern "C" fn(*mut c_void)>,
    /// Never read here.
    pub context: *mut c_void,
}

/// Something that may have [`Hooks`].
pub trait Watched: Sized {
    /// Its hooks.
    fn hooks(&self) -> Option<&Hooks<Self>>;

    /// Calls `on_invalidate`.
    #[inline]
    fn announce_invalidation(&self) {
        if let Some(&Hooks { on_invalidate: Some(hook), context, .. }) = self.hooks() {
            hook(self, context);
        }
    }

    /// Calls `on_copy`.
    fn announce_copy(&self, copy: &mut Self) {
        if let Some(&Hooks { on_copy: Some(hook), context, .. }) = self.hooks() {
            hook(self, copy, context);
        }
    }
}

impl<Subject> Drop for Hooks<Subject> {
    fn drop(&mut self) {
        if let Some(hook) = self.on_free {
            hook(self.context);
        }
    }
}
