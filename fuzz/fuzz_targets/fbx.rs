//! The FBX reader, text and binary.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("input.fbx", bytes, "input.fbx"));
