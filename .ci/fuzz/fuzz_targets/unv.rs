//! I-DEAS universal files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| souspoint_fuzz::read(bytes, &[b"    -1\n"]));
