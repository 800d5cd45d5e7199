//! Writing an image.

use super::call::{file_status, given, hand_out, path_of, string};
use super::read::{HYKS_IMAGE_BINARY, HYKS_IMAGE_NULL, HYKS_IMAGE_STRING};
use crate::ffi::arguments::ConstThis;
use crate::ffi::convert::{self, Text};
use crate::ffi::guard::uncancelled;
use crate::image::{self, Builder, Error, Observer, Options, Preset, Result, Value};
use crate::model::key::Key;
use crate::model::keyset::KeySet;
use core::ffi::{c_char, c_int, c_uint, c_void};
use core::mem::MaybeUninit;

/// The preset whose hash function is the quickest to ask and to build: about 5.5 bits per key.
pub const HYKS_IMAGE_FAST: c_int = 1;
/// The preset whose hash function is the smallest: about 2.1 bits per key.
pub const HYKS_IMAGE_COMPACT: c_int = 2;
/// The lowest cap on a build's memory.
pub const HYKS_IMAGE_MIN_MEMORY: usize = 2097152;
/// The most keys in one image. A key's metadata may take `HYKS_MAX_VALUE_SIZE` bytes in all.
pub const HYKS_MAX_IMAGE_KEYS: u32 = 4294967295;

const _: () = assert!(
    HYKS_IMAGE_MIN_MEMORY == image::MIN_MEMORY
        && HYKS_MAX_IMAGE_KEYS as u64 == crate::engine::pthash::MAX_KEYS
);

/// How an image is built. Start from `= {0}`: a 0 stands for the default, which is not promised.
/// The keys and the preset decide the bytes of the image; the order of adding them, the memory, the
/// threads and the machine do not. Another release of hyks may write other bytes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct hyks_image_options {
    /// The most bytes that the build allocates; 256 MiB by default. What does not fit is sorted in
    /// scratch files beside the image, which can take twice the size of what was added, or 48 bytes
    /// per key. The cap gives way if one key takes over a quarter of it, or if it is under a byte
    /// for every 8 keys. If the system refuses the build that much, it makes do with less.
    pub memory: usize,
    /// The most threads that work at once, the caller's among them; 1 by default. None outlives the
    /// call that started it.
    pub threads: c_uint,
    /// `HYKS_IMAGE_FAST`, which is the default, or `HYKS_IMAGE_COMPACT`.
    pub preset: c_int,
    /// Unless NULL, `hyks_image_builder_finish` calls this once for each name that was added more
    /// than once, on the caller's thread. `name` is good until it returns, which it must.
    pub on_repeat: Option<unsafe extern "C" fn(name: *const c_char, context: *mut c_void)>,
    /// For `on_repeat`.
    pub context: *mut c_void,
    /// For later releases. Must be 0.
    pub reserved: [usize; 4],
}

/// An image that is being built. One thread may use it at a time. A child of `fork` may not use its
/// parent's, since they would share its files.
pub struct hyks_image_builder {
    builder: Builder,
    repeats: Repeats,
}

struct Repeats(Option<hyks_image_options>);

impl Observer for Repeats {
    fn repeated(&mut self, name: &[u8]) {
        if let Some(hyks_image_options { on_repeat: Some(call), context, .. }) = self.0 {
            // SAFETY: the caller vouched for the function, and a NUL follows the name of a record.
            unsafe { call(name.as_ptr().cast(), context) };
        }
    }
}

fn options_of(given: Option<&hyks_image_options>) -> Result<Options> {
    let default = Options::default();
    let Some(given) = given else { return Ok(default) };
    let preset = match (given.preset, given.reserved) {
        (0, [0, 0, 0, 0]) => default.preset,
        (HYKS_IMAGE_FAST, [0, 0, 0, 0]) => Preset::Fast,
        (HYKS_IMAGE_COMPACT, [0, 0, 0, 0]) => Preset::Compact,
        _ => return Err(Error::InvalidArgument),
    };
    let memory = if given.memory == 0 { default.memory } else { given.memory };
    Ok(Options { preset, memory, threads: given.threads as usize })
}

