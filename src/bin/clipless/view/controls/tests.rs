use clipless::Scene;

use super::*;

const SIZE: [u32; 2] = [640, 480];

fn level_camera() -> Camera {
    Camera::look_at([1.0, 2.0, 8.0], [1.0, 2.0, 3.0])
}

/// One camera of each kind, none of them square to the world.
fn rigs() -> Vec<CameraRig> {
    let camera = |eye, projection| {
        let mut camera = Camera::look_at([0.0; 3], [0.5, 1.0, -1.0]);
        (camera.eye, camera.projection) = (eye, projection);
        camera
    };
    let (finite, infinite) = ([6.0, 6.0, 10.0, 2.0], [0.4, 0.3, 1.0, 0.0]);
    let frustum = Transform::from_rows([
        [1.5, 0.0, 0.2, 0.0],
        [0.0, 2.0, 0.1, 0.0],
        [0.0, 0.0, -1.0, -0.2],
        [0.0, 0.0, -1.0, 0.0],
    ]);
    let own_view = Transform::rotate([0.0, 1.0, 0.0], 20.0).unwrap().about([0.0, 0.0, -2.0]);
    let pinhole = Projection::Pinhole { focal: [500.0, 520.0], center: [300.0, 200.0], size: SIZE };
    let cameras = [
        camera(finite, Projection::Perspective { fov: 50.0 }),
        camera(finite, Projection::Orthographic { height: 3.0 }),
        camera(finite, Projection::Planar { height: 3.0, normal: Some([0.0, 0.0, 1.0]) }),
        camera(infinite, Projection::Planar { height: 3.0, normal: Some([0.0, 0.0, 1.0]) }),
        camera(infinite, Projection::Planar { height: 3.0, normal: None }),
        camera(finite, pinhole),
        camera(finite, Projection::Matrix(frustum)),
        camera(finite, Projection::Matrix(own_view.then(frustum))),
        camera(finite, Projection::Matrix(Transform::scale([0.3, 0.4, -0.01]))),
    ];
    cameras.map(|camera| CameraRig::new(camera, &[]).unwrap()).into()
}

/// Where the renderer's matrices put a point, in pixels.
fn pixel(rig: &CameraRig, point: DVec3) -> DVec2 {
    let mut scene = Scene::default();
    (scene.camera, scene.image.size) = (rig.camera.clone(), SIZE);
    let matrices = scene.camera_matrices().unwrap().unwrap();
    let clip_from_world = matrices.view_from_world.then(matrices.clip_from_view);
    let [x, y, _] = clip_from_world.point(point).unwrap();
    DVec2::new(1.0 + x, 1.0 - y) * DVec2::from(SIZE.map(f64::from)) / 2.0
}

fn frame(rig: &CameraRig) -> CameraFrame {
    CameraFrame::of(&rig.camera).unwrap()
}

/// How far from the pivot's pixel a point is seen that is one unit above it in the picture.
fn unit_height(rig: &CameraRig) -> f64 {
    pixel(rig, rig.pivot).y - pixel(rig, rig.pivot + frame(rig).up).y
}

#[track_caller]
fn assert_close(a: DVec2, b: DVec2, rig: &CameraRig) {
    assert!(a.abs_diff_eq(b, 1e-6), "{a} is not {b} for {rig:?}");
}

#[test]
fn a_move_of_nothing_changes_no_picture() {
    for rig in rigs() {
        let point = rig.pivot + DVec3::new(0.3, -0.4, 0.5);
        for moved in [rig.orbit([0.0; 2]), rig.pan([0.0; 2], SIZE), rig.zoom(0.0)] {
            assert_close(pixel(&moved.unwrap(), point), pixel(&rig, point), &rig);
        }
    }
}

#[test]
fn an_orbit_holds_the_pivot_still_and_the_near_side_follows_the_drag() {
    for rig in rigs() {
        let (moved, near) = (rig.orbit([40.0, 30.0]).unwrap(), rig.pivot - frame(&rig).ahead);
        assert_close(pixel(&moved, rig.pivot), pixel(&rig, rig.pivot), &rig);
        assert!((unit_height(&moved) - unit_height(&rig)).abs() < 1e-6, "{rig:?}");
        assert!((pixel(&moved, near) - pixel(&rig, near)).min_element() > 1.0, "{rig:?}");
    }
}

