//! A camera ignores the scale of its nodes, and says when a picture crops it.

use clipless::{Renderer, Scene};
use serde_json::{Value, json};

use crate::model::*;

/// A triangle, and a camera on `node`, whose parent is `parent`.
fn filmed(mut node: Value, mut parent: Value) -> Model {
    let mut model = Model::triangle();
    let lens = json!({ "yfov": 1, "znear": 0.1, "aspectRatio": 2 });
    node["camera"] = json!(model.push("cameras", json!({ "perspective": lens })));
    parent["children"] = json!([model.push("nodes", node)]);
    model.json["scenes"][0]["nodes"] = json!([0, model.push("nodes", parent)]);
    model
}

fn through_its_camera(model: &Model) -> Scene {
    let mut scene = model.scene();
    scene.select_camera("0").unwrap();
    scene
}

#[track_caller]
fn assert_view(scene: &Scene, rows: [[f64; 4]; 3]) {
    let found = scene.camera_matrices().unwrap().unwrap().view_from_world.rows();
    (0..3).for_each(|row| assert_close(found[row], rows[row]));
}

const FROM_THE_FRONT: [[f64; 4]; 3] =
    [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, -3.0]];

#[test]
fn a_scale_on_a_camera_or_its_parent_does_not_turn_it() {
    for scale in
        [[1.0, -1.0, 1.0], [1.0, 1.0, -1.0], [-1.0; 3], [0.0; 3], [1e-30; 3], [2.0, 3.0, 4.0]]
    {
        let scaled = json!({ "translation": [0, 0, 3], "scale": scale });
        assert_view(&through_its_camera(&filmed(scaled.clone(), json!({}))), FROM_THE_FRONT);
        assert_view(&through_its_camera(&filmed(json!({}), scaled)), FROM_THE_FRONT);
    }
}

#[test]
fn a_stretched_parent_moves_a_camera_but_does_not_skew_it() {
    let rolled = json!({ "translation": [0, 0, 1], "rotation": about_z(45.0) });
    let matrix = json!({ "matrix": [5, 0, 0, 0, 0, 1, 0, 0, 0, 0, 3, 0, 0, 0, 0, 1] });
    let half = 0.5_f64.sqrt();
    for parent in [json!({ "scale": [5, 1, 3] }), matrix] {
        let rows = [[half, half, 0.0, 0.0], [-half, half, 0.0, 0.0], FROM_THE_FRONT[2]];
        assert_view(&through_its_camera(&filmed(rolled.clone(), parent)), rows);
    }
}

#[test]
fn an_animated_scale_does_not_turn_a_camera() {
    let mut model = filmed(json!({ "translation": [0, 0, 3] }), json!({}));
    model.animate((1, "scale"), "LINEAR", &[0.0, 2.0], &[[1.0_f32; 3], [-1.0; 3]]);
    let mut scene = through_its_camera(&model);
    for time in [0.0, 1.0, 2.0] {
        scene.time = Some(time);
        assert_view(&scene, FROM_THE_FRONT);
    }
}

#[test]
fn a_picture_that_crops_the_model_out_of_a_wide_camera_names_the_size_to_ask_for() {
    // At a distance of 3, a square picture reaches 1.64 to each side and the camera's own 3.28.
    let cases = [
        (-2.0, [32, 32], true),
        (-1.2, [32, 32], true),
        (-2.0, [32, 16], false),
        (0.0, [32, 32], false),
    ];
    for (x, size, is_cropped) in cases {
        let mut scene = through_its_camera(&filmed(json!({ "translation": [x, 0, 3] }), json!({})));
        scene.image.size = size;
        let frame = Renderer::new().unwrap().frame(&scene).unwrap();
        frame.image().unwrap();
        let advice = frame.diagnose().map(|warning| warning.to_string().contains("--size 32x16"));
        assert_eq!(advice, is_cropped.then_some(true), "{x} {size:?}");
    }
}
