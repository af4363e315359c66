//! Morph targets and skins.

use clipless::{ErrorKind, Object, Scene, Transform};
use serde_json::json;

use crate::model::*;

/// A point at (1, 0, 0), with one target that moves it up by 2 and one that moves it forward by 4.
fn morphing() -> Model {
    let mut model = Model::point([1.0, 0.0, 0.0]);
    let [up, forward] = [[0.0_f32, 2.0, 0.0], [0.0, 0.0, 4.0]].map(|by| model.accessor(&[by]));
    model.primitive()["targets"] = json!([{ "POSITION": up }, { "POSITION": forward }]);
    model
}

#[test]
fn morph_weights_come_from_the_animation_or_the_node_or_the_mesh() {
    let mut model = morphing();
    assert_eq!(model.point_at(0.0), [1.0, 0.0, 0.0]);
    model.json["meshes"][0]["weights"] = json!([0.5, 0.25]);
    assert_eq!(model.point_at(0.0), [1.0, 1.0, 1.0]);
    model.json["nodes"][0]["weights"] = json!([-1, 2]);
    assert_eq!(model.point_at(0.0), [1.0, -2.0, 8.0]);
    model.animate((0, "weights"), "LINEAR", &[0.0, 4.0], &[[0.0_f32], [1.0], [1.0], [0.0]]);
    assert_eq!(model.point_at(1.0), [1.0, 0.5, 3.0]);
    assert_eq!(model.scene().duration(), 4.0);
}

#[test]
fn a_spline_of_weights_groups_the_tangents_of_all_targets() {
    // The first weight is t, and the second t^2.
    let numbers = [0.0_f32, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 2.0, 1.0, 1.0, 0.0, 0.0];
    let mut model = morphing();
    model.animate((0, "weights"), "CUBICSPLINE", &[0.0, 1.0], numbers.as_chunks::<1>().0);
    assert_close(model.point_at(0.25), [1.0, 0.5, 0.25]);
}

/// Binds the point of `model` to an arm along x: a shoulder at the origin, and an elbow at x = 2
/// that bends by a right angle in one second.
pub fn arm(mut model: Model, weights: [f32; 2]) -> Model {
    model.attribute("JOINTS_0", &[[0_u8, 1, 200, 0]]);
    model.attribute("WEIGHTS_0", &[[weights[0], weights[1], 0.0, 0.0]]);
    let back =
        |x: f32| [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -x, 0.0, 0.0, 1.0];
    let matrices = model.accessor(&[back(0.0), back(2.0)]);
    model.push("skins", json!({ "joints": [1, 2], "inverseBindMatrices": matrices }));
    model.json["nodes"] =
        json!([{ "mesh": 0, "skin": 0 }, { "children": [2] }, { "translation": [2, 0, 0] }]);
    model.json["scenes"][0]["nodes"] = json!([0, 1]);
    model.animate((2, "rotation"), "LINEAR", &[0.0, 1.0], &[about_z(0.0), about_z(90.0)]);
    model
}

/// Bent, the shoulder leaves it at (3, 0, 0), and the elbow takes it to (2, 1, 0).
fn hand(weights: [f32; 2]) -> Model {
    arm(Model::point([3.0, 0.0, 0.0]), weights)
}

#[test]
fn a_vertex_follows_its_joints_by_weight() {
    assert_close(hand([0.25, 0.75]).point_at(0.0), [3.0, 0.0, 0.0]);
    assert_close(hand([0.25, 0.75]).point_at(1.0), [2.25, 0.75, 0.0]);
    assert_close(hand([1.0, 3.0]).point_at(1.0), [2.25, 0.75, 0.0]);
    assert_close(hand([0.0, 0.0]).point_at(1.0), [3.0, 0.0, 0.0]);
}

#[test]
fn a_second_set_of_joints_counts() {
    let mut model = hand([0.8, 0.0]);
    model.attribute("JOINTS_1", &[[0_u16, 0, 0, 1]]);
    model.attribute("WEIGHTS_1", &[[0_u8, 0, 0, 51]])["normalized"] = json!(true);
    assert_close(model.point_at(1.0), [2.8, 0.2, 0.0]);
}

