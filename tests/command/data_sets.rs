//! Many views of a model, and the cameras that took them.

use glam::{DMat3, DMat4, DVec3};
use serde_json::{Value, json};

use crate::support::{Folder, covered, is_inside};

const WEDGE: &str = "wedge.obj --size 40x30 --samples 1 --background transparent";

fn parsed<T: serde::de::DeserializeOwned>(value: &Value) -> T {
    serde_json::from_value(value.clone()).unwrap()
}

fn transforms(folder: &Folder, name: &str) -> Value {
    serde_json::from_slice(&folder.read(name)).unwrap()
}

fn poses(transforms: &Value) -> Vec<DMat4> {
    let frames = transforms["frames"].as_array().unwrap().iter();
    frames
        .map(|it| DMat4::from_cols_array_2d(&parsed(&it["transform_matrix"])).transpose())
        .collect()
}

/// The distance of a point from the nearest of the wedge's four planes.
fn off_the_wedge(point: DVec3) -> f64 {
    let slope = (point.dot(DVec3::new(2.0, 3.0, 6.0)) - 6.0) / 7.0;
    point.abs().min_element().min(slope.abs())
}

#[test]
fn views_surround_the_model_evenly_from_one_distance_and_hold_it() {
    let folder = Folder::new();
    folder.succeed(&format!("render {WEDGE} --views 12 -o set/{{view}}.png --transforms t.json"));
    assert_eq!(folder.list("set")[11], "0011.png");
    assert!(folder.list("set").iter().all(|name| is_inside(&folder.image(&format!("set/{name}")))));
    let (poses, middle) = (poses(&transforms(&folder, "t.json")), DVec3::new(1.5, 1.0, 0.5));
    let distance = poses[0].w_axis.truncate().distance(middle);
    let backs: Vec<_> = poses.iter().map(|pose| pose.z_axis.truncate()).collect();
    for (index, (pose, back)) in poses.iter().zip(&backs).enumerate() {
        assert!(pose.w_axis.truncate().abs_diff_eq(middle + back * distance, 1e-12));
        // The best that twelve can do is the icosahedron's 63 degrees.
        assert!(backs[..index].iter().all(|other| other.angle_between(*back).to_degrees() > 45.0));
    }
    assert!(backs.iter().sum::<DVec3>().length() < 0.5);
}

#[test]
fn with_an_elevation_the_views_are_a_ring_from_the_azimuth() {
    let folder = Folder::new();
    folder.succeed(&format!(
        "render {WEDGE} --views 4 --elevation 30 --azimuth 90 --transforms t.json"
    ));
    let level = 0.75_f64.sqrt();
    let expected = [[level, 0.0], [0.0, -level], [-level, 0.0], [0.0, level]];
    for (pose, [x, z]) in poses(&transforms(&folder, "t.json")).iter().zip(expected) {
        assert!(pose.z_axis.truncate().abs_diff_eq(DVec3::new(x, 0.5, z), 1e-12));
    }
}

#[test]
fn the_written_cameras_and_k_r_and_t_both_put_each_depth_on_the_surface() {
    let folder = Folder::new();
    let outputs = "-o set/rgb/{view}.png --depth z/{view}.npy --transforms set/t.json";
    for lens in ["--fov 50", "--projection pinhole:45,50,17,16,40,30"] {
        let record = folder.json(&format!("render {WEDGE} --views 3 {lens} {outputs}"));
        let file = transforms(&folder, "set/t.json");
        assert_eq!((&file["w"], &file["h"]), (&json!(40), &json!(30)));
        assert_eq!(file["frames"][2]["file_path"], "rgb/0002.png");
        let [fx, fy, cx, cy] = ["fl_x", "fl_y", "cx", "cy"].map(|key| parsed::<f64>(&file[key]));
        for (view, pose) in poses(&file).into_iter().enumerate() {
            let camera = &record["images"][view]["camera"];
            let [k, r] =
                ["K", "R"].map(|key| DMat3::from_cols_array_2d(&parsed(&camera[key])).transpose());
            let t = DVec3::from_array(parsed(&camera["t"]));
            let name: String = parsed(&file["frames"][view]["depth_file_path"]);
            let depths = folder.array(&format!("set/{name}"), f32::from_le_bytes).1;
            let seen: Vec<_> = (0..depths.len()).filter(|&at| depths[at] > 0.0).collect();
            assert!(seen.len() > 30);
            for at in seen {
                let (x, y, depth) = ((at % 40) as f64, (at / 40) as f64, f64::from(depths[at]));
                let ray = DVec3::new((x + 0.5 - cx) / fx, (cy - y - 0.5) / fy, -1.0);
                let point = pose.transform_point3(ray * depth);
                assert!(off_the_wedge(point) < 1e-5, "{point}");
                assert!((k * (r * point + t) / depth).abs_diff_eq(DVec3::new(x, y, 1.0), 1e-9));
            }
        }
    }
}

