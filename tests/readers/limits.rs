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
    let scene = doubled("[[object]]\nshape = 'cube'\n", 39);
    refused(load("doubling.toml", scene), ErrorKind::Limit, "after instancing");
}

#[test]
fn every_use_of_a_shape_is_counted_before_it_is_made() {
    // Making this one would be an error of another kind.
    let scene = "[[object]]\nshape = 'torus'\nsegments = 4096\ntube = -1\n".repeat(300);
    refused(load("rings.toml", scene), ErrorKind::Limit, "primitives in a scene");
}

/// A triangle drawn so many times. Decoding it would find that its buffer is missing.
fn crowd(instances: u32) -> String {
    let gltf = r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
        "buffers": [{"byteLength": 36, "uri": "gone.bin"}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "accessors": [{"bufferView": 0, "count": 3, "type": "VEC3", "componentType": 5126},
            {"count": INSTANCES, "type": "VEC3", "componentType": 5126}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": [{"mesh": 0,
            "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 1}}}}]}"#;
    gltf.replace("INSTANCES", &instances.to_string())
}

fn object(file: &str) -> String {
    format!("[[object]]\nfile = '{file}'\n")
}

/// An object named "0", and groups that each hold two copies of the one before.
fn doubled(first: &str, levels: u32) -> String {
    let level = |level: u32| {
        let copy = format!("[[object]]\ncopy = '{}'\nparent = '{level}'\n", level - 1);
        format!("[[object]]\nname = '{level}'\n{}", copy.repeat(2))
    };
    format!("{first}name = '0'\n{}", String::from_iter((1..=levels).map(level)))
}

#[test]
fn every_use_of_every_gltf_file_is_counted_before_any_is_decoded() {
    let folder = Folder::new();
    folder.write("a.gltf", crowd(3_000_000));
    folder.write("b.gltf", crowd(2_000_000));
    let a = object("a.gltf");
    refused(folder.load("once.toml", &a), ErrorKind::Io, "gone.bin");
    for scene in [a.repeat(2), a.clone() + &object("b.gltf"), doubled(&a, 1)] {
        refused(folder.load("more.toml", scene), ErrorKind::Limit, "objects in a scene");
    }
}

#[test]
fn decoded_geometry_counts_once_a_file_and_posed_geometry_once_a_use() {
    // 2.4 GB of zeros, in a file that has no buffer to decode them beside.
    let zeros = |targets: &str| {
        let primitive = format!(r#"{{"attributes": {{"POSITION": 0}}, "mode": 0{targets}}}"#);
        format!(
            r#"{{"asset": {{"version": "2.0"}}, "materials": [],
            "accessors": [{{"count": 50000000, "type": "VEC3", "componentType": 5126}}],
            "meshes": [{{"primitives": [{}]}}]}}"#,
            vec![primitive; if targets.is_empty() { 3 } else { 1 }].join(",")
        )
    };
    let folder = Folder::new();
    let load = |scene: String| folder.load("scene.toml", scene);
    folder.write("a.gltf", zeros(""));
    folder.write("b.gltf", zeros(""));
    let at_rest = zeros(r#", "targets": [{"POSITION": 0}]"#);
    folder
        .write("bends.gltf", at_rest.replace(r#""primitives""#, r#""weights": [1], "primitives""#));
    folder.write("rests.gltf", at_rest);
    refused(load(object("rests.gltf").repeat(9)), ErrorKind::Limit, "no buffer view");
    refused(load(object("a.gltf").repeat(9)), ErrorKind::Limit, "no buffer view");
    refused(load(object("a.gltf") + &object("b.gltf")), ErrorKind::Limit, "after decompression");
    refused(load(object("bends.gltf").repeat(2)), ErrorKind::Limit, "no buffer view");
    refused(load(object("bends.gltf").repeat(9)), ErrorKind::Limit, "after decompression");
}

#[test]
fn every_use_of_a_mesh_file_is_counted_before_it_is_read() {
    // Each has 2^16 faces, and a fault that only reading it would find.
    const FACES: usize = 1 << 16;
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex 0\nelement face {FACES}\n\
         property list uchar uchar vertex_indices\nend_header\n"
    );
    let ply = [header.into_bytes(), vec![0; FACES]].concat();
    let stl = [&[0; 80][..], &(FACES as u32).to_le_bytes(), &[0xff; 50 * FACES]].concat();
    let obj = "f 1 2 3\n".repeat(FACES).into_bytes();
    for (name, bytes) in [("a.ply", ply), ("a.stl", stl), ("a.obj", obj)] {
        let folder = Folder::new();
        folder.write(name, bytes);
        refused(folder.load("a.toml", doubled(&object(name), 14)), ErrorKind::Invalid, name);
        refused(folder.load("a.toml", doubled(&object(name), 16)), ErrorKind::Limit, "primitives");
    }
}

#[test]
fn a_model_that_declares_no_counts_is_counted_before_it_is_repeated() {
    let folder = Folder::new();
    folder.write("dots.obj", format!("v 0 0 0\np{}", " 1".repeat(1 << 16)));
    refused(
        folder.load("a.toml", doubled(&object("dots.obj"), 16)),
        ErrorKind::Limit,
        "primitives",
    );
}

#[test]
fn a_ply_file_past_a_limit_is_refused_from_its_header() {
    let header = "ply\nformat binary_little_endian 1.0\nelement vertex 300000000\n\
        property float x\nproperty float y\nproperty float z\nend_header\n";
    let folder = Folder::new();
    let path = folder.write("survey.ply", header);
    refused(clipless::load(&path), ErrorKind::Truncated, "truncated");
    // A hole takes no room on the disk. Reading the file would find it too short for its floats.
    std::fs::File::options().write(true).open(&path).unwrap().set_len(300_000_000).unwrap();
    refused(clipless::load(&path), ErrorKind::Limit, "vertices in a mesh");
}

#[test]
fn the_textures_of_every_model_are_added_up_before_any_model_is_read() {
    // Eight of these reach the limit. Reading any of the models would be an error of another kind.
    let folder = Folder::new();
    folder.write("big.tga", tga_header(16_384, 16_384));
    folder.write("a.mtl", "newmtl big\nmap_Kd big.tga\n");
    let ply = "ply\nformat ascii 1.0\ncomment TextureFile big.tga\nend_header\n";
    let gltf = crowd(1).replace(r#""POSITION": 0}"#, r#""POSITION": 0}, "material": 0"#).replace(
        r#""scenes""#,
        r#""materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
            "textures": [{"source": 0}], "images": [{"uri": "big.tga"}], "scenes""#,
    );
    let mut scene = "material.big.texture = 'big.tga'\nenvironment.file = 'big.tga'\n".to_owned();
    for (extension, text) in
        [("obj", "mtllib a.mtl\nusemtl big\nf 1 2 3"), ("ply", ply), ("gltf", &gltf)]
    {
        for name in ["a", "b"].map(|stem| format!("{stem}.{extension}")) {
            folder.write(&name, text);
            scene += &object(&name).repeat(2);
        }
    }
    let path = folder.write("scene.toml", scene);
    refused(clipless::load(&path), ErrorKind::Truncated, "big.tga");
    let mut options = clipless::LoadOptions::default();
    options.environment = Some(folder.path("big.tga"));
    refused(options.load(&path), ErrorKind::Limit, "all of a scene's textures");
}
