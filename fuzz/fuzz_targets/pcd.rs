//! The PCD reader, in all three encodings.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("input.pcd", bytes, "input.pcd"));
