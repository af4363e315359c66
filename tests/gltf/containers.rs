//! The ways in which the same model can be written down.

use clipless::{ErrorKind, Loaded, Result};
use serde_json::json;

use crate::model::*;

#[track_caller]
fn assert_is_the_triangle(loaded: Result<Loaded>) {
    let mesh = first_part(&loaded.unwrap().scene).mesh;
    assert_eq!((mesh.positions(), mesh.triangles()), (&TRIANGLE[..], &[[0, 1, 2]][..]));
}

#[test]
fn the_buffer_may_be_a_chunk_a_data_uri_or_a_file() {
    let model = Model::triangle();
    assert_is_the_triangle(load("a.glb", &model.glb()));
    assert_is_the_triangle(load("a.gltf", &model.embedded()));
    let escaped: String = model.buffer.iter().map(|byte| format!("%{byte:02x}")).collect();
    assert_is_the_triangle(load("a.gltf", &model.gltf(Some(&format!("data:,{escaped}")))));
    for (uri, name) in
        [("a%20%E2%9D%A4.bin", "a ❤.bin"), ("a ❤.bin", "a ❤.bin"), ("5%.bin", "5%.bin")]
    {
        let files = [("a.gltf", &model.gltf(Some(uri))[..]), (name, &model.buffer)];
        assert_is_the_triangle(load_files(&files, |_| ()));
    }
}

#[test]
fn the_content_says_which_container_it_is() {
    let model = Model::triangle();
    for name in ["a.GLTF", "a.Glb", "upload"] {
        assert_is_the_triangle(load(name, &model.glb()));
        assert_is_the_triangle(load(name, &model.embedded()));
    }
}

#[test]
fn unknown_chunks_and_padding_of_zeros_are_ignored() {
    let model = Model::triangle();
    let json = [model.gltf(None), vec![0; 3]].concat();
    let chunks = [(b"JSON", &json[..]), (b"XTRA", b"1234"), (b"BIN\0", &model.buffer)];
    assert_is_the_triangle(load("a.glb", &glb(&chunks)));
}

#[test]
fn the_json_may_be_as_editors_save_it() {
    let text = String::from_utf8(Model::triangle().embedded()).unwrap();
    let marked = format!("\u{feff}{}", text.replace(",\"", ",\r\n\t\""));
    assert_is_the_triangle(load("a.gltf", marked.as_bytes()));
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_is_the_triangle(load("a.gltf", &wide));
    let latin = [b"{\"extras\":\"caf\xe9\",", &text.as_bytes()[1..]].concat();
    assert_is_the_triangle(load("a.gltf", &latin));
}

#[test]
fn whole_numbers_may_be_written_as_decimals_and_the_last_of_two_keys_wins() {
    let text = String::from_utf8(Model::triangle().embedded()).unwrap();
    for count in [r#""count":3.0"#, r#""count":0.3e+001"#, r#""count":99,"count":3"#] {
        assert_is_the_triangle(load("a.gltf", text.replace(r#""count":3"#, count).as_bytes()));
    }
}

#[test]
fn a_later_minor_version_loads_unless_it_says_not() {
    let mut model = Model::triangle();
    model.json["asset"] = json!({ "version": "2.7" });
    model.json["novelties"] = json!([{ "a": 1 }]);
    assert_is_the_triangle(load("a.glb", &model.glb()));
    model.json["asset"]["minVersion"] = json!("2.1");
    model.assert_refused(ErrorKind::Unsupported, &["2.1"]);
}

#[test]
fn version_1_is_called_that_and_not_malformed() {
    let old = br#"{ "asset": { "version": "1.0" }, "nodes": { "a": {} }, "scene": "b" }"#;
    assert_error(&load("a.gltf", old).unwrap_err(), ErrorKind::Unsupported, &["glTF 1.0"]);
    let mut binary = Model::triangle().glb();
    binary[4] = 1;
    assert_error(&load("a.glb", &binary).unwrap_err(), ErrorKind::Unsupported, &["version 1"]);
}

#[test]
fn an_unknown_extension_is_an_error_only_if_it_is_required() {
    let mut model = Model::triangle();
    model.json["extensionsUsed"] = json!(["KHR_mesh_quantization", "ACME_portals"]);
    model.scene();
    model.json["extensionsRequired"] = model.json["extensionsUsed"].clone();
    model.assert_refused(ErrorKind::Unsupported, &["requires ACME_portals,"]);
}
