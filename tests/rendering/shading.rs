//! Lambert, Blinn-Phong and vertex colours, in linear light.

use clipless::{Environment, Light};
use glam::DVec3;

use super::*;

#[test]
fn lambert_and_phong_follow_their_formulas_under_a_sun_and_a_lamp() {
    let (base, sun, lamp) =
        (DVec3::new(0.2, 0.4, 0.8), DVec3::new(0.3, 0.4, 1.0), DVec3::new(-1.0, 0.5, -0.5));
    for (shading, specular) in [(Shading::Lambert, 0.0), (Shading::Phong, 0.5)] {
        let mut material = unlit(base.as_vec3().to_array());
        (material.shading, material.specular, material.shininess) = (shading, 0.5, 40.0);
        let mut scene = scene([16, 16], [wall([-5.0, 5.0], [-5.0, 5.0], -2.0, material)]);
        scene.lights = vec![Light::new(sun.extend(0.0)), Light::new(lamp.extend(1.0) * -3.0)];
        scene.lights[0].intensity = 0.3;
        scene.environment.insert(Environment::default()).intensity = 0.1;
        let image = image(&scene);
        for [x, y] in (0..256).map(|index| [index % 16, index / 16]) {
            let point = DVec3::new(f64::from(x) - 7.5, 7.5 - f64::from(y), -8.0) / 4.0;
            let mut light = base * 0.1;
            for (way, power) in [(sun, 0.3), (lamp - point, 1.0 / lamp.distance_squared(point))] {
                let (arriving, halfway) =
                    (power * way.normalize().z, (way.normalize() - point.normalize()).normalize());
                light += (base + specular * libm::pow(halfway.z, 40.0)) * arriving;
            }
            assert_light(image.pixel(x, y), light.to_array());
        }
    }
}

#[test]
fn the_back_of_a_double_sided_surface_is_lit_from_its_own_side() {
    let mut material = Material::default();
    material.double_sided = true;
    let mut scene = scene([1, 1], [wall([5.0, -5.0], [-5.0, 5.0], -2.0, material)]);
    scene.lights.push(Light::new([0.0, 3.0, 4.0, 0.0]));
    assert_light(image(&scene).pixel(0, 0), [0.8; 3]);
}

#[test]
fn vertex_colours_are_interpolated_with_correct_perspective() {
    // Red runs from 0 behind the camera to 1 far ahead of it.
    let corners = [[-50.0, -1.0, 2.0], [50.0, -1.0, 2.0], [0.0, -1.0, -48.0]];
    let colors = [[0.0, 1.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [1.0, 1.0, 0.0, 1.0]];
    let mesh = Mesh::builder(corners).colors(colors).triangles([[0, 1, 2]]).build().unwrap();
    let image = image(&scene([1, 40], [Object::new(mesh, unlit(Color::WHITE))]));
    for row in 20..40 {
        let distance = 20.0 / (f64::from(row) - 19.5);
        assert_light(image.pixel(0, row), [(distance + 2.0) / 50.0, 1.0, 0.0]);
    }
}

#[test]
fn every_8_bit_colour_comes_back_from_an_unlit_surface_and_from_the_background() {
    let strip = |code: u8| {
        let left = f32::from(code) / 128.0 - 1.0;
        wall([left, left + 1.0 / 128.0], [0.0, 1.0], 0.0, unlit(Color::srgb(code, 255 - code, 7)))
    };
    let mut scene = clip_scene([256, 2], (0..=255).map(strip));
    scene.image.background = Background::Color(Color::srgb(0x20, 0x24, 0x28));
    scene.image.tonemap = clipless::Tonemap::Aces;
    let image = image(&scene);
    for code in 0..=255 {
        assert_eq!(image.pixel(code.into(), 0), Some([code, 255 - code, 7, 255]));
        assert_eq!(image.pixel(code.into(), 1), Some([0x20, 0x24, 0x28, 255]));
    }
}
