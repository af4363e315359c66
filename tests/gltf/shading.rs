//! The specification's rules for points and lines, flat normal maps and the alpha cutoff.

use clipless::{Camera, Renderer};
use serde_json::json;

use crate::model::*;
use crate::pictures::*;

/// The pixel on the top left corner of a square that is drawn as points, and then as a loop.
fn corner_as_point_and_line(mut model: Model) -> [[u8; 4]; 2] {
    [0, 2].map(|mode| {
        model.primitive()["mode"] = json!(mode);
        draw(&model).pixel(1, 1).unwrap()
    })
}

#[test]
fn points_and_lines_with_no_normals_show_their_base_colour_plus_their_emission() {
    let mut model = square(json!({
        "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 1, 1] }, "emissiveFactor": [1, 1, 0],
    }));
    assert_eq!(corner_as_point_and_line(model.clone()), [WHITE; 2]);
    model.json["materials"][0]["emissiveTexture"] = nearest(&mut model, [RED; 4]);
    assert_eq!(corner_as_point_and_line(model.clone()), [[255, 0, 255, 255]; 2]);
    model.json["materials"][0]["extensions"] = unlit()["extensions"].take();
    assert_eq!(corner_as_point_and_line(model), [BLUE; 2]);
}

#[test]
fn points_and_lines_use_a_normal_map_only_if_they_have_tangents() {
    let mut model = tilted();
    model.attribute("NORMAL", &[[0.0_f32, 0.0, 1.0]; 4]);
    corner_as_point_and_line(model.clone()).into_iter().for_each(|pixel| assert_shows(pixel, 0.5));
    model.attribute("TANGENT", &[[1.0_f32, 0.0, 0.0, 1.0]; 4]);
    for pixel in corner_as_point_and_line(model) {
        assert_shows(pixel, tilted_light(1));
    }
}

#[test]
fn a_flat_normal_map_is_reversed_from_behind_and_ignores_the_texture_transform() {
    let transforms = [json!({}), json!({ "scale": [1, -1] }), json!({ "rotation": 1 })];
    for (transform, side) in transforms.iter().flat_map(|each| [(each, 1.0), (each, -1.0)]) {
        let mut model = square(json!({ "doubleSided": side < 0.0 }));
        let mut map = nearest(&mut model, [[128, 204, 230, 255]; 4]);
        map["extensions"]["KHR_texture_transform"] = transform.clone();
        model.json["materials"][0]["normalTexture"] = map;
        let mut scene = stage(&model);
        scene.camera = Camera::look_at([0.0, 0.0, 10.0 * side], [0.0; 3]);
        let passes = Renderer::new().unwrap().frame(&scene).unwrap().passes(4..5).unwrap();
        assert_within(passes.normals[4].map(f64::from), [0.0, 0.6 * side, 0.8 * side], 0.01);
    }
}

#[test]
fn with_a_cutoff_of_zero_clear_texels_keep_their_own_colour() {
    let mut model = square(unlit());
    let texture = nearest(&mut model, [[255, 0, 0, 0], GREEN, BLUE, [255, 255, 255, 0]]);
    let material = &mut model.json["materials"][0];
    material["pbrMetallicRoughness"]["baseColorTexture"] = texture;
    (material["alphaMode"], material["alphaCutoff"]) = (json!("MASK"), json!(0));
    assert_eq!(quarters(&model), [RED, GREEN, BLUE, WHITE]);
}
