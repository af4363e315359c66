//! Panoramas as the background and as light.

use std::f64::consts::PI;

use clipless::{
    Background, Camera, Color, Environment, Light, Material, Panorama, Renderer, Scene, SimdPath,
    Transform,
};
use glam::{DQuat, DVec3};

use crate::reference::{self, direction};
use crate::rig::{
    TOLERANCE, assert_grey, assert_within, ball, empty, painted, pbr, plate, render, with,
};

/// Red, green and blue grow along x, y and z.
fn compass(way: DVec3) -> DVec3 {
    (way + 1.0) / 2.0
}

/// A dim sky, a window, and a sun a few pixels across that gives most of the light.
fn daylight(way: DVec3) -> DVec3 {
    let within =
        |middle, degrees: f64| f64::from(way.dot(middle) > libm::cos(degrees.to_radians()));
    let (sun, window) = (within(direction(50.0, 70.0), 1.0), within(direction(15.0, 200.0), 12.0));
    DVec3::splat(0.1 + 3000.0 * sun + 8.0 * window)
}

/// Directions that lie near both poles, on the seam and between.
fn ways() -> [DVec3; 7] {
    [(2, 10), (40, 180), (55, 64), (70, -50), (90, 90), (120, 0), (178, -130)]
        .map(|(from_zenith, around)| direction(f64::from(from_zenith), f64::from(around)))
}

/// A plate that faces `way`, and is seen from there.
fn facing(material: Material, way: DVec3, environment: &Option<Environment>) -> Scene {
    let mut scene = plate(material, way);
    let turn = glam::DMat4::from_quat(DQuat::from_rotation_arc(DVec3::Y, way));
    scene.objects[0].transform = Transform::from_rows(turn.transpose().to_cols_array_2d());
    scene.environment = environment.clone();
    scene
}

#[test]
fn the_background_shows_each_direction_in_its_place() {
    let environment = painted(64, compass);
    for way in ways() {
        let mut scene = empty(-way);
        scene.environment = environment.clone();
        assert_within(TOLERANCE, &scene, compass(way));
    }
}

#[test]
fn the_middle_of_a_panorama_is_towards_x_and_minus_z_is_to_its_left() {
    let mut environment = Environment::default();
    let columns = [1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 1.0].map(|light| [light; 3]);
    environment.panorama = Some(Panorama::new([8, 1], &columns).unwrap());
    for (way, light) in [(-DVec3::X, 1.0), (-DVec3::Z, 2.0), (DVec3::X, 3.0), (DVec3::Z, 4.0)] {
        let mut scene = empty(-way);
        scene.environment = Some(environment.clone());
        assert_grey(&scene, light);
    }
}

#[test]
fn the_background_is_sharp() {
    let mut scene = Scene::default();
    (scene.image.size, scene.image.background) = ([64, 64], Background::Environment);
    scene.camera = Camera::look_at([0.0; 3], [0.0, 0.0, -1.0]);
    scene.environment = painted(256, |way| DVec3::splat(f64::from(way.x > 0.0)));
    let image = render(&scene);
    assert_eq!([30, 33].map(|x| image.pixel(x, 32).unwrap()[0]), [0, 255]);
}

#[test]
fn colour_intensity_and_rotation_act_on_the_background_and_the_light_alike() {
    let mut environment = painted(64, compass).unwrap();
    (environment.color, environment.intensity) = (Color::linear(1.0, 0.5, 0.25), 3.0);
    environment.rotation = 90.0;
    // A quarter turn takes what was towards +x to -z.
    let expected = compass(DVec3::X) * DVec3::new(3.0, 1.5, 0.75);
    let mirror = facing(pbr(1.0, 1.0, 0.0), -DVec3::Z, &Some(environment));
    assert_within(TOLERANCE, &mirror, expected);
    let mut background = empty(DVec3::Z);
    background.environment = mirror.environment;
    assert_within(TOLERANCE, &background, expected);
}

#[test]
fn a_mirror_shows_the_reflected_direction() {
    let view = direction(50.0, 30.0);
    let mut scene = plate(pbr(1.0, 1.0, 0.0), view);
    scene.environment = painted(64, compass);
    assert_within(TOLERANCE, &scene, compass(view * DVec3::new(-1.0, 1.0, -1.0)));
}

