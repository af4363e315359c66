//! Each flag does what it says, and a bad one is refused with what was expected.

use serde_json::json;

use crate::support::{BLUE, CARDS, Folder, GREEN, RED, covered, is_inside};

#[test]
fn flags_give_the_picture_that_the_same_keys_do() {
    let folder = Folder::new();
    let edited = CARDS
        .replace("[32, 16]", "[50, 40]")
        .replace("samples = 1", "samples = 8\nsupersample = 2")
        .replace("#0000ff", "#102030")
        .replace("projection = \"orthographic\"\nheight = 2", "fov = 70\nup = [-1, 2, 0]")
        .replace("eye = [0, 0, 2]\ntarget = [0, 0, 0]", "eye = [-1, 2, 3]\ntarget = [-0.5, 0, 0]");
    folder.write("edited.toml", edited);
    let flags = "--size 50x40 --samples 8 --supersample 2 --background 102030 --fov 70 --eye -1,2,3 --target -.5,0,0 --up -1,2,0";
    let flagged = folder.draw(&format!("cards.toml {flags}"));
    assert_eq!(flagged, folder.draw("edited.toml"));
    assert!([RED, GREEN, [16, 32, 48, 255]].iter().all(|color| flagged.pixels().contains(color)));
}

#[test]
fn a_model_fills_the_picture_at_any_shape_lens_and_side() {
    let folder = Folder::new();
    let flags =
        ["200x40", "40x200", "90x90 --fov 100", "90x50 --view top --fov 5", "60x90 --up 1,1,0"];
    for flags in flags {
        let image = folder.draw(&format!("wedge.obj --background transparent --size {flags}"));
        let [low, high] = covered(&image);
        let fills = (0..2).any(|axis| (high[axis] - low[axis]) * 4 > image.size()[axis] * 3);
        assert!(fills && is_inside(&image), "{flags}: {low:?} to {high:?}");
    }
}

#[test]
fn a_stop_of_exposure_doubles_the_light_and_the_curves_differ() {
    let folder = Folder::new();
    let middle = |flags| folder.draw(&format!("wedge.obj --size 9x9 {flags}")).pixel(4, 4).unwrap();
    let light = |flags| {
        let [r, g, b, _] = middle(flags);
        clipless::Color::srgb(r, g, b).g
    };
    let ratio = light("--tonemap none --exposure -1") / light("--tonemap none --exposure -2");
    assert!((ratio - 2.0).abs() < 0.1, "{ratio}");
    assert_ne!(middle("--tonemap none"), middle("--tonemap aces"));
    assert_eq!(middle("--tonemap auto"), middle("--exposure 0"));
}

#[test]
fn a_wireframe_marks_edges_and_leaves_faces() {
    let folder = Folder::new();
    let image = folder.draw("--wireframe=#ffffff cards.toml --size 160x80");
    // The red card's diagonal runs through (40, 20).
    assert!(image.pixel(40, 19).unwrap()[1] > 100);
    assert_eq!([image.pixel(15, 10), image.pixel(120, 10)], [Some(RED), Some(BLUE)]);
    assert!(folder.draw("--wireframe cards.toml --size 160x80").pixel(40, 19).unwrap()[0] < 220);
}

#[test]
fn the_input_flags_choose_the_axis_moment_animation_scene_and_variant() {
    let folder = Folder::new();
    let bounds = |flags| folder.json(&format!("info {flags}"))["bounds"].take();
    assert_eq!(bounds("wedge.obj --model-up -z"), json!([[0.0, -1.0, 0.0], [3.0, 0.0, 2.0]]));
    assert_eq!(bounds("slider.gltf --animation slide --time 0.5")[0], json!([4.0, 0.0, 0.0]));
    assert_eq!(bounds("slider.gltf --animation rise --time 0.25")[0], json!([0.0, 2.0, 0.0]));
    assert_eq!(bounds("slider.gltf --scene raised")[0], json!([0.0, 0.0, 5.0]));
    let pixels =
        |flags| folder.draw(&format!("slider.gltf --size 32x32 {flags}")).pixels().to_vec();
    assert!(pixels("--time 1").contains(&RED) && pixels("--variant lime").contains(&GREEN));
}

#[test]
fn the_root_confines_what_a_file_refers_to() {
    let folder = Folder::new();
    folder.write("upload/scene.toml", "version = 1\n[[object]]\nfile = \"../wedge.obj\"\n");
    folder.refuse("render upload/scene.toml --root upload", "outside the root");
    folder.succeed("render upload/scene.toml --root . --size 8x8");
}

#[test]
fn a_bad_value_is_refused_with_what_was_expected() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--size 0x10", "1 to 65536"),
        ("--size 99999999999x1", "1 to 65536"),
        ("--size big", "such as 1920x1080"),
        ("--samples 3", "1, 4, 8, 16"),
        ("--supersample 0", "1..=64"),
        ("--supersample 64 --size 2000", "supersampling multiplies"),
        ("--filter sharp", "anisotropic"),
        ("--eye 1,2", "three finite numbers"),
        ("--eye nan,0,0", "three finite numbers"),
        ("--fov 180", "between 0 and 180"),
        ("--background pink", "transparent"),
        ("--threads 0", "--threads"),
        ("--view fornt", "front"),
        ("--view top --eye 1,2,3", "cannot be used with"),
        ("--eye 1,1,1 --target 1,1,1", "eye is on its target"),
        ("--eye 0,5,0 --target 0,0,0", "along the view"),
        ("--camera side", "no camera named"),
        ("--frames 9-3", "24-47"),
        ("--turntable 0", "--turntable"),
        ("-o {nmae}.png", "{nmae} stands for nothing"),
        ("-o - --json", "standard output"),
    ] {
        folder.refuse(&format!("render wedge.obj {flags}"), cause);
    }
    folder.refuse("bench wedge.obj --view top,front", "only `render`");
}

#[test]
fn flags_win_over_an_object_s_own_keys() {
    let folder = Folder::new();
    let keys = "animation = 'slide'\nmodel_up = 'z'";
    folder.write("a.toml", format!("[[object]]\nfile = 'slider.gltf'\n{keys}"));
    let corner = |flags| folder.json(&format!("info a.toml --time 1{flags}"))["bounds"][1].take();
    assert_eq!(corner(""), json!([9.0, 0.0, 0.0]));
    assert_eq!(corner(" --animation rise --model-up y"), json!([1.0, 9.0, 0.0]));
}

#[test]
fn a_choice_that_only_gltf_has_is_a_warning_on_another_model() {
    let run = Folder::new().succeed("info wedge.obj --animation walk");
    assert!(run.stderr.contains("only glTF has"), "{}", run.stderr);
}

#[test]
fn orthographic_with_no_height_frames_the_scene() {
    let folder = Folder::new();
    let flags = "--size 60x60 --samples 1 --background transparent --projection orthographic";
    // From the front the wedge is 3 by 2, and fills 90% of the width.
    let image = folder.draw(&format!("wedge.obj {flags} --view front"));
    let [[left, top], [right, bottom]] = covered(&image);
    assert!(left == 3 && bottom == 47 && top.abs_diff(12) <= 1 && right.abs_diff(56) <= 1);
    folder.refuse(&format!("render wedge.obj {flags} --eye 0,0,9"), "needs a height");
}
