//! Files that break the specification in ways that leave their meaning plain.

use serde_json::json;

use crate::model::*;

#[track_caller]
fn loaded_with_warning(model: &Model, words: &str) -> clipless::Part {
    let warnings = model.warnings();
    assert!(matches!(&warnings[..], [only] if only.contains(words)), "{warnings:?}");
    first_part(&model.load_with(|_| ()).unwrap().scene)
}

#[test]
fn spare_indices_are_dropped_with_a_warning() {
    let mut model = Model::triangle();
    model.indices(&[0_u8, 1, 2, 2, 1]);
    assert_eq!(loaded_with_warning(&model, "the 2 left over").mesh.triangles(), [[0, 1, 2]]);
    model.primitive()["mode"] = json!(1);
    loaded_with_warning(&model, "whole lines; the 1 left over");
}

#[test]
fn spare_values_of_an_attribute_are_dropped_with_a_warning() {
    let mut model = Model::triangle();
    let uvs = [[0.0_f32, 0.0], [1.0, 0.0], [0.0, 1.0], [9.0, 9.0]];
    model.attribute("TEXCOORD_0", &uvs);
    assert_eq!(loaded_with_warning(&model, "4 values for 3 vertices").mesh.uvs(), &uvs[..3]);
}

#[test]
fn json_that_is_padded_with_zeros_loads_with_a_warning() {
    let model = Model::triangle();
    let mut json = model.gltf(None);
    json.resize((json.len() + 1).next_multiple_of(4), 0);
    let loaded = load("a.glb", &glb(&[(b"JSON", &json), (b"BIN\0", &model.buffer)])).unwrap();
    assert_eq!(first_part(&loaded.scene).mesh.positions(), TRIANGLE);
    assert!(loaded.warnings[0].message().contains("zero bytes"));
}