#[test]
fn cameras_that_are_read_back_draw_the_same_pictures_on_any_number_of_threads() {
    let folder = Folder::new();
    let look = "wedge.obj --unit-box --background transparent";
    folder.succeed(&format!(
        "render {look} --size 40x30 --views 5 --threads 1 -o a/ --transforms t.json"
    ));
    let record = folder.json(&format!("render {look} --cameras t.json --threads 3 -o b/"));
    let names = folder.list("a");
    assert_eq!(record["written"], json!(Vec::from_iter(names.iter().map(|it| format!("b/{it}")))));
    for name in names {
        assert_eq!(folder.image(&format!("a/{name}")), folder.image(&format!("b/{name}")));
    }
    folder.refuse("render wedge.obj --cameras t.json --transforms t.json", "would overwrite");
}

#[test]
fn a_file_of_cameras_may_give_an_angle_or_a_lens_for_each_frame() {
    let folder = Folder::new();
    let pose = json!([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 9], [0, 0, 0, 1]]);
    let own = json!({"transform_matrix": pose, "fl_x": 10, "w": 20.0, "h": 10, "k1": 0.1});
    let angle = std::f64::consts::FRAC_PI_2;
    let file = json!({"camera_angle_x": angle, "frames": [{"transform_matrix": pose}, own]});
    folder.write("in.json", file.to_string());
    let run = folder.succeed("render wedge.obj --cameras in.json --size 32x32 --transforms t.json");
    assert!(run.stderr.contains("distortion is left out"));
    let expected = folder.draw("wedge.obj --size 32x32 --eye 0,0,9 --target 0,0,0 --fov 90");
    assert_eq!(folder.image("wedge-0000.png"), expected);
    assert_eq!(transforms(&folder, "t.json")["frames"][1]["fl_x"], 32.0);
}

#[test]
fn cameras_that_make_no_sense_are_refused_before_any_file_is_written() {
    let folder = Folder::new();
    let pose = |x: i32| json!([[x, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 9], [0, 0, 0, 1]]);
    let transposed = json!([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 9, 1]]);
    for (key, value, cause) in [
        ("transform_matrix", pose(-1), "not a rotation"),
        ("transform_matrix", transposed, "not a rotation"),
        ("transform_matrix", json!([1, 2]), "four rows"),
        ("camera_model", json!("OPENCV_FISHEYE"), "not a pinhole"),
        ("fl_x", json!(-3), "above 0"),
        ("cx", json!("wide"), "must be a number"),
        ("w", json!(null), "`w` and `h`"),
        ("h", json!(1e12), "limit"),
    ] {
        let mut frame = json!({"transform_matrix": pose(1), "fl_x": 9, "w": 8, "h": 8});
        frame[key] = value;
        folder.write("in.json", json!({"frames": [frame]}).to_string());
        folder.refuse("render wedge.obj --cameras in.json", cause);
    }
    folder.refuse("render wedge.obj --cameras slider.gltf", "no `frames`");
    folder.refuse("render cards.toml --transforms t.json", "only perspective");
    folder.refuse("render wedge.obj --turntable 4 --transforms t.json", "each frame");
    folder.refuse("render wedge.obj slider.gltf --views 2 --transforms t.json", "share an output");
}

