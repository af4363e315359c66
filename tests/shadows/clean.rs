//! No acne where nothing is in the way, and no leak where something is.

use clipless::{Material, Projection, Scene, Shape, Transform};

use crate::stage::*;

fn assert_unchanged(scene: &Scene, what: &str) {
    let (with, without) = (render(scene), unshadowed(scene));
    let pairs = with.pixels().iter().zip(without.pixels());
    let worst = pairs.map(|(a, b)| a[0].abs_diff(b[0])).max();
    assert_eq!(worst, Some(0), "{what} under {:?}", scene.lights[0].position);
    let lit = without.pixels().iter().filter(|pixel| pixel[0] > 40).count();
    assert!(lit > 100, "{what} is too dark to tell");
}

#[test]
fn a_floor_does_not_shadow_itself_however_low_the_light() {
    let tilted = quad([[-9.0, -0.9, 9.0], [9.0, 0.9, 9.0], [9.0, 0.9, -9.0], [-9.0, -0.9, -9.0]]);
    let slab = shape(Shape::Cube, [1e4, 1.0, 1e4], [0.0, -1.0, 0.0]);
    for (what, floor) in [("ground", None), ("tilted quad", Some(tilted)), ("slab", Some(slab))] {
        for (height, w) in [(1.0, 0.0), (0.1, 0.0), (0.005, 0.0), (1.0, 1.0), (0.02, 1.0)] {
            let mut scene = stage([0.0, height, -1.0, w], [1.0, 1.0, 4.0]);
            scene.lights[0].intensity = (0.5 / height) as f32;
            scene.objects[0] = floor.clone().unwrap_or(scene.objects[0].clone());
            assert_unchanged(&scene, what);
        }
    }
}

#[test]
fn a_convex_shape_does_not_shadow_itself_however_coarse() {
    let spheres = [8, 16, 128].map(|segments| Shape::Sphere { segments });
    for convex in spheres.into_iter().chain([Shape::Cube, Shape::Cylinder { segments: 8 }]) {
        for light in [[1.0, 0.7, 0.1, 0.0], [-0.2, 1.0, 0.3, 0.0], [3.0, 3.0, 1.0, 1.0]] {
            let mut scene = stage(light, [1.0, 2.0, 4.0]);
            scene.objects[0] = shape(convex.clone(), [1.0; 3], [0.0; 3]);
            assert_unchanged(&scene, &format!("{convex:?}"));
        }
    }
}

/// A wall of no thickness along a slanted line through the origin, and each pixel's distance from
/// its foot in pixels.
fn beside_a_wall(light: [f64; 4]) -> impl Iterator<Item = (f64, f64)> {
    let mut scene = plan(light, 9.0);
    let mut wall = quad([[0.0, 0.0, -9.0], [0.0, 0.0, 9.0], [0.0, 8.0, 9.0], [0.0, 8.0, -9.0]]);
    wall.transform = Transform::rotate([0.0, 1.0, 0.0], 10.0).unwrap();
    scene.objects.push(wall);
    let (sin, cos) = libm::sincos(10_f64.to_radians());
    (0..).zip(shares(&scene)).map(move |(index, share)| {
        let [x, z] =
            [index % SIDE, index / SIDE].map(|at| f64::from(at) + 0.5 - f64::from(SIDE / 2));
        (x * cos - z * sin, share)
    })
}

#[test]
fn at_the_foot_of_a_wall_no_light_leaks_and_the_lit_side_stays_lit() {
    for light in [[-1.0, 1.0, 0.2, 0.0], [-1.0, 0.3, 0.0, 0.0], [-3.0, 3.0, 0.0, 1.0]] {
        for (distance, share) in beside_a_wall(light) {
            let is_right = if distance > 0.0 { share < 0.02 } else { share > 0.9 };
            assert!(is_right || distance.abs() < 0.25, "{light:?}: {share} at {distance} pixels");
        }
    }
}

/// No one plane fits where three walls meet, so the corners themselves are a known limit.
#[test]
fn a_closed_room_with_walls_of_no_thickness_is_dark_along_its_edges() {
    let suns = [[-1.0, 1.0, -0.6, 0.0], [0.25, 1.0, -0.15, 0.0]];
    for light in suns.into_iter().chain([[-3.0, 3.0, -4.0, 1.0], [-3.0, 1.0, -4.0, 1.0]]) {
        let (mut scene, mut walls) = (stage(light, [0.0, 0.0, 0.9]), Material::default());
        scene.camera.projection = Projection::Perspective { fov: 90.0 };
        scene.lights[0].intensity = if light[3] == 0.0 { 0.9 } else { 15.0 };
        walls.double_sided = true;
        scene.objects[0] = shape(Shape::Cube, [1.0; 3], [0.0; 3]);
        scene.objects[0].parts[0].material = walls.into();
        // The far corners are this many pixels from the middle, each way.
        let (middle, corner) = (f64::from(SIDE / 2), f64::from(SIDE / 2) / 1.9);
        for (index, share) in (0..).zip(shares(&scene)) {
            let place = [index % SIDE, index / SIDE].map(|at| f64::from(at) + 0.5 - middle);
            let is_in_corner = place.iter().all(|at| (at.abs() - corner).abs() < 12.0);
            assert!(
                is_in_corner || share.is_nan() || share < 0.02,
                "{light:?}: {share} at {place:?}"
            );
        }
    }
}

#[test]
fn a_lamp_that_lies_in_a_ceiling_lights_the_floor() {
    let mut scene = stage([0.3, 3.1, 0.7, 1.0], [1.0, 1.0, 4.0]);
    scene.objects.push(shape(Shape::Plane, [5.0; 3], [0.0, 3.1, 0.0]));
    assert_unchanged(&scene, "a room");
}
