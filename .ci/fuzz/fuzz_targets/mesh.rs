//! Any reader. The format is told by content, so the corpus chooses the parser.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| souspoint_fuzz::read(bytes, &[b""]));