/// Writes the image of `ks` to `path`, and returns 0 or an error. `options` may be NULL. It reads
/// `ks` as `ksAtCursor` does, moving no cursor.
///
/// Names, values and metadata are stored; locks are not. A string that lacked its NUL gains one.
///
/// The new file takes the place of the old in one step, once it is on the disk, and those who have
/// the old one open keep it. After an error, a kill or a power cut, `path` is the whole old image
/// or the whole new one: after an error the old, unless all that failed was the final sync of the
/// directory. Only a kill just before that step, or on a file system without `O_TMPFILE`, leaves a
/// file `.hyks-*.tmp` behind. Of several writers at once, the last to finish wins.
///
/// The process needs to read and write the directory. A symbolic link is followed, except one that
/// a stranger has put into a directory like `/tmp` (`EACCES`). Nothing but a regular file with a name
/// is replaced. The new file gets its mode and access control list, and its owner and group as far
/// as the process may set them; another group gets no more than everybody had. A first file gets
/// 0666 less the umask.
///
/// # Safety
/// `path` is NULL or a string.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_write(
    mut ks: ConstThis<KeySet>,
    path: Option<Text>,
    options: Option<&hyks_image_options>,
) -> c_int {
    ks.with(|ks, access| {
        file_status(|| {
            let set = given(ks)?.state(access);
            image::write(set, path_of(path)?, options_of(options)?, access).map(|_| 0)
        })
    })
}

/// Starts an image of keys that need not fit in memory, and stores the builder in `*builder`.
/// Returns 0, or an error and stores NULL. `options` may be NULL; neither it nor `path` is kept.
/// `hyks_image_write` says how the file is replaced.
///
/// # Safety
/// `path` is NULL or a string.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_builder_new(
    path: Option<Text>,
    options: Option<&hyks_image_options>,
    builder: Option<&mut MaybeUninit<*mut hyks_image_builder>>,
) -> c_int {
    hand_out(builder, || {
        let builder = Builder::new(path_of(path)?, options_of(options)?)?;
        Ok(hyks_image_builder { builder, repeats: Repeats(options.copied()) })
    })
}

/// Adds a copy of a key without metadata. Names may come in any order and spelling, and the last of
/// equal ones counts. `value_type` is one of `HYKS_IMAGE_STRING`, whose `length` counts no NUL,
/// `HYKS_IMAGE_BINARY`, and `HYKS_IMAGE_NULL`, whose `length` is 0.
///
/// Returns 0 or an error. After an error the builder is as it was, and may be used on.
///
/// # Safety
/// `name` is NULL or a string, and `value` is NULL or has `length` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_image_builder_add(
    builder: Option<&mut hyks_image_builder>,
    name: Option<Text>,
    value: *const c_void,
    length: usize,
    value_type: c_int,
) -> c_int {
    file_status(|| {
        // SAFETY: the caller vouches for the value.
        let (name, bytes) = (string(name)?, unsafe { convert::value(value, length) }?);
        let value = match value_type {
            _ if bytes.len() != length => None,
            HYKS_IMAGE_NULL => bytes.is_empty().then_some(Value::Null),
            HYKS_IMAGE_STRING => Some(Value::Text(bytes)),
            HYKS_IMAGE_BINARY => Some(Value::Binary(bytes)),
            _ => None,
        };
        given(builder)?.builder.add(name, given(value)?, &[]).map(|()| 0)
    })
}

/// As `hyks_image_builder_add`, for the name, value and metadata of `key`, which is not kept.
///
/// # Safety
/// `key` is NULL or a live Key.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_builder_add_key(
    builder: Option<&mut hyks_image_builder>,
    mut key: ConstThis<Key>,
) -> c_int {
    key.with(|key, access| {
        file_status(|| given(builder)?.builder.add_key(given(key)?, access).map(|()| 0))
    })
}

/// Writes the image and puts it in place. Returns 0 or an error, and frees `builder` either way.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_builder_finish(builder: Option<Box<hyks_image_builder>>) -> c_int {
    file_status(|| {
        let hyks_image_builder { builder, mut repeats } = *given(builder)?;
        builder.finish(&mut repeats).map(|_| 0)
    })
}

/// Frees `builder`, which may be NULL, and leaves the file at its path as it is.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_builder_discard(builder: Option<Box<hyks_image_builder>>) {
    uncancelled(|| drop(builder));
}
