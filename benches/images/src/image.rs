//! hyks. The calls go through pointers that the optimiser cannot follow, as calls into a library do.

use crate::{Pair, Store};
use hyks::internal::image::c::*;
use hyks::internal::image::{Builder, Options, Preset, Value};
use std::ffi::{CStr, c_char, c_int};
use std::hint::black_box;
use std::mem::MaybeUninit;

type Entry = MaybeUninit<hyks_image_entry>;

pub struct Image<const COMPACT: bool> {
    image: Box<hyks_image>,
    get: unsafe extern "C" fn(Option<&hyks_image>, *const c_char, Option<&mut Entry>) -> c_int,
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
        let mut image = MaybeUninit::uninit();
        // SAFETY: the path is a string, and success leaves a `Box`, which `hyks_image_close` drops.
        unsafe {
            assert_eq!(hyks_image_open(path.as_ptr(), Some(&mut image)), 0);
            Image { image: Box::from_raw(image.assume_init()), get: black_box(hyks_image_get) }
        }
    }

    #[inline(always)]
    fn get(&mut self, name: &CStr) -> Option<&[u8]> {
        let mut entry = Entry::uninit();
        // SAFETY: the name is a string, and an answer of 1 has filled the entry from the image.
        unsafe {
            ((self.get)(Some(&self.image), name.as_ptr(), Some(&mut entry)) == 1).then(|| {
                let entry = entry.assume_init_ref();
                std::slice::from_raw_parts(entry.value.cast(), entry.value_length)
            })
        }
    }
}
