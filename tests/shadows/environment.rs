//! An environment's shadows, held against form factors.

use std::f64::consts::PI;

use clipless::{
    Alpha, Color, Environment, Image, Material, Panorama, Renderer, Scene, Shading, Shape, SimdPath,
};

use crate::stage::*;

/// The ground from above, under an awning and an even sky.
fn overcast() -> Scene {
    let mut scene = plan(SUN, 0.5);
    scene.lights.clear();
    let mut sky = Environment::default();
    (sky.intensity, sky.shadows) = (0.9, true);
    scene.environment = Some(sky);
    scene.image.size = [SMALL; 2];
    scene.objects.push(awning(Material::default()));
    scene
}

const SMALL: u32 = 24;

/// The `(x, z)` that each pixel of [`overcast`] sees.
fn places() -> impl Iterator<Item = [f64; 2]> {
    let place = |at: u32| (f64::from(at) + 0.5) * 4.0 / f64::from(SMALL) - 2.0;
    (0..SMALL * SMALL).map(move |index| [index % SMALL, index / SMALL].map(place))
}

/// The share of an even sky that the awning hides from a level point: the form factor of a parallel
/// rectangle, added up over its four corners.
fn hidden([x, z]: [f64; 2]) -> f64 {
    let half = |a: f64, b: f64| {
        let root = (1.0 + a * a).sqrt();
        a / root * libm::atan(b / root)
    };
    let corner = |a, b| (half(a, b) + half(b, a)) / (2.0 * PI);
    let ([left, right], [back, front]) = ([-0.5 - x, 0.5 - x], [-0.5 - z, 0.5 - z]);
    corner(right, front) - corner(left, front) - corner(right, back) + corner(left, back)
}

#[test]
fn an_even_sky_is_dimmed_by_the_form_factor() {
    let errors: Vec<_> =
        places().zip(shares(&overcast())).map(|(at, share)| 1.0 - hidden(at) - share).collect();
    let mean = errors.iter().map(|error| error.abs()).sum::<f64>() / errors.len() as f64;
    assert!(hidden([0.0; 2]) > 0.23 && mean < 0.01, "{mean}");
    // One of the 128 beams, from overhead, brings 4/128 of the light. No point is two beams out.
    assert!(errors.iter().all(|error| error.abs() < 8.0 / 128.0));
}

#[test]
fn a_red_sun_in_a_blue_sky_leaves_a_blue_shadow_where_its_rays_would() {
    let mut scene = overcast();
    // The sun is 45 degrees up, towards +x.
    let mut pixels = vec![[0.0, 0.0, 1.0]; 128 * 64];
    for index in [15 * 128 + 63, 15 * 128 + 64, 16 * 128 + 63, 16 * 128 + 64] {
        pixels[index][0] = 500.0;
    }
    scene.environment.as_mut().unwrap().panorama = Some(Panorama::new([128, 64], &pixels).unwrap());
    for (at @ [x, z], pixel) in places().zip(render(&scene).pixels()) {
        let outside = (x + 1.0).abs().max(z.abs()) - 0.5;
        // The beams at the sun's rim are blurred widely. A code of 20 is 1% of its light.
        assert!(outside > -0.15 || pixel[0] < 20, "{at:?}: {pixel:?}");
        assert!(outside < 0.15 || pixel[0] > 200, "{at:?}: {pixel:?}");
        assert!(pixel[2] > 200, "{at:?}: {pixel:?}");
    }
}

#[test]
fn a_mirror_is_dark_under_the_awning_and_clear_beside_it() {
    let (mut scene, mut mirror) = (overcast(), Material::default());
    (mirror.shading, mirror.metallic, mirror.roughness) = (Shading::Pbr, 1.0, 0.0);
    scene.objects[0].parts[0].material = mirror.into();
    let shares = shares(&scene);
    // A matte floor would keep over three quarters of its light there.
    assert!(shares[(SMALL * (SMALL + 1) / 2) as usize] < 0.2);
    assert_eq!(shares[0], 1.0);
}

#[test]
fn a_convex_thing_does_not_shadow_itself_in_the_studio() {
    let mut scene = Scene::default();
    scene.image.size = [SMALL; 2];
    scene.objects.push(shape(Shape::Cube, [1.0; 3], [1e6, 0.0, 0.0]));
    let plain = render(&scene);
    scene.image.shadows = true;
    assert!(render(&scene) == plain);
}

#[test]
fn kept_shadows_follow_the_casters_and_are_the_same_as_new_ones() {
    let (mut scene, paths) = (overcast(), SimdPath::available());
    scene.objects[1] = shape(Shape::Plane, [0.5; 3], [0.0, 0.25, 0.0]);
    let renderer = Renderer::with_simd(paths[0]);
    let first = renderer.render(&scene).unwrap();

    scene.camera = clipless::Camera::look_at([2.0, 1.0, 3.0], [0.0; 3]);
    let kept = renderer.render(&scene).unwrap();
    let (frame, mut band) =
        (Renderer::with_simd(paths[paths.len() - 1]).frame(&scene).unwrap(), Image::default());
    frame.draw(7..SMALL, &mut band).unwrap();
    assert!(kept != first && kept.pixels().ends_with(band.pixels()));

    let mut hole = Material::default();
    (hole.alpha, hole.color) = (Alpha::Mask(0.5), Color { a: 0.0, ..Color::WHITE });
    scene.objects[1].parts[0].material = hole.into();
    assert!(renderer.render(&scene).unwrap() == unshadowed(&scene));
}
