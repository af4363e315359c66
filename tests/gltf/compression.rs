//! Draco and meshopt.

use clipless::{ErrorKind, Mesh};
use meshoptimizer_rs::Workspace;
use meshoptimizer_rs::codec::{self, ExpMode, IndexEncoding, VertexEncoding};
use serde_json::json;

use crate::model::*;

const CORNERS: [[f32; 3]; 6] = [
    [1.0, 0.0, 0.0],
    [-1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, -1.0, 0.0],
    [0.0, 0.0, 1.0],
    [0.0, 0.0, -1.0],
];
const FACES: [[u32; 3]; 8] =
    [[0, 2, 4], [2, 1, 4], [1, 3, 4], [3, 0, 4], [2, 0, 5], [1, 2, 5], [3, 1, 5], [0, 3, 5]];

/// Checks that `mesh` is the octahedron in any order, with its positions as its normals.
#[track_caller]
fn assert_is_the_octahedron(mesh: &Mesh, tolerance: f64) {
    let corner = |vertex: u32| {
        let (position, normal) =
            (mesh.positions()[vertex as usize], mesh.normals()[vertex as usize]);
        let corner = CORNERS.iter().position(|&corner| corner == position.map(f32::round)).unwrap();
        assert_within(position, CORNERS[corner], tolerance);
        assert_within(normal, CORNERS[corner], tolerance);
        corner as u32
    };
    let sorted = |mut faces: Vec<[u32; 3]>| {
        for face in &mut faces {
            let first = (0..3).min_by_key(|&corner| face[corner]).unwrap();
            face.rotate_left(first);
        }
        faces.sort_unstable();
        faces
    };
    let faces = mesh.triangles().iter().map(|face| face.map(corner)).collect();
    assert_eq!(sorted(faces), sorted(FACES.to_vec()));
}

