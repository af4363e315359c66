//! `clipless test --models`.

use base64::Engine;
use clipless::Image;
use serde_json::{Value, json};

use crate::project::Project;

const TEST: &str = "test models --models";
const UPDATE: &str = "test models --models --update";

/// A sliver of a triangle, since few pixels are quick to draw. It is `scale` units long.
fn sliver(scale: f64) -> String {
    format!("v 0 0 0\nv {scale} 0 0\nv 0 {} 0\nf 1 2 3\n", scale / 8.0)
}

/// A sliver with an animation of each name, which takes it to `reach` along x in two seconds.
fn slider(animations: &[&str], reach: f32) -> String {
    let numbers = [0., 0., 0., 1., 0., 0., 0., 0.125, 0., 0., 2., 0., 0., 0., reach, 0., 0.];
    let bytes: Vec<u8> = numbers.into_iter().flat_map(f32::to_le_bytes).collect();
    let data = base64::engine::general_purpose::STANDARD.encode(&bytes);
    let accessor = |at: u32, count: u32, kind: &str| json!({"bufferView": 0, "byteOffset": 4 * at, "componentType": 5126, "count": count, "type": kind});
    let animation = |name| {
        let channel = json!({"sampler": 0, "target": {"node": 0, "path": "translation"}});
        json!({"name": name, "samplers": [{"input": 1, "output": 2}], "channels": [channel]})
    };
    json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": "slider", "mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
        "materials": [{"extensions": {"KHR_materials_unlit": {}}}],
        "animations": animations.iter().map(animation).collect::<Value>(),
        "accessors": [accessor(0, 3, "VEC3"), accessor(9, 2, "SCALAR"), accessor(11, 2, "VEC3")],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "buffers": [{"byteLength": bytes.len(), "uri": format!("data:;base64,{data}")}],
    })
    .to_string()
}

fn approved(file: &str, content: &str) -> Project {
    let project = Project::empty();
    project.write(&format!("models/{file}"), content);
    project.clipless(UPDATE).exits(0);
    project
}

#[test]
fn a_model_s_pictures_are_those_of_render_and_its_record_has_its_facts() {
    let project = approved("flag.obj", &sliver(4.0));
    let sheet = Image::load(project.path("golden/flag.obj.png")).unwrap();
    assert_eq!(sheet.size(), [1024, 512]);
    for (flags, left) in [("", 0), (" --view front", 256)] {
        project.clipless(&format!("render models/flag.obj --size 256{flags}")).exits(0);
        let cell = (0..256).flat_map(|y| (0..256).map(move |x| (left + x, y)));
        let picture = Image::load(project.path("flag.png")).unwrap();
        assert!(cell.map(|(x, y)| sheet.pixel(x, y).unwrap()).eq(picture.into_pixels()));
    }
    let record: Value = serde_json::from_str(&project.read("golden/flag.obj.json")).unwrap();
    assert_eq!(record["bounds"], json!({"size": [4.0, 0.5, 0.0], "center": [2.0, 0.25, 0.0]}));
    assert_eq!(record["counts"]["triangles"], 1);
    project.clipless(&format!("{TEST} --strict")).exits(0).prints("passed   flag.obj");
}

#[test]
fn a_change_of_units_fails_in_words_and_approving_it_leaves_the_same_pictures_alone() {
    let project = approved("flag.obj", &sliver(1.0));
    let before = project.goldens();
    project.write("models/flag.obj", sliver(128.0));
    let approve = "test --update --exact --filter=flag.obj --models models";
    let run = project.clipless(&format!("{TEST} --report report"));
    run.exits(1).prints("its size is 128 x 16 x 0, and was 1 x 0.125 x 0: 128 times as large");
    run.prints(&format!("to approve: clipless {approve}"));
    for file in ["index.html", "junit.xml", "report.json"] {
        assert!(project.read(&format!("report/{file}")).contains("128 times as large"), "{file}");
    }
    assert_eq!(project.goldens(), before);
    project.clipless(approve).exits(0).prints("wrote golden/flag.obj.json");
    assert_eq!(project.goldens()["flag.obj.png"], before["flag.obj.png"]);
    assert!(project.read("golden/flag.obj.json").contains("128.0"));
}

#[test]
fn an_animation_that_is_lost_or_moves_differently_is_named() {
    let project = approved("slider.gltf", &slider(&["walk", ""], 1.0));
    project.write("models/slider.gltf", slider(&["walk"], 1.0));
    project.clipless(TEST).exits(1).prints("it lost the animation \"1\"");
    project.write("models/slider.gltf", slider(&["walk", ""], -1.0));
    project
        .clipless(TEST)
        .exits(1)
        .prints("these pictures differ: \"walk\" at 0.20 s, \"walk\" at");
}

#[test]
fn a_lost_texture_is_named_and_once_approved_fails_only_when_strict() {
    let project = Project::empty();
    let mesh = sliver(1.0).replace("f 1 2 3", "vt 0 0\no flag\nusemtl cloth\nf 1/1 2/1 3/1");
    project.write("models/flag.obj", format!("mtllib flag.mtl\n{mesh}"));
    project.write("models/flag.mtl", "newmtl cloth\nKd 1 1 1\nmap_Kd weave.png\n");
    let weave = project.path("models/weave.png");
    Image::new([1, 1], vec![[200, 0, 0, 255]]).unwrap().save(&weave).unwrap();
    project.clipless(UPDATE).exits(0);

    std::fs::remove_file(weave).unwrap();
    let run = project.clipless(UPDATE);
    run.exits(0).prints("the material of \"flag\": it lost the texture \"color\"");
    run.prints("a warning is new: cannot find the file \"weave.png\"");
    project.clipless(TEST).exits(0);
    let run = project.clipless(&format!("{TEST} --strict"));
    run.exits(1).prints("warned   flag.obj").prints("denied: cannot find the file \"weave.png\"");
    assert!(!run.out.contains("to approve"));
}

#[test]
fn new_broken_and_deleted_models_each_fail_alone() {
    let project = approved("old.obj", &sliver(1.0));
    std::fs::remove_file(project.path("models/old.obj")).unwrap();
    project.write("models/deep/new.OBJ", sliver(1.0));
    project.write("models/cut.ply", "ply\nformat ascii 1.0\n");
    project.write("models/notes.txt.gz", "not a model");
    let run = project.clipless(TEST);
    run.exits(2).prints("1 broken, 1 missing, 1 orphan").prints("missing  deep/new.OBJ");
    project.clipless(&format!("{UPDATE} --prune --filter old")).exits(0);
    assert!(project.goldens().is_empty());
}

#[test]
fn a_damaged_record_is_broken_until_it_is_approved_again() {
    let project = approved("flag.obj", &sliver(1.0));
    let record = project.read("golden/flag.obj.json");
    project.write("golden/flag.obj.json", "<<<<<<< HEAD");
    project.clipless(TEST).exits(2).prints("this is not a model's record");
    project.clipless(UPDATE).exits(0);
    assert_eq!(project.read("golden/flag.obj.json"), record);
}

#[test]
fn scenes_and_models_share_a_folder_of_goldens_without_pruning_each_other_s() {
    let project = Project::approved(&["vase"]);
    project.write("scenes/flag.obj", sliver(1.0));
    project.clipless("test --models --update --prune").exits(0).prints("\n1 updated (");
    project.clipless("test --update --prune").exits(0).prints("\n1 passed (");
    assert_eq!(project.goldens().len(), 3);
}
