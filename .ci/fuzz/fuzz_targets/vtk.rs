//! VTK's XML and legacy files, and the lists of them.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| souspoint_fuzz::read(bytes, &[b"<", b"# vtk", b"{"]));