#[test]
fn a_matte_surface_gathers_by_the_cosine_even_at_the_poles() {
    let environment = painted(64, compass);
    let no_gloss = with(pbr(1.0, 0.0, 0.5), |m| m.specular = 0.0);
    for material in [Material::default(), no_gloss] {
        for way in ways() {
            // Averaging by the cosine keeps two thirds of a linear function.
            let scene = facing(material.clone(), way, &environment);
            assert_within(0.015, &scene, compass(way * (2.0 / 3.0)));
        }
    }
}

#[test]
fn rough_metal_reflects_the_mean_over_its_lobe_even_of_a_sun() {
    const HEIGHT: u32 = 256;
    let environment = painted(HEIGHT, daylight);
    let pixels: Vec<_> =
        reference::sphere(HEIGHT).map(|(way, area)| (way, area, daylight(way).x)).collect();
    let mean = |way: DVec3, roughness: f64| {
        let above = pixels.iter().filter(|pixel| pixel.0.dot(way) > 0.0);
        let [sum, total] = above.fold([0.0; 2], |[sum, total], &(light, area, value)| {
            let n_h = (light + way).normalize().dot(way);
            let weight = reference::distribution(roughness, n_h) * light.dot(way) * area;
            [sum + weight * value, total + weight]
        });
        sum / total
    };
    for roughness in [0.125, 0.25, 0.5, 0.75, 1.0] {
        // Head on, one bounce is all that a smooth white metal needs.
        let lobe = reference::Lobe { roughness, f0: 1.0, f90: 1.0 };
        let later = if roughness < 0.2 { 0.0 } else { lobe.albedo(DVec3::Y)[1] };
        for way in ways() {
            let expected = (1.0 - later) * mean(way, roughness) + later * mean(way, 1.0);
            let scene = facing(pbr(1.0, 1.0, roughness as f32), way, &environment);
            // Each ring of the lobe sees the sun at the middle of a texel, up to half of one away.
            assert_within(0.15, &scene, DVec3::splat(expected));
        }
    }
}

#[test]
fn a_sun_of_one_pixel_keeps_its_strength_at_any_size_and_place() {
    for (height, from_zenith) in [(50, 40.0), (100, 1.0), (700, 70.0)] {
        let target = direction(from_zenith, 33.0);
        let nearest =
            |a: &(DVec3, f64), b: &(DVec3, f64)| a.0.dot(target).total_cmp(&b.0.dot(target));
        let (sun, area) = reference::sphere(height).max_by(nearest).unwrap();
        let environment = painted(height, |way| DVec3::splat(f64::from(way == sun) * PI / area));
        assert_within(TOLERANCE, &facing(Material::default(), sun, &environment), DVec3::ONE);
    }
}

#[test]
fn pixels_that_are_no_light_at_all_spoil_nothing() {
    for (value, same) in [(f64::NAN, 0.0), (-5.0, 0.0), (1e-42, 0.0), (f64::INFINITY, 65504.0)] {
        let [odd, plain] = [value, same].map(|value| {
            let mut scene = ball(pbr(0.5, 0.5, 0.3));
            scene.environment =
                painted(8, |way| DVec3::splat(if way.y > 0.9 { value } else { 0.5 }));
            render(&scene)
        });
        assert_eq!(odd.pixels(), plain.pixels());
    }
}

#[test]
fn a_panorama_must_have_as_many_pixels_as_its_size() {
    let message =
        |size, count| Panorama::new(size, &vec![[1.0; 3]; count]).unwrap_err().message().to_owned();
    assert_eq!(message([4, 2], 7), "7 pixels do not make a 4x2 panorama");
    assert_eq!(message([0, 2], 0), "0 pixels do not make a 0x2 panorama");
    assert!(message([1 << 16, 1], 1 << 16).contains("limit"));
}

#[test]
fn every_path_and_thread_count_prefilters_and_draws_the_same_pixels() {
    let draw = |simd, threads| {
        let mut scene = ball(with(pbr(0.7, 0.6, 0.2), |m| m.clearcoat = 0.7));
        scene.lights.push(Light::new([1.0, 2.0, 3.0, 1.0]));
        scene.image.background = Background::Environment;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            scene.environment = painted(100, |way| daylight(way) * compass(way));
            Renderer::with_simd(simd).render(&scene).unwrap()
        })
    };
    let first = draw(SimdPath::available()[0], 1);
    for simd in SimdPath::available() {
        assert_eq!(draw(simd, 3).pixels(), first.pixels(), "on {simd}");
    }
}
