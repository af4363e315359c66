//! The window on X servers of every usual kind, and what those do to it.

use crate::desktop::Desktop;
use crate::viewer::{CAMERA, Viewer, clipless, scene, wait_for};

#[test]
fn a_display_of_any_depth_shows_the_nearest_colours_that_it_has() {
    // Half a step of five bits is 4.1 levels of 255, and of six bits 2.0. Ten bits lose nothing.
    for (depth, tolerances) in [(15, [4, 4, 4]), (16, [4, 2, 4]), (24, [0; 3]), (30, [0; 3])] {
        let Some(desktop) = Desktop::with(depth, "") else { return };
        let viewer = Viewer::of_scene_on(desktop, &scene(CAMERA));
        let expected = viewer.render("");
        let is_near = |(a, b): (&[u8; 4], &[u8; 4])| {
            (0..3).all(|channel| a[channel].abs_diff(b[channel]) <= tolerances[channel])
        };
        wait_for(&format!("true colours in {depth} bits"), || {
            viewer.screenshot().pixels().iter().zip(expected.pixels()).all(is_near).then_some(())
        });
    }
}

#[test]
fn a_display_with_a_palette_is_refused_with_the_reason() {
    let Some(desktop) = Desktop::with(8, "") else { return };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), scene(CAMERA)).unwrap();
    let mut command = clipless(folder.path(), "view scene.toml");
    let output = command.env("DISPLAY", &desktop.display).output().unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{error}");
    assert!(error.contains("8-bit display cannot show true colours"), "{error}");
}

/// A container that shares its host's network, but not its `/tmp`, is in this position.
#[test]
fn a_server_with_only_an_abstract_socket_is_reached() {
    let Some(desktop) = Desktop::with(24, "-nolisten unix") else { return };
    Viewer::of_scene_on(desktop, &scene(CAMERA)).wait_to_match("");
}

#[test]
fn a_window_that_was_hidden_is_painted_again() {
    let Some(viewer) = Viewer::of_scene(&scene(CAMERA)) else { return };
    let picture = viewer.wait_to_match("");
    viewer.act(&format!("windowunmap {}", viewer.window));
    viewer.wait_to_leave(&picture);
    viewer.act(&format!("windowmap {}", viewer.window));
    viewer.wait_to_show(&picture);
}

#[test]
fn destroying_the_window_ends_the_program_quietly() {
    let Some(mut viewer) = Viewer::of_scene(&scene(CAMERA)) else { return };
    viewer.act(&format!("windowclose {}", viewer.window));
    assert!(viewer.wait_to_end().success());
    assert_eq!(viewer.read("stderr"), "");
}

#[test]
fn losing_the_server_is_an_error() {
    let Some(mut viewer) = Viewer::of_scene(&scene(CAMERA)) else { return };
    viewer.act(&format!("windowkill {}", viewer.window));
    assert_eq!(viewer.wait_to_end().code(), Some(2));
    assert!(viewer.read("stderr").starts_with("error: lost the window"));
}
