//! Every way of laying out vertices and joining them.

use serde_json::json;

use crate::model::*;

fn position<T: Component>(stored: [T; 3], normalized: bool) -> [f32; 3] {
    let mut model = Model::new(&[stored; 3]);
    model.json["accessors"][0]["normalized"] = json!(normalized);
    model.part().mesh.positions()[2]
}

#[test]
fn integers_keep_their_values() {
    assert_eq!(position([-128_i8, 0, 127], false), [-128.0, 0.0, 127.0]);
    assert_eq!(position([0_u8, 7, 255], false), [0.0, 7.0, 255.0]);
    assert_eq!(position([-32768_i16, 7, 32767], false), [-32768.0, 7.0, 32767.0]);
    assert_eq!(position([0_u16, 258, 65535], false), [0.0, 258.0, 65535.0]);
    assert_eq!(position([0_u32, 70000, 1 << 31], false), [0.0, 70000.0, 2147483648.0]);
}

#[test]
fn normalized_integers_reach_exactly_one() {
    assert_eq!(position([-128_i8, -127, 127], true), [-1.0, -1.0, 1.0]);
    assert_eq!(position([0_u8, 51, 255], true), [0.0, 0.2, 1.0]);
    assert_eq!(position([-32768_i16, 0, 32767], true), [-1.0, 0.0, 1.0]);
    assert_eq!(position([0_u16, 13107, 65535], true), [0.0, 0.2, 1.0]);
}

#[test]
fn indices_of_each_width_agree() {
    let mut models = [(); 3].map(|()| Model::triangle());
    models[0].indices(&[2_u8, 0, 1]);
    models[1].indices(&[2_u16, 0, 1]);
    models[2].indices(&[2_u32, 0, 1]);
    for model in models {
        assert_eq!(model.part().mesh.triangles(), [[2, 0, 1]]);
    }
}

#[test]
fn attributes_may_be_interleaved_and_the_last_need_not_fill_its_stride() {
    let mut model = Model::triangle();
    let numbers = Vec::from_iter((0..17).map(|number| number as f32));
    let view = model.view(bytemuck::cast_slice(&numbers));
    model.json["bufferViews"][view]["byteStride"] = json!(24);
    for (name, shape, offset) in [("POSITION", "VEC3", 0), ("TEXCOORD_0", "VEC2", 12)] {
        let accessor = json!({
            "bufferView": view, "byteOffset": offset, "componentType": 5126, "count": 3, "type": shape,
        });
        model.primitive()["attributes"][name] = json!(model.push("accessors", accessor));
    }
    let mesh = model.part().mesh;
    assert_eq!(mesh.positions(), [[0.0, 1.0, 2.0], [6.0, 7.0, 8.0], [12.0, 13.0, 14.0]]);
    assert_eq!(mesh.uvs(), [[3.0, 4.0], [9.0, 10.0], [15.0, 16.0]]);
}

/// Replaces the position at `index` with (7, 8, 9).
pub fn make_sparse(model: &mut Model, index: u8) {
    let indices = model.view(&[99, index]);
    let values = model.view(bytemuck::cast_slice(&[7.0_f32, 8.0, 9.0]));
    model.json["accessors"][0]["sparse"] = json!({
        "count": 1,
        "indices": { "bufferView": indices, "byteOffset": 1, "componentType": 5121 },
        "values": { "bufferView": values },
    });
}

#[test]
fn a_sparse_accessor_replaces_elements_of_its_view_or_of_zeros() {
    let mut model = Model::triangle();
    make_sparse(&mut model, 1);
    assert_eq!(model.part().mesh.positions(), [TRIANGLE[0], [7.0, 8.0, 9.0], TRIANGLE[2]]);
    model.json["accessors"][0]["bufferView"].take();
    assert_eq!(model.part().mesh.positions(), [[0.0; 3], [7.0, 8.0, 9.0], [0.0; 3]]);
}

#[test]
fn a_primitive_takes_only_its_own_vertices_from_a_large_array() {
    let mut model = Model::new(&Vec::from_iter((0..100).map(|x| [x as f32, 0.0, 0.0])));
    make_sparse(&mut model, 50);
    model.indices(&[90_u8, 10, 50]);
    let mesh = model.part().mesh;
    assert_eq!(mesh.positions().len(), 3);
    let corners = mesh.triangles()[0].map(|corner| mesh.positions()[corner as usize]);
    assert_eq!(corners, [[90.0, 0.0, 0.0], [10.0, 0.0, 0.0], [7.0, 8.0, 9.0]]);
}

#[test]
fn strips_and_fans_keep_their_winding() {
    let mut model = Model::new(&[[0.0_f32; 3]; 5]);
    model.primitive()["mode"] = json!(5);
    assert_eq!(model.part().mesh.triangles(), [[0, 1, 2], [1, 3, 2], [2, 3, 4]]);
    model.primitive()["mode"] = json!(6);
    assert_eq!(model.part().mesh.triangles(), [[1, 2, 0], [2, 3, 0], [3, 4, 0]]);
}

#[test]
fn normals_are_not_invented() {
    assert!(Model::triangle().part().mesh.normals().is_empty());
}

#[test]
fn a_primitive_with_no_positions_is_left_out_with_a_warning() {
    let mut model = Model::triangle();
    model.json["meshes"][0]["primitives"] = json!([{ "attributes": {} }, model.primitive()]);
    assert!(matches!(&model.warnings()[..], [only] if only.contains("meshes[0].primitives[0]")));
}
