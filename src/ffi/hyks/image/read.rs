//! Reading an image.

use super::call::{given, hand_out, path_of, status, string};
use crate::base::processor::optimised;
use crate::ffi::arguments::{Str, This};
use crate::ffi::convert::Text;
use crate::ffi::embed::name_bytes;
use crate::image::{Metadata, OwnedImage, Record, Result, Subtree, Value};
use crate::model::keyset::KeySet;
use core::ffi::{c_char, c_int, c_void};
use core::mem::MaybeUninit;

/// The type of a value that was never set. It reads as the empty string.
pub const HYKS_IMAGE_NULL: c_int = 0;
/// The type of a string.
pub const HYKS_IMAGE_STRING: c_int = 1;
/// The type of a value for which `keyIsBinary` holds.
pub const HYKS_IMAGE_BINARY: c_int = 2;

/// An open image: a set of keys that was written once, and is searched with no parsing.
/// Nothing in it changes, so any number of threads may use it at once, and so may a child of `fork`.
///
/// No `hyks_image_*` function is a cancellation point.
pub struct hyks_image(OwnedImage);

/// A key in an image, or an entry of its metadata. The pointers lead into the image: they are good
/// until `hyks_image_close`, and nothing may be written through them.
#[repr(C)]
pub struct hyks_image_entry {
    /// The complete canonical name, as a string.
    pub name: *const c_char,
    /// The length of `name`, without its NUL.
    pub name_length: usize,
    /// The value, with no alignment. It is never NULL, and a NUL follows it whatever its type.
    pub value: *const c_char,
    /// The length of `value`, without that NUL.
    pub value_length: usize,
    /// `HYKS_IMAGE_NULL`, `HYKS_IMAGE_STRING` or `HYKS_IMAGE_BINARY`.
    pub value_type: c_int,
    /// Not for the caller.
    pub private_meta: *const c_void,
    /// Not for the caller.
    pub private_size: usize,
}

/// A position in a subtree. It needs no freeing, and a copy goes on from the same place.
#[repr(C)]
pub struct hyks_image_cursor {
    /// Not for the caller.
    pub private_image: *const hyks_image,
    /// Not for the caller.
    pub private_left: [[usize; 2]; 8],
}

/// 1 with `record` in `out`, or 0 if there is none.
#[inline(always)]
fn answer(record: Option<Record>, out: &mut MaybeUninit<hyks_image_entry>) -> c_int {
    let Some(record) = record else { return 0 };
    let (name, value, meta) = (record.name(), record.value_with_nul(), record.meta().bytes());
    out.write(hyks_image_entry {
        name: name.as_ptr().cast(),
        name_length: name.len(),
        value: value.as_ptr().cast(),
        value_length: value.len() - 1,
        value_type: match record.value() {
            Value::Null => HYKS_IMAGE_NULL,
            Value::Text(_) => HYKS_IMAGE_STRING,
            Value::Binary(_) => HYKS_IMAGE_BINARY,
        },
        private_meta: meta.as_ptr().cast(),
        private_size: meta.len(),
    });
    1
}

/// The metadata of `entry`, which it does not borrow: the caller may have that overwritten.
///
/// # Safety
/// `entry` is null, or was filled in from an image that is still open.
unsafe fn metadata<'a>(entry: *const hyks_image_entry) -> Result<Metadata<'a>> {
    // SAFETY: `answer` took the two fields from a slice of the image.
    unsafe {
        let entry = given(entry.as_ref().filter(|entry| !entry.private_meta.is_null()))?;
        Ok(Metadata::new(core::slice::from_raw_parts(
            entry.private_meta.cast(),
            entry.private_size,
        )))
    }
}