#[test]
fn a_quarter_turn_looks_from_the_side() {
    let moved = CameraRig::new(level_camera(), &[]).unwrap().orbit([300.0, 0.0]).unwrap();
    assert!(frame(&moved).eye.unwrap().abs_diff_eq(DVec3::new(-4.0, 2.0, 3.0), 1e-12));
    assert_eq!((moved.camera.target, moved.camera.up), ([1.0, 2.0, 3.0], [0.0, 1.0, 0.0]));
}

/// A tight view of something at `[2, 2, 3]`, and the view that leaves it room to turn.
fn fitted_rig() -> CameraRig {
    CameraRig::fitted(level_camera(), Camera::look_at([2.0, 2.0, 12.0], [2.0, 2.0, 3.0])).unwrap()
}

#[test]
fn an_orbit_of_a_fitted_camera_backs_off_without_a_jump_however_the_drag_is_divided() {
    let (rig, point) = (fitted_rig(), DVec3::new(1.5, 2.5, 4.0));
    assert_close(pixel(&rig.orbit([1e-9, 0.0]).unwrap(), point), pixel(&rig, point), &rig);
    for steps in [1, 7, 300] {
        let drag = [300.0 / f64::from(steps), 0.0];
        let moved = (0..steps).fold(rig.clone(), |rig, _| rig.orbit(drag).unwrap());
        assert!(frame(&moved).eye.unwrap().abs_diff_eq(DVec3::new(-7.0, 2.0, 3.0), 1e-9));
        assert_close(pixel(&moved, rig.pivot), DVec2::new(320.0, 240.0), &rig);
    }
}

#[test]
fn other_moves_hold_a_fitted_cameras_pivot_still_and_end_its_retreat() {
    let rig = fitted_rig();
    for moved in [rig.zoom(3.0), rig.switch_projection()].map(Option::unwrap) {
        let turned = moved.orbit([90.0, 40.0]).unwrap();
        assert_close(pixel(&turned, rig.pivot), pixel(&rig, rig.pivot), &rig);
    }
}

#[test]
fn an_orbit_stops_at_the_pole_and_comes_back() {
    for rig in rigs() {
        let above = rig.orbit([10.0, 5000.0]).unwrap().orbit([70.0, 100.0]).unwrap();
        assert!(frame(&above).ahead.abs_diff_eq(-rig.pole, 1e-9), "{rig:?}");
        let level = above.orbit([0.0, -300.0]).unwrap();
        assert!(frame(&level).up.abs_diff_eq(rig.pole, 1e-9), "{rig:?}");
    }
}

#[test]
fn the_horizon_stays_level_about_the_worlds_vertical() {
    let with_up = |eye, up| {
        let mut camera = Camera::look_at(eye, [0.0; 3]);
        camera.up = up;
        CameraRig::new(camera, &[]).unwrap()
    };
    let cases = [
        (with_up([0.0, 3.0, 4.0], [0.0, 0.8, -0.6]), DVec3::Y),
        (with_up([0.0, 5.0, 0.0], [0.0, 0.0, -1.0]), DVec3::Y),
        (with_up([0.0, -5.0, 2.0], [0.0, 0.0, 1.0]), DVec3::Z),
        (with_up([0.0, 0.0, 5.0], [0.0, -1.0, 0.0]), DVec3::NEG_Y),
    ];
    for (rig, vertical) in cases {
        let moved = rig.orbit([100.0, -50.0]).unwrap();
        assert_eq!(DVec3::from(moved.camera.up), vertical, "{rig:?}");
    }
}

#[test]
fn a_pan_keeps_the_pivot_under_the_pointer() {
    for rig in rigs() {
        let moved = rig.pan([25.0, -10.0], SIZE).unwrap();
        let expected = pixel(&rig, rig.pivot) + DVec2::new(25.0, -10.0);
        assert_close(pixel(&moved, rig.pivot), expected, &rig);
    }
}

