//! Choosing a picture with the keys, and saving it.

use clipless::Image;

use crate::viewer::{CAMERA, Viewer, scene, wait_for};

/// A panorama of one orange pixel.
const ORANGE: &[u8] = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\xff\x80\x20\x80";

#[test]
fn each_key_gives_the_picture_of_its_flag_and_the_printed_flags_follow() {
    let text = scene(CAMERA);
    let files = [("scene.toml", text.as_bytes())];
    let Some(viewer) = Viewer::open(&files, "--size 48x30 --color 3080ff --look technical") else {
        return;
    };
    let steps = [
        ("b b", "--look technical --background black"),
        ("l l l", "--look technical --background black --light uniform"),
        ("k minus", "--background black --light uniform --exposure -0.5"),
        ("equal equal", "--background black --light uniform --exposure 0.5"),
    ];
    for (keys, flags) in steps {
        viewer.press(keys);
        let picture = viewer.wait_to_match(&format!("--color 3080ff {flags}"));
        assert_eq!(viewer.render(&viewer.print_camera().1), picture, "{flags}");
    }
}

#[test]
fn a_key_finds_the_panoramas_in_the_folder_and_drops_the_light() {
    let files = [("empty.toml", CAMERA.as_bytes()), ("orange.hdr", ORANGE)];
    let flags = "--size 48x30 --background environment --light uniform";
    let Some(viewer) = Viewer::open(&files, flags) else { return };
    let white = viewer.wait_to_match(flags);
    viewer.press("m");
    assert_ne!(viewer.wait_to_match("--background environment --environment orange.hdr"), white);
}

#[test]
fn a_saved_picture_has_the_size_that_was_asked_for_and_its_command_draws_it_again() {
    let Some(mut viewer) = Viewer::of_scene(&scene("")) else { return };
    viewer.resize([40, 60]);
    viewer.press("b");
    viewer.wait_to_match("--background white");
    viewer.press("shift+v p");
    let command = wait_for("the command", || {
        Some(viewer.read("stderr").split_once("clipless render ")?.1.strip_suffix('\n')?.to_owned())
    });
    let saved = Image::load(viewer.path("scene-001.png")).unwrap();
    assert_eq!(saved, viewer.render("--size 121x75 --background white --wireframe"));
    assert_eq!(saved, viewer.render_to(&format!("{command} -o again.png"), "again.png"));
}

#[test]
fn stepping_through_inputs_keeps_the_flags_and_passes_a_broken_one() {
    let (text, triangle) = (scene(CAMERA), b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let files = [("scene.toml", text.as_bytes()), ("b.obj", triangle)];
    let Some(viewer) = Viewer::open(&files, "missing.obj b.obj --size 48x30") else { return };
    viewer.press("b bracketright");
    wait_for("the error", || viewer.read("stderr").contains("missing.obj").then_some(()));
    viewer.press("bracketright");
    viewer.wait_to_show(&viewer.render_to("b.obj --size 48x30 --background white", "b.png"));
    viewer.wait_for_title("b.obj");
    viewer.press("bracketright");
    viewer.wait_to_match("--background white");
}
