//! Files that are damaged, or that ask for too much.

use clipless::ErrorKind::{self, Invalid, Limit, Truncated, Unsupported};
use clipless::{LoadOptions, Renderer};
use serde_json::{Value, json};

use crate::accessors::make_sparse;
use crate::compression::{draco, meshopt};
use crate::deformation::arm;
use crate::model::*;

/// A model with one of nearly everything.
fn rich() -> Model {
    let mut model = arm(Model::point([3.0, 0.0, 0.0]), [0.5, 0.5]);
    let point = model.primitive().clone();
    *model.primitive() = json!({});
    let positions = model.attribute("POSITION", &TRIANGLE).clone();
    model.attribute("NORMAL", &[[0.0_f32, 0.0, 1.0]; 3]);
    model.attribute("TEXCOORD_0", &[[0.0_f32, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    model.indices(&[0_u8, 1, 2]);
    model.primitive()["targets"] = json!([{ "POSITION": model.push("accessors", positions) }]);
    let texture = model.texture(&png(1, &[[128, 128, 255, 255]]));
    model.json["textures"][0]["sampler"] = json!(model.push("samplers", json!({ "wrapS": 33071 })));
    model.material(json!({ "normalTexture": { "index": texture, "texCoord": 0 } }));
    model.json["meshes"][0] = json!({ "primitives": [model.primitive(), point], "weights": [0.5] });
    make_sparse(&mut model, 0);
    model.push("cameras", json!({ "perspective": { "yfov": 1, "znear": 0.1 } }));
    model.json["extensions"]["KHR_lights_punctual"]["lights"] = json!([{ "type": "spot" }]);
    let instances = json!({ "attributes": { "TRANSLATION": model.accessor(&TRIANGLE) } });
    let extensions =
        json!({ "KHR_lights_punctual": { "light": 0 }, "EXT_mesh_gpu_instancing": instances });
    model.push("nodes", json!({ "mesh": 0, "camera": 0, "extensions": extensions }));
    model.json["scenes"][0]["nodes"] = json!([0, 1, 3]);
    model.json["scene"] = json!(0);
    model
}

#[test]
fn every_prefix_of_a_file_is_called_truncated() {
    let model = Model::triangle();
    for (name, whole) in [("a.glb", model.glb()), ("a.gltf", model.embedded())] {
        for length in 0..whole.len() {
            assert_eq!(
                load(name, &whole[..length]).unwrap_err().kind(),
                Truncated,
                "{name} {length}"
            );
        }
    }
    let files = [("a.gltf", &model.gltf(Some("a.bin"))[..]), ("a.bin", &model.buffer[..35])];
    assert_error(&load_files(&files, |_| ()).unwrap_err(), Truncated, &["a.bin", "35", "36"]);
}

#[test]
fn malformed_json_is_shown_with_its_line() {
    let text = b"{\n \"asset\": { \"version\": \"2.0\" },\n \"nodes\": [{ \"mesh\": -1 }]\n}";
    let error = load("a.gltf", text).unwrap_err();
    assert_error(&error, Invalid, &["whole number", "a.gltf:3:"]);
    assert_error(&load("a.gltf", b"{}").unwrap_err(), Invalid, &["not glTF"]);
}

#[test]
fn every_reference_out_of_range_is_named() {
    rich().scene();
    let references = [
        ("/scene", "scenes"),
        ("/scenes/0/nodes/0", "nodes"),
        ("/nodes/1/children/0", "nodes"),
        ("/nodes/0/mesh", "meshes"),
        ("/nodes/0/skin", "skins"),
        ("/nodes/3/camera", "cameras"),
        ("/nodes/3/extensions/KHR_lights_punctual/light", "lights"),
        ("/nodes/3/extensions/EXT_mesh_gpu_instancing/attributes/TRANSLATION", "accessors"),
        ("/skins/0/joints/1", "nodes"),
        ("/skins/0/inverseBindMatrices", "accessors"),
        ("/meshes/0/primitives/0/attributes/NORMAL", "accessors"),
        ("/meshes/0/primitives/0/indices", "accessors"),
        ("/meshes/0/primitives/0/material", "materials"),
        ("/meshes/0/primitives/0/targets/0/POSITION", "accessors"),
        ("/materials/0/normalTexture/index", "textures"),
        ("/textures/0/source", "images"),
        ("/textures/0/sampler", "samplers"),
        ("/images/0/bufferView", "bufferViews"),
        ("/accessors/0/bufferView", "bufferViews"),
        ("/accessors/0/sparse/values/bufferView", "bufferViews"),
        ("/bufferViews/0/buffer", "buffers"),
        ("/animations/0/channels/0/sampler", "samplers"),
        ("/animations/0/channels/0/target/node", "nodes"),
        ("/animations/0/samplers/0/input", "accessors"),
    ];
    for (pointer, list) in references {
        let mut model = rich();
        *model.json.pointer_mut(pointer).unwrap() = json!(77);
        model.assert_refused(Invalid, &[&format!("{list}[77] is out of range")]);
    }
}

#[test]
fn each_inconsistency_is_named() {
    let cases: [(&str, Value, ErrorKind, &str); 11] = [
        ("/accessors/6/count", json!(4_000_000_000_u64), Invalid, "do not fit in the 36 bytes"),
        ("/accessors/6/count", json!(1e30), Invalid, "do not fit"),
        ("/accessors/6/componentType", json!(5124), Invalid, "5124 is not a component type"),
        ("/accessors/6/type", json!("VEC2"), Invalid, "VEC2 is used where 3"),
        ("/accessors/7/count", json!(2), Invalid, "NORMAL has 2 values for 3 vertices"),
        ("/accessors/5/count", json!(1), Invalid, "2 keyframes need 8 numbers"),
        ("/accessors/3/count", json!(1), Invalid, "1 inverse bind matrices for 2 joints"),
        ("/bufferViews/6/byteOffset", json!(9000), Invalid, "ends at byte 9036"),
        ("/skins/0/joints", json!([1]), Invalid, "joint 1 is out of range"),
        ("/meshes/0/primitives/1/mode", json!(7), Invalid, "7 is not a primitive mode"),
        ("/images/0", json!({ "uri": "https://example.invalid/a.png" }), Unsupported, "URL"),
    ];
    for (pointer, value, kind, words) in cases {
        let mut model = rich();
        *model.json.pointer_mut(pointer).unwrap() = value;
        model.assert_refused(kind, &[words]);
    }
}

#[test]
fn indices_out_of_range_are_errors() {
    let mut model = Model::triangle();
    model.indices(&[0_u16, 1, 3]);
    model.assert_refused(Invalid, &["index 3 is out of range", "meshes[0].primitives[0]"]);
    let mut model = Model::triangle();
    make_sparse(&mut model, 3);
    model.assert_refused(Invalid, &["sparse index 3", "accessors[0]"]);
}

#[test]
fn a_vertex_that_is_not_finite_costs_only_its_own_triangles() {
    let mut model = Model::new(&[TRIANGLE[0], TRIANGLE[1], TRIANGLE[2], [f32::NAN, 9.0, 9.0]]);
    model.indices(&[0_u8, 1, 2, 1, 3, 2, 3, 1, 0]);
    let loaded = model.load_with(|_| ()).unwrap();
    let warnings = Vec::from_iter(loaded.warnings.iter().map(|warning| warning.message()));
    assert_eq!(warnings, ["1 vertex is not finite; 2 triangles left out"]);
    assert_eq!(loaded.scene.bounds().unwrap(), Some([[0.0; 3], [1.0, 1.0, 0.0]]));
    Model::new(&[[f32::INFINITY; 3]; 3]).assert_refused(Invalid, &["not finite"]);
}

#[test]
fn keyframes_must_be_finite_and_in_order() {
    for (times, words) in [([1.0, 0.0], "do not increase"), ([0.0, f32::NAN], "not finite")] {
        let mut model = Model::triangle();
        model.animate((0, "scale"), "LINEAR", &times, &[[1.0_f32; 3]; 2]);
        model.assert_refused(Invalid, &[words]);
    }
}

#[test]
fn nodes_must_form_trees() {
    let shapes = [
        json!([{ "mesh": 0, "children": [0] }]),
        json!([{ "mesh": 0, "children": [1] }, { "children": [0] }]),
        json!([{ "mesh": 0, "children": [1] }, { "children": [2] }, { "children": [1] }]),
        json!([{ "mesh": 0 }, {}, { "children": [3, 1] }, { "children": [2] }]),
        json!([{ "mesh": 0, "children": [1, 2] }, { "children": [2] }, {}]),
    ];
    for nodes in shapes {
        let mut model = Model::triangle();
        model.json["nodes"] = nodes;
        model.assert_refused(Invalid, &["cycle", "nodes["]);
    }
}

#[test]
fn a_file_or_a_scene_with_no_primitives_is_an_error() {
    let empty = load("a.gltf", br#"{ "asset": { "version": "2.0" } }"#);
    assert_error(&empty.unwrap_err(), Invalid, &["the file has no primitives"]);
    let mut model = Model::triangle();
    model.json["scenes"] = json!([{}, { "nodes": [0] }]);
    model.assert_refused(Invalid, &["the scene has no primitives", "2 scenes"]);
}

/// Gives the first node so many instances, from an accessor that takes no room in the file.
fn instanced(mut model: Model, count: u64) -> Model {
    let accessor =
        model.push("accessors", json!({ "componentType": 5126, "count": count, "type": "VEC3" }));
    model.json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
        json!(accessor);
    model
}

#[test]
fn a_small_file_cannot_ask_for_a_huge_scene() {
    instanced(Model::triangle(), 1 << 40).assert_refused(Limit, &["objects"]);
    let mut model = Model::triangle();
    model.indices(&[0_u8; 30_000]);
    instanced(model, 1 << 20).assert_refused(Limit, &["primitives in a scene"]);

    let mut zeros = Model::triangle();
    zeros.json["accessors"][0] =
        json!({ "componentType": 5126, "count": 90_000_000, "type": "VEC3" });
    zeros.assert_refused(Limit, &["no buffer view"]);

    let mut promise = draco();
    promise.json["accessors"][0]["count"] = json!(250_000_000);
    promise.assert_refused(Limit, &["after decompression"]);

    let mut repeated = Model::new(&[[0_u8; 3]; 30_000]);
    repeated.json["meshes"][0]["primitives"] = json!(vec![repeated.primitive().clone(); 20_000]);
    repeated.assert_refused(Limit, &["after decompression"]);

    let mut crowd = Model::new(&[[0_u8; 3]; 30_000]);
    crowd.primitive()["targets"] = json!([{ "POSITION": 0 }]);
    let mut animated = crowd.clone();
    animated.animate((0, "weights"), "LINEAR", &[0.0], &[[1.0_f32]]);
    instanced(animated, 20_000).assert_refused(Limit, &["after decompression"]);
    crowd.json["meshes"][0]["weights"] = json!([1]);
    instanced(crowd, 20_000).assert_refused(Limit, &["after decompression"]);
}

#[test]
fn buffers_and_images_come_only_from_regular_files_under_the_root() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("upload");
    std::fs::create_dir_all(root.join("folder")).unwrap();
    std::fs::write(folder.path().join("outside"), rich().buffer).unwrap();
    let mut options = LoadOptions::default();
    options.root = Some(root.clone());
    for (uri, words) in [
        ("../outside", "outside the root"),
        ("%2E%2E%2Foutside", "outside the root"),
        ("folder", "not a regular file"),
    ] {
        let mut with_image = rich();
        with_image.json["images"][0] = json!({ "uri": uri });
        for text in [rich().gltf(Some(uri)), with_image.embedded()] {
            std::fs::write(root.join("a.gltf"), text).unwrap();
            assert_error(&options.load(root.join("a.gltf")).unwrap_err(), Invalid, &[words]);
        }
    }
}

fn leaves(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => {
            (0..).zip(items).for_each(|(i, item)| leaves(item, format!("{path}/{i}"), found))
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(key, item)| leaves(item, format!("{path}/{key}"), found))
        }
        Value::Number(_) => found.push(path),
        _ => {}
    }
}

#[test]
fn no_mutation_makes_loading_or_drawing_panic() {
    const NUMBERS: [f64; 14] =
        [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 12.0, -1.0, 5121.0, 5126.0, 4e9, 2e19, 1e300];
    let (mut random, renderer) = (fastrand::Rng::with_seed(7), Renderer::new().unwrap());
    for original in [rich(), draco(), meshopt("TRIANGLES")] {
        let (mut pointers, mut drawn) = (Vec::new(), 0);
        leaves(&original.json, String::new(), &mut pointers);
        for _ in 0..600 {
            let mut model = original.clone();
            for _ in 0..random.usize(1..4) {
                if random.bool() {
                    let pointer = random.choice(&pointers).unwrap();
                    *model.json.pointer_mut(pointer).unwrap() = json!(random.choice(NUMBERS));
                } else {
                    model.buffer[random.usize(..original.buffer.len())] = random.u8(..);
                }
            }
            if let Ok(mut loaded) = model.load_with(|_| ()) {
                (loaded.scene.image.size, loaded.scene.time) = ([8, 8], Some(0.5));
                drawn += usize::from(renderer.render(&loaded.scene).is_ok());
            }
        }
        assert!((30..570).contains(&drawn), "{drawn} mutants drew, which tests only one outcome");
    }
}
