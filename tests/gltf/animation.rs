//! Keyframes, seen through the place of one point.

use clipless::ErrorKind;
use serde_json::json;

use crate::model::*;

fn along_x(interpolation: &str, times: &[f32], xs: &[f32]) -> Model {
    let mut model = Model::point([0.0; 3]);
    let values = Vec::from_iter(xs.iter().map(|&x| [x, 0.0, 0.0]));
    model.animate((0, "translation"), interpolation, times, &values);
    model
}

#[test]
fn a_step_comes_exactly_at_its_keyframe() {
    // In `f32`, 0.1 is a little more than in `f64`, and 0.7 a little less.
    let model = along_x("STEP", &[0.0, 0.1, 0.7], &[1.0, 2.0, 3.0]);
    assert_eq!([0.099, 0.1, 0.699, 0.7].map(|time| model.point_at(time)[0]), [1.0, 2.0, 2.0, 3.0]);
}

#[test]
fn a_linear_track_is_straight_and_holds_past_both_ends() {
    let model = along_x("LINEAR", &[1.0, 2.0, 6.0], &[2.0, 4.0, 0.0]);
    let xs = [-1.0, 0.0, 1.5, 2.0, 3.0, 6.0, 99.0].map(|time| model.point_at(time)[0]);
    assert_eq!(xs, [2.0, 2.0, 3.0, 4.0, 3.0, 0.0, 0.0]);
    assert_eq!(model.scene().duration(), 6.0);
}

#[test]
fn a_spline_follows_the_cubic_whose_values_and_slopes_it_has() {
    // x = t^3 - 2t, whose slope is 3t^2 - 2. The two tangents that are never used are nonsense.
    let xs = [99.0, 0.0, -2.0, 1.0, -1.0, 1.0, 25.0, 21.0, 99.0];
    let model = along_x("CUBICSPLINE", &[0.0, 1.0, 3.0], &xs);
    for t in [0.0, 0.25, 1.0, 1.5, 2.75, 3.0] {
        assert_close(model.point_at(t), [t * t * t - 2.0 * t, 0.0, 0.0]);
    }
}

fn on_the_circle(degrees: f64) -> [f64; 3] {
    [libm::cos(degrees.to_radians()), libm::sin(degrees.to_radians()), 0.0]
}

#[test]
fn a_rotation_goes_the_short_way_at_an_even_speed() {
    for end in [about_z(160.0), about_z(160.0).map(|component| -component)] {
        let mut model = Model::point([1.0, 0.0, 0.0]);
        model.animate((0, "rotation"), "LINEAR", &[0.0, 4.0, 5.0], &[about_z(0.0), end, end]);
        assert_close(model.point_at(1.0), on_the_circle(40.0));
        assert_close(model.point_at(4.5), on_the_circle(160.0));
    }
}

#[test]
fn a_spline_of_quantized_rotations_is_normalized() {
    let mut model = Model::point([1.0, 0.0, 0.0]);
    let (flat, start, end) = ([0_i16; 4], [0, 0, 0, 32767], [0, 0, 32767, 0]);
    model.animate(
        (0, "rotation"),
        "CUBICSPLINE",
        &[0.0, 2.0],
        &[flat, start, flat, flat, end, flat],
    );
    assert_close(model.point_at(1.0), on_the_circle(90.0));
}

#[test]
fn properties_with_no_track_keep_their_values() {
    let by_parts = json!({ "mesh": 0, "rotation": about_z(90.0), "translation": [0, 0, 5] });
    let by_matrix =
        json!({ "mesh": 0, "matrix": [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1] });
    for node in [by_parts, by_matrix] {
        let mut model = Model::point([1.0, 0.0, 0.0]);
        model.json["nodes"][0] = node;
        model.animate((0, "scale"), "LINEAR", &[0.0, 1.0], &[[1.0_f32; 3], [3.0; 3]]);
        assert_close(model.point_at(0.5), [0.0, 2.0, 5.0]);
    }
}

#[test]
fn a_model_rests_until_a_time_or_an_animation_is_chosen() {
    let model = along_x("STEP", &[0.0], &[5.0]);
    assert_eq!(model.scene().bounds().unwrap().unwrap()[0][0], 0.0);
    assert_eq!(model.point_at(0.0)[0], 5.0);
    let chosen = model.load_with(|options| options.animation = Some("0".into())).unwrap().scene;
    assert_eq!(chosen.bounds().unwrap().unwrap()[0][0], 5.0);
    let text = b"version = 1\n[[object]]\nfile = 'a.glb'\nanimation = 0";
    let placed = load_files(&[("a.toml", text), ("a.glb", &model.glb())], |_| ()).unwrap().scene;
    assert_eq!(placed.bounds().unwrap().unwrap()[0][0], 5.0);
}

#[test]
fn the_first_animation_plays_unless_another_is_chosen() {
    let mut model = along_x("STEP", &[0.0], &[5.0]);
    model.json["meshes"][0]["primitives"][0]["attributes"]["POSITION"] =
        json!(model.accessor(&[[1.0_f32, 0.0, 0.0]]));
    let grow = model.animate((0, "scale"), "STEP", &[2.0], &[[3.0_f32; 3]]);
    model.json["animations"][grow]["name"] = json!("Grow");
    assert_eq!(model.point_at(0.0)[0], 6.0);
    let choose = |name: &str| model.load_with(|options| options.animation = Some(name.into()));
    for (name, x, duration) in
        [("Grow", 3.0, 2.0), ("1", 3.0, 2.0), ("all", 8.0, 2.0), ("none", 1.0, 0.0)]
    {
        let mut scene = choose(name).unwrap().scene;
        assert_eq!((point_at(&mut scene, 0.0)[0], scene.duration()), (x, duration), "{name}");
    }
    assert_error(&choose("Run").unwrap_err(), ErrorKind::Invalid, &["\"Run\"", "0, 1 \"Grow\""]);
}

#[test]
fn a_channel_that_an_unknown_extension_defines_is_ignored() {
    let mut model = along_x("STEP", &[0.0], &[5.0]);
    model.json["animations"][0]["channels"][0]["target"] = json!({ "path": "EXT_wobble" });
    assert_eq!(model.point_at(0.0), [0.0; 3]);
}