/// Opens the image at `path`, and stores it in `*image`. Returns 0, or an error and stores NULL. The
/// image holds no file descriptor, and stays as it is when the file is replaced or deleted; open the
/// path again to see the new one. A foreign, newer or truncated file is refused.
///
/// An image of up to 16 MiB is read into memory and its checksums are verified, so a damaged one is
/// refused too, and nothing that happens to the file can harm it. A larger one is opened as by
/// `hyks_image_map`.
///
/// # Safety
/// `path` is NULL or a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_image_open(
    path: Option<Text>,
    image: Option<&mut MaybeUninit<*mut hyks_image>>,
) -> c_int {
    // SAFETY: the caller vouches that a large file is not changed in place.
    hand_out(image, || unsafe { OwnedImage::open(path_of(path)?) }.map(hyks_image))
}

/// As `hyks_image_open`, but always maps the file. That takes a time that does not depend on its size,
/// and all processes that map it share its memory.
///
/// Damage may go unnoticed until `hyks_image_check`. It can make a call fail or answer wrongly, but
/// never crash or hang. As with a shared library, overwriting or truncating the file *in place*, as
/// `cp` does, can crash the processes that have it mapped: install an image by renaming it.
///
/// # Safety
/// `path` is NULL or a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_image_map(
    path: Option<Text>,
    image: Option<&mut MaybeUninit<*mut hyks_image>>,
) -> c_int {
    // SAFETY: the caller vouches that the file is not changed in place.
    hand_out(image, || unsafe { OwnedImage::map(path_of(path)?) }.map(hyks_image))
}

/// Frees `image`, which may be NULL. Its entries and cursors end with it; loaded Keys do not.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_close(image: Option<Box<hyks_image>>) {
    drop(image);
}

/// Returns the number of keys in `image`; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_count(image: Option<&hyks_image>) -> u64 {
    image.map_or(0, |image| image.0.image().sizes().keys)
}

/// Reads all of `image`, and verifies its checksums and its structure. Returns 0, or an error such
/// as `HYKS_IMAGE_ERROR_DAMAGED`. Allocates nothing.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_check(image: Option<&hyks_image>) -> c_int {
    status(|| given(image)?.0.image().check().map(|()| 0))
}

/// Looks `name` up. Returns 1 and fills in `*entry`, or leaves that alone and returns 0 if the name
/// is absent, or an error.
///
/// It finds what `ksLookupByName` would in the set that was written. So `name` may have any
/// spelling, and a cascading one ("/a/b") is sought in `proc:/`, `dir:/`, `user:/`, `system:/`,
/// `default:/` and at last as it is, unless a key in `spec:/` directs otherwise. If that key's
/// metadata `default` is the answer, the entry has the name of that key and no metadata.
///
/// Allocates nothing, unless a name is not canonical and its canonical form has over 1000 bytes.
///
/// # Safety
/// `name` is NULL or a string.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_get(
    image: Option<&hyks_image>,
    name: Option<Text>,
    entry: Option<&mut MaybeUninit<hyks_image_entry>>,
) -> c_int {
    status(|| {
        let (image, entry, name) = (given(image)?, given(entry)?, string(name)?);
        optimised(
            #[inline(always)]
            move || Ok(answer(image.0.image().get(name)?, entry)),
        )
    })
}

/// As `hyks_image_get`, for the `length` bytes of `name`, which need no NUL after them. A NUL among
/// them gives `HYKS_IMAGE_ERROR_NAME`.
///
/// # Safety
/// `name` is NULL or has `length` readable bytes; or `length` is `HYKS_Z` and `name` is a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_image_find(
    image: Option<&hyks_image>,
    name: *const c_char,
    length: usize,
    entry: Option<&mut MaybeUninit<hyks_image_entry>>,
) -> c_int {
    status(|| {
        // SAFETY: the caller vouches for the name.
        let name = given(unsafe { name_bytes(name, length) })?;
        let (image, entry) = (given(image)?, given(entry)?);
        optimised(
            #[inline(always)]
            move || Ok(answer(image.0.image().get_bytes(name)?, entry)),
        )
    })
}

