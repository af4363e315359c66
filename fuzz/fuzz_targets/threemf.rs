//! The 3MF reader. The input is XML, which is zipped here so that no checksum stands in its way.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/readers/zip_writer.rs"]
mod zip_writer;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A zero byte parts the root model from another part, and that from a slicer's settings.
    let names = ["3D/3dmodel.model", "a.model", "Metadata/model_settings.config"];
    let mut files = Vec::from_iter(names.into_iter().zip(bytes.split(|&byte| byte == 0)));
    files.push(("tile.png", include_bytes!("../../tests/readers/seeds/tile.png")));
    files.push(("Metadata/Slic3r_PE.config", b"; filament_colour = #FF0000;#00FF00;#0000FF"));
    clipless_fuzz::load("input.3mf", &zip_writer::zip(&files), "input.3mf");
});
