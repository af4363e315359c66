use clipless::{Material, Mesh, Object, Projection, Scene, Side, Transform};

use crate::{assert_near, load_with, pixel_of, random, scene};

/// Copies of one cloud of points, each turned and moved at random.
fn crowd(rng: &mut fastrand::Rng, copies: usize, whole: Transform) -> Scene {
    let positions: Vec<_> = (0..30).map(|_| random::<3>(rng).map(|n| n as f32)).collect();
    let mesh = Mesh::builder(positions).points((0..30).collect::<Vec<_>>()).build().unwrap();
    let mut scene = Scene::default();
    for _ in 0..copies {
        let mut object = Object::new(mesh.clone(), Material::default());
        let turn = Transform::rotate(random::<3>(rng), rng.f64() * 360.0).unwrap();
        let offset = Transform::translate(random::<3>(rng).map(|n| n * 9.0));
        object.transform = turn.then(offset).then(whole);
        scene.objects.push(object);
    }
    scene
}

fn points(scene: &Scene) -> impl Iterator<Item = [f64; 3]> {
    scene.objects.iter().flat_map(|object| {
        let positions = object.parts[0].mesh.positions().iter();
        positions.map(|position| object.transform.point(position.map(f64::from)).unwrap())
    })
}

/// How far the scene reaches from the middle of the picture, whose edge is at 1.
fn reach(scene: &Scene) -> f64 {
    let size = scene.image.size.map(f64::from);
    let pixels = points(scene).map(|point| pixel_of(scene, point));
    let offsets = pixels.flat_map(|pixel| [0, 1].map(|axis| 2.0 * pixel[axis] / size[axis] - 1.0));
    offsets.map(f64::abs).fold(0.0, f64::max)
}

#[test]
fn framing_is_tight_at_any_scale_aspect_and_side() {
    let mut rng = fastrand::Rng::with_seed(5);
    for (scale, offset) in [(1.0, 0.0), (1e-20, 0.0), (1e20, 0.0), (1.0, 1e7)] {
        for &side in Side::ALL {
            let whole = Transform::scale([scale; 3]).then(Transform::translate([offset; 3]));
            let copies = rng.usize(1..6);
            let mut scene = crowd(&mut rng, copies, whole);
            scene.image.size = [rng.u32(1..2000), rng.u32(1..2000)];
            for lens in
                [Projection::Perspective { fov: 30.0 }, Projection::Orthographic { height: 1.0 }]
            {
                scene.camera.projection = lens;
                scene.fit_camera(side).unwrap();
                assert_near([reach(&scene)], [0.9], 1e-5);
            }
        }
    }
}

#[test]
fn a_turntable_keeps_the_scene_in_the_picture() {
    let mut scene = crowd(&mut fastrand::Rng::with_seed(6), 4, Transform::scale([3.0, 0.2, 1.0]));
    scene.fit_camera(Side::ThreeQuarter).unwrap();
    scene.refit_camera_over(&[0.0], true).unwrap();
    let mut widest = 0.0_f64;
    for _ in 0..72 {
        scene.camera = scene.camera.turned(5.0).unwrap();
        widest = widest.max(reach(&scene));
    }
    assert!((0.89..0.95).contains(&widest), "{widest}");
}

#[test]
fn the_bounds_of_a_crowd_are_those_of_its_vertices() {
    let scene = crowd(&mut fastrand::Rng::with_seed(7), 500, Transform::IDENTITY);
    let [low, high] = scene.bounds().unwrap().unwrap();
    let along = |axis: usize| points(&scene).map(move |point| point[axis]);
    assert_near(low, [0, 1, 2].map(|axis| along(axis).fold(f64::MAX, f64::min)), 1e-13);
    assert_near(high, [0, 1, 2].map(|axis| along(axis).fold(f64::MIN, f64::max)), 1e-13);
}

#[test]
fn bounds_leave_out_what_is_unused_infinite_or_not_a_number() {
    let scene = scene(
        "[[object]]
        positions = [[0, 0, 0], [2, 4, 6, 2], [9, 0, 0, 0], [nan, 9, 9], [inf, 9, 9], [50, 50, 50]]
        triangles = [[0, 1, 2], [0, 3, 4]]",
    );
    assert_eq!(scene.bounds().unwrap(), Some([[0.0; 3], [1.0, 2.0, 3.0]]));
    assert_eq!(scene.triangle_count(), 2);
    assert_eq!(crate::scene("[[object]]\nshape = 'sky'").bounds().unwrap(), None);
}

#[test]
fn the_ground_and_the_sky_leave_the_framing_alone() {
    const CUBE: &str = "[[object]]\nshape = 'cube'\ntransform = [{ translate = [40, 1, 0] }]\n";
    let outdoors = format!("{CUBE}[[object]]\nshape = 'ground'\n[[object]]\nshape = 'sky'");
    assert_eq!(scene(&outdoors).camera, scene(CUBE).camera);
}

#[test]
fn a_point_a_line_and_nothing_at_all_can_be_framed() {
    let objects = [
        "",
        "[[object]]\npositions = [[3, 4, 5]]\npoints = true",
        "[[object]]\npositions = [[0, 0, -5], [0, 0, 5]]\nlines = [[0, 1]]",
    ];
    for object in objects {
        for lens in ["perspective", "orthographic"] {
            let scene =
                scene(&format!("[camera]\nview = 'front'\nprojection = '{lens}'\n{object}"));
            assert!(scene.camera_matrices().is_ok() && reach(&scene) < 1e-6, "{object}");
        }
    }
}