#[test]
fn five_notches_double_the_size_of_things() {
    for rig in rigs() {
        let moved = rig.zoom(5.0).unwrap();
        assert_close(pixel(&moved, rig.pivot), pixel(&rig, rig.pivot), &rig);
        assert!((unit_height(&moved) / unit_height(&rig) - 2.0).abs() < 1e-9, "{rig:?}");
    }
}

#[test]
fn zooming_stops_while_there_is_still_a_way_back() {
    for (rig, notches) in rigs().iter().flat_map(|rig| [(rig, 5.0), (rig, -5.0)]) {
        let zooms = std::iter::successors(Some(rig.clone()), |rig| rig.zoom(notches));
        let (count, last) = zooms.take(1000).enumerate().last().unwrap();
        assert!((10..999).contains(&count), "{count} zooms for {rig:?}");
        assert!(last.zoom(-notches).is_some(), "{last:?}");
    }
}

#[test]
fn switching_projection_keeps_the_size_of_things() {
    for rig in rigs() {
        let moved = rig.switch_projection().unwrap();
        assert_ne!(frame(&moved).eye.is_some(), frame(&rig).eye.is_some());
        assert!((unit_height(&moved) / unit_height(&rig) - 1.0).abs() < 1e-9, "{rig:?}");
    }
}

#[test]
fn switching_twice_brings_back_the_perspective() {
    let rig = &rigs()[0];
    let moved = rig.switch_projection().unwrap().switch_projection().unwrap();
    assert_eq!(moved.camera.projection, rig.camera.projection);
    assert_close(pixel(&moved, DVec3::ONE), pixel(rig, DVec3::ONE), rig);
}

#[test]
fn flying_passes_the_target_and_leaves_no_near_plane() {
    let mut camera = level_camera();
    camera.near = Some(0.5);
    let moved = CameraRig::new(camera, &[]).unwrap().fly([0.4, 0.8, 4.0]).unwrap();
    assert!(frame(&moved).eye.unwrap().abs_diff_eq(DVec3::new(2.0, 4.0, -2.0), 1e-12));
    assert_eq!((frame(&moved).ahead, moved.camera.near), (DVec3::NEG_Z, None));
}

#[test]
fn every_camera_flies_and_looks_around_from_an_eye() {
    for rig in rigs() {
        let flyer = rig.fly([0.0, 0.0, 0.1]).unwrap();
        assert!(!matches!(flyer.camera.projection, Projection::Matrix(_)));
        let (before, after) = (frame(&flyer), frame(&flyer.look([50.0, 20.0]).unwrap()));
        assert!(after.eye.unwrap().abs_diff_eq(before.eye.unwrap(), 1e-9), "{rig:?}");
        assert!(after.ahead.dot(before.right) > 0.0 && after.ahead.dot(before.up) < 0.0);
    }
}

#[test]
fn the_pivot_is_the_target_only_if_that_is_among_the_things_in_view() {
    let distance = |depths: &[f32]| 8.0 - CameraRig::new(level_camera(), depths).unwrap().pivot.z;
    let cases: [(&[f32], f64); 5] = [
        (&[0.0, f32::INFINITY], 5.0),
        (&[4.0, 100.0, 100.0], 5.0),
        (&[0.0, 30.0, 40.0, 900.0, f32::INFINITY, f32::INFINITY], 40.0),
        (&[0.01, 0.015625, 0.02], 0.015625),
        (&[0.25, 0.25, 0.5, 5.0, 1e6], 0.5),
    ];
    for (depths, expected) in cases {
        assert!((distance(depths) - expected).abs() < 1e-12, "{depths:?}");
    }
}

#[test]
fn the_clip_camera_cannot_be_moved() {
    let mut camera = Camera::default();
    camera.projection = Projection::Clip;
    assert!(CameraRig::new(camera, &[1.0]).is_none());
}
