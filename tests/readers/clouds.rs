//! XYZ, PTS, PCD, LAS, LAZ and Draco point clouds.
//!
//! The seeds hold one cloud, written by laspy, liblzf and Draco's own encoder: point `i` is at
//! `(i % 4, i / 4, i / 8)` and has the colour `(20 i, 255 - 20 i, 7)`.

use clipless::{Background, Camera, ErrorKind, LoadOptions, Projection, Renderer, Samples, Scene};

use crate::folder::*;

const SURVEY: [f64; 3] = [500_000.001, 5_000_000.002, 100.0];
const SEEDS: [&str; 8] = [
    "scan.pts",
    "text.pcd",
    "binary.pcd",
    "packed.pcd",
    "cloud.drc",
    "survey.las",
    "survey.laz",
    "layered.laz",
];

/// Every point, in the file's own coordinates.
fn points(scene: &Scene) -> Vec<[f64; 3]> {
    let object = scene.objects.last().unwrap();
    let place = |point: &[f32; 3]| object.transform.point(point.map(f64::from)).unwrap();
    object.parts[0].mesh.positions().iter().map(place).collect()
}

/// The pixel at a point, seen down the file's z axis.
fn color_at(scene: &Scene, [x, y, z]: [f64; 3]) -> [u8; 4] {
    let mut scene = head_on(scene, 1);
    scene.camera = Camera::look_at([x, y, z + 50.0], [x, y, z]);
    scene.camera.projection = Projection::Orthographic { height: 0.01 };
    Renderer::new().unwrap().render(&scene).unwrap().pixels()[0]
}

fn seeds() -> impl Iterator<Item = &'static str> {
    SEEDS.into_iter().filter(|name| cfg!(feature = "laz") || !name.ends_with(".laz"))
}

#[test]
fn every_format_gives_the_same_points_and_colours_to_a_tenth_of_a_millimetre() {
    for name in seeds() {
        let scene = clean(load(name, seed(name)));
        let origin = if name.contains(".la") { SURVEY } else { [0.0; 3] };
        assert_eq!(points(&scene).len(), 12);
        for (i, point) in (0_u8..).zip(points(&scene)) {
            let expected = [f64::from(i % 4), f64::from(i / 4), f64::from(i) / 8.0];
            let is_near = |axis: usize| (point[axis] - origin[axis] - expected[axis]).abs() < 1e-4;
            assert!((0..3).all(is_near), "{name}: {point:?}");
            assert_eq!(color_at(&scene, point), [20 * i, 255 - 20 * i, 7, 255], "{name}");
        }
    }
}

#[test]
fn a_scan_stands_on_its_z_axis_unless_it_is_a_depth_picture() {
    let height =
        |scene: Scene| scene.bounds().unwrap().map(|[low, high]| high[1] - low[1]).unwrap();
    for name in seeds().filter(|&name| name != "cloud.drc") {
        assert!((height(clean(load(name, seed(name)))) - 1.375).abs() < 1e-4, "{name}");
    }
    let picture = "FIELDS x y z\nWIDTH 2\nHEIGHT 2\nDATA ascii\n0 1 2\n1 1 2\nnan nan nan\n1 4 3\n";
    let bounds = clean(load("a.pcd", picture)).bounds().unwrap().unwrap();
    assert_eq!([bounds[0][1], bounds[1][1]], [-4.0, -1.0]);
}

#[test]
fn every_dialect_of_a_table_gives_the_same_points() {
    for table in [
        "1234.5 -2 0.125\n4 5 6",
        "  1234.5\t-2   .125  \r\n\r\n4 5 6e0\r\n",
        "1234.5, -2, 0.125,\n,,,\n4, 5, 6,\n",
        "sep=;\n1234,5;-2;0,125\n4;5;6\n",
        "1.234,5;-2;0,125\n4;5;6\n",
        "1234,5 -2 0,125\n4 5 6\n",
        "1\u{a0}234,5\t\u{2212}2\t0,125\n4\t5\t6\n",
        "\"1,234.5\",\"-2\",\"0.125\"\n\"4\",\"5\",\"6\"\n",
        "\"1234,5\",-2,\"0,125\"\n4,5,6\n",
        "Survey of the yard\n\nPoint,Northing (m),Easting (m),Elevation (m)\n7,-2,1234.5,0.125\n9,5,4,6\n",
        "//Z X Y Intensity\n2\n0.125 1234.5 -2 9\n6 4 5 9\n",
        "kerb 1234.5 -2 0.125\n# the gate\npost 4 5 6\n",
        "1\n1234.5 -2 0.125\n1\n4 5 6\n",
    ] {
        let scene = clean(load("a.xyz", table));
        assert_eq!(points(&scene), [[1234.5, -2.0, 0.125], [4.0, 5.0, 6.0]], "{table}");
    }
    let numbered = clean(load("a.csv", "1,0.5,0,0\n2,1.5,0,0\n3,2.5,0,1\n"));
    assert_eq!(points(&numbered)[2], [2.5, 0.0, 1.0]);
}

