//! Ending cleanly where no destructor runs: after a signal, and after a failed allocation.
//!
//! Rust aborts when an allocation fails, unless the caller has asked to be told. The library always
//! asks, but the command and its crates do not. So the allocator notes a refusal, and an abort that
//! follows one becomes an ordinary error.
#![allow(unsafe_code)]

use crate::failure::{Failure, Place, Result};
use hyks::internal::image::BlockedSignals;
use hyks::{ImageOptions, ImageWriter};
use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{CString, c_int};
use std::os::fd::{AsRawFd, OwnedFd};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{mem, ptr};

static WAS_REFUSED: AtomicBool = AtomicBool::new(false);

/// The directory and the name of the unfinished image.
static TEMPORARY: OnceLock<(OwnedFd, CString)> = OnceLock::new();

#[global_allocator]
static ALLOCATOR: Noting = Noting;

struct Noting;

fn note(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        WAS_REFUSED.store(true, Relaxed);
    }
    block
}

// SAFETY: each call goes to `System` unchanged, with the caller's promises.
unsafe impl GlobalAlloc for Noting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above.
        note(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above.
        note(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: see above.
        note(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: see above.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Has the signals that end the process clean up first. One that is ignored, as under `nohup`, stays so.
pub fn handle_signals() {
    for &signal in BlockedSignals::ENDING.iter().chain(&[libc::SIGABRT]) {
        // SAFETY: a `sigaction` is plain data, and `on_signal` is fit to be a handler.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action);
            if action.sa_sigaction != libc::SIG_IGN {
                action.sa_sigaction = on_signal as extern "C" fn(c_int) as usize;
                libc::sigaction(signal, &action, ptr::null_mut());
            }
        }
    }
}

/// Starts an image whose unfinished file is removed if the process is cut short.
pub fn create_image(path: &Path, options: ImageOptions) -> Result<ImageWriter> {
    let _blocked = BlockedSignals::new(BlockedSignals::ENDING);
    let writer = ImageWriter::create(path, options)?;
    if let Some((directory, name)) = writer.temporary_file() {
        let directory = directory.try_clone_to_owned();
        let directory = directory.map_err(|error| Failure::at(Place::of(path), error))?;
        _ = TEMPORARY.set((directory, name.to_owned()));
    }
    Ok(writer)
}

extern "C" fn on_signal(signal: c_int) {
    const MESSAGE: &str = "hyks: out of memory\n";
    // SAFETY: a handler may make all of these calls, `OnceLock::get` is one atomic load, and the
    // strings live as long as the process.
    unsafe {
        if let Some((directory, name)) = TEMPORARY.get() {
            libc::unlinkat(directory.as_raw_fd(), name.as_ptr(), 0);
        }
        if signal == libc::SIGABRT && WAS_REFUSED.load(Relaxed) {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(2);
        }
        // The parent is to see the signal as the cause.
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}
