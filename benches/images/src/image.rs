//! hyks. The calls go through pointers that the optimiser cannot follow, as calls into a library do.

use crate::{Pair, Store};
use hyks::internal::image::{Builder, Options, Preset, Value};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::hint::black_box;
use std::mem::MaybeUninit;
use std::ptr::null_mut;

/// `hyks_image_entry`.
#[repr(C)]
struct Entry {
    name: [usize; 2],
    value: *const u8,
    value_length: usize,
    rest: MaybeUninit<[usize; 3]>,
}

type Get = unsafe extern "C" fn(*mut c_void, *const c_char, *mut Entry) -> c_int;

type Open = unsafe extern "C" fn(*const c_char, &mut *mut c_void) -> c_int;

unsafe extern "C" {
    fn hyks_image_map(path: *const c_char, image: &mut *mut c_void) -> c_int;
    fn hyks_image_open(path: *const c_char, image: &mut *mut c_void) -> c_int;
    fn hyks_image_get(image: *mut c_void, name: *const c_char, entry: *mut Entry) -> c_int;
    fn hyks_image_close(image: *mut c_void);
}

pub struct Image<const COMPACT: bool> {
    image: *mut c_void,
    get: Get,
}

impl<const COMPACT: bool> Image<COMPACT> {
    fn new(open: Open, path: &CStr) -> Self {
        let mut image = null_mut();
        // SAFETY: the path is a string.
        assert_eq!(unsafe { open(path.as_ptr(), &mut image) }, 0);
        Image { image, get: black_box(hyks_image_get) }
    }
}

impl<const COMPACT: bool> Store for Image<COMPACT> {
    fn write(path: &CStr, pairs: &[Pair]) {
        let preset = if COMPACT { Preset::Compact } else { Preset::Fast };
        let options = Options { preset, ..Options::default() };
        let write = |path: &str| {
            let mut builder = Builder::new(path.as_ref(), options)?;
            for (name, value) in pairs {
                builder.add(name.to_bytes(), Value::Text(value.as_bytes()), &[])?;
            }
            builder.finish(&mut ())
        };
        write(&path.to_string_lossy()).expect("the image is written");
    }

    fn open(path: &CStr) -> Self {
        Image::new(hyks_image_open, path)
    }

    fn map(path: &CStr) -> Self {
        Image::new(hyks_image_map, path)
    }

    #[inline(always)]
    fn get(&mut self, name: &CStr) -> Option<&[u8]> {
        let mut entry = MaybeUninit::uninit();
        // SAFETY: the name is a string, and an answer of 1 has filled the entry from the image.
        unsafe {
            ((self.get)(self.image, name.as_ptr(), entry.as_mut_ptr()) == 1).then(|| {
                let entry = entry.assume_init_ref();
                std::slice::from_raw_parts(entry.value, entry.value_length)
            })
        }
    }
}

impl<const COMPACT: bool> Drop for Image<COMPACT> {
    fn drop(&mut self) {
        // SAFETY: `new` made the handle, and this is its last use.
        unsafe { hyks_image_close(self.image) }
    }
}
