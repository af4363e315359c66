//! A save to any file of the scene shows in the window.

use std::fs;

use clipless::Image;

use crate::viewer::{CAMERA, Viewer, scene, wait_for};

#[test]
fn an_edit_appears_however_it_is_saved_and_keeps_the_camera() {
    let Some(viewer) = Viewer::of_scene(&scene(CAMERA)) else { return };
    let painted = |color| scene(CAMERA).replace("e07020", color);
    viewer.wait_to_match("");
    viewer.drag(1);
    let (_, flags) = viewer.print_camera();
    let mut pictures = vec![viewer.wait_to_match(&flags)];

    viewer.write("scene.toml", painted("2070e0"));
    pictures.push(viewer.wait_to_match(&flags));

    viewer.write("scene.new", painted("20e070"));
    fs::rename(viewer.path("scene.new"), viewer.path("scene.toml")).unwrap();
    pictures.push(viewer.wait_to_match(&flags));

    fs::rename(viewer.path("scene.toml"), viewer.path("scene.toml~")).unwrap();
    for color in ["111111", "222222", "e020e0"] {
        viewer.write("scene.toml", painted(color));
    }
    pictures.push(viewer.wait_to_match(&flags));
    assert!(pictures.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_camera_that_was_not_moved_follows_the_file_but_is_not_framed_again() {
    let Some(viewer) = Viewer::of_scene(&scene(CAMERA)) else { return };
    let first = viewer.wait_to_match("");
    viewer.write("scene.toml", scene(""));
    assert_ne!(viewer.wait_to_match(""), first);

    let (_, flags) = viewer.print_camera();
    viewer.write("scene.toml", scene("").replace("[1.5, 0, 0.5]", "[0, 1.5, 0]"));
    let kept = viewer.wait_to_match(&flags);
    viewer.press("r");
    assert_ne!(viewer.wait_to_match(""), kept);
}

/// Whether the window has the red of a fault's panel in its top left corner.
fn shows_fault(picture: &Image) -> bool {
    matches!(picture.pixel(10, 10), Some([90..150, ..60, ..60, _]))
}

#[test]
fn a_broken_edit_shows_over_the_last_good_picture_until_it_is_mended() {
    let text = scene(CAMERA);
    let files = [("scene.toml", text.as_bytes())];
    let Some(viewer) = Viewer::open(&files, "--size 160x100") else { return };
    let good = viewer.wait_to_match("");
    // A panel leaves a margin.
    let edge = |picture: &Image| (0..800).map(|i| picture.pixel(i % 8, i / 8)).collect::<Vec<_>>();
    let wait_for_fault_over = |picture: &Image| {
        let is_over = |now: &Image| shows_fault(now) && edge(now) == edge(picture);
        wait_for("the error", || Some(viewer.screenshot()).filter(is_over));
    };
    assert!(!shows_fault(&good));
    let top = viewer.render("--view top");
    assert_ne!(edge(&top), edge(&good));

    viewer.write("scene.toml", text.replace("material = \"paint\"", "material = \"pain\""));
    wait_for_fault_over(&good);
    wait_for("the cause", || viewer.read("stderr").contains("\"pain\"").then_some(()));
    viewer.press("5");
    wait_for_fault_over(&top);

    viewer.write("scene.toml", &text);
    viewer.wait_to_show(&top);
}

#[test]
fn meshes_and_textures_are_watched_even_before_they_exist() {
    let dot = |color| {
        let mut png = Vec::new();
        Image::new([1, 1], vec![color]).unwrap().write_png(&mut png).unwrap();
        png
    };
    let mesh = |top| format!("v -1 0 0\nv 1 0 0\nv 0 {top} 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    let text = |file| {
        let material = "[material.m]\ntexture = 'dot.png'";
        format!("version = 1\n{CAMERA}{material}\n[[object]]\nfile = '{file}'\nmaterial = 'm'")
    };
    let (scene, first, red) = (text("a.obj"), mesh(1), dot([255, 0, 0, 255]));
    let files = [("scene.toml", scene.as_bytes()), ("a.obj", first.as_bytes()), ("dot.png", &red)];
    let Some(viewer) = Viewer::open(&files, "--size 121x75") else { return };
    let mut pictures = vec![viewer.wait_to_match("")];

    viewer.write("a.obj", mesh(2));
    pictures.push(viewer.wait_to_match(""));
    viewer.write("dot.png", dot([0, 255, 0, 255]));
    pictures.push(viewer.wait_to_match(""));

    viewer.write("scene.toml", text("b.obj"));
    wait_for("the error", || Some(viewer.screenshot()).filter(shows_fault));
    viewer.write("b.obj", mesh(3));
    pictures.push(viewer.wait_to_match(""));
    assert!(pictures.windows(2).all(|pair| pair[0] != pair[1]));
}
