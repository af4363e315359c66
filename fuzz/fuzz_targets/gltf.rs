//! The glTF reader, which tells JSON from GLB by content.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("input.gltf", bytes, "input.gltf"));