/// As `hyks_image_get`, for the metadata of `entry`. `name` is "comment" or "meta:/comment", say.
/// The metadata `binary` shows as the entry's `value_type` instead, unless it has a value itself.
///
/// # Safety
/// `entry` is NULL or from an image that is still open, `name` is NULL or a string, and `meta` is
/// NULL or writable. It may be `entry`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_image_get_meta(
    entry: *const hyks_image_entry,
    name: Option<Text>,
    meta: *mut MaybeUninit<hyks_image_entry>,
) -> c_int {
    // SAFETY: the caller vouches for both entries.
    status(|| unsafe { Ok(answer(metadata(entry)?.get(string(name)?)?, given(meta.as_mut())?)) })
}

/// As `hyks_image_get_meta`, for the entry at `position` in the order of their names, counted from
/// 0. Returns 0 past the last.
///
/// # Safety
/// As for `hyks_image_get_meta`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_image_meta_at(
    entry: *const hyks_image_entry,
    position: usize,
    meta: *mut MaybeUninit<hyks_image_entry>,
) -> c_int {
    // SAFETY: the caller vouches for both.
    status(|| unsafe { Ok(answer(metadata(entry)?.at(position)?, given(meta.as_mut())?)) })
}

/// Sets `*cursor` before `root` and the keys below it, in logarithmic time. A cascading `root`
/// stands for that path in every namespace, as in `ksBelow`, so "/" gives the whole image.
///
/// Returns 0, even if there are no such keys, or an error; the cursor then gives no keys. Does not
/// keep `root`, and allocates as little as `hyks_image_get`.
///
///     hyks_image_cursor cursor;
///     hyks_image_entry entry;
///     hyks_image_seek(image, "user:/app", &cursor);
///     while (hyks_image_next(&cursor, &entry) == 1) printf("%s = %s\n", entry.name, entry.value);
///
/// # Safety
/// `root` is NULL or a string.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_seek(
    image: Option<&hyks_image>,
    root: Option<Text>,
    cursor: Option<&mut MaybeUninit<hyks_image_cursor>>,
) -> c_int {
    status(|| {
        let private_image = image.map_or(core::ptr::null(), core::ptr::from_ref);
        let cursor = given(cursor)?
            .write(hyks_image_cursor { private_image, private_left: Subtree::default().0 });
        cursor.private_left = given(image)?.0.image().below(string(root)?)?.left().0;
        Ok(0)
    })
}

/// Moves `cursor` to its next key, in the order of a KeySet. Returns 1 and fills in `*entry`, or 0
/// after the last key, or an error, after which it gives no more keys. Allocates nothing.
///
/// # Safety
/// `cursor` is NULL or from `hyks_image_seek` on an image that is still open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_image_next(
    cursor: Option<&mut hyks_image_cursor>,
    entry: Option<&mut MaybeUninit<hyks_image_entry>>,
) -> c_int {
    status(|| {
        let (cursor, entry) = (given(cursor)?, given(entry)?);
        // SAFETY: the caller vouches that the image is open.
        let image = given(unsafe { cursor.private_image.as_ref() })?;
        let mut records = image.0.image().resume(Subtree(cursor.private_left));
        let record = records.next();
        cursor.private_left = records.left().0;
        Ok(answer(record.transpose()?, entry))
    })
}

/// Makes a Key, with its value and metadata, of each key that `hyks_image_seek` gives for `root`,
/// and adds them to `ks` as `ksAppend` does. They are copies, which outlive the image.
///
/// Returns 0, or an error and leaves `ks` as it was.
///
/// # Safety
/// `root` is NULL or a string.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_load(
    image: Option<&hyks_image>,
    root: Str,
    mut ks: This<KeySet>,
) -> c_int {
    status(|| {
        let (image, _) = (given(image)?, given(ks.pointer())?);
        let loaded = ks.with(|_, access| {
            // SAFETY: nothing has changed yet.
            image.0.image().load(given(unsafe { root.get(access) })?.to_bytes())
        })?;
        ks.with(|ks, access| given(ks).map(|ks| ks.alter(access, |set| set.append(&loaded))))??;
        Ok(0)
    })
}
