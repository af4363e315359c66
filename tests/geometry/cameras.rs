use clipless::{Camera, Scene};

use crate::{assert_near, centres, passes, pixel_of, random, scene, with_camera};

const POINT: [f64; 3] = [1.0, 0.5, 1.0];

/// Cameras, and where each shows [`POINT`] in a 200x100 picture and at what depth.
const CAMERAS: &[(&str, [f64; 2], f64)] = &[
    ("eye = [0, 0, 5]\nfov = 90", [112.5, 43.75], 4.0),
    ("eye = [0, 0, -10, -2]\nfov = 90\nnear = 1\nfar = 9", [112.5, 43.75], 4.0),
    ("eye = [5, 0, 0]\nup = [0, 0, 1]\nfov = 90", [106.25, 37.5], 4.0),
    ("projection = 'orthographic'\neye = [0, 0, 5]\nheight = 4", [125.0, 37.5], 4.0),
    ("eye = [0, 0, 3, 0]\nheight = 4", [125.0, 37.5], -1.0),
    // A cavalier drawing: each unit towards the viewer goes one left and half down.
    ("eye = [2, 1, 2, 0]\nnormal = [0, 0, 1]\nheight = 4", [100.0, 50.0], -1.0),
    // The ray from (3, 0, 5) through the point meets z = 0 at (0.5, 0.625).
    ("eye = [3, 0, 5]\nnormal = [0, 0, -1]\nheight = 4", [112.5, 34.375], 4.0),
    ("eye = [0, 0, 5]\nfx = 80\nfy = 120\ncx = 70.5\ncy = 40.5", [90.5, 25.5], 4.0),
    (
        "eye = [0, 0, 5]\nfx = 160\nfy = 240\ncx = 141\ncy = 81\nsize = [400, 200]",
        [90.5, 25.5],
        4.0,
    ),
    // glFrustum(-2, 2, -1, 1, 1, 9), first alone and then with the eye moved to z = 5.
    (
        "eye = [0, 0, 5]\nmatrix = [[0.5, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1.25, -2.25], [0, 0, -1, 0]]",
        [112.5, 43.75],
        4.0,
    ),
    (
        "matrix = [[0.5, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1.25, 4], [0, 0, -1, 5]]",
        [112.5, 43.75],
        4.0,
    ),
    // glOrtho(-3, 5, -2, 2, 1, 9).
    (
        "eye = [0, 0, 5]\nmatrix = [[0.25, 0, 0, -0.25], [0, 0.5, 0, 0], [0, 0, -0.25, -1.25], [0, 0, 0, 1]]",
        [100.0, 37.5],
        4.0,
    ),
];

#[test]
fn a_known_point_lands_on_its_computed_pixel() {
    for &(keys, pixel, _) in CAMERAS {
        println!("{keys}");
        assert_near(pixel_of(&scene(&with_camera(keys)), POINT), pixel, 1e-12);
    }
}

#[test]
fn a_pixel_and_its_depth_give_back_the_point() {
    for &(keys, [x, y], depth) in CAMERAS {
        println!("{keys}");
        let matrices = scene(&with_camera(keys)).camera_matrices().unwrap().unwrap();
        let scale = if matrices.perspective { depth } else { 1.0 };
        let point = matrices.world_from_pixel.point([x * scale, y * scale, depth]).unwrap();
        assert_near(point, POINT, 1e-12);
        assert_near([matrices.view_from_world.point(POINT).unwrap()[2]], [-depth], 1e-12);
    }
}

#[test]
fn an_eye_that_recedes_tends_to_the_parallel_projection() {
    let from = |w: f64| {
        let keys = format!("projection = 'planar'\neye = [1, 2, 3, {w:?}]\nheight = 4");
        pixel_of(&scene(&with_camera(&keys)), POINT)
    };
    assert_near(from(1e-7), from(0.0), 1e-5);
}