#[test]
fn only_a_file_that_places_no_camera_is_framed() {
    let cases = [
        ("", true),
        ("[camera]\nfov = 20", true),
        ("[camera]\neye = [1, 1, 1]", false),
        ("[camera]\ntarget = [1, 1, 1]", false),
    ];
    for (camera, framed) in cases {
        let loaded = load_with(format!("{camera}\n[[object]]\nshape = 'cube'"), &[]).unwrap();
        assert_eq!(loaded.framed, framed, "{camera}");
    }
}

#[test]
fn a_framed_scene_is_centred_both_ways() {
    for size in [[400, 400], [800, 300], [300, 800]] {
        let scene = scene(&format!("image.size = {size:?}\n[[object]]\nshape = 'torus'"));
        for axis in [0, 1] {
            let along = || points(&scene).map(|point| pixel_of(&scene, point)[axis]);
            let middle = along().fold(f64::MAX, f64::min).midpoint(along().fold(0.0, f64::max));
            assert_near([middle], [f64::from(size[axis]) / 2.0], 2.0);
        }
    }
}

#[test]
fn the_bounds_of_a_long_path_are_those_of_its_finite_vertices() {
    let mut rng = fastrand::Rng::with_seed(10);
    let mut at = [0.0_f32; 3];
    let mut step = |index: u32| {
        at = at.map(|coordinate| coordinate + rng.f32() - 0.5);
        if index.is_multiple_of(7) { [f32::NAN, at[1], at[2]] } else { at }
    };
    let positions: Vec<_> = (0..20_000).map(&mut step).collect();
    let mesh = Mesh::builder(positions.clone()).points((0..20_000).collect::<Vec<_>>());
    let mut scene = Scene::default();
    scene.objects.push(Object::new(mesh.build().unwrap(), Material::default()));
    let finite = || positions.iter().filter(|position| position[0].is_finite());
    let along = |axis: usize| finite().map(move |position| f64::from(position[axis]));
    let low = [0, 1, 2].map(|axis| along(axis).fold(f64::MAX, f64::min));
    let high = [0, 1, 2].map(|axis| along(axis).fold(f64::MIN, f64::max));
    assert_eq!(scene.bounds().unwrap(), Some([low, high]));
}

const CUBE: &str = "[[object]]\nshape = 'cube'\n";

#[test]
fn a_far_part_that_cannot_be_seen_is_not_framed() {
    const FAR: &str = "shape = 'cube'\ntransform = [{ translate = [0, -500, 0] }]";
    let hidden = [
        "shape = 'cube'\ntransform = [{ scale = 0 }, { translate = [0, -500, 0] }]".to_owned(),
        "shape = 'cube'\ntransform = [{ scale = [0, 900, 0] }]".to_owned(),
        "positions = [[0, 0, 0], [100, 0, 0], [500, 0, 0]]\ntriangles = [[0, 1, 2], [2, 2, 1]]".to_owned(),
        "positions = [[0, 0, 0], [0.1, 0, 0], [0, 0.1, 0], [500, 0, 0]]\ntriangles = [[0, 1, 2], [3, 3, 1]]".to_owned(),
        format!("{FAR}\nmaterial = {{ color = [1, 1, 1, 0], alpha = 'blend' }}"),
        format!("{FAR}\nmaterial = {{ color = [1, 1, 1, 0.4], alpha = 'mask' }}"),
    ];
    for part in hidden {
        assert_eq!(
            scene(&format!("{CUBE}[[object]]\n{part}")).camera,
            scene(CUBE).camera,
            "{part}"
        );
    }
    let faint = format!(
        "{CUBE}[[object]]\n{FAR}\nmaterial = {{ color = [1, 1, 1, 0.1], alpha = 'blend' }}"
    );
    assert!(scene(&faint).camera.target[1] < -100.0);
}

#[test]
fn a_part_whose_texture_is_wholly_clear_is_not_framed() {
    for (alpha, is_framed) in [(0, false), (1, true)] {
        let mut scene = scene(&format!("{CUBE}{CUBE}transform = [{{ translate = [0, -500, 0] }}]"));
        let mut pixels = vec![0; 4 * 64 * 64];
        pixels[3] = alpha;
        let texture = clipless::Texture::new(
            [64, 64],
            clipless::Pixels::Rgba8(&pixels),
            clipless::Encoding::Srgb,
        );
        let material = std::sync::Arc::make_mut(&mut scene.objects[1].parts[0].material);
        (material.texture, material.alpha) =
            (Some(texture.unwrap().into()), clipless::Alpha::Blend);
        scene.fit_camera(Side::Front).unwrap();
        assert_eq!(scene.camera.target[1] < -100.0, is_framed);
    }
}

#[test]
fn a_clear_shell_close_around_a_model_is_framed_with_it() {
    let shell = format!("{CUBE}{CUBE}transform = [{{ scale = 1.2 }}]\n");
    let clear = format!("{shell}material = {{ color = [1, 1, 1, 0], alpha = 'blend' }}");
    assert_eq!(scene(&clear).camera, scene(&shell).camera);
}

#[test]
fn fitting_the_bulk_leaves_out_strays_and_nothing_else() {
    const STRAYS: &str = "[[object]]\npositions = [[400, 90, -250], [0, -70, 0]]\npoints = true";
    for shape in ["cube", "torus"] {
        let model = format!("[[object]]\nshape = '{shape}'\n");
        let bulk = scene(&format!("camera.fit = 'bulk'\n{model}{STRAYS}")).camera;
        assert_near(bulk.eye, scene(&model).camera.eye, 1e-12);
    }
}
