//! The keys work in any layout, and with any input method.
//!
//! xdotool takes a number of two digits as a keycode: a place on the keyboard, whatever is on it.

use std::fmt::Display;

use crate::desktop::Desktop;
use crate::viewer::{CAMERA, Viewer, scene, wait_for};

/// The keycodes of these keys on a US keyboard.
const Q: u8 = 24;
const W: u8 = 25;
const C: u8 = 54;
const V: u8 = 55;
const FIVE: u8 = 14;
const SHIFT: u8 = 50;
const NUM_LOCK: u8 = 77;
const KEYPAD_ONE: u8 = 87;

/// A view from `[0, 0, 8]`, with the layout changed once the window is open.
fn with_layout(layout: &str) -> Option<Viewer> {
    let viewer = Viewer::of_scene(&scene("[camera]\neye = [0, 0, 8]"))?;
    viewer.desktop.run("setxkbmap", layout).unwrap();
    Some(viewer)
}

/// Taps `key`, has the camera printed, and returns where its eye is.
fn eye_after(viewer: &Viewer, key: impl Display) -> String {
    viewer.press(&format!("{key} {C}"));
    wait_for("the camera", || {
        let text = viewer.read("stdout");
        Some(text.split_once("--eye ")?.1.split_once(' ')?.0.to_owned())
    })
}

#[test]
fn letter_keys_work_in_a_layout_that_has_no_latin_letters() {
    for layout in ["ru", "gr", "ru,us"] {
        let Some(viewer) = with_layout(layout) else { return };
        viewer.press(&format!("{V} {V} {V} {SHIFT}+{V}"));
        // A tap flies a hundredth of the way to the target, or as far as it was held for.
        let eye = eye_after(&viewer, W);
        assert!(eye.strip_prefix("0,0,").unwrap().parse::<f64>().unwrap() < 8.0, "{layout}: {eye}");
        viewer.wait_for_title("| normals |");
    }
}

#[test]
fn a_cyrillic_key_stands_for_the_letter_that_the_users_latin_layout_has_there() {
    let Some(viewer) = with_layout("ru,fr") else { return };
    // A French keyboard has A, which flies to the left, where a US one has Q.
    let eye = eye_after(&viewer, Q);
    assert!(eye.starts_with('-') && eye.ends_with(",0,8"), "{eye}");
}

#[test]
fn the_keys_follow_a_switch_to_the_second_layout() {
    let Some(viewer) = with_layout("gr,us") else { return };
    // xdotool switches layout to type this. In the Greek one, the same key is a semicolon.
    let eye = eye_after(&viewer, "q");
    assert!(eye.starts_with("0,-") && eye.ends_with(",8"), "{eye}");
}

#[test]
fn digits_are_found_behind_shift_and_on_the_keypad() {
    let Some(viewer) = with_layout("fr") else { return };
    viewer.press(&format!("{SHIFT}+{FIVE}"));
    viewer.wait_to_match("--view top");
    viewer.press(&format!("{NUM_LOCK} {KEYPAD_ONE}"));
    viewer.wait_to_match("--view front");
}

#[test]
fn the_window_opens_and_takes_keys_when_the_input_method_is_not_running() {
    let Some(desktop) = Desktop::start() else { return };
    let (text, variables) = (scene(CAMERA), [("XMODIFIERS", "@im=ibus"), ("LC_ALL", "C.UTF-8")]);
    let files = [("scene.toml", text.as_bytes())];
    let viewer = Viewer::open_on(desktop, &files, "--size 121x75", &variables);
    viewer.press("5");
    viewer.wait_to_match("--view top");
}
