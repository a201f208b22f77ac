//! Every version of Gmsh.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| souspoint_fuzz::read(bytes, &[b"$MeshFormat", b"$NOD"]));
