//! Depth, normals and ids, in each format.

use serde_json::Value;

use crate::support::{CARDS, Folder};

/// The indices of a pixel of the red card's two triangles, of the green card, and of nothing.
const PLACES: [usize; 4] = [7 * 32 + 14, 1, 15 * 32 + 31, 31];

fn render_passes(folder: &Folder, input: &str, extension: &str) {
    let flags = ["depth", "normals", "ids", "triangle-ids"]
        .map(|pass| format!("--{pass} {pass}.{extension}"));
    folder.succeed(&format!("render {input} {}", flags.join(" ")));
}

fn header(kind: &str, shape: &str) -> String {
    format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape})}}")
}

#[test]
fn arrays_hold_the_exact_values_top_row_first() {
    let folder = Folder::new();
    render_passes(&folder, "cards.toml", "npy");
    let (found, depth) = folder.array("depth.npy", f32::from_le_bytes);
    assert_eq!((found, depth.len()), (header("<f4", "16, 32"), 512));
    assert_eq!(PLACES.map(|at| depth[at]), [2.0, 2.0, 3.0, 0.0]);
    let (found, normals) = folder.array("normals.npy", f32::from_le_bytes);
    assert_eq!(found, header("<f4", "16, 32, 3"));
    let facing = [0.0, 0.0, 1.0];
    assert_eq!(PLACES.map(|at| normals.as_chunks().0[at]), [facing, facing, facing, [0.0; 3]]);
    for (name, expected) in [("ids.npy", [0, 0, 1, -1]), ("triangle-ids.npy", [0, 1, 0, -1])] {
        let (found, ids) = folder.array(name, i32::from_le_bytes);
        assert_eq!((found, PLACES.map(|at| ids[at])), (header("<i4", "16, 32"), expected));
    }
}

#[test]
fn the_picture_as_an_array_is_the_png_s_pixels() {
    let folder = Folder::new();
    folder.succeed("render cards.toml -o cards.npy");
    let expected = (header("|u1", "16, 32, 4"), folder.draw("cards.toml").pixels().to_vec());
    assert_eq!(folder.array("cards.npy", |pixel| pixel), expected);
}

#[test]
fn exr_files_hold_what_the_arrays_do() {
    let folder = Folder::new();
    for extension in ["npy", "exr"] {
        render_passes(&folder, "wedge.obj --size 50x37", extension);
    }
    let channel = |file, name| folder.exr_channel(file, name);
    assert_eq!(channel("depth.exr", "Y"), folder.array("depth.npy", f32::from_le_bytes).1);
    let normals = folder.array("normals.npy", f32::from_le_bytes).1;
    for (axis, name) in ["R", "G", "B"].into_iter().enumerate() {
        assert!(channel("normals.exr", name).iter().eq(normals[axis..].iter().step_by(3)));
    }
    let ids = folder.array("triangle-ids.npy", |bytes| i32::from_le_bytes(bytes) as f32).1;
    assert!(ids.contains(&-1.0) && ids.contains(&3.0));
    assert_eq!(channel("triangle-ids.exr", "Y"), ids);
}

#[test]
fn pictures_of_passes_tell_surfaces_apart_on_black() {
    let folder = Folder::new();
    render_passes(&folder, "cards.toml", "png");
    let colors = |name| PLACES.map(|at| folder.image(name).pixels()[at]);
    let grey = |level| [level, level, level, 255];
    assert_eq!(colors("depth.png"), [255, 255, 48, 0].map(grey));
    assert_eq!(colors("normals.png")[2..], [[128, 128, 255, 255], grey(0)]);
    let [first, same, second, nothing] = colors("ids.png");
    assert!(first == same && first != second && second != nothing && nothing == grey(0));
}