#[test]
fn a_written_camera_reads_back_to_the_bit() {
    let mut rng = fastrand::Rng::with_seed(4);
    let cameras = CAMERAS.iter().map(|&(keys, ..)| scene(&with_camera(keys)).camera);
    for mut camera in cameras {
        camera.target = random::<3>(&mut rng).map(|number| number * 1e-7);
        camera.far = Some(if rng.bool() { 1e300 / 3.0 } else { f64::INFINITY });
        let camera = camera.turned(rng.f64() * 360.0).unwrap();
        assert_eq!(scene(&camera.to_toml()).camera, camera);
    }
    let clip = scene("[camera]\nprojection = 'clip'").camera;
    assert_eq!(scene(&clip.to_toml()).camera, clip);
}

#[test]
fn a_turned_camera_goes_round_its_target() {
    let camera = Camera::look_at([1.0, 2.0, 8.0], [1.0, 0.0, 3.0]);
    assert_eq!(camera.turned(90.0).unwrap(), Camera::look_at([6.0, 2.0, 3.0], [1.0, 0.0, 3.0]));
    assert_eq!(camera.turned(0.0).unwrap(), camera);
}

#[test]
fn cameras_are_chosen_by_name_or_index() {
    let mut scene = scene(
        "[[camera]]\nname = 'wide'\neye = [0, 0, 9]\n[[camera]]\nname = 'close'\neye = [0, 0, 2]",
    );
    assert_eq!(scene.camera.eye[2], 9.0);
    for (name, distance) in [("close", 2.0), ("0", 9.0)] {
        scene.select_camera(name).unwrap();
        assert_eq!(scene.camera.eye[2], distance);
    }
    let error = scene.select_camera("clsoe").unwrap_err().to_string();
    assert!(error.contains("did you mean \"close\"?"), "{error}");
}

#[test]
fn a_camera_built_by_hand_is_checked() {
    let faults: [fn(&mut Camera); 6] = [
        |camera| camera.eye = [0.0; 4],
        |camera| camera.eye[3] = 0.0,
        |camera| camera.target[0] = f64::NAN,
        |camera| camera.up = [0.0, 0.0, -1.0],
        |camera| camera.near = Some(f64::NAN),
        |camera| camera.parent = Some(0),
    ];
    for fault in faults {
        let mut scene = Scene::default();
        fault(&mut scene.camera);
        assert!(scene.camera_matrices().is_err(), "{:?}", scene.camera);
    }
}

#[test]
fn a_known_point_is_drawn_on_its_computed_pixels_at_its_depth() {
    for &(keys, [x, y], depth) in CAMERAS {
        let point =
            format!("[[object]]\npositions = [{POINT:?}]\npoints = true\nmaterial.width = 3.2");
        let passes = passes(&(with_camera(keys) + &point));
        for (index, [column, row]) in centres().enumerate() {
            let is_inside = (column - x).abs().max((row - y).abs()) < 1.6;
            assert_eq!(passes.ids[index] == 0, is_inside, "{keys}\nat {column}, {row}");
            assert_near([passes.depth[index].into()], [if is_inside { depth } else { 0.0 }], 1e-3);
        }
    }
}

#[test]
fn near_and_far_cut_at_their_distances() {
    // Each sees from 2 to 6 units ahead. The matrices are glFrustum's and glOrtho's.
    let cameras = [
        "near = 2\nfar = 6",
        "projection = 'orthographic'\nheight = 1\nnear = 2\nfar = 6",
        "matrix = [[1, 0, 0, 0], [0, 2, 0, 0], [0, 0, -2, -6], [0, 0, -1, 0]]",
        "matrix = [[1, 0, 0, 0], [0, 2, 0, 0], [0, 0, -0.5, -2], [0, 0, 0, 1]]",
    ];
    for keys in cameras {
        let is_seen = |distance: f64| {
            let camera = with_camera(&format!("eye = [0, {distance}, 0]\nup = [0, 0, 1]\n{keys}"));
            passes(&(camera + "[[object]]\nshape = 'ground'")).ids[50 * 200 + 100] == 0
        };
        assert_eq!([1.99, 2.01, 5.99, 6.01].map(is_seen), [false, true, true, false], "{keys}");
    }
}