#[test]
fn colours_and_normals_are_told_apart_by_their_values() {
    for [first, second] in [
        ["255 51 0", "0 0 9"],
        ["1 0.2 0", "0.1 0.1 0.1"],
        ["17 255 51 0", "40 0 0 9"],
        ["255 51 0 255", "0 0 9 255"],
        ["0 -0.6 0.8 255 51 0", "1 0 0 0 0 9"],
        ["0.5 255 51 0 0 -0.6 0.8", "0.7 0 0 9 1 0 0"],
    ] {
        let scene = clean(load("a.xyz", format!("0 0 0 {first}\n1 1 1 {second}\n")));
        assert_eq!(color_at(&scene, [0.0; 3]), [255, 51, 0, 255], "{first}");
    }
    let scene = clean(load("a.xyz", "0 0 0 0 0.6 0.8\n1 1 1 1 0 0\n"));
    assert_near(scene.objects[1].parts[0].mesh.normals()[0], [0.0, 0.6, 0.8]);
}

#[test]
fn what_a_table_lacks_is_reported() {
    warned(
        load("a.xyz", "0 0 0\n1 x 1\n2 2\n3 3 3\n"),
        &["2 lines hold no point, and are left out"],
    );
    warned(load("a.pts", "3\n0 0 0\n1 1 1\n"), &["declares 3 points and has 2"]);
    assert_eq!(
        refused(load("a.xyz", "\n1 2\n"), ErrorKind::Invalid, "holds a point").line(),
        Some(2)
    );
}

#[test]
fn slopes_at_one_height_are_shaded_differently() {
    let roof = (0..41 * 41).map(|at: i32| (at % 41 - 20, at / 41));
    let table = String::from_iter(roof.map(|(x, y)| format!("{x} {y} {}\n", -x.abs())));
    let scene = clean(load("roof.xyz", table));
    let [lit, unlit] = [-10.0, 10.0].map(|x| color_at(&scene, [x, 20.0, -10.0])[1]);
    assert!(lit > unlit + 25, "{lit} and {unlit}");
}

#[test]
fn the_point_size_holds_for_any_format() {
    for (name, text) in [("a.xyz", "0 0 0"), ("a.obj", "v 0 0 0\np 1")] {
        for size in [2, 6] {
            let mut options = LoadOptions::default();
            options.point_size = Some(size as f32);
            let mut scene = options.load_bytes(name, text).unwrap().scene;
            scene.camera = Camera::default();
            (scene.image.size, scene.image.samples) = ([256; 2], Samples::One);
            scene.image.background = Background::Transparent;
            let image = Renderer::new().unwrap().render(&scene).unwrap();
            assert_eq!(image.pixels().iter().filter(|pixel| pixel[3] > 0).count(), size * size);
        }
    }
}

#[test]
fn counts_are_held_to_the_file_and_the_limits_before_memory_is_spent() {
    let with_count = |name, count: u32| {
        let mut bytes = seed(name);
        bytes[107..111].copy_from_slice(&count.to_le_bytes());
        load(name, bytes)
    };
    refused(with_count("survey.las", u32::MAX), ErrorKind::Truncated, "points need");
    refused(with_count("survey.laz", u32::MAX), ErrorKind::Limit, "the vertices");
    refused(with_count("survey.laz", 1 << 28), ErrorKind::Limit, "after decompression");
    let pcd = |storage| {
        load("a.pcd", format!("FIELDS x y z\nPOINTS 9999999999\nDATA {storage}\n12345678"))
    };
    refused(pcd("binary"), ErrorKind::Truncated, "points need");
    refused(pcd("binary_compressed"), ErrorKind::Limit, "after decompression");
}

#[cfg(feature = "laz")]
#[test]
fn the_chunks_of_a_large_laz_file_come_out_in_order() {
    const COUNT: i32 = 120_000;
    let mut file = seed("survey.laz");
    let start = u32::from_le_bytes(file[96..100].try_into().unwrap()) as usize;
    let settings = laz::LazVlr::from_buffer(&file[227 + 54..start]).unwrap();
    file.truncate(start);
    file[107..111].copy_from_slice(&COUNT.to_le_bytes());
    let records =
        (0..COUNT).flat_map(|x| [&x.to_le_bytes()[..], &[0; 22], &[0; 2], &[9; 6]].concat());
    let mut file = std::io::Cursor::new(file);
    file.set_position(start as u64);
    laz::compress_buffer(&mut file, &Vec::from_iter(records), settings).unwrap();
    let points = points(&clean(load("a.laz", file.into_inner())));
    assert!(
        points.iter().map(|point| ((point[0] - 500_000.0) * 1000.0).round() as i32).eq(0..COUNT)
    );
}