#[test]
fn the_skinned_node_does_not_move_the_mesh_but_the_joints_ancestors_do() {
    let mut model = hand([0.0, 1.0]);
    model.json["nodes"][0]["translation"] = json!([50, 50, 50]);
    model.json["nodes"][0]["scale"] = json!([-1, 1, 1]);
    model.push("nodes", json!({ "children": [1], "translation": [0, 0, 7_000_000.1] }));
    for roots in [json!([0, 3]), json!([0])] {
        model.json["scenes"][0]["nodes"] = roots;
        assert_close(model.point_at(1.0), [2.0, 1.0, 7_000_000.1]);
    }
}

#[test]
fn inverse_bind_matrices_are_optional() {
    let mut model = hand([0.0, 1.0]);
    model.json["skins"][0]["inverseBindMatrices"].take();
    assert_close(model.point_at(1.0), [2.0, 3.0, 0.0]);
}

#[test]
fn morphing_comes_before_skinning() {
    let mut model = arm(morphing(), [0.0, 1.0]);
    model.json["meshes"][0]["weights"] = json!([1, 0]);
    // (1, 2, 0) is (-1, 2, 0) from the elbow, which turns that to (-2, -1, 0).
    assert_close(model.point_at(1.0), [0.0, -1.0, 0.0]);
}

#[test]
fn a_skinned_model_can_be_carried_by_anything_even_a_flat_projection() {
    let mut carrier = Object::default();
    // Takes (x, y, z) to (x, 0, z) / (1 + y).
    let rows = [[1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 1]];
    carrier.transform = Transform::from_rows(rows.map(|row| row.map(f64::from)));
    let mut scene = Scene::default();
    scene.objects = vec![Object::default(), carrier];
    scene.graft(&hand([0.25, 0.75]).scene(), Some(1));
    assert_close(point_at(&mut scene, 1.0), [2.25 / 1.75, 0.0, 0.0]);
}

#[test]
fn a_skin_whose_joints_were_removed_is_an_error() {
    let mut scene = hand([0.5, 0.5]).scene();
    scene.objects.pop();
    assert_error(&scene.bounds().unwrap_err(), ErrorKind::Invalid, &["joints"]);
}

#[test]
fn a_scene_file_can_place_one_model_twice_with_different_animations() {
    let text = br#"
        version = 1
        time = 1
        [[object]]
        file = "arm.glb"
        [[object]]
        file = "arm.glb"
        animation = "none"
        transform = [{ translate = [0, 0, 5] }]
    "#;
    let files = [("scene.toml", &text[..]), ("arm.glb", &hand([0.0, 1.0]).glb())];
    let scene = load_files(&files, |_| ()).unwrap().scene;
    let [least, greatest] = scene.bounds().unwrap().unwrap();
    assert_close(least, [2.0, 0.0, 0.0]);
    assert_close(greatest, [3.0, 1.0, 5.0]);
    assert_eq!(scene.duration(), 1.0);
}

#[test]
fn a_morphed_part_can_be_given_a_mesh_without_the_tangents_that_were_made_for_it() {
    let mut model = Model::triangle();
    model.attribute("NORMAL", &[[0.0_f32, 0.0, 1.0]; 3]);
    model.attribute("TEXCOORD_0", &[[0.0_f32, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    let map = model.texture(&png(1, &[[128, 128, 255, 255]]));
    model.material(json!({ "normalTexture": { "index": map } }));
    let forward = model.accessor(&[[0.0_f32, 0.0, 4.0]; 3]);
    model.primitive()["targets"] = json!([{ "POSITION": forward }]);
    model.json["meshes"][0]["weights"] = json!([0.5]);
    let mut scene = model.scene();
    let part = scene.objects.iter_mut().find_map(|object| object.parts.first_mut()).unwrap();
    assert_eq!(part.mesh.tangents().len(), 3);
    part.mesh = part.mesh.to_builder().tangents([]).build().unwrap();
    assert_eq!(scene.bounds().unwrap().unwrap()[1][2], 2.0);
}
