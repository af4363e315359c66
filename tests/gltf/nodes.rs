//! Scenes, the hierarchy, instances, cameras and lights.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, FRAC_PI_6};
use std::sync::Arc;

use clipless::{Color, ErrorKind, Projection};
use serde_json::json;

use crate::model::*;

#[test]
fn a_node_scales_then_rotates_then_translates_and_then_its_parent_acts() {
    let mut model = Model::point([1.0, 0.0, 0.0]);
    model.json["nodes"] = json!([
        { "mesh": 0, "scale": [2, 5, 5], "rotation": about_z(90.0), "translation": [1, 0, 0] },
        { "children": [0], "matrix": [0, 0, 1, 0, 0, 3, 0, 0, -1, 0, 0, 0, 0, 0, 4, 1] },
    ]);
    model.json["scenes"][0]["nodes"] = json!([1]);
    // (1, 0, 0) to (2, 0, 0) to (0, 2, 0) to (1, 2, 0), then by the matrix's columns.
    assert_close(model.point_at(0.0), [0.0, 6.0, 5.0]);
}

#[test]
fn a_node_far_from_the_origin_keeps_its_detail() {
    let mut model = Model::point([0.125, 0.0, 0.0]);
    model.json["nodes"][0]["translation"] = json!([6_378_137.001, 0, 0]);
    assert_close(model.point_at(0.0), [6_378_137.126, 0.0, 0.0]);
}

#[test]
fn each_node_is_a_named_object_and_nodes_share_meshes_and_materials() {
    let mut model = Model::triangle();
    model.json["meshes"][0] =
        json!({ "name": "sail", "primitives": vec![model.primitive().clone(); 2] });
    model.json["nodes"] =
        json!([{ "children": [2, 1] }, { "mesh": 0 }, { "mesh": 0, "name": "jib" }]);
    let scene = model.scene();
    let objects = scene.objects.iter().map(|each| (&*each.name, each.parent, each.parts.len()));
    assert_eq!(
        Vec::from_iter(objects),
        [("node 0", None, 0), ("jib", Some(0), 2), ("sail", Some(0), 2)]
    );
    let [a, b] = [1, 2].map(|object| &scene.objects[object].parts[0]);
    assert!(std::ptr::eq(a.mesh.positions(), b.mesh.positions()));
    assert!(Arc::ptr_eq(&a.material, &b.material));
}

#[test]
fn a_scene_is_chosen_by_name_by_index_or_by_the_file() {
    let mut model = Model::point([0.0; 3]);
    model.push("nodes", json!({ "mesh": 0, "translation": [1, 0, 0] }));
    model.push("scenes", json!({ "name": "Night", "nodes": [1] }));
    assert_eq!(model.point_at(0.0)[0], 0.0);
    model.json["scene"] = json!(1);
    assert_eq!(model.point_at(0.0)[0], 1.0);
    let choose = |name: &str| model.load_with(|options| options.scene = Some(name.into()));
    assert_eq!(point_at(&mut choose("0").unwrap().scene, 0.0)[0], 0.0);
    assert_eq!(point_at(&mut choose("Night").unwrap().scene, 0.0)[0], 1.0);
    assert_error(&choose("2").unwrap_err(), ErrorKind::Invalid, &["0, 1 \"Night\""]);
}

#[test]
fn a_file_with_no_scene_shows_its_nodes_or_else_its_meshes() {
    let mut model = Model::triangle();
    model.push("nodes", json!({ "mesh": 0 }));
    model.json["scenes"] = json!([]);
    assert_eq!(model.scene().triangle_count(), 2);
    model.json["nodes"] = json!([]);
    assert_eq!(model.scene().triangle_count(), 1);
}

#[test]
fn a_child_that_the_scene_also_lists_is_drawn_once_under_its_parent() {
    let mut model = Model::point([0.0; 3]);
    model.push("nodes", json!({ "children": [0], "translation": [3, 0, 0] }));
    model.json["scenes"][0]["nodes"] = json!([0, 1, 1]);
    assert_eq!(model.point_at(0.0), [3.0, 0.0, 0.0]);
}

#[test]
fn a_long_chain_of_nodes_needs_no_stack() {
    const LENGTH: usize = 50_000;
    let mut model = Model::point([0.0; 3]);
    for child in 0..LENGTH {
        model.push("nodes", json!({ "children": [child], "translation": [1, 0, 0] }));
    }
    model.json["scenes"][0]["nodes"] = json!([LENGTH]);
    assert_eq!(model.point_at(0.0), [LENGTH as f64, 0.0, 0.0]);
}

