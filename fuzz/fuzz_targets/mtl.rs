//! The MTL reader, through a model that uses the library.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clipless_fuzz::load("house.mtl", bytes, "house.obj"));
