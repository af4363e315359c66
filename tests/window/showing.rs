//! At rest, the window has the pixels that `render` gives.

use clipless::Image;

use crate::viewer::{CAMERA, Viewer, scene, wait_for};

#[test]
fn a_screenshot_at_rest_equals_render_and_escape_quits() {
    let text = scene(&format!("[image]\nsize = [61, 140]\nsamples = 8\n{CAMERA}"));
    let Some(mut viewer) = Viewer::open(&[("scene.toml", text.as_bytes())], "") else { return };
    let picture = viewer.wait_to_match("");
    assert_eq!(picture.size(), [61, 140]);
    assert_ne!(picture, viewer.render("--samples 4"));

    let scene = clipless::load(viewer.path("scene.toml")).unwrap().scene;
    let simd = clipless::Renderer::new().unwrap().simd();
    let figures = format!(" ms | {} triangles | {simd} | 61x140x8", scene.triangle_count());
    wait_for(&figures, || viewer.title().replace(',', "").contains(&figures).then_some(()));

    viewer.act("keydown Escape");
    assert!(viewer.wait_to_end().success());
    assert_eq!(viewer.read("stdout") + &viewer.read("stderr"), "");
}

#[test]
fn a_resize_to_any_size_does_not_shear_and_frames_as_render_does() {
    let Some(mut viewer) = Viewer::of_scene(&scene("")) else { return };
    for size in [[157, 103], [1, 1], [1, 77], [33, 131], [140, 1], [120, 75]] {
        viewer.resize(size);
        viewer.wait_for_title(&format!("| {}x{}x4 |", size[0], size[1]));
        viewer.wait_to_match("");
    }
}

#[test]
fn scale_makes_a_block_of_each_pixel() {
    let text = scene(CAMERA);
    let files = [("scene.toml", text.as_bytes())];
    let Some(mut viewer) = Viewer::open(&files, "--size 101x60 --scale 3") else { return };
    let blocks = |small: Image, [width, height]: [u32; 2]| {
        let at = |index: u32| small.pixel(index % width / 3, index / width / 3).unwrap();
        Image::new([width, height], (0..width * height).map(at).collect()).unwrap()
    };
    viewer.wait_to_show(&blocks(viewer.render("--size 101x60"), [303, 180]));
    viewer.resize([200, 100]);
    viewer.wait_to_show(&blocks(viewer.render("--size 67x34"), [200, 100]));
}

#[test]
fn a_key_steps_through_the_passes_and_the_wireframe() {
    let Some(viewer) = Viewer::of_scene(&scene(CAMERA)) else { return };
    for pass in ["depth", "normals", "ids"] {
        viewer.press("v");
        viewer.render(&format!("--{pass} pass.png"));
        viewer.wait_to_show(&Image::load(viewer.path("pass.png")).unwrap());
        viewer.wait_for_title(pass);
    }
    viewer.press("v");
    let wireframe = viewer.wait_to_match("--wireframe");
    viewer.press("v");
    assert_ne!(viewer.wait_to_match(""), wireframe);
    viewer.press("shift+v");
    viewer.wait_to_show(&wireframe);
}

#[test]
fn the_list_of_keys_comes_and_goes() {
    let Some(viewer) = Viewer::of_scene(&scene(CAMERA)) else { return };
    let picture = viewer.wait_to_match("");
    viewer.press("h");
    viewer.wait_to_leave(&picture);
    viewer.press("question");
    viewer.wait_to_show(&picture);
}

#[test]
fn each_saved_picture_takes_a_new_name_even_just_before_quitting() {
    let Some(mut viewer) = Viewer::of_scene(&scene(CAMERA)) else { return };
    viewer.write("scene-001.png", "precious");
    viewer.press("p 5 p Escape");
    assert!(viewer.wait_to_end().success());
    assert_eq!(viewer.read("scene-001.png"), "precious");
    assert_eq!(Image::load(viewer.path("scene-002.png")).unwrap(), viewer.render(""));
    assert_eq!(Image::load(viewer.path("scene-003.png")).unwrap(), viewer.render("--view top"));
}

/// A triangle that slides along x for a second.
const SLIDE: &str = r#"{
  "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
  "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
  "animations": [{
    "samplers": [{"input": 1, "output": 2}],
    "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]
  }],
  "buffers": [{"uri": "slide.bin", "byteLength": 68}],
  "bufferViews": [{"buffer": 0, "byteLength": 68}],
  "accessors": [
    {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
    {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 2, "type": "SCALAR"},
    {"bufferView": 0, "byteOffset": 44, "componentType": 5126, "count": 2, "type": "VEC3"}
  ]
}"#;

#[test]
fn an_animation_steps_plays_and_pauses() {
    let numbers: [&[u8]; 3] = [&[0, 0, 0, 1, 0, 0, 0, 1, 0], &[0, 1], &[0, 0, 0, 1, 0, 0]];
    let data: Vec<_> = numbers.concat().iter().flat_map(|&n| f32::from(n).to_le_bytes()).collect();
    let files = [("slide.gltf", SLIDE.as_bytes()), ("slide.bin", &data)];
    let camera = "--size 100x60 --eye 1,0.5,3 --target 1,0.5,0";
    let Some(viewer) = Viewer::open(&files, camera) else { return };
    let start = viewer.wait_to_match(camera);
    viewer.press("period period period period comma");
    let stepped = viewer.wait_to_match(&format!("{camera} --time 0.125"));
    assert_ne!(stepped, start);

    viewer.press("space");
    (0..5).fold(stepped, |picture, _| viewer.wait_to_leave(&picture));
    viewer.press("space");
    let (_, flags) = viewer.print_camera();
    viewer.wait_to_match(&flags);
    assert_eq!(viewer.print_camera().1, flags);
}
