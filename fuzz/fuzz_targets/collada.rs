//! The COLLADA reader, and the XML parser under it.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("input.dae", bytes, "input.dae"));