#[test]
fn instances_replace_the_mesh_and_act_before_the_node() {
    let mut model = Model::point([1.0, 0.0, 0.0]);
    let translations = model.accessor(&[[1.0_f32, 0.0, 0.0], [0.0, 1.0, 1.0]]);
    let scales = model.accessor(&[[1.0_f32; 3], [3.0; 3]]);
    let rotations = model.accessor(&[[0_i8, 0, 0, 127], [0, 0, 90, 90]]);
    model.json["accessors"][rotations]["normalized"] = json!(true);
    let attributes = json!({ "TRANSLATION": translations, "ROTATION": rotations, "SCALE": scales });
    model.json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = attributes;
    model.json["nodes"][0]["scale"] = json!([2, 2, 2]);
    let scene = model.scene();
    assert_eq!(Vec::from_iter(scene.objects.iter().map(|object| object.parts.len())), [0, 1, 1]);
    // The two points are (2, 0, 0) and (0, 4, 1), doubled.
    let [least, greatest] = scene.bounds().unwrap().unwrap();
    assert_close(least, [0.0; 3]);
    assert_close(greatest, [4.0, 8.0, 2.0]);
}

#[test]
fn cameras_look_down_their_nodes_and_are_numbered_as_in_the_file() {
    let mut model = Model::triangle();
    model.json["cameras"] = json!([
        { "type": "perspective", "perspective": { "yfov": FRAC_PI_2, "znear": 0.5 } },
        { "type": "orthographic", "name": "plan",
          "orthographic": { "xmag": 9, "ymag": 3, "znear": 0, "zfar": 8 } },
    ]);
    model.push("nodes", json!({ "camera": 1 }));
    let quarter_about_y = [0.0, 0.5_f64.sqrt(), 0.0, 0.5_f64.sqrt()];
    model.push(
        "nodes",
        json!({ "camera": 0, "translation": [4, 0, 0], "rotation": quarter_about_y }),
    );
    model.json["scenes"][0]["nodes"] = json!([0, 1, 2]);
    let mut scene = model.scene();
    assert_eq!(scene.camera.parent, None, "a model is framed until a camera is chosen");

    scene.select_camera("0").unwrap();
    let camera = scene.world_camera().unwrap();
    assert_eq!(camera.projection, Projection::Perspective { fov: 90.0 });
    assert_eq!((camera.near, camera.far), (Some(0.5), None));
    assert_close(camera.eye, [4.0, 0.0, 0.0, 1.0]);
    assert_close(camera.target, [3.0, 0.0, 0.0]);

    scene.select_camera("plan").unwrap();
    assert_eq!(scene.camera.projection, Projection::Orthographic { height: 6.0 });
    assert_eq!((scene.camera.near, scene.camera.far), (Some(0.0), Some(8.0)));
}

#[test]
fn lights_point_down_their_nodes_in_units_of_pi() {
    let mut model = Model::triangle();
    model.json["extensions"]["KHR_lights_punctual"]["lights"] = json!([
        { "type": "directional", "intensity": std::f32::consts::TAU },
        { "type": "point", "color": [1, 0.5, 0], "range": 7 },
        { "type": "spot", "spot": { "innerConeAngle": FRAC_PI_6 } },
    ]);
    for light in 0..3 {
        model.push("nodes", json!({ "extensions": { "KHR_lights_punctual": { "light": light } } }));
    }
    model.json["scenes"][0]["nodes"] = json!([0, 1, 2, 3]);
    let [sun, bulb, torch] = &model.scene().lights[..] else { panic!() };
    assert_eq!((sun.position, sun.intensity, sun.parent), ([0.0, 0.0, 1.0, 0.0], 2.0, Some(1)));
    assert_eq!((bulb.position, bulb.range, bulb.spot), ([0.0, 0.0, 0.0, 1.0], Some(7.0), None));
    assert_eq!(bulb.color, Color::linear(1.0, 0.5, 0.0));
    let spot = torch.spot.unwrap();
    assert_eq!(spot.direction, [0.0, 0.0, -1.0]);
    assert_close([spot.inner, spot.outer], [30.0, FRAC_PI_4.to_degrees()]);
}
