//! Limits on what a small file can ask for. Those on images and polygons are tested with them.

use clipless::ErrorKind;

use crate::folder::*;

#[test]
fn deep_brackets_are_past_the_limit_on_nesting() {
    let deep = "[".repeat(10_000) + &"]".repeat(10_000);
    refused(load("deep.toml", format!("time = {deep}")), ErrorKind::Limit, "nesting is 80");
    let materials = format!(r#"[{{"extensions": {{"any": {deep}}}}}]"#);
    let gltf = format!(r#"{{"asset": {{"version": "2.0"}}, "materials": {materials}}}"#);
    refused(load("deep.gltf", gltf), ErrorKind::Limit, "nesting is 128");
}

#[test]
fn shapes_are_counted_before_any_is_made() {
    let sphere = |segments| format!("[[object]]\nshape = \"sphere\"\nsegments = {segments}\n");
    let scene = String::from_iter((4000..4096).map(sphere));
    refused(load("spheres.toml", scene), ErrorKind::Limit, "distinct shapes");
}

#[test]
fn copies_of_copies_are_counted_before_any_is_made() {
    let mut scene = "[[object]]\nname = \"0\"\nshape = \"cube\"\n".to_owned();
    for level in 1..40 {
        scene += &format!("[[object]]\nname = \"{level}\"\n");
        scene += &format!("[[object]]\ncopy = \"{}\"\nparent = \"{level}\"\n", level - 1).repeat(2);
    }
    refused(load("doubling.toml", scene), ErrorKind::Limit, "after instancing");
}

#[test]
fn every_use_of_a_shape_is_counted_before_it_is_made() {
    // Making this one would be an error of another kind.
    let scene = "[[object]]\nshape = 'torus'\nsegments = 4096\ntube = -1\n".repeat(300);
    refused(load("rings.toml", scene), ErrorKind::Limit, "primitives in a scene");
}

#[test]
fn every_use_of_a_gltf_file_is_counted_before_it_is_decoded() {
    // Decoding it would find that its buffer is missing.
    let gltf = r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
        "buffers": [{"byteLength": 36, "uri": "gone.bin"}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "accessors": [{"bufferView": 0, "count": 3, "type": "VEC3", "componentType": 5126},
            {"count": 3000000, "type": "VEC3", "componentType": 5126}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": [{"mesh": 0,
            "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 1}}}}]}"#;
    let folder = Folder::new();
    folder.write("crowd.gltf", gltf);
    let once = "[[object]]\nfile = 'crowd.gltf'\n";
    refused(folder.load("once.toml", once), ErrorKind::Io, "gone.bin");
    refused(folder.load("twice.toml", once.repeat(2)), ErrorKind::Limit, "objects in a scene");
}
