//! The name functions that work on strings, without a Key.

use crate::ffi::convert::Text;
use crate::ffi::guard::{given, guard};
use crate::model::name::{Name, Namespace, canonical, segment, unescaped_path};
use crate::model::{Error, Result};
use core::ptr::{self, NonNull};

#[unsafe(no_mangle)]
extern "C" fn elektraKeyNameValidate(name: Option<Text>, complete: bool) -> bool {
    guard(false, || {
        let text = given(name)?.bytes();
        Ok(segment::escapes_are_valid(if complete {
            given(Namespace::split(text))?.1
        } else {
            text
        }))
    })
}

/// Puts `prefix`, `rest` and a NUL into `*buffer`, which it reallocates, and returns their size.
///
/// # Safety
/// `*buffer` is null or from `malloc`, and apart from the two slices.
unsafe fn store(buffer: &mut *mut u8, prefix: &[u8], rest: &[u8]) -> Result<usize> {
    let len = prefix.len() + rest.len();
    // SAFETY: the caller vouches for the old buffer, and the new one has room for all that is written.
    unsafe {
        *buffer = NonNull::new(libc::realloc(buffer.cast(), len + 1))
            .ok_or(Error::OutOfMemory)?
            .as_ptr()
            .cast();
        ptr::copy_nonoverlapping(prefix.as_ptr(), *buffer, prefix.len());
        ptr::copy_nonoverlapping(rest.as_ptr(), buffer.add(prefix.len()), rest.len());
        buffer.add(len).write(0);
    }
    Ok(len + 1)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn elektraKeyNameCanonicalize(
    name: Option<Text>,
    buffer: Option<&mut *mut u8>,
    size: Option<&mut usize>,
    offset: usize,
    unescaped_size: Option<&mut usize>,
) {
    let Some(size) = size else { return };
    *size = guard(0, || {
        let (text, buffer) = (given(name)?.bytes(), given(buffer)?);
        let (namespace, base, relative) = if offset == 0 {
            let (namespace, path) = given(Namespace::split(text))?;
            (namespace, &[][..], path)
        } else {
            // SAFETY: with an offset, the buffer holds a name of that size.
            let base = unsafe {
                core::slice::from_raw_parts(given(NonNull::new(*buffer))?.as_ptr(), offset - 1)
            };
            let (namespace, base) = given(Namespace::split(base))?;
            (namespace, base, text)
        };
        let path = canonical::resolve(base, relative)?;
        let (removed, added) = (unescaped_path(base).count(), unescaped_path(&path).count());
        // SAFETY: the caller vouches for the buffer.
        let stored = unsafe { store(buffer, namespace.prefix(), &path) }?;
        if let Some(unescaped_size) = unescaped_size {
            let before = if offset == 0 { Name::ROOT.unescaped_size() } else { *unescaped_size };
            *unescaped_size = before.wrapping_add(added).wrapping_sub(removed);
        }
        Ok(stored)
    });
}

#[unsafe(no_mangle)]
unsafe extern "C" fn elektraKeyNameUnescape(canonical: Option<Text>, out: Option<NonNull<u8>>) {
    guard((), || {
        let (namespace, path) = given(Namespace::split(given(canonical)?.bytes()))?;
        let (name, out) = (Name::from_canonical(namespace, path)?, given(out)?);
        let size = name.unescaped_size();
        // SAFETY: the caller gives room for the unescaped form, which is initialised first.
        name.write_unescaped(unsafe {
            out.write_bytes(0, size);
            core::slice::from_raw_parts_mut(out.as_ptr(), size)
        });
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn elektraKeyNameEscapePart(
    part: Option<Text>,
    buffer: Option<&mut *mut u8>,
) -> usize {
    guard(0, || {
        let segment = canonical::with_part(b"", given(part)?.bytes())?;
        // SAFETY: the caller vouches for the buffer.
        Ok(unsafe { store(given(buffer)?, b"", &segment) }? - 1)
    })
}
