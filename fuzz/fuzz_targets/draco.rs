//! The reader of Draco's own files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("input.drc", bytes, "input.drc"));
