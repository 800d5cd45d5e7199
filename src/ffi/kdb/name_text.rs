//! The name functions that work on strings, without a Key.

use crate::ffi::convert::Text;
use crate::ffi::guard::{given, guard};
use crate::model::name::canonical::Edit;
use crate::model::name::{Name, Namespace, segment, unescaped_len};
use crate::model::{Error, Result};
use core::ffi::c_char;
use core::ptr::{self, NonNull};

/// Tells whether `name` follows the grammar: as a whole name if `isComplete`, or else as a path for
/// keyAddName(). False for NULL.
#[unsafe(no_mangle)]
extern "C" fn elektraKeyNameValidate(name: Option<Text>, isComplete: bool) -> bool {
    guard(false, || {
        let text = given(name)?.bytes();
        Ok(segment::escapes_are_valid(if isComplete {
            given(Namespace::split(text))?.1
        } else {
            text
        }))
    })
}

/// Puts `pieces` and a NUL behind the first `len` bytes of `*buffer`, which it reallocates, and returns
/// the size of it all.
///
/// # Safety
/// `*buffer` is null or from `malloc`, has those bytes, and is apart from the pieces.
unsafe fn store(buffer: &mut *mut c_char, mut len: usize, pieces: &[&[u8]]) -> Result<usize> {
    let size = len + pieces.iter().map(|piece| piece.len()).sum::<usize>() + 1;
    // SAFETY: the caller vouches for the old buffer, and the new one has room for all that is written.
    unsafe {
        let grown = NonNull::new(libc::realloc(buffer.cast(), size)).ok_or(Error::OutOfMemory)?;
        *buffer = grown.as_ptr().cast();
        for piece in pieces.iter().copied().chain([&b"\0"[..]]) {
            ptr::copy_nonoverlapping(piece.as_ptr(), buffer.add(len).cast(), piece.len());
            len += piece.len();
        }
    }
    Ok(size)
}

/// Writes the canonical form of `name`, which the caller has validated, to `*buffer`. That is NULL
/// or a block of `*size` bytes from malloc(); it is resized with realloc(), and the caller frees
/// it. Afterwards `*size` is the size of the canonical name and `*unescapedSize` that of the
/// unescaped.
///
/// If `offset` is 0, `name` is a whole name and `unescapedSize` may be NULL. Otherwise `name` is a
/// path to add, as by keyAddName(), to the canonical name already in `*buffer`; pass the size of
/// that name in `offset`, and its unescaped size in `*unescapedSize`.
///
/// On error `*size` becomes 0 and `*buffer` is unchanged.
#[unsafe(no_mangle)]
unsafe extern "C" fn elektraKeyNameCanonicalize(
    name: *const c_char,
    buffer: Option<&mut *mut c_char>,
    size: Option<&mut usize>,
    offset: usize,
    unescapedSize: Option<&mut usize>,
) {
    let Some(size) = size else { return };
    *size = guard(0, || {
        // SAFETY: it is a string. It may lie in the buffer, so it is not used once that changes.
        let (text, buffer) = (given(unsafe { Text::from_ptr(name) })?.bytes(), given(buffer)?);
        let (namespace, base, relative) = if offset == 0 {
            let (namespace, path) = given(Namespace::split(text))?;
            (namespace, &[][..], path)
        } else {
            // SAFETY: with an offset, the buffer holds a name of that size.
            let base = unsafe {
                core::slice::from_raw_parts(
                    given(NonNull::new(*buffer))?.as_ptr().cast(),
                    offset - 1,
                )
            };
            let (namespace, base) = given(Namespace::split(base))?;
            (namespace, base, text)
        };
        let edit = Edit::relative(base, relative)?;
        let [divider, added] = edit.tail();
        let (removed, prefix) = (unescaped_len(&base[edit.kept..]), namespace.prefix());
        let (kept, prefix) =
            if offset == 0 { (0, prefix) } else { (prefix.len() + edit.kept, &[][..]) };
        // SAFETY: the caller vouches for the buffer, and the pieces are copies.
        let stored = unsafe { store(buffer, kept, &[prefix, divider, added]) }?;
        let added = divider.len() + unescaped_len(added);
        if let Some(unescaped_size) = unescapedSize {
            let before = if offset == 0 { Name::ROOT.unescaped_size() } else { *unescaped_size };
            *unescaped_size = before.wrapping_add(added).wrapping_sub(removed);
        }
        Ok(stored)
    });
}

/// Writes to `out` what keyUnescapedName() would give for a whole, canonical name. `out` needs the
/// unescaped size that elektraKeyNameCanonicalize() reported; nothing checks that.
#[unsafe(no_mangle)]
unsafe extern "C" fn elektraKeyNameUnescape(canonical: Option<Text>, out: Option<NonNull<c_char>>) {
    guard((), || {
        let (namespace, path) = given(Namespace::split(given(canonical)?.bytes()))?;
        let (name, out) = (Name::from_canonical(namespace, path)?, given(out)?);
        let size = name.unescaped_size();
        // SAFETY: the caller gives room for the unescaped form, which is initialised first.
        name.write_unescaped(unsafe {
            out.write_bytes(0, size);
            core::slice::from_raw_parts_mut(out.as_ptr().cast(), size)
        });
        Ok(())
    })
}

/// Escapes `part` as keyAddBaseName() would, into `*buffer`. That is NULL or from malloc(); it is
/// resized with realloc(), and the caller frees it. Returns the length, not counting the NUL, or 0
/// if `part` is NULL or on error.
#[unsafe(no_mangle)]
unsafe extern "C" fn elektraKeyNameEscapePart(
    part: *const c_char,
    buffer: Option<&mut *mut c_char>,
) -> usize {
    guard(0, || {
        // SAFETY: it is a string. It may lie in the buffer, so it is not used once that changes.
        let part = given(unsafe { Text::from_ptr(part) })?;
        let segment = Edit::part(b"", part.bytes())?.added;
        // SAFETY: the caller vouches for the buffer.
        Ok(unsafe { store(given(buffer)?, 0, &[&segment]) }? - 1)
    })
}