/// The octahedron, from draco-core's Edgebreaker encoder: positions at 14 bits, normals at 12, and
/// UVs as the bytes `102 + 102 x` and `102 + 102 y`.
pub fn draco() -> Model {
    let mut model = Model::new(&CORNERS);
    model.attribute("NORMAL", &CORNERS);
    model.attribute("TEXCOORD_0", &[[0_u8; 2]; 6])["normalized"] = json!(true);
    model.indices(FACES.as_flattened());
    for accessor in 0..4 {
        model.json["accessors"][accessor]["bufferView"].take();
    }
    (model.json["bufferViews"], model.buffer) = (json!([]), Vec::new());
    model.primitive()["extensions"]["KHR_draco_mesh_compression"] = json!({
        "bufferView": model.view(include_bytes!("octahedron.drc")),
        "attributes": { "POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2 },
    });
    model.json["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    model
}

#[test]
fn draco_gives_back_the_mesh_that_was_encoded() {
    let mesh = draco().part().mesh;
    assert_is_the_octahedron(&mesh, 2.0 / 4096.0);
    for (&[x, y, _], &uv) in mesh.positions().iter().zip(mesh.uvs()) {
        assert_within(uv, [x, y].map(|x| 0.4 + 0.4 * x.round()), 1e-7);
    }
}

#[test]
fn an_attribute_that_draco_lacks_comes_from_its_accessor() {
    let mut model = draco();
    model.attribute("TEXCOORD_0", &[[0.5_f32, 0.25]; 6]);
    model.primitive()["extensions"]["KHR_draco_mesh_compression"]["attributes"] =
        json!({ "POSITION": 0, "NORMAL": 1 });
    assert_eq!(model.part().mesh.uvs(), [[0.5, 0.25]; 6]);
}

#[test]
fn draco_data_that_is_cut_short_is_an_error() {
    let mut model = draco();
    model.json["bufferViews"][0]["byteLength"] = json!(100);
    model.assert_refused(ErrorKind::Invalid, &["Draco", "meshes[0].primitives[0]"]);
}

/// Moves the data of `accessor` to a compressed view, whose fallback is a buffer with no data.
fn pack(
    model: &mut Model,
    accessor: usize,
    packed: &[u8],
    stride: usize,
    mode: &str,
    filter: &str,
) {
    let view = model.view(packed);
    let count = model.json["accessors"][accessor]["count"].as_u64().unwrap() as usize;
    let mut extension = model.json["bufferViews"][view].take();
    (extension["byteStride"], extension["count"]) = (json!(stride), json!(count));
    (extension["mode"], extension["filter"]) = (json!(mode), json!(filter));
    model.json["bufferViews"][view] = json!({
        "buffer": 1, "byteLength": count * stride, "byteStride": stride,
        "extensions": { "EXT_meshopt_compression": extension },
    });
    model.json["accessors"][accessor]["bufferView"] = json!(view);
    model.json["buffers"] = json!([{}, { "byteLength": 1000 }]);
    model.json["extensionsRequired"] = json!(["EXT_meshopt_compression", "KHR_mesh_quantization"]);
}

fn pack_attribute(model: &mut Model, accessor: usize, bytes: &[u8], stride: usize, filter: &str) {
    let (encoding, count) = (VertexEncoding::new(0, 2).unwrap(), bytes.len() / stride);
    let packed =
        codec::encode_vertex_buffer(bytes, count, stride, encoding, &mut Workspace::default());
    pack(model, accessor, &packed.unwrap(), stride, "ATTRIBUTES", filter);
}

/// The octahedron, with its indices in `mode`, and with filtered positions and normals.
pub fn meshopt(mode: &str) -> Model {
    let (mut model, work) = (Model::new(&[[0.0_f32; 3]; 6]), &mut Workspace::default());
    let positions =
        codec::encode_filter_exp(6, 12, 15, CORNERS.as_flattened(), ExpMode::Separate, work);
    pack_attribute(&mut model, 0, &positions.unwrap(), 12, "EXPONENTIAL");

    model.attribute("NORMAL", &[[0_i8; 3]; 6])["normalized"] = json!(true);
    let normals = CORNERS.map(|[x, y, z]| [x, y, z, 0.0]);
    let normals = codec::encode_filter_oct(6, 4, 8, normals.as_flattened(), work);
    pack_attribute(&mut model, 1, &normals.unwrap(), 4, "OCTAHEDRAL");

    model.indices(&[0_u16; 24]);
    let encode =
        if mode == "INDICES" { codec::encode_index_sequence } else { codec::encode_index_buffer };
    let indices = encode(FACES.as_flattened(), IndexEncoding::DEFAULT, work);
    pack(&mut model, 2, &indices.unwrap(), 2, mode, "NONE");
    model
}

#[test]
fn meshopt_gives_back_the_mesh_that_was_encoded() {
    assert_is_the_octahedron(&meshopt("TRIANGLES").part().mesh, 0.0);
    assert_is_the_octahedron(&meshopt("INDICES").part().mesh, 0.0);
}

#[test]
fn meshopt_can_hold_keyframes() {
    let mut model = Model::point([1.0, 0.0, 0.0]);
    model.animate((0, "rotation"), "STEP", &[0.0], &[[0_i16; 4]]);
    let turn = codec::encode_filter_quat(1, 8, 16, &about_z(60.0), &mut Workspace::default());
    pack_attribute(&mut model, 2, &turn.unwrap(), 8, "QUATERNION");
    assert_within(model.point_at(0.0), [0.5, 0.75_f64.sqrt(), 0.0], 4.0 / 32767.0);
}

#[test]
fn a_meshopt_count_that_its_data_cannot_hold_is_refused() {
    let mut model = meshopt("TRIANGLES");
    let view = &mut model.json["bufferViews"][1];
    view["extensions"]["EXT_meshopt_compression"]["count"] = json!(100_000_000);
    view["byteLength"] = json!(1_200_000_000);
    model.assert_refused(ErrorKind::Invalid, &["100000000 elements", "bufferViews[1]"]);
}

#[test]
fn a_draco_point_cloud_is_drawn_as_points() {
    // 82 points on the unit sphere.
    let mut model = Model::new(&[[0.0_f32; 3]; 82]);
    model.json["accessors"][0]["bufferView"].take();
    model.primitive()["mode"] = json!(0);
    model.primitive()["extensions"]["KHR_draco_mesh_compression"] = json!({
        "bufferView": model.view(include_bytes!("sphere-points.drc")),
        "attributes": { "POSITION": 0 },
    });
    let mesh = model.part().mesh;
    assert_eq!((mesh.positions().len(), mesh.triangles().len()), (82, 0));
    for [x, y, z] in mesh.positions() {
        assert_within([x * x + y * y + z * z], [1.0], 0.01);
    }
    assert!(crate::pictures::draw(&model).pixels().contains(&[255; 4]));
}

/// As [`pack_attribute`], with the newer extension and its newer codec.
fn pack_for_khr(model: &mut Model, accessor: usize, bytes: &[u8], stride: usize, filter: &str) {
    let (encoding, count) = (VertexEncoding::new(1, 3).unwrap(), bytes.len() / stride);
    let packed =
        codec::encode_vertex_buffer(bytes, count, stride, encoding, &mut Workspace::default());
    pack(model, accessor, &packed.unwrap(), stride, "ATTRIBUTES", filter);
    model.json =
        serde_json::from_str(&model.json.to_string().replace("EXT_meshopt", "KHR_meshopt"))
            .unwrap();
}

#[test]
fn the_newer_meshopt_codec_is_read_however_well_it_compresses() {
    let positions = vec![[1.0_f32, 2.0, 3.0]; 30_000];
    let mut model = Model::new(&positions);
    pack_for_khr(&mut model, 0, bytemuck::cast_slice(&positions), 12, "NONE");
    assert_eq!(model.part().mesh.positions(), positions);
}

#[test]
fn the_meshopt_colour_filter_gives_back_the_colour() {
    let mut model = crate::pictures::square(crate::pictures::unlit());
    model.attribute("COLOR_0", &[[0_u8; 4]; 4])["normalized"] = json!(true);
    let colors = [[0.6, 0.2, 0.1, 1.0]; 4];
    let colors =
        codec::encode_filter_color(4, 4, 8, colors.as_flattened(), &mut Workspace::default());
    pack_for_khr(&mut model, 2, &colors.unwrap(), 4, "COLOR");
    assert_within(crate::pictures::quarters(&model)[0], [203, 124, 89, 255], 2.0);
}
