//! A shadow is where geometry puts it, and is sharp at any distance.

use clipless::{Camera, Material, Renderer, Scene, Shape, Spot, Transform};
use glam::{DVec3, DVec4};

use crate::stage::*;

#[test]
fn a_square_casts_its_projection_under_each_kind_of_light() {
    let cone = Spot::new([2.0, -4.0, 1.0], 50.0, 60.0);
    // From a lamp 4 high, a square 1 high is enlarged by 4/3 about the point under the lamp.
    let from_lamp = (16.0 / 9.0, [2.0 / 3.0, 1.0 / 3.0]);
    let cases =
        [(SUN, None, (1.0, [0.5, 0.25])), (LAMP, None, from_lamp), (LAMP, Some(cone), from_lamp)];
    for (light, spot, (area, centre)) in cases {
        let mut scene = plan(light, 0.5);
        scene.lights[0].spot = spot;
        scene.objects.push(awning(Material::default()));
        let found = shadow_in_plan(&scene);
        // A tenth of a pixel, all the way round.
        let slack = 0.1 * 4.0 / f64::from(SIDE);
        assert!((found.0 - area).abs() < 4.0 * f64::sqrt(area) * slack, "{light:?}: {found:?}");
        assert!((0..2).all(|i| (found.1[i] - centre[i]).abs() < slack), "{light:?}: {found:?}");
    }
}

/// Boxes, each as its half sides and its centre.
type Boxes = [([f64; 3], [f64; 3])];

fn is_blocked(point: DVec3, light: DVec4, boxes: &Boxes) -> bool {
    let way = light.truncate() - point * light.w;
    boxes.iter().any(|&(half, centre)| {
        let [a, b] =
            [-1.0, 1.0].map(|side| (DVec3::from(centre) + DVec3::from(half) * side - point) / way);
        a.min(b).max_element().max(0.0) < a.max(b).min_element().min(1.0 / light.w)
    })
}

/// Each pixel of the floor, which is object 0, must be wholly lit or wholly dark if all the rays
/// from within the filter agree. Returns how many were dark.
fn compare_with_rays(mut scene: Scene, boxes: &Boxes) -> usize {
    let light = DVec4::from(scene.lights[0].position);
    scene.objects.extend(boxes.iter().map(|&(half, centre)| shape(Shape::Cube, half, centre)));
    let passes = Renderer::new().unwrap().frame(&scene).unwrap().passes(0..SIDE).unwrap();
    let mut dark = 0;
    for ((index, share), &id) in (0..).zip(shares(&scene)).zip(&passes.ids) {
        let place = [index % SIDE, index / SIDE].map(|at| f64::from(at) + 0.5);
        let Some(point) = on_the_ground(&scene, place).filter(|_| id == 0 && !share.is_nan())
        else {
            continue;
        };
        let distance = point.distance(DVec4::from(scene.camera.eye).truncate());
        let pixel = distance * 2.0 * libm::tan(20_f64.to_radians()) / f64::from(SIDE);
        let slant = scene.camera.eye[1] / distance;
        let pixel = pixel * (0.6 / slant).clamp(1.0, 1.75);
        // The filter is round across the light, and so is drawn out on the floor.
        let way = (light.truncate() - point * light.w).normalize();
        let (across, along) =
            (way.cross(DVec3::Y).normalize(), way.with_y(0.0).normalize() / way.y);
        let around = (0..49).map(|i| across * f64::from(i % 7 - 3) + along * f64::from(i / 7 - 3));
        match around.filter(|&step| is_blocked(point + step * pixel, light, boxes)).count() {
            0 => assert!(share > 0.97, "{place:?} should be lit, and has {share}"),
            49 => {
                assert!(share < 0.01, "{place:?} should be dark, and has {share}");
                dark += 1;
            }
            _ => {}
        }
    }
    dark
}

#[test]
fn a_small_box_has_a_sharp_shadow_on_a_floor_of_any_size() {
    for light in [SUN, LAMP] {
        for size in [10.0, 1e4, 1e6] {
            let mut scene = stage(light, [3.0, 4.0, 3.0]);
            scene.objects[0] = shape(Shape::Plane, [size; 3], [0.0; 3]);
            let dark = compare_with_rays(scene, &[([0.5, 1.0, 0.5], [-0.5, 1.0, -0.5])]);
            assert!(dark > 50, "{dark} dark pixels with {light:?} on {size}");
        }
    }
}

#[test]
fn a_colonnade_has_sharp_shadows_along_its_length() {
    let mut scene = stage([-1.0, 0.8, 0.1, 0.0], [0.0; 3]);
    scene.camera = Camera::look_at([0.0, 1.5, 0.0], [0.0, 0.0, -5.0]);
    let columns: Vec<_> =
        (0..100).map(|i| ([0.4, 2.0, 0.4], [-2.0, 2.0, -2.0 * f64::from(i) - 1.0])).collect();
    assert!(compare_with_rays(scene, &columns) > 400);
}

#[test]
fn a_lamp_casts_shadows_all_around_with_no_seams() {
    let spokes = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]];
    let mut boxes = spokes.map(|[x, z]| ([0.3, 0.05, 0.3], [0.8 * x, 0.6, 0.8 * z])).to_vec();
    boxes.push(([0.1, 0.02, 0.1], [0.0, 0.8, 0.0]));
    assert!(compare_with_rays(stage([0.0, 1.0, 0.0, 1.0], [1.0, 8.0, 3.0]), &boxes) > 500);

    let mut shut_in = stage([0.0, 1.0, 0.0, 1.0], [1.0, 8.0, 3.0]);
    shut_in.objects.push(shape(Shape::Sphere { segments: 8 }, [0.1; 3], [0.0, 1.0, 0.0]));
    assert!(shares(&shut_in).iter().all(|&share| share == 0.0 || share.is_nan()));
}

#[test]
fn a_shadow_is_the_same_at_any_scale_and_far_from_the_origin() {
    for light in [SUN, LAMP] {
        let measure = |scale: f64, offset: f64| {
            let moved =
                Transform::scale([scale; 3]).then(Transform::translate([offset, 0.0, offset]));
            let mut scene = plan(light, 0.5);
            scene.objects.push(awning(Material::default()));
            scene.objects.iter_mut().for_each(|one| one.transform = one.transform.then(moved));
            scene.lights[0].position = moved.apply(light);
            scene.lights[0].intensity *= if light[3] == 0.0 { 1.0 } else { (scale * scale) as f32 };
            scene.camera.projection = clipless::Projection::Orthographic { height: 4.0 * scale };
            scene.camera.near = Some(9.5 * scale);
            scene.camera.eye = moved.apply(scene.camera.eye);
            scene.camera.target = [offset, 0.0, offset];
            scene.objects[0] = shape(Shape::Plane, [4.0 * scale; 3], scene.camera.target);
            shadow_in_plan(&scene)
        };
        let (area, centre) = measure(1.0, 0.0);
        for (scale, offset) in [(1e-6, 0.0), (1e6, 0.0), (1.0, 1e7)] {
            let found = measure(scale, offset);
            let errors = [found.0 / area - 1.0, found.1[0] - centre[0], found.1[1] - centre[1]];
            assert!(errors.iter().all(|error| error.abs() < 0.01), "{scale} {offset}: {errors:?}");
        }
    }
}
