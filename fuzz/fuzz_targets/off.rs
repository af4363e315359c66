//! The OFF reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("input.off", bytes, "input.off"));