#[test]
fn the_json_s_matrices_turn_depth_back_into_points_on_the_surface() {
    let folder = Folder::new();
    let record = folder.json("render wedge.obj --size 40x30 --depth d.npy --triangle-ids t.npy");
    let apply = |name: &str, point: [f64; 4]| {
        let rows: &Value = &record["images"][0]["camera"][name];
        [0, 1, 2, 3]
            .map(|row| (0..4).map(|at| rows[row][at].as_f64().unwrap() * point[at]).sum::<f64>())
    };
    let depths = folder.array("d.npy", f32::from_le_bytes).1;
    let triangles = folder.array("t.npy", i32::from_le_bytes).1;
    let on_the_slope: Vec<_> = (0..depths.len()).filter(|&at| triangles[at] == 3).collect();
    assert!(on_the_slope.len() > 50);
    for at in on_the_slope {
        let (column, row, depth) =
            ((at % 40) as f64 + 0.5, (at / 40) as f64 + 0.5, f64::from(depths[at]));
        let point @ [x, y, z, _] =
            apply("world_from_pixel", [column * depth, row * depth, depth, 1.0]);
        let clip = apply("clip_from_view", apply("view_from_world", point));
        // The depth is an `f32` of about 5, from a few rounded steps.
        assert!((x / 3.0 + y / 2.0 + z - 1.0).abs() < 1e-5);
        assert!((clip[0] / clip[3] - (column / 20.0 - 1.0)).abs() < 1e-9);
    }
}

#[test]
fn camera_normals_are_turned_to_the_picture_s_axes_with_or_without_the_world_s() {
    let folder = Folder::new();
    let render = "render wedge.obj --size 16 --eye 9,1,0.2 --target 0,1,0.2";
    folder.succeed(&format!("{render} --camera-normals alone.npy"));
    folder.succeed(&format!("{render} --camera-normals both.npy --normals world.npy"));
    assert_eq!(folder.read("alone.npy"), folder.read("both.npy"));
    // The slope's normal is (2, 3, 6) / 7. From +x, the world's -z is to the right.
    for (file, expected) in [("world.npy", [2.0, 3.0, 6.0]), ("both.npy", [-6.0, 3.0, 2.0])] {
        let normals = folder.array(file, f32::from_le_bytes).1;
        let normals = normals.as_chunks::<3>().0;
        assert_eq!(normals[0].map(f32::to_bits), [0; 3]);
        let middle = normals[8 * 16 + 8];
        assert!(
            (0..3).all(|axis| (7.0 * middle[axis] - expected[axis]).abs() < 1e-5),
            "{middle:?}"
        );
    }
}

#[test]
fn the_base_colour_is_the_material_s_own_whatever_the_light() {
    let folder = Folder::new();
    folder.write("lit.toml", CARDS.replace("unlit", "pbr").replace("#ff0000", "#c86432"));
    folder.succeed("render lit.toml --exposure -2 --samples 4 --base-color b.png");
    let expected = [[200, 100, 50, 255], [200, 100, 50, 255], [0, 255, 0, 255], [0; 4]];
    assert_eq!(PLACES.map(|at| folder.image("b.png").pixels()[at]), expected);
    assert_ne!(folder.image("lit.png").pixels()[PLACES[0]], expected[0]);
    folder.succeed("render lit.toml --base-color b.npy");
    assert_eq!(folder.array("b.npy", |pixel| pixel).1, folder.image("b.png").pixels());
    folder.refuse("render lit.toml --base-color b.exr", "cannot be written as .exr");
}

#[test]
fn the_passes_look_through_a_surface_where_it_is_less_opaque_than_asked() {
    let folder = Folder::new();
    // At depth 1, a pane fades in from the picture's left edge to its right one.
    let pane = r#"
        [[object]]
        positions = [[-2, -1, 1], [2, -1, 1], [2, 1, 1], [-2, 1, 1]]
        colors = [[1, 1, 1, 0], [1, 1, 1, 1], [1, 1, 1, 1], [1, 1, 1, 0]]
        triangles = [[0, 1, 2], [0, 2, 3]]
        material = { alpha = "blend" }"#;
    folder.write("pane.toml", format!("{CARDS}{pane}"));
    let picture = folder.draw("pane.toml --depth d.npy");
    assert!(folder.array("d.npy", f32::from_le_bytes).1.iter().all(|&depth| depth == 1.0));
    assert_eq!(folder.draw("pane.toml --min-opacity 0.25 --depth d.npy --ids i.npy"), picture);
    let depths = folder.array("d.npy", f32::from_le_bytes).1;
    let ids = folder.array("i.npy", i32::from_le_bytes).1;
    let seen = [7, 8, 15 * 32].map(|at| (depths[at], ids[at]));
    assert_eq!(seen, [(2.0, 0), (1.0, 2), (0.0, -1)]);
}
