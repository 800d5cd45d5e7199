//! LMDB at its best for this job: full pages, no lock file, and one transaction for all reads.

use crate::{Pair, Store};
use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

const NOSUBDIR: c_uint = 0x4000;
const RDONLY: c_uint = 0x20000;
const NOLOCK: c_uint = 0x400000;
const APPEND: c_uint = 0x20000;

type Handle = *mut c_void;

/// `MDB_val`.
#[repr(C)]
struct Bytes(usize, *const u8);

impl From<&[u8]> for Bytes {
    fn from(bytes: &[u8]) -> Self {
        Bytes(bytes.len(), bytes.as_ptr())
    }
}

#[link(name = "lmdb")]
unsafe extern "C" {
    fn mdb_env_create(env: &mut Handle) -> c_int;
    fn mdb_env_set_mapsize(env: Handle, size: usize) -> c_int;
    fn mdb_env_open(env: Handle, path: *const c_char, flags: c_uint, mode: c_uint) -> c_int;
    fn mdb_env_close(env: Handle);
    fn mdb_txn_begin(env: Handle, parent: Handle, flags: c_uint, txn: &mut Handle) -> c_int;
    fn mdb_txn_commit(txn: Handle) -> c_int;
    fn mdb_dbi_open(txn: Handle, name: *const c_char, flags: c_uint, dbi: &mut c_uint) -> c_int;
    fn mdb_put(
        txn: Handle,
        dbi: c_uint,
        key: &mut Bytes,
        value: &mut Bytes,
        flags: c_uint,
    ) -> c_int;
    fn mdb_get(txn: Handle, dbi: c_uint, key: &mut Bytes, value: &mut Bytes) -> c_int;
}

/// An environment with a transaction, which dropping commits.
pub struct Lmdb {
    env: Handle,
    txn: Handle,
    dbi: c_uint,
}

impl Lmdb {
    /// For writing up to `room` bytes, or else for reading.
    fn begin(path: &CStr, room: Option<usize>) -> Self {
        let (mut env, mut txn, mut dbi) = (null_mut(), null_mut(), 0);
        let access = if room.is_some() { 0 } else { RDONLY };
        // SAFETY: each handle is used only after the call that makes it has succeeded.
        unsafe {
            assert_eq!(mdb_env_create(&mut env), 0);
            assert_eq!(room.map_or(0, |room| mdb_env_set_mapsize(env, room)), 0);
            assert_eq!(mdb_env_open(env, path.as_ptr(), NOSUBDIR | NOLOCK | access, 0o644), 0);
            assert_eq!(mdb_txn_begin(env, null_mut(), access, &mut txn), 0);
            assert_eq!(mdb_dbi_open(txn, null(), 0, &mut dbi), 0);
        }
        Lmdb { env, txn, dbi }
    }
}

impl Store for Lmdb {
    fn write(path: &CStr, pairs: &[Pair]) {
        let store = Lmdb::begin(path, Some((pairs.len() / 2048 + 1) << 20));
        for (name, value) in pairs {
            let (mut name, mut value) = (name.to_bytes().into(), value.as_bytes().into());
            // SAFETY: the transaction is open, and both point at live slices.
            assert_eq!(unsafe { mdb_put(store.txn, store.dbi, &mut name, &mut value, APPEND) }, 0);
        }
    }

    fn open(path: &CStr) -> Self {
        Lmdb::begin(path, None)
    }

    #[inline(always)]
    fn get(&mut self, name: &CStr) -> Option<&[u8]> {
        let mut value = Bytes(0, null());
        // SAFETY: the transaction is open, and the value stays mapped for as long as it is.
        unsafe {
            let status = mdb_get(self.txn, self.dbi, &mut name.to_bytes().into(), &mut value);
            (status == 0).then(|| std::slice::from_raw_parts(value.1, value.0))
        }
    }
}

impl Drop for Lmdb {
    fn drop(&mut self) {
        // SAFETY: `begin` made both handles, and this is their last use.
        unsafe {
            assert_eq!(mdb_txn_commit(self.txn), 0);
            mdb_env_close(self.env);
        }
    }
}
