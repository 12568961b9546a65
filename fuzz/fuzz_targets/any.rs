//! Telling the compression, the text encoding and the format.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| longedge_fuzz::source(None, bytes));
