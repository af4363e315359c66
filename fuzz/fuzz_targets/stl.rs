//! The STL reader, text and binary.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("input.stl", bytes, "input.stl"));