#[test]
fn a_resumed_run_lists_the_views_that_it_skipped_and_an_animation_keeps_its_cameras_still() {
    let folder = Folder::new();
    let render = "render slider.gltf --size 16 --views 2 --frames 2 --fps 2 -o {view}-{frame}.png";
    folder.succeed(render);
    let record = folder.json(&format!("{render} --skip-existing --transforms t.json"));
    assert_eq!(record["written"], json!(["t.json"]));
    let file = transforms(&folder, "t.json");
    assert_eq!(file["frames"][3]["file_path"], "0001-0001.png");
    assert_eq!(file["frames"][3]["time"], 0.5);
    assert_eq!(poses(&file)[2], poses(&file)[3]);
}

#[test]
fn angles_agree_with_the_named_sides_as_flags_and_as_keys() {
    let folder = Folder::new();
    for (angles, side) in
        [("--azimuth -90", "left"), ("--elevation 90", "top"), ("--elevation -90", "bottom")]
    {
        let expected = folder.draw(&format!("{WEDGE} --view {side}"));
        assert_eq!(folder.draw(&format!("{WEDGE} {angles}")), expected, "{side}");
    }
    let object = "[[object]]\nfile = 'wedge.obj'\n";
    folder.write("plain.toml", object);
    folder.write(
        "keys.toml",
        format!(
            "camera = {{ azimuth = 200, elevation = -20, zoom = 0.7 }}\n{object}unit_box = true"
        ),
    );
    let camera = |arguments: &str| {
        folder.json(&format!("render {arguments} --size 8"))["images"][0]["camera"].take()
    };
    let [by_keys, by_flags] =
        ["keys.toml", "plain.toml --azimuth 200 --elevation -20 --zoom 0.7 --unit-box"]
            .map(|arguments| DVec3::from_array(parsed(&camera(arguments)["t"])));
    assert!(by_keys.abs_diff_eq(by_flags, 1e-12));
}

#[test]
fn zoom_scales_what_is_framed() {
    let folder = Folder::new();
    for lens in ["--fov 40", "--projection orthographic"] {
        let flags = "--size 80x80 --samples 1 --background transparent --view front --zoom 0.5";
        let [low, high] = covered(&folder.draw(&format!("wedge.obj {flags} {lens}")));
        // Half of 90% of 80 pixels, less what the sharp corner misses.
        assert!((34..=36).contains(&(high[0] + 1 - low[0])), "{lens}");
    }
    folder.refuse("render cards.toml --zoom 2", "nothing to do");
}

#[test]
fn a_unit_box_is_measured_at_rest_and_carries_the_model_s_cameras() {
    let folder = Folder::new();
    let bounds = |arguments: &str| {
        parsed::<[[f64; 3]; 2]>(&folder.json(&format!("info {arguments} --unit-box"))["bounds"])
            .map(DVec3::from)
    };
    let [low, high] = bounds("wedge.obj --model-up z");
    assert!(
        high.abs_diff_eq(DVec3::new(3.0, 1.0, 2.0) / 6.0, 1e-15) && low.abs_diff_eq(-high, 1e-15)
    );
    assert_eq!(bounds("slider.gltf --time 1")[0], DVec3::new(7.5, -0.5, 0.0));
    let close = "slider.gltf --size 24 --camera close";
    assert_eq!(folder.draw(&format!("{close} --unit-box")), folder.draw(close));
}

#[test]
fn a_16_bit_png_holds_the_scaled_depths_and_warns_of_those_that_do_not_fit() {
    let folder = Folder::new();
    for (scale, expected) in [(1000, [2000, 3000, 0]), (30_000, [60_000, 0, 0])] {
        let record = folder.json(&format!("render cards.toml --depth d.png --depth-scale {scale}"));
        assert_eq!(record["images"][0]["depth_scale"], scale);
        assert_eq!(record["warnings"].as_array().unwrap().len(), usize::from(expected[1] == 0));
        let depths = image::load_from_memory(&folder.read("d.png")).unwrap();
        let depths = depths.as_luma16().unwrap();
        assert_eq!([(1, 0), (31, 15), (31, 0)].map(|(x, y)| depths.get_pixel(x, y)[0]), expected);
    }
    folder.refuse("render cards.toml --depth d.npy --depth-scale 1000", "is for a .png");
}
