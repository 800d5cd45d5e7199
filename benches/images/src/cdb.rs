//! tinycdb.

use crate::{Pair, Store};
use std::ffi::{CStr, c_int, c_uint};
use std::fs::File;
use std::mem::MaybeUninit;
use std::os::fd::AsRawFd;

/// `struct cdb`.
#[repr(C)]
struct Reader {
    descriptor: c_int,
    size: c_uint,
    data_end: c_uint,
    memory: *const u8,
    value_at: c_uint,
    value_len: c_uint,
    key_at: c_uint,
    key_len: c_uint,
}

/// Room for a `struct cdb_make`, which has a little over 6 KiB.
type Writer = [u64; 2048];

#[link(name = "cdb")]
unsafe extern "C" {
    fn cdb_make_start(writer: *mut Writer, descriptor: c_int) -> c_int;
    fn cdb_make_add(
        w: *mut Writer,
        key: *const u8,
        n: c_uint,
        value: *const u8,
        m: c_uint,
    ) -> c_int;
    fn cdb_make_finish(writer: *mut Writer) -> c_int;
    fn cdb_init(reader: *mut Reader, descriptor: c_int) -> c_int;
    fn cdb_find(reader: *mut Reader, key: *const u8, len: c_uint) -> c_int;
    fn cdb_free(reader: *mut Reader);
}

pub struct Cdb {
    reader: Reader,
    _file: File,
}

impl Store for Cdb {
    fn write(path: &CStr, pairs: &[Pair]) {
        let file = File::create(&*path.to_string_lossy()).expect("the file can be made");
        let mut writer = MaybeUninit::<Writer>::uninit();
        let writer = writer.as_mut_ptr();
        // SAFETY: the writer stays in place, the file stays open, and each length is its slice's.
        unsafe {
            assert_eq!(cdb_make_start(writer, file.as_raw_fd()), 0);
            for (name, value) in pairs {
                let (n, m) = (name.count_bytes() as c_uint, value.len() as c_uint);
                assert_eq!(cdb_make_add(writer, name.as_ptr().cast(), n, value.as_ptr(), m), 0);
            }
            assert_eq!(cdb_make_finish(writer), 0);
        }
    }

    fn open(path: &CStr) -> Self {
        let file = File::open(&*path.to_string_lossy()).expect("the file opens");
        let mut reader = MaybeUninit::zeroed();
        // SAFETY: `cdb_init` fills the reader, which holds no pointer to itself.
        unsafe {
            assert_eq!(cdb_init(reader.as_mut_ptr(), file.as_raw_fd()), 0);
            Cdb { reader: reader.assume_init(), _file: file }
        }
    }

    #[inline(always)]
    fn get(&mut self, name: &CStr) -> Option<&[u8]> {
        let reader = &mut self.reader;
        // SAFETY: the length is the name's, and a find has checked the value against the mapping.
        unsafe {
            (cdb_find(reader, name.as_ptr().cast(), name.count_bytes() as c_uint) > 0).then(|| {
                let value = reader.memory.add(reader.value_at as usize);
                std::slice::from_raw_parts(value, reader.value_len as usize)
            })
        }
    }
}

impl Drop for Cdb {
    fn drop(&mut self) {
        // SAFETY: `open` initialised the reader.
        unsafe { cdb_free(&mut self.reader) }
    }
}
