//! Functions by which a user watches the invalidations and copies of a `Subject`.

use core::ffi::c_void;

/// A user's functions, and the context that each receives. Dropping them calls `on_free`.
///
/// The subject calls them once its own change is complete, since they may look at it.
pub struct Hooks<Subject> {
    /// Told that the subject's names have changed.
    pub on_invalidate: Option<extern "C" fn(&Subject, *mut c_void)>,
    /// Told that the subject was copied, and given the copy.
    pub on_copy: Option<extern "C" fn(&Subject, *mut Subject, *mut c_void)>,
    /// Releases the context.
    pub on_free: Option<extern "C" fn(*mut c_void)>,
    /// Never read here.
    pub context: *mut c_void,
}

impl<Subject> Hooks<Subject> {
    /// The call of `on_invalidate`. It borrows nothing, since a hook may replace the hooks.
    pub fn invalidation(&self) -> Option<impl FnOnce(&Subject) + use<Subject>> {
        let (hook, context) = (self.on_invalidate?, self.context);
        Some(move |subject: &Subject| hook(subject, context))
    }

    /// The same for `on_copy`.
    pub fn copying(&self) -> Option<impl FnOnce(&Subject, *mut Subject) + use<Subject>> {
        let (hook, context) = (self.on_copy?, self.context);
        Some(move |subject: &Subject, copy| hook(subject, copy, context))
    }
}

impl<Subject> Drop for Hooks<Subject> {
    fn drop(&mut self) {
        if let Some(hook) = self.on_free {
            hook(self.context);
        }
    }
}
