//! The XYZ and PTS reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("input.xyz", bytes, "input.xyz"));
