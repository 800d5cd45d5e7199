//! cmph's CHD with its default parameters, in the packed form that can be stored and mapped.

use std::ffi::{CString, c_char, c_int, c_void};

const CMPH_CHD: c_int = 8;

#[link(name = "cmph")]
unsafe extern "C" {
    fn cmph_io_vector_adapter(keys: *const *const c_char, len: u32) -> *mut c_void;
    fn cmph_io_vector_adapter_destroy(source: *mut c_void);
    fn cmph_config_new(source: *mut c_void) -> *mut c_void;
    fn cmph_config_set_algo(config: *mut c_void, algorithm: c_int);
    fn cmph_config_destroy(config: *mut c_void);
    fn cmph_new(config: *mut c_void) -> *mut c_void;
    fn cmph_packed_size(function: *mut c_void) -> u32;
    fn cmph_pack(function: *mut c_void, packed: *mut u32);
    fn cmph_destroy(function: *mut c_void);
    fn cmph_search_packed(packed: *const u32, key: *const u8, len: u32) -> u32;
}

pub struct Chd {
    packed: Vec<u32>,
}

impl Chd {
    pub fn new(names: &[CString]) -> Self {
        let keys: Vec<*const c_char> = names.iter().map(|name| name.as_ptr()).collect();
        // SAFETY: `keys` outlives the adapter, `packed` has the size that cmph asks for, and each
        // object is destroyed once, after its last use.
        unsafe {
            let source = cmph_io_vector_adapter(keys.as_ptr(), keys.len() as u32);
            let config = cmph_config_new(source);
            cmph_config_set_algo(config, CMPH_CHD);
            let function = cmph_new(config);
            assert!(!function.is_null(), "cmph found no function");
            let mut packed = vec![0; cmph_packed_size(function).div_ceil(4) as usize];
            cmph_pack(function, packed.as_mut_ptr());
            cmph_destroy(function);
            cmph_config_destroy(config);
            cmph_io_vector_adapter_destroy(source);
            Chd { packed }
        }
    }

    pub fn bits(&self) -> usize {
        32 * self.packed.len()
    }

    pub fn get(&self, name: &[u8]) -> usize {
        // SAFETY: `cmph_pack` wrote `packed`, and the length is that of `name`.
        unsafe {
            cmph_search_packed(self.packed.as_ptr(), name.as_ptr(), name.len() as u32) as usize
        }
    }
}
