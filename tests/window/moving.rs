//! The mouse and the keys move the camera, and what is printed of it gives the same pixels.

use crate::viewer::{CAMERA, Viewer, scene, wait_for};

/// The numbers after `--name` in printed flags.
fn numbers(flags: &str, name: &str) -> Vec<f64> {
    let value = flags.split(' ').skip_while(|word| *word != name).nth(1).unwrap();
    value.split(',').map(|number| number.parse().unwrap()).collect()
}

/// From the target to the eye.
fn offset(flags: &str) -> [f64; 3] {
    let (eye, target) = (numbers(flags, "--eye"), numbers(flags, "--target"));
    [0, 1, 2].map(|axis| eye[axis] - target[axis])
}

fn distance(flags: &str) -> f64 {
    offset(flags).iter().map(|part| part * part).sum::<f64>().sqrt()
}

fn is_near(a: [f64; 3], b: [f64; 3]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-9)
}

#[test]
fn a_drag_changes_the_picture_and_the_printed_camera_reproduces_it_for_every_kind_of_camera() {
    let cameras = [
        "eye = [2, 2, 6]\nnear = 0.1\nfar = 40",
        "projection = 'orthographic'",
        "eye = [0.4, 0.3, 1, 0]\nnormal = [0, 0, 1]\nheight = 4",
        "eye = [2, 2, 6]\nfx = 200\ncx = 100\ncy = 80\nsize = [240, 150]",
        "matrix = [[1.5, 0, 0, 0], [0, 2.4, 0, 0], [0, 0, -1, 5.8], [0, 0, -1, 6]]",
        "eye = [0, 0, 0]\ntarget = [0, 0, -0.1]\nparent = 'arm'\n\
         [[object]]\nname = 'arm'\ntransform = [{ translate = [0, 0.5, 6] }]",
    ];
    for keys in cameras {
        let Some(viewer) = Viewer::of_scene(&scene(&format!("[camera]\n{keys}"))) else { return };
        let before = viewer.wait_to_match("");
        viewer.drag(1);
        let (table, flags) = viewer.print_camera();
        let after = viewer.wait_to_match(&flags);
        assert_ne!(after, before, "{keys}");
        let is_paint = |&&[red, _, blue, _]: &&[u8; 4]| red / 2 > blue;
        assert!(after.pixels().iter().filter(is_paint).count() > 100, "lost the ball: {keys}");

        viewer.write("pasted.toml", scene(&table));
        assert_eq!(viewer.render_to("pasted.toml --size 121x75", "pasted.png"), after, "{keys}");
    }
}

#[test]
fn no_drag_notch_or_key_is_lost_while_the_program_is_stalled() {
    let Some(viewer) = Viewer::of_scene(&scene("[camera]\neye = [0, 0, 8]")) else { return };
    viewer.while_stalled(|| {
        // Three drags of 100 pixels make a quarter turn. The moves between them are no part of it.
        for _ in 0..3 {
            viewer.act("mousemove 10 30 mousedown 1 mousemove 110 30 mouseup 1 mousemove 60 60");
        }
        viewer.act("click 1 click --repeat 6 --delay 0 4 click 5");
        viewer.act("key --delay 0 v v v shift+v");
    });
    let (_, flags) = viewer.print_camera();
    assert!(is_near(offset(&flags), [-4.0, 0.0, 0.0]), "{flags}");
    viewer.wait_for_title("| normals |");
}

