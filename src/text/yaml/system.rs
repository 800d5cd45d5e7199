//! What `parser` needs of the system's `yaml.h`, under the names that the crate `libyaml-rs` has too.
//! These layouts are those of the soname `libyaml-0.so.2`.
#![allow(unsafe_code, non_camel_case_types)]

use std::ffi::{c_char, c_int, c_uint};

pub const YAML_UTF8_ENCODING: c_uint = 1;
pub const YAML_READER_ERROR: c_uint = 2;
pub const YAML_PLAIN_SCALAR_STYLE: c_uint = 1;

pub const YAML_STREAM_START_EVENT: c_uint = 1;
pub const YAML_DOCUMENT_START_EVENT: c_uint = 3;
pub const YAML_DOCUMENT_END_EVENT: c_uint = 4;
pub const YAML_ALIAS_EVENT: c_uint = 5;
pub const YAML_SCALAR_EVENT: c_uint = 6;
pub const YAML_SEQUENCE_START_EVENT: c_uint = 7;
pub const YAML_MAPPING_START_EVENT: c_uint = 9;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct yaml_mark_t {
    pub index: usize,
    pub line: usize,
    column: usize,
}

#[repr(C)]
pub struct yaml_parser_t {
    pub error: c_uint,
    pub problem: *const c_char,
    pub problem_offset: usize,
    problem_value: c_int,
    pub problem_mark: yaml_mark_t,
    pub context: *const c_char,
    pub context_mark: yaml_mark_t,
    /// Room for the 51 members that follow, none of which is wider than a pointer.
    private: [usize; 64],
}

#[repr(C)]
pub struct yaml_event_t {
    pub type_: c_uint,
    pub data: Data,
    pub start_mark: yaml_mark_t,
    pub end_mark: yaml_mark_t,
}

#[repr(C)]
pub union Data {
    pub alias: Alias,
    /// The largest member, also of those that are left out here.
    pub scalar: Scalar,
    pub sequence_start: Start,
    pub mapping_start: Start,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Alias {
    pub anchor: *mut u8,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Scalar {
    pub anchor: *mut u8,
    pub tag: *mut u8,
    pub value: *mut u8,
    pub length: usize,
    plain_implicit: c_int,
    quoted_implicit: c_int,
    pub style: c_uint,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Start {
    pub anchor: *mut u8,
    pub tag: *mut u8,
}

#[link(name = "yaml")]
unsafe extern "C" {
    pub fn yaml_parser_initialize(parser: *mut yaml_parser_t) -> c_int;
    pub fn yaml_parser_set_encoding(parser: *mut yaml_parser_t, encoding: c_uint);
    pub fn yaml_parser_set_input_string(parser: *mut yaml_parser_t, text: *const u8, len: usize);
    pub fn yaml_parser_parse(parser: *mut yaml_parser_t, event: *mut yaml_event_t) -> c_int;
    pub fn yaml_parser_delete(parser: *mut yaml_parser_t);
    pub fn yaml_event_delete(event: *mut yaml_event_t);
}
