#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| hyks_fuzz::edits::check(data));