#[test]
fn an_orbit_of_a_long_framed_model_goes_round_its_middle_and_keeps_it_in_the_picture() {
    let car = "[[object]]\nshape = 'cube'\n\
        transform = [{ scale = [2, 1, 9] }, { translate = [3, 2, 1] }]";
    // The view that the window opens with, the same view by its key, and a parallel one.
    for (camera, key) in [("", "r"), ("", "7"), ("projection = 'orthographic'", "r")] {
        let text = format!("version = 1\n[camera]\n{camera}\n{car}");
        let Some(viewer) = Viewer::of_scene(&text) else { return };
        viewer.press(key);
        let mut flags = String::new();
        for _ in 0..6 {
            viewer.act("mousemove 90 30 mousedown 1 mousemove 50 30 mouseup 1");
            flags = viewer.print_camera().1;
            let picture = viewer.render(&format!("{flags} --background transparent"));
            let across = (0..121).flat_map(|x| [[x, 0], [x, 74]]);
            let mut border = across.chain((0..75).flat_map(|y| [[0, y], [120, y]]));
            assert!(border.all(|[x, y]| picture.pixel(x, y).unwrap()[3] == 0), "{flags}");
        }
        assert!(
            is_near(numbers(&flags, "--target").try_into().unwrap(), [3.0, 2.0, 1.0]),
            "{flags}"
        );
    }
}

#[test]
fn right_drag_and_shift_drag_pan_and_the_wheel_zooms() {
    let Some(viewer) = Viewer::of_scene(&scene(CAMERA)) else { return };
    for (button, shift) in [(3, "keyup"), (1, "keydown")] {
        viewer.press("r");
        viewer.wait_to_match("");
        viewer.act(&format!("{shift} shift"));
        viewer.drag(button);
        viewer.act("keyup shift");
        let (_, flags) = viewer.print_camera();
        assert_ne!(numbers(&flags, "--target"), [0.0; 3]);
        assert!(is_near(offset(&flags), [2.0, 2.0, 6.0]), "{flags}");
    }
    viewer.act("click --repeat 5 --delay 1 4");
    let (_, flags) = viewer.print_camera();
    assert!((distance(&flags) - 44.0_f64.sqrt() / 2.0).abs() < 1e-9, "{flags}");
    viewer.wait_to_match(&flags);
}

#[test]
fn keys_pick_the_sides_the_cameras_and_the_projection_and_reset_the_view() {
    let cameras = "[[camera]]\neye = [2, 2, 6]\nnear = 1\n[[camera]]\nname = 'b'\neye = [-4, 1, 3]";
    let Some(viewer) = Viewer::of_scene(&scene(cameras)) else { return };
    viewer.press("n");
    viewer.wait_to_match("--camera b");
    let sides = ["front", "back", "left", "right", "top", "bottom", "three-quarter"];
    for (key, side) in (1..).zip(sides) {
        viewer.press(&format!("{key}"));
        viewer.wait_to_match(&format!("--view {side}"));
    }
    viewer.press("o");
    let (_, flags) = viewer.print_camera();
    assert!(
        flags.contains("--projection orthographic:") && flags.contains("--near none"),
        "{flags}"
    );
    viewer.wait_to_match(&flags);
    viewer.press("r");
    viewer.wait_to_match("");
}

#[test]
fn flying_goes_through_things_with_no_near_plane() {
    let Some(viewer) = Viewer::of_scene(&scene("[camera]\neye = [0, 0, 3]\nnear = 0.5")) else {
        return;
    };
    viewer.press("f");
    viewer.wait_for_title("flying");
    viewer.act("keydown w");
    wait_for("the far side", || {
        (numbers(&viewer.print_camera().1, "--eye")[2] < -1.0).then_some(())
    });
    viewer.act("keyup w");
    let (table, flags) = viewer.print_camera();
    assert!(!table.contains("near"), "{table}");
    viewer.wait_to_match(&flags);

    viewer.drag(1);
    let (_, turned) = viewer.print_camera();
    assert_eq!(numbers(&turned, "--eye"), numbers(&flags, "--eye"));
    assert_ne!(offset(&turned), offset(&flags));
}

#[test]
fn a_scene_in_clip_coordinates_says_that_it_has_no_camera() {
    let text = "version = 1\n[camera]\nprojection = 'clip'\n\
        [[object]]\npositions = [[-1, -1], [1, -1], [0, 1]]\ntriangles = [[0, 1, 2]]";
    let Some(viewer) = Viewer::of_scene(text) else { return };
    let picture = viewer.wait_to_match("");
    viewer.drag(1);
    viewer.press("1 o w f f");
    assert_eq!(viewer.print_camera().1, "--size 121x75");
    viewer.wait_to_show(&picture);
}
