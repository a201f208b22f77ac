//! XDMF, with its arrays.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| souspoint_fuzz::read(bytes, &[b"<"]));
