//! The ZIP and gzip readers, which are told apart by their signatures.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("input.zip", bytes, "input.zip"));
